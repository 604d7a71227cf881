"""The implementation of `lazyseries.core.algebra.Algebra`: each call that goes upward.

Constants and the table are needed by almost every program, and are imported at once. The other
packages load when a method first needs them, which keeps `import lazyseries` quick.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any, TypeVar, cast

from lazyseries.core.algebra import Algebra
from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number, Rational, Unary
from lazyseries.core.runtime.locks import IMPORTS
from lazyseries.core.trees.tree import Tree
from lazyseries.series.taylor import taylor_terms
from lazyseries.symbolic.assumptions.assumptions import under_assumptions, without_splitting
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import CONSTANTS, form_of, to_exact, value_of
from lazyseries.symbolic.forms.form import Atom, single
from lazyseries.symbolic.functions import table
from lazyseries.symbolic.special import lookup

T = TypeVar("T")


class _Library(Algebra):
    """The implementation, by the packages above the core. `Algebra` says what each method does."""

    def taylor_terms(self, f: Unary, point: Number) -> Iterable[tuple[Rational, Number]]:
        return taylor_terms(f, point)

    def function(self, name: str) -> Callable[..., Number]:
        return table.BUILT_IN.get(name) or lookup.all_built_ins()[name]

    def constant(self, name: str) -> Exact:
        return CONSTANTS[name]

    def parameter(self, leaf: Tree, *, assuming: bool) -> Exact:
        form = single(cast(Atom, leaf.data))
        return value_of(under_assumptions(form) if assuming else form)

    def without_splitting(self) -> AbstractContextManager[None]:
        return without_splitting()

    def exact(self, value: float | complex) -> Exact:
        return to_exact(value)

    def power(self, base: Number, exponent: Number) -> Number:
        return power(base, exponent)

    def root(self, base: Rational, exponent: Fraction) -> Exact:
        return value_of(rules.power(form_of(base), exponent))

    def rules_from_equation(self, function: Any, *given: Any) -> tuple[Any, Any]:
        with IMPORTS:
            from lazyseries.symbolic.equations.users import rules_from_equation
        return rules_from_equation(function, *given)

    def parse_tree(self, text: str, parameters: frozenset[str] | None = None) -> Tree:
        with IMPORTS:
            from lazyseries.parsing.formulas.formula import read_tree
        return read_tree(text, parameters)

    def parse_constant(self, text: str, parameters: Sequence[str], assume: str) -> Number:
        with IMPORTS:
            from lazyseries.parsing.formulas.formula import read_constant
        return read_constant(text, parameters, assume)

    def parse_series(self, text: str, ring: Any) -> Number:
        with IMPORTS:
            from lazyseries.parsing.oeis.solver import parsed
        return parsed(text, ring)

    def limit(self, f: Callable[[Number], list[Number]], side: str) -> list[Number]:
        with IMPORTS:
            from lazyseries.asymptotics.limit import limit
        return cast(list[Number], limit(f, 0, cast(Any, side)))

    def correctly_rounded(self, run: Callable[[list[Number]], T], floats: list[Number]) -> T:
        with IMPORTS:
            from lazyseries.numerics.accuracy.adaptive_precision import correctly_rounded
        return cast(T, correctly_rounded(cast(Any, run), floats))

    def matrix_function(self, matrix: Any, f: Unary, name: str) -> Number:
        with IMPORTS:
            from lazyseries.numerics.matrix_functions.methods import evaluate
        return evaluate(matrix, f, name)


ALGEBRA = _Library()
