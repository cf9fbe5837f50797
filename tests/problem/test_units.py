"""Units are dropped, with one warning a call. The quantities here mimic astropy's and pint's."""

import math
import warnings

import numpy as np
import pytest

import wkb

UNIT = (0, 1)


class Astropy(np.ndarray):
    unit = "eV"

    def __new__(cls, value):
        return np.asarray(value, dtype=float).view(cls)

    def __iter__(self):
        return map(Astropy, self.value)

    def __float__(self):
        raise TypeError("only dimensionless scalar quantities can be converted")

    __complex__ = __float__

    @property
    def value(self):
        return self.view(np.ndarray)[()]


class Pint:
    def __init__(self, magnitude, units="meV"):
        self.magnitude, self.units = magnitude, units

    def __iter__(self):
        return map(Pint, self.magnitude)

    def __array__(self, *_, **__):
        warnings.warn("The unit of the quantity is stripped", stacklevel=2)
        return np.asarray(self.magnitude)


def solve(**changes):
    """y = cos 2x, at 1."""
    return wkb.solve(**{"Q": -4, "eps": 1, "interval": UNIT, "initial": (1, 0)} | changes)(1)


def sweep(**changes):
    given = {"V": 0, "eps": 1, "interval": UNIT, "energies": [4], "initial": (1, 0)}
    return wkb.sweep(**given | changes)(1)[0]


def step(x):
    return 1.5 * (1 + np.sign(x))


COS = math.cos(2)
CALLS = {
    "Q": (lambda q: solve(Q=q(-4)), COS),
    "values of Q": (lambda q: solve(Q=lambda x: q(0 * x - 4)), COS),
    "values at one x": (lambda q: solve(Q=lambda x: q(0 * math.sin(x) - 4)), COS),
    "eps": (lambda q: solve(eps=q(1)), COS),
    "interval": (lambda q: solve(interval=q([0, 1])), COS),
    "one end": (lambda q: solve(interval=(0, q(1))), COS),
    "initial": (lambda q: solve(initial=(q(1), q(0))), COS),
    "x0": (lambda q: solve(x0=q(0)), COS),
    "Neumann": (lambda q: solve(initial=None, boundary=(wkb.Neumann(q(0)), COS)), COS),
    "breakpoints": (lambda q: solve(breakpoints=q([0.2, 0.4])), COS),
    "damping": (lambda q: solve(damping=q(0)), COS),
    "weight": (lambda q: sweep(weight=q(1)), COS),
    "energies": (lambda q: sweep(energies=q([4, 9])), COS),
    "list": (lambda q: sweep(energies=[q(4), 1, q(9)], initial=([q(1)] * 3, 0)), COS),
    "points": (lambda q: wkb.solve(-4, 1, UNIT, initial=(1, 0))(q(1)), COS),
    "below": (lambda q: wkb.eigenvalues(0, 1, UNIT, below=q(10)).energies[0], math.pi**2),
    "infinities": (
        lambda q: wkb.eigenvalues(
            "-2 sech(x)^2", 1, q([-np.inf, np.inf]), below=q(np.inf)
        ).energies[0],
        -1,
    ),
    "scatter": (
        lambda q: wkb.scatter(lambda x: q(step(x)), q(1), q([-1, 1]), q([4])).transmission[0],
        8 / 9,
    ),
    "approximate": (
        lambda q: wkb.approximate(q(-4), q(1), UNIT, boundary=(wkb.Neumann(q(0)), q(COS)))(0),
        1,
    ),
    "langer": (lambda q: wkb.langer("x", q(1), q([-1, 1]), initial=(q(2), 0))(-1), 2),
    "certify": (lambda q: round(wkb.certify("1 + x^2", q(1), q([-1, 1])).lower, 3), 0.5),
    "explore": (lambda q: wkb.explore("1", q([0, 1]), eps=q(0.5)).eps.value, 0.5),
}


@pytest.mark.parametrize("quantity", [Astropy, Pint])
@pytest.mark.parametrize("name", CALLS)
def test_one_warning_whichever_argument_has_units(name, quantity):
    call, expected = CALLS[name]
    with pytest.warns(wkb.AccuracyWarning, match="Units are ignored") as doubts:
        assert call(quantity) == pytest.approx(expected)
    # An old Matplotlib makes its parser warn of deprecations.
    files = [d.filename for d in doubts if not issubclass(d.category, DeprecationWarning)]
    assert files == [__file__]


def test_each_call_names_its_own_units():
    with pytest.raises(wkb.AccuracyWarning, match=r"\(eV, meV\)"):
        sweep(V=lambda x: Astropy(0 * x), energies=Pint([4]))
    with pytest.raises(wkb.AccuracyWarning, match=r"\(meV\)"):
        solve(eps=Pint(1))
    assert solve() == pytest.approx(COS)


def test_a_ratio_of_like_units_is_a_number():
    class Ratio:
        def __rmul__(self, number):
            return 1000.0 * number

    assert solve(Q=lambda x: Pint(0 * x - 0.004, Ratio())) == pytest.approx(COS)
