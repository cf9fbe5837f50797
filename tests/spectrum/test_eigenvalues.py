"""`eigenvalues` against closed forms, and against a count of zeros."""

import pickle
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import mpmath as mp
import numpy as np
import pytest
import stepping
from checks import ULP, Counted, assert_close, panel_count
from matplotlib import pyplot
from numpy import inf, pi
from random_problems import COUNT, log_uniform, random_function, random_interval
from scipy import special

import wkb
from wkb.spectrum.prufer import Shot

UNIT, HALF_LINE, LINE = (0, 1), (0, inf), (-inf, inf)
FREE = wkb.Neumann(0)
MORSE = "(1 - e^(-x))^2"
COFFEY_EVANS = "-100 cos 2x + 2500 sin^2 2x", 1, (-pi / 2, pi / 2)


class Spectrum(NamedTuple):
    V: Any
    eps: float
    interval: tuple
    levels: Any
    energy: Callable  # of the level
    options: dict = {}
    scale: float = 0  # of the energies, where that is more than their size


def root(f, low, high):
    return mp.findroot(f, (low, high), solver="anderson")


def square_well(n):
    """V = 0 for |x| < 1 and 100 outside."""
    return root(lambda k: k + mp.asin(k / 10) - (n + 1) * mp.pi / 2, 0, 9.99) ** 2


def robin_box(n):
    """y(0) = 0 and y′(1) = 3y(1), which binds one state below V."""
    if n == 0:
        return -(root(lambda k: k - 3 * mp.tanh(k), 1, 4) ** 2)
    return root(lambda k: k * mp.cos(k) - 3 * mp.sin(k), n * mp.pi, (n + 0.5) * mp.pi) ** 2


def two_strings(n):
    """Weight 1 on (0, 2) and 4 on (2, 3): sin(2k) cos(2k) = 0."""
    return ((n + 1) * mp.pi / 4) ** 2


