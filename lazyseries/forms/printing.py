"""Closed forms written as a person would: log(6), sqrt(2*pi), exp(1 + pi), (1 + E)/(2 + pi)."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import prod
from typing import Any

from flint import fmpq
from more_itertools import map_reduce

from ..ground.scalars import HALF, from_fmpq, to_fmpq
from ..text import layout
from .form import (
    BASE,
    CALL,
    EXP,
    LOG,
    MINUS_ONE,
    PHASE,
    PRIME,
    SCALE,
    SYMBOL,
    Atom,
    Form,
    Product,
    inner_atoms,
    total,
)

_ORDER = {PRIME: 0, SYMBOL: 1, SCALE: 2, EXP: 3, LOG: 4, CALL: 5, BASE: 6, PHASE: 7}


def write(form: Form, shorten: Callable[[str], str] = str) -> str:
    printer = _Printer()
    for factor in inner_atoms(form):
        printer.arguments[factor] = shorten(printer.sum(factor.argument))
    return shorten(printer.sum(form))


def describe(form: Form) -> str:
    """The form, cut to fit in a message."""
    return write(form, layout.brief)


def _prime_under_log(factor: Atom) -> int | None:
    value = factor.argument.rational() if factor.kind is LOG else None
    return value if isinstance(value, int) else None


def _split_log(product: Product) -> tuple[Product, int | None]:
    """The product less its one logarithm of a prime, and that prime."""
    logs = [(a, e) for a, e in product if _prime_under_log(a)]
    if len(logs) == 1 and logs[0][1] == 1:
        return product - {logs[0]}, _prime_under_log(logs[0][0])
    return product, None


class _Printer:
    def __init__(self) -> None:
        self.arguments: dict[Atom, str] = {}

    def sum(self, form: Form) -> str:
        below = [
            frozenset(p for p in product if p[0].kind is BASE and p[1] < 0)
            for product in form.terms
        ]
        if len(below) > 1 and (shared := frozenset.intersection(*below)):
            above = Form({product - shared: c for product, c in form.terms.items()})
            return layout.product(1, [(self.sum(above), 1), *self.powers(shared)])
        texts = []
        for rest, group in map_reduce(form.terms.items(), lambda t: _split_log(t[0])[0]).items():
            logs = {p: c for product, c in group if (p := _split_log(product)[1])}
            if len(logs) > 1 and (merged := self.merged_logs(logs, rest)):
                texts.append((len(rest) + 1, merged))
                group = [(product, c) for product, c in group if product == rest]
            texts += [(len(p), layout.product(from_fmpq(c), self.powers(p))) for p, c in group]
        texts.sort(key=lambda t: (t[0], t[1].lstrip("-")))
        lead = next((t for t in texts if not t[1].startswith("-")), None)
        return layout.total(text for _, text in sorted(texts, key=lambda t: t is not lead))

    def merged_logs(self, logs: dict[int, fmpq], rest: Product) -> str | None:
        common = abs(reduce(fmpq.gcd, logs.values())) * (1 if max(logs.values()) > 0 else -1)
        if sum(abs(c / common) * p.bit_length() for p, c in logs.items()) > 64:
            return None
        inside = prod(Fraction(p) ** int((c / common).p) for p, c in logs.items())
        return layout.product(from_fmpq(common), [*self.powers(rest), (f"log({inside})", 1)])

    def powers(self, product: Product) -> list[tuple[str, Any]]:
        kinds = map_reduce(product, lambda power: power[0].kind)
        named: list[tuple[str, str, Any]] = [
            (SYMBOL, "I", 1) for a, e in product if a is MINUS_ONE and e == HALF
        ]
        roots = map_reduce(
            (p for p in kinds.pop(PRIME, []) if p != (MINUS_ONE, HALF)), lambda power: power[1]
        )
        if len(roots) > 1 and len({e.denominator for e in roots}) == 1:
            radicand = prod(a.data**e.numerator for e, group in roots.items() for a, _ in group)
            if 0 < radicand < 10**6:
                named.append((PRIME, str(radicand), Fraction(1, roots.popitem()[0].denominator)))
                roots.clear()
        for exponent, group in roots.items():
            radicand = layout.show(prod(a.data for a, _ in group))
            for power in [
                p for p in kinds.get(SYMBOL, []) if p[1] == exponent and p[0].data == "pi"
            ]:
                kinds[SYMBOL].remove(power)
                radicand += "*pi"
            named.append((PRIME, radicand, exponent))
        if exponentials := kinds.pop(EXP, None):
            inside = self.sum(total(a.argument.scaled(to_fmpq(e)) for a, e in exponentials))
            rest, prime = _split_log(next(iter(exponentials[0][0].argument.terms)))
            if prime and len(exponentials) == 1:
                exponent = self.sum(Form({rest: to_fmpq(exponentials[0][1])}))
                named.append((EXP, f"{prime}**{layout.atom(exponent)}", 1))
            else:
                named.append((EXP, "E" if inside == "1" else f"exp({inside})", 1))
        scales = (a.top.written(a.data * e) for a, e in kinds.pop(SCALE, []))
        named += [(SCALE, text, e) for text, e in scales]
        named += [(kind, self.atom(a), e) for kind, group in kinds.items() for a, e in group]
        return [(text, e) for _, text, e in sorted(named, key=lambda n: (_ORDER[n[0]], n[1:]))]

    def atom(self, factor: Atom) -> str:
        inside = self.arguments[factor]
        if factor.kind is CALL:
            return str(factor.data._written(inside))
        return {BASE: inside, LOG: f"log({inside})"}.get(factor.kind) or str(factor.data)
