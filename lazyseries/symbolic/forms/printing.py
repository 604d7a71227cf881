"""Closed forms as a person would write them: log(6), sqrt(2*pi), exp(1 + pi), (1 + E)/(2 + pi).

A form keeps its value split as finely as possible: log(6) is log(2) + log(3), and exp(1 + π) is
exp(1)·exp(π). Printing joins such pieces again, takes a shared denominator out of a sum, and puts
terms and factors in a fixed order. The result is a `Tree`, which can be written as text or LaTeX.
"""

from fractions import Fraction
from functools import reduce
from math import prod
from typing import NamedTuple

from flint import fmpq

from lazyseries.core.number.exact import has_parameters
from lazyseries.core.number.polynomials import collect
from lazyseries.core.number.scalars import Number, Rational, from_fmpq, to_fmpq
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import brief, text
from lazyseries.core.trees.tracing import applied
from lazyseries.core.trees.tree import Head, Tree, call, leaf
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    LOG,
    PARAMETER,
    PHASE,
    POWER_OF_I,
    PRIME,
    SCALE,
    SYMBOL,
    UNIT,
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

# The order of the factors of a term, by the kinds of their atoms.
_ORDER = {
    PRIME: 0,
    SYMBOL: 1,
    PARAMETER: 2,
    WRITTEN: 3,
    SCALE: 4,
    EXP: 5,
    LOG: 6,
    CALL: 7,
    BASE: 8,
    PHASE: 9,
}
_MAX_MERGED_LOG_BITS = 64  # of the rational in a logarithm that stands for several
_MAX_MERGED_RADICAND = 10**6  # of a root that stands for several with different exponents


def tree_of_form(form: SymbolicSum, is_brief: bool = False) -> Tree:
    """Return the formula of a form. `is_brief` cuts each long argument of an atom short."""
    printer = _Printer()
    for factor in inner_atoms(form):
        argument = printer.sum(factor.argument)
        printer.arguments[factor] = _shortened(argument) if is_brief else argument
    return printer.sum(form)


def describe(form: SymbolicSum) -> str:
    """Return the form as text, cut to fit in a message."""
    return brief(text(tree_of_form(form, is_brief=True)))


def _shortened(tree: Tree) -> Tree:
    """Return the tree if its text is short, and otherwise a leaf with that text cut short."""
    full = text(tree)
    short = brief(full)
    return tree if short == full else leaf(Head.VERBATIM, short)


def _exponent_key(exponent: Number) -> tuple[str, Number]:
    """Return a key that orders exponents. Printing must not split into cases on their signs."""
    return (str(exponent), 0) if has_parameters(exponent) else ("", exponent)


def _prime_under_log(factor: Atom) -> int | None:
    """Return p if the atom is log(p) for an integer p, and otherwise None."""
    value = factor.argument.rational() if factor.kind is LOG else None
    return value if isinstance(value, int) else None


def _split_log(product: Product) -> tuple[Product, int | None]:
    """Return (u, p) if the product is u·log(p) for just one prime p; else (product, None)."""
    logs = [(a, e) for a, e in product if _prime_under_log(a)]
    if len(logs) == 1:
        ((logarithm, exponent),) = logs
        if exponent == 1:
            return product - {(logarithm, exponent)}, _prime_under_log(logarithm)
    return product, None


def _rank(product: Product) -> tuple[float, str]:
    """Return the key that orders terms: simple ones first, and then by their parameters.

    A power of a parameter counts as that many factors, and dividing by it as half a factor more.
    Among terms of one size the text sorts by name and then by falling exponent: a**2, a*b, b**2.
    """
    powers = sorted((a.name, e) for a, e in product if a.kind is PARAMETER)
    extra = sum(abs(float(e)) - 1 + (0.5 if e < 0 else 0.0) for _, e in powers)
    tie_break = " ".join(f"{name} {1000 - float(e):09.3f}" for name, e in powers)
    return len(product) + extra, tie_break


def _divisor_to_flip(form: SymbolicSum) -> Atom | None:
    """Return the bracket in the denominator that should take the form's minus sign, if one should.

    -1/(q - 1) reads better as 1/(1 - q).
    """
    if not form.parameters or any(c > 0 for c in form.terms.values()):
        return None
    shared = frozenset.intersection(*form.terms)
    divisors = [a for a, e in shared if a.kind is BASE and a.parameters and e == -1]
    if len(divisors) != 1:
        return None
    (divisor,) = divisors
    has_negative_term = any(c < 0 for c in divisor.argument.terms.values())
    return divisor if has_negative_term else None


