"""Expansions with exactly the order or the number of terms that was asked for."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from more_itertools import flatten, take

from ..constants import exact
from ..errors import DomainError, TooLargeError, UndecidedError
from ..expansion import Expansion, Term
from ..expansion.expansion import assemble
from ..expansion.monomials import UNIT_MONOMIAL, Monomial, x_to
from ..expansion.remainders import Rest
from ..forms.form import Form
from ..ground.queries import sign
from ..text.inputs import as_function, as_point, extract
from .approach import points, running
from .basis import Lead, Size
from .dense import dense_stream
from .germs import Germ
from .results import Results

_DEFAULT_TERMS = 6
_DENSE_FROM = 12
MAX_TERMS = 100_000
_TOO_MANY = f"an expansion may have at most {MAX_TERMS:,} terms. Use Series."


def expand(
    f: Any, at: Any = 0, order: Any = None, terms: int | None = None, side: Any = None
) -> Expansion:
    """The expansion of f at a point, from the right unless `side` says otherwise.

    `terms=n` gives n terms, or fewer if the expansion ends. `order=k` gives everything through the
    power k, or x**-k at infinity. With both it stops at the first, and with neither at six terms.

    >>> expand("sin(x)/x^3", order=3)
    1/x**2 - 1/6 + x**2/120 + Θ(x**4)
    >>> expand("log(exp(x) + x)", "oo", terms=2)
    x + x*exp(-x) + Θ(x**2*exp(-2*x))
    """
    f = as_function(f)
    approaches = points(f, at, "+" if side is None else side)
    if len(approaches) > 1:
        raise DomainError('an expansion is from one side. Choose side="+" or side="-".')
    if order is not None and sign(order := exact(as_point(order))) is None:
        raise DomainError("the order must be a real number.")
    if terms is not None and operator.index(terms) < 0:
        raise DomainError(f"the number of terms cannot be {terms}.")
    if terms is None and order is None:
        terms = _DEFAULT_TERMS
    if (terms or 0) > MAX_TERMS:
        raise TooLargeError(_TOO_MANY)

    def attempt(dense: bool) -> Any:
        with running(f, approaches[0]) as (x, result):
            return extract(result, x, lambda germ: _Expander(germ, dense).expansion(order, terms))

    if (terms or 0) > _DENSE_FROM or terms is None and order > _DENSE_FROM:
        with suppress(_TooSparse):
            return attempt(True)  # type: ignore[no-any-return]
    return attempt(False)  # type: ignore[no-any-return]


def dominant_term(f: Any, at: Any = 0, side: Any = None) -> Term:
    """The first term of the expansion; a term with coefficient 0 if f is zero near the point.

    >>> dominant_term("tan(x) - sin(x)")
    x**3/2
    """
    f = as_function(f)
    (point,) = points(f, at, "+" if side is None else side)[:1]
    if side in ("+-", "-+", "±") and not point.is_far:
        raise DomainError('a dominant term is from one side. Choose side="+" or side="-".')

    def first(germ: Germ) -> Term:
        lead = germ.engine.leading(germ.form)
        m, c = Results(germ.engine).pair(lead) if lead else (UNIT_MONOMIAL, 0)
        return Term(c, m, *point)

    with running(f, point) as (x, result):
        return extract(result, x, first)  # type: ignore[no-any-return]


class _TooSparse(Exception):
    """The lattice of a dense series is mostly zeros."""


class _Expander(Results):
    def __init__(self, germ: Germ, dense: bool) -> None:
        super().__init__(germ.engine)
        self.form, self.dense = germ.form, dense

    def expansion(self, order: Any, terms: int | None) -> Expansion:
        engine, form = self.engine, self.form
        wanted = terms + 2 if terms is not None else min(math.ceil(order), MAX_TERMS) + 3
        if self.dense and form.top and (stream := dense_stream(form, wanted)):
            engine.reader(form).stream = stream
            engine.work.left += 8 * MAX_TERMS
        else:
            self.dense = False
        try:
            if order is None:
                leads = engine.terms(form)
                pairs = [self.pair(lead) for lead in islice(leads, terms)]
                rest = self._remainder(leads, pairs[-1][0] if pairs else None)
            else:
                pairs, rest = self._to_order(order, terms)
        except UndecidedError:
            if self.dense:
                raise _TooSparse from None
            raise
        if rest and form.waves:
            rest = rest._replace(smooth=False)
        return assemble(pairs, rest, self.point, self.basis())

    def _remainder(self, following: Iterator[Lead], fallback: Monomial | None) -> Rest | None:
        """Θ of the next term if that is cheap to find, and otherwise o of the fallback."""
        engine = self.engine
        engine.patient = fallback is None
        try:
            lead = next(following, None)
        except UndecidedError:
            if fallback is None:
                raise
            size = {g: e for g, e in fallback.powers.items() if not getattr(g, "waves", False)}
            return Rest(Monomial(size), "o")
        finally:
            engine.patient = True
        return lead and Rest(self.monomial(lead.size), "O" if lead.coefficient.waves else "Theta")

    def _to_order(
        self, order: Any, most: int | None
    ) -> tuple[list[tuple[Monomial, Any]], Rest | None]:
        self.later: list[Iterator[Lead]] = []
        pairs = take(1 + (MAX_TERMS if most is None else most), self._through(self.form, order))
        if len(pairs) > (MAX_TERMS if most is None else most):
            if most is None:
                raise TooLargeError(_TOO_MANY)
            return pairs[:most], Rest(UNIT_MONOMIAL, "Theta").times(pairs[most][0])
        following = flatten(self.later)
        return pairs, self._remainder(following, x_to(-order))

    def _through(self, form: Form, order: Any) -> Iterator[tuple[Monomial, Any]]:
        """What is not o(X**-order). Sources of what is go to `later`, the largest first."""
        engine, x, scale = self.engine, self.engine.basis.x, form.top
        if scale is None or scale.rank < x.rank:
            if order >= 0:
                yield from self.all_terms(form, {})
            else:
                self.later.append(engine.terms(form))
            return
        count = 0
        for count, (e, c) in enumerate(engine.pairs(form, order if scale is x else 0), 1):  # noqa: B007
            if scale is x or e < 0:
                yield from self.all_terms(c, {scale: -e} if e else {})
            else:
                yield from self._through(c, order)
        self.later.append(self._leads_after(form, count))

    def _leads_after(self, form: Form, count: int) -> Iterator[Lead]:
        for e, c in islice(self.engine.pairs(form), count, None):
            outer: Size = {form.top: -e} if e else {}
            yield from (Lead(k, outer | size) for k, size in self.engine.terms(c))
