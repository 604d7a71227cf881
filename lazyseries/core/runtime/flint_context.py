"""FLINT's process-wide context, which belongs to the user too.

python-flint has no other way to give a series its length, or a ball its precision.
"""

from collections import deque
from collections.abc import Callable
from functools import partial
from operator import call
from typing import TypeVar, cast

from flint import ctx

from lazyseries.core.runtime import locks

T = TypeVar("T")
_MOST_ATTEMPTS = 20  # see `at_precision`
# The precisions that the calls of `at_precision` in progress must put back, the user's first.
_borrowed: list[int] = []


def with_cap(n: int, method: Callable[..., T], *series: object) -> T:
    """Return `method(*series)`, one of FLINT's own operations, computed to n terms.

    The length is the global `flint.ctx.cap`, and no other thread may see it change. So the four
    steps are all calls into C, made by one `map`. With no Python code between them, an interpreter
    that has the global lock cannot switch threads or take Ctrl-C meanwhile.
    """
    saved: list[int] = []
    save_cap = partial(saved.extend, map(getattr, [ctx], ["cap"]))
    set_cap = partial(setattr, ctx, "cap", n)
    compute = partial(method, *series)
    # A deque of length 0 runs an iterator to its end. So a second call does nothing.
    restore_cap: Callable[[], object] = partial(deque, map(setattr, [ctx], ["cap"], saved), 0)
    steps: tuple[Callable[[], object], ...] = (save_cap, set_cap, compute, restore_cap)
    try:
        _, _, result, _ = list(map(call, steps))
        return cast(T, result)
    finally:
        restore_cap()  # which has nothing left to do, unless the method has raised


def at_precision(bits: int, compute: Callable[[], T]) -> T:
    """Return `compute()`, run with `flint.ctx.prec` set to `bits`, and put the user's value back.

    Our own threads take turns by the lock, but a user's thread may set the precision at any moment.
    If one has, its value stands, and the computation is repeated, since part of it ran at the wrong
    precision.

    A thread that sets the precision over and over could keep that up for ever. So after
    `_MOST_ATTEMPTS` the last result is returned as it is. A ball that was computed at the wrong
    precision still encloses the true value, and is at worst wider than was asked for.
    """
    with locks.CACHES:
        depth = len(_borrowed)
        for _ in range(_MOST_ATTEMPTS):
            try:
                _borrowed.append(ctx.prec)
                ctx.prec = bits
                result = compute()
                if ctx.prec == bits:
                    break
            finally:
                # Ctrl-C may have come before anything was borrowed.
                if ctx.prec == bits and len(_borrowed) > depth:
                    ctx.prec = _borrowed[depth]
                del _borrowed[depth:]
        return result


def _give_back() -> None:
    """Restore the user's precision in a forked child, where the thread that borrowed it is gone."""
    if _borrowed:
        ctx.prec = _borrowed[0]
        _borrowed.clear()


locks.ABANDONED.append(_give_back)
