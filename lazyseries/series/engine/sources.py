"""The nodes that have no children: given coefficients, and the user's iterables and functions.

The latter are *sources*. Reading one may be dear or have effects, so each of its coefficients is
asked for once, in order, and only when it is needed.
"""

from collections.abc import Callable, Iterable, Sequence

from lazyseries.core.number.scalars import Number, Unary, is_number, native
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.worklist import Claim, is_live
from lazyseries.core.streams.stream import Stream
from lazyseries.errors import IllFoundedError, LazySeriesError, raise_named_overflow
from lazyseries.series.engine.nodes import ENDLESS, Entries, Need, Node, Store
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.ring import Block, Ring

_GAP = 64  # positions for each term, past which a polynomial counts as sparse
_STORED_AT_ONCE = 64  # positions of a polynomial that is written out as soon as it is made
Read = Callable[[int], Number | None]  # the coefficient at a position, or None past the end


def coefficient(value: object, convert: Unary | None) -> Number:
    """Return a value from the user as a coefficient: a number, and converted if there is a ring."""
    if type(value) is int and convert is None:
        return value
    plain = native(value)
    if not is_number(plain):
        raise TypeError(f"a coefficient must be a number, not {value!r}.")
    try:
        return plain if convert is None else native(convert(plain))
    except OverflowError as error:
        raise_named_overflow(error, "a coefficient")


class PolynomialNode(Node):
    """A polynomial that is given by a dict from positions, with gaps of any length."""

    __slots__ = ("given",)

    def __init__(self, given: dict[int, Number]) -> None:
        super().__init__(max(given, default=-1) + 1)
        ring = ring_of(given.values())
        self.given = {k: ring.element(value) for k, value in given.items()}
        self.store = Store(ring, [])
        if 0 < self.size <= _STORED_AT_ONCE:
            self.store.items += self.elements(0, self.size, ring)
            self.n = ENDLESS

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        return [self.given.get(k, ring.zero) for k in range(low, high)]

    def entries(self, *children: Entries) -> Entries:
        value = self.store.ring.value
        return Stream(sorted(self.given)).map(lambda k: (k, value(self.given[k])))

    def has_gaps(self) -> bool:
        return self.size > _GAP * (len(self.given) + 1)

    def keeps_real(self) -> bool:
        return all(map(self.store.ring.is_real, self.given.values()))


class Packed(Node):
    """A polynomial that is given as one block."""

    __slots__ = ()

    def __init__(self, ring: Ring, block: Block, size: int) -> None:
        super().__init__(size)
        self.store, self.n = Store(ring, []), ENDLESS
        self.store.packed = size, block

    def entries(self, *children: Entries) -> Entries:
        return Stream(range(self.size)).map(lambda k: (k, self.value(k)))


class Source(Node):
    """A series whose coefficients come from calling `read` on each position in turn.

    `claim` is live while `read` runs, which shows up a function that asks for its own result.
    """

    __slots__ = ("claim", "read")

    def __init__(self, read: Read, is_real: bool = False) -> None:
        super().__init__(ENDLESS)
        self.read, self.reads_no_source, self.real = read, False, is_real
        self.claim: Claim | None = None

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        if is_live(self.claim):
            raise IllFoundedError(f"coefficient {self.n} of a series is needed to compute itself.")
        claim: Claim = [locks.CACHES]
        try:
            self.claim = claim
            self.n = max(self.n, len(self.store.items))
            while self.n < n:
                check_time()
                value = self.read(self.n)
                if value is None:
                    self.size, self.n = self.n, ENDLESS
                    break
                self.append(value)
            claim.clear()
        except BaseException as error:
            claim.clear()
            if isinstance(error, LazySeriesError):
                error._is_from_source = True
            raise
        return ()

    def keeps_real(self) -> bool:
        has_ended = self.size < ENDLESS
        return self.real or (has_ended and all(map(self.store.ring.is_real, self.store.items)))


class IterableReader:
    """An iterable as a function of the position, for positions that never go back.

    `place` is the latest position with the stream from there on. The same position may be asked for
    again after an exception, and then gives the same item.
    """

    def __init__(self, iterable: Iterable[object], check: Callable[[object], Number]) -> None:
        self.place, self.check = (0, Stream(iterable)), check

    def __call__(self, n: int) -> Number | None:
        position, rest = self.place
        if position < n:
            rest = rest.tail
            self.place = n, rest
        return self.check(rest.head) if rest else None
