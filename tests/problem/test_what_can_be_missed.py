"""What the manual says is not missed."""

import numpy as np
import pytest
from scipy import special

import wkb


@pytest.mark.parametrize("seed", range(40))
def test_a_box_near_zero_or_an_end_that_is_a_quarter_as_wide_as_its_distance(seed):
    rng = np.random.default_rng(seed)
    origin, side = [(0, 1), (0, -1), (-1, 1), (2, -1)][seed % 4]
    ends = np.sort(origin + side * 10 ** rng.uniform(-9, -2) * np.array([1, 1.25]))

    def box(x):
        return (ends[0] < x) & (x < ends[1])

    assert wkb.turning_points(box, (-1, 2), energy=0.5) == pytest.approx(ends, rel=1e-14, abs=0)


def test_an_overflow_in_scipy_that_makes_a_tail_constant():
    def V(x):
        return -2 / np.log(2 + special.i0(x))

    def scaled(x):
        return -2 / (x + np.log(2 * np.exp(-x) + special.i0e(x)))

    with pytest.raises(wkb.WKBError, match="overflows at x = 7"):
        wkb.eigenvalues(V, 1, (0, np.inf), 23)
    ours, true = (wkb.eigenvalues(f, 1, (0, np.inf), 2).energies for f in (V, scaled))
    assert ours == pytest.approx(true, rel=1e-12)
