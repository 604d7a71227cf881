"""The first layer of the parser: the two stacks of Dijkstra's shunting yard.

Tokens are read once, from the left. `values` holds the trees that are complete, and `waiting` holds
the open brackets and the operators that still lack their last operand. To *emit* an operator is to
replace its operands, on top of `values`, by the tree that joins them.

When an operator arrives, those that wait and bind at least as tightly have all their operands, so
they are emitted. Then the new one waits in its turn. A closing bracket, or the end of the text,
emits everything back to the opening one. For `1 + 2*x - 3`:

    token   values            waiting
    x       1, 2, x           +, *
    -       1 + 2*x           -          (* and + bind at least as tightly as -)
    3       1 + 2*x, 3        -
    end     1 + 2*x - 3

Nothing here is recursive, so deep nesting costs none of Python's stack.

The parser is always in one of two states: either an operand must come next, as at the start and
after `+` or `(`, or one has just ended. **Each step that takes a token returns the next state: True
if an operand must come next, and False if one has just ended.** The state tells the minus of `-x`
from that of `1 - x`, and an opening bar from a closing one.
"""

from typing import cast

from lazyseries.core.trees.tree import Callee, Head, Tree, call, minus, plus
from lazyseries.errors import FormulaError, FormulaTooLargeError
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.operator_stack import Role, StackEntry, WrittenCall
from lazyseries.parsing.formulas.spellings import INVERTIBLE, Spelling, radical, with_arity
from lazyseries.parsing.formulas.tokens import CLOSE, OPEN, Token
from lazyseries.parsing.formulas.type_check import takes_lists
from lazyseries.symbolic.special.lookup import find_built_in

MAX_NESTING = 10_000

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
# How tightly each kind of operator binds. Brackets have no strength, so no operator emits them.
STRENGTH = {
    "or": 1,
    "and": 2,
    **dict.fromkeys(COMPARISONS, 3),
    "over integrand": 4,  # for `oeis`: a prefix that takes a whole sum, as in Integral 1 + x dx
    "+": 5,
    "-": 5,
    "over terms": 6,  # for `oeis`: a prefix that takes one term, as in Sum_{k>0} x^k/k
    "*": 7,  # also factors side by side, as in 2x
    "/": 7,
    "bare": 8,  # a function with no brackets: sin x/x is sin(x)/x
    "beside": 9,  # factors side by side in the argument of such a function: sin 2x is sin(2*x)
    "neg": 10,  # the minus of -x
    "root": 11,  # a radical sign, whose operands are its index and its radicand
    "^": 12,
}
# The token that closes each kind of bracket.
CLOSER = {"(": ")", "[": "]", "{": "}", "|": "|", OPEN: CLOSE, "raised": CLOSE}
_HEADS = {
    "*": Head.PRODUCT,
    "beside": Head.PRODUCT,
    "/": Head.QUOTIENT,
    "^": Head.POWER,
    "neg": Head.NEGATIVE,
}


