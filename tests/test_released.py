"""The released interface: a program written against it must keep working."""

import inspect
import math
import pickle
import re
import tomllib
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from scipy.special import airy, jn_zeros

import wkb
from wkb import symbolic
from wkb.symbolic import eps, x

ROOT = Path(__file__).parents[1]
SOLVER = "Q, eps, interval, *, boundary=None, initial=None, x0=None"
SIGNATURES = {
    "Bounded": "()",
    "Outgoing": "()",
    "Neumann": "(value)",
    "Robin": "(alpha, beta, value)",
    "certify": "(Q, eps, interval, *, iterations=0)",
    "symbolic.Sturm": "(c, factor, a0)",
    "symbolic.Sturm.initial": "(self, y0, dy0)",
    "symbolic.Sturm.back": "(self, v)",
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
    "Solution.log_derivative": "(self, x)",
    "Solution.plot": "(self, axes=None, *, scale=None, **line)",
    "Solutions.__call__": "(self, x)",
    "Solutions.derivative": "(self, x)",
    "Solutions.plot": "(self, axes=None, **line)",
    "approximate": f"({SOLVER}, iterations=0, breakpoints=())",
    "langer": f"({SOLVER}, iterations=0)",
    "solve": f"({SOLVER}, tol=None, breakpoints=(), damping=None)",
    "sweep": "(V, eps, interval, energies, *, weight=1, damping=None, boundary=None, "
    "initial=None, x0=None, tol=None, breakpoints=())",
    "eigenvalues": "(V, eps, interval, levels=None, *, below=None, weight=1, boundary=(0, 0), "
    "breakpoints=())",
    "scatter": "(V, eps, interval, energies, *, weight=1, breakpoints=())",
    "turning_points": "(Q, interval, *, energy=0, breakpoints=())",
    "phase_integral": "(Q, interval, *, energy=0, breakpoints=())",
    "explore": "(Q, interval, *, eps=0.1, boundary=None, initial=None, x0=None, iterations=0, "
    "method='approximate', breakpoints=(), eps_range=None, green=None)",
}
NOTEBOOKS = """00_start_here 01_physical_optics 02_greens_function 03_iterated_wkb 04_standard_wkb
05_hybrid_method 06_double_well 07_kinks 08_iterated_hybrid 09_turning_points
10_your_own_potential 11_beyond_the_standard_form 12_bound_states 13_tunnelling
14_the_nearby_well""".split()
ANSWERS = [name for name in NOTEBOOKS if not name.startswith(("00", "10"))]
AUDIT = """1_physical_optics 2_greens_function 3_iteration 4_standard_wkb 5_hybrid_method
6_chebfun_examples 7_concluding_remarks 8_our_solver 9_levels_and_tunnelling""".split()
FIGURES = """fig01_perturbation fig02_green fig03_iteration fig04_hybrid fig05_double_well
fig06_kink fig07_iterated_hybrid fig08_quartic""".split()
LINE = (-np.inf, np.inf)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures_only_gain_optional_arguments(name):
    stand_in = eval(f"lambda {SIGNATURES[name][1:-1]}: 0", {"varepsilon": eps})
    released = inspect.signature(stand_in).parameters
    present = inspect.signature(attrgetter(name)(wkb)).parameters
    for position, (key, old) in enumerate(released.items()):
        new = present[key]
        assert new.kind == old.kind
        assert old.default is old.empty or new.default == old.default
        assert old.kind >= old.KEYWORD_ONLY or list(present)[position] == key
    assert all(
        new.default is not new.empty or new.kind == new.VAR_KEYWORD
        for key, new in present.items()
        if key not in released
    )


def test_star_imports():
    names = {name for name in SIGNATURES if "." not in name}
    assert set(wkb.__all__) >= names | {"AccuracyWarning", "WKBError", "Solution", "Solutions"}
    names = {name.split(".")[1] for name in SIGNATURES if name.startswith("symbolic.")}
    assert set(symbolic.__all__) >= names | {"x", "eps"}


def test_classes_and_attributes():
    assert issubclass(wkb.WKBError, ValueError) and issubclass(wkb.AccuracyWarning, UserWarning)
    end = wkb.Neumann(2)
    assert isinstance(end, wkb.Robin) and (end.alpha, end.beta, end.value) == (0, 1, 2)
    assert wkb.Robin(1, 2, 3) == wkb.Robin(1, 2, 3) != end
    assert wkb.Bounded() == wkb.Bounded() != wkb.Outgoing()
    assert (x, eps) == (sp.Symbol("x", real=True), sp.Symbol("varepsilon", positive=True))
    assert re.match(r"\d+\.\d+", wkb.__version__)


