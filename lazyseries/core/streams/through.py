"""Running a function of iterators on a stream. `Stream.through` says what the user sees.

The function pulls its input from inside its own frames, so a chain of them nests on the stack.
A short chain is left to do so. In a long one, each function's input is logged, so that a run
which finds the stack deep can be abandoned (see `attempts`) and replayed later.
"""

from __future__ import annotations

import gc
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, groupby
from numbers import Number
from types import FunctionType, ModuleType
from typing import Any, Generic, NamedTuple, TypeVar, cast

from lazyseries.core.runtime.attempts import Attempt, is_stack_deep
from lazyseries.core.streams.nodes import Cursor, RuleOutcome, StreamNode, StreamRule
from lazyseries.core.streams.sources import reading
from lazyseries.errors import LazySeriesError

T = TypeVar("T")
MakeStream = Callable[[Iterable[Any]], StreamNode[Any]]  # passed in, as `stream` imports this

SHORT_CHAIN = 16  # so many functions fit on the stack even when it is nearly deep
_MOST_REFERENTS = 200  # objects searched for a link from a sub-iterator to the input
_MISSING = object()


class _Log(Generic[T]):
    """An input of a function that may be replayed: the elements read so far, and the rest."""

    def __init__(self, rest: StreamNode[T], is_stream: bool = False) -> None:
        self.read: list[T] = []
        self.rest = rest
        self.is_stream = is_stream  # whether the function expects a Stream, and not an iterator


class _FunctionCall(NamedTuple):
    """The call `f(*args, **kwargs)`, whose arguments may be logs. The first is the input."""

    f: Callable[..., object]
    args: Sequence[object]
    kwargs: Mapping[str, object]
    make_stream: MakeStream


def through(
    f: Callable[..., object],
    node: StreamNode[object],
    args: Sequence[object],
    kwargs: Mapping[str, object],
    height: int,
    make_stream: MakeStream,
) -> RuleOutcome[object]:
    """Return the rule for the results of `f(iterator over node, *args, **kwargs)`.

    `height` is the number of calls of `through` in the chain that ends with this one.
    """
    if height <= SHORT_CHAIN and not is_stack_deep():
        run = _Iteration(_FunctionCall(f, [Cursor(node), *args], kwargs, make_stream))
        return reading(run.results())

    def logged(argument: object) -> object:
        if isinstance(argument, StreamNode):
            return _Log(argument, is_stream=True)
        return _Log(make_stream(argument)) if isinstance(argument, Iterator) else argument

    logged_args = [_Log(node), *map(logged, args)]
    logged_kwargs = {name: logged(value) for name, value in kwargs.items()}
    run = _Iteration(_FunctionCall(f, logged_args, logged_kwargs, make_stream))
    return partial(_replayable, run, reading(run.results()))


def _replayable(run: _Iteration, read: StreamRule[object]) -> RuleOutcome[object]:
    """Ask `read` for the next result of the run, or replace the run if it was abandoned."""
    if run.attempt.needed is not None:
        again = _Iteration(run.call, run)
        return partial(_replayable, again, reading(again.results()))
    answer = run.attempt.run(read)
    if answer is None:
        return run.attempt
    cell: Any = answer[0]
    return (cell[0], partial(_replayable, run, cell[1])) if cell else ()


