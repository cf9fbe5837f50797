"""A debugger can be quit, a time-out arrives, and a mistake in Q shows its own traceback."""

import bdb
import math
import signal
import traceback

import numpy as np
import pytest
import sympy as sp

import wkb
from wkb import symbolic
from wkb.symbolic import effort, residual

INTERVALS = (0, 1), (0, np.inf)


class Impatience(Exception):
    pass


@pytest.fixture
def ring():
    """Sets off an alarm whose handler raises a class of the caller's own."""
    if not hasattr(signal, "SIGALRM"):
        pytest.skip("there are no alarms here")

    def handler(*_):
        raise Impatience

    before = signal.signal(signal.SIGALRM, handler)
    yield lambda: signal.raise_signal(signal.SIGALRM)
    signal.signal(signal.SIGALRM, before)


@pytest.mark.parametrize("kind", [bdb.BdbQuit, MemoryError, TimeoutError, KeyboardInterrupt])
@pytest.mark.parametrize("interval", INTERVALS)
@pytest.mark.parametrize("call", [1, 3, 50])
def test_an_interruption_stops_the_call_at_once(kind, interval, call):
    calls = []

    def Q(x):
        calls.append(x)
        if len(calls) == call:
            raise kind
        return math.cosh(min(x, 1))

    with pytest.raises(kind):
        wkb.solve(Q, 1, interval, boundary=(1, 0))
    assert len(calls) == call


def test_an_alarm_may_raise_any_class(ring):
    with pytest.raises(Impatience):
        wkb.solve(lambda x: ring(), 1, (0, 1), boundary=(1, 0))


@pytest.mark.parametrize("interval", INTERVALS)
@pytest.mark.parametrize("start", [-1, 0.5])
def test_a_mistake_in_Q_is_chained(interval, start):
    def mistaken(x):
        return 1 if x < start else misspelt  # noqa: F821

    with pytest.raises(wkb.WKBError, match="NameError") as refusal:
        wkb.solve(mistaken, 1, interval, boundary=(1, 0))
    assert isinstance(refusal.value.__cause__, NameError)
    assert traceback.extract_tb(refusal.value.__cause__.__traceback__)[-1].name == "mistaken"


@pytest.mark.parametrize("kind", [TimeoutError, Impatience])
def test_a_time_out_in_sympy_arrives_and_is_not_remembered(kind, ring, monkeypatch):
    def interrupted(_):
        if kind is Impatience:
            ring()
        raise kind

    effort._counted.cache_clear()
    with monkeypatch.context() as patched, pytest.raises(kind):
        patched.setattr(residual, "factored", interrupted)
        symbolic.iterate("1 + x^2", 1)
    x, eps = symbolic.x, symbolic.eps
    P = symbolic.iterate("1 + x^2", 1)
    assert not P.has(sp.Derivative)
    assert sp.cancel(P - (1 + x**2 - eps**2 * (3 * x**2 - 2) / (4 * (1 + x**2) ** 2))) == 0
