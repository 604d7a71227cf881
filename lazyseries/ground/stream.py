"""Immutable, memoised lazy lists.

A stream holds either its cell, `()` or `(head, tail)`, or a rule that computes it. A rule that
needs another stream's cell first returns that stream, and is called again once it is ready: so
depth costs heap, and an interrupted rule can simply be run again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from operator import index
from typing import Any, Generic, NoReturn, TypeAlias, TypeVar, cast, overload

from more_itertools import take

from ..errors import DomainError, LazySeriesError, TooLargeError
from .budgets import check_time
from .worklist import Task, complete

T = TypeVar("T")
U = TypeVar("U")
V = TypeVar("V")
Cell: TypeAlias = "tuple[T, Stream[T]] | tuple[()]"
Outcome: TypeAlias = "Cell[T] | Task"


def _itself(value: T) -> T:
    return value


class Stream(Task, Generic[T]):
    """A finite or infinite sequence, computed once and on demand.

    >>> fibs = Stream.cons(0, lambda: Stream.cons(1, lambda: fibs.zip_with(int.__add__, fibs.tail)))
    >>> fibs.take(8)
    [0, 1, 1, 2, 3, 5, 8, 13]
    """

    __slots__ = ("__weakref__", "_cell", "_rule")
    _circularity = "an element of the stream is needed to compute itself."
    _cell: Cell[T] | None
    _rule: Callable[[], Outcome[T]] | None

    def __init__(self, iterable: Iterable[T] = ()) -> None:
        self._cell = self._claim = None
        if isinstance(iterable, Stream):
            self._rule = _Drop(iterable, 0)
        else:
            self._rule = _Read(iter(tuple(iterable) if isinstance(iterable, list) else iterable))

    @staticmethod
    def cons(head: U, tail: Callable[[], Iterable[U]]) -> Stream[U]:
        """`head`, then the stream that `tail()` returns when it is first needed."""
        if not callable(tail):
            raise TypeError("the tail must be a function: Stream.cons(head, lambda: tail).")
        stream: Stream[U] = _lazy(None)
        stream._cell = head, _lazy(_Call(tail))
        return stream

    @staticmethod
    def iterate(f: Callable[[U], U], x: U) -> Stream[U]:
        """x, f(x), f(f(x)), ..."""
        return Stream.cons(x, lambda: _lazy(partial(_iterate, f, x)))

    @staticmethod
    def unfold(step: Callable[[V], tuple[U, V] | None], seed: V) -> Stream[U]:
        """The elements that `step` gives, each with the next seed, until it gives None.

        >>> Stream.unfold(lambda n: (n % 10, n // 10) if n else None, 2024).take(9)
        [4, 2, 0, 2]
        """
        return _lazy(partial(_unfold, step, seed))

    @property
    def head(self) -> T:
        """The first element."""
        return self._nonempty()[0]

    @property
    def tail(self) -> Stream[T]:
        """All but the first element."""
        return self._nonempty()[1]

    def take(self, n: int) -> list[T]:
        """The first n elements, or all if there are fewer."""
        return take(_count(n), self)

    def drop(self, n: int) -> Stream[T]:
        """All but the first n elements."""
        return _lazy(_Drop(self, _count(n)))

    def take_while(self, p: Callable[[T], object]) -> Stream[T]:
        """The elements before the first that fails p."""
        return _lazy(partial(_take_while, p, self))

    def drop_while(self, p: Callable[[T], object]) -> Stream[T]:
        """The elements from the first that fails p."""
        return _lazy(_Seek(lambda element: not p(element), self, _itself))

    def map(self, f: Callable[[T], U]) -> Stream[U]:
        """f of each element."""
        return _lazy(partial(_map, f, self))

    def filter(self, p: Callable[[T], object]) -> Stream[T]:
        """The elements that satisfy p."""
        return _lazy(_Seek(p, self, lambda rest: rest.filter(p)))

    def zip_with(self, f: Callable[[T, U], V], other: Iterable[U]) -> Stream[V]:
        """f of corresponding elements, as far as the shorter goes."""
        return _lazy(partial(_zip, f, self, _as_stream(other)))

    def scan(self, f: Callable[[T, T], T]) -> Stream[T]:
        """The running results a, f(a, b), f(f(a, b), c), ..."""
        return _lazy(partial(_scan, f, self, ()))

    def merge(
        self, other: Iterable[T], unique: bool = False, *, key: Callable[[T], Any] = _itself
    ) -> Stream[T]:
        """Two ascending streams as one. With `unique`, equal elements come once.

        >>> h = Stream.cons(1, lambda: h.map(lambda n: 2 * n).merge(h.map(lambda n: 3 * n), True))
        >>> h.take(9)
        [1, 2, 3, 4, 6, 8, 9, 12, 16]
        """
        merged: Stream[T] = _lazy(partial(_merge, key, self, _as_stream(other)))
        return _lazy(partial(_once_each, key, merged)) if unique else merged

    def __add__(self, other: Iterable[T]) -> Stream[T]:
        """One after the other."""
        if not isinstance(other, Iterable):
            return NotImplemented
        return _lazy(partial(_chain, self, _as_stream(other)))

    def __radd__(self, other: Iterable[T]) -> Stream[T]:
        return Stream(other) + self if isinstance(other, Iterable) else NotImplemented

    @overload
    def __getitem__(self, i: int) -> T: ...
    @overload
    def __getitem__(self, i: slice) -> Stream[T]: ...
    def __getitem__(self, i: int | slice) -> T | Stream[T]:
        if not isinstance(i, slice):
            return self.drop(i).head
        if (step := 1 if i.step is None else index(i.step)) < 1:
            raise DomainError(f"a stream is read forwards, so a slice cannot step by {step}.")
        start = 0 if i.start is None else _count(i.start)
        if i.stop is None and step == 1:
            return self.drop(start)
        span = math.inf if i.stop is None else _count(i.stop) - start
        return _lazy(partial(_slice, self.drop(start), span, step))

    def __iter__(self) -> Iterator[T]:
        return _Cursor(self)

    def __bool__(self) -> bool:
        return bool(self._force())

    def __repr__(self) -> str:
        shown: list[str] = []
        cell = self._cell
        while cell and len(shown) < 10:
            shown.append(repr(cell[0]))
            cell = cell[1]._cell
        return f"Stream([{', '.join(shown if cell == () else [*shown, '...'])}])"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Stream may be infinite, so it cannot be pickled. Pickle s.take(n).")

    def __copy__(self) -> Stream[T]:
        return self

    def __deepcopy__(self, memo: object) -> Stream[T]:
        return self

    def _nonempty(self) -> tuple[T, Stream[T]]:
        if cell := self._force():
            return cell
        raise IndexError("the stream has ended.")

    def _force(self) -> Cell[T]:
        if self._cell is None:
            try:
                complete(self)
            except StopIteration as error:
                message = "a function given to a stream raised StopIteration."
                raise LazySeriesError(message) from error
            except RecursionError:
                message = "the stream's own functions call one another too deeply."
                raise TooLargeError(message) from None
        assert self._cell is not None
        return self._cell

    def _step(self, finished: Task | None) -> Task | None:
        if self._rule is not None and self._cell is None:
            outcome = self._rule()
            if not isinstance(outcome, tuple):
                return outcome
            self._cell, self._rule = outcome, None
        return None


class _Cursor(Iterator[T]):
    """Not a generator, so that it survives an exception and does not hold the head."""

    __slots__ = ("rest",)

    def __init__(self, rest: Stream[T]) -> None:
        self.rest = rest

    def __next__(self) -> T:
        if self.rest._cell is not None:
            check_time()  # a stream that refers to itself is endless with nothing left to compute
        if cell := self.rest._force():
            self.rest = cell[1]
            return cell[0]
        raise StopIteration


def _count(n: int) -> int:
    if index(n) < 0:
        raise DomainError(f"a stream is counted from its head, so {n} is not a position in it.")
    return index(n)


def _lazy(rule: Callable[[], Outcome[T]] | None) -> Stream[T]:
    stream: Stream[T] = object.__new__(Stream)
    stream._cell, stream._rule, stream._claim = None, rule, None
    return stream


def _as_stream(iterable: Iterable[T]) -> Stream[T]:
    return iterable if isinstance(iterable, Stream) else Stream(iterable)


class _Read(Generic[T]):
    """`seen` gets a mark, the next element if there is one, and another mark."""

    __slots__ = ("failure", "iterator", "seen")

    def __init__(self, iterator: Iterator[T]) -> None:
        self.iterator = iterator
        self.seen: list[T | None] = []
        self.failure: Exception | None = None

    def __call__(self) -> Cell[T]:
        if not self.seen:
            try:
                # One step for the interpreter, so that after Ctrl-C the list shows how far it got.
                self.seen.extend(chain((None,), islice(self.iterator, 1), (None,)))
            except Exception as error:
                self.failure = error
                raise
        if len(self.seen) == 1:
            # An iterator that has raised may go on to skip an element, or seem to have ended.
            message = "the source iterator was interrupted and cannot resume."
            raise self.failure or LazySeriesError(message)
        return (cast(T, self.seen[1]), _lazy(_Read(self.iterator))) if len(self.seen) == 3 else ()


class _Call(Generic[T]):
    __slots__ = ("make", "made")

    def __init__(self, make: Callable[[], Iterable[T]]) -> None:
        self.make = make
        self.made: Stream[T] | None = None

    def __call__(self) -> Outcome[T]:
        if self.made is None:
            self.made = _as_stream(self.make())
        return _whole(self.made)


class _Drop(Generic[T]):
    """Its place moves on, so that it does not hold what it has passed."""

    __slots__ = ("place",)

    def __init__(self, stream: Stream[T], n: int) -> None:
        self.place = stream, n

    def __call__(self) -> Outcome[T]:
        stream, n = self.place
        while (cell := stream._cell) and n:
            check_time()
            self.place = stream, n = cell[1], n - 1
        return _whole(stream)


class _Seek(Generic[T]):
    """The first element that passes the test, and `then` of the rest."""

    __slots__ = ("rest", "test", "then")

    def __init__(
        self, test: Callable[[T], object], rest: Stream[T], then: Callable[[Stream[T]], Stream[T]]
    ) -> None:
        self.test, self.rest, self.then = test, rest, then

    def __call__(self) -> Outcome[T]:
        while cell := self.rest._cell:
            check_time()
            if self.test(cell[0]):
                return cell[0], self.then(cell[1])
            self.rest = cell[1]
        return self.rest if cell is None else ()


def _unfold(step: Callable[[V], tuple[T, V] | None], seed: V) -> Cell[T]:
    if (pair := step(seed)) is None:
        return ()
    if not (isinstance(pair, tuple | list) and len(pair) == 2):
        raise TypeError(f"a step of unfold gives (element, next seed) or None, not {pair!r}.")
    return pair[0], _lazy(partial(_unfold, step, pair[1]))


def _iterate(f: Callable[[T], T], before: T) -> Cell[T]:
    x = f(before)
    return x, _lazy(partial(_iterate, f, x))


def _map(f: Callable[[T], U], stream: Stream[T]) -> Outcome[U]:
    if not (cell := stream._cell):
        return stream if cell is None else ()
    return f(cell[0]), _lazy(partial(_map, f, cell[1]))


def _zip(f: Callable[[T, U], V], left: Stream[T], right: Stream[U]) -> Outcome[V]:
    if not (a := left._cell):
        return left if a is None else ()
    if not (b := right._cell):
        return right if b is None else ()
    return f(a[0], b[0]), _lazy(partial(_zip, f, a[1], b[1]))


def _scan(f: Callable[[T, T], T], stream: Stream[T], before: tuple[T] | tuple[()]) -> Outcome[T]:
    if not (cell := stream._cell):
        return stream if cell is None else ()
    total = f(before[0], cell[0]) if before else cell[0]
    return total, _lazy(partial(_scan, f, cell[1], (total,)))


def _take_while(p: Callable[[T], object], stream: Stream[T]) -> Outcome[T]:
    if not (cell := stream._cell):
        return stream if cell is None else ()
    return (cell[0], cell[1].take_while(p)) if p(cell[0]) else ()


def _slice(stream: Stream[T], span: float, step: int) -> Outcome[T]:
    if span <= 0:
        return ()
    if not (cell := stream._cell):
        return stream if cell is None else ()
    return cell[0], _lazy(partial(_slice, stream.drop(step), span - step, step))


def _whole(stream: Stream[T]) -> Outcome[T]:
    return stream if stream._cell is None else stream._cell


def _chain(first: Stream[T], second: Stream[T]) -> Outcome[T]:
    if not (cell := first._cell):
        return first if cell is None else _whole(second)
    return cell[0], _lazy(partial(_chain, cell[1], second))


def _merge(key: Callable[[T], Any], left: Stream[T], right: Stream[T]) -> Outcome[T]:
    if not (a := left._cell):
        return left if a is None else _whole(right)
    if not (b := right._cell):
        return right if b is None else a
    if key(b[0]) < key(a[0]):
        return b[0], _lazy(partial(_merge, key, left, b[1]))
    return a[0], _lazy(partial(_merge, key, a[1], right))


def _once_each(key: Callable[[T], object], stream: Stream[T]) -> Outcome[T]:
    if not (cell := stream._cell):
        return stream if cell is None else ()
    seen = key(cell[0])
    return cell[0], _lazy(partial(_once_each, key, cell[1].drop_while(lambda e: key(e) == seen)))