def _shared_denominator(form: SymbolicSum) -> Product:
    """Return the negative powers of brackets and parameters that all terms of a sum have."""
    if len(form.terms) <= 1:
        return UNIT
    denominators = [
        frozenset((a, e) for a, e in product if a.kind in (BASE, PARAMETER) and e < 0)
        for product in form.terms
    ]
    return frozenset.intersection(*denominators)


def _as_symbolic_power(factor: Atom, e: Rational) -> tuple[SymbolicSum, SymbolicSum] | None:
    """Return (u, p) if factor**e is an exp(p·log(u)) with parameters, and otherwise None."""
    if factor.kind is not EXP or not factor.parameters or len(factor.argument.terms) != 1:
        return None
    ((product, c),) = factor.argument.terms.items()
    logs = [(a, k) for a, k in product if a.kind is LOG]
    if len(logs) != 1:
        return None
    ((logarithm, k),) = logs
    if k != 1:
        return None
    return logarithm.argument, SymbolicSum({product - {(logarithm, k)}: c}) * number(e)


def _split_symbolic_powers(product: Product) -> tuple[dict[SymbolicSum, SymbolicSum], Product]:
    """Return the exponent p of each base u that is to print as u**p, and the other factors.

    A rational power of the same base is taken in, so that a·a**b prints as a**(1 + b).
    """
    powers = []
    others = dict(product)
    for factor, e in product:
        power = _as_symbolic_power(factor, e)
        if power is not None:
            powers.append(power)
            del others[factor]
    exponents = collect(powers)
    for factor in list(others):
        base = factor.argument if factor.kind is BASE else single(factor)
        if factor.parameters and base in exponents:
            exponents[base] += number(others.pop(factor))
    return exponents, frozenset(others.items())


class _PrintedFactor(NamedTuple):
    """A power in a term, with the kind of atom that gives it its place in `_ORDER`."""

    kind: str
    base: Tree
    exponent: Number


class _PrintedSummand(NamedTuple):
    """A term of a sum, with the key from `_rank` that gives it its place."""

    rank: tuple[float, str]
    tree: Tree


