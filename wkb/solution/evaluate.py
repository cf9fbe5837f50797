"""Evaluating a scaled solution at the caller's points, also past a truncation point x₀.

Toward a pole, with r the distance from it, the leading term of the Frobenius series carries y on:

    y = y(x₀) (r/r₀)^s,   or where s = 0,   y = y(x₀) exp(r₀ (y′/y)(x₀) ((r/r₀)^α - 1)/α).

Past any other truncation point y is 0, if it has underflowed and only decays; or else it is
unknown. Past a hard wall it is 0.

Values travel as (m, log), for m * exp(log). Those, the points and `problem`, which says which of
several problems each point belongs to, are flat arrays of one length.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import ULP, UNDERFLOW, Array
from ..errors import WKBError, warn
from ..mesh import chebyshev as cheb
from ..mesh.ends.truncation import Limits, Truncation, Wall
from ..problem.arguments import ignoring_units, plain
from .transfer import NOTHING, ScaledSolution

VALUE, SLOPE, RATE = range(3)  # y, y′ and y′/y
_WHOLE = 1e-6  # an exponent this close to 0 is 0, so that y′ has its finite limit at a pole
_AT_THE_POLE = -1e290  # stands for ln 0, and leaves room for an exponent
_PAST_OVERFLOW = 1400  # a logarithm that overflows in the end, but whose half does not


@ignoring_units()
def checked_points(points: ArrayLike, interval: tuple[float, float]) -> Array:
    try:
        x = np.asarray(plain(points))
        x = x.astype(float, casting="unsafe" if x.dtype == object else "same_kind", copy=False)
    except (TypeError, ValueError):
        raise WKBError(f"Points must be real numbers, not {points!r:.60}.") from None
    a, b = interval
    if x.size and not a <= x.min() <= x.max() <= b:
        # a + (b - a) may round to just past b.
        slack = 2 * ULP * sum(abs(end) for end in interval if np.isfinite(end))
        inside = (a - slack <= x) & (x <= b + slack)
        if not inside.all():
            raise WKBError(f"x = {float(x[~inside][0])!r} is outside the interval [{a!r}, {b!r}].")
        x = np.clip(x, a, b)
    return x


def at_points(function: Callable[..., Array], *points: Array) -> Any:
    """Apply a function of flat arrays to points of one shape."""
    flat = cheb.in_blocks(function, *(x.ravel() for x in points))
    return flat.reshape(points[0].shape)[()]


def unscaled(function: Callable[..., tuple[Array, Array]], *points: Array) -> Any:
    """The same, for a function that returns (m, log) in place of m * exp(log)."""

    def product(*x: Array) -> Array:
        m, log = function(*x)
        root = np.exp(np.minimum(log, _PAST_OVERFLOW) / 2)  # exp(log) alone might overflow
        return m * root * root

    with np.errstate(over="ignore", invalid="ignore", under="ignore"):
        values = at_points(product, *points)
    if not np.isfinite(values).all():
        warn(
            "The values overflow double precision. For ln|y|, use y.log_abs(x); for y′/y, use "
            "y.log_derivative(x). If you have many solutions s, take y = s[k] first."
        )
    return values


def clipped(limits: Limits, x: Array, problem: Any = 0) -> Array:
    """The nearest points of the domain."""
    for limit in filter(None, limits):
        x = limit.nearest(x, problem)
    return x


@np.errstate(divide="ignore", invalid="ignore")
def extended(
    limits: Limits, what: int, x: Array, m: Array, log: Array, problem: Any = 0
) -> tuple[Array, Array]:
    """From m * exp(log) at the nearest points of the domain, the same at x."""
    for truncation in filter(None, limits):
        if not (at := truncation.beyond(x, problem)).any():
            continue
        if isinstance(truncation, Wall):
            log[at] = NOTHING
            continue
        is_pole = truncation.end.is_pole
        owner = np.broadcast_to(problem, x.shape)[at]
        vanishes = truncation.vanishes[owner]
        underflowed = np.log(abs(m[at])) + log[at] < UNDERFLOW
        gone = (vanishes & underflowed) | (log[at] <= NOTHING / 2)
        if (unknown := ~gone & (vanishes | (not is_pole))).any():
            raise _too_far(x[at][unknown][0], truncation, owner[unknown][0])
        factor = _toward_pole(truncation, what, x[at], owner) if is_pole else np.zeros(1)
        log[at] = np.where(gone, NOTHING, np.maximum(log[at] + factor.real, NOTHING))
        if np.iscomplexobj(m):
            m[at] *= np.exp(1j * np.where(gone, 0, factor.imag))
    return m, log


def weigh_source(truncation: Truncation, x: Array, xi: Array, log: Array) -> Array:
    """G(x, ξ) goes on like y in each argument, but for a factor exp(∫p) in ξ.

    With both arguments beyond the domain that is no longer so, unless one is at the pole.
    """
    end = truncation.end.x_end
    at = truncation.beyond(xi)
    both = at & truncation.beyond(x) & (x != end) & (xi != end)
    if both.any():
        raise _too_far(xi[both][0], truncation, 0)
    if truncation.end.is_pole:
        rp = 1 - 2 * truncation.m[0].real
        log[at] += rp * _log_ratio(xi[at] - end, truncation.x[0] - end)
    return log


def _toward_pole(truncation: Truncation, what: int, x: Array, owner: Array) -> Array:
    """The logarithm of the factor that leads from the truncation point to x."""
    s, slope_power = truncation.power[owner], truncation.slope_power[owner]
    pole = truncation.end.x_end
    r = truncation.x[owner] - pole
    log_r = _log_ratio(x - pole, r)
    power = {VALUE: s, SLOPE: slope_power - 1, RATE: slope_power - 1 - s}[what]
    factor = np.where(np.abs(power) < _WHOLE, 0, power) * log_r
    if what == VALUE:  # where y levels off, its slope still has a little to add
        alpha = np.where(s == 0, slope_power.real, 0)
        rest = np.expm1(alpha * log_r) / np.where(alpha, alpha, 1)
        factor = factor + truncation.rate[owner] * r * rest
    return factor


@np.errstate(divide="ignore", invalid="ignore")
def _log_ratio(r: Array, r0: Array) -> Array:
    return np.maximum(np.log(r / r0), _AT_THE_POLE)


def scaled(
    y: ScaledSolution, ends: Limits, what: int, x: Array, problem: Array | None = None
) -> tuple[Array, Array]:
    """Return (m, log), where m * exp(log) is the `VALUE` or the `SLOPE` of y at any x.

    If y holds several problems, `problem` says which one each point belongs to.
    """
    owner = 0 if problem is None else problem
    near = clipped(ends, x, owner)
    m, log = y(y.transfer.locate(near, problem), near, slopes=what == SLOPE)
    return extended(ends, what, x, m[what], log, owner)


def _too_far(x: float, truncation: Truncation, problem: int) -> WKBError:
    cut = truncation.x[problem]
    cutoff = truncation.end.cutoff
    if cutoff and (x > cutoff.x) == truncation.end.side:
        return WKBError(f"y is not known at x = {x:g}. {cutoff.fault}")
    if np.isinf(x):
        return WKBError(f"y is not known at x = {x}: it has not decayed to 0 by x = {cut:.3g}.")
    return WKBError(
        f"x = {x:g} is beyond {cut:.3g}, which is as far as the solution was followed. To go "
        f"farther, give breakpoints=[{x:g}], which every function but wkb.langer takes."
    )
