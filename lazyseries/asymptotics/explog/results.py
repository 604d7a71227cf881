"""From the engine's scales and closed forms to the monomials of an `Expansion`."""

from __future__ import annotations

from itertools import islice

from more_itertools import take

from lazyseries.asymptotics.explog.basis import Lead, Scale, Size, constant, exponent_of, scale_of
from lazyseries.asymptotics.explog.exp_log import is_polynomial
from lazyseries.asymptotics.explog.germs import Engine
from lazyseries.asymptotics.oscillation import waves
from lazyseries.asymptotics.oscillation.waves import angle_of
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import Rational, from_fmpq, int_if_whole, is_rational
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree, call
from lazyseries.errors import UndecidedError
from lazyseries.series.expansion.monomials import (
    UNIT_MONOMIAL,
    ClosedFactor,
    Monomial,
    MonomialSum,
    MonomialTerm,
    exponential,
    iterated_log,
    x_to,
)
from lazyseries.symbolic.constants.constant import form_of
from lazyseries.symbolic.forms.form import (
    BASE,
    PHASE,
    SCALE,
    WRITTEN,
    Atom,
    SymbolicSum,
    rebuilt,
    single,
    unexpanded_power,
)
from lazyseries.symbolic.forms.printing import describe, tree_of_form
from lazyseries.symbolic.functions.elementary import exp
from lazyseries.symbolic.functions.function import FormalSeriesFunction

_KNOWN = 4  # terms kept of a logarithm that never ends
_FINITE = 12  # a coefficient with more terms than this stays closed, unless it is a polynomial


class Results:
    def __init__(self, engine: Engine) -> None:
        self.reading, self.point, self.scales = engine.reading, engine.point, engine.basis.scales
        self._scales: dict[Scale, Monomial] = {}
        self._atoms: dict[str, Atom] = {}

    def scale(self, scale: Scale) -> Monomial:
        if scale not in self._scales:
            self._scales[scale] = (
                iterated_log(scale.depth) if scale.depth is not None else self._exponential(scale)
            )
        return self._scales[scale]

    def _exponential(self, scale: Scale) -> Monomial:
        assert scale.log is not None
        if scale.log.oscillates:
            raise UndecidedError(
                f"{scale} oscillates in its growth, so it is not a term of an expansion."
            )
        terms: MonomialSum = {
            self.monomial(size): constant(c)
            for c, size in islice(self.reading.terms(scale.log), _KNOWN)
        }
        if len(scale.log.terms) == 1 and is_polynomial(scale.log):
            return exponential(terms)
        return Monomial(
            {ClosedFactor(call(exp, self.tree(scale.log)), tuple(terms.items()), False): 1}
        )

    def monomial(self, size: Size) -> Monomial:
        result = UNIT_MONOMIAL
        for scale, e in size.items():
            result *= x_to(e) if scale.depth == 0 else self.scale(scale) ** e
        return result

    def pair(self, lead: Lead) -> MonomialTerm:
        if lead.coefficient.oscillates:
            waves.require_nonzero_somewhere(lead.coefficient)
            return self.closed(lead.coefficient, lead.size)
        return self.monomial(lead.size), constant(lead.coefficient)

    def closed(self, form: SymbolicSum, size: Size) -> MonomialTerm:
        """A form that is not expanded, times a monomial."""
        lead = self.reading.leading(form)
        assert lead is not None
        c: Rational = -1 if layout.starts_with_minus(self.tree(form)) else 1
        form, exponent = form * form_of(c), 1
        if len(form.terms) == 1:
            ((product, k),) = form.terms.items()
            form, c = form.scaled(1 / k), c * from_fmpq(k)
            if all(e < 0 for _, e in product):
                form, exponent = form**-1, -1
        log = (self.monomial(lead.size) ** exponent).logarithm
        is_positive = not lead.coefficient.oscillates and sign(constant(lead.coefficient) * c) == 1
        factor = ClosedFactor(
            self.tree(form), tuple(log.items()), True, form.oscillates, is_positive
        )
        return self.monomial(size) * Monomial({factor: exponent}), int_if_whole(c)

    def finite_terms(self, form: SymbolicSum, size: Size) -> list[MonomialTerm] | None:
        """All of form·size, distributed, if that ends."""
        terms = self.reading.lenient(form).terms(form)
        found = list(terms) if is_polynomial(form) else take(_FINITE + 1, terms)
        if len(found) > _FINITE and not is_polynomial(form):
            return None
        return [self.pair(Lead(c, size | inner)) for c, inner in found]

    def all_terms(self, form: SymbolicSum, size: Size) -> list[MonomialTerm]:
        found = self.finite_terms(form, size)
        return [self.closed(form, size)] if found is None else found

    def tree(self, form: SymbolicSum) -> Tree:
        """The form in the user's variable."""

        def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
            if factor.kind is SCALE:
                size = {scale_of(factor): exponent_of(factor, exponent)}
                unit, powers = self.point.powers(self.monomial(size))
                return form_of(unit) * self._written(powers)
            if factor.kind is PHASE:
                if angle_of(factor).stands_for is not None:
                    raise UndecidedError(
                        f"a function of the oscillation {describe(angle_of(factor).unit)} is known "
                        "only by its bounds, so it has no expansion."
                    )
                return self._written([(self.tree(angle_of(factor).form), exponent)])
            if not (factor.top or factor.oscillates):
                return single(factor, exponent)
            if (
                isinstance(factor.data, FormalSeriesFunction)
                and not factor.function._traits.written
            ):
                raise UndecidedError(
                    "a coefficient has no end and no closed form. Expand with terms=n."
                )
            if factor.kind is BASE and type(exponent) is int:
                return unexpanded_power(argument, exponent)
            return single(factor.with_argument(argument), exponent)

        return tree_of_form(rebuilt(form, image))

    def _written(self, powers: list[tuple[Tree, Exact]]) -> SymbolicSum:
        """Trees as atoms, for the printer to arrange."""
        result = form_of(1)
        for base, e in powers:
            tree, exponent = (base, e) if is_rational(e) else (layout.power(base, e), 1)
            if text(tree) not in self._atoms:
                self._atoms[text(tree)] = Atom(WRITTEN, tree, None)
            result *= single(self._atoms[text(tree)], exponent)
        return result

    def basis(self) -> list[str]:
        written = [scale for scale in self.scales if not (scale.log and scale.log.oscillates)]
        return [text(self.point.tree(1, self.scale(scale))) for scale in written]
