"""Each recipe runs alone, and agrees with a method that does not use wkb."""

import re
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from editing import run_block
from scipy.integrate import solve_bvp, solve_ivp
from scipy.linalg import eigvals
from scipy.optimize import brentq, newton
from scipy.special import mathieu_a, mathieu_b

import wkb

PAGE = (Path(__file__).parents[1] / "docs/recipes.md").read_text("utf-8")
BLOCKS = re.findall(r"```python\n(.*?)```", PAGE, re.S)
CONSTANT_TAIL, RAY, NARROW, SOURCE, BANDS, WEIGHT = BLOCKS


@pytest.mark.parametrize("code", BLOCKS, ids=range(len(BLOCKS)))
def test_a_recipe_is_short_and_prints_what_it_says(code, capsys):
    run_block(code)
    assert capsys.readouterr().out == code.rpartition("# ")[2]
    assert len(code.splitlines()) < 12


def second_derivative(length, n):
    """Chebyshev's points inside (0, length), and the matrix of y″ with y = 0 at both ends."""
    x = length * np.sin(np.pi * np.arange(n + 1) / (2 * n)) ** 2
    c = np.r_[2, np.ones(n - 1), 2] * (-1) ** np.arange(n + 1)
    D = np.outer(c, 1 / c) / (x[:, None] - x + np.eye(n + 1))
    D -= np.diag(D.sum(axis=1))
    return x[1:-1], (D @ D)[1:-1, 1:-1]


@pytest.mark.parametrize("height, x0", [(7.5, 1), (7.5, 0.5), (15, 1), (4, 1)])
def test_a_resonance_is_an_eigenvalue_after_complex_scaling(height, x0):
    def V(r):
        return height * r**2 * np.exp(-r)

    E = run_block(CONSTANT_TAIL, V=V, x0=x0)["E"]
    t, D2 = second_derivative(40, 200)
    turn = np.exp(0.5j)
    levels = eigvals(-D2 / (2 * turn**2) + np.diag(V(turn * t)))
    assert abs(levels - E).min() < 1e-9 and E.imag < -1e-6


@pytest.mark.parametrize("x0, angle", [(1.5, 0.5), (1.2, 0.8)])
def test_a_resonance_with_a_long_tail_agrees_with_runge_kutta(x0, angle):
    def slope_at_the_well(E, start):
        """y′/y at r = 1.1, along a straight path from where y is negligible."""
        step = 1.1 - start

        def equation(s, y):
            r = start + step * s
            return step * y[1], step * 0.9 * (1000 * (r**-12 - 2 * r**-6) + 380 / r**2 - E) * y[0]

        y = solve_ivp(equation, (0, 1), [0j, 1], "DOP853", rtol=1e-11, atol=1e-20).y[:, -1]
        return y[1] / y[0]

    true = newton(lambda E: slope_at_the_well(E, 0.62) - slope_at_the_well(E, 9 + 4j), 58 - 1j)
    recipe = run_block(RAY, x0=x0, turn=np.exp(1j * angle))
    assert newton(recipe["mismatch"], complex(recipe["guess"])) == pytest.approx(true, abs=1e-7)


@mp.workdps(80)
def cubic_resonance(eps):
    """The lowest E for V = x² − 2x³/3 at which y vanishes far left, and far out along a ray."""

    def series(E, x, start):
        c = [mp.mpf(n) for n in (0, 0, 0, *start)]  # c[k + 3] multiplies x^k
        for k in range(900):
            c.append((-E * c[k + 3] + c[k + 1] - 2 * c[k] / 3) / (eps**2 * (k + 1) * (k + 2)))
        return mp.fdot(c[3:], (mp.mpmathify(x) ** k for k in range(902)))

    def mismatch(E):
        left, right = (series(E, x, (1, 0)) / series(E, x, (0, 1)) for x in (-1.3, mp.mpc(2, 0.7)))
        return 1 / left - 1 / right

    eps = mp.mpf(eps)
    return complex(mp.findroot(mismatch, (eps, 0.99 * eps), tol=1e-45, verify=False))


@pytest.mark.parametrize("eps", [0.02, 0.1])
def test_a_narrow_width_agrees_with_a_power_series(eps):
    recipe, true = run_block(NARROW, eps=eps), cubic_resonance(eps)
    width, gap = -2 * true.imag, 2 * eps
    promised = 10 * np.sqrt(width / gap) + 1e-10
    assert recipe["width"] == pytest.approx(width, rel=promised, abs=0)
    assert recipe["E"] == pytest.approx(true.real, rel=promised)


@pytest.mark.parametrize(
    "Q, f", [(lambda x: 1 + x**2, lambda x: -1), (lambda x: x - 1 / 2, lambda x: np.cos(3 * x))]
)
def test_a_source_term_agrees_with_collocation(Q, f):
    def equation(x, y):
        return y[1], (Q(x) * y[0] + f(x)) / 0.1**2

    x = np.linspace(-1, 1, 2001)
    true = solve_bvp(
        equation, lambda a, b: (a[0], b[0] - 2), x, np.zeros((2, len(x))), tol=1e-8, max_nodes=1e5
    )
    y, places = run_block(SOURCE, Q=Q, f=f)["y"], [-1, -0.3, 0, 0.9, 1]
    assert [y(x) for x in places] == pytest.approx(true.sol(places)[0], abs=2e-9)


@pytest.mark.parametrize("eps", [1e-4, 1e-6])
def test_a_source_term_is_not_lost_when_the_greens_function_is_a_spike(eps):
    y = run_block(SOURCE, eps=eps)["y"]
    assert [y(0), y(0.9)] == pytest.approx([1, 1 / 1.81], rel=1e-7)  # −f/Q, within O(ε²)


def test_a_source_term_with_damping_and_initial_values():
    free = wkb.solve(-2, 1, (-1, 1), damping=3, initial=(0, 0))  # y″ + 3y′ + 2y = −1
    y = run_block(SOURCE, free=free)["y"]
    assert y(0) == pytest.approx(-1 / 2 + np.exp(-1) - np.exp(-2) / 2)


@pytest.mark.parametrize("q", [1, 5, 25])
def test_the_edges_of_the_bands_are_mathieus_characteristic_values(q):
    V, grid = f"{2 * q} cos(2x - 1)", np.linspace(-2 * q, 12, 1000)
    edges = np.sort(run_block(BANDS, V=V, grid=grid)["edges"])
    known = np.sort([*mathieu_a(np.arange(6), q), *mathieu_b(np.arange(1, 7), q)])
    assert edges == pytest.approx(known[known < 12], abs=1e-9)
    levels = wkb.eigenvalues(V, 1, (0, np.pi), range(5)).energies
    assert np.all((known[1:11:2] - 1e-9 < levels) & (levels < known[2:12:2] + 1e-9))  # in the gaps


def test_a_weight_that_changes_sign_agrees_with_a_matrix():
    x, D2 = second_derivative(1, 60)
    weight = np.pi**2 * (1 + 2 * np.cos(np.pi * x)) * np.sin(np.pi * x / 2) ** 2
    inverses = eigvals(np.linalg.solve(-D2, np.diag(weight))).real
    true = np.sort(1 / inverses[abs(inverses) > 1 / 30])
    assert run_block(WEIGHT)["found"] == pytest.approx(true, rel=1e-9)


def test_a_weight_that_jumps_from_one_sign_to_the_other():
    k = brentq(lambda k: np.tan(k / 2) + np.tanh(k / 2), 4, 6)  # a sine meets a sinh
    assert run_block(WEIGHT, weight="sign(x - 1/2)")["found"] == pytest.approx([-(k**2), k**2])
