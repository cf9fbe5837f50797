"""The answer that every numerical method returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import WKBError, warn
from ..ground import ULP, Array
from ..mesh import chebyshev as cheb
from ..problem.conditions import Boundary, Initial
from . import green as _green
from .fit import Fit
from .pair import Pair


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A solution of ε²y″ = Q̃y, with Q̃ near Q, that can say how far to trust it.

    It is made by `approximate`, `langer` or `solve`. It is immutable and picklable, and never
    calls Q again. Its functions take numbers or arrays of any shape, inside the interval.

    Attributes
    ----------
    error_estimate : float
        About max|y - y_true| / max|y|, with kinks and rounding included.
    kinks : tuple of (float, float)
        The place and weight of each point mass in Q̃ - Q.

    Examples
    --------
    >>> import wkb
    >>> y = wkb.approximate("-cosh(x)", 1/21, (-1, 1), boundary=(1, 1))
    >>> print(f"{y(0):.4f} {y.backward_error:.1e} {y.error_estimate:.1e}")
    -1.4869 5.7e-04 4.7e-03
    """

    _method: str
    _conditions: Boundary | Initial
    _fit: Fit
    _misfit: Array  # on each panel, of the stored Q to the caller's
    _smooth: Array  # the panels that count toward the backward error
    error_estimate: float
    kinks: tuple[tuple[float, float], ...] = ()

    def __call__(self, x: ArrayLike) -> Any:
        """Return y(x). Overflow warns; see `log_abs`."""
        return self._scaled(lambda x: _row(self._fit.y(x), 0), x)

    def derivative(self, x: ArrayLike) -> Any:
        """Return y′(x); at a kink, its limit from the right.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.solve(-1, 0.5, (0, 1), initial=(0, 2))  # sin(2x)
        >>> print(f"{y.derivative(1):.6f}")
        -0.832294
        """
        return self._scaled(lambda x: _row(self._fit.y(x, slopes=True), 1), x)

    def log_abs(self, x: ArrayLike) -> Any:
        """Return ln|y(x)|, also where y is beyond the range of doubles.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.solve(1, 1e-6, (0, 1), initial=(2, 0))  # 2 cosh(x/ε)
        >>> print(f"{y.log_abs(1):.4f}")
        1000000.0000
        """
        return self._map(lambda x: _green.log_abs(self._fit.y, x), x)

    def perturbation(self, x: ArrayLike) -> Any:
        """Return Q̃(x) - Q(x), without its point masses, which are in `kinks`.

        On the short panels of `solve`, which are not of WKB form, it is the residual divided
        by the local amplitude of y.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.approximate("1 + x^2", 0.1, (-1, 1), boundary=(1, 1))
        >>> print(f"{y.perturbation(0):.6f}")  # ε²Q₂(0) = -ε²/2
        -0.005000
        """
        return self._map(self._perturbation, x)

    def residual(self, x: ArrayLike) -> Any:
        """Return ε²y″ - Qy.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.approximate("1 + x^2", 0.1, (-1, 1), initial=(2, 0), x0=0)
        >>> print(f"{y.residual(0):.6f}")
        -0.010000
        """

        def residual(x: Array) -> tuple[Array, Array]:
            delta, rest, (value, _), log = self._defect(x)
            return delta * value + rest, log

        return self._scaled(residual, x)

    def green(self, x: ArrayLike, xi: ArrayLike) -> Any:
        """Return G(x, ξ), where ε²G″ - Q̃G = δ(x - ξ) and G meets the homogeneous conditions.

        The arguments broadcast. With initial values, G is zero unless ξ lies between x0 and x.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.solve(0, 1, (0, 1), boundary=(1, 1))  # G = -x(1 - ξ) for x < ξ
        >>> y.green([0.25, 0.5], 0.5).round(6)
        array([-0.125, -0.25 ])
        """
        real = isinstance(self._conditions, Initial)

        def green(x: Array, xi: Array) -> tuple[Array, Array]:
            m, log = _green.green(self._fit, x, xi)
            return m.real if real else m, log

        return self._scaled(green, x, xi)

    @cached_property
    def backward_error(self) -> float:
        """max|Q̃ - Q| over the smooth pieces, measured on this solution; inf if unbounded.

        Examples
        --------
        >>> import wkb
        >>> y = wkb.approximate("-(1 + x^8)", 0.01, (-1, 1), boundary=(2, 1))
        >>> print(f"{y.backward_error:.3e}")
        2.979e-04
        """
        return float((self._pair.largest_defect() + self._misfit)[self._smooth].max(initial=0))

    @cached_property
    def condition(self) -> float:
        """The structured condition number, about max over x of ∫|G||y| dξ / max|y|.

        A change of size d in Q changes y by at most about ``condition * d`` of max|y|.

        Examples
        --------
        >>> import wkb
        >>> print(f"{wkb.solve(0, 1, (0, 1), boundary=(1, 1)).condition:.3f}")
        0.125
        """
        return _green.condition(self._fit)

    @property
    def eps(self) -> float:
        """The ε of the problem."""
        return self._pair.eps

    @property
    def interval(self) -> tuple[float, float]:
        """The ends of the interval."""
        return float(self._pair.Q.edges[0]), float(self._pair.Q.edges[-1])

    def plot(self, axes: Any = None, *, scale: str | None = None, **line: Any) -> Any:
        """Draw the solution and its perturbation, and return the Matplotlib axes.

        Oscillations denser than pixels are drawn as a band.

        Parameters
        ----------
        axes : Axes or pair of Axes, optional
            One axes gets the solution alone. By default a new figure is made.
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
        rows = [
            ("method", self._method),
            ("ε", f"{self.eps:.4g}"),
            ("interval", "[{:.12g}, {:.12g}]".format(*self.interval)),
            ("backward error", f"{self.backward_error:.1e}"),
            ("condition number", f"{self.condition:.1e}"),
            ("error estimate", f"{self.error_estimate:.1e}"),
        ]
        if self.kinks:  # only from `approximate`: the others match y and y′, with no point mass
            places = ", ".join(f"{x:.6g}" for x, _ in self.kinks[:3])
            if len(self.kinks) > 3:
                places += ", …"
            rows.append(("kinks at", f"{places} (left out of the backward error)"))
        return rows

    @property
    def _pair(self) -> Pair:
        return self._fit.y.cells.pair

    def _defect(self, x: Array) -> tuple[Array, Array, Array, Array]:
        """Return δ, then r and (y, y') over exp(log), then log; the residual is δy + r."""
        wave = self._fit.y
        cell = cheb.locate(wave.cells.edges, x)
        delta, rest = self._pair.defect(wave.cells.panel[cell], x)
        u, basis_log = self._pair.basis(wave.cells.panel[cell], x, True)
        weights, log = wave.weights(cell, basis_log)
        return delta, (rest * weights).sum(axis=0), (u * weights).sum(axis=1), log

    def _perturbation(self, x: Array) -> Array:
        delta, rest, (value, slope), _ = self._defect(x)
        if not rest.any():
            return delta
        half = self._pair.Q.half[cheb.locate(self._pair.Q.edges, x)]
        amplitude = np.hypot(
            abs(value), abs(slope) / np.maximum(self._pair.wavenumber(x), 1 / half)
        )
        return delta + (abs(rest) if np.iscomplexobj(rest) else rest) / (amplitude + 1e-300)

    def _scaled(self, function: Callable[..., tuple[Array, Array]], *points: ArrayLike) -> Any:
        def product(*x: Array) -> Array:
            m, log = function(*x)
            root = np.exp(
                np.minimum(log, 1400) / 2
            )  # exp(log) may overflow where m exp(log) does not
            return m * root * root

        with np.errstate(over="ignore", invalid="ignore", under="ignore"):
            values = self._map(product, *points)
        if not np.isfinite(values).all():
            warn("The values overflow double precision. Use log_abs(x), which gives ln|y|.")
        return values

    def _map(self, function: Callable[..., Array], *points: ArrayLike) -> Any:
        arrays = [self._checked(x) for x in points]
        if len(arrays) > 1:
            try:
                arrays = list(np.broadcast_arrays(*arrays))
            except ValueError:
                raise WKBError(
                    "x and xi must broadcast together. For a grid, pass x[:, None]."
                ) from None
        if not arrays[0].size:
            return np.empty(arrays[0].shape, self._fit.y.state.dtype)
        return cheb.in_blocks(function, *(x.ravel() for x in arrays)).reshape(arrays[0].shape)[()]

    def _checked(self, points: ArrayLike) -> Array:
        try:
            x = np.asarray(points)
            x = x.astype(float, casting="unsafe" if x.dtype == object else "same_kind", copy=False)
        except (TypeError, ValueError):
            raise WKBError(f"Points must be real numbers, not {points!r:.60}.") from None
        a, b = self.interval
        if x.size and not a <= x.min() <= x.max() <= b:
            slack = 2 * ULP * math.hypot(a, b)  # a + (b - a) may round to just past b
            outside = ~((a - slack <= x) & (x <= b + slack))
            if outside.any():
                raise WKBError(
                    f"x = {float(x[outside][0])!r} is outside the interval [{a!r}, {b!r}]. "
                    "Solve on an interval that holds it."
                )
            x = np.clip(x, a, b)
        return x


def _row(scaled: tuple[Array, Array], row: int) -> tuple[Array, Array]:
    return scaled[0][row], scaled[1]
