"""Each piece of advice: a call that provokes it, a call that follows it, and the true value.

To give new advice in a message, add a row here. Its words start at the imperative, such as "Use".
True values are closed forms, unless a method is named.
"""

import math
import warnings
from collections.abc import Callable
from functools import partial
from math import cos, exp, inf, pi, sin, sqrt
from types import SimpleNamespace
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
import sympy as sp
from scipy import special
from scipy.integrate import quad, solve_ivp
from scipy.interpolate import (
    CubicSpline,
    RBFInterpolator,
    RegularGridInterpolator,
    make_interp_spline,
    make_smoothing_spline,
)
from scipy.optimize import brentq, newton

import wkb
from wkb import (
    Bounded,
    Neumann,
    Outgoing,
    approximate,
    certify,
    eigenvalues,
    langer,
    phase_integral,
    scatter,
    solve,
    sweep,
    symbolic,
    turning_points,
)

UNIT, HALF, LINE = (0, 1), (0, inf), (-inf, inf)
REST = {"initial": (1, 0)}
x = sp.Symbol("x")


class Remedy(NamedTuple):
    says: str
    provoke: Callable
    follow: Callable
    truth: Any
    rel: float


REMEDIES = []


def row(says, provoke, follow, truth, rel=1e-8):
    """`says` may be a list, if one call follows several imperatives at once."""
    for words in [says] if isinstance(says, str) else says:
        REMEDIES.append(Remedy(words, provoke, follow, truth, rel))


def cure(says, call, bad, good, truth, rel=1e-8):
    """The advice changes only the argument of `call`."""
    row(says, partial(call, bad), partial(call, good), truth, rel)


def stepped(Q, eps, interval, start=(1, 0)):
    """y at the right end, by SciPy's DOP853."""

    def slopes(x, y):
        return y[1], Q(x) * y[0] / eps**2

    return solve_ivp(slopes, interval, start, "DOP853", rtol=1e-12, atol=1e-14).y[0, -1]


def airy(z):
    Ai, Ai_slope, Bi, Bi_slope = special.airy(z)
    return np.array([[Ai, Bi], [Ai_slope, Bi_slope]])


def across(a, b):
    """The matrix that carries (y, y′) from a to b, if y″ = xy."""
    return airy(b) @ np.linalg.inv(airy(a))


def limited(name, value, call, *arguments):
    """A limit is lowered, so that it is reached quickly."""
    with mock.patch(name, value):
        return call(*arguments)


# Advice on how to give Q holds for every function. Each cure here is Q = x - 2, on (0, 3).

SPAN = 0, 3
RAMP = across(-2, 1)
LOWEST = brentq(lambda E: across(-2 - E, 1 - E)[0, 1], 0, 1)
IN, OUT = np.array([[1, 1], [2j, -2j]]), np.array([1, 1j])  # the waves at E = 2
TRANSMITTED = abs(np.linalg.solve(across(-4, -1) @ IN, OUT)[0]) ** -2 / 2
BY_THE_RULE = brentq(lambda E: (E + 2) ** 1.5 - (E - 1) ** 1.5 - 3 * pi * 1.5, 1, 20)  # n + 1 = 3
SOLVERS = {
    "solve": (lambda Q: solve(Q, 1, SPAN, **REST)(3), RAMP[0, 0]),
    "langer": (lambda Q: langer(Q, 1, SPAN, **REST)(3), RAMP[0, 0]),
    "sweep": (lambda Q: sweep(Q, 1, SPAN, [0], **REST)(3), RAMP[0, 0]),
    "eigenvalues": (lambda Q: eigenvalues(Q, 1, SPAN, 0).energies, LOWEST),
    "scatter": (lambda Q: scatter(Q, 1, SPAN, [2]).transmission, TRANSMITTED),
    "bohr_sommerfeld": (lambda Q: wkb.bohr_sommerfeld(Q, 1, SPAN, 2).energies, BY_THE_RULE),
    "turning_points": (lambda Q: turning_points(Q, SPAN), 2),
    "phase_integral": (lambda Q: phase_integral(Q, SPAN).allowed, 2 / 3 * 2**1.5),
    # Its backward error is largest at x = 1, where Q₂ = 5/16.
    "approximate": (lambda Q: approximate(Q, 0.1, UNIT, **REST).backward_error, 5 / 1600),
}
CERTIFY = lambda Q: certify(Q, 0.1, UNIT).upper, 5 / 1600, 1e-4
SYMBOLIC = lambda Q: float(symbolic.q2(Q).subs({x: 1, symbolic.x: 1})), 5 / 16
GRID = np.linspace(0, 3, 7)
PLANE = RegularGridInterpolator((GRID, GRID), np.subtract.outer(GRID, GRID))
CLOUD = np.random.default_rng(0).uniform(0, 3, (9, 2))
SCATTERED = RBFInterpolator(CLOUD, CLOUD @ [1, -1])

