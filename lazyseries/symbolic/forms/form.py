"""Atoms, products and forms, with their arithmetic. `lazyseries.symbolic.forms` defines the terms.

Atoms are interned, so they compare by identity. A product is a frozenset of pairs (atom, exponent),
and a form holds a dict from products to coefficients. An exponent that is whole is an int.

The only simplification applied here is that a prime's exponent stays in (0, 1), so that 2**(3/2)
is 2·2**(1/2). Nothing here asks for a sign or tests for zero. The simplifications that do are in
`lazyseries.symbolic.constants.rules`.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable
from functools import reduce
from itertools import count
from math import floor
from operator import attrgetter
from typing import TYPE_CHECKING, Literal, Protocol, TypeVar, cast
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

T = TypeVar("T")

MAX_PRODUCT = 400_000  # pairs of terms in one multiplication
_MAX_COEFFICIENT_BITS = 2**24  # in a power that is being multiplied out

# The kinds of atom, and what each holds.
PRIME = "prime"  # data: a prime, a number too hard to factor, or -1
SYMBOL = "symbol"  # data: the name "pi" or "EulerGamma", or a positive float that is rounded
PARAMETER = "parameter"  # data: its name, with what is assumed of it
BASE = "base"  # a bracket; argument: the form that is raised to a power
EXP = "exp"  # argument: u, where the atom to the power e means exp(e·u)
LOG = "log"  # argument: the form whose principal logarithm it is
CALL = "call"  # data: a function of the table; argument: the form that it is applied to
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
    """A value that forms treat as an indeterminate. `atom` returns the one shared instance.

    Attributes:
        kind: One of the kinds listed above, which says what `data` and `argument` hold.
        data: What tells it from other atoms with the same kind and argument.
        argument: The form inside it, or ZERO for a kind that has none.
        serial: Its place in the order of creation. The atoms inside it have lower serials.
        top: The fastest asymptotic scale that it depends on, if there is one.
        oscillates: Whether it depends on a phase.
        parameters: The atoms of the parameters that it depends on.
        may_be_related: Whether it may satisfy a relation with other atoms that only the normal
            form shows, as sin(1) does with cos(1).
        real: Whether it is proved to be real. False means only that this is not known.
        positive: Whether it is proved to be positive.
        ball: The precision and the value of its last enclosure, if it is a plain number.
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
        self.kind = kind
        self.data = data
        self.serial = next(_serials)
        self.argument = ZERO if argument is None else argument
        self.top: RankedScale | None = top or self.argument.top
        self.oscillates: bool = kind == PHASE
        self.may_be_related: bool = kind in (BASE, CALL)
        if kind is LOG and self.top is None:
            self.may_be_related = _may_factor_unseen(self.argument)
        for inner in self.argument.atoms():
            self.oscillates |= inner.oscillates
            self.may_be_related |= inner.may_be_related
        # -1 is not marked real: it only ever has an exponent in (0, 1).
        is_minus_one = kind is PRIME and data == -1
        self.real: bool = kind not in (LOG, CALL) and not is_minus_one and self.argument.is_real
        self.positive: bool = self.real and kind in (PRIME, EXP, SCALE, SYMBOL)
        self.parameters = frozenset({self}) if kind is PARAMETER else self.argument.parameters
        if kind is CALL:
            self.parameters |= self.function._parameters
        self.ball: tuple[int, acb] | None = None

    def learn(self, real: bool, positive: bool = False) -> Atom:
        """Record that the atom is proved real or positive, and return it. False erases nothing."""
        self.real = self.real or real or positive
        self.positive = self.positive or positive
        return self

    def with_argument(self, argument: SymbolicSum) -> Atom:
        """Return the atom of the same kind and data around another form."""
        return atom(self.kind, self.data, argument)

    # Typed views of the fields. Each is meaningful for one kind of atom.

    @property
    def prime(self) -> int:
        """The integer of a PRIME atom."""
        return cast(int, self.data)

    @property
    def name(self) -> str:
        """The name of a PARAMETER atom."""
        return cast(tuple[str], self.data)[0]

    @property
    def function(self) -> FormFunction:
        """The function of a CALL atom."""
        return cast("FormFunction", self.data)

    @property
    def scale(self) -> RankedScale:
        """The `top` of an atom that is known to have one."""
        return cast("RankedScale", self.top)

    @property
    def unit_exponent(self) -> Exact:
        """The constant c of a SCALE atom, which stands for its scale to the power c."""
        return cast("Exact", self.data)

    @property
    def angle(self) -> PrintableAngle:
        """The angle of a PHASE atom."""
        return cast("PrintableAngle", self.data)

    @property
    def tree(self) -> Tree:
        """The formula of a WRITTEN atom."""
        return cast("Tree", self.data)


