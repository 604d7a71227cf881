"""The entries of the parser's stack of operators, which `shunting_yard` explains."""

from typing import Literal, NamedTuple

from lazyseries.core.trees.tree import Tree
from lazyseries.parsing.formulas.spellings import Called
from lazyseries.parsing.formulas.tokens import Token

# What a bracket holds:
#   ""          a part of the formula, a list, or the arguments of a function
#   "lower"     the subscript of a function, as in log_{2} x
#   "upper"     the exponent of a function, as in sin^{2} x
#   "exponent"  a superscript on the value before it, as in x²
#   "index"     a superscript before a radical sign, as in ³√x
Role = Literal["", "lower", "upper", "exponent", "index"]


class WrittenCall(NamedTuple):
    """A call as far as it has been read, before its arguments.

    Attributes:
        function: The function that is called.
        token: Its name as it was written, for errors.
        lower: Its subscript, such as the 2 of log_2 x.
        upper: Its exponent, such as the 2 of sin^2 x.
    """

    function: Called
    token: Token
    lower: Tree | None = None
    upper: Tree | None = None


class StackEntry(NamedTuple):
    """An operator that lacks its last operand, or a bracket that is open.

    Attributes:
        kind: A key of `shunting_yard.STRENGTH` for an operator, or the kind of the opening token.
        position: The position of the token after the operator or the bracket.
        arity: How many values it takes off the stack. For a bracket, this grows with each comma.
        call: The function that it applies, or whose subscript or exponent it holds.
        role: What a bracket holds.
    """

    kind: str
    position: int
    arity: int = 1
    call: WrittenCall | None = None
    role: Role = ""

    @property
    def callee(self) -> Called | None:
        """The function whose arguments follow this entry, if there is one."""
        return self.call.function if self.call and not self.role else None
