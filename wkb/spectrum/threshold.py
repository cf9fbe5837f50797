"""Where the continuum starts, at an open end.

y oscillates at an edge if D = c0 + ¼ - E·c_per_E is negative there, in the terms of `mesh.ends`. So
each edge has its critical energy (c0 + ¼)/c_per_E, and the threshold is their limit.
"""

from typing import NamedTuple, NoReturn

import numpy as np

from ..arrays import ULP, Array
from ..errors import WKBError
from ..mesh.ends.breakdown import RATIO
from ..mesh.ends.cells import JITTERS, OpenEnd
from ..mesh.ends.truncation import NO_ENERGY, truncate

_VISIBLE = 1000 * ULP  # a smaller change in a threshold, or distance below it, is lost in rounding
_STILL_FALLING = 1e-3  # the relative fall across a cell that shows V to have no lower bound
_FADING = 0.999  # across a cell: a weight that falls faster than 1/r²
_SLOW_SHRINKING = 1.1 * RATIO**2  # across a cell: no faster than 1/r², give or take a tenth
_INFINITE = 1e300  # stands for an infinite energy, and leaves differences defined


class Threshold(NamedTuple):
    energy: float  # the continuum starts here,
    uncertainty: float  # or up to this much higher
    endless: bool  # whether infinitely many levels lie below
    blind: str = ""  # the fault, if the end is cut short and nothing is known above this energy


NO_CONTINUUM = Threshold(np.inf, 0, True)


@np.errstate(all="ignore")
def threshold(end: OpenEnd) -> Threshold:
    critical = _critical_energies(end)
    before, last = critical[-2:]
    cutoff = end.cutoff
    if cutoff and last < before and not cutoff.levels_off:  # there is no telling how far it falls
        raise WKBError(cutoff.fault)
    if last < min(0, (1 + _STILL_FALLING) * before) and not cutoff:
        _refuse_bottomless(end)
    # A change like 1/r has half its last step still to come, and rounding may hide some more. The
    # limit may be that far to either side: so go down by it, and allow twice it and a margin.
    visible = _VISIBLE * abs(last)
    to_come = abs(last - before) / 2 + visible
    endless = _is_rising(critical, visible) or last >= _INFINITE
    blind = cutoff.fault if cutoff and (endless or not cutoff.goes_on) else ""
    return Threshold(float(last - to_come), float(3 * to_come), bool(endless), blind)


def _critical_energies(end: OpenEnd) -> Array:
    """(edges,): the energy above which y oscillates at each."""
    margin = end.c0 + 0.25
    margin = np.where(np.abs(margin) < JITTERS * ULP, 0, margin)
    if end.c_per_E[-1] < _FADING * end.c_per_E[-2] or end.is_pole:
        # The energy counts for ever less, and the margin alone decides.
        # At -ε²/4r² the margin tends to zero, from either side. Add what may yet change, so that
        # only an end that is surely beyond the critical one has a negative margin.
        last_change = np.abs(np.diff(margin, prepend=margin[0]))
        margin = margin + last_change + JITTERS * end.jitter
    return np.nan_to_num(margin / end.c_per_E, nan=np.inf).clip(-_INFINITE, _INFINITE)


def _is_rising(critical: Array, visible: float) -> bool:
    """Whether the critical energy rises to the end, so that infinitely many levels fit under it.

    Rounding may have hidden a rise. It goes on unseen if it was shrinking no faster than 1/r².
    So 1 - 1/r and 1 - 1/r², whose rises shrink threefold and ninefold until they vanish beside the
    1, have endless levels. 1 - 1/r³ and a well that ends abruptly have not.
    """
    rises = np.diff(critical)
    k = np.flatnonzero(np.abs(rises) > visible).max(initial=0)  # the last change that can be seen
    next_may_be_hidden = rises[k] < _SLOW_SHRINKING * visible
    was_shrinking_slowly = rises[k - 1] < _SLOW_SHRINKING * rises[k]
    goes_on = k == rises.size - 1 or (next_may_be_hidden and was_shrinking_slowly)
    return rises[k] > visible and goes_on


def _refuse_bottomless(end: OpenEnd) -> NoReturn:
    at_zero = truncate(end, NO_ENERGY)
    if at_zero.unsettled:  # then V does not fall, but has features for ever
        at_zero.check()
    raise WKBError(
        f"V has no lower bound toward x = {end.x_end:g}, and falls so fast that y oscillates "
        "there at every energy. So the problem has no lowest level to count from."
    )
