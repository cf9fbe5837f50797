"""`explore`, apart from its widget so that importing `wkb` does not import ipywidgets."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from ..errors import WKBError
from ..problem.arguments import checked_iterations, ignoring_units, inside, positive, two
from ..problem.forms import BoundaryConditions, Coefficient, InitialValues
from ..problem.pose import pose

_USUAL_RANGE = (1e-6, 1)  # of the slider: from far past what pixels resolve, to where WKB fails
_USUAL_EPS = (1e-9, 100)  # an ε beyond these is in other units, and the range moves with it


@ignoring_units()
def explore(
    Q: Coefficient,
    interval: Sequence[float],
    *,
    eps: float = 0.1,
    boundary: BoundaryConditions | None = None,
    initial: InitialValues | None = None,
    x0: float | None = None,
    iterations: int = 0,
    method: str = "approximate",
    breakpoints: ArrayLike = (),
    eps_range: Sequence[float] | None = None,
    green: float | None = None,
) -> Any:
    """Return a widget in which to drag ε and retype Q.

    It shows the solution over the true one, Q with the Q̃ that is solved exactly, their
    difference, and the backward error against ε. For `solve`, whose Q̃ is Q to rounding, the
    last two give way to its panels. Refusals and warnings appear in the widget as text.

    Parameters
    ----------
    Q, interval, boundary, initial, x0, breakpoints
        As for `solve`. With no conditions given, y = 1 at both ends.
    eps, iterations : optional
        Where the controls start.
    method : {"approximate", "langer", "solve"}, optional
    eps_range : (float, float), optional
        The ends of the slider, widened if need be to hold `eps`. By default 1e-6 and 1, or six
        decades around an `eps` far outside those.
    green : float, optional
        A source point ξ. The first picture then shows G(x, ξ) in place of y.

    Returns
    -------
    ipywidgets.VBox
        Its controls are the attributes `eps`, `iterations`, `method`, `formula` and `log_scale`.

    Examples
    --------
    >>> import wkb
    >>> widget = wkb.explore("1 + x^2", (-1, 1), eps=0.1, boundary=(1, 1))
    >>> widget.eps.value = 0.01
    >>> "5.00e-05" in widget.numbers.value
    True
    """
    try:
        import ipywidgets  # noqa: F401
    except ImportError:
        raise ImportError("wkb.explore needs ipywidgets: pip install ipywidgets") from None
    from .widget import METHODS, Explorer

    if boundary is None and initial is None:
        boundary = (1, 1)
    # What the controls cannot mend is refused now; Q can be retyped.
    checked = pose(0, eps, interval, boundary, initial, x0, breakpoints)
    eps, (a, b) = checked.eps, checked.interval
    if method not in METHODS:
        raise WKBError(f"method must be one of {', '.join(METHODS)}, not {method!r}.")
    green = None if green is None else inside(green, "The source point green", a, b)
    if eps_range is None:
        unit = 1 if _USUAL_EPS[0] <= eps <= _USUAL_EPS[1] else 10 * eps
        eps_range = [unit * end for end in _USUAL_RANGE]
    ends = sorted({positive(end, "eps_range") for end in two(eps_range, "eps_range", "low, high")})
    if len(ends) != 2:
        raise WKBError("eps_range must be two different numbers, such as (1e-6, 1).")
    problem = {
        "interval": (a, b),
        "boundary": boundary,
        "initial": initial,
        "x0": x0,
        "breakpoints": breakpoints,
    }
    return Explorer(Q, problem, eps, ends, checked_iterations(iterations), method, green)
