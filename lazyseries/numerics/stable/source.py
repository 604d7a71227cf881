"""A decision tree as text: an outline for a reader, or code in Python or in C.

The Python needs only NumPy, and the C only <math.h>. `Language` does what the two have in common.
It writes each branch-free function and each decision as one function, and breaks a formula into
statements. The code keeps the formula's order of operations, on which its rounding depends.
"""

from __future__ import annotations

import keyword
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import count
from textwrap import wrap

from lazyseries.core.number.scalars import Number
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, Walk, leaf
from lazyseries.errors import DomainError
from lazyseries.numerics.stable.approximations import Approximation
from lazyseries.numerics.stable.branch_free import BranchFreeFunction
from lazyseries.numerics.stable.branches import Decision, DecisionTree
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
_WIDTH = 88  # of a line of code
_LONGEST = 40  # steps in one expression
_C_INT_LIMIT = 2**31  # a whole exponent below this is written as an integer


def _indented(lines: list[str]) -> list[str]:
    return [f"    {line}" if line else line for line in lines]


def _interval_test(approximation: Approximation, both: str = "{} and {}") -> str:
    """Return the test that x is in the approximation's interval. `both` joins two comparisons."""
    low, high = approximation.low, approximation.high
    if high == math.nextafter(low, math.inf):
        return f"x == {low!r}"
    tests = []
    if low > -math.inf:
        tests.append(f"x >= {low!r}")
    if high < math.inf:
        tests.append(f"x < {high!r}")
    if len(tests) == 2:
        return both.format(*tests)
    return tests[0] if tests else "x == x"


def _comparison(decision: Decision) -> str:
    """Return the operator by which a decision compares its value with 0."""
    return ">" if decision.at_zero is False else ">="


def _keeping_order(node: Tree, args: list[Tree]) -> Tree:
    """Return the node with new arguments, and with the brackets of a*(b*c) kept.

    The printer would drop them, but the product of floats is not associative.
    """
    if node.head is Head.PRODUCT and args[1].head in (Head.PRODUCT, Head.QUOTIENT):
        args = [args[0], layout.label("", args[1])]
    return node.with_args(args)


def formula_text(tree: Tree) -> str:
    """Return a formula with its exact constants for a reader, or only its size if it is long."""

    def visit(node: Tree, args: list[Tree]) -> Tree:
        return layout.tree_of(node.value) if node.head is Head.NUMBER else node.with_args(args)

    walk = Walk(tree)
    steps = len(walk.steps)
    return text(walk(visit)) if steps <= 2 * _LONGEST else f"a formula of {steps} steps"


def outline(decisions: DecisionTree) -> list[str]:
    """Return lines that say which method serves where, for a `repr`."""
    if isinstance(decisions, Decision):
        return [
            f"if {formula_text(decisions.value.tree)} {_comparison(decisions)} 0:",
            *_indented(outline(decisions.if_positive)),
            "else:",
            *_indented(outline(decisions.otherwise)),
        ]
    rows = [f"{_interval_test(a)}: {a.description}" for a in decisions.search_result.approximations]
    formula = f"{formula_text(decisions.tree)}, or balls where its error bound is too large"
    return [*rows, f"elsewhere: {formula}" if rows else formula]


