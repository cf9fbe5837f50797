"""What `s.plot` draws."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import wkb

LINE = (-np.inf, np.inf)


@pytest.mark.parametrize(
    "V, eps, interval",
    [("(1 - exp(-x))^2", 0.1, LINE), ("(1 - exp(x))^2", 0.1, LINE), ("-2/r", 1, (0, np.inf))],
)
def test_each_mode_is_drawn_whole_and_across_the_frame(V, eps, interval):
    s = wkb.eigenvalues(V, eps, interval, range(4))
    axes = s.plot(Figure().subplots(), color="red")
    curves = [line.get_data() for line in axes.lines if line.get_color() == "red"]
    for n, (x, height) in zip(s.levels, curves, strict=True):
        y = height[np.isfinite(height)] - s.energies[n]  # at a pole, a band stands in for the curve
        assert (x.min(), x.max()) == pytest.approx(axes.get_xlim())
        assert abs(y[-1]) < 0.01 * np.abs(y).max()
        assert np.count_nonzero(np.diff(np.sign(y[np.abs(y) > 0.01 * np.abs(y).max()]))) == n


def test_the_frame_ends_where_the_mode_has_faded():
    axes = wkb.eigenvalues("x^2", 1, LINE, 0).plot(Figure().subplots())
    edge = np.sqrt(2 * np.log(1000))  # exp(-x²/2) is a thousandth
    assert axes.get_xlim() == pytest.approx((-edge, edge), rel=0.05)
