"""The methods of `Stream` with the stream last, so that each can wait for it in `toolz.pipe`.

Any iterable serves as the stream. An operation with a fixed number of arguments takes the stream
at once or later: `take(3, s)` or `take(3)(s)`. `zip`, `interleave` and `through` take any number,
so they could not tell the stream from the rest, and always wait for it: `zip(t, u)(s)`.

`import *` leaves out `map`, `filter` and `zip`, which would hide Python's own, and `count`, `cycle`
and `repeat`, which would hide those of itertools.

>>> from toolz import pipe
>>> pipe(count(), map(lambda n: n * n), drop_while(lambda n: n < 10), take(3))
[16, 25, 36]
"""

from collections.abc import Callable, Iterable
from inspect import Parameter, signature
from typing import Any, cast

from toolz import curry

from lazyseries.core.streams.stream import Stream

__all__ = [
    "agrees", "concat", "diagonal", "drop", "drop_while", "flat_map", "fold", "fold_right", "head",
    "interleave", "iterate", "merge", "scan", "tail", "tails", "take", "take_while", "through",
    "unfold", "zip_with",
]  # fmt: skip

Curried = Callable[..., Any]


def _stream_last(method: Callable[..., object], name: str = "") -> Curried:
    """Return a method of `Stream` as a curried function whose last argument is the stream.

    The method's optional parameters become keyword-only, so that the number of positional
    arguments shows whether the stream has been given. `name` replaces the method's own name.
    """
    stream, *others = signature(method).parameters.values()
    required = [p for p in others if p.default is p.empty]
    optional = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in others if p not in required]
    reordered = signature(method).replace(
        parameters=[*required, stream.replace(name="stream"), *optional]
    )

    def operation(*args: object, **named: object) -> object:
        given = reordered.bind(*args, **named).arguments
        return method(Stream(given.pop("stream")), **given)

    operation.__name__ = operation.__qualname__ = name or method.__name__
    operation.__doc__ = method.__doc__
    # `curry` reads the signature to tell whether more arguments are to come.
    operation.__signature__ = reordered  # type: ignore[attr-defined]
    return cast(Curried, curry(operation))


def _stream_later(method: Callable[..., Stream[Any]]) -> Callable[..., Curried]:
    """Return a method of any number of arguments as a function that always waits for the stream."""

    def operation(*args: object, **named: object) -> Curried:
        return lambda stream: method(Stream(stream), *args, **named)

    operation.__name__ = operation.__qualname__ = method.__name__
    operation.__doc__ = method.__doc__
    return operation


def _fold(f: Callable[[Any, Any], object], initial: object, stream: Iterable[object]) -> object:
    # Not by `_stream_last`, whose call would hold the head, and so every element that is folded.
    return Stream(stream).fold(f, initial)


_fold.__name__ = _fold.__qualname__ = "fold"
_fold.__doc__ = Stream.fold.__doc__

count = Stream.count
repeat = Stream.repeat
iterate: Curried = curry(Stream.iterate)
unfold: Curried = curry(Stream.unfold)
head = _stream_last(vars(Stream)["head"].fget)
tail = _stream_last(vars(Stream)["tail"].fget)
take = _stream_last(Stream.take)
take_while = _stream_last(Stream.take_while)
drop = _stream_last(Stream.drop)
drop_while = _stream_last(Stream.drop_while)
map = _stream_last(Stream.map)
filter = _stream_last(Stream.filter)
scan = _stream_last(Stream.scan)
zip_with = _stream_last(Stream.zip_with)
merge = _stream_last(Stream.merge)
concat = _stream_last(Stream.__add__, "concat")
cycle = _stream_last(Stream.cycle)
flat_map = _stream_last(Stream.flat_map)
tails = _stream_last(Stream.tails)
diagonal = _stream_last(Stream.diagonal)
agrees = _stream_last(Stream.agrees)
fold: Curried = curry(_fold)
fold_right = _stream_last(Stream.fold_right)
zip = _stream_later(Stream.zip)
interleave = _stream_later(Stream.interleave)
through = _stream_later(Stream.through)
