"""A formula as a function that runs on every kind of number."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Self, overload

from ..constants import Exact
from ..errors import (
    DomainError,
    FormulaTooLargeError,
    LazySeriesError,
    OutOfTimeError,
    TooLargeError,
)
from ..expressions.latex import latex
from ..expressions.layout import as_laid_out
from ..expressions.text import text
from ..expressions.tree import Head, Tree, Walk, leaf
from ..functions import Function
from ..ground.late import late
from ..ground.pickling import Reduced
from ..ground.queries import is_real
from ..ground.scalars import Number, int_if_whole, is_rational
from .evaluation import evaluate, operate
from .parser import Parser
from .tokens import error_at

MAX_CONSTANT_BITS = 4_000_000  # all the exact numbers that one formula's own arithmetic makes


class Formula:
    """What `parse` returns. Call it on a number; one with no variable needs no argument."""

    __slots__ = ("_text", "_tree", "_variable", "_walk")

    def __init__(
        self, text: str | None, tree: Tree, variable: str | None, places: Mapping[Tree, int]
    ) -> None:
        self._text, self._tree, self._variable = text, tree, variable
        self._walk = Walk(self._folded(places))

    def _folded(self, places: Mapping[Tree, int]) -> Tree:
        """The tree with its constant parts evaluated, so that a huge one is refused now."""
        bits = 0

        def fold(node: Tree, args: list[Tree]) -> Tree:
            nonlocal bits
            if not args and node.head is not Head.CONSTANT:
                return node
            for arg in args:
                if arg.head is not Head.NUMBER:
                    return node.with_args(args)
            try:
                value = int_if_whole(operate(node, [arg.value for arg in args]))
                bits += _bits(value) - sum(_bits(arg.value) for arg in args)
                if bits > MAX_CONSTANT_BITS and args:
                    raise TooLargeError(f"its numbers pass {MAX_CONSTANT_BITS:,} bits.")
            except TooLargeError as error:
                message = f"the formula is too large: {error}"
                place = places.get(node, 0)
                raise error_at(str(self), place, message, FormulaTooLargeError) from None
            except OutOfTimeError:
                raise
            except LazySeriesError:
                return node.with_args(args)  # such as 1/0, an error of the call and not the text
            return leaf(Head.NUMBER, value)

        return Walk(self._tree)(fold)

    @property
    def variable(self) -> str | None:
        """The name of the variable, if the formula has one."""
        return self._variable

    @overload
    def __call__(self, x: None = None) -> Exact: ...
    @overload
    def __call__(self, x: Number) -> Any: ...
    def __call__(self, x: Number | None = None) -> Number:
        if x is None and self._variable:
            raise DomainError(f"{self} needs a value for {self._variable}.")
        return evaluate(self._walk, x)

    @property
    def _is_real(self) -> bool:
        """Whether it is sure to bring in no complex number."""
        for node, _ in self._walk.steps:
            is_users = isinstance(node.data, Function) and node.data._traits.cuts is None
            if is_users or node.head is Head.NUMBER and not is_real(node.value):
                return False
        return True

    def _key(self) -> tuple[object, ...]:
        return tuple((node.head, node.data, count) for node, count in self._walk.steps)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return text(as_laid_out(self._tree)) if self._text is None else self._text

    def __repr__(self) -> str:
        return f"parse({str(self)!r})"

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> Reduced:
        for node, _ in Walk(self._tree).steps:
            if isinstance(node.data, Function):
                node.data._check_name()
        return parse, (str(self),)

    def _repr_latex_(self) -> str:
        return f"${latex(as_laid_out(self._tree))}$"


def _bits(value: Number) -> int:
    return (
        value.numerator.bit_length() + value.denominator.bit_length() if is_rational(value) else 0
    )


def parse(text: str) -> Formula:
    """The function that a formula in one variable stands for.

    >>> parse("2x² + 1/3")(1)
    Fraction(7, 3)
    """
    if not isinstance(text, str):
        raise TypeError(f"parse takes text, not {type(text).__name__}.")
    parser = Parser(text)
    return Formula(text, parser.tree, parser.variable, parser.places)


late.parse = parse
