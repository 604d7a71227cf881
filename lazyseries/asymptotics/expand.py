"""Expansions with exactly the order or the number of terms that was asked for."""

from __future__ import annotations

import math
import operator
from functools import partial
from typing import cast

from lazyseries.asymptotics.approach import SideLike, own_point, points, running
from lazyseries.asymptotics.cases.problem import solve_by_cases
from lazyseries.asymptotics.explog.germs import Germ
from lazyseries.asymptotics.explog.results import Results
from lazyseries.asymptotics.explog.truncation import MAX_TERMS, TOO_MANY, Truncator, cut_densely
from lazyseries.asymptotics.oscillation.subsequences import Subsequence
from lazyseries.asymptotics.series_as_function import is_infinite_series, leading_terms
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
    """The expansion of f at a point, from the right unless `side` says otherwise.

    `terms=n` gives n terms, or fewer if the expansion ends. `order=k` gives everything through the
    power k, or x**-k at infinity. With both it stops at the first, and with neither at six terms.
    Beside an exponential factor, the order counts the powers that multiply it.

    >>> expand("sin(x)/x^3", order=3)
    1/x**2 - 1/6 + x**2/120 + Θ(x**4)
    >>> expand("log(exp(x) + x)", "oo", terms=2)
    x + x*exp(-x) + Θ(x**2*exp(-2*x))
    """
    solve = partial(_expand, order=order, terms=terms, side=side, course=Subsequence(complex))
    if isinstance(f, Series) and is_infinite_series(f, at):
        last = None if order is None else math.floor(_real_order(order)) + 1
        count = _DEFAULT_TERMS if terms is None and order is None else terms
        s, (f, is_complete) = f, leading_terms(f, last, count and max(0, operator.index(count)))
        if not is_complete:
            if side not in (None, "+"):
                raise UndecidedError("cannot find the next term of the series, or prove it zero.")
            return s.truncate(
                (f.terms or [(0, 0)])[-1][0] if order is None else cast(Rational, as_point(order))
            )
    return cast(Expansion, solve_by_cases(solve, f, at, var, assume))


def _real_order(order: PointLike) -> Exact:
    if (last := try_to_exact(as_point(order))) is None or sign(last) is None:
        raise DomainError("the order must be a real number.")
    return last


@recognize_rounded_floats
def _expand(
    f: UsersFunction,
    at: Number,
    order: PointLike | None,
    terms: int | None,
    side: SideLike,
    course: Subsequence,
) -> Expansion:
    approaches = points(f, at, "+" if side is None else side)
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
        return _expansion(f, own_point(f, at, side), last, terms, course).add(
            f._with_terms((), f._rests)
        )
    return _expansion(f, approaches[0], last, terms, course)


def _expansion(
    f: UsersFunction, point: Point, order: Exact | None, terms: int | None, course: Subsequence
) -> Expansion:
    def attempt(dense: bool) -> Expansion:
        pick = lambda germ: Truncator(germ, dense).expansion(order, terms)
        with running(f, point, course) as (x, result):
            return cast(Expansion, extract(result, x, pick))

    return cut_densely(attempt, order or 0 if terms is None else terms)


def dominant_term(
    f: FunctionLike,
    at: PointLike = 0,
    side: SideLike = None,
    var: object = None,
    assume: object = None,
) -> Term:
    """The first term of the expansion; a term with coefficient 0 if f is zero near the point.

    >>> dominant_term("tan(x) - sin(x)")
    x**3/2
    """
    if isinstance(f, Series) and is_infinite_series(f, at):
        f = leading_terms(f, None, 1)[0]
    return cast(Term, solve_by_cases(partial(_dominant_term, side=side), f, at, var, assume))


@recognize_rounded_floats
def _dominant_term(f: UsersFunction, at: Number, side: SideLike) -> Term:
    (point,) = points(f, at, "+" if side is None else side)[:1]
    if side in ("+-", "-+", "±") and not point.is_far:
        raise DomainError('a dominant term is from one side. Choose side="+" or side="-".')
    if isinstance(f, Expansion) and not f.exact:
        point = own_point(f, at, side)
        if not f.terms:
            raise PrecisionError(f"no term of {f} is known. Expand to a higher order first.")

    def first(germ: Germ) -> Term:
        lead = germ.lead
        m, c = Results(germ.engine).pair(lead) if lead else (UNIT_MONOMIAL, 0)
        return Term(c, m, *point)

    with running(f, point, Subsequence()) as (x, result):
        return cast(Term, extract(result, x, first))
