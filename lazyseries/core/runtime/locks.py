"""The lock on our caches, and how a forked child gets out from under it.

Streams, series and constants call into one another, so separate locks could deadlock. Write
`with locks.CACHES:`, since a child process replaces the lock.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Generic, TypeVar

S = TypeVar("S")
T = TypeVar("T")

CACHES = threading.RLock()
# Held while a module is imported on first use. A fork waits for it, since the child could never
# finish the import. Its holder may also hold `CACHES`, so a module that loads late must not take
# `CACHES` while it is imported: two threads could then each wait for the other's lock.
IMPORTS = threading.RLock()
_loaded: dict[str, ModuleType] = {}
ABANDONED: list[Callable[[], None]] = []  # each undoes what a thread lost in a fork had set


def load(name: str) -> ModuleType:
    """Return a module by its name, and import it if this is its first use."""
    if name not in _loaded:
        with IMPORTS:
            _loaded[name] = import_module(name)
    return _loaded[name]


def _in_child() -> None:
    """A thread that held the lock is gone. To the caches that is the same as an interrupt."""
    global CACHES
    IMPORTS.release()
    if CACHES.acquire(blocking=False):
        CACHES.release()
        return
    CACHES = threading.RLock()
    for undo in ABANDONED:
        undo()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=IMPORTS.acquire, after_in_parent=IMPORTS.release, after_in_child=_in_child
    )


class cached_property(Generic[S, T]):
    """functools.cached_property, less the lock that it has in Python 3.11 and a fork can strand."""

    def __init__(self, compute: Callable[[S], T]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: S, owner: object = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self.compute.__name__] = self.compute(instance)
        return value
