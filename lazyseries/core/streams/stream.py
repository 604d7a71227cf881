"""Immutable, memoised lazy lists.

This module is the public class. `nodes` explains how a stream is computed, and `rules`, `sources`,
`fold` and `through` hold the rules that the methods apply.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from functools import partial, reduce
from itertools import islice, zip_longest
from operator import index
from typing import Any, Concatenate, NoReturn, ParamSpec, SupportsFloat, TypeVar, cast, overload

from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.worklist import Task
from lazyseries.core.streams import rules, sources
from lazyseries.core.streams.fold import RightFold
from lazyseries.core.streams.nodes import Cursor, StreamNode, StreamRule
from lazyseries.core.streams.through import through
from lazyseries.errors import DomainError, LazySeriesError

T = TypeVar("T", covariant=True)
U = TypeVar("U")
V = TypeVar("V")
W = TypeVar("W")
X = TypeVar("X")
N = TypeVar("N", bound=SupportsFloat | None)  # the usual results that are not iterable
P = ParamSpec("P")

_MOST_SHOWN = 10  # elements in a repr
_DEEPEST_SHOWN = 3  # streams within streams in a repr
# The streams whose reprs are in progress, so that one which contains itself is cut short.
_BEING_SHOWN: ContextVar[tuple[object, ...]] = ContextVar("being shown", default=())


def _itself(element: object) -> object:
    """Return the element. toolz has this, but would add a tenth to the time of our import."""
    return element


class Stream(StreamNode[T]):
    """An immutable sequence, finite or infinite, whose elements are computed once and on demand.

    A stream can be iterated any number of times, and may be defined in terms of itself. Building
    one computes nothing, and wherever a method takes another stream, any iterable will do.

    Args:
        iterable: The elements. An iterator is read once, in order, and no further than needed.
            A list, set, dict or deque is copied, so later changes to it are not seen.

    Raises:
        IllFoundedError: On reading an element that is needed to compute itself.

    Examples:
        >>> Stream([1, 2, 3])
        Stream([1, 2, 3])
        >>> from operator import add
        >>> fibs = Stream.cons(0, lambda: Stream.cons(1, lambda: fibs.zip_with(add, fibs.tail)))
        >>> fibs.take(8)
        [0, 1, 1, 2, 3, 5, 8, 13]
    """

    __slots__ = ()

    def __init__(self, iterable: Iterable[T] = ()) -> None:
        self._cell = self._claim = None
        self._rule = sources.rule_for(iterable, Stream)
        self._height = iterable._height if isinstance(iterable, Stream) else 0

    # Making a stream

    @staticmethod
    def cons(head: U, tail: Callable[[], Iterable[U]]) -> Stream[U]:
        """Return the stream that begins with `head` and goes on with the iterable `tail()`.

        `tail` is called when it is first needed, so it may refer to the stream being defined.

        Args:
            head: The first element.
            tail: A function of no arguments that returns the other elements.

        Raises:
            TypeError: If `tail` is not callable.

        Examples:
            >>> powers = Stream.cons(1, lambda: powers.map(lambda n: 2 * n))
            >>> powers.take(5)
            [1, 2, 4, 8, 16]
        """
        if not callable(tail):
            raise TypeError("the tail must be a function: Stream.cons(head, lambda: tail).")
        return _starting(head, partial(sources.deferred, tail, _as_stream))

    @staticmethod
    def iterate(f: Callable[[U], U], x: U) -> Stream[U]:
        """Return the endless stream x, f(x), f(f(x)), ...

        Args:
            f: Gives each element from the one before.
            x: The first element.

        Examples:
            >>> Stream.iterate(lambda n: n * n, 2).take(4)
            [2, 4, 16, 256]
        """
        return _starting(x, partial(sources.iterated, f, x))

    @staticmethod
    def unfold(step: Callable[[V], tuple[U, V] | None], seed: V) -> Stream[U]:
        """Return the stream that grows from a seed.

        Args:
            step: Takes a seed, and returns an element and the next seed, or None to end.
            seed: The first seed.

        Examples:
            >>> list(Stream.unfold(lambda n: (n % 10, n // 10) if n else None, 2024))
            [4, 2, 0, 2]
        """
        return _lazy(partial(sources.unfolded, step, seed))

    @overload
    @staticmethod
    def count(start: int = 0, step: int = 1) -> Stream[int]: ...
    @overload
    @staticmethod
    def count(start: U, step: U | int = 1) -> Stream[U]: ...
    @overload
    @staticmethod
    def count(*, step: U) -> Stream[U | int]: ...
    @staticmethod
    def count(start: Any = 0, step: Any = 1) -> Stream[Any]:
        """Return the endless stream that begins with `start` and adds `step` each time.

        Args:
            start: The first element, a number of any kind.
            step: The difference from each element to the next.

        Examples:
            >>> Stream.count().take(3), Stream.count(1, -0.5).take(3)
            ([0, 1, 2], [1, 0.5, 0.0])
        """
        return Stream.iterate(lambda x: x + step, start)

    @staticmethod
    def repeat(x: U) -> Stream[U]:
        """Return the endless stream x, x, x, ..., which is its own tail.

        Examples:
            >>> Stream.repeat("a").take(3)
            ['a', 'a', 'a']
        """
        stream: Stream[U] = _lazy(None)
        stream._cell = x, stream
        return stream

    # Reading

    @property
    def head(self) -> T:
        """The first element. An empty stream raises IndexError.

        Examples:
            >>> Stream("abc").head
            'a'
        """
        return self._nonempty()[0]

    @property
    def tail(self) -> Stream[T]:
        """The stream of all but the first element. An empty stream raises IndexError.

        This computes the first element, which `drop(1)` puts off.

        Examples:
            >>> Stream("abc").tail
            Stream(['b', 'c'])
        """
        return cast("Stream[T]", self._nonempty()[1])

    def take(self, n: int) -> list[T]:
        """Return a list of the first n elements, or of all if there are fewer.

        Raises:
            DomainError: If n is negative.

        Examples:
            >>> Stream.count().take(3), Stream("ab").take(3)
            ([0, 1, 2], ['a', 'b'])
        """
        return list(islice(self, _position(n)))

    def agrees(self, t: Iterable[object], n: int) -> bool:
        """Return whether this stream and `t` have the same first n elements.

        This is `self.take(n) == t.take(n)`, but it reads no further than the first difference.
        So a stream that ends sooner agrees only with one that ends at the same place.

        Args:
            t: Another stream, or any iterable.
            n: How many elements to compare.

        Raises:
            DomainError: If n is negative.

        Examples:
            >>> Stream.count().agrees([0, 1, 2, 9], 3), Stream.count().agrees([0, 1], 3)
            (True, False)
        """
        ended = object()
        pairs = islice(zip_longest(self, _as_stream(t), fillvalue=ended), _position(n))
        del self, t  # so that the elements which have been compared can be freed
        return all(a is b or (a is not ended and b is not ended and a == b) for a, b in pairs)

    def fold(self, f: Callable[[U, T], U], initial: U) -> U:
        """Return f(...f(f(initial, a), b)..., z), for a finite stream a, b, ..., z.

        Args:
            f: Takes the result so far and the next element, and returns the new result.
            initial: The result for an empty stream.

        Examples:
            >>> Stream([1, 2, 3]).fold(lambda number, digit: 10 * number + digit, 0)
            123
        """
        elements = iter(self)
        del self  # so that the elements which have been folded can be freed
        return reduce(f, elements, initial)

    def fold_right(self, f: Callable[[T, Callable[[], U]], U], initial: U) -> U:
        """Return f(head, rest), where `rest()` folds the tail; or `initial` for an empty stream.

        The stream is read only as far as `rest` is called, so it may be infinite. `rest` keeps its
        value, and may be called after f has returned, as the tail of a new stream is.

        There is no limit on depth, but **f should have no side effects before it calls `rest`**.
        Once a third of Python's recursion limit is used, which takes about forty nested calls,
        `rest()` abandons the call of f by a BaseException, the remainder is folded, and f is
        called on that element a second time. Then `rest()` returns the value, or raises the
        error, of the remainder. An f that does not call `rest` before it returns is called once.

        Args:
            f: Takes an element, and a function `rest` of no arguments that folds what follows it.
            initial: The result for an empty stream.

        Examples:
            >>> Stream.count().fold_right(lambda n, rest: n * n > 50 or rest(), False)
            True
            >>> Stream.count().fold_right(lambda n, rest: Stream.cons(-n, rest), Stream()).take(3)
            [0, -1, -2]
            >>> Stream(range(10_000)).fold_right(lambda n, rest: n + rest(), 0)
            49995000
        """
        return RightFold(f, initial, self).value()

    # Parts of a stream

    def drop(self, n: int) -> Stream[T]:
        """Return the stream without its first n elements, which is empty if there are fewer.

        Raises:
            DomainError: If n is negative.

        Examples:
            >>> Stream.count().drop(5).head
            5
        """
        return _lazy(partial(rules.dropped, _position(n), self), self)

    def take_while(self, p: Callable[[T], object]) -> Stream[T]:
        """Return the stream of the elements before the first that fails `p`.

        Examples:
            >>> list(Stream.count().take_while(lambda n: n * n < 10))
            [0, 1, 2, 3]
        """
        return _lazy(partial(rules.taken_while, p, self), self)

    def drop_while(self, p: Callable[[T], object]) -> Stream[T]:
        """Return the stream from the first element that fails `p` onwards.

        Examples:
            >>> Stream.count().drop_while(lambda n: n * n < 10).take(2)
            [4, 5]
        """
        return _lazy(partial(rules.dropped_while, p, self), self)

    def filter(self, p: Callable[[T], object]) -> Stream[T]:
        """Return the stream of the elements that satisfy `p`.

        The search for one that never comes ends only with `budget(seconds=...)` or Ctrl-C.

        Examples:
            >>> Stream.count().filter(lambda n: n % 3 == 0).take(3)
            [0, 3, 6]
        """
        return _lazy(partial(rules.filtered, p, self), self)

    def tails(self) -> Stream[Stream[T]]:
        """Return the stream of this stream, its tail, and so on, ending with the empty stream.

        Examples:
            >>> [list(rest) for rest in Stream([1, 2]).tails()]
            [[1, 2], [2], []]
        """
        return cast("Stream[Stream[T]]", _lazy(partial(rules.tails, self), self))

    # Changing the elements

    def map(self, f: Callable[[T], U]) -> Stream[U]:
        """Return the stream of f(element) for each element.

        Examples:
            >>> Stream.count().map(str).take(3)
            ['0', '1', '2']
        """
        return _lazy(partial(rules.mapped, f, self), self)

    def flat_map(self, f: Callable[[T], Iterable[U]]) -> Stream[U]:
        """Return the elements of the iterables f(a), f(b), ..., one iterable after another.

        Nothing after an infinite one is ever reached. `s.map(f).diagonal()` reaches everything.

        Args:
            f: Takes an element, and returns a stream or any other iterable.

        Examples:
            >>> Stream.count().flat_map(range).take(6)
            [0, 0, 1, 0, 1, 2]
        """
        rows = self.map(lambda element: _as_stream(f(element)))
        return _lazy(partial(rules.flattened, rows), self)

    def scan(self, f: Callable[[T, T], T]) -> Stream[T]:
        """Return the running results a, f(a, b), f(f(a, b), c), ... of a stream a, b, c, ...

        Args:
            f: Takes the result so far and the next element, and returns the new result.

        Examples:
            >>> Stream.count(1).scan(lambda product, n: product * n).take(5)
            [1, 2, 6, 24, 120]
        """
        return _lazy(partial(rules.scanned, f, self, ()), self)

    def cycle(self) -> Stream[T]:
        """Return the elements over and over, stored once. An empty stream stays empty.

        Examples:
            >>> Stream([1, -1]).cycle().take(5)
            [1, -1, 1, -1, 1]
        """
        result: Stream[T] = _lazy(None, self)
        result._rule = partial(rules.cycled, self, result)
        return result

    @overload
    def through(
        self,
        f: Callable[Concatenate[Iterator[T], P], Iterable[Iterator[U]]],
        /,
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> Stream[Stream[U]]: ...
    @overload
    def through(
        self,
        f: Callable[Concatenate[Iterator[T], P], Iterable[tuple[V, Iterator[U]]]],
        /,
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> Stream[tuple[V, Stream[U]]]: ...
    @overload
    def through(
        self,
        f: Callable[Concatenate[Iterator[T], P], Iterable[U]],
        /,
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> Stream[U]: ...
    @overload
    def through(
        self, f: Callable[..., Iterable[U]], /, *args: object, **kwargs: object
    ) -> Stream[U]: ...
    @overload
    def through(self, f: Callable[..., N], /, *args: object, **kwargs: object) -> Stream[N]: ...
    def through(self, f: Callable[..., object], /, *args: object, **kwargs: object) -> Stream[Any]:
        """Return the stream of `f(iterator, *args, **kwargs)`, for an iterator over this stream.

        f may be any function of itertools, toolz or more_itertools that takes its iterable first.
        Give one that takes it last its other arguments by `functools.partial`. It is called when
        the first element is needed. A result that is not iterable is the stream's only element.

        An iterator among the results, bare or directly in a tuple, becomes a stream. So the groups
        of `groupby` can be read in any order and any number of times.

        An exception that passes through f's iterator, even Ctrl-C, ends that iterator. The stream
        then keeps the elements that it has, and raises when it is asked for more.

        There is no limit on the length of a chain of `through`, but in a long one **f should have
        no side effects**. Past the sixteenth in a chain, or if it starts when a third of Python's
        recursion limit is used, f's input is kept in memory. Whenever such an f needs a new element
        with that much of the stack in use, it is abandoned, and later run again from the start.

        Raises:
            TooLargeError: If a chain is too deep and cannot be run again, because its functions
                give out iterators over their input.

        Examples:
            >>> from itertools import groupby, pairwise, starmap
            >>> Stream.count().through(pairwise).take(2)
            [(0, 1), (1, 2)]
            >>> [(key, list(group)) for key, group in Stream("aab").through(groupby).take(2)]
            [('a', ['a', 'a']), ('b', ['b'])]
            >>> from functools import partial
            >>> list(Stream([(2, 3), (3, 2)]).through(partial(starmap, pow)))
            [8, 9]
        """
        if not callable(f):
            raise TypeError(f"through takes a function of an iterator, not {f!r}.")
        streams = [value for value in (*args, *kwargs.values()) if isinstance(value, Stream)]
        result: Stream[object] = _lazy(None, self, *streams)
        result._height += 1
        result._rule = partial(through, f, self, args, kwargs, result._height, _as_stream)
        return result

    # Combining streams

    @overload
    def zip(self, /) -> Stream[tuple[T]]: ...
    @overload
    def zip(self, a: Iterable[U], /) -> Stream[tuple[T, U]]: ...
    @overload
    def zip(self, a: Iterable[U], b: Iterable[V], /) -> Stream[tuple[T, U, V]]: ...
    @overload
    def zip(
        self, a: Iterable[U], b: Iterable[V], c: Iterable[W], /
    ) -> Stream[tuple[T, U, V, W]]: ...
    @overload
    def zip(
        self, a: Iterable[U], b: Iterable[V], c: Iterable[W], d: Iterable[X], /
    ) -> Stream[tuple[T, U, V, W, X]]: ...
    @overload
    def zip(self, *others: Iterable[object]) -> Stream[tuple[Any, ...]]: ...
    def zip(self, *others: Iterable[object]) -> Stream[tuple[object, ...]]:
        """Return the tuples of corresponding elements, as far as the shortest stream goes.

        The streams are read from left to right, and none after one that has ended.

        Examples:
            >>> list(Stream("ab").zip(Stream.count(), [True, False, True]))
            [('a', 0, True), ('b', 1, False)]
        """
        streams = [self, *map(_as_stream, others)]
        return _lazy(partial(rules.zipped, streams), *streams)

    def zip_with(self, f: Callable[[T, U], V], other: Iterable[U]) -> Stream[V]:
        """Return f(a, b) for corresponding elements, as far as the shorter stream goes.

        Args:
            f: Takes an element of this stream, and then one of `other`.
            other: Another stream, or any iterable.

        Examples:
            >>> list(Stream.count(1).zip_with(pow, [3, 2, 1]))
            [1, 4, 3]
        """
        right = _as_stream(other)
        return _lazy(partial(rules.zipped_with, f, self, right), self, right)

    def interleave(self, *others: Iterable[U]) -> Stream[T | U]:
        """Return one element from each stream in turn, going on without those that have ended.

        Examples:
            >>> Stream.count().interleave("ab", "X").take(8)
            [0, 'a', 'X', 1, 'b', 2, 3, 4]
        """
        streams: list[Stream[T | U]] = [self, *map(_as_stream, others)]
        due: rules.Linked[StreamNode[T | U]] = None
        for stream in reversed(streams):
            due = stream, due
        return _lazy(partial(rules.in_turn, due, None, Stream()), *streams)

    def diagonal(self: Stream[Iterable[U]]) -> Stream[U]:
        """Return the elements of a stream of rows as one stream, in which each has a finite place.

        Element j of row i comes in order of i + j, and then of i, as in Cantor's enumeration of
        pairs. Each row may be empty, finite or infinite, and so may the stream of rows.

        Examples:
            >>> grid = Stream.count().map(lambda i: Stream.count().map(lambda j: (i, j)))
            >>> grid.diagonal().take(6)
            [(0, 0), (0, 1), (1, 0), (0, 2), (1, 1), (2, 0)]
        """
        return _lazy(partial(rules.in_turn, None, None, self.map(_as_stream)), self)

    def merge(
        self, other: Iterable[T], unique: bool = False, *, key: Callable[[T], Any] = _itself
    ) -> Stream[T]:
        """Return two ascending streams as one. Of equal elements, this stream's come first.

        Args:
            other: The other ascending stream.
            unique: Whether to give only the first of equal elements.
            key: Gives the value by which an element is compared.

        Examples:
            >>> times = lambda k: h.map(lambda n: k * n)
            >>> h = Stream.cons(1, lambda: times(2).merge(times(3), unique=True))
            >>> h.take(9)
            [1, 2, 3, 4, 6, 8, 9, 12, 16]
        """
        right = _as_stream(other)
        merged: Stream[T] = _lazy(partial(rules.merged, key, self, right), self, right)
        return _lazy(partial(rules.once_each, key, merged, ()), merged) if unique else merged

    def __add__(self, other: Iterable[T]) -> Stream[T]:
        """Return the elements of this stream, and then those of `other`.

        Examples:
            >>> (Stream([9]) + Stream.count()).take(3)
            [9, 0, 1]
        """
        if not isinstance(other, Iterable):
            return NotImplemented
        second = _as_stream(other)
        return _lazy(partial(rules.chained, self, partial(rules.same, second)), self, second)

    def __radd__(self, other: Iterable[T]) -> Stream[T]:
        return Stream(other) + self if isinstance(other, Iterable) else NotImplemented

    # Python's protocols

    @overload
    def __getitem__(self, i: int) -> T: ...
    @overload
    def __getitem__(self, i: slice) -> Stream[T]: ...
    def __getitem__(self, i: int | slice) -> T | Stream[T]:
        """Return the element at a position, or a slice as a stream.

        Raises:
            IndexError: If the stream ends before the position.
            DomainError: If a position is negative, or the step is not positive.

        Examples:
            >>> Stream.count()[7], list(Stream.count()[1:8:3])
            (7, [1, 4, 7])
        """
        if not isinstance(i, slice):
            return self.drop(i).head
        step = 1 if i.step is None else index(i.step)
        if step < 1:
            raise DomainError(f"a stream is read forwards, so a slice cannot step by {step}.")
        start = 0 if i.start is None else _position(i.start)
        if i.stop is None and step == 1:
            return self.drop(start)
        span = math.inf if i.stop is None else _position(i.stop) - start
        return _lazy(partial(rules.sliced, start, span, step, self), self)

    def __iter__(self) -> Iterator[T]:
        return Cursor(self)

    def __bool__(self) -> bool:
        """Return whether the stream has an element, which computes the first."""
        return bool(self._force())

    def __repr__(self) -> str:
        """Show up to ten elements that are known already, and `...` unless the end is known too.

        Examples:
            >>> squares = Stream.count().map(lambda n: n * n)
            >>> squares, squares[2], Stream(range(3))
            (Stream([0, 1, 4, ...]), 4, Stream([0, 1, 2]))
        """
        enclosing = _BEING_SHOWN.get()
        if len(enclosing) >= _DEEPEST_SHOWN or self in enclosing:
            return "Stream([...])"
        elements, is_whole = sources.known_elements(self, _MOST_SHOWN)
        token = _BEING_SHOWN.set((*enclosing, self))
        try:
            shown = [repr(element) for element in elements]
        finally:
            _BEING_SHOWN.reset(token)
        if not is_whole:
            shown.append("...")
        return f"Stream([{', '.join(shown)}])"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Stream may be infinite, so it cannot be pickled. Pickle s.take(n).")

    def __copy__(self) -> Stream[T]:
        return self

    def __deepcopy__(self, memo: object) -> Stream[T]:
        return self

    def _nonempty(self) -> tuple[T, StreamNode[T]]:
        """Return the head and the tail, or raise IndexError if the stream is empty."""
        cell = self._force()
        if not cell:
            raise IndexError("the stream has ended.")
        return cell

    def _step(self, finished: Task | None) -> Task | None:
        """Ask the rule, and act on its answer as `nodes` describes."""
        while self._cell is None:
            try:
                outcome: Any = self._rule()  # type: ignore[misc]
            except StopIteration as error:
                message = "a function given to a stream raised StopIteration."
                raise LazySeriesError(message) from error
            if type(outcome) is tuple:
                if outcome and type(outcome[1]) is partial:
                    # This is `_lazy`, written out because it runs once for every element.
                    tail: Stream[T] = _new(Stream)
                    tail._cell = tail._claim = None
                    tail._rule = outcome[1]
                    tail._height = self._height
                    outcome = outcome[0], tail
                self._cell = outcome
                self._rule = None
            elif type(outcome) is partial:
                self._rule = outcome
                check_time()
            else:
                return outcome  # type: ignore[no-any-return]
        return None


_new = object.__new__


def _lazy(rule: StreamRule[U] | None, *inputs: Stream[object]) -> Stream[U]:
    """Return a stream with a rule that reads `inputs`."""
    stream: Stream[U] = _new(Stream)
    stream._cell = stream._claim = None
    stream._rule = rule
    stream._height = 0
    for source in inputs:
        if source._height > stream._height:
            stream._height = source._height
    return stream


def _starting(head: U, rule: StreamRule[U]) -> Stream[U]:
    """Return a stream whose head is known, with a rule for its tail."""
    stream: Stream[U] = _lazy(None)
    stream._cell = head, _lazy(rule)
    return stream


def _as_stream(iterable: Iterable[U]) -> Stream[U]:
    """Return a stream as it is, and any other iterable as a new stream."""
    return iterable if isinstance(iterable, Stream) else Stream(iterable)


def _position(n: int) -> int:
    """Return n as an int, and raise DomainError if it is negative."""
    if index(n) < 0:
        raise DomainError(f"a stream is counted from its head, so {n} is not a position in it.")
    return index(n)
