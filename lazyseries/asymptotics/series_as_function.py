"""A `Series` given where a function is expected.

An infinite series cannot be evaluated. But near 0 a question about it depends on finitely many of
its terms, so the polynomial of those terms takes its place.
"""

from __future__ import annotations

from itertools import islice

from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, Rational, is_infinite
from lazyseries.errors import DomainError, UndecidedError, suppress_except_timeout
from lazyseries.parsing.inputs import FunctionLike, PointLike, as_point
from lazyseries.series.composition import PolynomialTerms, evaluate, polynomial_terms
from lazyseries.series.engine.nodes import ENDLESS
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.constant import Constant


class FirstTerms:
    """The first terms of a series, as a function whose variable has the series' name."""

    def __init__(self, s: Series, terms: PolynomialTerms) -> None:
        self.variable = str(s._name)
        self.terms = terms

    def __call__(self, x: Number) -> Number:
        return evaluate(self.terms, x)


def is_infinite_series(f: object, at: PointLike) -> bool:
    """Return whether f is a series that is not seen to end, and is asked about at 0.

    Raises:
        DomainError: If such a series has two variables, or the point is another number.
    """
    if not isinstance(f, Series) or f._lattice.terms is not None or f._lattice.node.size < ENDLESS:
        return False
    point = as_point(at)
    if isinstance(point, Num) and not isinstance(point, Constant):
        return False  # the series is composed with it
    if not is_infinite(point) and is_zero(point):
        if f._context.inner:
            raise DomainError("the series has two variables. Put in a value for one.")
        return True
    if polynomial_terms(f._lattice) is None:
        raise DomainError("an infinite series is known only near 0. Elsewhere, use its formula.")
    return False


def through_constant(f: FunctionLike, at: PointLike) -> FunctionLike:
    """Return f, or for an infinite series its terms through x**0, which give its limit and pole."""
    if isinstance(f, Series) and is_infinite_series(f, at):
        return FirstTerms(f, f._terms_through(0))
    return f


def leading_terms(s: Series, order: Rational | None, count: int | None) -> tuple[FirstTerms, bool]:
    """Return the terms through `order`, or `count` of them, and one more for the remainder.

    The second result is False if the search for a term gave up, so that the series may go on past
    the terms that are returned. If that leaves fewer than `count`, with no order, it is an error.
    """
    terms: PolynomialTerms = []
    with suppress_except_timeout(UndecidedError) as search:
        for exponent, c in islice(s.terms(), None if count is None else count + 1):
            terms.append((exponent, c))
            if order is not None and exponent > order:
                break
    if search.error and order is None and len(terms) < (count or 0):
        raise search.error
    return FirstTerms(s, terms), search.error is None
