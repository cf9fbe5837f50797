"""The released interface: a program written against it must keep working."""

import inspect
import math
import re
from operator import attrgetter
from pathlib import Path

import pytest
from scipy.special import airy

import wkb

ROOT = Path(__file__).parents[1]
SOLVER = "Q, eps, interval, *, boundary=None, initial=None, x0=None"
SIGNATURES = {
    "Neumann": "(value)",
    "Robin": "(alpha, beta, value)",
    "certify": "(Q, eps, interval, *, iterations=0)",
    "symbolic.Sturm": "(c, factor, a0)",
    "symbolic.iterate": "(Q, iterations=1)",
    "symbolic.iterated_residual": "(Q, iterations=1)",
    "symbolic.langer_pair": "(Q, x0=0, sign=1)",
    "symbolic.langer_residual": "(Q, x0=0, sign=1)",
    "symbolic.physical_optics": "(Q, x0=0)",
    "symbolic.q2": "(Q)",
    "symbolic.relative_residual": "(y, Q)",
    "symbolic.renormalised_pair": "(Q, x0=0)",
    "symbolic.residual_series": "(Q, iterations=1, terms=1)",
    "symbolic.spurious_turning_points": "(Q, epsilon=varepsilon, iterations=1)",
    "symbolic.standard_residual": "(Q, order, branch=1)",
    "symbolic.standard_solution": "(Q, order, branch=1, x0=0)",
    "symbolic.standard_terms": "(Q, order, branch=1)",
    "symbolic.sturm": "(a, b, x0=0)",
    "Solution.__call__": "(self, x)",
    "Solution.derivative": "(self, x)",
    "Solution.log_abs": "(self, x)",
    "Solution.perturbation": "(self, x)",
    "Solution.residual": "(self, x)",
    "Solution.green": "(self, x, xi)",
    "Solution.plot": "(self, axes=None)",
    "approximate": f"({SOLVER}, iterations=0, breakpoints=())",
    "langer": f"({SOLVER}, iterations=0)",
    "solve": f"({SOLVER}, tol=None, breakpoints=())",
    "explore": "(Q, interval, *, eps=0.1, boundary=None, initial=None, x0=None, iterations=0, "
    "method='approximate', breakpoints=(), eps_range=None, green=None)",
}
NOTEBOOKS = """00_start_here 01_physical_optics 02_greens_function 03_iterated_wkb 04_standard_wkb
05_hybrid_method 06_double_well 07_kinks 08_iterated_hybrid 09_turning_points
10_your_own_potential""".split()
FIGURES = """fig01_perturbation fig02_green fig03_iteration fig04_hybrid fig05_double_well
fig06_kink fig07_iterated_hybrid fig08_quartic""".split()


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures_only_gain_optional_arguments(name):
    released = inspect.signature(
        eval(
            f"lambda {SIGNATURES[name][1:-1]}: 0",
            vars(wkb.symbolic) | {"varepsilon": wkb.symbolic.eps},
        )
    ).parameters
    present = inspect.signature(attrgetter(name)(wkb)).parameters
    for position, (key, old) in enumerate(released.items()):
        new = present[key]
        assert new.kind == old.kind
        assert old.default is old.empty or new.default == old.default
        assert old.kind == old.KEYWORD_ONLY or list(present)[position] == key
    assert all(
        new.default is not new.empty or new.kind == new.VAR_KEYWORD
        for key, new in present.items()
        if key not in released
    )


def test_classes_and_attributes():
    assert issubclass(wkb.WKBError, ValueError) and issubclass(wkb.AccuracyWarning, UserWarning)
    end = wkb.Neumann(2)
    assert isinstance(end, wkb.Robin) and (end.alpha, end.beta, end.value) == (0, 1, 2)
    assert wkb.certify("1 + x^2", 1, (-1, 1))._fields == ("lower", "upper")
    assert (wkb.symbolic.x.name, wkb.symbolic.eps.name) == ("x", "varepsilon")
    panel = wkb.explore("1 + x^2", (-1, 1))
    controls = panel.eps, panel.iterations, panel.method, panel.formula
    assert [control.value for control in controls] == [0.1, 0, "approximate", "1 + x^2"]


@pytest.mark.parametrize("method", [wkb.approximate, wkb.solve])
def test_sample_values(method):
    y = method(-1, 0.5, (0, 1), boundary=(0, math.sin(2)))  # sin 2x
    assert isinstance(y, wkb.Solution) and isinstance(y(0.5), float)
    assert (y.eps, y.interval, y.kinks) == (0.5, (0, 1), ())
    assert [y(0.5), y.derivative(0.5), y.log_abs(0.5)] == pytest.approx(
        [math.sin(1), 2 * math.cos(1), math.log(math.sin(1))], abs=1e-14
    )
    assert y.green(0.25, 0.5) == pytest.approx(-2 * math.sin(0.5) * math.sin(1) / math.sin(2))
    assert max(abs(y.perturbation(0.5)), abs(y.residual(0.5)), y.backward_error) < 1e-13
    assert y.error_estimate < 1e-12 and 0.1 < y.condition < 10


def test_sample_values_at_a_turning_point():
    y = wkb.langer("x", 1, (-2, 1), boundary=(airy(-2)[0], airy(1)[0]))
    assert y(0) == pytest.approx(airy(0)[0], abs=1e-14)


def test_file_names_and_make_targets():
    paths = [f"notebooks/{name}.ipynb" for name in NOTEBOOKS]
    paths += [f"figures/{name}.{kind}" for name in FIGURES for kind in ("pdf", "png")]
    assert [path for path in paths if not (ROOT / path).exists()] == []
    targets = set(re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text("utf-8"), re.M))
    assert targets >= {"all", "test", "lab", "lint", "test-browser", "bench", "clean", "help"}