def test_certify():
    bounds = wkb.certify("1 + x^2", 1, (-1, 1), iterations=0)  # |Q₂| is largest at 0
    assert bounds._fields == ("lower", "upper")
    assert 0.495 < bounds.lower <= 1 / 2 <= bounds.upper < 0.505


def test_explore():
    panel = wkb.explore("1 + x^2", (-1, 1))
    controls = panel.eps, panel.iterations, panel.method, panel.formula, panel.log_scale
    assert [control.value for control in controls] == [0.1, 0, "approximate", "1 + x^2", False]
    assert bytes(panel.picture.value).startswith(b"\x89PNG") and panel.message.value == ""
    panel.eps.value = 0.01
    assert "5.00e-05" in panel.numbers.value  # ε²/2
    panel.formula.value = "x"
    assert "turning point" in panel.message.value


@pytest.mark.parametrize("method", [wkb.approximate, wkb.solve])
def test_sample_values(method):
    y = method(-1, 0.5, (0, 1), boundary=(0, math.sin(2)))  # sin 2x
    assert isinstance(y, wkb.Solution) and isinstance(y(0.5), float)
    assert (y.eps, y.interval, y.kinks) == (0.5, (0, 1), ())
    assert [y(0.5), y.derivative(0.5), y.log_abs(0.5)] == pytest.approx(
        [math.sin(1), 2 * math.cos(1), math.log(math.sin(1))], abs=1e-14
    )
    assert y.log_derivative(0.5) == pytest.approx(2 / math.tan(1))
    assert y.green(0.25, 0.5) == pytest.approx(-2 * math.sin(0.5) * math.sin(1) / math.sin(2))
    assert max(abs(y.perturbation(0.5)), abs(y.residual(0.5)), y.backward_error) < 1e-13
    assert y.error_estimate < 1e-12 and 0.1 < y.condition < 10
    assert pickle.loads(pickle.dumps(y))([[0.5]]) == pytest.approx(np.sin([[1]]))
    axes = y.plot(Figure().subplots(2), scale="linear", label="sine")
    curve = axes[0].lines[0]
    assert curve.get_label() == "sine"
    assert curve.get_ydata() == pytest.approx(np.sin(2 * curve.get_xdata()))


def test_sample_values_of_the_options():
    y = wkb.solve(0, 1, (0, 2), initial=(1, -1), x0=1, damping=1, tol=1e-10, breakpoints=[0.5])
    assert y(2) == pytest.approx(math.exp(-1))
    y = wkb.solve(1, 1, (0, np.inf), boundary=(wkb.Robin(1, -1, 2), wkb.Bounded()))
    assert y(1) == pytest.approx(math.exp(-1))
    y = wkb.solve(-4, 1, (0, 1), boundary=(wkb.Neumann(2j), wkb.Outgoing()))
    assert y(1) == pytest.approx(np.exp(2j))
    y = wkb.approximate("1/x^2", 0.1, (1, 2), boundary=(1, 1), iterations=1, breakpoints=[1.5])
    assert y.backward_error < 1e-10  # P₁ = (1 + ε²/4)/x² is exact


def test_sample_values_of_sweep():
    k = np.array([1.0, 2, 3])
    s = wkb.sweep(0, 1, (0, 1), k**2 / 4, weight=4, initial=(0, k))  # sin kx
    assert isinstance(s, wkb.Solutions) and len(s) == 3
    assert s.energies.tolist() == [0.25, 1, 2.25] and (s.errors < 1e-12).all()
    assert s.levels is s.transmission is s.reflection is None
    assert s([0.5, 1]) == pytest.approx(np.sin(np.outer(k, [0.5, 1])))
    assert s.derivative(1) == pytest.approx(k * np.cos(k))
    assert isinstance(s[-1], wkb.Solution) and [y(1) for y in s] == pytest.approx(np.sin(k))
    for part in (s[1:], s[[1, 2]], s[k > 1], pickle.loads(pickle.dumps(s[1:]))):
        assert isinstance(part, wkb.Solutions) and part(1) == pytest.approx(np.sin(k[1:]))
    assert len(s.plot(Figure().subplots()).get_legend().texts) == 3
    s = wkb.sweep(0, 1, (0, 1), [-2], damping=1, boundary=(1, math.e), tol=1e-10, breakpoints=0.5)
    assert s(0.5) == pytest.approx([math.exp(0.5)])