# fmt: off
SPECTRA = {
    "oscillator": Spectrum("x^2", 1, LINE, [0, 1, 99, 10**6], lambda n: 2 * n + 1),
    "far beyond a million": Spectrum("x^2", 1, LINE, [10**9], lambda n: 2 * n + 1),
    "tiny eps": Spectrum("x^2", 1e-7, LINE, [0, 1, 10**6], lambda n: (2 * n + 1) * mp.mpf(1e-7)),
    "deep tails": Spectrum("x^2", 1e-3, (-20, 20), range(5), lambda n: (2 * n + 1) * mp.mpf(1e-3)),
    "off centre": Spectrum("(x - 300)^2", 1, LINE, [0, 5], lambda n: 2 * n + 1, scale=300),
    "raised": Spectrum("x^2 + 10^6", 1, LINE, range(3), lambda n: 10**6 + 2 * n + 1),
    "a level at 0": Spectrum("x^2 - 3", 1, LINE, range(3), lambda n: 2 * n - 2, scale=3),
    "SI units": Spectrum(
        lambda x: 0.25 * x * x, 7.8e-20, LINE, range(3), lambda n: (n + 0.5) * mp.mpf(7.8e-20)),
    "even states": Spectrum(
        "x^2", 1, HALF_LINE, range(4), lambda n: 4 * n + 1, {"boundary": (FREE, wkb.Bounded())}),
    "box": Spectrum(0, 1, UNIT, [0, 1, 10**6], lambda n: ((n + 1) * mp.pi) ** 2),
    "free ends": Spectrum(
        0, 1, UNIT, range(4), lambda n: (n * mp.pi) ** 2, {"boundary": (FREE, FREE)}, scale=10),
    "one free end": Spectrum(
        0, 1, UNIT, [0, 7], lambda n: ((n + 0.5) * mp.pi) ** 2, {"boundary": (0, FREE)}),
    "Robin": Spectrum(0, 1, UNIT, range(4), robin_box, {"boundary": (0, wkb.Robin(-3, 1, 0))}),
    "Robin, on the left": Spectrum(
        0, 1, UNIT, range(4), robin_box, {"boundary": (wkb.Robin(3, 1, 0), 0)}),
    "a surface state": Spectrum(
        0, 1, HALF_LINE, [0], lambda n: -9, {"boundary": (wkb.Robin(3, 1, 0), 0)}),
    "a weight": Spectrum(
        0, 1, (1, 4), [0, 1, 500], lambda n: 0.25 + ((n + 1) * mp.pi / mp.log(4)) ** 2,
        {"weight": "1/x^2"}),
    "a jump in the weight": Spectrum(
        0, 1, (0, 3), range(6), two_strings, {"weight": lambda x: 1 if x < 2 else 4}),
    "a bouncing ball": Spectrum("x", 1, HALF_LINE, [0, 1, 1000], lambda n: -mp.airyaizero(n + 1)),
    "a kink": Spectrum("|x|", 1, LINE, range(6), lambda n: -mp.airyaizero(n // 2 + 1, 1 - n % 2)),
    "jumps": Spectrum(lambda x: 0 if abs(x) < 1 else 100, 1, LINE, range(7), square_well, scale=10),
    "Morse": Spectrum(
        MORSE, 0.1, LINE, range(10), lambda n: 1 - (1 - mp.mpf(0.1) * (n + 0.5)) ** 2, scale=1),
    "Pöschl-Teller": Spectrum(
        "-35.75 sech(x)^2", 1, LINE, range(6), lambda n: -((5.5 - n) ** 2), scale=30),
    "barely bound": Spectrum(
        "-(257/65536) sech(x)^2", 1, LINE, [0], lambda n: -(2.0**-16), scale=4e-3),
    "hydrogen": Spectrum("-2/r", 1, HALF_LINE, [*range(5), 99], lambda n: -mp.mpf(n + 1) ** -2),
    "hydrogen, l = 7": Spectrum(
        "56/r^2 - 2/r", 1, HALF_LINE, range(3), lambda n: -mp.mpf(n + 8) ** -2),
    "oscillator, l = 1": Spectrum("2/r^2 + r^2", 1, HALF_LINE, [0, 1, 300], lambda n: 4 * n + 5),
    "a drum": Spectrum("-1/(4r^2)", 1, UNIT, [0, 1, 30], lambda n: mp.besseljzero(0, n + 1) ** 2),
    "two poles": Spectrum("2/sin(x)^2", 1, (0, pi), range(4), lambda n: (n + 2) ** 2),
}
# fmt: on


@pytest.mark.parametrize("case", SPECTRA.values(), ids=SPECTRA)
def test_closed_forms(case):
    s = wkb.eigenvalues(case.V, case.eps, case.interval, case.levels, **case.options)
    truth = np.array([float(case.energy(n)) for n in case.levels])
    scale = np.maximum(np.abs(truth), case.scale)
    assert list(s.levels) == list(case.levels)
    assert_close(s.energies, truth, 0, 5e-13 * scale)
    assert_close(s.energies, truth, ULP, 10 * s.errors)
    assert (s.errors < 1e-10 * scale).all()


def test_the_quartic_oscillator():
    s = wkb.eigenvalues("x^2 + x^4", 1, LINE, 50)
    assert s.energies.shape == (1,)
    assert_close(s.energies, 417.056263284848, 2e-13)


def coffey_evans_by_sines(count=200):
    """In the basis sin(n(x + π/2)), V couples n only to n ± 2 and n ± 4."""
    m, n = np.ogrid[1 : count + 1, 1 : count + 1]

    def cosine(k):
        return (np.abs(m - n) == k) / 2 - (m + n == k) / 2

    return np.linalg.eigvalsh((n * n + 1250) * (m == n) + 100 * cosine(2) - 1250 * cosine(4))


def test_the_clusters_of_coffey_and_evans():
    s = wkb.eigenvalues(*COFFEY_EVANS, range(50))
    tabulated = [197.9687265165, *[391.8081914891] * 3, 3830.263314119]
    assert_close(s.energies[[1, 2, 3, 4, 49]], tabulated, 0, 1e-9)
    assert_close(s.energies, coffey_evans_by_sines()[:50], 0, 1e-9)
    assert (np.diff(s.energies) >= 0).all()


def test_levels_come_in_the_order_asked():
    s = wkb.eigenvalues("x^2", 1, LINE, np.array([7, 0, 7, 3]))
    assert_close(s.energies, [15, 1, 15, 7], 1e-12)


def test_a_high_level_needs_none_below_it():
    low, high = Counted(np.square), Counted(np.square)
    wkb.eigenvalues(low, 1, LINE, 100)
    wkb.eigenvalues(high, 1, LINE, 10**6)
    assert high.samples <= 3 * low.samples


@pytest.mark.parametrize(
    ("problem", "below", "count"),
    [
        (("x^2", 1, LINE), 100, 50),
        (("x^2", 1, LINE), 7 + 1e-9, 4),
        (("x^2", 1, LINE), 7 - 1e-9, 3),
        (("x^2", 1, LINE), 0.5, 0),
        (("x^2", 1, LINE), -5, 0),
        (("-2/r", 1, HALF_LINE), -0.011, 9),
        ((MORSE, 0.1, LINE), 0.99, 9),
        ((MORSE, 0.1, LINE), 1, 10),
        (("-35.75 sech(x)^2", 1, LINE), 0, 6),
        (COFFEY_EVANS, 391.8, 2),
        (COFFEY_EVANS, 391.9, 5),
    ],
)
def test_below_gives_all_and_only(problem, below, count):
    s = wkb.eigenvalues(*problem, below=below)
    assert list(s.levels) == list(range(count))
    assert s.energies.shape == (count,)
    assert (s.energies < below).all()


def assert_counted(s, gap, V, eps, interval, **options):
    """Just under the n-th energy lie at most n levels, and just over it more."""
    for n, E in zip(s.levels, s.energies, strict=True):
        under, over = (
            stepping.levels_below(V, eps, interval, E + d, **options) for d in (-gap, gap)
        )
        assert under <= n < over


def ocean(z):
    """V = -(ω/c)² at 22 Hz. Then E = -β², for the horizontal wavenumber β."""
    return -((44 * pi / np.interp(z, [0, 1000, 3000, 5000], [1500, 1550, 1500, 1550])) ** 2)


def test_every_trapped_mode_of_an_ocean():
    cutoff, ends = -((44 * pi / 1600) ** 2), (0, FREE)
    options = {"boundary": ends, "features": [(1000, inf), (3000, inf)]}
    s = wkb.eigenvalues(ocean, 1, (0, 5000), below=cutoff, boundary=ends)
    assert len(s) == stepping.levels_below(ocean, 1, (0, 5000), cutoff, **options) == 43
    assert_counted(s, 1e-14, ocean, 1, (0, 5000), **options)


def random_well(seed):
    rng = np.random.default_rng(seed)
    interval, features = random_interval(rng), []
    V, shape = random_function(rng, interval, features), random_function(rng, interval, features)
    strength, length = rng.choice([0, 0.5]), interval[1] - interval[0]
    eps = length * log_uniform(rng, -2, -0.5)
    choices = [0, FREE, wkb.Robin(rng.normal(), eps, 0)]
    options = {
        "boundary": [choices[k] for k in rng.integers(3, size=2)],
        "weight": lambda x: 1 + strength * np.tanh(shape(x)),
    }
    return (V, eps, interval), options, features


@pytest.mark.parametrize("seed", range(COUNT // 4))
def test_random_potentials(seed):
    problem, options, features = random_well(seed)
    s = wkb.eigenvalues(*problem, below=1, **options)
    assert len(s) == stepping.levels_below(*problem, 1, features, **options)
    s = wkb.eigenvalues(*problem, [0, 1, 2, 11, 40], **options)
    rounding = 1e-14 * max(10, np.abs(s.energies).max())  # of the reference
    assert s.errors.max() < 1e4 * rounding
    assert_counted(s, 10 * s.errors.max() + rounding, *problem, features=features, **options)


def test_a_named_narrow_well_binds():
    def V(x):
        return -1e7 * (np.abs(x - 0.37) < 1e-6)

    s = wkb.eigenvalues(V, 1, (-5, 5), below=0, breakpoints=[0.37])
    depth = root(lambda k: k - mp.sqrt(1e7 - k * k) * mp.tan(1e-6 * mp.sqrt(1e7 - k * k)), 9, 11)
    assert_close(s.energies, [-float(depth**2)], 1e-8)


def hermite_function(n, x):
    return (
        (-1) ** n
        * special.eval_hermite(n, x)
        * np.exp(-x * x / 2)
        / np.sqrt(2.0**n * special.factorial(n) * np.sqrt(pi))
    )


def hydrogen_function(n, r):
    return (
        2
        * r
        * np.exp(-r / (n + 1))
        * special.eval_genlaguerre(n, 1, 2 * r / (n + 1))
        / (n + 1) ** 2.5
    )


def weighted_function(n, x):
    return np.sqrt(2 * x / np.log(4)) * np.sin((n + 1) * pi * np.log(x) / np.log(4))


MODES = {
    "oscillator": (hermite_function, [-20, -3.1, -0.4, 0.9, 6]),
    "hydrogen": (hydrogen_function, [1e-9, 0.3, 5, 40]),
    "a weight": (weighted_function, [1.01, 1.7, 3.3]),
    "free ends": (lambda n, x: np.sqrt(1 + (n > 0)) * np.cos(n * pi * x), [0, 0.13, 1]),
}


@pytest.mark.parametrize("name", MODES)
def test_modes_are_normalised_with_the_leftmost_lobe_positive(name):
    case, (mode, x) = SPECTRA[name], MODES[name]
    s = wkb.eigenvalues(case.V, case.eps, case.interval, [0, 1, 2, 9], **case.options)
    truth = [mode(n, np.array(x)) for n in s.levels]
    assert s(x).dtype == float
    assert_close(s(x), truth)
    assert_close([y(x) for y in s], truth)


def overlaps(s, window):
    t, weights = np.polynomial.legendre.leggauss(20)
    edges = np.linspace(*window, 201)
    half = (edges[1] - edges[0]) / 2
    modes = s((edges[:-1, None] + half * (1 + t)).ravel())
    return (modes * np.tile(half * weights, 200)) @ modes.T


@pytest.mark.parametrize(
    ("V", "eps", "interval", "levels", "window"),
    [
        ("x^2 + x^4", 1, LINE, range(30), (-6, 6)),
        ("x^2", 1e-7, (-1, 1), range(6), (-4e-3, 4e-3)),
        ("|x|", 0.1, LINE, range(12), (-5, 5)),
        ("(x^2 - 1)^2 + x/10", 0.02, LINE, range(12), (-2, 2)),  # each mode keeps to one well
        (ocean, 1, (0, 5000), range(43), (0, 5000)),
    ],
)
def test_modes_are_orthonormal(V, eps, interval, levels, window):
    s = wkb.eigenvalues(V, eps, interval, levels)
    assert_close(overlaps(s, window), np.eye(len(s)), 0, 1e-10)


@pytest.mark.parametrize(
    ("problem", "window"),
    [(COFFEY_EVANS, COFFEY_EVANS[2]), (("(|x| - 1)^2", 0.01, LINE), (-2, 2))],
)
def test_the_modes_of_a_cluster_are_orthonormal_or_warn(problem, window):
    s = wkb.eigenvalues(*problem, range(6))  # the energies alone give no warning
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", wkb.AccuracyWarning)
        products = overlaps(s, window)
    assert doubts or np.abs(products - np.eye(6)).max() < 1e-8


def test_twin_wells_give_each_level_twice():
    s = wkb.eigenvalues("(|x| - 1)^2", 0.01, LINE, range(6))  # split by about exp(-100)
    assert_close(s.energies, [0.01, 0.01, 0.03, 0.03, 0.05, 0.05], 1e-12)


def test_a_mode_is_a_solution_and_the_result_pickles():
    V = Counted(lambda x: x * x)
    s = wkb.eigenvalues(V, 1, LINE, range(3))
    samples, copy = V.samples, pickle.loads(pickle.dumps(s))
    assert isinstance(copy[0], wkb.Solution)
    assert_close(copy[0].log_derivative(3), -3)
    assert_close(s.derivative(2)[0], -2 * hermite_function(0, 2))
    assert s[2].backward_error < 1e-10
    assert s[2].error_estimate < 1e-9
    assert abs(s[2].residual(0.3)) < 1e-10
    assert "nan" not in repr(s[2]) + repr(s) + s._repr_html_()
    assert np.isfinite(np.ravel(s.plot())[0].get_xlim()).all()
    pyplot.close("all")
    assert V.samples == samples


def test_no_levels():
    assert len(wkb.eigenvalues("x^2", 1, LINE, [])) == 0


UNBOUNDED = "bound|singled out|attractive"
REFUSED = {
    "past the last": ((MORSE, 0.1, LINE, 10), {}, r"\b10\b"),
    "far past the last": ((MORSE, 0.1, LINE, [0, 25]), {}, r"\b10\b"),
    "past the last of six": (("-35.75 sech(x)^2", 1, LINE, 8), {}, r"\b6\b"),
    "a barrier binds nothing": (("sech(x)^2", 1, LINE, 0), {}, "bound"),
    "Rydberg's series": (("-2/r", 1, HALF_LINE), {"below": 0}, "[Ii]nfinitely"),
    "Rydberg's series, raised": (("1 - 2/r", 1, HALF_LINE), {"below": 1}, "[Ii]nfinitely"),
    "into the continuum": (("-2/r", 1, HALF_LINE), {"below": 1}, "[Ii]nfinitely|continu"),
    "too many": (("x^2", 1, LINE), {"below": 1e13}, "limit|at most|many"),
    "a slope": (("x", 1, LINE, 0), {}, UNBOUNDED),
    "a cubic": (("x^2 - x^3/20", 1, LINE, 0), {}, UNBOUNDED),
    "falling to the centre": (("-2/r^2", 1, UNIT, 0), {}, UNBOUNDED),
    "a lattice": (("cos x", 1, LINE, 0), {}, "settle"),
    "a negative weight": ((0, 1, UNIT, 0), {"weight": -1}, "weight"),
    "a zero weight": ((0, 1, UNIT, 0), {"weight": 0}, "weight"),
    "a weight that is partly 0": (
        (0, 1, UNIT, 0),
        {"weight": "1 + sign(x - 0.3)"},
        "tiny positive",
    ),
    "a weight that changes sign": ((0, 1, UNIT, 0), {"weight": "x - 0.01"}, "weight"),
    "a nonzero value": ((0, 1, UNIT, 0), {"boundary": (0, 1)}, "homogeneous|zero|be 0"),
    "a nonzero slope": (
        (0, 1, UNIT, 0),
        {"boundary": (wkb.Neumann(1), 0)},
        "homogeneous|zero|be 0",
    ),
    "a complex condition": ((0, 1, UNIT, 0), {"boundary": (wkb.Robin(1j, 1, 0), 0)}, "real"),
    "a leak": ((0, 1, UNIT, 0), {"boundary": (0, wkb.Outgoing())}, "Outgoing|real"),
    "a complex V": (("i x", 1, UNIT, 0), {}, "real|complex"),
    "no well": (("exp(-x^2)", 1, (-np.inf, np.inf), 0), {}, "0 bound states.*breakpoints"),
    "a negative level": ((0, 1, UNIT, -1), {}, "[Ll]evel"),
    "half a level": ((0, 1, UNIT, 1.5), {}, "[Ll]evel"),
    "neither": ((0, 1, UNIT), {}, "below"),
    "both": ((0, 1, UNIT, 0), {"below": 50}, "below"),
}


@pytest.mark.parametrize(("arguments", "options", "cause"), REFUSED.values(), ids=REFUSED)
def test_refusals(arguments, options, cause):
    with pytest.raises(wkb.WKBError, match=cause):
        wkb.eigenvalues(*arguments, **options)


def test_a_tiny_weight_serves_for_none():
    """y is linear up to x = 1 and a sine after that, so tan k = -k."""
    s = wkb.eigenvalues(0, 1, (0, 2), 0, weight=lambda x: 1 if x > 1 else 1e-20)
    assert_close(s.energies, float(root(lambda k: mp.tan(k) + k, 1.7, 3) ** 2), 1e-12)


def test_the_condition_of_a_mode_is_one_over_its_gap_in_Q():
    assert_close(wkb.eigenvalues(0, 1, (0, pi), 0, weight=100)[0].condition, 1 / 3)


@pytest.mark.parametrize("pole", [0, 1, 7])
def test_a_weight_with_a_pole_costs_the_same_anywhere(pole):
    s = wkb.eigenvalues(f"0.75/({pole} - x)^2", 1, (pole - 1, pole), 20, weight=f"1/({pole} - x)")
    assert_close(s.energies, float(mp.besseljzero(2, 21) / 2) ** 2, 0, 10 * s.errors)
    assert s.errors < 1e-8
    assert panel_count(s[0]) < 80


@pytest.mark.filterwarnings("ignore:.*mixes their modes")
@pytest.mark.parametrize("n", [11, 12, 1000])
@pytest.mark.parametrize(("order", "accuracy"), [(0, 1e-6), (2, 1e-11)])
def test_legendres_equation_at_any_degree(order, accuracy, n):
    s = wkb.eigenvalues(f"({order}^2 - 1)/(1-x^2)^2", 1, (-1, 1), n, weight="1/(1-x^2)")
    truth = (n + order) * (n + order + 1)
    assert_close(s.energies, truth, 0, min(accuracy * truth, 10 * s.errors[0]))
    assert panel_count(s[0]) < 150


def test_a_bracket_that_closes_on_a_jump_is_no_level(monkeypatch):
    """The count is made to jump at E = 4, between the levels 3 and 5."""
    angle = Shot.angle

    def with_a_jump(shot):
        whole, rest = angle(shot)
        return whole + (shot.subdivision.energies > 4), rest

    monkeypatch.setattr(Shot, "angle", with_a_jump)
    with pytest.raises(wkb.WKBError, match="Level 2 cannot be found"):
        wkb.eigenvalues("x^2", 1, LINE, 2)


@pytest.mark.parametrize("eps", np.geomspace(0.025, 0.09, 7))
def test_a_doublet_is_split_as_finely_as_its_estimate_says(eps):
    """The even and the odd levels are those of half the well, where none has a close neighbour."""
    s = wkb.eigenvalues("(x^2 - 1)^2", eps, (-3, 3), range(8))
    for parity, middle in enumerate([FREE, 0]):
        half = wkb.eigenvalues("(x^2 - 1)^2", eps, (0, 3), range(4), boundary=(middle, 0))
        assert_close(
            s.energies[parity::2], half.energies, 0, 10 * (s.errors[parity::2] + half.errors)
        )


def test_grading_toward_a_zero_of_V_stops_where_it_gains_nothing():
    """Each panel is paid for at every energy. Graded all the way, a shot would take 39."""
    s = wkb.eigenvalues("x^2", 1, (-20, 20), range(100))
    assert s._solver.coefficients.Q.lo.size <= 6


def test_levels_too_close_to_the_continuum_to_be_found_have_errors_that_say_so():
    s = wkb.eigenvalues("5 - 2/r", 1, HALF_LINE, [0, 10**5, 10**7, 10**9])
    assert_close(s.energies, 5 - 1 / (s.levels + 1.0) ** 2, 0, s.errors)
    assert s.errors.max() < 1e-11


def test_levels_that_reach_past_the_last_samples_have_errors_that_say_so():
    s = wkb.eigenvalues("-20/(1 + x^2)", 1, LINE, [100, 280, 288, 290, 300, 3000])
    ratios = np.exp(-np.pi * (s.levels - 100) / np.sqrt(20 - 1 / 4))  # in a 1/x² tail
    assert_close(s.energies, s.energies[0] * ratios, 0, s.errors + s.errors[0] * ratios)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("alpha", [1000, 3608.52, 1e5])
def test_a_surface_state_far_thinner_than_its_panel(alpha, way):
    boundary = (wkb.Robin(way * alpha, 1, 0), 0)[::way]
    s = wkb.eigenvalues("x^2", 1, (-20, 20), range(3), boundary=boundary)
    # To first order, V is averaged over exp(-2α·depth).
    assert_close(s.energies, [400 - alpha**2 - 20 / alpha, 1, 3], 1e-10)
    x = way * (np.array([0, 1]) / alpha - 20)
    assert_close(s[0](x), np.sqrt(2 * alpha) * np.exp([0, -1]), 1e-6)


def test_levels_closer_together_than_doubles_are():
    s = wkb.eigenvalues("x^2 + 4.7e17", 1, (-9, 9), range(3))
    assert_close(s.energies, 4.7e17 + np.array([1, 3, 5]), 0, s.errors)
    assert s.errors.max() < 1e3
