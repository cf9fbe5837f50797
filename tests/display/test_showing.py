"""Pictures and the live panel, without a browser."""

import exact
import numpy as np
import pytest
from matplotlib.figure import Figure

import wkb

UNIT = (-1, 1)


def drawn(y, **options):
    axes = Figure().subplots()
    assert y.plot(axes, **options) is axes
    return axes


@pytest.mark.parametrize("eps", [1e-3, 1e-6, 1e-9])
def test_dense_oscillations_are_drawn_as_their_envelope(eps):
    axes = drawn(wkb.approximate("-e^(2x)", eps, UNIT, initial=(1, 0), x0=0))
    x, height = np.concatenate([path.vertices for path in axes.collections[0].get_paths()]).T
    assert x.max() == 1
    assert np.abs(height) == pytest.approx(np.exp(-x / 2), rel=0.015)
    x, curve = axes.lines[0].get_data()
    steps = np.diff(x)[np.isfinite(np.diff(curve))]
    assert (steps * np.exp(x[1:][np.isfinite(np.diff(curve))]) / eps < 0.2).all()  # radians


def test_a_boundary_layer_and_a_range_of_many_decades():
    axes = drawn(wkb.approximate(exact.W, 1e-6, UNIT, boundary=(1, 1)), scale="log")
    assert "log" in axes.get_ylabel()
    decades = axes.lines[0].get_ydata()
    assert (decades.max(), decades.min()) == pytest.approx((0, -1143731.1375 / np.log(10)), abs=1)


def test_the_envelope_reaches_the_peak_at_a_turning_point():
    from scipy.special import airy

    y = wkb.solve("x", 1e-6, (-1, 1e-4), initial=(airy(0)[0], 1e4 * airy(0)[1]), x0=0)
    assert drawn(y).dataLim.y1 == pytest.approx(0.53566, rel=0.02)  # the maximum of Ai


def test_the_summary_says_when_a_kink_is_left_out():
    def summary(method, Q):
        return repr(method(Q, 0.05, UNIT, boundary=(1, 1)))

    assert "kinks at 0.25 (left out" in summary(wkb.approximate, "1 + |x - 1/4|")
    assert "kink" not in summary(wkb.solve, "1 + |x - 1/4|")
    assert "kink" not in summary(wkb.langer, "2x + |x - 1/4| - 1/4")


def test_the_panel_follows_its_controls():
    panel, other = (wkb.explore("1 + x^2", UNIT, eps=0.1) for _ in range(2))
    first = bytes(panel.picture.value)
    assert first.startswith(b"\x89PNG") and "5.00e-03" in panel.numbers.value
    panel.eps.value = 1e-3
    assert "5.00e-07" in panel.numbers.value and bytes(panel.picture.value) != first
    panel.iterations.value = 1
    assert "1.13e-12" in panel.numbers.value or "1.12e-12" in panel.numbers.value  # 9ε⁴/8
    assert bytes(other.picture.value) == first
    panel.iterations.value, panel.eps.value = 0, 0.1
    assert bytes(panel.picture.value) == first  # nothing has piled up
    assert "image/png" in panel._repr_mimebundle_()


@pytest.mark.parametrize(
    ("formula", "message"),
    [("1 + <b>", "&lt;b&gt;"), ("", "ends too soon"), ("x", "turning point"), ("1/x^2", "pole")],
)
def test_the_panel_explains_and_recovers(formula, message):
    panel = wkb.explore("1 + x^2", UNIT, eps=0.1)
    good = bytes(panel.picture.value)
    panel.formula.value = formula
    assert message in panel.message.value and bytes(panel.picture.value) == good
    panel.formula.value = "2 + x^2"
    assert panel.message.value == "" and "2.50e-03" in panel.numbers.value


def test_warnings_appear_in_the_panel():
    assert "eigenvalue" in wkb.explore(-1, UNIT, eps=2 / (3 * np.pi)).message.value
    assert "cusp" in wkb.explore("1 + sqrt|x|", UNIT).message.value


def test_a_panel_that_starts_on_a_refusal_recovers():
    panel = wkb.explore(np.sinh, UNIT, green=0.2)
    assert "wkb.langer" in panel.message.value
    for method in ("langer", "solve"):
        panel.method.value = method
        assert panel.message.value == "" and panel.picture.value


@pytest.mark.parametrize(
    "options", [{"eps": 0}, {"method": "wkb"}, {"green": 3}, {"eps_range": (1,)}]
)
def test_bad_options(options):
    with pytest.raises(wkb.WKBError):
        wkb.explore("1", UNIT, **options)


def test_the_slider_follows_the_units():
    panel = wkb.explore("1.6e-19 (1 + (x/1e-9)^2)", (-1e-9, 1e-9), eps=7.8e-20)
    assert panel.eps.max - panel.eps.min == pytest.approx(6)
    assert "3.04e-21" in panel.numbers.value  # ε²/2 over (1 nm)²
