"""Expansions with exactly the order or the number of terms that was asked for."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import cast

from more_itertools import flatten, take

from ..constants import Exact, as_exact, exact, form_of
from ..constants.assuming.facts import names_in
from ..constants.deciding import is_never_zero
from ..errors import DomainError, OutOfTimeError, PrecisionError, TooLargeError, UndecidedError
from ..expansion import Expansion, Term
from ..expansion.expansion import assemble
from ..expansion.monomials import UNIT_MONOMIAL, Closed, Monomial, Pair, x_to
from ..expansion.remainders import Kind, Rest
from ..expansion.terms import Point
from ..forms.form import Form
from ..ground.queries import sign
from ..ground.scalars import Number
from ..running.forgiving import forgiving
from ..running.inputs import FunctionLike, PointLike, UsersFunction, as_point
from ..running.outputs import extract
from ..running.posing import solved
from .approach import SideLike, own_point, points, running
from .basis import Lead, led_by
from .dense import dense_stream
from .germs import Germ
from .results import Results

_DEFAULT_TERMS = 6
_DENSE_FROM = 12
MAX_TERMS = 100_000
_TOO_MANY = f"an expansion may have at most {MAX_TERMS:,} terms. Use Series."


def expand(
    f: FunctionLike,
    at: PointLike = 0,
    order: PointLike | None = None,
    terms: int | None = None,
    side: SideLike = None,
    var: object = None,
    assume: object = None,
) -> Expansion:
    """The expansion of f at a point, from the right unless `side` says otherwise.

    `terms=n` gives n terms, or fewer if the expansion ends. `order=k` gives everything through the
    power k, or x**-k at infinity. With both it stops at the first, and with neither at six terms.

    >>> expand("sin(x)/x^3", order=3)
    1/x**2 - 1/6 + x**2/120 + Θ(x**4)
    >>> expand("log(exp(x) + x)", "oo", terms=2)
    x + x*exp(-x) + Θ(x**2*exp(-2*x))
    """
    solve = partial(_expand, order=order, terms=terms, side=side)
    return cast(Expansion, solved(solve, f, at, var, assume))


@forgiving
def _expand(
    f: UsersFunction, at: Number, order: PointLike | None, terms: int | None, side: SideLike
) -> Expansion:
    approaches = points(f, at, "+" if side is None else side)
    if len(approaches) > 1:
        raise DomainError('an expansion is from one side. Choose side="+" or side="-".')
    last = None if order is None else as_exact(as_point(order))
    if order is not None and (last is None or sign(last) is None):
        raise DomainError("the order must be a real number.")
    if terms is not None and operator.index(terms) < 0:
        raise DomainError(f"the number of terms cannot be {terms}.")
    if terms is None and order is None:
        terms = _DEFAULT_TERMS
    if (terms or 0) > MAX_TERMS:
        raise TooLargeError(_TOO_MANY)
    if isinstance(f, Expansion) and not f.exact:
        return _expansion(f, own_point(f, at, side), last, terms).add(f._with_terms((), f._rests))
    return _expansion(f, approaches[0], last, terms)


def _expansion(f: UsersFunction, point: Point, order: Exact | None, terms: int | None) -> Expansion:
    def attempt(dense: bool) -> Expansion:
        pick = lambda germ: _Cutter(germ, dense).expansion(order, terms)
        with running(f, point) as (x, result):
            return cast(Expansion, extract(result, x, pick))

    if (order or 0 if terms is None else terms) > _DENSE_FROM:
        with suppress(_TooSparse):
            return attempt(True)
    return attempt(False)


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
    return cast(Term, solved(partial(_dominant_term, side=side), f, at, var, assume))


@forgiving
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

    with running(f, point) as (x, result):
        return cast(Term, extract(result, x, first))


def _kind(coefficient: Form) -> Kind:
    """Of a remainder whose first term has that coefficient."""
    may_vanish = coefficient.waves or coefficient.parameters and not is_never_zero(coefficient)
    return "O" if may_vanish else "Theta"


class _TooSparse(Exception):
    """The lattice of a dense series is mostly zeros."""


class _Cutter:
    """Reads a germ as far as was asked, and finds the size of what is left."""

    def __init__(self, germ: Germ, dense: bool) -> None:
        self.form, self.dense, self.x = germ.form, dense, germ.engine.basis.x
        self.reading, self.results = germ.engine.reading.lenient(germ.form), Results(germ.engine)
        self.later: list[Iterator[Lead]] = []

    def expansion(self, order: Exact | None, terms: int | None) -> Expansion:
        reading, form = self.reading, self.form
        wanted = terms + 2 if terms is not None else min(math.ceil(order or 0), MAX_TERMS) + 3
        if self.dense and form.top and (stream := dense_stream(reading.work, form, wanted)):
            reading.progress(form).stream = stream
            reading.work.left += 8 * MAX_TERMS
        else:
            self.dense = False
        try:
            if order is None:
                leads = reading.terms(form)
                pairs = [self.results.pair(lead) for lead in islice(leads, terms)]
                rest = self._remainder(leads, pairs[-1][0] if pairs else None)
            else:
                pairs, rest = self._to_order(order, terms)
        except UndecidedError:
            if self.dense:
                raise _TooSparse from None
            raise
        if self.results.point.name in names_in(form):
            name = self.results.point.name
            raise DomainError(f"{name} names a parameter and the variable. Rename this with var=.")
        rest = rest and rest._replace(smooth=rest.smooth and not form.waves, real=form.is_real)
        return assemble(pairs, rest, self.results.point, self.results.basis())

    def _remainder(self, following: Iterator[Lead], fallback: Monomial | None) -> Rest | None:
        """Θ of the next term if that is cheap to find, and otherwise o of the fallback."""
        reading = self.reading
        reading.patient = fallback is None
        try:
            lead = next(following, None)
        except UndecidedError as error:
            if fallback is None or isinstance(error, OutOfTimeError):
                raise
            size = {
                g: e for g, e in fallback.powers.items() if not (isinstance(g, Closed) and g.waves)
            }
            return Rest(Monomial(size), "o")
        finally:
            reading.patient = True
        return lead and Rest(self.results.monomial(lead.size), _kind(lead.coefficient))

    def _to_order(self, order: Exact, most: int | None) -> tuple[list[Pair], Rest | None]:
        pairs = take(1 + (MAX_TERMS if most is None else most), self._through(self.form, order))
        if len(pairs) > (MAX_TERMS if most is None else most):
            if most is None:
                raise TooLargeError(_TOO_MANY)
            return pairs[:most], Rest(UNIT_MONOMIAL, _kind(form_of(exact(pairs[most][1])))).times(
                pairs[most][0]
            )
        following = flatten(self.later)
        return pairs, self._remainder(following, x_to(-order))

    def _through(self, form: Form, order: Exact) -> Iterator[Pair]:
        """What is not o(X**-order). Sources of what is go to `later`, the largest first."""
        reading, x, scale = self.reading, self.x, form.top
        if scale is None or scale.rank < x.rank:
            if order >= 0:
                yield from self.results.all_terms(form, {})
            else:
                self.later.append(reading.terms(form))
            return
        count = 0
        for count, (e, c) in enumerate(reading.pairs(form, order if scale is x else 0), 1):  # noqa: B007
            if scale is x or e < 0:
                yield from self.results.all_terms(c, led_by(scale, e, {}))
            else:
                yield from self._through(c, order)
        self.later.append(self._leads_after(form, count))

    def _leads_after(self, form: Form, count: int) -> Iterator[Lead]:
        for e, c in islice(self.reading.pairs(form), count, None):
            outer = led_by(form.top, e, {}) if form.top else {}
            yield from (Lead(k, outer | size) for k, size in self.reading.terms(c))
