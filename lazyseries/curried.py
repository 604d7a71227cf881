"""The methods of `Stream` with the stream last, so that each can wait for it in `toolz.pipe`.

Any iterable serves as the stream. `map` and `filter` are here too, though `import *` leaves them.

>>> from itertools import count
>>> from toolz import pipe
>>> pipe(count(), map(lambda n: n * n), drop_while(lambda n: n < 10), take(3))
[16, 25, 36]
"""

from collections.abc import Callable
from inspect import Parameter, signature
from typing import Any, cast

from toolz import curry

from .ground.stream import Stream

__all__ = [
    "concat", "drop", "drop_while", "head", "iterate", "merge", "scan", "tail", "take",
    "take_while", "unfold", "zip_with",
]  # fmt: skip

Curried = Callable[..., Any]


def _stream_last(method: Callable[..., object], name: str = "") -> Curried:
    stream, *others = signature(method).parameters.values()
    required = [p for p in others if p.default is p.empty]
    options = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in others if p not in required]
    shape = signature(method).replace(
        parameters=[*required, stream.replace(name="stream"), *options]
    )

    def operation(*args: object, **named: object) -> object:
        given = shape.bind(*args, **named).arguments
        return method(Stream(given.pop("stream")), **given)

    operation.__name__ = operation.__qualname__ = name or method.__name__
    operation.__doc__, operation.__signature__ = method.__doc__, shape  # type: ignore[attr-defined]
    return cast(Curried, curry(operation))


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