TYPED = [
    ("Pass a SymPy expression", "x - 2" + " + 0" * 300, x - 2),
    ("Write, for example", "x - 2 +", "x - 2"),
    ("Use only one", "2x - t - 2", "2x - x - 2"),
    ("Write (a/b)c or a/(bc)", "2/2x - 2", "(2/2)x - 2"),
    ("Write a^(bc) or (a^b)c", "1^2x - 2", "(1^2)x - 2"),
    ("Write cos(0*x) or cos(0)*x", "cos 0*x - 2", "cos(0)*x - 2"),
    ("Write (cos(x))^p", "x - 2 cos^-1(0)", "x - 2 (cos(0))^-1"),
    ("a/(bc)", "x - 2pi/1pi", "x - 2pi/(1pi)"),
    ("a^(bc)", "x - 2*1^2x", "x - 2*1^(2x)"),
    ("cos(0*x)", "x - 2 cos 0*x", "x - 2 cos(0*x)"),
    ("acos(x) for the inverse", "x - 2 + cos^-1(1)", "x - 2 + acos(1)"),
    ("Write the step", "x - 2 (x > -1)", "x - 2 (1 + sign(x + 1))/2"),
    ("write the box", "x - 2 (|x| < 9)", "x - 2 (sign(x + 9) - sign(x - 9))/2"),
]
WITH_NUMBERS = [
    (["Put numbers in for parameters", "use one variable"], "x - a", "x - 2"),
    ("Put numbers in for the parameters", x - sp.Symbol("a"), (x - sp.Symbol("a")).subs("a", 2)),
]
NUMERICAL = [
    ("pass a Python function", "x - 2 (x > -1)", lambda x: x - 2 * (x > -1)),
    ("Pass a Python function", x - sp.Limit(sp.sin(2 * x) / x, x, 0), lambda x: x - 2),
    ("pass scipy.interpolate.CubicSpline", GRID - 2, CubicSpline(GRID, GRID - 2)),
    ("Give a function of x only", PLANE, lambda x: PLANE((x, 2))),
    ("Give a function of x only", SCATTERED, lambda x: SCATTERED([[x, 2]])[0]),
    ("Give data that cover", CubicSpline(GRID / 4, GRID / 4 - 2), CubicSpline(GRID, GRID - 2)),
    ("Convert them all", lambda x: SimpleNamespace(value=x - 2, unit="eV"), lambda x: x - 2),
    ("pass plain numbers", lambda x: SimpleNamespace(value=x - 2, unit="eV"), lambda x: x - 2),
]
for says, bad, good in TYPED + WITH_NUMBERS + NUMERICAL:
    for call, truth in SOLVERS.values():
        cure(says, call, bad, good, truth)
for says, bad, good in TYPED + WITH_NUMBERS:
    cure(says, CERTIFY[0], bad, good, *CERTIFY[1:])
for says, bad, good in TYPED[:-2]:
    cure(says, SYMBOLIC[0], bad, good, SYMBOLIC[1])


def from_rest(Q, eps=1, interval=UNIT, **options):
    return solve(Q, eps, interval, **REST, **options)(interval[1])


def lowest(V, interval=LINE, **options):
    return eigenvalues(V, 1, interval, 0, **options).energies


def bump(x):
    return -2 * np.exp(-((x / 1e-4) ** 2)) / (1e-4 * sqrt(pi))


def with_sum(x):
    return -1.0 - ((x > 0.3) + (x > 0.6))


def with_where(x):
    return -1 - np.where(x > 0.3, 1, 0) - np.where(x > 0.6, 1, 0)


def removable(limit):
    return lambda x: np.where(abs(x - 0.5) < 1e-8, limit, -1 - abs(x - 0.5))


cure("use a narrow bump", lowest, -2 * sp.DiracDelta(x), bump, -1, 1e-3)
cure("Write each condition as", from_rest, with_sum, with_where, stepped(with_where, 1, UNIT))
cure(
    "make the function return its limit",
    partial(from_rest, breakpoints=[0.5]),
    removable(np.nan),
    removable(-1),
    stepped(removable(-1), 1, UNIT),
)

# Tables and noise.

KNOTS = np.linspace(0, 3, 31)
ZIGZAG = KNOTS - 2.01 + 0.02 * (-1) ** np.arange(31)
HIDDEN = partial(np.interp, xp=KNOTS, fp=ZIGZAG)
for says, limit, value in [
    ("pass the SciPy spline itself, such as", "_MANY_KINKS", 5),
    ("pass the SciPy spline itself.", "MAX_NODES", 32 * 60),
]:
    call = partial(limited, f"wkb.mesh.refine.{limit}", value, partial(from_rest, interval=SPAN))
    cure(says, call, HIDDEN, make_interp_spline(KNOTS, ZIGZAG, k=1), stepped(HIDDEN, 1, SPAN), 1e-7)


