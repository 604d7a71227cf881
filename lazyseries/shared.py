"""What threads share: the lock on our caches, and FLINT's process-wide context."""

import threading
from collections.abc import Callable
from typing import TypeVar

from flint import ctx

T = TypeVar("T")

# Streams, series and constants call into one another, so separate locks could deadlock.
LOCK = threading.RLock()


def with_flint(setting: str, value: int, compute: Callable[[], T]) -> T:
    """Compute with `flint.ctx.prec` or `.cap` set, and put the user's value back."""
    with LOCK:
        theirs = getattr(ctx, setting)
        try:
            setattr(ctx, setting, value)
            return compute()
        finally:
            setattr(ctx, setting, theirs)
