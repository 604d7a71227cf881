"""A power series as the list of its coefficients, after McIlroy, "Power series, power serious"."""

from collections.abc import Callable, Iterable, Sequence

from lazyseries.core.functions.rules import built_in
from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, Rational, Unary, divide
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError, LazySeriesError
from lazyseries.series.arithmetic import Operation, SeriesArithmetic
from lazyseries.series.engine import lattice_ops as view_rules
from lazyseries.series.engine.lattice import LatticeSeries
from lazyseries.series.engine.linear import Addition, ByFactorials, times_rational
from lazyseries.series.engine.nodes import ENDLESS, Need, Node
from lazyseries.series.engine.sources import PolynomialNode
from lazyseries.series.rings.ring import Ring


def _check_natural(what: str, exponent: Rational, value: Number) -> None:
    if (exponent < 0 or type(exponent) is not int) and not is_zero(value):
        raise DomainError(f"{what} needs a power series, but there is a term of order {exponent}.")


class _Natural(Node):
    """The coefficients of x**0, x**1, ..., once those between them are seen to be zero."""

    __slots__ = ("view", "what")

    def __init__(self, view: LatticeSeries, what: str) -> None:
        super().__init__(ENDLESS, view.node)
        self.view, self.what, self.reads_no_source = view, what, False

    def needs(self, n: int) -> Iterable[Need]:
        return ((self.view.node, self.view.count_below(n)),)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        view = self.view
        items, found = view.node.items(view.count_below(high), ring), [ring.zero] * (high - low)
        for k in range(view.count_below(low) if low else 0, view.count_below(high)):
            _check_natural(self.what, exponent := view.exponent(k), ring.value(items[k]))
            if type(exponent) is int and exponent >= 0:
                found[exponent - low] = items[k]
        return found


def natural(view: LatticeSeries, what: str) -> LatticeSeries:
    """The view with exponents 0, 1, 2, ... only. Reading past any other term is an error."""
    if view.start >= 0 and type(view.start) is type(view.step) is int:
        return view
    if view.terms is None:
        return LatticeSeries(0, 1, _Natural(view, what))
    for exponent, value in view.terms.items():
        _check_natural(what, exponent, value)
    return LatticeSeries.sparse({e: c for e, c in view.terms.items() if e >= 0 and type(e) is int})


class Cons(Node):
    """head + t·tail. The tail may read this node, one coefficient behind.

    While each tail is again such a node, `chain` walks along them and takes their heads.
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
            if isinstance(tail, Cons) and known == len(self.store.items):
                self.chain[known:] = [tail]
                self.append(tail.value(0))
            elif not isinstance(tail, Cons):
                heads = PolynomialNode({k: self.value(k) for k in range(known)})
                self.body = Addition(heads, 0, tail, known)
        if self.n >= n or self.body is None:
            return ()
        if not (missing := self.follow(self.body, min(n, self.body.size))) and n >= self.body.size:
            self.size, self.n = self.body.size, ENDLESS
        return missing

    def keeps_real(self) -> bool:
        return self.real


def _cons(first: LatticeSeries, later: list[SeriesArithmetic]) -> LatticeSeries:
    node = Cons(first.coefficient(0), lambda: later[0]._view)
    node.real = later[0]._setting.is_real_ring
    return LatticeSeries(0, 1, node)


def _later(box: list[SeriesArithmetic], make: Callable[[], Number]) -> SeriesArithmetic:
    (model,), value = box, make()
    if isinstance(value, SeriesArithmetic) and not model._is_peer(value):
        raise DomainError(
            f"the tail is a series in {value._name}, but Series.cons makes one in {model._name}. "
            f"Give it name={value._name!r}, or add 0*{model._name} to the tail."
        )
    return model._as_peer(value)


CONS = Operation(_cons)
LATER = Operation(_later)


def tail(view: LatticeSeries) -> LatticeSeries:
    return view_rules.scale(view_rules.above(natural(view, "tail"), 0), 1, -1)


class _Image(Node):
    """f of each coefficient, once, in order, and in whatever ring the results are."""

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


def image(view: LatticeSeries, f: Unary) -> LatticeSeries:
    """f of each coefficient, for an f that keeps zero."""
    if view.terms is not None:
        return LatticeSeries.sparse({e: f(c) for e, c in view.terms.items()})
    return LatticeSeries(view.start, view.step, _Image(view.node, f, view.node.size))


def mapped(view: LatticeSeries, f: Unary) -> LatticeSeries:
    """f of each coefficient. What it makes of zero decides whether the gaps stay."""
    is_gapless = view.start == 0 and view.step == 1 and view.node.size == ENDLESS
    if is_gapless or _keeps_zero(f):
        return image(view, f)
    node = natural(view, "a map that does not keep 0").on(0, 1)
    return LatticeSeries(0, 1, _Image(node, f, ENDLESS))


def _keeps_zero(f: Unary) -> bool:
    try:
        return is_zero(f(0))
    except (ArithmeticError, ValueError):
        return False  # the error comes again if a zero is ever reached


def by_factorials(view: LatticeSeries, divides: bool) -> LatticeSeries:
    view = natural(view, "borel" if divides else "laplace")
    if view.terms is None:
        return LatticeSeries(
            view.start, view.step, ByFactorials(view.node, int(view.start), int(view.step), divides)
        )
    weight: Unary = lambda e: (
        divide(1, built_in("factorial")(e)) if divides else built_in("factorial")(e)
    )
    return LatticeSeries.sparse({e: times_rational(c, weight(e)) for e, c in view.terms.items()})