def noisy(x):
    return x - 2 + 1e-2 * np.random.default_rng(0).standard_normal(np.shape(x))


def single(x):
    return (x - 2).astype(np.float32)


FINE = np.linspace(0, 3, 301)
cure(
    "pass a smooth fit",
    SOLVERS["solve"][0],
    noisy,
    make_smoothing_spline(FINE, noisy(FINE)),
    RAMP[0, 0],
    1e-2,
)
cure(
    "Compute them in double precision",
    partial(from_rest, interval=SPAN, tol=1e-12),
    single,
    lambda x: x - 2,
    RAMP[0, 0],
)

# Overflow and walls.

OVERFLOW = "Write it so that no part of it overflows"
STEP = (math.sinh(pi * (sqrt(2) - 1)) / math.sinh(pi * (sqrt(2) + 1))) ** 2  # Landau's, at E = 2


def reflection(V):
    return scatter(V, 1, LINE, [2], breakpoints=[800]).reflection


def steep_well(x):
    return np.log(special.i0e(500 * x)) / 500 + abs(x)


def logistic(x):
    return np.exp(x) / (1 + np.exp(x))


def far_out(nothing):
    """Q = x/800 - 1, plus a term that is 0 but for its overflow."""
    return solve(lambda x: x / 800 - 1 + nothing(x), 1, (1, 800), **REST)(800)


FAR_OUT = across(-799 / 800 ** (1 / 3), 0)[0, 0]
cure(
    [OVERFLOW, "use NumPy in place of math"],
    far_out,
    lambda x: 1 / math.cosh(x + 50),
    lambda x: 1 / np.cosh(x + 50),
    FAR_OUT,
)
cure(
    "use SciPy's expit, i0e or gammaln",
    far_out,
    lambda x: 1e-30 * math.log(math.gamma(x)),
    lambda x: 1e-30 * special.gammaln(x),
    FAR_OUT,
)
cure(
    "use SciPy's expit, i0e",
    lowest,
    lambda x: np.log(special.i0(500 * x)) / 500,
    steep_well,
    brentq(lambda E: stepped(lambda x: steep_well(x) - E, 1, (0, 8)), 1, 1.02, xtol=1e-10),
)
for says, good in [
    ("use tanh", "(1 + tanh(x/2))/2"),
    ("use tanh or exp(-|x|)", "exp((x - |x|)/2)/(1 + exp(-|x|))"),
    ("use SciPy's expit", special.expit),
]:
    cure(says, reflection, logistic, good, STEP)

BESSEL = 2 * (special.k1(2) * special.i0(2 * exp(0.5)) + special.i1(2) * special.k0(2 * exp(0.5)))
HANKEL = special.hankel1(0, 2 * exp(0.5)) / special.hankel1(0, 2)
for end in (690, 1000):  # at the first only the phase is too large, and at the second Q is
    for call, truth in [
        (lambda b: solve("exp(x)", 1, (0, b), **REST)(1), BESSEL),
        (lambda b: sweep("exp(x)", 1, (0, b), [0], **REST)(1), BESSEL),
        (lambda b: solve("-exp(x)", 1, (0, b), boundary=(1, Outgoing()))(1), HANKEL),
    ]:
        cure("write np.inf there", call, end, inf, truth)
cure(
    "write np.inf there",
    lambda b: phase_integral("exp(x)", (0, b), energy=2).allowed,
    1000,
    inf,
    quad(lambda x: sqrt(2 - exp(x)), 0, math.log(2))[0],
)


def box(x):
    return 0 if 0 < float(x) < pi else inf


for call, truth in [
    (lambda at: lowest(box, breakpoints=at), 1),
    (lambda at: turning_points(box, (1, inf), energy=1, breakpoints=at), pi),
    (lambda at: solve(box, 1, (1, inf), boundary=(1, 0), breakpoints=at)(2), (pi - 2) / (pi - 1)),
]:
    cure("give breakpoints=[3.14159", call, [], [pi], truth)
for call in [
    lambda at: solve(-1, 1, HALF, **REST, breakpoints=at)(1e5),
    lambda at: sweep(0, 1, HALF, [1], **REST, breakpoints=at)(1e5),
]:
    cure("give breakpoints=[100000]", call, [], [1e5], cos(1e5))
cure(
    "give breakpoints=[100000]",
    lambda at: approximate(1, 1, HALF, **REST, breakpoints=at).log_abs(1e5),
    [],
    [1e5],
    1e5 - math.log(2),
)

# Intervals and conditions.

