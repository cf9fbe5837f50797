"""Typed formulas. Text is parsed into a list of arithmetic steps; it is never run as code."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np
from scipy import special

from ..errors import WKBError

MAX_LENGTH = 1000
MAX_DEPTH = 40
MAX_EXPONENT = 10_000

VARIABLES = ("x", "t", "r")
CONSTANTS = {"pi": np.float64(np.pi), "e": np.float64(np.e), "i": np.complex128(1j)}
OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}
# Named as in SymPy, so that one list of steps serves NumPy, SymPy and Arb.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in "sqrt exp log sign sin cos tan sinh cosh tanh".split()},
    **{"a" + name: getattr(np, "arc" + name) for name in "sin cos tan sinh cosh tanh".split()},
    "Abs": np.abs,
    "erf": special.erf,
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "cot": lambda x: 1 / np.tan(x),
    "sech": lambda x: 1 / np.cosh(x),
    "csch": lambda x: 1 / np.sinh(x),
    "coth": lambda x: 1 / np.tanh(x),
}
NUMPY = {"number": np.float64, **CONSTANTS, **FUNCTIONS}

_ALIASES = {"**": "^", "j": "i", "π": "pi", "ln": "log", "abs": "Abs", "√": "sqrt"} | {
    "arc" + name: "a" + name for name in "sin cos tan sinh cosh tanh".split()
}
_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{MULTIPLICATION SIGN}·⋅÷[]{}", "--***/()()")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_TOKEN = re.compile(rf"(\s*)({_NUMBER.pattern}|[A-Za-z_][A-Za-z_0-9]*|\*\*|\S)")
_AFTER_UNIT = "|".join([*VARIABLES, "pi", "e", *FUNCTIONS])  # ix is i x, and isin(x) is i sin(x)


@dataclass(frozen=True)
class Formula:
    """Steps in postfix order: numbers, "x", and the names of constants and operations."""

    steps: tuple[Fraction | str, ...]

    def evaluate(self, x: Any, library: Mapping[str, Any] = NUMPY) -> Any:
        """Run the steps in the arithmetic that `library` supplies."""
        stack: list[Any] = []
        for step in self.steps:
            if isinstance(step, Fraction):
                stack.append(library["number"](step))
            elif step in OPERATORS:
                right = stack.pop()
                stack[-1] = library.get(step, OPERATORS[step])(stack[-1], right)
            elif step in FUNCTIONS:
                stack[-1] = library[step](stack[-1])
            else:
                stack.append(x if step == "x" else library[step])
        return stack[0]

    def to_sympy(self, x: Any) -> Any:
        import sympy

        names = {name: getattr(sympy, name) for name in FUNCTIONS}
        constants = {"pi": sympy.pi, "e": sympy.E, "i": sympy.I}
        return self.evaluate(x, {"number": sympy.Rational, **constants, **names})


def parse(text: str) -> tuple[Formula, list[float]]:
    """Return the formula and the zeros of its linear parts, where narrow features would sit."""
    if len(text) > MAX_LENGTH:
        raise WKBError(
            f"The formula is too long: its length is {len(text)} and the limit is {MAX_LENGTH} "
            "characters. Pass a Python function instead."
        )
    parser = _Parser(text)
    parser.sum()
    if parser.next:
        parser.unexpected()
    return Formula(tuple(parser.steps)), parser.landmarks


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str) -> None:
        self.text = text
        plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: f"^({m[0].translate(_RAISED)})", text)
        plain = re.sub(rf"(?<![A-Za-z_])([ij])(?=(?:{_AFTER_UNIT})\b)", r"\1 ", plain)
        found = _TOKEN.findall(plain.translate(_SIGNS))
        self.spaced = [bool(space) for space, _ in found] + [True]
        self.tokens = [_ALIASES.get(token, token) for _, token in found] + [""]
        self.position = self.depth = 0
        self.closers = [""]
        self.steps: list[Fraction | str] = []
        self.lines: list[tuple[Any, Any] | None] = []  # (slope, intercept) of linear operands
        self.landmarks: list[float] = []
        self.check_names([token for _, token in found])

    def refuse(self, reason: str) -> NoReturn:
        raise WKBError(f"Cannot read the formula {self.text!r}: {reason}.")

    def unexpected(self) -> NoReturn:
        what = f"{self.next!r} is out of place" if self.next else "it ends too soon"
        self.refuse(f"{what}. Write, for example, -(1 + x^2) or 2 cosh(x)")

    def check_names(self, typed: list[str]) -> None:
        for token in typed:
            known = _ALIASES.get(token, token) in (*VARIABLES, *CONSTANTS, *FUNCTIONS)
            if token.isidentifier() and not known:
                functions = ", ".join(name.lower() for name in FUNCTIONS)
                self.refuse(
                    f"the name {token!r} is unknown. Put numbers in for parameters, and use one "
                    f"variable (x, t or r), pi, e, i and the functions {functions}, ln"
                )
        used = list(dict.fromkeys(token for token in typed if token in VARIABLES))
        if len(used) > 1:
            self.refuse(f"{used[1]!r} is a second variable beside {used[0]!r}. Use only one")

    @property
    def next(self) -> str:
        return self.tokens[self.position]

    def take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1]

    def emit(self, step: Fraction | str) -> None:
        """Add a step, and work out constant and linear parts on the way."""
        self.steps.append(step)
        count = 2 if step in OPERATORS else int(step in FUNCTIONS)
        operands = [self.lines.pop() for _ in range(count)][::-1]
        exponent = operands[1] if step == "^" else None
        if exponent and not exponent[0] and abs(exponent[1]) > MAX_EXPONENT:
            self.refuse(f"the exponent {exponent[1]:.3g} is too large; the limit is {MAX_EXPONENT}")
        known = [line for line in operands if line]
        with np.errstate(all="ignore"):
            line = _linear(step, known) if len(known) == count else None
            if line and not np.isfinite(line).all():
                self.refuse(f"the result of {step!r} is too large, undefined or not real")
            if line and line[0]:  # a complex zero is felt most at its real part
                self.landmarks.append(float(np.real(-line[1] / line[0])))
        self.lines.append(line)

    def sum(self) -> None:
        self.product()
        while self.next in ("+", "-"):
            sign = self.take()
            self.product()
            self.emit(sign)

    def product(self) -> None:
        self.signed()
        while self.next in ("*", "/") or self.adjacent():
            sign = "*" if self.adjacent() else self.take()
            self.signed()
            plain_fraction = isinstance(self.steps[-1], Fraction) and self.spaced[self.position]
            if sign == "/" and self.adjacent() and not plain_fraction:
                self.refuse("a/bc is ambiguous. Write (a/b)c or a/(bc)")
            self.emit(sign)

    def adjacent(self) -> bool:
        """Whether a factor follows with no sign, as in 2x."""
        opens = self.next == "(" or (self.next == "|" and self.closers[-1] != "|")
        return opens or self.next in (*VARIABLES, *CONSTANTS, *FUNCTIONS)

    def signed(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(f"it is nested too deeply; the limit on depth is {MAX_DEPTH}")
        if self.next in ("+", "-"):
            self.emit(Fraction(self.take() + "1"))
            self.signed()
            self.emit("*")
        else:
            self.power()
        self.depth -= 1

    def power(self) -> None:
        self.atom()
        if self.next == "^":
            self.take()
            self.signed()
            digit_before = _NUMBER.fullmatch(self.tokens[self.position - 1])
            if digit_before and self.next in VARIABLES and not self.spaced[self.position]:
                self.refuse("a^2x is ambiguous. Write a^(2x) or (a^2)x")
            before = self.tokens[self.position - 1]
            joined = self.next == "i" and before != ")" and not self.spaced[self.position]
            if joined or (before == "i" and self.adjacent()):
                self.refuse("a^ix is ambiguous. Write a^(ix) or (a^i)x")
            self.emit("^")

    def atom(self) -> None:
        if self.next in ("(", "|"):
            self.closers.append(")" if self.take() == "(" else "|")
            self.sum()
            if self.next != self.closers.pop():
                self.unexpected()
            if self.take() == "|":
                self.emit("Abs")
        elif self.next in FUNCTIONS:
            self.call(self.take())
        elif self.next in (*VARIABLES, *CONSTANTS):
            self.emit("x" if self.take() in VARIABLES else self.tokens[self.position - 1])
        elif _NUMBER.fullmatch(self.next):
            self.emit(self.number())
        else:
            self.unexpected()

    def number(self) -> Fraction:
        token = self.take()
        if not float(token.lower().partition("e")[0]):
            return Fraction(0)
        if not 0 < float(token) < math.inf:
            self.refuse(f"the number {token} is too large or too small for double precision")
        return Fraction(token)

    def call(self, name: str) -> None:
        """Read cosh(x), cosh 2x or cosh^2 x."""
        power = None
        if self.next == "^":
            self.take()
            raised = re.match(r"(\d{1,3}) |\( (\d{1,3}) \)", " ".join(self.tokens[self.position :]))
            if not raised:
                self.refuse(f"{name}^ needs a positive whole power. Write ({name}(x))^p")
            power = Fraction(raised[1] or raised[2])
            self.position += 1 if raised[1] else 3
        if self.next == "(":
            self.atom()
        else:
            self.signed()
            while self.next in (*VARIABLES, *CONSTANTS):
                self.power()
                self.emit("*")
        self.emit(name)
        if power is not None:
            self.emit(power)
            self.emit("^")


def _linear(step: Fraction | str, operands: list[tuple[Any, Any]]) -> tuple[Any, Any] | None:
    """Slope and intercept of a step's result on linear operands; None if it is not linear."""
    if step == "x":
        return np.float64(1), np.float64(0)
    if isinstance(step, Fraction) or step in CONSTANTS:
        return 0, Formula((step,)).evaluate(None)
    slopes, intercepts = zip(*operands, strict=True)
    apply = (OPERATORS | FUNCTIONS)[step]
    if step in ("+", "-"):
        return apply(*slopes), apply(*intercepts)
    if not any(slopes):
        return 0, apply(*intercepts)
    if step in ("*", "/") and not slopes[1]:
        return apply(slopes[0], intercepts[1]), apply(*intercepts)
    if step == "*" and not slopes[0]:
        return intercepts[0] * slopes[1], apply(*intercepts)
    return None
