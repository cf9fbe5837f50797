"""Where the continuum starts."""

import numpy as np

from ..errors import WKBError
from ..ground import ULP
from ..mesh.ends.cells import OpenEnd
from ..mesh.ends.samples import _JITTERS, _SMALL, _VISIBLE, RATIO
from ..mesh.ends.truncation import NO_ENERGY, Truncation


@np.errstate(all="ignore")
def threshold(end: OpenEnd) -> tuple[float, float, bool]:
    """The continuum's start, from below; its error; and whether infinitely many levels lie below.

    y oscillates at an edge if D < 0 there, that is if E > (c + ¼)/weight. Follow that to the end.
    """
    margin = np.where(np.abs(end.c + 0.25) < _JITTERS * ULP, 0, end.c + 0.25)
    if end.is_pole:  # at -ε²/4r² the margin tends to zero, from either side
        margin = margin + np.abs(np.diff(margin, prepend=margin[0])) + _JITTERS * end.jitter
    energies = np.nan_to_num(margin / end.weight, nan=np.inf).clip(-1e300, 1e300)
    before, last = energies[-2:]
    if last < min(0, (1 + _SMALL) * before):
        if (at_zero := Truncation(end, NO_ENERGY)).unsettled:
            at_zero.check()
        raise WKBError(
            f"V has no lower bound that holds the levels: toward x = {end.end:g} it falls so "
            "far that y oscillates at every energy, and no solution is singled out. Stop short of "
            "that end; or, for waves that leave, use wkb.scatter."
        )
    # Infinitely many levels fit under a threshold that is still rising. It also is if rounding has
    # only hidden a rise that was shrinking no faster than 1/r², give or take a tenth.
    rises, visible = np.diff(energies), _VISIBLE * abs(last)
    k, shrink = np.flatnonzero(np.abs(rises) > visible).max(initial=0), 1.1 * RATIO**2
    was_hidden = rises[k] < shrink * visible and rises[k - 1] < shrink * rises[k]
    is_rising = rises[k] > visible and (k == rises.size - 1 or was_hidden)
    # A change like 1/r has half its last step still to come, and rounding may hide some more. The
    # limit may be that far to either side: so go down by it, and allow twice it and a margin.
    doubt = abs(last - before) / 2 + visible
    return float(last - doubt), float(3 * doubt), bool(is_rising or last >= 1e300)