for call, truth in [
    (lambda ends: solve(0, 1, ends, boundary=(1, 3))(0.5), 2),
    (lambda ends: lowest(0, ends), pi**2),
    (lambda ends: scatter(0, 1, ends, [1]).transmission, 1),
    (lambda ends: turning_points("x - 1/2", ends), 0.5),
    (lambda ends: phase_integral(-4, ends).allowed, 2),
]:
    cure("Swap the ends", call, (1, 0), UNIT, truth)
cure("shift x", lambda a: from_rest(-1, interval=(a, a + 1)), 1e12, 0, cos(1))
cure(
    "Shift x",
    lambda a: from_rest(lambda x: -2 - np.sin(5 * (x - a)), 0.1, (a, a + 1), tol=1e-12),
    1e6,
    0,
    stepped(lambda x: -2 - sin(5 * x), 0.1, UNIT),
)


def one_energy(Q, eps, interval, **options):
    return sweep(Q, eps, interval, [0], **options)


def across_a_constant(a, b):
    """As `across`, for y″ = y."""
    return math.cosh(b - a) * np.eye(2) + math.sinh(b - a) * (1 - np.eye(2))


def conditions(method):
    """Advice on conditions. With Q = 1 or Q = x, the asymptotic formulas are exact too."""
    Q = "x" if method is langer else 1
    M = across if method is langer else across_a_constant
    decayed = special.airy(1)[0] / special.airy(0)[0] if method is langer else exp(-1)

    def y(at, interval=UNIT, **options):
        return lambda: method(Q, 1, interval, **options)(at)

    row("give x0", y(0, (1, 0), **REST), y(0, **REST, x0=1), M(1, 0)[0, 0])
    row("Give exactly one of boundary", y(1), y(1, **REST), M(0, 1)[0, 0])
    row("leave it out", y(1, boundary=(1, 2), x0=0), y(1, boundary=(1, 2)), 2)
    for says, end, column in ("Give 0 for y = 0", 0, 1), ("give wkb.Neumann(0)", Neumann(0), 0):
        truth = M(0, 0.5)[0, column] / M(0, 1)[0, column]
        row(says, y(0.5, boundary=(Bounded(), 1)), y(0.5, boundary=(end, 1)), truth)
    for end in 0, Bounded():
        row(
            "Give 0 or wkb.Bounded()",
            y(1, HALF, boundary=(1, 1)),
            y(1, HALF, boundary=(1, end)),
            decayed,
        )
    row(
        "use boundary= instead",
        y(1, HALF, **REST, x0=inf),
        y(1, HALF, boundary=(1, Bounded())),
        decayed,
    )
    row("Give a finite x0", y(1, HALF, **REST, x0=inf), y(1, HALF, **REST, x0=0), M(0, 1)[0, 0])
    row(
        "Give single numbers",
        y(1, initial=([1, 2], 0)),
        y(1, **REST),
        M(0, 1)[0, 0],
    )

    wave = np.exp(1j)
    for says, end in (
        ("use wkb.solve with wkb.Outgoing()", 1),
        ("use wkb.solve or wkb.sweep with", 0),
    ):
        for cured in solve, one_energy:
            row(
                says,
                partial(method, -1, 1, HALF, boundary=(1, end)),
                lambda cured=cured: cured(-1, 1, HALF, boundary=(1, Outgoing()))(1),
                wave,
            )


for method in solve, one_energy, approximate, langer:
    conditions(method)

cure(
    "Make alpha or beta nonzero",
    lambda alpha: solve(0, 1, UNIT, boundary=(0, wkb.Robin(alpha, 0, 4)))(1),
    0,
    2,
    2,
)
TWO = {"initial": ([1, 2], 0)}
row(
    "use wkb.sweep",
    lambda: solve(-1, 1, UNIT, **TWO),
    lambda: sweep(-1, 1, UNIT, [0, 0], **TWO)(1),
    [cos(1), 2 * cos(1)],
)
cure(
    "give one number for each",
    lambda y0: sweep(0, 1, UNIT, [1, 4], initial=(y0, 0))(1),
    [1, 2, 3],
    [1, 2],
    [cos(1), 2 * cos(2)],
)
row(
    "Use np.ravel",
    lambda: sweep(0, 1, UNIT, [[1], [4]], **REST),
    lambda: sweep(0, 1, UNIT, np.ravel([[1], [4]]), **REST)(1),
    [cos(1), cos(2)],
)
row(
    "Split them up",
    lambda: sweep(0, 1, UNIT, range(10**8), **REST),
    lambda: sweep(0, 1, UNIT, range(10**8)[1:3], **REST)(1),
    [cos(1), cos(sqrt(2))],
)

