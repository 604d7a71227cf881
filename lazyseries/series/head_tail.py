"""A power series as the list of its coefficients, after McIlroy, "Power series, power serious".

This module has the operations that treat it so: `cons`, `tail`, `map`, and the weighting by
factorials. A list has places only for the *natural* exponents 0, 1, 2, ... A lattice may have
others, so long as their coefficients are zero, and that is checked as they are passed.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeGuard

from lazyseries.core.functions.rules import built_in
from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, Rational, Unary, divide
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError, LazySeriesError
from lazyseries.series.arithmetic import Operation, SeriesArithmetic
from lazyseries.series.engine import lattice_ops
from lazyseries.series.engine.lattice import LatticeSeries
from lazyseries.series.engine.linear import Addition, ByFactorials, times_rational
from lazyseries.series.engine.nodes import ENDLESS, Need, Node
from lazyseries.series.engine.sources import PolynomialNode
from lazyseries.series.rings.ring import Ring


def is_natural(exponent: Rational) -> TypeGuard[int]:
    """Return whether the exponent is one of 0, 1, 2, ..."""
    return type(exponent) is int and exponent >= 0


def _check_natural(what: str, exponent: Rational, value: Number) -> None:
    """Raise DomainError for a term whose exponent is not natural. `what` names the operation."""
    if not is_natural(exponent) and not is_zero(value):
        raise DomainError(f"{what} needs a power series, but there is a term of order {exponent}.")


class _Natural(Node):
    """The coefficients of x**0, x**1, ..., once those between them are seen to be zero."""

    __slots__ = ("lattice", "what")

    def __init__(self, lattice: LatticeSeries, what: str) -> None:
        super().__init__(ENDLESS, lattice.node)
        self.lattice, self.what, self.reads_no_source = lattice, what, False

    def needs(self, n: int) -> Iterable[Need]:
        return ((self.lattice.node, self.lattice.count_below(n)),)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        lattice = self.lattice
        first = lattice.count_below(low) if low else 0  # from 0, to see the negative exponents too
        end = lattice.count_below(high)
        items = lattice.node.items(end, ring)
        found = [ring.zero] * (high - low)
        for k in range(first, end):
            exponent = lattice.exponent(k)
            _check_natural(self.what, exponent, ring.value(items[k]))
            if is_natural(exponent):
                found[exponent - low] = items[k]
        return found


def natural(lattice: LatticeSeries, what: str) -> LatticeSeries:
    """Return the series on natural exponents only. Reading past any other term is a DomainError.

    `what` names the operation, for that error.
    """
    if lattice.start >= 0 and lattice.has_integer_exponents:
        return lattice
    if lattice.terms is None:
        return LatticeSeries(0, 1, _Natural(lattice, what))
    for exponent, value in lattice.terms.items():
        _check_natural(what, exponent, value)
    return LatticeSeries.sparse({e: c for e, c in lattice.terms.items() if is_natural(e)})


class Cons(Node):
    """The series head + t·tail(). The tail may read this node, one coefficient behind.

    While each tail is again a `Cons`, this node takes their heads one by one, and `chain` lists
    those that it has passed. So a long list of them costs no stack. At the first tail of another
    kind, `body` becomes the sum of those heads and that tail, and this node copies it from then on.
    """

    __slots__ = ("body", "chain", "tail")

    def __init__(self, head: Number, tail: Callable[[], LatticeSeries]) -> None:
        super().__init__(ENDLESS)
        self.tail, self.reads_no_source, self.chain = tail, False, [self]
        self.body: Node | None = None
        self.append(head)

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        while self.n < n and self.body is None:
            check_time()
            known = len(self.store.items)
            tail = natural(self.chain[known - 1].tail(), "the tail of Series.cons").on(0, 1)
            if not isinstance(tail, Cons):
                heads = PolynomialNode({k: self.value(k) for k in range(known)})
                self.body = Addition(heads, 0, tail, known)
            elif known == len(self.store.items):  # unless making the tail has itself read further
                self.chain[known:] = [tail]
                self.append(tail.value(0))
        if self.n >= n or self.body is None:
            return ()
        missing = self.follow(self.body, min(n, self.body.size))
        if not missing and n >= self.body.size:
            self.size, self.n = self.body.size, ENDLESS
        return missing

    def keeps_real(self) -> bool:
        return self.real


def _cons(first: LatticeSeries, later: list[SeriesArithmetic]) -> LatticeSeries:
    """Return the constant `first`, plus x times the boxed series, which is not resolved yet."""
    node = Cons(first.coefficient(0), lambda: later[0]._lattice)
    node.real = later[0]._context.is_real_ring
    return LatticeSeries(0, 1, node)


def _later(box: list[SeriesArithmetic], make: Callable[[], Number]) -> SeriesArithmetic:
    """Call the user's function for a tail, and return its result as a peer of the boxed series."""
    (model,), value = box, make()
    if isinstance(value, SeriesArithmetic) and not model._is_peer(value):
        raise DomainError(
            f"the tail is a series in {value._name}, but Series.cons makes one in {model._name}. "
            f"Give it name={value._name!r}, or add 0*{model._name} to the tail."
        )
    return model._as_peer(value)