Product = frozenset[tuple[Atom, Rational]]
UNIT: Product = frozenset()  # the empty product, whose coefficient is a form's rational term
_NO_ATOMS: frozenset[Atom] = frozenset()

_serials = count()
_atoms: WeakValueDictionary[Hashable, Atom] = WeakValueDictionary()


def _may_factor_unseen(form: SymbolicSum) -> bool:
    """Return whether a sum may have factors that it lacks as a polynomial in its atoms.

    It may if it has a root or an exponential: 3 + 2·√2 is (1 + √2)².
    """
    powers = (power for product in form.terms for power in product)
    return len(form.terms) > 1 and any(a.kind is EXP or type(e) is not int for a, e in powers)


def atom(kind: str, data: Hashable = None, argument: SymbolicSum | None = None) -> Atom:
    """Return the one atom with this kind, data and argument, making it if it does not exist."""
    key = kind, data, argument
    with locks.CACHES:
        found = _atoms.get(key)
        if found is None:
            found = _atoms[key] = Atom(kind, data, argument)
    return found


def multiply(a: Product, b: Product) -> tuple[Product, int]:
    """Return a·b as a product and an integer factor, which holds the whole powers of primes.

    So √2·π times √2 is the product π, with the factor 2.
    """
    if not a or not b:
        return a or b, 1
    powers = dict(a)
    carry = 1
    for factor, exponent in b:
        if factor in powers:
            exponent = int_if_whole(exponent + powers.pop(factor))
            if factor.kind is PRIME and exponent >= 1:
                carry *= factor.prime
                exponent = int_if_whole(exponent - 1)
        if exponent:
            powers[factor] = exponent
    return frozenset(powers.items()), carry


