"""Closed forms as a person would write them: log(6), sqrt(2*pi), exp(1 + pi), (1 + E)/(2 + pi)."""

from fractions import Fraction
from functools import reduce
from math import prod
from typing import NamedTuple

from flint import fmpq
from more_itertools import map_reduce

from lazyseries.core.number.scalars import HALF, Number, from_fmpq, to_fmpq
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import brief, text
from lazyseries.core.trees.tracing import applied
from lazyseries.core.trees.tree import Head, Tree, call, leaf
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    LOG,
    MINUS_ONE,
    PARAMETER,
    PHASE,
    PRIME,
    SCALE,
    SYMBOL,
    WRITTEN,
    Atom,
    Product,
    SymbolicSum,
    inner_atoms,
    number,
    single,
    total,
)
from lazyseries.symbolic.forms.function import form_function

_ORDER = {
    PRIME: 0,
    SYMBOL: 1,
    PARAMETER: 1.5,
    WRITTEN: 1.75,
    SCALE: 2,
    EXP: 3,
    LOG: 4,
    CALL: 5,
    BASE: 6,
    PHASE: 7,
}


def tree_of_form(form: SymbolicSum, is_brief: bool = False) -> Tree:
    printer = _Printer()
    for factor in inner_atoms(form):
        inside = printer.sum(factor.argument)
        if is_brief and (short := brief(text(inside))) != text(inside):
            inside = leaf(Head.VERBATIM, short)
        printer.arguments[factor] = inside
    return printer.sum(form)


def describe(form: SymbolicSum) -> str:
    """The form, cut to fit in a message."""
    return brief(text(tree_of_form(form, is_brief=True)))


def _prime_under_log(factor: Atom) -> int | None:
    value = factor.argument.rational() if factor.kind is LOG else None
    return value if isinstance(value, int) else None


def _split_log(product: Product) -> tuple[Product, int | None]:
    """The product less its one logarithm of a prime, and that prime."""
    logs = [(a, e) for a, e in product if _prime_under_log(a)]
    if len(logs) == 1 and logs[0][1] == 1:
        return product - {logs[0]}, _prime_under_log(logs[0][0])
    return product, None


def _rank(product: Product) -> tuple[float, str]:
    powers = sorted((a.name, e) for a, e in product if a.kind is PARAMETER)
    size = len(product) + sum(abs(float(e)) - 1 + (e < 0) / 2 for _, e in powers)
    return size, " ".join(f"{name} {1000 - float(e):09.3f}" for name, e in powers)


def _divisor_to_flip(form: SymbolicSum) -> Atom | None:
    """-1/(q - 1) reads better as 1/(1 - q)."""
    if not form.parameters or any(c > 0 for c in form.terms.values()):
        return None
    shared = frozenset.intersection(*form.terms)
    divisors = [a for a, e in shared if a.kind is BASE and a.parameters and e == -1]
    is_mixed = len(divisors) == 1 and any(c < 0 for c in divisors[0].argument.terms.values())
    return divisors[0] if is_mixed else None


def _powers_of_parameters(product: Product) -> tuple[dict[SymbolicSum, SymbolicSum], Product]:
    """exp(p·log(u)) as u: p, with any other power of u taken in; and what is left."""
    exponents: dict[SymbolicSum, SymbolicSum] = {}
    left = dict(product)
    for factor, e in product:
        if factor.kind is EXP and factor.parameters and len(factor.argument.terms) == 1:
            ((inner, c),) = factor.argument.terms.items()
            logs = [(a, k) for a, k in inner if a.kind is LOG]
            if len(logs) == 1 and logs[0][1] == 1:
                base, exponent = (
                    logs[0][0].argument,
                    SymbolicSum({inner - {logs[0]}: c}) * number(e),
                )
                exponents[base] = exponents[base] + exponent if base in exponents else exponent
                del left[factor]
    for factor in list(left):
        base = factor.argument if factor.kind is BASE else single(factor)
        if factor.parameters and base in exponents:
            exponents[base] += number(left.pop(factor))
    return exponents, frozenset(left.items())


class _PrintedFactor(NamedTuple):
    kind: str
    base: Tree
    exponent: Number


class _PrintedSummand(NamedTuple):
    rank: tuple[float, str]  # simple ones come first, and then by the powers of the parameters
    tree: Tree


