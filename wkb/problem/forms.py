"""The types of the public arguments, for editors and type checkers."""

from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from numpy.typing import ArrayLike

from .conditions import Bounded, Outgoing, Robin


class SymPyExpression(Protocol):
    """It is named by what it has, so that SymPy need not be imported."""

    @property
    def free_symbols(self) -> set[Any]: ...


Number: TypeAlias = complex | Fraction | Decimal | SymPyExpression
Expression: TypeAlias = str | Number  # a str is a typed formula, such as "1 + x^2"
Coefficient: TypeAlias = Expression | Callable[[Any], Any]  # a SciPy interpolant is a callable

BoundaryConditions: TypeAlias = Sequence[ArrayLike | Robin | Bounded | Outgoing]  # left and right
InitialValues: TypeAlias = Sequence[ArrayLike]  # y and y′
LevelNumbers: TypeAlias = int | Collection[int]
