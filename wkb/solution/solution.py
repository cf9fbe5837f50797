"""The answer that every numerical method returns.

Its pair leaves the residual ε²(y″ + py′) - Qy = δy + ηy′. The paper's methods have η = 0, and then
δ = Q̃ - Q is their backward error. Private functions take flat arrays of points.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import WKBError, coordinate
from ..mesh.ends.truncation import Limits, Truncation, is_unbounded
from . import evaluate, green
from .evaluate import SLOPE, VALUE, at_points, clipped, extended, scaled, unscaled
from .fit import Fit
from .pair import Pair

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ZERO = -1e280  # a logarithm below this stands for that of zero


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A computed solution y, with measures of how far to trust it. Call it to get y(x).

    The computed y solves ε²(y″ + py′) = Q̃y exactly, for a potential Q̃ near your Q. The damping p
    is zero unless you gave one.

    `approximate`, `langer` and `solve` return a Solution, and `Solutions` holds many. A Solution
    is immutable, can be pickled, and never calls your Q again. Its methods take a number or an
    array of any shape, with every point in the interval.

    Attributes
    ----------
    interval : (float, float)
        The ends of the interval.
    error_estimate : float
        An estimate of max|y - y_true| / max|y|. It includes the effects of kinks and rounding.
    kinks : tuple of (float, float)
        Pairs (c, m). At each kink c of Q, `approximate` leaves a point mass m·δ(x - c) in Q̃ - Q.

    Examples
    --------
    >>> import wkb
    >>> y = wkb.approximate("-cosh(x)", 1/21, (-1, 1), boundary=(1, 1))
    >>> print(f"{y(0):.4f} {y.backward_error:.1e} {y.error_estimate:.1e}")
    -1.4869 5.7e-04 4.7e-03
    """

    _method: str
    _fit: Fit
    _interpolation_error: Array  # on each panel, of the stored Q to the caller's
    _smooth: Array  # the panels that count toward the backward error
    _ends: Limits
    interval: tuple[float, float]
    error_estimate: float
    kinks: tuple[tuple[float, float], ...] = ()

    def __call__(self, x: ArrayLike) -> Any:
        """Return y(x). If y overflows, you get a warning, and can use `log_abs` instead."""
        return unscaled(partial(self._scaled, VALUE), self._checked(x))

    def derivative(self, x: ArrayLike) -> Any:
        """Return y′(x); at a kink, its limit from the right.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.solve(-1, 0.5, (0, 1), initial=(0, 2))  # sin(2x)
        >>> print(f"{y.derivative(1):.6f}")
        -0.832294
        """
        return unscaled(partial(self._scaled, SLOPE), self._checked(x))

    def log_abs(self, x: ArrayLike) -> Any:
        """Return ln|y(x)|, also where y is beyond the range of doubles.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.solve(1, 1e-6, (0, 1), initial=(2, 0))  # 2 cosh(x/ε)
        >>> print(f"{y.log_abs(1):.4f}")
        1000000.0000
        """

        def log_abs(x: Array) -> Array:
            m, log = self._scaled(VALUE, x)
            with np.errstate(divide="ignore"):
                return np.where(log > _ZERO, np.log(np.abs(m)) + log, -np.inf)

        return at_points(log_abs, self._checked(x))

    def log_derivative(self, x: ArrayLike) -> Any:
        """Return y′(x)/y(x), also where y is beyond the range of doubles.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.solve(1, 1e-6, (0, 1), initial=(2, 0))  # 2 cosh(x/ε)
        >>> print(f"{y.log_derivative(1):.4f}")
        1000000.0000
        """

        def rate(x: Array) -> Array:
            near = clipped(self._ends, x)
            sub = self._fit.transfer.locate(near)
            (value, slope), _ = self._fit.y(sub, near, slopes=True)
            with np.errstate(all="ignore"):  # it is infinite at a zero of y
                m, log = extended(self._ends, evaluate.RATE, x, slope / value, np.zeros(x.size))
                return m * np.exp(log)

        return at_points(rate, self._checked(x))

    def perturbation(self, x: ArrayLike) -> Any:
        """Return Q̃(x) - Q(x), without its point masses, which are in `kinks`.

        The residual of `solve` also has a term in y′, about as small as rounding. That term is
        included here, divided by the local amplitude of y.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.approximate("1 + x^2", 0.1, (-1, 1), boundary=(1, 1))
        >>> print(f"{y.perturbation(0):.6f}")  # ε²Q₂(0) = -ε²/2
        -0.005000
        """
        return at_points(self._perturbation, self._checked(x))

    def residual(self, x: ArrayLike) -> Any:
        """Return ε²(y″ + py′) - Qy.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.approximate("1 + x^2", 0.1, (-1, 1), initial=(2, 0), x0=0)
        >>> print(f"{y.residual(0):.6f}")
        -0.010000
        """

        def residual(x: Array) -> tuple[Array, Array]:
            delta, eta, (value, slope), log = self._defect(x)
            return extended(self._ends, VALUE, x, delta * value + eta * slope, log)

        return unscaled(residual, self._checked(x))

    def green(self, x: ArrayLike, xi: ArrayLike) -> Any:
        """Return the Green's function G(x, ξ), which solves ε²(G″ + pG′) - Q̃G = δ(x - ξ).

        G meets the conditions of the problem, with their values set to 0. With initial values, G
        is zero unless ξ lies between x0 and x. The arguments broadcast, as in NumPy.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.solve(0, 1, (0, 1), boundary=(1, 1))  # G = -x(1 - ξ) for x < ξ
        >>> y.green([0.25, 0.5], 0.5).round(6)
        array([-0.125, -0.25 ])
        """
        x, xi = self._checked(x), self._checked(xi)
        try:
            points = np.broadcast_arrays(x, xi)
        except ValueError:
            raise WKBError(
                "x and xi must broadcast together. For a grid, pass x[:, None]."
            ) from None
        return unscaled(self._green, *points)

    @cached_property
    def backward_error(self) -> float:
        """The largest |Q̃ - Q|, measured on this solution; or inf, if that is unbounded.

        The point masses in `kinks` are left out. If Q is unbounded toward an infinite or singular
        end, the backward error is relative instead: the largest |Q̃ - Q|/|Q|.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.approximate("-(1 + x^8)", 0.01, (-1, 1), boundary=(2, 1))
        >>> print(f"{y.backward_error:.3e}")
        2.979e-04
        """
        defects = self._pair.largest_defect(self._interpolation_error, self._relative)
        return float(defects[self._smooth].max(initial=0))

    @cached_property
    def condition(self) -> float:
        """The structured condition number, about max over x of ∫|G||y| dξ / max|y|.

        A change of size d in Q changes y by at most about ``condition * d`` of max|y|. On an
        infinite interval, the change is confined to the finite part on which y was computed.

        Examples
        --------
        >>> import wkb
        >>> print(f"{wkb.solve(0, 1, (0, 1), boundary=(1, 1)).condition:.3f}")
        0.125
        """
        return green.condition(self._fit)

    @property
    def eps(self) -> float:
        """The ε of the problem."""
        return self._pair.eps

    def plot(
        self,
        axes: "Axes | Sequence[Axes] | Array | None" = None,
        *,
        scale: str | None = None,
        **line: Any,
    ) -> Any:
        """Draw the solution and its perturbation, and return the Matplotlib axes.

        Oscillations denser than pixels are drawn as a band.

        Parameters
        ----------
        axes : Axes or pair of Axes, optional
            Where to draw. A single Axes gets only the solution. By default a new figure is made.
        scale : {"linear", "log"}, optional
            Draw y, or log₁₀|y|. By default linear, unless y is beyond the range of doubles.
        **line
            Passed to Matplotlib's `plot`: `color`, `linestyle`, `label` and so on.

        Examples
        --------
        >>> import wkb
        >>> from matplotlib.figure import Figure
        >>> y = wkb.approximate("-cosh(x)", 1e-5, (-1, 1), boundary=(1, 1))
        >>> top, bottom = y.plot(Figure().subplots(2), color="black", label="WKB")
        >>> top.get_ylabel()
        'y'
        """
        from ..display.plot import plot

        return plot(self, axes, scale, line)

    def __repr__(self) -> str:
        return f"<Solution: {'; '.join(f'{name} {text}' for name, text in self._summary())}>"

    def _repr_html_(self) -> str:
        rows = (f"<tr><th>{name}</th><td>{text}</td></tr>" for name, text in self._summary())
        return f"<table>{''.join(rows)}</table>"

    def _summary(self) -> list[tuple[str, str]]:
        relative = "relative " if self._relative else ""
        rows = [
            ("method", self._method),
            ("ε", f"{self.eps:.4g}"),
            ("interval", "[{:.12g}, {:.12g}]".format(*self.interval)),
            (f"{relative}backward error", f"{self.backward_error:.1e}"),
            ("condition number", f"{self.condition:.1e}"),
            ("error estimate", f"{self.error_estimate:.1e}"),
        ]
        if self.kinks:  # only from `approximate`: the others match y and y′, with no point mass
            places = ", ".join(coordinate(x, self.interval) for x, _ in self.kinks[:3])
            if len(self.kinks) > 3:
                places += ", …"
            rows.append(("kinks at", f"{places} (left out of the backward error)"))
        if self._fit.y is not self._fit.probe and not self._fit.initial:
            rows.append(("note", "y = 0; for the nonzero solutions, see wkb.eigenvalues"))
        return rows

    @property
    def _pair(self) -> Pair:
        return self._fit.transfer.pair

    @property
    def _relative(self) -> bool:
        return is_unbounded(self._ends)

    def _checked(self, x: ArrayLike) -> Array:
        return evaluate.checked_points(x, self.interval)

    def _scaled(self, what: int, x: Array) -> tuple[Array, Array]:
        return scaled(self._fit.y, self._ends, what, x)

    def _green(self, x: Array, xi: Array) -> tuple[Array, Array]:
        m, log = green.green(self._fit, clipped(self._ends, x), clipped(self._ends, xi))
        for end in self._ends:
            if isinstance(end, Truncation):
                log = evaluate.weigh_source(end, x, xi, log)
        m, log = extended(self._ends, VALUE, x, m, log)
        return extended(self._ends, VALUE, xi, m, log)

    def _defect(self, x: Array) -> tuple[Array, Array, Array, Array]:
        """At the nearest points of the mesh: δ and η, then (y, y′) over exp(log), then log."""
        transfer = self._fit.transfer
        near = clipped(self._ends, x)
        sub = transfer.locate(near)
        delta, eta = self._pair.defect(transfer.panel[sub], near)
        state, log = self._fit.y(sub, near, slopes=True)
        return delta, eta, state, log

    def _perturbation(self, x: Array) -> Array:
        delta, eta, (value, slope), log = self._defect(x)
        near = clipped(self._ends, x)
        if eta.any():
            amplitude = np.hypot(abs(value), abs(slope) / self._pair.wavenumber(near))
            part = eta * slope / (amplitude + 1e-300)
            delta = delta + (part if np.iscomplexobj(delta) or np.isrealobj(part) else abs(part))
        extended(self._ends, VALUE, x, value, log)  # refuses where y is not known
        return np.where(near == x, delta, 0)
