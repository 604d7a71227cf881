"""Rational combinations of products of powers of atoms.

Atoms are interned, so they compare by identity, and a product is a frozenset of (atom, exponent)
with rational exponents. The only rule applied here is that a prime's exponent stays in (0, 1).
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable
from functools import reduce
from itertools import count
from math import floor
from operator import attrgetter
from typing import TYPE_CHECKING, Literal, Protocol, cast
from weakref import WeakValueDictionary

from flint import acb, fmpq

from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import (
    HALF,
    Rational,
    fmpq_power,
    from_fmpq,
    int_if_whole,
    to_fmpq,
)
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import count_products
from lazyseries.errors import PoleError, TooLargeError
from lazyseries.symbolic.forms.function import FormFunction
from lazyseries.symbolic.forms.primes import prime_factors

if TYPE_CHECKING:
    from lazyseries.core.trees.tree import Tree

MAX_PRODUCT = 400_000  # pairs of terms in one multiplication

# The kinds of atom, and what each holds.
PRIME = "prime"  # data: a prime, a number too hard to factor, or -1
SYMBOL = "symbol"  # data: a name, or a positive float that is rounded
PARAMETER = "parameter"  # data: its name, with what is assumed of it
BASE = "base"  # argument: a sum that is raised to a power
EXP = "exp"
LOG = "log"
CALL = "call"  # data: a function of the table
SCALE = "scale"  # top: an element of an asymptotic basis; data: a constant factor of its exponent
PHASE = "phase"  # data: what identifies an unbounded angle
WRITTEN = "written"  # data: a tree, in a form that is made only to be printed


class RankedScale(Protocol):
    """What a form knows of an element of an asymptotic basis."""

    rank: int  # a scale of higher rank grows faster

    def written(self, exponent: Exact) -> tuple[Tree, Exact]:
        """Return a power of the scale, as a base and an exponent to print."""


class PrintableAngle(Protocol):
    """What a form knows of an unbounded angle."""

    def tree(self) -> Tree:
        """Return its formula."""


class Atom:
    """`top` is the fastest scale it depends on, and `oscillates` says that it depends on a phase.

    `real` and `positive` are proved facts, which only `learn` adds to. `may_be_related` says that
    it may satisfy a relation with other atoms that only the normal form shows.
    """

    __slots__ = (
        "__weakref__", "argument", "ball", "data", "kind", "may_be_related", "parameters",
        "positive", "real", "serial", "top", "oscillates",
    )  # fmt: skip

    def __init__(
        self,
        kind: str,
        data: Hashable,
        argument: SymbolicSum | None,
        top: RankedScale | None = None,
    ) -> None:
        self.kind, self.data, self.serial = kind, data, next(_serials)
        self.argument = ZERO if argument is None else argument
        self.top: RankedScale | None = top or self.argument.top
        self.oscillates: bool = kind == PHASE
        self.may_be_related: bool = kind in (BASE, CALL)
        for inner in self.argument.atoms():
            self.oscillates |= inner.oscillates
            self.may_be_related |= inner.may_be_related
        self.real: bool = kind not in (LOG, CALL) and self.argument.is_real
        self.real &= kind is not PRIME or data != -1
        self.positive: bool = self.real and kind in (PRIME, EXP, SCALE, SYMBOL)
        self.parameters = frozenset({self}) if kind is PARAMETER else self.argument.parameters
        if kind is CALL:
            self.parameters |= self.function._parameters
        self.ball: tuple[int, acb] | None = None  # its last enclosure, with the precision

    def learn(self, real: bool, positive: bool = False) -> Atom:
        self.real = self.real or real or positive
        self.positive = self.positive or positive
        return self

    def with_argument(self, argument: SymbolicSum) -> Atom:
        return atom(self.kind, self.data, argument)

    @property
    def prime(self) -> int:
        return cast(int, self.data)

    @property
    def name(self) -> str:
        """Of a parameter."""
        return cast(tuple[str], self.data)[0]

    @property
    def function(self) -> FormFunction:
        return cast("FormFunction", self.data)

    @property
    def scale(self) -> RankedScale:
        """`top`, of an atom that is known to have one."""
        return cast("RankedScale", self.top)

    @property
    def unit_exponent(self) -> Exact:
        return cast("Exact", self.data)

    @property
    def angle(self) -> PrintableAngle:
        return cast("PrintableAngle", self.data)

    @property
    def tree(self) -> Tree:
        return cast("Tree", self.data)


Product = frozenset[tuple[Atom, Rational]]
UNIT: Product = frozenset()
_NO_ATOMS: frozenset[Atom] = frozenset()

_serials = count()
_atoms: WeakValueDictionary[Hashable, Atom] = WeakValueDictionary()


def atom(kind: str, data: Hashable = None, argument: SymbolicSum | None = None) -> Atom:
    key = kind, data, argument
    with locks.CACHES:
        if (found := _atoms.get(key)) is None:
            found = _atoms[key] = Atom(kind, data, argument)
    return found


def multiply(a: Product, b: Product) -> tuple[Product, int]:
    """The product, and the integer that whole powers of primes carry out of it."""
    if not a or not b:
        return a or b, 1
    powers, carry = dict(a), 1
    for factor, exponent in b:
        if factor in powers:
            exponent = int_if_whole(exponent + powers.pop(factor))
            if factor.kind is PRIME and exponent >= 1:
                carry, exponent = carry * factor.prime, int_if_whole(exponent - 1)
        if exponent:
            powers[factor] = exponent
    return frozenset(powers.items()), carry


class SymbolicSum:
    """An immutable sum of terms, none with a zero coefficient."""

    __slots__ = ("_hash", "_top", "terms")

    def __init__(self, terms: dict[Product, fmpq]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._top: RankedScale | Literal[False] | None = False

    # These are asked at every step, and plain loops cost half of what comprehensions do.

    @property
    def top(self) -> RankedScale | None:
        if self._top is False:
            top = None
            for product in self.terms:
                for factor, _ in product:
                    if (own := factor.top) and (top is None or own.rank > top.rank):
                        top = own
            self._top = top
        return self._top

    def atoms(self) -> set[Atom]:
        found = set()
        for product in self.terms:
            for factor, _ in product:
                found.add(factor)
        return found

    @property
    def oscillates(self) -> bool:
        for product in self.terms:
            for factor, _ in product:
                if factor.oscillates:
                    return True
        return False

    @property
    def parameters(self) -> frozenset[Atom]:
        found = _NO_ATOMS
        for product in self.terms:
            for factor, _ in product:
                if factor.parameters:
                    found |= factor.parameters
        return found

    @property
    def is_constant(self) -> bool:
        return self.top is None and not self.oscillates

    @property
    def is_real(self) -> bool:
        """Whether the form is real on its face."""
        for product in self.terms:
            for factor, exponent in product:
                if not (factor.positive or factor.real and type(exponent) is int):
                    return False
        return True

    def rational(self) -> Rational | None:
        if len(self.terms) == 1 and UNIT in self.terms:
            return from_fmpq(self.terms[UNIT])
        return None if self.terms else 0

    def constant_term(self) -> Rational:
        return from_fmpq(self.terms[UNIT]) if UNIT in self.terms else 0

    def lone_atom(self) -> Atom | None:
        """The atom, if the form is just that."""
        if len(self.terms) == 1:
            ((product, c),) = self.terms.items()
            if c == 1 and len(product) == 1:
                ((factor, exponent),) = product
                return factor if exponent == 1 else None
        return None

    def content(self) -> fmpq:
        """The positive gcd of the coefficients."""
        return abs(reduce(fmpq.gcd, self.terms.values()))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SymbolicSum) and self.terms == other.terms

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset([(p, int(c.p), int(c.q)) for p, c in self.terms.items()]))
        return self._hash

    def __add__(self, other: SymbolicSum) -> SymbolicSum:
        if not self.terms or not other.terms:
            return self if self.terms else other
        return total((self, other))

    def __neg__(self) -> SymbolicSum:
        return SymbolicSum({product: -c for product, c in self.terms.items()})

    def __sub__(self, other: SymbolicSum) -> SymbolicSum:
        return self + -other

    def scaled(self, k: fmpq | int) -> SymbolicSum:
        if k == 1:
            return self
        return SymbolicSum({product: c * k for product, c in self.terms.items()}) if k else ZERO

    def __mul__(self, other: SymbolicSum) -> SymbolicSum:
        a, b = self.terms, other.terms
        if len(b) == 1 and UNIT in b:
            return self.scaled(b[UNIT])
        if len(a) == 1 and UNIT in a:
            return other.scaled(a[UNIT])
        if len(a) * len(b) > MAX_PRODUCT:
            raise TooLargeError(f"a closed form has grown past {MAX_PRODUCT:,} terms.")
        count_products(len(a) * len(b))
        terms: dict[Product, fmpq] = {}
        for p, c in a.items():
            for q, d in b.items():
                product, carry = multiply(p, q)
                value = c * d if carry == 1 else c * d * carry
                terms[product] = terms[product] + value if product in terms else value
        return SymbolicSum({product: c for product, c in terms.items() if c})

    def __pow__(self, n: int) -> SymbolicSum:
        """An integer power, multiplied out if it is positive."""
        if len(self.terms) == 1:
            ((product, c),) = self.terms.items()
            return term(fmpq_power(c, n), [(factor, e * n) for factor, e in product])
        if n < 0:
            return unexpanded_power(self, n)
        result = self if n else ONE
        for bit in f"{n:b}"[1:]:
            result = result * result * self if bit == "1" else result * result
            if any(c.height_bits() > 2**24 for c in result.terms.values()):
                raise TooLargeError("an exact power has grown past the limit on one number.")
        return result


ZERO = SymbolicSum({})
ONE = SymbolicSum({UNIT: fmpq(1)})


def number(q: Rational | fmpq) -> SymbolicSum:
    return SymbolicSum({UNIT: q if isinstance(q, fmpq) else to_fmpq(q)}) if q else ZERO


def term(c: fmpq | int, powers: Iterable[tuple[Atom, Rational]]) -> SymbolicSum:
    """c times powers of distinct atoms."""
    kept = []
    for factor, exponent in powers:
        if factor.kind is PRIME and not 0 <= exponent < 1:
            c = fmpq_power(fmpq(factor.prime), floor(exponent)) * c
            exponent -= floor(exponent)
        if exponent:
            kept.append((factor, exponent if type(exponent) is int else int_if_whole(exponent)))
    return SymbolicSum({frozenset(kept): c if type(c) is fmpq else fmpq(c)})


def single(factor: Atom, exponent: Rational = 1) -> SymbolicSum:
    return term(1, [(factor, exponent)])


def total(forms: Iterable[SymbolicSum]) -> SymbolicSum:
    terms: dict[Product, fmpq] = {}
    for form in forms:
        if not terms:
            terms.update(form.terms)
            continue
        for product, c in form.terms.items():
            if product not in terms:
                terms[product] = c
            elif value := terms[product] + c:
                terms[product] = value
            else:
                del terms[product]
    return SymbolicSum(terms)


def radical(q: fmpq, exponent: Rational) -> SymbolicSum:
    """A rational power of a positive rational."""
    if q == 1:
        return ONE
    return term(1, [(atom(PRIME, p), e * exponent) for p, e in prime_factors(q)])


def unexpanded_power(form: SymbolicSum, exponent: Rational, positive: bool = False) -> SymbolicSum:
    """The principal power, not multiplied out. `positive` says that the form is known to be."""
    if not form:
        if exponent < 0:
            raise PoleError("division by zero.")
        return ZERO
    content, outside = form.content(), []
    if len(form.terms) == 1:
        if type(exponent) is int:
            return form**exponent
        ((product, c),) = form.terms.items()
        outside = [(a, e * exponent) for a, e in product if a.positive]
        form = term(c, [(a, e) for a, e in product if not a.positive])
    result = (
        number(fmpq_power(content, exponent))
        if type(exponent) is int
        else radical(content, exponent)
    )
    if (form := form.scaled(1 / content)) != ONE:
        result *= single(atom(BASE, None, form).learn(positive, positive), exponent)
    return result * term(1, outside) if outside else result


def exp_of_sum(
    form: SymbolicSum, power: Callable[[SymbolicSum, Rational], SymbolicSum]
) -> SymbolicSum:
    """The product of the exponentials of the terms, where exp(c·log u) is `power(u, c)`."""
    result = ONE
    for product, c in form.terms.items():
        unit = term(1, product)
        if (lone := unit.lone_atom()) and lone.kind is LOG:
            result *= power(lone.argument, from_fmpq(c))
        else:
            result *= single(atom(EXP, None, unit), from_fmpq(c))
    return result


def real_log(form: SymbolicSum) -> SymbolicSum:
    """The logarithm of a positive form, as it stands."""
    return single(atom(LOG, None, form).learn(True, (form.rational() or 0) > 1))


def log_of_term(form: SymbolicSum) -> SymbolicSum:
    """The logarithm of a positive rational times powers of positive atoms."""
    ((product, c),) = form.terms.items()
    logs = [real_log(number(p)).scaled(e) for p, e in prime_factors(c)]
    for a, e in product:
        inside = number(a.prime) if a.kind is PRIME else a.argument if a.kind is BASE else single(a)
        logs.append((a.argument if a.kind is EXP else real_log(inside)) * number(e))
    return total(logs)


def inner_atoms(form: SymbolicSum, known: Container[Atom] = ()) -> list[Atom]:
    """Every atom inside the form that is not yet known, each after those it depends on."""
    found: set[Atom] = set()
    stack = [form]
    while stack:
        for factor in stack.pop().atoms():
            if factor not in found and factor not in known:
                found.add(factor)
                stack.append(factor.argument)
    return sorted(found, key=attrgetter("serial"))


def substitute(form: SymbolicSum, image: Callable[[Atom, Rational], SymbolicSum]) -> SymbolicSum:
    """The form with `image(atom, exponent)` for each power of an atom."""
    return total(
        reduce(SymbolicSum.__mul__, (image(a, e) for a, e in product), number(c))
        for product, c in form.terms.items()
    )


def rebuilt(
    form: SymbolicSum, image: Callable[[Atom, Rational, SymbolicSum], SymbolicSum]
) -> SymbolicSum:
    """The form with `image(atom, exponent, its rebuilt argument)` for each power, at any depth."""
    arguments: dict[Atom, SymbolicSum] = {}

    def of_power(factor: Atom, exponent: Rational) -> SymbolicSum:
        return image(factor, exponent, arguments[factor])

    for factor in inner_atoms(form):
        arguments[factor] = substitute(factor.argument, of_power)
    return substitute(form, of_power)


MINUS_ONE = atom(PRIME, -1)
IMAGINARY = single(MINUS_ONE, HALF)
PI = single(atom(SYMBOL, "pi"))