class _Printer:
    """A writer of forms as trees.

    Attributes:
        arguments: The tree of the argument of each atom. The caller fills it from the inside out,
            so that deep nesting needs no deep recursion.
    """

    def __init__(self) -> None:
        self.arguments: dict[Atom, Tree] = {}

    def sum(self, form: SymbolicSum) -> Tree:
        """Return the tree of a form."""
        divisor = _divisor_to_flip(form)
        if divisor is not None:
            above = self.sum(-form * single(divisor))
            return layout.product(above, [(self.sum(-divisor.argument), -1)])
        shared = _shared_denominator(form)
        if shared:
            numerator = SymbolicSum({product - shared: c for product, c in form.terms.items()})
            return layout.product(1, [(self.sum(numerator), 1), *self.powers(shared)])
        summands = self.summands(form)
        if len(summands) > 1:
            summands.sort(key=lambda s: (s.rank, text(s.tree).lstrip("-")))
        # The first term with no minus sign moves to the front: sqrt(2) - 1, not -1 + sqrt(2).
        lead = next((s for s in summands if not layout.starts_with_minus(s.tree)), None)
        return layout.total(s.tree for s in sorted(summands, key=lambda s: s is not lead))

    def summands(self, form: SymbolicSum) -> list[_PrintedSummand]:
        """Return the terms, with those that differ only in the logarithm of a prime merged."""
        groups: dict[Product, list[Product]] = {}
        logs: dict[Product, dict[int, fmpq]] = {}
        for product, c in form.terms.items():
            cofactor, prime = _split_log(product)
            groups.setdefault(cofactor, []).append(product)
            if prime:
                logs.setdefault(cofactor, {})[prime] = c
        summands = []
        for cofactor, products in groups.items():
            merged = self.merged_logs(logs.get(cofactor, {}), cofactor)
            if merged:
                summands.append(_PrintedSummand((len(cofactor) + 1, ""), merged))
                products = [product for product in products if product == cofactor]
            for product in products:
                tree = layout.product(from_fmpq(form.terms[product]), self.powers(product))
                summands.append(_PrintedSummand(_rank(product), tree))
        return summands

    def merged_logs(self, logs: dict[int, fmpq], cofactor: Product) -> Tree | None:
        """Return cofactor·Σ c·log(p) with a single logarithm, given the c of each prime p.

        The result is None if there is nothing to merge, or the merged argument would be too long.
        """
        if len(logs) <= 1:
            return None
        common = abs(reduce(fmpq.gcd, logs.values()))
        if max(logs.values()) <= 0:
            common = -common
        bits = sum(abs(c / common) * p.bit_length() for p, c in logs.items())
        if bits > _MAX_MERGED_LOG_BITS:
            return None
        argument = prod(Fraction(p) ** int((c / common).p) for p, c in logs.items())
        merged = call(form_function("log"), layout.tree_of(argument))
        return layout.product(from_fmpq(common), [*self.powers(cofactor), (merged, 1)])

    def powers(self, product: Product) -> layout.Powers:
        """Return the factors of a product as pairs (base, exponent), in the order of printing."""
        exponents, product = _split_symbolic_powers(product)
        factors = self.radicals(product)
        factors += [self.symbolic_power(base, exponent) for base, exponent in exponents.items()]
        exponentials = [(a, e) for a, e in product if a.kind is EXP]
        if exponentials:
            factors.append(_PrintedFactor(EXP, self.exponential(exponentials), 1))
        # A radical whose base is a product has taken in π to the same exponent.
        exponents_with_pi = {f.exponent for f in factors if f.kind is PRIME and f.base.args[1:]}
        for a, e in product:
            is_in_radical = a.data == "pi" and e in exponents_with_pi
            if a.kind is SCALE:
                factors.append(_PrintedFactor(SCALE, *a.scale.written(a.unit_exponent * e)))
            elif a.kind not in (PRIME, EXP) and not is_in_radical:
                factors.append(_PrintedFactor(a.kind, self.atom(a), e))
        if len(factors) > 1:
            factors.sort(key=lambda f: (_ORDER[f.kind], text(f.base), _exponent_key(f.exponent)))
        return [(f.base, f.exponent) for f in factors]

    def symbolic_power(self, base: SymbolicSum, exponent: SymbolicSum) -> _PrintedFactor:
        """Return base**exponent, in the denominator if every term of the exponent is negative."""
        sign = -1 if all(c < 0 for c in exponent.terms.values()) else 1
        power = Tree(Head.POWER, self.sum(base), self.sum(exponent.scaled(sign)))
        return _PrintedFactor(EXP, power, sign)

    @staticmethod
    def radicals(product: Product) -> list[_PrintedFactor]:
        """Return I and the roots of integers in a product.

        Primes with one exponent go under one root, and π joins them if it has that exponent too.
        """
        primes = [(a, e) for a, e in product if a.kind is PRIME]
        factors = []
        if POWER_OF_I in primes:
            primes.remove(POWER_OF_I)
            factors.append(_PrintedFactor(SYMBOL, leaf(Head.CONSTANT, "I"), 1))
        radicands: dict[Rational, int] = {}
        for a, e in primes:
            radicands[e] = radicands.get(e, 1) * a.prime
        degrees = {e.denominator for e in radicands}
        if len(radicands) > 1 and len(degrees) == 1:  # 2**(1/3)·5**(2/3) is 50**(1/3)
            merged = prod(n**e.numerator for e, n in radicands.items())
            if 0 < merged < _MAX_MERGED_RADICAND:
                root = _PrintedFactor(PRIME, layout.tree_of(merged), Fraction(1, degrees.pop()))
                return [*factors, root]
        for exponent, n in radicands.items():
            base = layout.tree_of(n)
            if any(a.data == "pi" and e == exponent for a, e in product):
                base = Tree(Head.PRODUCT, base, leaf(Head.CONSTANT, "pi"))
            factors.append(_PrintedFactor(PRIME, base, exponent))
        return factors

    def exponential(self, powers: list[tuple[Atom, Rational]]) -> Tree:
        """Return a product of powers of EXP atoms as one exponential, as E, or as prime**u."""
        first, exponent = powers[0]
        if len(powers) == 1 and len(first.argument.terms) == 1:
            ((product, c),) = first.argument.terms.items()
            cofactor, prime = _split_log(product)
            if prime:
                above = self.sum(SymbolicSum({cofactor: to_fmpq(exponent) * c}))
                return Tree(Head.POWER, layout.tree_of(prime), above)
        argument = total(a.argument.scaled(to_fmpq(e)) for a, e in powers)
        if argument.rational() == 1:
            return leaf(Head.CONSTANT, "E")
        return call(form_function("exp"), self.sum(argument))

    def atom(self, factor: Atom) -> Tree:
        """Return the tree of an atom that is not a prime, an exponential or a scale."""
        argument = self.arguments[factor]
        if factor.kind in (CALL, LOG):
            function = factor.function if factor.kind is CALL else form_function("log")
            return applied(function, argument, factor.argument.is_real)
        if factor.kind is SYMBOL and type(factor.data) is float:
            return leaf(Head.NUMBER, factor.data)
        if factor.kind is SYMBOL:
            return leaf(Head.CONSTANT, factor.data)
        if factor.kind is PARAMETER:
            return leaf(Head.PARAMETER, factor)
        if factor.kind is PHASE:
            return factor.angle.tree()
        if factor.kind is WRITTEN:
            return factor.tree
        return argument  # a bracket