class Language(ABC):
    """A writer of the code for one decision tree. A subclass supplies the syntax.

    Attributes:
        name: The name of the main function.
        part_names: The name of the function for each subtree that has been written, by its id.
        functions: The lines of each function. One that is called comes before its caller.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.part_names: dict[int, str] = {}
        self.functions: list[list[str]] = []

    @abstractmethod
    def _not_finite(self, value: float) -> str:
        """Return the code for NaN if the value is NaN, and otherwise for positive infinity."""

    @abstractmethod
    def _callee(self, function: Function) -> str:
        """Return the language's name for a function, or raise DomainError if it has none."""

    @abstractmethod
    def _power(self, base: Tree, exponent: Tree) -> Tree:
        """Return a tree that prints as the language's power."""

    @abstractmethod
    def _assignment(self, name: str, value: str) -> list[str]:
        """Return the lines that give a new name to a value."""

    @abstractmethod
    def _polynomial(self, name: str, coefficients: tuple[float, ...], w: str) -> list[str]:
        """Return the lines that give a new name to the value of a polynomial at w."""

    @abstractmethod
    def _branch_free_body(self, function: BranchFreeFunction) -> list[str]:
        """Return the body that chooses between a formula and its approximations."""

    @abstractmethod
    def _decision_body(self, test: str, if_positive: str, otherwise: str) -> list[str]:
        """Return the body that chooses between two expressions."""

    @abstractmethod
    def _function(self, name: str, body: list[str], comment: str | None) -> list[str]:
        """Return a definition: of the main function, or of a part if the comment is None."""

    def text(self, decisions: DecisionTree, comment: str) -> str:
        """Return the whole code, with the comment on its main function."""
        self.functions.append(self._function(self.name, self._body(decisions), comment))
        return "\n\n\n".join(map("\n".join, self.functions)) + "\n"

    def _body(self, decisions: DecisionTree) -> list[str]:
        """Return the body of the function for a subtree."""
        if isinstance(decisions, BranchFreeFunction):
            return self._branch_free_body(decisions)
        test = f"{self._call(decisions.value)} {_comparison(decisions)} 0"
        if_positive = self._call(decisions.if_positive)
        otherwise = self._call(decisions.otherwise)
        return self._decision_body(test, if_positive, otherwise)

    def _call(self, decisions: DecisionTree) -> str:
        """Return an expression for the value of a subtree, and write its function if need be."""
        if isinstance(decisions, BranchFreeFunction) and not decisions.tree.args:
            _, expression = self._statements(decisions.tree)  # just x, or a constant
            return expression
        if id(decisions) not in self.part_names:
            body = self._body(decisions)
            name = f"{self.name}_part{len(self.part_names) + 1}"
            self.part_names[id(decisions)] = name
            self.functions.append(self._function(name, body, None))
        return f"{self.part_names[id(decisions)]}(x)"

    def _number(self, value: Number) -> Tree:
        """Return a tree that prints as the nearest float."""
        x = as_float(value)
        size = leaf(Head.VERBATIM, repr(abs(x)) if math.isfinite(x) else self._not_finite(x))
        return layout.negated(size) if x < 0 else size

    def _statements(self, tree: Tree) -> tuple[list[str], str]:
        """Return the statements that a formula needs, and then the expression for its value.

        A step gets a statement if it is used twice, is a polynomial, or has grown too long.
        """
        walk = Walk(tree)
        lines: list[str] = []
        names = (f"t{k}" for k in count(1))
        lengths: dict[Tree, int] = {}

        def named(value: Tree) -> Tree:
            if not value.args:
                return value
            name = next(names)
            lines.extend(self._assignment(name, text(value)))
            return leaf(Head.VERBATIM, name)

        def polynomial(coefficients: tuple[float, ...], argument: Tree) -> Tree:
            if len(coefficients) == 2:  # written out, as c + d*w
                c, d = coefficients
                term = _keeping_order(Tree(Head.PRODUCT), [self._number(abs(d)), argument])
                return named(Tree(Head.SUM, self._number(c), term, data=(False, d < 0)))
            w = text(named(argument))
            name = next(names)
            lines.extend(self._polynomial(name, coefficients, w))
            return leaf(Head.VERBATIM, name)

        def visit(node: Tree, args: list[Tree]) -> Tree:
            if not args:
                return self._number(node.value) if node.head is Head.NUMBER else node
            if isinstance(node.data, FloatPolynomial):
                return polynomial(node.data.coefficients, args[0])
            if isinstance(node.data, Function):
                result = layout.label(self._callee(node.data), args[0])
            elif node.head is Head.POWER:
                exponent = node.args[1]
                is_whole = type(exponent.data) is int and 0 < exponent.data < _C_INT_LIMIT
                result = self._power(args[0], exponent if is_whole else args[1])
            else:
                result = _keeping_order(node, args)
            lengths[result] = 1 + sum(lengths.get(arg, 0) for arg in args)
            return named(result) if node in walk.shared or lengths[result] > _LONGEST else result

        expression = text(walk(visit))
        return lines, expression


def _missing(function: Function, library: str) -> DomainError:
    """Return the error for a function that the target's library lacks."""
    return DomainError(f"{function.name} is not in {library}, so f has no such source.")


def _listed(start: str, values: Sequence[float], end: str) -> list[str]:
    """Return the lines of a list of floats, between two pieces of code."""
    body = ", ".join(map(repr, values))
    if len(start + body + end) < _WIDTH - 8:  # which leaves room to indent it twice
        return [start + body + end]
    return [start, *_indented(wrap(body + ",", _WIDTH - 12)), end]