def test_sample_values_of_eigenvalues():
    s = wkb.eigenvalues("x^2", 1, LINE, below=6)
    assert s.levels.tolist() == [0, 1, 2] and s.energies == pytest.approx([1, 3, 5], abs=1e-12)
    assert (s.errors < 1e-11).all() and s.transmission is s.reflection is None
    assert s.plot(Figure().subplots()).get_ylabel() == "energy"
    y, top = s[0], math.pi**-0.25  # exp(-x²/2), normalised
    assert isinstance(y, wkb.Solution) and (y.eps, y.interval, y.kinks) == (1, LINE, ())
    assert [y(0), y.derivative(1), y.log_abs(0), y.log_derivative(1), y.condition] == pytest.approx(
        [top, -top * math.exp(-0.5), math.log(top), -1, 1 / 2]
    )
    assert max(abs(y.perturbation(1)), abs(y.residual(1)), y.error_estimate) < 1e-11
    assert y.backward_error < 1e-9
    with pytest.raises(wkb.WKBError):
        y.green(0, 1)
    ends = wkb.Neumann(0), 0
    s = wkb.eigenvalues(0, 1, (0, math.pi), [2, 0], weight=4, boundary=ends, breakpoints=[1])
    assert s.energies == pytest.approx([2.5**2 / 4, 0.5**2 / 4])


def test_sample_values_of_scatter():
    s = wkb.scatter("3(1 + sign x)/2", 1, (-1, 1), [1, 2], weight=2, breakpoints=[0])
    assert s.transmission == pytest.approx([0, 8 / 9]) and s.reflection == pytest.approx([1, 1 / 9])
    assert s.energies.tolist() == [1, 2] and (s.errors < 1e-12).all() and s.levels is None
    assert s[1](0.5) == pytest.approx(4 / 3 * np.exp(0.5j))  # k falls from 2 to 1
    assert s.plot(Figure().subplots()).get_ylabel() == "transmission"


def test_sample_values_at_a_turning_point():
    y = wkb.langer("x", 1, (-2, 1), boundary=(airy(-2)[0], airy(1)[0]))
    assert y(0) == pytest.approx(airy(0)[0], abs=1e-14)


def test_sample_values_of_symbolic():
    """Airy's equation, Q = x, where Q₂ = 5/16x² and P₁ = x - ε²Q₂."""
    Q2, root, z = 5 / (16 * x**2), sp.sqrt(x), x / sp.cbrt(eps**2)
    P = x - eps**2 * Q2
    residual = eps**2 * (5 * (P.diff(x) / (4 * P)) ** 2 - P.diff(x, 2) / (4 * P) - Q2)
    phase, second = 2 * root**3 / (3 * eps), 5 * eps / (48 * root**3)
    y = sp.exp(phase) / sp.sqrt(root)
    third = sp.exp(phase + second + 5 * eps**2 / (64 * x**3)) / sp.sqrt(root)
    pairs = [
        (symbolic.q2("x"), Q2),
        (symbolic.iterate("x"), P),
        (symbolic.iterated_residual("x"), residual),
        (symbolic.residual_series("x"), residual.series(eps, 0, 5).removeO()),
        (symbolic.relative_residual(y, "x"), eps**2 * Q2),
        (symbolic.standard_residual("x", 1), eps**2 * Q2),
        (symbolic.standard_solution("x", 2), y * sp.exp(second)),
        (symbolic.renormalised_pair("x")[0], third),
        (symbolic.langer_residual("x"), sp.S.Zero),
        *zip(symbolic.physical_optics("x"), [y, 1 / (root * y)], strict=True),
        *zip(symbolic.standard_terms("x", 1, -1), [-root, -1 / (4 * x)], strict=True),
        *zip(symbolic.langer_pair("x"), [sp.airyai(z), sp.airybi(z)], strict=True),
    ]
    found, wanted = ([float(p[k].subs({x: 2, eps: 0.5})) for p in pairs] for k in (0, 1))
    assert found == pytest.approx(wanted)
    assert symbolic.spurious_turning_points("x", 4 / sp.sqrt(5)) == sp.FiniteSet(1)


def test_sample_values_of_sturm():
    change = symbolic.sturm(2, 5)
    assert isinstance(change, symbolic.Sturm) and tuple(change) == (4, sp.exp(x), 2)
    assert (change.c, change.factor, change.a0) == tuple(change)
    assert change.initial(1, 0) == (1, 1) and change.back("cos 2x") == sp.exp(-x) * sp.cos(2 * x)