CONS = Operation(_cons)
LATER = Operation(_later)


def tail(lattice: LatticeSeries) -> LatticeSeries:
    """Return the series less its constant term, over x."""
    return lattice_ops.scale(lattice_ops.above(natural(lattice, "tail"), 0), 1, -1)


class _Image(Node):
    """The series of f of each coefficient.

    f is called once on each, in order, and its results may lie in any ring.
    """

    __slots__ = ("f",)

    def __init__(self, a: Node, f: Unary, size: int) -> None:
        super().__init__(size, a)
        self.f, self.reads_no_source = f, False

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        a, goal = self.children[0], min(n, self.size)
        if a.n < goal:
            return [(a, goal)]
        try:
            while (k := len(self.store.items)) < goal:
                check_time()
                value = self.f(a.value(k))
                if len(self.store.items) == k:  # unless f itself has read this far
                    self.append(value)
        except LazySeriesError as error:
            error._is_from_source = True
            raise
        self.n = max(self.n, goal if goal < self.size else ENDLESS)
        return ()

    def keeps_real(self) -> bool:
        return False


def image(lattice: LatticeSeries, f: Unary) -> LatticeSeries:
    """Return the series of f of each coefficient, on the same lattice. f(0) must be 0."""
    if lattice.terms is not None:
        return LatticeSeries.sparse({e: f(c) for e, c in lattice.terms.items()})
    return LatticeSeries(lattice.start, lattice.step, _Image(lattice.node, f, lattice.node.size))


def mapped(lattice: LatticeSeries, f: Unary) -> LatticeSeries:
    """Return the series of f of each coefficient. Unless f(0) is 0, the gaps are filled too."""
    is_gapless = lattice.start == 0 and lattice.step == 1 and lattice.node.size == ENDLESS
    if is_gapless or _keeps_zero(f):
        return image(lattice, f)
    node = natural(lattice, "a map that does not keep 0").on(0, 1)
    return LatticeSeries(0, 1, _Image(node, f, ENDLESS))


def _keeps_zero(f: Unary) -> bool:
    try:
        return is_zero(f(0))
    except (ArithmeticError, ValueError):
        return False  # the error comes again if a zero is ever reached


def by_factorials(lattice: LatticeSeries, divides: bool) -> LatticeSeries:
    """Return the series with the coefficient of x**n multiplied by n!, or divided by it."""
    lattice = natural(lattice, "borel" if divides else "laplace")
    if lattice.terms is None:
        node = ByFactorials(lattice.node, int(lattice.start), int(lattice.step), divides)
        return LatticeSeries(lattice.start, lattice.step, node)

    def weight(exponent: Rational) -> Number:
        factorial = built_in("factorial")(exponent)
        return divide(1, factorial) if divides else factorial

    return LatticeSeries.sparse({e: times_rational(c, weight(e)) for e, c in lattice.terms.items()})