class SymbolicSum:
    """A form: an immutable sum of terms, each a non-zero rational times a product of atoms.

    `==` and `bool` look at the terms, not at the value: a form that has terms may yet be zero.

    Every step of an exact computation passes through these methods. So they are written as plain
    loops, which cost half of what comprehensions do, and the arithmetic is inlined instead of
    calling `lazyseries.core.number.polynomials`.

    Attributes:
        terms: The coefficient of each product. It must not be changed.
    """

    __slots__ = ("_hash", "_top", "terms")

    def __init__(self, terms: dict[Product, fmpq]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._top: RankedScale | Literal[False] | None = False  # False until it is computed

    @property
    def top(self) -> RankedScale | None:
        """The fastest asymptotic scale that the form depends on, or None if it has no scale."""
        if self._top is False:
            top = None
            for product in self.terms:
                for factor, _ in product:
                    scale = factor.top
                    if scale and (top is None or scale.rank > top.rank):
                        top = scale
            self._top = top
        return self._top

    def atoms(self) -> set[Atom]:
        """Return the atoms of its own terms. `inner_atoms` also looks inside their arguments."""
        found = set()
        for product in self.terms:
            for factor, _ in product:
                found.add(factor)
        return found

    @property
    def oscillates(self) -> bool:
        """Whether the form depends on a phase."""
        for product in self.terms:
            for factor, _ in product:
                if factor.oscillates:
                    return True
        return False

    @property
    def parameters(self) -> frozenset[Atom]:
        """The atoms of the parameters that the form depends on, at any depth."""
        found = _NO_ATOMS
        for product in self.terms:
            for factor, _ in product:
                if factor.parameters:
                    found |= factor.parameters
        return found

    @property
    def is_constant(self) -> bool:
        """Whether the form is free of the variable of a limit. It may still have parameters."""
        return self.top is None and not self.oscillates

    @property
    def is_real(self) -> bool:
        """Whether every power in the form is visibly real. If not, the sum may still be real."""
        for product in self.terms:
            for factor, exponent in product:
                if not (factor.positive or (factor.real and type(exponent) is int)):
                    return False
        return True

    def rational(self) -> Rational | None:
        """Return the value of a form that has no atoms, and None for any other."""
        if len(self.terms) == 1 and UNIT in self.terms:
            return from_fmpq(self.terms[UNIT])
        return None if self.terms else 0

    def constant_term(self) -> Rational:
        """Return the term that has no atoms, or 0 if there is none."""
        return from_fmpq(self.terms[UNIT]) if UNIT in self.terms else 0

    def lone_atom(self) -> Atom | None:
        """Return the atom if the form is just one, with coefficient and exponent 1; else None."""
        if len(self.terms) == 1:
            ((product, c),) = self.terms.items()
            if c == 1 and len(product) == 1:
                ((factor, exponent),) = product
                return factor if exponent == 1 else None
        return None

    def content(self) -> fmpq:
        """Return the positive gcd of the coefficients. The form must have a term."""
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
        """Return the form times a rational."""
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
        """Return an integer power. That of a sum is multiplied out, unless n is negative."""
        if len(self.terms) == 1:
            ((product, c),) = self.terms.items()
            return term(fmpq_power(c, n), [(factor, e * n) for factor, e in product])
        if n < 0:
            return unexpanded_power(self, n)
        result = self if n else ONE
        for bit in f"{n:b}"[1:]:  # repeated squaring, from the second highest bit of n
            result = result * result
            if bit == "1":
                result = result * self
            if any(c.height_bits() > _MAX_COEFFICIENT_BITS for c in result.terms.values()):
                raise TooLargeError("an exact power has grown past the limit on one number.")
        return result


# Making forms

ZERO = SymbolicSum({})
ONE = SymbolicSum({UNIT: fmpq(1)})


def number(q: Rational | fmpq) -> SymbolicSum:
    """Return the form of a rational number."""
    if not q:
        return ZERO
    return SymbolicSum({UNIT: q if isinstance(q, fmpq) else to_fmpq(q)})


def term(c: fmpq | int, powers: Iterable[tuple[Atom, Rational]]) -> SymbolicSum:
    """Return the form of one term: a non-zero c times powers of distinct atoms.

    Zero exponents are dropped, and whole powers of primes move into the coefficient.
    """
    kept = []
    for factor, exponent in powers:
        if factor.kind is PRIME and not 0 <= exponent < 1:
            c = fmpq_power(fmpq(factor.prime), floor(exponent)) * c
            exponent -= floor(exponent)
        if exponent:
            kept.append((factor, exponent if type(exponent) is int else int_if_whole(exponent)))
    return SymbolicSum({frozenset(kept): c if type(c) is fmpq else fmpq(c)})


def single(factor: Atom, exponent: Rational = 1) -> SymbolicSum:
    """Return the form of a power of one atom."""
    return term(1, [(factor, exponent)])


def total(forms: Iterable[SymbolicSum]) -> SymbolicSum:
    """Return the sum of any number of forms."""
    terms: dict[Product, fmpq] = {}
    for form in forms:
        if not terms:
            terms.update(form.terms)
            continue
        for product, c in form.terms.items():
            if product not in terms:
                terms[product] = c
                continue
            coefficient = terms[product] + c
            if coefficient:
                terms[product] = coefficient
            else:
                del terms[product]
    return SymbolicSum(terms)


def radical(q: fmpq, exponent: Rational) -> SymbolicSum:
    """Return a rational power of a positive rational, as a product of roots of primes."""
    if q == 1:
        return ONE
    return term(1, [(atom(PRIME, p), e * exponent) for p, e in prime_factors(q)])


def unexpanded_power(form: SymbolicSum, exponent: Rational, positive: bool = False) -> SymbolicSum:
    """Return the principal power of a form, as a power of a bracket that is not multiplied out.

    The content of the form, and the positive atoms of a single term, stay outside the bracket.
    `positive` says that the caller has proved the form positive, which the bracket then records.
    """
    if not form:
        if exponent < 0:
            raise PoleError("division by zero.")
        return ZERO
    content = form.content()
    outside = []
    if len(form.terms) == 1:
        if type(exponent) is int:
            return form**exponent
        ((product, c),) = form.terms.items()
        outside = [(a, e * exponent) for a, e in product if a.positive]
        form = term(c, [(a, e) for a, e in product if not a.positive])
    if type(exponent) is int:
        result = number(fmpq_power(content, exponent))
    else:
        result = radical(content, exponent)
    inside = form.scaled(1 / content)
    if inside != ONE:
        bracket = atom(BASE, None, inside).learn(real=positive, positive=positive)
        result *= single(bracket, exponent)
    return result * term(1, outside) if outside else result


def exp_of_sum(
    form: SymbolicSum, power: Callable[[SymbolicSum, Rational], SymbolicSum]
) -> SymbolicSum:
    """Return exp(form) as the product of the exponentials of its terms.

    A term c·log(u) gives `power(u, c)`, so the caller chooses how far that is simplified.
    """
    result = ONE
    for product, c in form.terms.items():
        monic = term(1, product)
        lone = monic.lone_atom()
        if lone and lone.kind is LOG:
            result *= power(lone.argument, from_fmpq(c))
        else:
            result *= single(atom(EXP, None, monic), from_fmpq(c))
    return result


def real_log(form: SymbolicSum) -> SymbolicSum:
    """Return the logarithm of a positive form as one atom, which is marked real."""
    logarithm = atom(LOG, None, form)
    value = form.rational()
    return single(logarithm.learn(real=True, positive=value is not None and value > 1))


def log_of_term(form: SymbolicSum) -> SymbolicSum:
    """Return the logarithm of one term as a sum over its factors, which must all be positive."""
    ((product, c),) = form.terms.items()
    logs = [real_log(number(p)).scaled(e) for p, e in prime_factors(c)]
    logs += [_log_of_atom(factor) * number(exponent) for factor, exponent in product]
    return total(logs)


def _log_of_atom(factor: Atom) -> SymbolicSum:
    """Return the logarithm of a positive atom."""
    if factor.kind is EXP:
        return factor.argument
    if factor.kind is PRIME:
        return real_log(number(factor.prime))
    if factor.kind is BASE:
        return real_log(factor.argument)
    return real_log(single(factor))


# Looking into forms


def termwise_sign(form: SymbolicSum) -> int | None:
    """Return 1 or -1 if every atom is positive and every coefficient has that sign; else None."""
    if not all(a.positive for a in form.atoms()):
        return None
    signs = {1 if c > 0 else -1 for c in form.terms.values()}
    return signs.pop() if len(signs) == 1 else None


def split_by_power(
    form: SymbolicSum, power: tuple[Atom, Rational]
) -> tuple[SymbolicSum, SymbolicSum]:
    """Return (u, v) with form = u + v·power, where u has the terms that lack that exact power."""
    terms = form.terms.items()
    without = SymbolicSum({p: c for p, c in terms if power not in p})
    cofactor = SymbolicSum({p - {power}: c for p, c in terms if power in p})
    return without, cofactor


def inner_atoms(form: SymbolicSum, known: Container[Atom] = ()) -> list[Atom]:
    """Return the atoms of the form at every depth, each after those inside it.

    An atom in `known` is left out, and is not looked into.
    """
    # Every ball and every rewriting starts here. Sorting by serial already puts inner atoms first,
    # so a bare stack does the work of `graphs.postorder`, at less cost.
    found: set[Atom] = set()
    stack = [form]
    while stack:
        for factor in stack.pop().atoms():
            if factor not in found and factor not in known:
                found.add(factor)
                stack.append(factor.argument)
    return sorted(found, key=attrgetter("serial"))


def substitute(form: SymbolicSum, image: Callable[[Atom, Rational], SymbolicSum]) -> SymbolicSum:
    """Return the form with `image(atom, exponent)` in place of each power in its own terms."""
    return total(
        reduce(SymbolicSum.__mul__, (image(a, e) for a, e in product), number(c))
        for product, c in form.terms.items()
    )


def fold(
    form: SymbolicSum,
    image: Callable[[Atom, Rational, T], T],
    combine: Callable[[SymbolicSum, Callable[[Atom, Rational], T]], T],
) -> T:
    """Return the value of a form in any algebra, computed from the inside out with no recursion.

    Args:
        form: The form.
        image: Gives the value of a power from the atom, the exponent and the value of the atom's
            argument. The argument of each atom is computed once.
        combine: Gives the value of a form from a function that gives the value of each power in
            its terms, as `substitute` does.
    """
    arguments: dict[Atom, T] = {}

    def of_power(factor: Atom, exponent: Rational) -> T:
        return image(factor, exponent, arguments[factor])

    for factor in inner_atoms(form):
        arguments[factor] = combine(factor.argument, of_power)
    return combine(form, of_power)


def rebuilt(
    form: SymbolicSum, image: Callable[[Atom, Rational, SymbolicSum], SymbolicSum]
) -> SymbolicSum:
    """Return the form with `image(atom, exponent, new argument)` for each power, at any depth."""
    return fold(form, image, substitute)


MINUS_ONE = atom(PRIME, -1)
POWER_OF_I = MINUS_ONE, HALF  # the imaginary unit, as it stands in a product
IMAGINARY = single(MINUS_ONE, HALF)
PI = single(atom(SYMBOL, "pi"))
