"""Seeded samples of textbook families, against closed forms."""

from decimal import Decimal

import mpmath as mp
import numpy as np
import pytest
from checks import assert_close
from numpy import inf
from random_problems import COUNT
from scipy import optimize, special

import wkb

LINE, HALF_LINE = (-inf, inf), (0, inf)
SEEDS = range(max(COUNT // 10, 12))


def assert_levels(s, truth, floor=0):
    assert len(s) == len(truth)
    assert_close(s.energies, truth, 1e-15, 10 * s.errors + floor)
    assert_close(s.errors, 0, 0, 1e-10 * np.abs(truth).max())


def roots(function, lo, hi):
    grid = np.linspace(lo, hi, 500)[1:-1]
    crossings = np.flatnonzero(np.diff(np.sign(function(grid))))
    return np.array([optimize.brentq(function, *grid[k : k + 2], xtol=1e-15) for k in crossings])


@pytest.mark.parametrize("radius", [6.8, *np.random.default_rng(0).uniform(0.3, 12, 17).round(1)])
def test_the_spherical_square_well(radius):
    """j₁(kr) inside meets k₁(κr) outside, with k and κ in units of the radius."""

    def mismatch(k):
        kappa = np.sqrt(15 - k * k)
        return kappa**2 * (np.sin(k) - k * np.cos(k)) + k * k * (1 + kappa) * np.sin(k)

    s = wkb.eigenvalues(lambda r: 2 / r**2 - 15 / radius**2 * (r < radius), 1, HALF_LINE, 0)
    assert_levels(s, (roots(mismatch, 1, 15**0.5) ** 2 - 15) / radius**2, 1e-14 / radius**2)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_kink_beside_a_pole(seed):
    """An oscillator with l = 1 that levels off at its radius: Kummer's function meets k₁."""
    radius = round(np.random.default_rng(seed).uniform(0.3, 12), 1)
    top = 9

    def mismatch(E):
        a, kappa = (5 - E) / 4, np.sqrt(top - E)
        M, next_M = special.hyp1f1(a, 2.5, top), special.hyp1f1(a + 1, 3.5, top)
        outside = -1 - top * kappa**2 / (1 + 3 * kappa)  # ry′/y at r = 3
        return (2 - top - outside) * M + 2 * top * a / 2.5 * next_M

    unit = radius / 3
    s = wkb.eigenvalues(
        lambda r: 2 * (unit / r) ** 2 + np.minimum((r / unit) ** 2, top), unit, HALF_LINE, 0
    )
    assert_levels(s, roots(mismatch, 1, top)[:1], 1e-13)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("order", [0, 0.5, 1.5])
def test_maxwells_fish_eye(seed, order):
    """The weight fades, so there is no continuum. The order 0 is critical at both ends."""
    rng = np.random.default_rng(seed)
    length, eps = 10 ** rng.uniform(-9, 3), round(rng.uniform(0.05, 1), 2)
    if seed == 0:
        length = eps = 1
    n = np.arange(3) + order
    truth = 4 * eps**2 * n * (n + 1)
    asked = {"below": 4 * eps**2 * (n[-1] + 0.5) * (n[-1] + 1.5)} if seed % 2 else {"levels": [1]}
    s = wkb.eigenvalues(
        lambda r: eps**2 * (order**2 - 0.25) * (length / r) ** 2,
        eps * length,
        HALF_LINE,
        weight=lambda r: (1 + (r / length) ** 2) ** -2,
        **asked,
    )
    assert_levels(s, truth if seed % 2 else truth[[1]])


@pytest.mark.parametrize("distance", [30, 200, 500, 1000, 3000])
def test_two_wells_that_each_just_fail_to_hold_a_second_level(distance):
    V = f"-2sech(x - {distance})^2 - 2sech(x + {distance})^2"
    s = wkb.eigenvalues(V, 1, LINE, below=0)
    assert_levels(s, [-1, -1])
    with pytest.raises(wkb.WKBError, match="there are 2 bound states"):
        wkb.eigenvalues(V, 1, LINE, 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_square_wells_with_very_high_walls(seed):
    rng = np.random.default_rng(seed)
    half, strength = 10 ** rng.uniform(-9, 9), 10 ** rng.uniform(12, 60)  # √height · half
    interval = LINE if seed % 2 else (-2 * half, 3 * half)
    s = wkb.eigenvalues(lambda x: (strength / half) ** 2 * (abs(x) > half), 1, interval, range(3))
    assert_levels(s, (np.arange(1, 4) * np.pi / 2 / half / (1 + 1 / strength)) ** 2)


def test_a_ripple_in_step_with_the_wave_is_covered_by_the_estimate():
    """The value is from a series in 1/x at infinity, and DOP853 from there."""
    y = wkb.solve("-1 + sin(2x)/x^2", 1, (1, inf), boundary=(1, wkb.Outgoing()))
    assert abs(y(2) - (0.28188471298 + 0.88729350169j)) < y.error_estimate < 1e-4


@pytest.mark.parametrize("energy", [0.5, 1.05, 1.1, 1.13, 2])
def test_a_reflection_is_printed_to_the_digits_that_it_has(energy):
    with mp.workdps(30):  # Eckart's formula
        top = mp.cosh(mp.pi * mp.sqrt(4e4 - 1) / 2) ** 2
        truth = float(top / (top + mp.sinh(100 * mp.pi * mp.sqrt(energy)) ** 2))
    row = repr(wkb.scatter("sech(x)^2", 0.01, LINE, [energy])).splitlines()[-1].split()
    printed = Decimal(row[-2])
    if energy == 2:
        assert row[-3] == "<" and truth < printed < 1e-20
    else:
        assert abs(float(printed) - truth) <= 10.0 ** printed.as_tuple().exponent


@pytest.mark.parametrize("order", [0, 0.01, 1])
@pytest.mark.parametrize("power", [3, 4, 6])
@pytest.mark.parametrize(("eps", "start"), [(1, 1), (0.3, 2.5), (1e-19, 1e-10)])
def test_a_critical_tail_under_a_weight_that_fades(order, power, eps, start):
    """y is √r times a Bessel function of a negative power of r."""
    k = power / 2 - 1
    V = f"{eps**2 * (order**2 - 0.25)}/r^2"
    s = wkb.eigenvalues(V, eps, (start, np.inf), range(3), weight=f"1/r^{power}")
    zeros = np.array([float(mp.besseljzero(order / k, n)) for n in (1, 2, 3)])
    assert s.energies == pytest.approx((eps * k * zeros * start**k) ** 2, rel=1e-9, abs=0)