SMALLEST = "put wkb.Bounded() there"
for method in solve, one_energy, approximate:
    for given in {"boundary": (1, 1)}, REST:
        row(
            SMALLEST,
            partial(method, "2/x^2", 1, UNIT, **given),
            lambda: solve("2/x^2", 1, UNIT, boundary=(Bounded(), 1))(0.5),
            0.25,
        )
cure(SMALLEST, lambda end: lowest("-2/r", HALF, boundary=(end, 0)), Neumann(0), Bounded(), -1)

# Ill-conditioning, and what a solution can say.

DECAY = partial(solve, 1, 0.02, UNIT, initial=(1, -50))
row(
    "start from the other end",
    DECAY,
    lambda: solve(1, 0.02, UNIT, initial=(1, -50), x0=1)(0),
    exp(50),
)
row(
    "give boundary conditions",
    DECAY,
    lambda: solve(1, 0.02, UNIT, boundary=(1, exp(-50)))(0.5),
    exp(-25),
)
row(
    "use wkb.eigenvalues",
    lambda: solve(-1, 1, (0, pi), boundary=(1, 1)),
    lambda: lowest(0, (0, pi)),
    1,
)
FREE = Neumann(0), Neumann(0)
row(
    "use wkb.eigenvalues",
    lambda: solve(0, 1, UNIT, boundary=(Neumann(1), Neumann(0))),
    lambda: eigenvalues(0, 1, UNIT, 0, boundary=FREE)(0.5),
    1,
)
row(
    "see wkb.eigenvalues",
    lambda: wkb.errors.warn(repr(solve(-1, 1, UNIT, boundary=(0, 0)))),
    lambda: eigenvalues(0, 1, UNIT, 0)(0.5),
    sqrt(2),
)

GROWN = partial(solve, 1, 1e-3, UNIT, initial=(2, 0))
ALL_GROWN = partial(sweep, 1, 1e-3, UNIT, [0], initial=(2, 0))
row("use y.log_abs(x)", lambda: GROWN()(1), lambda: GROWN().log_abs(1), 1000)
row(
    "use y.log_derivative(x)",
    lambda: GROWN().derivative(1),
    lambda: GROWN().log_derivative(1),
    1000,
)
row("take y = s[k]", lambda: ALL_GROWN()(1), lambda: ALL_GROWN()[0].log_abs(1), 1000)
POINTS = np.array([0.25, 0.5])
cure(
    "pass x[:, None]",
    lambda x: solve(0, 1, UNIT, boundary=(1, 1)).green(x, [0.6, 0.7, 0.8]),
    POINTS,
    POINTS[:, None],
    -np.outer(POINTS, [0.4, 0.3, 0.2]),
)

# Waves that leave.

RESONANCE = 'see "The decay rate of a trapped level"'
GAIN = -1 + 1j
for method in solve, one_energy:
    cure(
        "end the interval there",
        lambda b, method=method: method(GAIN, 1, (0, b), boundary=(1, Outgoing()))(1),
        inf,
        1,
        np.exp(1j * np.sqrt(-GAIN)),
    )


def along_a_ray():
    """y′/y at x = 1, for Q = 2/x² - E."""
    turn = np.exp(1j)
    y = solve(lambda t: turn**2 * (2 / (1 + turn * t) ** 2 + GAIN), 1, HALF, boundary=(1, 0))
    return y.log_derivative(0) / turn


def leaking_level():
    """For V = 0 on (0, 1), and V = -8 beyond. There k cot k = i√(k² + 8), with k² = E."""

    def mismatch(E):
        inner = solve(-E, 1, UNIT, boundary=(0, 1))
        outer = solve(-8 - E, 1, (1, 2), boundary=(1, Outgoing()))
        return inner.log_derivative(1) - outer.log_derivative(1)

    return newton(mismatch, 5 - 5j, tol=1e-12)


K = np.sqrt(-GAIN)  # y = (1 + i/Kx) exp(iKx)
LEAKING = newton(lambda k: k / np.tan(k) - 1j * np.sqrt(k * k + 8), np.sqrt(5 - 5j), tol=1e-13) ** 2
row(
    "use wkb.solve with wkb.Outgoing()",
    partial(approximate, "-(2 + tanh x)", 0.1, (20, inf), boundary=(1, 1)),
    lambda: solve("-(2 + tanh x)", 0.1, (20, inf), boundary=(1, Outgoing()))(21),
    np.exp(10j * sqrt(3)),
)
OPEN = partial(eigenvalues, "-8 (1 + sign(x - 1))/2", 1, (0, 2), 0, boundary=(0, Outgoing()))
row(
    RESONANCE,
    lambda: sweep("2/x^2", 1, (1, inf), [-GAIN], boundary=(1, Outgoing())),
    along_a_ray,
    1j * K - 1j / (K + 1j),
)
row(RESONANCE, OPEN, leaking_level, LEAKING)
row(
    "use wkb.scatter",
    OPEN,
    lambda: scatter("-8 (1 + sign(x - 1))/2", 1, (0, 2), [1]).reflection,
    1 / 4,
)


