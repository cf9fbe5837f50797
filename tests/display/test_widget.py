"""The widget, without a browser."""

import io

import numpy as np
import pytest
from matplotlib import style
from PIL import Image

import wkb

UNIT = (-1, 1)


def test_the_widget_follows_its_controls():
    widget, other = (wkb.explore("1 + x^2", UNIT, eps=0.1) for _ in range(2))
    first = bytes(widget.picture.value)
    assert first.startswith(b"\x89PNG") and "5.00e-03" in widget.numbers.value
    widget.eps.value = 1e-3
    assert "5.00e-07" in widget.numbers.value and bytes(widget.picture.value) != first
    widget.iterations.value = 1
    assert "1.13e-12" in widget.numbers.value or "1.12e-12" in widget.numbers.value  # 9ε⁴/8
    assert bytes(other.picture.value) == first
    widget.iterations.value, widget.eps.value = 0, 0.1
    assert bytes(widget.picture.value) == first  # nothing has piled up
    assert "image/png" in widget._repr_mimebundle_()


@pytest.mark.parametrize(
    ("formula", "message"),
    [("1 + <b>", "&lt;b&gt;"), ("", "ends too soon"), ("x", "turning point"), ("1/x^2", "pole")],
)
def test_the_widget_explains_and_recovers(formula, message):
    widget = wkb.explore("1 + x^2", UNIT, eps=0.1)
    good = bytes(widget.picture.value)
    widget.formula.value = formula
    assert message in widget.message.value and bytes(widget.picture.value) == good
    widget.formula.value = "2 + x^2"
    assert widget.message.value == "" and "2.50e-03" in widget.numbers.value


def test_warnings_appear_in_the_widget():
    assert "eigenvalue" in wkb.explore(-1, UNIT, eps=2 / (3 * np.pi)).message.value
    assert "cusp" in wkb.explore("1 + sqrt|x|", UNIT).message.value


def test_a_widget_that_starts_on_a_refusal_recovers():
    widget = wkb.explore(np.sinh, UNIT, green=0.2)
    assert "wkb.langer" in widget.message.value
    for method in ("langer", "solve"):
        widget.method.value = method
        assert widget.message.value == "" and widget.picture.value


@pytest.mark.parametrize(
    "options", [{"eps": 0}, {"method": "wkb"}, {"green": 3}, {"eps_range": (1,)}]
)
def test_bad_options(options):
    with pytest.raises(wkb.WKBError):
        wkb.explore("1", UNIT, **options)


def test_the_slider_follows_the_units():
    widget = wkb.explore("1.6e-19 (1 + (x/1e-9)^2)", (-1e-9, 1e-9), eps=7.8e-20)
    assert widget.eps.max - widget.eps.min == pytest.approx(6)
    assert "3.04e-21" in widget.numbers.value  # ε²/2 over (1 nm)²


def test_the_true_solution_lies_behind():
    widget = wkb.explore("x^-2", (1, 2), eps=1, initial=(1, 0))
    true, approximate = widget._dashboard.axes[0].lines
    x, curve = true.get_data()
    p, q = (1 + 5**0.5) / 2, (1 - 5**0.5) / 2  # Euler's equation: x^p and x^q
    assert curve == pytest.approx((p * x**q - q * x**p) / (p - q))
    x, curve = approximate.get_data()
    assert curve == pytest.approx((x**1.5 + 3 * x**-0.5) / 4)  # WKB has powers 1/2 ± 1


def test_the_log_toggle():
    widget = wkb.explore(1, UNIT, eps=0.01)
    axes, linear = widget._dashboard.axes[0], bytes(widget.picture.value)
    assert axes.get_ylabel() == "y"
    widget.log_scale.value = True
    assert axes.lines[1].get_ydata().min() == pytest.approx(-np.log10(np.cosh(100)))
    widget.log_scale.value = False
    assert bytes(widget.picture.value) == linear


def test_a_spike_of_the_greens_function_is_not_missed():
    widget = wkb.explore(1, UNIT, eps=1e-6, green=0.3011)
    assert widget._dashboard.axes[0].lines[1].get_ydata().min() == pytest.approx(-1 / 2e-6)


def test_the_greens_function_is_real_with_complex_initial_values():
    widget = wkb.explore(-1, (0, 1), eps=0.1, initial=(1, 1j), green=0.25, method="solve")
    ((x, curve),) = (line.get_data() for line in widget._dashboard.axes[0].lines)
    assert curve == pytest.approx(10 * np.sin(10 * (x - 0.25).clip(0)), abs=1e-9)


def test_solve_shows_its_panels_and_leaves_no_trace():
    widget = wkb.explore("2 + x", UNIT, eps=1e-3)
    first = bytes(widget.picture.value)
    widget.method.value = "solve"
    x, heights = widget._dashboard.axes[3].lines[0].get_data()
    assert (x[0], x[-1]) == UNIT and (10 ** heights[::2]).sum() == pytest.approx(2)
    widget.method.value = "approximate"
    assert bytes(widget.picture.value) == first


def test_the_numbers_say_when_a_kink_is_left_out():
    widget = wkb.explore("1 + |x|", UNIT)
    assert "kinks left out" in widget.numbers.value
    widget.method.value = "solve"
    assert "kink" not in widget.numbers.value


@pytest.mark.parametrize("theme", ["default", "dark_background"])
def test_the_still_is_small_and_legible_on_any_page(theme):
    with style.context(theme):
        still = wkb.explore("-cosh x", UNIT, eps=0.01)._repr_mimebundle_()["image/png"]
    assert len(still) < 80_000
    pixels = np.asarray(Image.open(io.BytesIO(still)).convert("RGBA")) / 255
    assert (pixels[..., 3] == 0).mean() > 0.7
    luminance = pixels[pixels[..., 3] > 0.9][:, :3] ** 2.2 @ [0.2126, 0.7152, 0.0722]
    assert 0.12 < luminance.min() and luminance.max() < 0.3  # 3:1 on #111 and on white


def test_a_narrow_range_of_eps_still_has_ticks():
    widget = wkb.explore("1 + x^2", UNIT, eps=0.07, eps_range=(0.05, 0.09))
    ticks = widget._dashboard.axes[2].get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["0.05", "0.09"]


def test_where_the_greens_function_is_zero_a_log_axis_leaves_it_out():
    widget = wkb.explore(1, (0, 1), initial=(1, 0), green=0.5)
    widget.log_scale.value = True
    assert widget._dashboard.axes[0].get_ylim()[0] > -5


def test_rounding_noise_is_drawn_as_a_level_floor():
    """Two steps leave about ε⁶, so under ε = 1e-3 there is only the processor's own noise."""
    widget = wkb.explore("-cosh(x)", (-1, 1), eps=0.05, boundary=(1, 1), eps_range=(1e-6, 0.1))
    plain, _, twice = (line.get_data() for line in widget._dashboard.axes[2].lines[:3])
    assert set(twice[1][twice[0] < 1e-3]) == {1e-12}
    assert plain[1][-1] == pytest.approx(0.1**2 / 4, rel=1e-3)