class ShuntingYard:
    """A position in a list of tokens, with the stacks of values and of operators.

    Attributes:
        text: The formula as errors show it.
        tokens: Its tokens, of which the last has the kind "end".
        position: The position in `tokens` of the next one to take.
        values: The trees that are complete, with the latest last.
        waiting: The operators that lack an operand and the open brackets, with the innermost last.
        places: Where in the text each operation stands.
        depth: How many brackets are open.
        has_lists: Whether a function that takes lists has been called so far.
    """

    def start_stacks(self, text: str, tokens: list[Token]) -> None:
        """Stand before the first token, with both stacks empty."""
        self.text = text
        self.tokens = tokens
        self.position = 0
        self.values: list[Tree] = []
        self.waiting: list[StackEntry] = []
        self.places: dict[Tree, int] = {}
        self.depth = 0
        self.has_lists = False

    def next(self) -> Token:
        """Take the next token, and return it."""
        self.position += 1
        return self.tokens[self.position - 1]

    def error(self, place: int, message: str) -> FormulaError:
        """Return an error that points at a place in the text."""
        return error_at(self.text, place, message)

    # Pushing and popping

    def wait(self, kind: str, arity: int = 1, written: WrittenCall | None = None) -> bool:
        """Push an operator, and return True, since its last operand must come next."""
        self.waiting.append(StackEntry(kind, self.position, arity, written))
        return True

    def open(self, bracket: Token, written: WrittenCall | None = None, role: Role = "") -> None:
        """Push the opening bracket that has just been taken, with its function if it has one."""
        self.depth += 1
        self.waiting.append(StackEntry(bracket.kind, self.position, 1, written, role))
        if takes_lists(self.waiting[-1].callee):
            self.has_lists = True
        if self.depth > MAX_NESTING:
            message = f"brackets may nest at most {MAX_NESTING:,} deep."
            raise error_at(self.text, bracket.place, message, FormulaTooLargeError)

    def flush(self, strength: int = 0) -> None:
        """Emit the operators in the innermost bracket that bind at least this tightly, or all."""
        while self.waiting and STRENGTH.get(self.waiting[-1].kind, -1) >= strength:
            self.emit(self.waiting.pop())

    def emit(self, entry: StackEntry) -> None:
        """Replace the operands of an entry, which is off the stack, by the tree that joins them."""
        first = len(self.values) - entry.arity
        args = self.values[first:]
        if entry.call:
            tree = self._call_tree(entry.call, args, entry.kind)
            token = entry.call.token
        else:
            tree = _operation_tree(entry.kind, args)
            token = self.tokens[entry.position - 1]
        self.values[first:] = [tree]
        self.places[tree] = token.place

    def _call_tree(self, written: WrittenCall, args: list[Tree], bracket: str) -> Tree:
        """Return the tree of a call, with its subscript as an argument and its exponent outside."""
        function, token, subscript, exponent = written
        if bracket == "[" and token.text in ("Log", "ArcTan"):
            args.reverse()  # Mathematica writes Log[base, x] and ArcTan[x, y]
        if subscript and function.name in ("log", "root"):
            args.append(subscript)
        elif subscript:
            args.insert(0, subscript)
        if exponent and exponent.head is Head.NEGATIVE and exponent.args[0].head is Head.NUMBER:
            function = self._inverse_function(written, exponent.args[0].data)
            exponent = None
        function = with_arity(function, len(args))
        # ln(1,5) has a decimal comma, and not a base.
        arities = (1,) if token.text == "ln" else function.arities
        if len(args) not in arities:
            noun = "arguments" if arities[0] > 1 else "argument"
            raise self.error(token.place, f"{function.name} takes {arities[0]} {noun}.")
        tree = function.build(*args) if isinstance(function, Spelling) else call(function, *args)
        return Tree(Head.POWER, tree, exponent) if exponent else tree

    def _inverse_function(self, written: WrittenCall, n: object) -> Callee:
        """Return the function that f^-n stands for. Only sin^-1 and its like have one meaning."""
        if n == 1 and written.function.name in INVERTIBLE:
            return cast(Callee, find_built_in(f"a{written.function.name}"))
        name = written.token.text
        remedy = f"Write 1/{name}(x)^{n}, or the inverse by its own name."
        raise self.error(written.token.place, f"{name}^-{n} is ambiguous. {remedy}")

    # Where the parser stands

    def in_list(self) -> bool:
        """Return whether the top entry is an argument of a function that takes lists."""
        if len(self.waiting) < 2 or self.waiting[-1].call:
            return False
        return takes_lists(self.waiting[-2].callee)

    def in_condition(self) -> bool:
        """Return whether this is after the comma in a pair of Piecewise, and in no call or bars."""
        if not self.has_lists:
            return False
        for entry in reversed(self.waiting):
            if entry.kind in CLOSER and entry.call:
                return False
            if entry.kind in CLOSER and entry.arity > 1:
                return True
        return False

    def in_bars(self) -> bool:
        """Return whether the innermost open bracket is the bar of an absolute value."""
        brackets = (entry.kind for entry in reversed(self.waiting) if entry.kind in CLOSER)
        innermost: str | None = next(brackets, None)
        return innermost == "|"

    def bare_call(self) -> StackEntry | None:
        """Return the function with no brackets, if any, in whose argument the last value stands.

        To find it, this emits the operators that bind more tightly, such as the ^ of sin x^2.
        """
        self.flush(STRENGTH["beside"])
        if self.waiting and self.waiting[-1].kind == "bare":
            return self.waiting[-1]
        return None


def _operation_tree(kind: str, args: list[Tree]) -> Tree:
    """Return the tree of an operator, or of the bracket of a list, with these operands."""
    if kind in _HEADS:
        return Tree(_HEADS[kind], *args)
    if kind == "+":
        return plus(*args)
    if kind == "-":
        return minus(*args)
    if kind == "root":
        return radical(*args)
    if kind in CLOSER:
        return Tree(Head.LIST, *args)
    return _relation_tree(kind, *args)


def _relation_tree(kind: str, left: Tree, right: Tree) -> Tree:
    """Return the tree of a comparison, "and" or "or". The chain a < b < c is a < b and b < c."""
    previous = left.args[-1] if left.data == "and" else left
    follows_comparison = previous.head is Head.RELATION and previous.name in COMPARISONS
    if kind in COMPARISONS and follows_comparison:
        link = _relation_tree(kind, previous.args[1], right)
        return Tree(Head.RELATION, left, link, data="and")
    return Tree(Head.RELATION, left, right, data=kind)
