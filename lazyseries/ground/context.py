"""FLINT's process-wide context, which belongs to the user too."""

from collections.abc import Callable
from typing import Literal, TypeVar

from flint import ctx

from . import locks

T = TypeVar("T")
Setting = Literal["prec", "cap"]

_borrowed: dict[Setting, int] = {}  # the user's values, while ours stand in their place


def with_flint(setting: Setting, value: int, compute: Callable[[], T]) -> T:
    """Compute with `flint.ctx.prec` or `.cap` set, and put the user's value back.

    A value that another thread has set meanwhile is left standing.
    """
    with locks.CACHES:
        theirs, is_outermost = getattr(ctx, setting), setting not in _borrowed
        try:
            _borrowed.setdefault(setting, theirs)
            setattr(ctx, setting, value)
            return compute()
        finally:
            if getattr(ctx, setting) == value:
                setattr(ctx, setting, theirs)
            if is_outermost:
                _borrowed.pop(setting, None)


def _give_back() -> None:
    while _borrowed:
        setattr(ctx, *_borrowed.popitem())


locks.ABANDONED.append(_give_back)