def absorbed(V, E):
    return scatter(V, 1, (-1, 1), [E]).reflection


row(
    "give V a negative imaginary part",
    lambda: absorbed(0, 1 + 1j),
    lambda: absorbed(lambda x: -1j * (x > 0), 1),
    abs((1 - np.sqrt(1 + 1j)) / (1 + np.sqrt(1 + 1j))) ** 2,
)
cure(
    "widen the interval",
    lambda a: scatter(lambda x: 2 * (abs(x) < 1), 1, (a, 2), [1]).transmission,
    -0.5,
    -2,
    math.cosh(2) ** -2,
)
cure("replace x by -x", lambda V: absorbed(V, 1), lambda x: 2 * (x < 0), lambda x: 2 * (-x < 0), 1)
row(
    "use wkb.eigenvalues",
    lambda: scatter("-2 sech(x)^2", 1, LINE, [-1]),
    lambda: lowest("-2 sech(x)^2"),
    -1,
)

# Levels.


def hydrogen(method, **choice):
    return lambda: method("-2/r", 1, HALF, **choice).energies


def oscillator(method, **choice):
    return lambda: method("x^2", 1, LINE, **choice).energies


for method in eigenvalues, wkb.bohr_sommerfeld:  # the rule is exact for an oscillator
    ask = partial(oscillator, method)
    row("Give exactly one of levels", ask(), ask(levels=range(2)), [1, 3])
    row("Give a finite energy", ask(below=inf), ask(below=4), [1, 3])
    row("give levels=range(n)", ask(below=inf), ask(levels=range(2)), [1, 3])
    row("give below=E", ask(levels=3.5), ask(below=3.5), [1, 3])
    row("Ask for them in parts", ask(levels=range(10**7)), ask(levels=range(5, 7)), [11, 13])
row(
    "Give a finite energy",
    hydrogen(eigenvalues, below=0),
    hydrogen(eigenvalues, below=-0.2),
    [-1, -0.25],
)
row(
    "give below=np.inf",
    lambda: eigenvalues("-6 sech(x)^2", 1, LINE, 2),
    lambda: eigenvalues("-6 sech(x)^2", 1, LINE, below=inf).energies,
    [-4, -1],
)
cure(
    "give its place in breakpoints",
    lambda at: lowest(lambda x: bump(x - 7.3), breakpoints=at),
    [],
    [7.3],
    -1,
    1e-3,
)
row(
    "Make that 0",
    lambda: lowest(0, UNIT, boundary=(0, 1)),
    lambda: lowest(0, UNIT, boundary=(0, 0)),
    pi**2,
)
row(
    "use wkb.sweep",
    lambda: lowest(0, UNIT, boundary=(0, 1)),
    lambda: sweep(0, 1, UNIT, [1], boundary=(0, 1))(0.5),
    sin(0.5) / sin(1),
)
for nearby in (
    lambda: solve(-1, 1, UNIT, boundary=(0, 0)),
    lambda: sweep(0, 1, UNIT, [1], boundary=(0, 0))[0],
):
    cure(
        "use wkb.solve or wkb.sweep",
        lambda make: make().green(0.5, 0.5),
        lambda: eigenvalues(0, 1, UNIT, 0)[0],
        nearby,
        -(sin(0.5) ** 2) / sin(1),
    )

TWINS = "(|x| - 8)^2"  # each half holds an oscillator's ground state
for says, middle in (
    ("give 0 for the odd modes", 0),
    ("give wkb.Neumann(0) for the even", Neumann(0)),
):
    row(
        ["use half the interval", says],
        lambda: eigenvalues(TWINS, 1, LINE, range(2))(8),
        lambda middle=middle: eigenvalues(TWINS, 1, HALF, 0, boundary=(middle, 0))(8),
        pi**-0.25,
    )


def scanned(weight):
    return brentq(lambda E: sweep(0, 1, (-1, 1), [E], weight=weight, initial=(0, 1))(1)[0], 3, 9)


row(
    "Scan with wkb.sweep",
    lambda: lowest(0, (-1, 1), weight="sign(x)"),
    lambda: scanned("sign(x)"),
    brentq(lambda k: math.tan(k) + math.tanh(k), 2, 3) ** 2,
)
cure(
    "put a tiny positive value",
    lambda tiny: lowest(0, (-1, 1), weight=lambda x: np.where(x > 0, 1, tiny)),
    0,
    1e-20,
    brentq(lambda k: math.tan(k) + k, 2, 3) ** 2,
)

# The asymptotic methods. Most of their advice is to give the same arguments to `solve`.