class Python(Language):
    """The writer of Python that takes floats and arrays. Its `[()]` unwraps a 0-d array."""

    def text(self, decisions: DecisionTree, comment: str) -> str:
        functions = super().text(decisions, comment)
        import_math = "import math\n" if "math." in functions else ""
        return f"{import_math}import numpy as np\n\n\n{functions}"

    def _not_finite(self, value: float) -> str:
        return "np.nan" if math.isnan(value) else "np.inf"

    def _callee(self, function: Function) -> str:
        if function in NUMPY_NAMES:
            return f"np.{NUMPY_NAMES[function]}"
        if function not in (erf, erfc):  # the others of math raise at a pole
            raise _missing(function, "NumPy")
        return f"np.vectorize(math.{_IN_MATH[function]}, otypes=[float])"

    def _power(self, base: Tree, exponent: Tree) -> Tree:
        return Tree(Head.POWER, base, exponent)

    def _assignment(self, name: str, value: str) -> list[str]:
        return [f"{name} = {value}"]

    def _polynomial(self, name: str, coefficients: tuple[float, ...], w: str) -> list[str]:
        return _listed(f"{name} = np.polyval([", coefficients[::-1], f"], {w})")

    def _returning(self, tree: Tree) -> list[str]:
        """Return the lines that compute a formula and return its value."""
        lines, value = self._statements(tree)
        return [*lines, f"return {value}"]

    def _branch_free_body(self, function: BranchFreeFunction) -> list[str]:
        approximations = function.needed_approximations
        formula = self._returning(function.tree)
        if not approximations:
            if not function.tree.args:
                formula[-1] += " + np.zeros_like(x)"  # a new array, of the shape of x
            return formula
        body = ["def formula(x):", *_indented(formula), ""]
        names = [f"piece{k + 1}" for k in range(len(approximations))]
        for name, approximation in zip(names, approximations):
            body.append(f"def {name}(x):  # {approximation.description}")
            body += [*_indented(self._returning(approximation.tree)), ""]
        tests = [f"{_interval_test(a, '({}) & ({})')}," for a in approximations]
        choice = f"return np.piecewise(x, where, [{', '.join(names)}, formula])[()]"
        body += ["where = [", *_indented(tests), "]"]
        return body + wrap(choice, _WIDTH - 4, subsequent_indent="    ")

    def _decision_body(self, test: str, if_positive: str, otherwise: str) -> list[str]:
        return [f"return np.where({test}, {if_positive}, {otherwise})[()]"]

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
    """The writer of C99 that takes one double."""

    def text(self, decisions: DecisionTree, comment: str) -> str:
        return "#include <math.h>\n\n" + super().text(decisions, comment).replace("\n\n\n", "\n\n")

    def _not_finite(self, value: float) -> str:
        return "NAN" if math.isnan(value) else "INFINITY"

    def _callee(self, function: Function) -> str:
        if function not in NUMPY_NAMES and function not in _IN_MATH:
            raise _missing(function, "<math.h>")
        return "tgamma" if function is gamma else _IN_MATH.get(function, function.name)

    def _power(self, base: Tree, exponent: Tree) -> Tree:
        return Tree(Head.LABEL, base, exponent, data="pow")

    def _assignment(self, name: str, value: str) -> list[str]:
        return [f"const double {name} = {value};"]

    def _polynomial(self, name: str, coefficients: tuple[float, ...], w: str) -> list[str]:
        n = len(coefficients)
        return [
            *_listed(f"static const double {name}_terms[] = {{", coefficients, "};"),
            f"double {name} = {name}_terms[{n - 1}];",
            f"for (int k = {n - 2}; k >= 0; k--) {name} = {name}*{w} + {name}_terms[k];",
        ]

    def _returning(self, tree: Tree) -> list[str]:
        """Return the lines that compute a formula and return its value."""
        lines, value = self._statements(tree)
        return [*lines, f"return {value};"]

    def _branch_free_body(self, function: BranchFreeFunction) -> list[str]:
        body = []
        for approximation in function.needed_approximations:
            test = _interval_test(approximation, "{} && {}")
            body.append(f"if ({test}) {{  /* {approximation.description} */")
            body += [*_indented(self._returning(approximation.tree)), "}"]
        return body + self._returning(function.tree)

    def _decision_body(self, test: str, if_positive: str, otherwise: str) -> list[str]:
        return [f"return {test} ? {if_positive} : {otherwise};"]

    def _function(self, name: str, body: list[str], comment: str | None) -> list[str]:
        linkage = "static " if comment is None else ""
        notes = wrap(f"/* {comment} */", _WIDTH, subsequent_indent="   ") if comment else []
        return [*notes, f"{linkage}double {name}(double x)", "{", *_indented(body), "}"]


LANGUAGES: dict[str, type[Language]] = {"python": Python, "c": C}
