"""A Series as a function: near 0 it is as many of its terms as the question needs."""

from __future__ import annotations

from itertools import islice

from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, Rational, is_infinite
from lazyseries.errors import DomainError, OutOfTimeError, UndecidedError
from lazyseries.parsing.inputs import FunctionLike, PointLike, as_point
from lazyseries.series.composition import PolynomialTerms, evaluate, polynomial_terms
from lazyseries.series.engine.nodes import ENDLESS
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.constant import Constant


class FirstTerms:
    """The first terms of a series, as a function."""

    def __init__(self, s: Series, terms: PolynomialTerms) -> None:
        self.variable, self.terms = str(s._name), terms

    def __call__(self, x: Number) -> Number:
        return evaluate(self.terms, x)


def is_infinite_series(f: object, at: PointLike) -> bool:
    """Whether f is a series that is not seen to end, in which case the point must be 0."""
    if not isinstance(f, Series) or f._view.terms is not None or f._view.node.size < ENDLESS:
        return False
    if isinstance(point := as_point(at), Num) and not isinstance(point, Constant):
        return False  # the series is composed with it
    if not is_infinite(point) and is_zero(point):
        if f._setting.inner:
            raise DomainError(
                "the series has two variables. Put in a value for one, or use truncate."
            )
        return True
    if polynomial_terms(f._view) is None:
        raise DomainError("an infinite series is known only near 0. Elsewhere, use its formula.")
    return False


def through_constant(f: FunctionLike, at: PointLike) -> FunctionLike:
    """f, or if it is an infinite series the terms that decide its limit and its pole."""
    return (
        FirstTerms(f, f._terms_through(0))
        if isinstance(f, Series) and is_infinite_series(f, at)
        else f
    )


def leading_terms(s: Series, order: Rational | None, count: int | None) -> tuple[FirstTerms, bool]:
    """The terms through the order, or that many, and one more. False if none could be found."""
    terms: PolynomialTerms = []
    try:
        for exponent, c in islice(s.terms(), None if count is None else count + 1):
            terms.append((exponent, c))
            if order is not None and exponent > order:
                break
    except OutOfTimeError:
        raise
    except UndecidedError:
        if order is None and len(terms) < (count or 0):
            raise
        return FirstTerms(s, terms), False
    return FirstTerms(s, terms), True