def cusp(x):
    return -1 - np.sqrt(abs(x - 0.5))


def to_solve(says, method, Q, eps, interval, **options):
    truth = stepped(Q, eps, interval, (1 + 0j, 0))
    row(
        says,
        partial(method, Q, eps, interval, **REST, **options),
        partial(from_rest, Q, eps, interval),
        truth,
        1e-7,
    )


for Q, eps, interval in [
    (lambda x: -1 + 1j * x, 1, UNIT),  # complex
    (lambda x: -1 + 0 * x, 1e12, UNIT),  # no phase
    (lambda x: -x, 0.3, (0.01, 2)),  # Q̃ is far from Q
    (lambda x: -1 / (1 + abs(x)) ** 4, 0.5, (-2, 2)),  # a kink
    (lambda x: -2 - np.cos(x), 0.5, (0, 300)),  # a small change adds up
    (lambda x: np.where(abs(x) < 1, -1, 0), 1, (-2, 2)),  # 0 on a stretch
    (lambda x: -np.exp(-x * x), 0.1, (0, 40)),  # it fades
]:
    to_solve("Use wkb.solve", approximate, Q, eps, interval)
for Q in lambda x: x * x - 0.25, lambda x: x * x, lambda x: x**3, lambda x: x + 1j:
    to_solve("Use wkb.solve", langer, Q, 0.3, (-1, 1))
to_solve("use wkb.solve for any", approximate, lambda x: x * x - 0.25, 0.3, (-1, 1))
to_solve("wkb.solve has no such trouble", approximate, cusp, 0.1, UNIT)
to_solve("Use wkb.solve", approximate, cusp, 0.1, UNIT, iterations=1)


def despite_the_cusp(N):
    with warnings.catch_warnings(action="ignore"):  # that its backward error is unbounded
        return approximate(cusp, 0.01, UNIT, **REST, iterations=N)(1)


cure("or iterations=0", despite_the_cusp, 1, 0, stepped(cusp, 0.01, UNIT), 0.1)
to_solve("wkb.solve", langer, lambda x: -1 - x, 0.1, UNIT)
to_solve("or wkb.solve", approximate, lambda x: -x, 0.25, (1, 2), iterations=12)
to_solve("or wkb.solve", approximate, lambda x: -x, 0.25, (1, 2), iterations=5)
row(
    "Use wkb.langer",
    partial(approximate, "x - 2", 1, SPAN, **REST),
    partial(SOLVERS["langer"][0], "x - 2"),
    RAMP[0, 0],
)
row(
    "Use wkb.approximate",
    partial(langer, -1, 1, UNIT, **REST),
    lambda: approximate(-1, 1, UNIT, **REST)(1),
    cos(1),
)
for steps in 5, 12:  # the iteration stops helping, and then makes a spurious turning point
    cure(
        "Use iterations=2",
        lambda N: approximate("-x", 0.25, (1, 2), **REST, iterations=N)(2),
        steps,
        2,
        stepped(lambda x: -x, 0.25, (1, 2)),
        1e-2,
    )
cure(
    "Use iterations=5",
    lambda N: langer("sinh x", 0.5, (-1, 1), **REST, iterations=N)(1),
    12,
    5,
    stepped(math.sinh, 0.5, (-1, 1)),
    1e-3,
)


def solved_by(Q, interval, given, method):
    return method(Q, 1, interval, **given)(0.5)


for method in approximate, langer:
    for Q, interval, given, truth in [
        (-1, UNIT, {"boundary": (1, Outgoing())}, np.exp(0.5j)),
        (-1, HALF, {"boundary": (1, Outgoing())}, np.exp(0.5j)),
        (-1, HALF, REST, cos(0.5)),
        ("2/x^2", UNIT, {"boundary": (0, 1)}, 0.25),
    ]:
        cure("Use wkb.solve", partial(solved_by, Q, interval, given), method, solve, truth)
row(
    "pass Q - energy itself",
    lambda: phase_integral("1e6 - exp(-x^2)", LINE, energy=1e6),
    lambda: phase_integral("-exp(-x^2)", LINE).allowed,
    sqrt(2 * pi),
)
row(
    "pass Q - energy itself",
    lambda: phase_integral("1 - 1/(1 + x^2)^2", HALF, energy=1),
    lambda: phase_integral("-1/(1 + x^2)^2", HALF).allowed,
    pi / 2,
)

# Proofs. For Q = 1 + |x|, the largest |Q₂| is 5/16.

for good in "x - 2", x - 2:
    cure("Pass a formula or a SymPy expression", CERTIFY[0], lambda x: x - 2, good, *CERTIFY[1:])
