"""Initial value problems with a known value at the right end."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import special

TESTS = Path(__file__).parents[1] / "tests"
BREMER = {lam: y for lam, y, _ in json.loads((TESTS / "bremer.json").read_text("utf-8"))["rows"]}


class Problem(NamedTuple):
    name: str
    Q: Callable[[Any], Any]
    frequency: Callable[[Any], Any]  # √(-Q)/ε, which is what the peers take
    eps: float
    interval: tuple[float, float]
    initial: tuple[complex, complex]
    expected: complex  # y at the right end
    envelope: float = 1.0
    damping: Callable[[Any], Any] | None = None

    def error(self, y: Any) -> float:
        """Of y at the right end, or of values that finish there."""
        return abs(np.ravel(y)[-1] - self.expected) / self.envelope


def bremer(lam: float) -> Problem:
    return Problem(
        f"Bremer, λ = {lam:.0e}",
        lambda x: x * x * np.cos(3 * x) - 1,
        lambda x: lam * np.sqrt(1 - x * x * np.cos(3 * x)),
        1 / lam,
        (-1.0, 1.0),
        (0.0, lam),
        BREMER.get(lam, np.nan),
    )


def nine_problems() -> list[Problem]:
    problems = [bremer(lam) for lam in BREMER]
    cases = {case["name"]: case for case in json.loads((TESTS / "cases.json").read_text())}
    functions: dict[str, Any] = {
        "Airy, long range": (lambda x: -x, np.sqrt),
        "burst": (lambda x: -1 / (1 + x * x) ** 2, lambda x: 1e4 / (1 + x * x)),
    }
    for name, (Q, frequency) in functions.items():
        case = cases[name]
        envelope = np.exp(case["log_envelope"][-1])
        posed = case["eps"], case["interval"], case["initial"]
        problems.append(
            Problem(name, Q, frequency, *posed, case["y_over_envelope"][-1][0] * envelope, envelope)
        )
    return problems


def cylindrical_wave(k: float) -> Problem:
    """y″ + y′/x + k²y = 0, solved by the Hankel function H₀(kx)."""
    end = special.hankel1(0, 10 * k)
    return Problem(
        f"cylindrical wave, k = {k:.0e}",
        lambda x: np.full_like(x, -1.0),
        lambda x: np.full_like(x, k),
        1 / k,
        (1.0, 10.0),
        (special.hankel1(0, k), -k * special.hankel1(1, k)),
        end,
        abs(end),
        lambda x: 1 / x,
    )


def inflationary_mode(k: float) -> Problem:
    """y″ + 3y′ + s²y = 0 with s = k exp(-t), solved by (1 - is) exp(is)/k, which freezes at 1/k.

    It starts at size 1 because riccati 2.0 raises an error on short steps where |y| is over 10.
    """
    return Problem(
        f"inflationary mode, k = {k:.0e}",
        lambda t: -np.exp(-2 * t),
        lambda t: k * np.exp(-t),
        1 / k,
        (0.0, 60.0),
        ((1 / k - 1j) * np.exp(1j * k), -k * np.exp(1j * k)),
        1 / k,
        1 / k,
        lambda t: np.full_like(t, 3.0),
    )