class _Iteration:
    """One call of the function, and the iteration over what it returns.

    Attributes:
        given: The results that this run and those before it have given out, if there may be a
            replay. It must repeat them.
        is_replayable: False once the run has done something that a replay could not repeat.
        has_failed: Whether one of its iterators has raised.
    """

    def __init__(self, call: _FunctionCall, earlier: _Iteration | None = None) -> None:
        self.call = call
        self.attempt: Attempt = Attempt(earlier.attempt if earlier else None)
        self.given: list[object] = earlier.given if earlier else []
        self.is_replayable = True
        self.has_failed = False

    def results(self) -> Iterator[object]:
        """Call the function, and yield the results that no earlier run has given."""
        try:
            returned = self._call()
        except StopIteration as error:
            raise LazySeriesError("the function given to through raised StopIteration.") from error
        results = _elements(returned)
        self._catch_up(results)
        is_lazy = isinstance(returned, Iterator)
        del returned  # it may be the head of a stream
        for result in results:
            groups: list[Iterator[object]] = []
            frozen = self._frozen(result, groups if is_lazy else None)
            if isinstance(self.call.args[0], _Log):
                self.given.append(frozen)
            yield frozen
            for group in groups:
                list(group)  # now, since the next result would invalidate it
        self._check_end()

    def _call(self) -> object:
        """Call the function on its opened arguments, and return what it returns."""
        args = map(self._opened, self.call.args)
        kwargs = {name: self._opened(value) for name, value in self.call.kwargs.items()}
        source = self.call.args[0]
        if not isinstance(source, _Log):  # there will be no replay, so hold no stream's head
            self.call = self.call._replace(args=[source], kwargs={})
        return self.call.f(*args, **kwargs)

    def _opened(self, argument: object) -> object:
        """Return the argument as the function should see it: a log is read from its beginning."""
        if not isinstance(argument, _Log):
            return argument
        iterator = chain(argument.read, _LogReader(argument, self))
        return self.call.make_stream(iterator) if argument.is_stream else iterator

    def _catch_up(self, results: Iterator[object]) -> None:
        """Skip the results that were given before, which must come out the same."""
        for before in self.given:
            again = next(results, _MISSING)
            if again is _MISSING or _plainly_differ(before, again):
                raise LazySeriesError(
                    "a function in a deep chain of through gave other results when it was run "
                    "again. It must depend on nothing but its arguments."
                )

    def _frozen(self, result: object, groups: list[Iterator[object]] | None) -> object:
        """Return the result with a stream in place of an iterator, bare or directly in a tuple.

        `groups` gets an iterator over each such stream that draws on the function's input.
        """
        if type(result) is tuple and any(issubclass(t, Iterator) for t in set(map(type, result))):
            return tuple(self._frozen_part(part, groups) for part in result)
        return self._frozen_part(result, groups)

    def _frozen_part(self, part: object, groups: list[Iterator[object]] | None) -> object:
        """Return an iterator as a stream, and anything else as it is. See `_frozen`."""
        if not isinstance(part, Iterator):
            return part
        stream = self.call.make_stream(self._watched(part))
        if groups is not None and _draws_on_input(part, self.call.args[0]):
            self.is_replayable = False
            groups.append(Cursor(stream))
        return stream

    def _watched(self, iterator: Iterator[T]) -> Iterator[T]:
        """Yield from a sub-iterator, which may share a generator with the run's other ones."""
        while True:
            try:
                element = next(iterator)
            except StopIteration:
                break
            except BaseException:
                self.has_failed = True
                raise
            yield element
        self._check_end()

    def _check_end(self) -> None:
        """Refuse to believe in an end that may be only a generator killed by an exception."""
        if self.has_failed:
            raise LazySeriesError("an iterator made by through has raised, and cannot resume.")


class _LogReader(Iterator[T]):
    """An iterator that extends a log, and abandons the run where that takes too much stack."""

    def __init__(self, log: _Log[T], run: _Iteration) -> None:
        self.log = log
        self.run = run

    def __next__(self) -> T:
        node = self.log.rest
        if node._cell is None and self.run.is_replayable:
            try:
                self.run.attempt.require(node)
            except Exception:
                self.run.is_replayable = False  # the log does not hold errors
                raise
        cursor = Cursor(node)
        head = next(cursor)
        self.log.read.append(head)
        self.log.rest = cursor.rest
        return head


def _plainly_differ(a: object, b: object) -> bool:
    """Return whether two results differ in a number or a text. Other objects may have no `==`."""
    if a is b:
        return False
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) != len(b) or any(map(_plainly_differ, a, b))
    is_nan = isinstance(a, float | complex) and a != a
    return isinstance(a, Number | str | bytes) and not is_nan and a != b


def _elements(returned: Any) -> Iterator[object]:
    """Return an iterator over what the function returned, or over that alone if it has none."""
    try:
        return cast(Iterator[object], iter(returned))
    except TypeError:
        if isinstance(returned, Iterable):
            raise
        return iter([returned])


def _draws_on_input(iterator: Iterator[object], source: object) -> bool:
    """Return whether a sub-iterator refers to the input `source`, or to a `groupby`.

    Such a one is valid only until the next result is taken, so it must be read before then.
    Any other is left unread, since it may be endless. Iterators do not say which kind they are,
    so this is a short breadth-first search through the objects that they hold.
    """
    queue: deque[object] = deque([iterator])
    for _ in range(_MOST_REFERENTS):
        if not queue:
            break
        held = queue.popleft()
        if held is source or isinstance(held, groupby):
            return True
        if isinstance(held, FunctionType):
            queue.extend(held.__closure__ or ())
        elif not isinstance(held, type | ModuleType | StreamNode):
            queue.extend(filter(gc.is_tracked, gc.get_referents(held)[:_MOST_REFERENTS]))
    return False