for says, whole in [
    ("Certify each smooth piece", "1 + |x|"),
    ("Certify one piece at a time", sp.Piecewise((1 - x, x < 0), (1 + x, True))),
]:
    row(
        says,
        partial(certify, whole, 1, (-1, 1)),
        lambda: [certify("1 - x", 1, (-1, 0)).upper, certify("1 + x", 1, UNIT).upper],
        5 / 16,
        1e-4,
    )
cure(
    "Use fewer iterations",
    lambda N: certify("1 + x", 2, UNIT, iterations=N).upper,
    1,
    0,
    5 / 4,
    1e-4,
)

# SymPy.


def value(expression, at=1, **others):
    numbers = {"x": at, "varepsilon": 1, **others}
    return complex(expression.subs({s: numbers[s.name] for s in expression.free_symbols}).n())


F, a, z = sp.Function("F"), sp.Symbol("a"), sp.Symbol("z")


def q2_of_F(Q):
    """With F(x) = x - 2."""
    return value(symbolic.q2(Q).replace(F, lambda x: x - 2).doit())


cure("Use sympy.Function", q2_of_F, "F(x)", F(x), 5 / 16)
row("use wkb.symbolic", lambda: from_rest(F(x)), lambda: q2_of_F(F(x)), 5 / 16)
cure(
    ["Write k x for a product", "use one variable"],
    lambda Q: value(symbolic.q2(Q), k=3),
    "kx",
    "k x",
    5 / 16,
)
cure("Call the variable x", lambda Q: value(symbolic.q2(Q), a=3), a * z, a * x, 5 / 16)
cure("Call it x, t or r", lambda Q: value(symbolic.q2(Q)), "z", "x", 5 / 16)
cure("Give a trial solution", lambda y: value(symbolic.relative_residual(y, "x")), 0, "exp(2x)", 3)
row(
    "Use physical_optics",
    lambda: symbolic.langer_pair(4),
    lambda: value(symbolic.physical_optics(4)[0]),
    exp(2) / sqrt(2),
)
cure(
    "Give the turning point as x0",
    lambda x0: value(symbolic.langer_pair("x + 1", x0)[0]),
    0,
    -1,
    special.airy(2)[0],
)
cure("Give another x0", lambda x0: value(symbolic.sturm("1/x", 1, x0).factor, 4), 0, 1, 2)
row(
    "use wkb.solve(-b, 1, interval, damping=a",
    lambda: symbolic.sturm(2, 5).back(np.cos),
    lambda: solve(-5, 1, UNIT, initial=(1, -1), damping=2)(1),
    exp(-1) * cos(2),
)
cure(
    "Give a finite x0 at which",
    partial(
        limited,
        "wkb.symbolic.effort.BUDGET",
        50_000,
        lambda x0: value(symbolic.standard_solution("2 + sin x", 0, x0=x0)),
    ),
    sp.oo,
    0,
    exp(quad(lambda x: sqrt(2 + sin(x)), 0, 1)[0]),
)

# Where no advice can be relied on, the message names only the fact. Moving an end, or changing eps,
# would silently pose another problem.

FACTS = [
    ("told apart", lambda: solve(1, 1, HALF, **REST, damping=2j)),
    ("hard wall", lambda: scatter(lambda x: np.where(x < 1, 0, inf), 1, LINE, [1])),
    ("hard wall", lambda: solve(lambda x: np.where(x < 1, 0, inf), 1, (0, 2), boundary=(1, 1))),
    ("pole", lambda: scatter("1/x^2", 1, UNIT, [1])),
    ("pole", lambda: lowest("1/(x - 0.3)^2", UNIT)),
    ("so attractive", lambda: solve("-1/x^2", 1, UNIT, boundary=(0, 1))),
    ("no lower bound", lambda: lowest("-x")),
    ("not real", lambda: turning_points("sqrt(x)", (-1, 1))),
    ("no settled tail", lambda: scatter("sin x", 1, LINE, [2])),
    ("no settled tail", lambda: turning_points("sin x", HALF)),
    ("absorption", lambda: scatter(-0.1j, 1, LINE, [1])),
    ("total phase", lambda: from_rest(-1, 1e-15)),
    ("eps must be positive", lambda: from_rest(-1, 0)),
    ("beyond double precision", lambda: from_rest(-1, 1e-120)),
    ("outside the interval", lambda: solve(0, 1, UNIT, boundary=(0, 1))(2)),
    ("near an eigenvalue", lambda: approximate(-1, 1, (0, pi), boundary=(1, 1))),
    ("must be real", lambda: lowest("x^2 + i")),
    ("real Q", lambda: phase_integral("x + i", UNIT)),
    ("turning point", lambda: certify("x", 1, (-1, 1))),
    (
        "too much detail",
        lambda: limited("wkb.mesh.refine.MAX_NODES", 160, from_rest, CubicSpline(KNOTS, ZIGZAG)),
    ),
]
