"""Formulas, typed or in SymPy. Text is parsed into arithmetic steps; it is never run as code."""

import math
import operator
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

import numpy as np
from scipy import special

from ..errors import WKBError

MAX_LENGTH = 1000  # characters, so that any text is dealt with at once
MAX_DEPTH = 40  # of nesting, well inside Python's limit on recursion
MAX_EXPONENT = 10_000  # exact arithmetic would hang on 9^9^9

VARIABLES = ("x", "t", "r")
CONSTANTS = {"pi": np.float64(np.pi), "e": np.float64(np.e), "i": np.complex128(1j)}
OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}
_INVERTIBLE = "sin cos tan sinh cosh tanh".split()
# Named as in SymPy, so that one list of steps serves NumPy, SymPy and Arb.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log", "sign", *_INVERTIBLE)},
    **{"a" + name: getattr(np, "arc" + name) for name in _INVERTIBLE},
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

_ALIASES = {"**": "^", "j": "i", "π": "pi", "ln": "log", "abs": "Abs", "√": "sqrt"}
_ALIASES.update({"arc" + name: "a" + name for name in _INVERTIBLE})
_SIGNS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{MULTIPLICATION SIGN}·⋅÷[]{}", "--***/()()")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_UNIT = rf"[ij](?=(?:{'|'.join([*VARIABLES, 'pi', 'e', *FUNCTIONS])})\b)"  # the i of ix or isin(x)
_TOKEN = re.compile(rf"(\s*)({_NUMBER.pattern}|{_UNIT}|[A-Za-z_][A-Za-z_0-9]*|\*\*|\S)")
# One letter or the name of one, as in k, V0, k_F or omega. So kx and sinx are not taken for names.
_PARAMETER = re.compile(
    r"(\w|hbar|alpha|beta|gamma|delta|eps|epsilon|zeta|eta|theta|kappa|lam|lambda|mu|nu|xi|rho"
    r"|sigma|tau|phi|chi|psi|omega|Gamma|Delta|Lambda|Omega)(\d*|_\w+)"
)
# How other languages write a step or a case.
_CASES = re.compile(
    r"[<>≤≥⩽⩾?]|[=!]=|\b(if|where|piecewise|heaviside|(unit_?)?step|rect|min|max)\b"
    r"|\b(H|u|theta|θ)\s*[(\[]",
    re.IGNORECASE,
)

Step = Fraction | str


@dataclass(frozen=True)
class Formula:
    """Steps in postfix order: numbers, "x", and names of constants, parameters and operations."""

    steps: tuple[Step, ...]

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

        library = {s: sympy.Symbol(s) for s in map(str, self.steps) if s.isidentifier()}
        library.update({name: getattr(sympy, name) for name in FUNCTIONS})
        library.update(number=sympy.Rational, pi=sympy.pi, e=sympy.E, i=sympy.I)
        return self.evaluate(x, library)


def parse(text: str, *, parameters: bool = False) -> tuple[Formula, list[float]]:
    """Return the formula and the zeros of its linear parts, where narrow features would sit.

    A formula with `parameters` can only be turned into SymPy.
    """
    if len(text) > MAX_LENGTH:
        raise WKBError(
            f"The formula is too long: its length is {len(text)} and the limit is {MAX_LENGTH} "
            "characters. Pass a SymPy expression instead."
        )
    parser = _Parser(text, parameters)
    parser.sum()
    if parser.next:
        parser.unexpected()
    formula = Formula(tuple(parser.steps))
    return formula, _landmarks(formula, text)


def _refuse(text: str, reason: str) -> NoReturn:
    raise WKBError(f"Cannot read the formula {text!r}: {reason}.")


