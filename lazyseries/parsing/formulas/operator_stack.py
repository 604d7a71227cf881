"""What the parser holds while it waits for an operand."""

from typing import NamedTuple

from lazyseries.core.trees.tree import Tree
from lazyseries.parsing.formulas.spellings import Called
from lazyseries.parsing.formulas.tokens import Token


class WrittenCall(NamedTuple):
    """A function as it was written, with its subscript and its exponent."""

    function: Called
    token: Token
    lower: Tree | None = None
    upper: Tree | None = None


class StackEntry(NamedTuple):
    """An operator that lacks its last operand, or an open bracket, with its function if any.

    A function with no brackets is "bare", and its argument is a product of factors "beside" one
    another. `position` is that of the next token.
    """

    kind: str  # an operator or an opening bracket
    position: int
    arity: int = 1
    call: WrittenCall | None = None
    role: str = ""  # of a bracket: "lower" or "upper" for a function, "exponent" or "index"

    @property
    def callee(self) -> Called | None:
        return self.call.function if self.call and not self.role else None