class _Printer:
    def __init__(self) -> None:
        self.arguments: dict[Atom, Tree] = {}

    def sum(self, form: SymbolicSum) -> Tree:
        if (divisor := _divisor_to_flip(form)) is not None:
            top = self.sum(-form * single(divisor))
            return layout.product(top, [(self.sum(-divisor.argument), -1)])
        below = [
            frozenset(p for p in product if p[0].kind in (BASE, PARAMETER) and p[1] < 0)
            for product in form.terms
        ]
        if len(below) > 1 and (shared := frozenset.intersection(*below)):
            above = SymbolicSum({product - shared: c for product, c in form.terms.items()})
            return layout.product(1, [(self.sum(above), 1), *self.powers(shared)])
        summands = []
        for rest, group in map_reduce(form.terms.items(), lambda t: _split_log(t[0])[0]).items():
            logs = {p: c for product, c in group if (p := _split_log(product)[1])}
            if len(logs) > 1 and (merged := self.merged_logs(logs, rest)):
                summands.append(_PrintedSummand((len(rest) + 1, ""), merged))
                group = [(product, c) for product, c in group if product == rest]
            for product, c in group:
                tree = layout.product(from_fmpq(c), self.powers(product))
                summands.append(_PrintedSummand(_rank(product), tree))
        if len(summands) > 1:
            summands.sort(key=lambda s: (s.rank, text(s.tree).lstrip("-")))
        lead = next((s for s in summands if not layout.starts_with_minus(s.tree)), None)
        return layout.total(s.tree for s in sorted(summands, key=lambda s: s is not lead))

    def merged_logs(self, logs: dict[int, fmpq], rest: Product) -> Tree | None:
        common = abs(reduce(fmpq.gcd, logs.values())) * (1 if max(logs.values()) > 0 else -1)
        if sum(abs(c / common) * p.bit_length() for p, c in logs.items()) > 64:
            return None
        inside = prod(Fraction(p) ** int((c / common).p) for p, c in logs.items())
        merged = call(form_function("log"), layout.tree_of(inside))
        return layout.product(from_fmpq(common), [*self.powers(rest), (merged, 1)])

    def powers(self, product: Product) -> layout.Powers:
        exponents, product = _powers_of_parameters(product)
        factors = self.radicals(product)
        for base, exponent in exponents.items():
            is_below = all(c < 0 for c in exponent.terms.values())
            power = Tree(Head.POWER, self.sum(base), self.sum(-exponent if is_below else exponent))
            factors.append(_PrintedFactor(EXP, power, -1 if is_below else 1))
        if exponentials := [(a, e) for a, e in product if a.kind is EXP]:
            factors.append(_PrintedFactor(EXP, self.exponential(exponentials), 1))
        radical_exponents = {f.exponent for f in factors if f.kind is PRIME and f.base.args[1:]}
        for a, e in product:
            if a.kind is SCALE:
                factors.append(_PrintedFactor(SCALE, *a.scale.written(a.unit_exponent * e)))
            elif a.kind not in (PRIME, EXP) and not (a.data == "pi" and e in radical_exponents):
                factors.append(_PrintedFactor(a.kind, self.atom(a), e))
        if len(factors) > 1:
            factors.sort(key=lambda f: (_ORDER[f.kind], text(f.base), f.exponent))
        return [(f.base, f.exponent) for f in factors]

    @staticmethod
    def radicals(product: Product) -> list[_PrintedFactor]:
        """The roots of integers, those with one exponent together, and with π if it has it too."""
        primes = [(a, e) for a, e in product if a.kind is PRIME]
        factors = []
        if (MINUS_ONE, HALF) in primes:
            primes.remove((MINUS_ONE, HALF))
            factors.append(_PrintedFactor(SYMBOL, leaf(Head.CONSTANT, "I"), 1))
        roots = map_reduce(primes, lambda power: power[1], lambda power: power[0].prime, prod)
        if len(roots) > 1 and len(degrees := {e.denominator for e in roots}) == 1:
            radicand = prod(n**e.numerator for e, n in roots.items())
            if 0 < radicand < 10**6:
                root = _PrintedFactor(PRIME, layout.tree_of(radicand), Fraction(1, degrees.pop()))
                return [*factors, root]
        for exponent, n in roots.items():
            base = layout.tree_of(n)
            if any(a.data == "pi" and e == exponent for a, e in product):
                base = Tree(Head.PRODUCT, base, leaf(Head.CONSTANT, "pi"))
            factors.append(_PrintedFactor(PRIME, base, exponent))
        return factors

    def exponential(self, powers: list[tuple[Atom, int | Fraction]]) -> Tree:
        first, exponent = powers[0]
        product, c = next(iter(first.argument.terms.items()))
        rest, prime = _split_log(product)
        if prime and len(powers) == len(first.argument.terms) == 1:
            above = self.sum(SymbolicSum({rest: to_fmpq(exponent) * c}))
            return Tree(Head.POWER, layout.tree_of(prime), above)
        inside = total(a.argument.scaled(to_fmpq(e)) for a, e in powers)
        if inside.rational() == 1:
            return leaf(Head.CONSTANT, "E")
        return call(form_function("exp"), self.sum(inside))

    def atom(self, factor: Atom) -> Tree:
        inside = self.arguments[factor]
        if factor.kind in (CALL, LOG):
            return applied(
                factor.function if factor.kind is CALL else form_function("log"),
                inside,
                factor.argument.is_real,
            )
        if factor.kind is SYMBOL and type(factor.data) is float:
            return leaf(Head.NUMBER, factor.data)
        if factor.kind is SYMBOL:
            return leaf(Head.CONSTANT, factor.data)
        if factor.kind is PARAMETER:
            return leaf(Head.PARAMETER, factor)
        if factor.kind is PHASE:
            return factor.angle.tree()
        return factor.tree if factor.kind is WRITTEN else inside