class _Call(NamedTuple):
    """A function without brackets. It is token `start`; its argument begins at `opening`."""

    name: str
    start: int
    opening: int
    argument: list[Step]


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str, parameters: bool) -> None:
        self.text = text
        plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: f"^({m[0].translate(_RAISED)})", text)
        found = _TOKEN.findall(plain.translate(_SIGNS))
        self.typed = ["".join(pair) for pair in found]  # each token, with the space before it
        self.spaced = [bool(space) for space, _ in found] + [True]  # before each token
        self.tokens = [_ALIASES.get(token, token) for _, token in found] + [""]
        self.names = [t for t in self.tokens if t.isidentifier() and t not in FUNCTIONS]
        self.position = self.depth = 0
        self.closers = [""]  # what each open bracket waits for
        self.steps: list[Step] = []
        self.bare: dict[int, list[_Call]] = {}  # calls without brackets, by where they end
        self.check_names(parameters)

    def not_understood(self, reason: str) -> NoReturn:
        if _CASES.search(self.text):
            reason = (
                "a formula has no comparisons or cases. Write the step x > 1 as "
                "(1 + sign(x - 1))/2, and write the box |x| < 1 as (sign(x + 1) - sign(x - 1))/2. "
                "Except to wkb.certify and wkb.symbolic, you can also pass a Python function, "
                "such as lambda x: 10 - 10*(abs(x) < 1)"
            )
        _refuse(self.text, reason)

    def unexpected(self) -> NoReturn:
        what = f"{self.next!r} is out of place" if self.next else "it ends too soon"
        self.not_understood(f"{what}. Write, for example, -(1 + x^2) or 2 cosh(x)")

    def check_names(self, parameters: bool) -> None:
        advice = "Write k x for a product" if parameters else "Put numbers in for parameters"
        for name in self.names:
            if name in (*VARIABLES, *CONSTANTS) or (parameters and _PARAMETER.fullmatch(name)):
                continue
            self.not_understood(
                f"the name {name!r} is unknown. {advice}, and use one variable (x, t or r), "
                f"pi, e, i and the functions {', '.join(FUNCTIONS).lower()}, ln"
            )
        used = [name for name in self.names if name in VARIABLES]
        for name in used:
            if name != used[0]:
                _refuse(
                    self.text, f"{name!r} is a second variable beside {used[0]!r}. Use only one"
                )

    @property
    def next(self) -> str:
        return self.tokens[self.position]

    def take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1]

    def sum(self) -> None:
        self.product()
        while self.next in ("+", "-"):
            sign = self.take()
            self.product()
            self.steps.append(sign)

    def product(self) -> None:
        self.signed()
        while self.next in ("*", "/") or self.adjacent():
            end = self.position
            first = len(self.steps)
            sign = self.next_factor()
            for call in self.bare.get(end, ()):
                if not self.surely_ends(call, end, self.steps[first:]):
                    self.ask_for_brackets(call, end)
            plain_fraction = isinstance(self.steps[-1], Fraction) and self.spaced[self.position]
            if sign == "/" and self.adjacent() and not plain_fraction:
                _refuse(self.text, "a/bc is ambiguous. Write (a/b)c or a/(bc)")
            self.steps.append(sign)

    def next_factor(self) -> str:
        sign = "*" if self.adjacent() else self.take()
        self.signed()
        return sign

    def surely_ends(self, call: _Call, end: int, factor: list[Step]) -> bool:
        """Whether nobody would take the factor after a bare call for part of its argument."""
        following = self.tokens[end]
        functions = set(factor) & set(FUNCTIONS) - {"Abs"}
        if following in self.names or (following == "(" and not self.spaced[end]):
            return False  # sin x e^x, cos pi(x - 1)
        if "x" not in call.argument and call.name == "sqrt":
            return following != "("  # sqrt 2*x, sqrt 3/2
        if "x" not in factor:  # ln x/ln 10; but not erf x/sqrt 2, or exp -x*ln 2
            return bool(functions - {"sqrt"}) and call.name != "exp"
        if "x" not in call.argument:
            return False  # sin 2*x, exp -1/x
        # sin x*cos x, sin x*e^x, sin x/x; but not exp -x*x, or ln x/(1 - x)
        return (
            bool(functions) or "e" in factor or (following == "/" and self.tokens[end + 1] != "(")
        )

    def ask_for_brackets(self, call: _Call, end: int) -> NoReturn:
        """Refuse, showing both readings. The longer one runs on to the next function."""
        while (self.next in ("*", "/") or self.adjacent()) and not any(
            token in FUNCTIONS for token in self.tokens[self.position : self.position + 2]
        ):
            self.next_factor()
        cuts = pairwise((call.start, call.opening, end, self.position))
        name, sure, unsure = ("".join(self.typed[a:b]) for a, b in cuts)
        name, sure = name.strip(), sure.strip()
        _refuse(
            self.text,
            f"the argument of {name} is ambiguous. Write {name}({sure}{unsure}) or "
            f"{name}({sure}){unsure}",
        )

    def adjacent(self) -> bool:
        """Whether a factor follows with no sign, as in 2x."""
        opens = self.next == "(" or (self.next == "|" and self.closers[-1] != "|")
        return opens or self.next.isidentifier()

    def signed(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            _refuse(self.text, f"it is nested too deeply; the limit on depth is {MAX_DEPTH}")
        if self.next in ("+", "-"):
            self.steps.append(Fraction(-1 if self.take() == "-" else 1))
            self.signed()
            self.steps.append("*")
        else:
            self.power()
        self.depth -= 1

    def power(self) -> None:
        self.atom()
        if self.next == "^":
            self.take()
            self.signed()
            if self.exponent_may_go_on():
                _refuse(self.text, "a^bc is ambiguous. Write a^(bc) or (a^b)c")
            self.steps.append("^")

    def exponent_may_go_on(self) -> bool:
        """Whether the next token may be meant as part of the exponent, as in e^2x or e^i x."""
        last = self.tokens[self.position - 1]
        joined = self.next in self.names and not self.spaced[self.position]
        if _NUMBER.fullmatch(last):
            return joined and self.next not in ("e", "pi")  # x^2e^x is plain enough
        return (last == "i" and self.adjacent()) or (joined and last != ")" and self.next == "i")

    def atom(self) -> None:
        if self.next in ("(", "|"):
            self.closers.append(")" if self.take() == "(" else "|")
            self.sum()
            if self.next != self.closers.pop():
                self.unexpected()
            if self.take() == "|":
                self.steps.append("Abs")
        elif self.next in FUNCTIONS:
            self.call(self.take())
        elif self.next in self.names:
            self.name(self.take())
        elif _NUMBER.fullmatch(self.next):
            self.number(self.take())
        else:
            self.unexpected()

    def name(self, name: str) -> None:
        following = "".join(self.tokens[self.position : self.position + 3])
        if name not in (*VARIABLES, *CONSTANTS) and following in ("(x)", "(t)", "(r)"):
            _refuse(self.text, f"{name}{following} is not a known function. Use sympy.Function")
        self.steps.append("x" if name in VARIABLES else name)

    def number(self, token: str) -> None:
        is_zero = float(token.lower().partition("e")[0]) == 0
        if not is_zero and not 0 < float(token) < math.inf:
            _refuse(self.text, f"the number {token} is too large or too small for a double")
        self.steps.append(Fraction(0 if is_zero else token))

    def call(self, name: str) -> None:
        """Read cosh(x), cosh 2x or cosh^2 x."""
        start = self.position - 1
        power: list[Step] = []
        if self.next == "^":
            self.take()
            raised = re.match(r"(\d{1,3}) |\( (\d{1,3}) \)", " ".join(self.tokens[self.position :]))
            if not raised:
                inverse = f", or a{name}(x) for the inverse" if name in _INVERTIBLE else ""
                advice = f"Write ({name}(x))^p{inverse}"
                _refuse(self.text, f"{name}^ needs a positive whole power. {advice}")
            power = [Fraction(raised[1] or raised[2]), "^"]
            self.position += len(raised[0].split())
        if self.next == "(":
            self.atom()
        else:
            self.bare_argument(name, start)
        self.steps += [name, *power]

    def bare_argument(self, name: str, start: int) -> None:
        """Read the 2 pi x of sin 2 pi x: names side by side, up to the variable."""
        opening = self.position
        first = len(self.steps)
        self.signed()
        while self.next in self.names and "x" not in self.steps[first:]:
            # √2 x may well be x√2; and in exp √2 x, the inner call has the first claim on x.
            if self.position in self.bare or (name == "sqrt" and self.spaced[self.position]):
                break
            self.power()
            self.steps.append("*")
        call = _Call(name, start, opening, self.steps[first:])
        end = self.position
        self.bare.setdefault(end, []).append(call)
        if name in ("sqrt", "log") and call.argument == [1] and self.next in ("+", "-", "/"):
            self.next_factor()  # nobody means √1 in sqrt 1 - x^2
            self.ask_for_brackets(call, end)


class _Line(NamedTuple):
    slope: Any
    intercept: Any


@np.errstate(all="ignore")
def _landmarks(formula: Formula, text: str) -> list[float]:
    """The zeros of the formula's linear parts. A constant or linear part that overflows is refused.

    The formula is run in an arithmetic of lines, where None stands for anything that is not one.
    """
    zeros = [0.0]

    def apply(step: str, *operands: Any) -> _Line | None:
        exponent = operands[1] if step == "^" else None
        if exponent and not exponent.slope and abs(exponent.intercept) > MAX_EXPONENT:
            _refuse(text, f"an exponent is too large; the limit is {MAX_EXPONENT}")
        line = _linear(step, *operands) if all(operands) else None
        if line and not np.isfinite(line).all():
            _refuse(text, f"the result of {step!r} is too large, undefined or not real")
        if line and line.slope:  # a complex zero is felt most at its real part
            zeros.append(float(np.real(-line.intercept / line.slope)))
        return line

    library: dict[Any, Any] = dict.fromkeys(formula.steps)  # a parameter is no line
    library |= {name: _Line(0, value) for name, value in CONSTANTS.items()}
    library |= {step: partial(apply, step) for step in OPERATORS | FUNCTIONS}
    library["number"] = lambda number: _Line(0, np.float64(number))
    formula.evaluate(_Line(np.float64(1), np.float64(0)), library)
    return zeros


def _linear(step: str, *operands: _Line) -> _Line | None:
    """The result of a step on lines, if it is a line too."""
    slopes, intercepts = zip(*operands, strict=True)
    operation = (OPERATORS | FUNCTIONS)[step]
    if not any(slopes):
        slope = 0
    elif step in ("+", "-"):
        slope = operation(*slopes)
    elif step == "*" and not all(slopes):
        slope = slopes[0] * intercepts[1] + intercepts[0] * slopes[1]
    elif step == "/" and not slopes[1]:
        slope = slopes[0] / intercepts[1]
    else:
        return None
    return _Line(slope, operation(*intercepts))


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")  # whoever holds an expression has imported it
    return sympy is not None and isinstance(value, sympy.Basic)


def sympy_variable(Q: Any) -> tuple[Any, Any]:
    """Return a concrete SymPy expression and its one symbol."""
    import sympy

    if isinstance(Q, sympy.Lambda | sympy.Poly):
        Q = Q.expr
    symbols = sorted(Q.free_symbols, key=str)
    if len(symbols) > 1:
        raise WKBError(
            f"Q has more than one symbol: {', '.join(map(str, symbols))}. "
            "Put numbers in for the parameters with Q.subs(...)."
        )
    undefined = Q.atoms(sympy.core.function.AppliedUndef)
    if undefined or not isinstance(Q, sympy.Expr):
        raise WKBError(f"Q = {Q} has no numerical value. For an undefined Q, use wkb.symbolic.")
    return Q, symbols[0] if symbols else sympy.Symbol("x")


def from_sympy(Q: Any) -> tuple[Callable[[Any], Any], list[float]]:
    import sympy

    Q, x = sympy_variable(Q)
    if Q.has(sympy.DiracDelta, sympy.zoo):
        raise WKBError(
            f"Q = {Q} is not finite. To approximate a DiracDelta, use a narrow bump of equal area."
        )
    Q = Q.replace(lambda part: isinstance(part, sympy.Derivative), lambda part: part.doit())
    landmarks = [0.0]
    compared = {relation.lhs - relation.rhs for relation in Q.atoms(sympy.Rel)}
    for part in Q.atoms(sympy.Add) | compared:
        constant, rest = part.as_independent(x, as_Add=True)
        slope, rest = rest.as_independent(x, as_Add=False)
        if rest == x and (constant / slope).is_real:
            landmarks.append(float(-constant / slope))
    # SymPy prints a Float with 15 digits, which would lose the last bits of a double.
    longer = {number: sympy.Float(number, 20) for number in Q.atoms(sympy.Float)}
    Q = Q.xreplace(longer)
    try:
        fast = sympy.lambdify(x, Q, [FUNCTIONS, "scipy", "numpy"])
    except (NotImplementedError, ValueError) as error:
        raise WKBError(f"NumPy cannot evaluate Q = {Q}. Pass a Python function instead.") from error
    one_at_a_time = cache(lambda: sympy.lambdify(x, Q, "mpmath"))

    def function(points: Any) -> Any:
        try:
            return fast(points) + np.zeros_like(points)
        except NameError:  # a special function that SciPy lacks
            return one_at_a_time()(float(points))

    return function, landmarks
