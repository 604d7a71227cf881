"""The one lock on the library's caches, the lock on late imports, and what a fork does to them.

Streams, series and constants call into one another, so separate locks could deadlock. Always write
`with locks.CACHES:`, and never import the name itself, since a forked child may replace the lock.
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
# Functions to call in a forked child if another thread held `CACHES`, to undo what it had set.
ABANDONED: list[Callable[[], None]] = []


def load(name: str) -> ModuleType:
    """Return a module by its name, and import it if this is its first use."""
    if name not in _loaded:
        with IMPORTS:
            _loaded[name] = import_module(name)
    return _loaded[name]


def _in_child() -> None:
    """Free the locks in a forked child, in which only the forking thread lives on.

    If another thread held `CACHES`, nothing will ever release it, so it is replaced. The caches
    stay sound: to them, the loss of that thread is the same as an interrupt.
    """
    global CACHES
    IMPORTS.release()
    if CACHES.acquire(blocking=False):
        CACHES.release()
        return
    CACHES = threading.RLock()
    for undo in ABANDONED:
        undo()


if hasattr(os, "register_at_fork"):  # Windows has no fork
    os.register_at_fork(
        before=IMPORTS.acquire, after_in_parent=IMPORTS.release, after_in_child=_in_child
    )


class cached_property(Generic[S, T]):
    """A property that is computed once, like `functools.cached_property` but with no lock.

    In Python 3.11 the standard one holds a lock, which a fork can leave held for ever.
    """

    def __init__(self, compute: Callable[[S], T]) -> None:
        self.compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: S, owner: object = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = self.compute(instance)
        vars(instance)[self.compute.__name__] = value  # which hides this descriptor from now on
        return value