def test_file_names_and_make_targets():
    names = NOTEBOOKS + [f"answers/{n}" for n in ANSWERS] + [f"audit/{n}" for n in AUDIT]
    paths = [f"notebooks/{name}.ipynb" for name in names]
    paths += [f"figures/{name}.{kind}" for name in FIGURES for kind in ("pdf", "png")]
    assert [path for path in paths if not (ROOT / path).exists()] == []
    targets = set(re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text("utf-8"), re.M))
    assert targets >= set("all test lab lint site test-browser bench clean help".split())


# What the third release was the first to offer.


def test_extras_make_variables_and_the_download():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = "certify widgets notebooks test lint site browser bench bench-compiled bench-levels"
    assert set(project["optional-dependencies"]) >= set(extras.split())
    makefile = (ROOT / "Makefile").read_text("utf-8")
    assert set(re.findall(r"\$\((\w+)\)", makefile)) >= {"PYTHON", "ENV", "ONLY", "LAB_FLAGS"}
    assert (ROOT / "docs" / "course" / "start.py").exists()
    assert "wkb-course.zip" in (ROOT / "docs" / "site" / "download.md").read_text("utf-8")


def test_solutions_are_a_sequence_with_a_table():
    s = wkb.eigenvalues("x^2", 1, LINE, {2, 0})
    assert [y(0) for y in reversed(s)] == pytest.approx(np.pi**-0.25 * np.array([-(0.5**0.5), 1]))
    assert repr(s).splitlines()[1].split() == ["level", "energy", "error", "estimate"]


def test_problems_that_the_third_release_first_answered():
    n = 10**7
    far_up = wkb.eigenvalues("5 - 2/r", 1, (0, np.inf), n)
    assert abs(far_up.energies[0] - (5 - 1 / (n + 1) ** 2)) <= far_up.errors[0] < 1e-10
    ends = wkb.Robin(1000, 1, 0), 0  # a thin state on the left, exp(-1000x)
    assert wkb.eigenvalues(0, 1, (0, 1), 0, boundary=ends).energies == pytest.approx([-1e6])
    y = wkb.solve("-exp(x^2)", 1, (0, np.inf), boundary=(1, wkb.Outgoing()))
    assert y.log_derivative(4) == pytest.approx(1j * math.exp(8) - 2, rel=1e-6)  # by WKB


def test_problems_that_earlier_releases_answered_and_the_fourth_did_not():
    s = wkb.eigenvalues("-0.25/r^2", 1, (1, np.inf), range(3), weight="1/r^4")
    assert s.energies == pytest.approx(jn_zeros(0, 3) ** 2, rel=1e-10)
    s = wkb.eigenvalues(lambda x: np.subtract.outer(x, [0, 1]).sum(axis=1) ** 2, 1, LINE, [0, 1])
    assert s.energies == pytest.approx([2, 6], rel=1e-12)


# What the fourth release was the first to offer.


def test_sample_values_of_turning_points_and_the_phase_integral():
    points = wkb.turning_points("x^2", LINE, energy=4, breakpoints=[1])
    assert isinstance(points, np.ndarray) and points.tolist() == [-2, 2]
    assert wkb.turning_points(1, (0, 1)).shape == (0,)
    phase = wkb.phase_integral("x^2", LINE, energy=4, breakpoints=[1])
    assert phase._fields == ("allowed", "forbidden") and type(phase.allowed) is float
    assert phase == (pytest.approx(2 * math.pi, rel=1e-14), math.inf)


def test_problems_that_the_fourth_release_first_answered():
    box = wkb.eigenvalues(lambda x: np.where(abs(x) < 1, 0, np.inf), 1, LINE, 0)
    assert box.energies == pytest.approx([math.pi**2 / 4], rel=1e-13) and box(2) == 0
    well = wkb.eigenvalues(lambda x: -2 / math.cosh(x) ** 2, 1, LINE, below=-0.5)
    assert well.energies == pytest.approx([-1], rel=1e-13)


def test_the_numbers_of_each_panel_keep_their_file():
    counts = [1, 2, 4, 1, 2, 2, 2, 4]
    for name, count in zip(FIGURES, counts, strict=True):
        for panel in [""] if count == 1 else ["_a", "_b", "_c", "_d"][:count]:
            assert (ROOT / "figures" / f"{name}{panel}.csv").exists()
