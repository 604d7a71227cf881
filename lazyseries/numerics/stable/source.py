"""A plan as text: for a reader, as Python that needs only NumPy, or as C that needs only math.h."""

from __future__ import annotations

import keyword
import math
from abc import ABC, abstractmethod
from itertools import count
from textwrap import wrap

from lazyseries.core.number.scalars import Number
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, Walk, leaf
from lazyseries.errors import DomainError
from lazyseries.numerics.stable.branch_free import BranchFreeFunction
from lazyseries.numerics.stable.branches import Decision, DecisionTree
from lazyseries.numerics.stable.pieces import Approximation
from lazyseries.numerics.stable.programs import FloatPolynomial, as_float
from lazyseries.symbolic.functions.elementary import NUMPY_NAMES
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.gamma_zeta import gamma, loggamma
from lazyseries.symbolic.functions.integrals import erf, erfc

_IN_MATH = {erf: "erf", erfc: "erfc", gamma: "gamma", loggamma: "lgamma"}
_C_KEYWORDS = (
    "auto case char const default do double enum extern float goto inline int long register "
    "restrict short signed sizeof static struct switch typedef union unsigned void volatile"
)
RESERVED = frozenset([*keyword.kwlist, *_C_KEYWORDS.split()])
_WIDTH = 88
_LONGEST = 40  # steps in one expression


def _indented(lines: list[str]) -> list[str]:
    return [f"    {line}" if line else line for line in lines]


def _is_point(piece: Approximation) -> bool:
    return piece.high == math.nextafter(piece.low, math.inf)


def interval(piece: Approximation, both: str = "{} and {}") -> str:
    if _is_point(piece):
        return f"x == {piece.low!r}"
    tests = [f"x >= {piece.low!r}"] * (piece.low > -math.inf)
    tests += [f"x < {piece.high!r}"] * (piece.high < math.inf)
    return both.format(*tests) if len(tests) == 2 else tests[0] if tests else "x == x"


def _keeping_order(node: Tree, args: list[Tree]) -> Tree:
    """Text drops the brackets of a*(b*c), but floats do not associate."""
    if node.head is Head.PRODUCT and args[1].head in (Head.PRODUCT, Head.QUOTIENT):
        args = [args[0], layout.label("", args[1])]
    return node.with_args(args)


def formula_text(tree: Tree) -> str:
    def visit(node: Tree, args: list[Tree]) -> Tree:
        return layout.tree_of(node.value) if node.head is Head.NUMBER else node.with_args(args)

    steps = len(Walk(tree).steps)
    return text(Walk(tree)(visit)) if steps <= 2 * _LONGEST else f"a formula of {steps} steps"


def outline(plan: DecisionTree) -> list[str]:
    if isinstance(plan, Decision):
        test = f"if {formula_text(plan.value.tree)} {'>' if plan.at_zero is False else '>='} 0:"
        sides = [_indented(outline(side)) for side in (plan.if_positive, plan.otherwise)]
        return [test, *sides[0], "else:", *sides[1]]
    rows = [f"{interval(piece)}: {piece.what}" for piece in plan.findings.pieces]
    rest = f"{formula_text(plan.tree)}, or balls where its error bound is too large"
    return [*rows, f"elsewhere: {rest}" if rows else rest]


