"""Splitting the interval until Q is resolved and a method accepts every panel.

Each round samples all the panels still open, in one call of Q.
"""

from collections.abc import Callable

import numpy as np

from ..errors import WKBError, place, warn
from ..ground import ULP, Array
from ..problem.potential import Potential
from .sample import Panels, sample
from .split import split

MAX_NODES = 6_400_000  # over all panels: 200,000 of `solve`'s, 25,000 of `approximate`'s
ROUNDING = 16 * ULP
_CROWD = 1000  # so many panels, all slightly off at once, are noise and not features


# For each panel, the number of parts to split it into (1 accepts it; see `split`), then what
# was built on it.
Attempt = Callable[[Panels], tuple[Array, ...]]


def refine(
    Q: Potential,
    eps: float,
    edges: Array,
    n: int,
    ways: int,
    attempt: Attempt,
    level: float = ROUNDING,
) -> tuple[Panels, list[Array]]:
    """Return the accepted panels from left to right, and what `attempt` built on them.

    Panels have `n` nodes. One on which Q is not resolved to the relative `level` is split
    into `ways` parts, and `attempt` does not see it.
    """
    lo, hi = edges[:-1], edges[1:]
    rounds: list[list[Array]] = []
    judge = None
    count = depth = 0
    while True:
        if (count + lo.size) * n > MAX_NODES:
            raise _too_many(Q, lo, n, judge)
        panels = sample(Q, lo, hi, n)
        judge = judge or _Judge(Q, eps, panels, level)
        resolved = judge.resolved(panels)
        parts = np.zeros(lo.size, int) - (ways if lo.size < 32 else 8)
        if ready := np.count_nonzero(resolved):
            tried = panels if ready == lo.size else panels.rows(resolved.nonzero()[0])
            verdict, *built = attempt(tried)
            accepted = (verdict == 1).nonzero()[0]
            if accepted.size == lo.size:
                rounds.append([*tried, *built])
                break
            rounds.append([field.take(accepted, axis=0) for field in (*tried, *built)])
            parts[resolved] = verdict
            count += accepted.size
        # Smooth Q is mostly resolved after a split or two, without the cost of a search; and
        # where a crowd of panels all fail, there is no single point to find.
        isolated = lo.size < _CROWD or (ready > 0 and lo.size * n < MAX_NODES / 4)
        search = ~resolved & ((ways == 2 or depth > 2) and isolated)
        again = (parts != 1).nonzero()[0]
        lo, hi = split(Q, panels.rows(again), parts[again], search[again])
        depth += 1
    fields = rounds[0]
    if depth:
        fields = [np.concatenate(field) for field in zip(*rounds, strict=True)]
        order = fields[0].argsort()
        fields = [field[order] for field in fields]
    panels = Panels(*fields[: len(Panels._fields)])
    judge.conclude(panels)
    return panels, fields[len(Panels._fields) :]


class _Judge:
    """Decides when Q is resolved, given the scales that the first round showed."""

    def __init__(self, Q: Potential, eps: float, first: Panels, level: float) -> None:
        self.Q, self.eps, self.first, self.level = Q, eps, first, level
        self.noise = self.unresolved = (0.0, 0.0)  # (misfit, place)
        self.strained = False
        self.scale = float(first.size.max())
        if self.scale**0.5 * (Q.interval[1] - Q.interval[0]) > 1e40 * eps:
            raise WKBError(
                f"|Q| reaches {self.scale:.0e} near "
                f"{place(first.lo[first.size.argmax()], Q.interval)}: "
                "the phase is far beyond double precision. Shorten the interval, or raise eps."
            )

    def resolved(self, panels: Panels) -> Array:
        lo, hi, values, series, size, misfit = panels
        good = misfit <= self.level * size
        if np.count_nonzero(good) == good.size:
            return good
        self.strained = True
        first, length, width = self.first, self.Q.interval[1] - self.Q.interval[0], hi - lo
        # Rounding x alone moves Q by this much.
        slope = np.abs(series) @ np.arange(values.shape[1])
        good |= misfit <= self.level * size + ROUNDING / 2 * np.maximum(-lo, hi) / width * slope
        # Cancellation inside Q, or a singularity, may leave a misfit too small to move y.
        scale = self.scale
        phase = np.sqrt(np.abs(first.values)).mean(axis=1) @ (first.hi - first.lo) / self.eps
        wavenumber = np.maximum(np.sqrt(size) / self.eps, 1 / length)
        harmless = (
            misfit / self.eps * (width / self.eps) <= self.level / 4 * (1 + phase) * wavenumber
        )
        good |= harmless & ((misfit <= self.level * scale) | (width <= ULP * length))
        faint = ~good & (harmless | (misfit <= 1e-10 * scale))
        if np.count_nonzero(faint) >= _CROWD:
            share = misfit * width * faint / (length * (scale or 1))
            self.noise = max(self.noise, (share.sum(), lo[share.argmax()]))
            good |= faint
        worst = (misfit * ~good).argmax()
        self.unresolved = (0.0 if good.all() else misfit[worst] / (scale or 1), lo[worst])
        return good

    def conclude(self, panels: Panels) -> None:
        """Refuse a pole, and warn of noise."""
        if not self.strained:
            return
        width = panels.hi - panels.lo
        suspects = panels.rough & (panels.misfit > 1e-4 * panels.size)
        for k in np.flatnonzero(suspects)[np.argsort(-panels.size[suspects])[:1]]:
            if panels.size[k] > 100 * panels.size[width > 1e7 * width[k]].max(initial=0):
                raise WKBError(
                    "Q has a pole, or is otherwise unbounded, at "
                    f"{place(panels.lo[k], self.Q.interval)}. "
                    "Solve on an interval that stops short of it."
                )
        noise, where = self.noise
        if noise > 1e-12 and self.level <= ROUNDING:  # with a tol, only missing it is news
            warn(
                f"Q is noisy, at about {noise:.0e} of its size near "
                f"{place(where, self.Q.interval)}. "
                "The error estimate includes this; a smoother Q would be faster and more accurate."
            )


def _too_many(Q: Potential, lo: Array, n: int, judge: _Judge | None) -> WKBError:
    misfit, where = judge.unresolved if judge else (0, 0)
    limit = f"the limit of {MAX_NODES // n:,} panels"
    if not misfit:
        return WKBError(
            f"The work passes {limit}, near {place(lo[lo.size // 2], Q.interval)}. "
            "Solve on shorter intervals."
        )
    return WKBError(
        f"Q is not resolved within {limit}: near {place(where, Q.interval)} it is noisy, singular "
        f"or very rapidly varying, at {misfit:.0e} of its size. Smooth it (for instance with "
        "scipy.interpolate.make_smoothing_spline), or give wkb.solve a loose tol such as 1e-3."
    )
