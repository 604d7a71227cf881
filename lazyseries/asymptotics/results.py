"""From the engine's scales and closed forms to the monomials of an `Expansion`."""

from __future__ import annotations

from itertools import islice
from typing import Any

from more_itertools import take

from ..constants import form_of
from ..errors import UndecidedError
from ..expansion.monomials import UNIT_MONOMIAL, Closed, Monomial, exponential, iterated_log, x_to
from ..forms.form import (
    BASE,
    PHASE,
    SCALE,
    SYMBOL,
    Atom,
    Form,
    atom,
    bracketed,
    inner_atoms,
    single,
    substitute,
)
from ..forms.printing import write
from ..ground.scalars import Rational
from ..text import layout
from .basis import Lead, Scale, Size, constant, exponent_of
from .exp_log import is_polynomial
from .germs import Engine

_KNOWN = 4  # terms kept of a logarithm that never ends
_FINITE = 12  # a coefficient with more terms than this stays closed, unless it is a polynomial


class Results:
    def __init__(self, engine: Engine) -> None:
        self.engine, self.point = engine, engine.basis.point
        self._scales: dict[Scale, Monomial] = {}

    def scale(self, scale: Scale) -> Monomial:
        if scale not in self._scales:
            self._scales[scale] = (
                iterated_log(scale.depth) if scale.depth is not None else self._exponential(scale)
            )
        return self._scales[scale]

    def _exponential(self, scale: Scale) -> Monomial:
        assert scale.log is not None
        if scale.log.waves:
            raise UndecidedError(
                f"{scale} oscillates in its growth, so it is not a term of an expansion."
            )
        terms = {
            self.monomial(size): constant(c)
            for c, size in islice(self.engine.terms(scale.log), _KNOWN)
        }
        if len(scale.log.terms) == 1 and is_polynomial(scale.log):
            return exponential(terms)
        return Monomial({Closed(f"exp({self.text(scale.log)})", tuple(terms.items()), False): 1})

    def monomial(self, size: Size) -> Monomial:
        result = UNIT_MONOMIAL
        for scale, e in size.items():
            result *= x_to(e) if scale.depth == 0 else self.scale(scale) ** e
        return result

    def pair(self, lead: Lead) -> tuple[Monomial, Any]:
        if lead.coefficient.waves:
            return self.closed(lead.coefficient, lead.size)
        return self.monomial(lead.size), constant(lead.coefficient)

    def closed(self, form: Form, size: Size) -> tuple[Monomial, Any]:
        """A form that is not expanded, times a monomial."""
        lead = self.engine.leading(form)
        assert lead is not None
        way, exponent = (-1 if self.text(form).startswith("-") else 1), 1
        form = form.scaled(way)
        if len(form.terms) == 1:
            ((product, c),) = form.terms.items()
            form, way = form.scaled(1 / c), form_of(way).scaled(c).rational()  # type: ignore[assignment]
            if all(e < 0 for _, e in product):
                form, exponent = form**-1, -1
        log = (self.monomial(lead.size) ** exponent).logarithm
        factor = Closed(self.text(form), tuple(log.items()), True, form.waves)
        return self.monomial(size) * Monomial({factor: exponent}), way

    def all_terms(self, form: Form, size: Size) -> list[tuple[Monomial, Any]]:
        """All of form·size: distributed if that ends, and otherwise closed."""
        terms = self.engine.terms(form)
        found = list(terms) if is_polynomial(form) else take(_FINITE + 1, terms)
        if len(found) > _FINITE and not is_polynomial(form):
            return [self.closed(form, size)]
        return [self.pair(Lead(c, size | inner)) for c, inner in found]

    def text(self, form: Form) -> str:
        """The form in the user's variable."""
        arguments: dict[Atom, Form] = {}

        def image(factor: Atom, exponent: Rational) -> Form:
            if factor.kind is SCALE:
                unit, powers = self.point.powers(
                    self.monomial({factor.top: exponent_of(factor, exponent)})
                )
                return form_of(unit) * _written(powers)
            if factor.kind is PHASE:
                scale, unit, written = factor.data
                if not written:
                    raise UndecidedError("the absolute value of an oscillation has no expansion.")
                return _written([(self.text(unit * scale.log if scale else unit), exponent)])
            if not (factor.top or factor.waves):
                return single(factor, exponent)
            if factor.kind is BASE and type(exponent) is int:
                return bracketed(arguments[factor], exponent)
            return single(atom(factor.kind, factor.data, arguments[factor]), exponent)

        for factor in inner_atoms(form):
            arguments[factor] = substitute(factor.argument, image)
        return write(substitute(form, image))

    def basis(self) -> list[str]:
        return [
            self.point.write(1, self.scale(scale))
            for scale in self.engine.basis.scales
            if not (scale.log and scale.log.waves)
        ]


def _written(powers: list[tuple[str, Any]]) -> Form:
    """Formulas as atoms, for printing alone."""
    result = form_of(1)
    for text, e in powers:
        rational = form_of(e).rational() is not None
        result *= single(
            atom(SYMBOL, text if rational else layout.power(text, e)), e if rational else 1
        )
    return result
