"""Every form of a coefficient, given to every public function that takes one.

Each form is the straight line 1 + x on (0, 4), so each answer is known from Airy's functions.
"""

import inspect
import math
from fractions import Fraction

import chebpy
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, interpolate, optimize, special

import wkb

INTERVAL = (0, 4)
GRID = np.linspace(0, 4, 9)
LINE = 1 + GRID
t = sp.Symbol("t")

WRITTEN = {
    "formula": "1 + x",
    "SymPy": 1 + t,
    "SymPy's Lambda": sp.Lambda(t, 1 + t),
    "SymPy's Poly": sp.Poly(1 + t),
}
SAMPLED = {
    "NumPy": lambda x: 1 + x,
    "math": lambda x: math.fsum([1, x]),
    "if": lambda x: 1 + x if x > -1 else 0,
    "Fraction": lambda x: 1 + Fraction(float(x)),
    "np.vectorize": np.vectorize(lambda x: 1 + x),
    "Polynomial": np.polynomial.Polynomial([1, 1]),
    "np.interp": lambda x: np.interp(x, GRID, LINE),
    "arrays only: len": lambda x: np.ones(len(x)) + x,
    "arrays only: an index": lambda x: (x[:, None] + [1, 0])[:, 0],
    "arrays only: an axis": lambda x: np.subtract.outer(x, [-0.5, -1.5]).mean(axis=1),
    "arrays only: concatenate": lambda x: np.concatenate([x, x])[: np.size(x)] + 1,
    "arrays only: a matrix": lambda x: np.vander(x, 2) @ [1, 1],
    "arrays only: interpn": lambda x: interpolate.interpn((GRID,), LINE, x),
    "ChebPy": chebpy.chebfun(lambda x: 1 + x, INTERVAL),
    "CubicSpline": interpolate.CubicSpline(GRID, LINE),
    "BSpline": interpolate.make_interp_spline(GRID, LINE, k=1),
    "interp1d": interpolate.interp1d(GRID, LINE),
    "UnivariateSpline": interpolate.UnivariateSpline(GRID, LINE, s=0),
    "Barycentric": interpolate.BarycentricInterpolator(GRID[::4], LINE[::4]),
    "RegularGridInterpolator": interpolate.RegularGridInterpolator((GRID,), LINE),
    "NdBSpline": interpolate.NdBSpline((np.array([0.0, 0, 4, 4]),), np.array([1.0, 5]), 1),
    "NdPPoly": interpolate.NdPPoly(np.array([[1.0], [1]]), (np.array([0.0, 4]),)),
    "RBFInterpolator": interpolate.RBFInterpolator(GRID[:, None], LINE),
}


def pair(z):
    """[[Ai, Bi], [Ai′, Bi′]]."""
    Ai, Ai_slope, Bi, Bi_slope = special.airy(z)
    return np.array([[Ai, Bi], [Ai_slope, Bi_slope]])


def across(start, stop):
    """The transfer matrix of y″ = zy."""
    return pair(stop) @ np.linalg.inv(pair(start))


def transmission(E):
    k, q = math.sqrt(E - 1), math.sqrt(E - 5)
    y, slope = across(5 - E, 1 - E) @ [1, 1j * q]
    return q / k / abs((y + slope / (1j * k)) / 2) ** 2


def weighted_level():
    return optimize.brentq(lambda s: across(-s, -5 * s)[0, 1], 0.5, 0.7, xtol=1e-15) ** 3


def explored(f):
    return float(wkb.explore(f, INTERVAL, eps=1).numbers.value.split("<b>")[1].split("<")[0])


def explained_by_langer(f):
    """The line has no zero here, which can be told only if it was read."""
    with pytest.raises(wkb.WKBError) as refusal:
        wkb.langer(f, 1, INTERVAL, initial=(1, 0))
    return "no turning point" in str(refusal.value)