class Language(ABC):
    """It writes each formula of a plan as one function. Those that others call come first."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.written: dict[int, str] = {}
        self.functions: list[list[str]] = []

    @abstractmethod
    def _infinite(self, value: float) -> str: ...

    @abstractmethod
    def _callee(self, function: Function) -> str: ...

    @abstractmethod
    def _power(self, base: Tree, exponent: Tree) -> Tree: ...

    @abstractmethod
    def _assignment(self, name: str, value: str) -> list[str]: ...

    @abstractmethod
    def _polynomial(self, name: str, coefficients: tuple[float, ...], w: str) -> list[str]: ...

    @abstractmethod
    def _of_smooth(self, smooth: BranchFreeFunction) -> list[str]: ...

    @abstractmethod
    def _of_branch(
        self, branch: Decision, value: str, if_positive: str, otherwise: str
    ) -> list[str]: ...

    @abstractmethod
    def _function(self, name: str, body: list[str], comment: str | None) -> list[str]: ...

    def text(self, plan: DecisionTree, comment: str) -> str:
        self.functions.append(self._function(self.name, self._body(plan), comment))
        return "\n\n\n".join(map("\n".join, self.functions)) + "\n"

    def _body(self, plan: DecisionTree) -> list[str]:
        if isinstance(plan, BranchFreeFunction):
            return self._of_smooth(plan)
        return self._of_branch(plan, *map(self._called, (plan.value, *plan[2:])))

    def _called(self, plan: DecisionTree) -> str:
        if isinstance(plan, BranchFreeFunction) and not plan.tree.args:
            return self._steps(plan.tree)[1]
        if id(plan) not in self.written:
            body = self._body(plan)
            self.written[id(plan)] = name = f"{self.name}_part{len(self.written) + 1}"
            self.functions.append(self._function(name, body, None))
        return f"{self.written[id(plan)]}(x)"

    def _number(self, value: Number) -> Tree:
        x = as_float(value)
        size = leaf(Head.VERBATIM, repr(abs(x)) if math.isfinite(x) else self._infinite(x))
        return layout.negated(size) if x < 0 else size

    def _steps(self, tree: Tree) -> tuple[list[str], str]:
        """Statements for the shared parts and the polynomials, and the final expression."""
        walk, lines, names = Walk(tree), [], (f"t{k}" for k in count(1))
        lengths: dict[Tree, int] = {}

        def named(value: Tree) -> Tree:
            if not value.args:
                return value
            lines.extend(self._assignment(name := next(names), text(value)))
            return leaf(Head.VERBATIM, name)

        def visit(node: Tree, args: list[Tree]) -> Tree:
            if not args:
                return self._number(node.value) if node.head is Head.NUMBER else node
            if isinstance(node.data, FloatPolynomial) and len(node.data.coefficients) == 2:
                c, d = node.data.coefficients
                term = _keeping_order(Tree(Head.PRODUCT), [self._number(abs(d)), args[0]])
                return named(Tree(Head.SUM, self._number(c), term, data=(False, d < 0)))
            if isinstance(node.data, FloatPolynomial):
                w, name = text(named(args[0])), next(names)
                lines.extend(self._polynomial(name, node.data.coefficients, w))
                return leaf(Head.VERBATIM, name)
            if isinstance(node.data, Function):
                result = layout.label(self._callee(node.data), args[0])
            elif node.head is Head.POWER:
                is_whole = type(n := node.args[1].data) is int and 0 < n < 2**31
                result = self._power(args[0], node.args[1] if is_whole else args[1])
            else:
                result = _keeping_order(node, args)
            lengths[result] = 1 + sum(lengths.get(arg, 0) for arg in args)
            return named(result) if node in walk.shared or lengths[result] > _LONGEST else result

        return lines, text(walk(visit))

    def _refusal(self, function: Function, where: str) -> DomainError:
        return DomainError(f"{function.name} is not in {where}, so f has no such source.")


def _listed(start: str, values: list[float], end: str) -> list[str]:
    body = ", ".join(map(repr, values))
    if len(start + body + end) < _WIDTH - 8:
        return [start + body + end]
    return [start, *_indented(wrap(body + ",", _WIDTH - 12)), end]


class Python(Language):
    def text(self, plan: DecisionTree, comment: str) -> str:
        functions = super().text(plan, comment)
        return "import math\n" * ("math." in functions) + f"import numpy as np\n\n\n{functions}"

    def _infinite(self, value: float) -> str:
        return "np.inf" if value == value else "np.nan"

    def _callee(self, function: Function) -> str:
        if function in NUMPY_NAMES:
            return f"np.{NUMPY_NAMES[function]}"
        if function not in (erf, erfc):  # the others of math raise at a pole
            raise self._refusal(function, "NumPy")
        return f"np.vectorize(math.{_IN_MATH[function]}, otypes=[float])"

    def _power(self, base: Tree, exponent: Tree) -> Tree:
        return Tree(Head.POWER, base, exponent)

    def _assignment(self, name: str, value: str) -> list[str]:
        return [f"{name} = {value}"]

    def _polynomial(self, name: str, coefficients: tuple[float, ...], w: str) -> list[str]:
        return _listed(f"{name} = np.polyval([", list(coefficients[::-1]), f"], {w})")

    def _of_smooth(self, smooth: BranchFreeFunction) -> list[str]:
        pieces = smooth.needed_pieces
        lines, value = self._steps(smooth.tree)
        if not pieces:
            return [*lines, f"return {value}" + " + np.zeros_like(x)" * (not smooth.tree.args)]
        body = ["def formula(x):", *_indented([*lines, f"return {value}"]), ""]
        for k, piece in enumerate(pieces, 1):
            lines, value = self._steps(piece.tree)
            body += [
                f"def piece{k}(x):  # {piece.what}",
                *_indented([*lines, f"return {value}"]),
                "",
            ]
        tests = [f"{interval(piece, '({}) & ({})')}," for piece in pieces]
        names = ", ".join([*(f"piece{k + 1}" for k in range(len(pieces))), "formula"])
        choices = wrap(
            f"return np.piecewise(x, where, [{names}])[()]", _WIDTH - 4, subsequent_indent="    "
        )
        return [*body, "where = [", *_indented(tests), "]", *choices]

    def _of_branch(
        self, branch: Decision, value: str, if_positive: str, otherwise: str
    ) -> list[str]:
        test = ">" if branch.at_zero is False else ">="
        return [f"return np.where({value} {test} 0, {if_positive}, {otherwise})[()]"]

    def _function(self, name: str, body: list[str], comment: str | None) -> list[str]:
        if comment is None:
            return [f"def {name}(x):", *_indented(body)]
        start = [
            *(f"# {line}" for line in wrap(comment, _WIDTH - 6)),
            "x = np.asarray(x, dtype=float)",
            "",
        ]
        return ['@np.errstate(all="ignore")', f"def {name}(x):", *_indented(start + body)]


class C(Language):
    def text(self, plan: DecisionTree, comment: str) -> str:
        return "#include <math.h>\n\n" + super().text(plan, comment).replace("\n\n\n", "\n\n")

    def _infinite(self, value: float) -> str:
        return "INFINITY" if value == value else "NAN"

    def _callee(self, function: Function) -> str:
        if function not in NUMPY_NAMES and function not in _IN_MATH:
            raise self._refusal(function, "<math.h>")
        return "tgamma" if function is gamma else _IN_MATH.get(function, function.name)

    def _power(self, base: Tree, exponent: Tree) -> Tree:
        return Tree(Head.LABEL, base, exponent, data="pow")

    def _assignment(self, name: str, value: str) -> list[str]:
        return [f"const double {name} = {value};"]

    def _polynomial(self, name: str, coefficients: tuple[float, ...], w: str) -> list[str]:
        n = len(coefficients)
        return [
            *_listed(f"static const double {name}_terms[] = {{", list(coefficients), "};"),
            f"double {name} = {name}_terms[{n - 1}];",
            f"for (int k = {n - 2}; k >= 0; k--) {name} = {name}*{w} + {name}_terms[k];",
        ]

    def _of_smooth(self, smooth: BranchFreeFunction) -> list[str]:
        body = []
        for piece in smooth.needed_pieces:
            lines, value = self._steps(piece.tree)
            start = f"if ({interval(piece, '{} && {}')}) {{  /* {piece.what} */"
            body += [start, *_indented([*lines, f"return {value};"]), "}"]
        lines, value = self._steps(smooth.tree)
        return [*body, *lines, f"return {value};"]

    def _of_branch(
        self, branch: Decision, value: str, if_positive: str, otherwise: str
    ) -> list[str]:
        test = ">" if branch.at_zero is False else ">="
        return [f"return {value} {test} 0 ? {if_positive} : {otherwise};"]

    def _function(self, name: str, body: list[str], comment: str | None) -> list[str]:
        lines = [
            f"{'static ' * (comment is None)}double {name}(double x)",
            "{",
            *_indented(body),
            "}",
        ]
        notes = wrap(f"/* {comment} */", _WIDTH, subsequent_indent="   ") if comment else []
        return notes + lines


LANGUAGES: dict[str, type[Language]] = {"python": Python, "c": C}
