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
_ATTEMPTS = 20
_borrowed: list[int] = []  # the precisions in whose place ours stand, the user's first


def with_cap(n: int, method: Callable[..., T], *series: object) -> T:
    """One of FLINT's own methods, to n terms, unseen by any other thread.

    The cap is read, set, used and put back with no Python code between, so the interpreter cannot
    switch threads or take Ctrl-C meanwhile.
    """
    theirs: list[int] = []
    restore: Callable[[], object] = partial(deque, map(setattr, [ctx], ["cap"], theirs), 0)
    steps: tuple[Callable[[], object], ...] = (
        partial(theirs.extend, map(getattr, [ctx], ["cap"])),
        partial(setattr, ctx, "cap", n),
        partial(method, *series),
        restore,
    )
    try:
        return cast(T, list(map(call, steps))[2])
    finally:
        restore()  # which has nothing left to do, unless the method has raised


def at_precision(bits: int, compute: Callable[[], T]) -> T:
    """Compute with `flint.ctx.prec` set, and put the user's value back.

    If another thread has set it meanwhile, that value stands and the computation is repeated.
    """
    with locks.CACHES:
        depth = len(_borrowed)
        for _ in range(_ATTEMPTS):
            try:
                _borrowed.append(ctx.prec)
                ctx.prec = bits
                result = compute()
                if ctx.prec == bits:
                    break
            finally:
                if ctx.prec == bits and len(_borrowed) > depth:
                    ctx.prec = _borrowed[depth]
                del _borrowed[depth:]
        return result


def _give_back() -> None:
    if _borrowed:
        ctx.prec = _borrowed[0]
        _borrowed.clear()


locks.ABANDONED.append(_give_back)
