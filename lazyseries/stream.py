"""Immutable, memoised lazy lists.

A stream is a cell that holds either its outcome, `()` or `(head, tail)`, or a rule that computes
it. A rule that needs another cell first returns that cell, and is called again once it is ready:
so depth costs heap, and an interrupted rule can simply be run again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from operator import index
from typing import Any, Generic, NoReturn, TypeVar

from more_itertools import take

from .errors import DomainError, IllFoundedError, LazySeriesError, TooLargeError
from .shared import LOCK

T = TypeVar("T")
U = TypeVar("U")
V = TypeVar("V")


class Stream(Generic[T]):
    """A finite or infinite sequence, computed once and on demand.

    >>> fibs = Stream.cons(0, lambda: Stream.cons(1, lambda: fibs.zip_with(int.__add__, fibs.tail)))
    >>> fibs.take(8)
    [0, 1, 1, 2, 3, 5, 8, 13]
    """

    __slots__ = ("__weakref__", "_busy", "_cell", "_job")
    _cell: tuple[Any, ...] | None
    _job: list[Any] | None  # [rule, *arguments]; a rule may record its progress here
    _busy: bool

    def __init__(self, iterable: Iterable[T] = ()) -> None:
        self._cell, self._busy = None, False
        if isinstance(iterable, Stream):
            self._job = [_drop, (iterable, 0)]
        else:
            frozen = tuple(iterable) if isinstance(iterable, list) else iterable
            self._job = [_read, iter(frozen), [], None]

    @staticmethod
    def cons(head: U, tail: Callable[[], Iterable[U]]) -> Stream[U]:
        """`head`, then the stream that `tail()` returns when it is first needed."""
        if not callable(tail):
            raise TypeError("the tail must be a function: Stream.cons(head, lambda: tail).")
        stream = _lazy(None)
        stream._cell = (head, _lazy([_call, tail]))
        return stream

    @staticmethod
    def iterate(f: Callable[[U], U], x: U) -> Stream[U]:
        """x, f(x), f(f(x)), ..."""
        return Stream.cons(x, lambda: _lazy([_iterate, f, x]))

    @property
    def head(self) -> T:
        """The first element."""
        return self._nonempty()[0]  # type: ignore[no-any-return]

    @property
    def tail(self) -> Stream[T]:
        """All but the first element."""
        return self._nonempty()[1]  # type: ignore[no-any-return]

    def take(self, n: int) -> list[T]:
        """The first n elements, or all if there are fewer."""
        return take(_count(n), self)

    def drop(self, n: int) -> Stream[T]:
        """All but the first n elements."""
        return _lazy([_drop, (self, _count(n))])

    def map(self, f: Callable[[T], U]) -> Stream[U]:
        """f of each element."""
        return _lazy([_map, f, self])

    def filter(self, p: Callable[[T], object]) -> Stream[T]:
        """The elements that satisfy p."""
        return _lazy([_filter, p, self])

    def zip_with(self, f: Callable[[T, U], V], other: Iterable[U]) -> Stream[V]:
        """f of corresponding elements, as far as the shorter goes."""
        return _lazy([_zip, f, self, _as_stream(other)])

    def scan(self, f: Callable[[T, T], T]) -> Stream[T]:
        """The running results a, f(a, b), f(f(a, b), c), ..."""
        return _lazy([_scan, f, self, ()])

    def __getitem__(self, i: int) -> T:
        return self.drop(i).head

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

    def _nonempty(self) -> tuple[Any, ...]:
        if cell := self._force():
            return cell
        raise IndexError("the stream has ended.")

    def _force(self) -> tuple[Any, ...]:
        if self._cell is None:
            with LOCK:
                _run(self)
        return self._cell  # type: ignore[return-value]


class _Cursor(Iterator[T]):
    """Not a generator, so that it survives an exception and does not hold the head."""

    __slots__ = ("rest",)

    def __init__(self, rest: Stream[T]) -> None:
        self.rest = rest

    def __next__(self) -> T:
        if cell := self.rest._force():
            self.rest = cell[1]
            return cell[0]  # type: ignore[no-any-return]
        raise StopIteration


def _count(n: int) -> int:
    if index(n) < 0:
        raise DomainError(f"a stream is counted from its head, so {n} is not a position in it.")
    return index(n)


def _lazy(job: list[Any] | None) -> Stream[Any]:
    stream: Stream[Any] = object.__new__(Stream)
    stream._cell, stream._job, stream._busy = None, job, False
    return stream


def _as_stream(iterable: Iterable[T]) -> Stream[T]:
    return iterable if isinstance(iterable, Stream) else Stream(iterable)


def _run(stream: Stream[Any]) -> None:
    stack: list[Stream[Any]] = []
    try:
        while stream._cell is None:
            if stream._busy:
                raise IllFoundedError("an element of the stream is needed to compute itself.")
            stack.append(stream)
            stream._busy = True
            while stack:
                top = stack[-1]
                job: Any = top._job
                outcome = job[0](job)
                if type(outcome) is not tuple:
                    stream = outcome
                    break
                top._cell, top._job = outcome, None
                stack.pop()
    except StopIteration as error:
        raise LazySeriesError("a function given to a stream raised StopIteration.") from error
    except RecursionError:
        raise TooLargeError("the stream's own functions call one another too deeply.") from None
    finally:
        for waiting in stack:
            waiting._busy = False


_BEGUN, _FINISHED = (None,), (None,)


def _read(job: list[Any]) -> Any:
    _, iterator, box, failure = job
    if not box:
        try:
            # One step for the interpreter, so that after Ctrl-C the box shows how far it got.
            box.extend(chain(_BEGUN, islice(iterator, 1), _FINISHED))
        except Exception as error:
            job[3] = error
            raise
    if len(box) == 1:
        # An iterator that has raised may go on to skip an element, or seem to have ended.
        raise failure or LazySeriesError("the source iterator was interrupted and cannot resume.")
    return (box[1], _lazy([_read, iterator, [], None])) if len(box) == 3 else ()


def _call(job: list[Any]) -> Any:
    job[:] = _drop, (_as_stream(job[1]()), 0)
    return _drop(job)


def _drop(job: list[Any]) -> Any:
    stream, n = job[1]
    while stream._cell and n:
        job[1] = stream, n = stream._cell[1], n - 1
    return stream if stream._cell is None else stream._cell


def _iterate(job: list[Any]) -> Any:
    x = job[1](job[2])
    return x, _lazy([_iterate, job[1], x])


def _map(job: list[Any]) -> Any:
    _, f, stream = job
    if (cell := stream._cell) is None:
        return stream
    return cell and (f(cell[0]), _lazy([_map, f, cell[1]]))


def _filter(job: list[Any]) -> Any:
    while cell := job[2]._cell:
        if job[1](cell[0]):
            return cell[0], _lazy([_filter, job[1], cell[1]])
        job[2] = cell[1]
    return job[2] if cell is None else ()


def _zip(job: list[Any]) -> Any:
    _, f, left, right = job
    for stream in (left, right):
        if not stream._cell:
            return stream if stream._cell is None else ()
    (a, left), (b, right) = left._cell, right._cell
    return f(a, b), _lazy([_zip, f, left, right])


def _scan(job: list[Any]) -> Any:
    _, f, stream, before = job
    if not (cell := stream._cell):
        return stream if cell is None else ()
    total = f(*before, cell[0]) if before else cell[0]
    return total, _lazy([_scan, f, cell[1], (total,)])