FROM_REST = {"initial": (1, 0)}
# The public function and the role of the coefficient; the call; and the true value.
CALLS = {
    "solve": (lambda f: wkb.solve(f, 1, INTERVAL, **FROM_REST)(4), across(1, 5)[0, 0]),
    "solve: damping": (
        lambda f: wkb.solve(0, 1, INTERVAL, initial=(0, 1), damping=f)(4),
        integrate.quad(lambda x: math.exp(-x - x * x / 2), 0, 4)[0]),
    "approximate": (  # ε²Q₂ = 5ε²/16Q²
        lambda f: wkb.approximate(f, 0.1, INTERVAL, **FROM_REST).perturbation(1), 0.05 / 64),
    "langer": (explained_by_langer, True),
    "sweep": (lambda f: wkb.sweep(f, 1, INTERVAL, [3], **FROM_REST)(4)[0], across(-2, 2)[0, 0]),
    "sweep: weight": (
        lambda f: wkb.sweep(0, 1, INTERVAL, [-1], weight=f, **FROM_REST)(4)[0], across(1, 5)[0, 0]),
    "eigenvalues": (
        lambda f: wkb.eigenvalues(f, 1, INTERVAL, 0).energies[0],
        optimize.brentq(lambda E: across(1 - E, 5 - E)[0, 1], 3, 4, xtol=1e-15)),
    "eigenvalues: weight": (
        lambda f: wkb.eigenvalues(0, 1, INTERVAL, 0, weight=f).energies[0], weighted_level()),
    "bohr_sommerfeld": (  # between a wall and a turning point
        lambda f: wkb.bohr_sommerfeld(f, 0.1, INTERVAL, 0).energies[0],
        1 + (1.5 * 0.75 * math.pi * 0.1) ** (2 / 3)),
    "bohr_sommerfeld: weight": (
        lambda f: wkb.bohr_sommerfeld(0, 1, INTERVAL, 0, weight=f).energies[0],
        (1.5 * math.pi / (5**1.5 - 1)) ** 2),
    "scatter": (lambda f: wkb.scatter(f, 1, INTERVAL, [6]).transmission[0], transmission(6)),
    "turning_points": (lambda f: wkb.turning_points(f, INTERVAL, energy=2.2).item(), 1.2),
    "phase_integral": (lambda f: wkb.phase_integral(f, INTERVAL, energy=2).allowed, 2 / 3),
}  # fmt: skip


@pytest.mark.parametrize("form", WRITTEN | SAMPLED)
@pytest.mark.parametrize("name", CALLS)
def test_every_form_in_every_function(name, form):
    call, true = CALLS[name]
    assert call((WRITTEN | SAMPLED)[form]) == pytest.approx(true, rel=1e-9)


@pytest.mark.parametrize("form", WRITTEN | SAMPLED)
def test_every_form_in_the_widget(form):
    assert explored((WRITTEN | SAMPLED)[form]) == pytest.approx(5 / 16, rel=0.01)


@pytest.mark.parametrize("form", [name for name in SAMPLED if "arrays only" in name])
def test_langers_formula_on_a_function_of_arrays(form):
    y = wkb.langer(lambda x: SAMPLED[form](x) - 3, 1, INTERVAL, **FROM_REST)
    assert y(4) == pytest.approx(across(-2, 2)[0, 0], rel=1e-9)


@pytest.mark.parametrize("form", WRITTEN)
def test_every_written_form_in_certify_and_in_sympy(form):
    lower, upper = wkb.certify(WRITTEN[form], 1, INTERVAL)
    assert lower <= 5 / 16 <= upper < 1.02 * lower
    q2 = wkb.symbolic.q2(WRITTEN[form])
    assert q2.subs(*q2.free_symbols, 1) == sp.Rational(5, 64)


@pytest.mark.parametrize("form", SAMPLED)
def test_a_form_that_can_only_be_sampled_is_refused_there(form):
    with pytest.raises(wkb.WKBError, match="formula"):
        wkb.certify(SAMPLED[form], 1, INTERVAL)
    with pytest.raises(wkb.WKBError, match="formula"):
        wkb.symbolic.q2(SAMPLED[form])


def test_no_public_function_is_left_out():
    functions = {name for name in wkb.__all__ if inspect.isfunction(getattr(wkb, name))}
    assert functions == {name.partition(":")[0] for name in CALLS} | {"explore", "certify"}


@pytest.mark.parametrize("form", [name for name in SAMPLED if "arrays only" in name][:-1])
def test_a_function_of_arrays_on_an_infinite_interval(form):
    s = wkb.eigenvalues(SAMPLED[form], 1, (0, np.inf), range(2))
    assert s.energies == pytest.approx(1 - special.ai_zeros(2)[0], rel=1e-12)
