"""From the engine's scales and closed forms to the monomials of an `Expansion`.

Scales and forms belong to one run. An `Expansion` outlives it, and has its own `Monomial`s, which
can be compared across runs. What has no finite expansion, such as 1/(2 - log(x)) or a wave, becomes
a `ClosedFactor`: a formula, with enough of its logarithm to rank it.
"""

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

_LOG_TERMS_KEPT = 4  # terms kept of a logarithm that never ends
_MAX_FINITE_TERMS = 12  # a longer coefficient stays closed, unless it is a polynomial


class ResultBuilder:
    """The converter of one run's terms into those that the user sees."""

    def __init__(self, engine: Engine) -> None:
        self.leading_terms, self.point, self.scales = (
            engine.leading_terms,
            engine.point,
            engine.basis.scales,
        )
        self._scales: dict[Scale, Monomial] = {}
        self._atoms: dict[str, Atom] = {}

    def scale(self, scale: Scale) -> Monomial:
        """Return a scale as a `Monomial`."""
        if scale not in self._scales:
            self._scales[scale] = (
                iterated_log(scale.depth) if scale.depth is not None else self._exponential(scale)
            )
        return self._scales[scale]

    def _exponential(self, scale: Scale) -> Monomial:
        """Return an exponential scale as a `Monomial`: closed, unless its logarithm is one term."""
        assert scale.log is not None
        if scale.log.oscillates:
            raise UndecidedError(
                f"{scale} oscillates in its growth, so it is not a term of an expansion."
            )
        terms: MonomialSum = {
            self.monomial(size): constant(c)
            for c, size in islice(self.leading_terms.terms(scale.log), _LOG_TERMS_KEPT)
        }
        if len(scale.log.terms) == 1 and is_polynomial(scale.log):
            return exponential(terms)
        return Monomial(
            {ClosedFactor(call(exp, self.tree(scale.log)), tuple(terms.items()), False): 1}
        )

    def monomial(self, size: Size) -> Monomial:
        """Return a product of powers of scales as a `Monomial`."""
        result = UNIT_MONOMIAL
        for scale, e in size.items():
            result *= x_to(e) if scale.depth == 0 else self.scale(scale) ** e
        return result

    def pair(self, lead: Lead) -> MonomialTerm:
        """Return a term as (monomial, coefficient). A wave becomes a factor of the monomial."""
        if lead.coefficient.oscillates:
            waves.require_nonzero_somewhere(lead.coefficient)
            return self.closed(lead.coefficient, lead.size)
        return self.monomial(lead.size), constant(lead.coefficient)

    def closed(self, form: SymbolicSum, size: Size) -> MonomialTerm:
        """Return form·size as one term, in which the form is a closed factor and is not expanded.

        A sign, a rational factor and a reciprocal are kept outside the factor, so that it prints
        well.
        """
        lead = self.leading_terms.leading(form)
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
        """Return all the terms of form·size, or None if they are not soon seen to end."""
        terms = self.leading_terms.lenient(form).terms(form)
        found = list(terms) if is_polynomial(form) else take(_MAX_FINITE_TERMS + 1, terms)
        if len(found) > _MAX_FINITE_TERMS and not is_polynomial(form):
            return None
        return [self.pair(Lead(c, size | inner)) for c, inner in found]

    def all_terms(self, form: SymbolicSum, size: Size) -> list[MonomialTerm]:
        """Return all of form·size: as its terms if they end, and otherwise as one closed term."""
        found = self.finite_terms(form, size)
        return [self.closed(form, size)] if found is None else found

    def tree(self, form: SymbolicSum) -> Tree:
        """Return the formula of a form in the user's variable, or raise UndecidedError."""

        def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
            if factor.kind is SCALE:
                size = {scale_of(factor): exponent_of(factor, exponent)}
                unit, powers = self.point.powers(self.monomial(size))
                return form_of(unit) * self._written(powers)
            if factor.kind is PHASE:
                angle = angle_of(factor)
                if angle.stands_for is not None:
                    raise UndecidedError(
                        f"a function of the oscillation {describe(angle.unit)} is known "
                        "only by its bounds, so it has no expansion."
                    )
                return self._written([(self.tree(angle.form), exponent)])
            if not (factor.top or factor.oscillates):
                return single(factor, exponent)
            is_formal_series = isinstance(factor.data, FormalSeriesFunction)
            if is_formal_series and not factor.function._traits.written:
                raise UndecidedError(
                    "a coefficient has no end and no closed form. Expand with terms=n."
                )
            if factor.kind is BASE and type(exponent) is int:
                return unexpanded_power(argument, exponent)
            return single(factor.with_argument(argument), exponent)

        return tree_of_form(rebuilt(form, image))

    def _written(self, powers: list[tuple[Tree, Exact]]) -> SymbolicSum:
        """Return a product of powers of trees as a form, for the printer to arrange.

        Trees that print alike share one atom, so that their powers combine.
        """
        result = form_of(1)
        for base, e in powers:
            tree, exponent = (base, e) if is_rational(e) else (layout.power(base, e), 1)
            key = text(tree)
            if key not in self._atoms:
                self._atoms[key] = Atom(WRITTEN, tree, None)
            result *= single(self._atoms[key], exponent)
        return result

    def basis(self) -> list[str]:
        """Return the scales as text, the slowest first, but for those whose growth oscillates."""
        written = [scale for scale in self.scales if not (scale.log and scale.log.oscillates)]
        return [text(self.point.tree(1, self.scale(scale))) for scale in written]
