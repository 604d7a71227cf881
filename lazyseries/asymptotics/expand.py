"""`expand` and `dominant_term`: the first terms of a function near a point, from one side.

This module checks the arguments and runs the function. `explog.truncation` decides where the
expansion stops and what its remainder is.
"""

from __future__ import annotations

import math
import operator
from functools import partial
from typing import cast

from lazyseries.asymptotics.approach import SideLike, approach_points, evaluate_near, own_point
from lazyseries.asymptotics.cases.problem import solve_by_cases
from lazyseries.asymptotics.explog.germs import Germ
from lazyseries.asymptotics.explog.results import ResultBuilder
from lazyseries.asymptotics.explog.truncation import (
    MAX_TERMS,
    TOO_MANY,
    Truncator,
    truncate_dense_first,
)
from lazyseries.asymptotics.oscillation.subsequences import Subsequence
from lazyseries.asymptotics.series_as_function import FirstTerms, is_infinite_series, leading_terms
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import sign
from lazyseries.core.number.results import UsersFunction, extract
from lazyseries.core.number.scalars import Number, Rational
from lazyseries.errors import DomainError, PrecisionError, TooLargeError, UndecidedError
from lazyseries.parsing.inputs import FunctionLike, PointLike, as_point
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.monomials import UNIT_MONOMIAL
from lazyseries.series.expansion.terms import Point, Term
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.constant import try_to_exact
from lazyseries.symbolic.constants.float_recognition import recognize_rounded_floats

_DEFAULT_TERMS = 6


def expand(
    f: FunctionLike,
    at: PointLike = 0,
    order: PointLike | None = None,
    terms: int | None = None,
    side: SideLike = None,
    var: object = None,
    assume: object = None,
    complex: bool = False,
) -> Expansion:
    """Return the asymptotic expansion of `f` at a point.

    With both `order` and `terms`, the expansion stops at whichever comes first. With neither, it
    has six terms.

    Args:
        f: A function of one argument, a formula as text, a SymPy expression, or at 0 a `Series`.
        at: The point: a number, `oo`, `-oo`, or a formula such as "pi/2".
        order: Give everything through this power of the distance to the point, or through x**-order
            at infinity. It may be negative or fractional. Beside an exponential factor, it counts
            the powers that multiply that factor.
        terms: Give this many terms, or fewer if the expansion ends.
        side: "+" to approach from the right, which is the default, "-" from the left, or a complex
            number for a direction of approach.
        var: The variable, by name or as a SymPy symbol. The other names of a formula are then real
            parameters.
        assume: What is known of the parameters, as text such as "a > 0, n integer" or as SymPy's
            relations.
        complex: Whether `f` may take complex values. Every function then takes its principal value.

    Returns:
        An `Expansion`; or `Cases` of them, if its form depends on a condition on the parameters.

    Raises:
        DomainError: If `f` is not real on that side, or `side` asks for both sides.
        UndecidedError: If a term can neither be found nor shown to be zero.
        TooLargeError: If there would be more than 100,000 terms.

    Examples:
        >>> expand("sin(x)/x^3", order=3)
        1/x**2 - 1/6 + x**2/120 + Θ(x**4)
        >>> expand("log(exp(x) + x)", "oo", terms=2)
        x + x*exp(-x) + Θ(x**2*exp(-2*x))
        >>> expand("abs(x)", side="-")
        -x
        >>> expand("(1 + x)^a", var="x", order=1)
        1 + a*x + O(x**2)
    """
    solve = partial(_expand, order=order, terms=terms, side=side, subsequence=Subsequence(complex))
    if isinstance(f, Series) and is_infinite_series(f, at):
        polynomial, is_enough = _terms_to_expand(f, order, terms)
        if not is_enough:
            return _truncated_series(f, polynomial, order, side)
        f = polynomial
    return cast(Expansion, solve_by_cases(solve, f, at, var, assume))


def _terms_to_expand(
    series: Series, order: PointLike | None, terms: int | None
) -> tuple[FirstTerms, bool]:
    """Return the terms that decide a series' expansion, and whether they could all be found."""
    last_exponent = None if order is None else math.floor(_real_order(order)) + 1
    count = _DEFAULT_TERMS if terms is None and order is None else terms
    if count:
        count = max(0, operator.index(count))  # a negative count is refused by `_expand`
    return leading_terms(series, last_exponent, count)


def _truncated_series(
    series: Series, found: FirstTerms, order: PointLike | None, side: SideLike
) -> Expansion:
    """Return the expansion of a series in which no term could be found after those in `found`."""
    if side not in (None, "+"):
        raise UndecidedError("cannot find the next term of the series, or prove it zero.")
    if order is not None:
        return series.truncate(cast(Rational, as_point(order)))
    last_exponent = found.terms[-1][0] if found.terms else 0
    return series.truncate(last_exponent)


def _real_order(order: PointLike) -> Exact:
    """Return the order as an exact real number, or raise DomainError."""
    exact = try_to_exact(as_point(order))
    if exact is None or sign(exact) is None:
        raise DomainError("the order must be a real number.")
    return exact


@recognize_rounded_floats
def _expand(
    f: UsersFunction,
    at: Number,
    order: PointLike | None,
    terms: int | None,
    side: SideLike,
    subsequence: Subsequence,
) -> Expansion:
    """Check the arguments, and return the expansion in one case of the parameters."""
    approaches = approach_points(f, at, "+" if side is None else side)
    if len(approaches) > 1:
        raise DomainError('an expansion is from one side. Choose side="+" or side="-".')
    last = None if order is None else _real_order(order)
    if terms is not None and operator.index(terms) < 0:
        raise DomainError(f"the number of terms cannot be {terms}.")
    if terms is None and order is None:
        terms = _DEFAULT_TERMS
    if (terms or 0) > MAX_TERMS:
        raise TooLargeError(TOO_MANY)
    if isinstance(f, Expansion) and not f.exact:
        # As a function, an expansion is the sum of its terms, so its remainder is added back.
        of_terms = _expansion(f, own_point(f, at, side), last, terms, subsequence)
        return of_terms.add(f._with_terms((), f._rests))
    return _expansion(f, approaches[0], last, terms, subsequence)


def _expansion(
    f: UsersFunction, point: Point, order: Exact | None, terms: int | None, subsequence: Subsequence
) -> Expansion:
    """Call f near the point, and return the expansion of each number in its result."""

    def attempt(dense: bool) -> Expansion:
        def truncate(germ: Germ) -> Expansion:
            return Truncator(germ, dense).expansion(order, terms)

        with evaluate_near(f, point, subsequence) as (x, result):
            return cast(Expansion, extract(result, x, truncate))

    length = (order or 0) if terms is None else terms
    return truncate_dense_first(attempt, length)


def dominant_term(
    f: FunctionLike,
    at: PointLike = 0,
    side: SideLike = None,
    var: object = None,
    assume: object = None,
) -> Term:
    """Return the first term of the expansion of `f` at a point.

    Args:
        f: A function of one argument, a formula as text, a SymPy expression, or at 0 a `Series`.
        at: The point: a number, `oo`, `-oo`, or a formula such as "pi/2".
        side: "+" to approach from the right, which is the default, "-" from the left, or a complex
            number for a direction of approach.
        var: The variable, by name or as a SymPy symbol. The other names of a formula are then real
            parameters.
        assume: What is known of the parameters, as text such as "a > 0" or as SymPy's relations.

    Returns:
        A `Term`, whose coefficient is 0 if `f` is zero near the point; or `Cases` of terms, if it
        depends on a condition on the parameters.

    Raises:
        DomainError: If `f` is not real on that side, or `side` asks for both sides.
        PrecisionError: If `f` is an `Expansion` that has only a remainder.
        UndecidedError: If the term can neither be found nor shown to be zero.

    Examples:
        >>> dominant_term("tan(x) - sin(x)")
        x**3/2
        >>> dominant_term("a*x + x^2", var="x")
        a*x if a != 0; x**2 if a == 0
        >>> dominant_term("a*x + x^2", var="x", assume="a > 0")
        a*x
    """
    if isinstance(f, Series) and is_infinite_series(f, at):
        f = leading_terms(f, None, 1)[0]
    return cast(Term, solve_by_cases(partial(_dominant_term, side=side), f, at, var, assume))


@recognize_rounded_floats
def _dominant_term(f: UsersFunction, at: Number, side: SideLike) -> Term:
    """Check the arguments, and return the dominant term in one case of the parameters."""
    point = approach_points(f, at, "+" if side is None else side)[0]
    if side in ("+-", "-+", "±") and not point.is_far:
        raise DomainError('a dominant term is from one side. Choose side="+" or side="-".')
    if isinstance(f, Expansion) and not f.exact:
        point = own_point(f, at, side)
        if not f.terms:
            raise PrecisionError(f"no term of {f} is known. Expand to a higher order first.")

    def first(germ: Germ) -> Term:
        lead = germ.lead
        if lead is None:
            return Term(0, UNIT_MONOMIAL, *point)
        monomial, coefficient = ResultBuilder(germ.engine).pair(lead)
        return Term(coefficient, monomial, *point)

    with evaluate_near(f, point, Subsequence()) as (x, result):
        return cast(Term, extract(result, x, first))
