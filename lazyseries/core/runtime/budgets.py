"""How far a search may go, and how large a request may be.

Whether a series or a constant is zero cannot be decided in general, so every search has a *budget*,
and raises `UndecidedError` when that is spent. The budget in force is a context variable, which the
user changes with `budget`. The limits on size are fixed, and raise `TooLargeError`.
"""

import math
import numbers
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

from lazyseries.errors import DomainError, OutOfTimeError, TooLargeError, UndecidedError

MAX_TERMS = 20_000_000  # stored coefficients of one series
MAX_SERIES_BITS = 2**34  # their total size, as extrapolated from the first thousand
MAX_NUMBER_BITS = 2**25  # one exact power or factorial: about ten million digits


class _Allowance:
    """A count of the products that may still be made, shared by the budgets nested in a block."""

    def __init__(self, left: int) -> None:
        self.left = left


class Budget(NamedTuple):
    """The budgets in force, with their defaults. `budget` explains the first four.

    Attributes:
        deadline: The value of `time.monotonic` at which the time is spent.
        products: What is left of the allowance of `few_products`, inside such a block.
    """

    terms: int = 500
    bits: int = 100_000
    steps: int = 400_000
    care: int = 3
    deadline: float = math.inf
    products: _Allowance | None = None


_BUDGET = ContextVar("budget", default=Budget())  # noqa: B039
current_budget = _BUDGET.get


@contextmanager
def budget(
    *,
    terms: int | None = None,
    bits: int | None = None,
    steps: int | None = None,
    care: int | None = None,
    seconds: float | None = None,
) -> Iterator[None]:
    """Change the search budgets inside a `with` block, for this thread or task alone.

    A search that uses up its budget raises `UndecidedError`. A budget that is not given keeps the
    value that it has outside the block. Values are lazy, so what counts is the budget in force when
    a value is read, and not when it is built.

    Args:
        terms: How many zero coefficients are read in search of a non-zero one. The default is 500.
        bits: The highest precision of a sign test. The default is 100,000.
        steps: A bound on the work of one limit or expansion. The default is 400,000.
        care: For how many approximations a term of a transseries must stand still before it is
            believed. The default is 3.
        seconds: The time from the start of the block after which the library raises in place of
            further work. An inner block cannot extend it. By default there is no limit.

    Raises:
        DomainError: If `seconds` is not a positive number, or another is not a positive integer.

    Examples:
        >>> late = Series.from_function(lambda n: 1 if n == 600 else 0)
        >>> with budget(terms=1000):
        ...     (1 / late)[-600]
        1
        >>> with budget(seconds=0.01):
        ...     Stream.count().filter(lambda n: n < 0).head
        Traceback (most recent call last):
        lazyseries.errors.OutOfTimeError: the time given by lazyseries.budget(seconds=...) is spent.
    """
    given = {"terms": terms, "bits": bits, "steps": steps, "care": care}
    changes = {name: value for name, value in given.items() if value is not None}
    for name, value in changes.items():
        if not isinstance(value, int) or value < 1:
            raise DomainError(f"budget({name}=...) takes a positive integer, not {value!r}.")
    deadline = current_budget().deadline
    if seconds is not None:
        if not (isinstance(seconds, numbers.Real) and float(seconds) > 0):
            raise DomainError(f"budget(seconds=...) takes a positive number, not {seconds!r}.")
        deadline = min(deadline, time.monotonic() + float(seconds))
    token = _BUDGET.set(current_budget()._replace(deadline=deadline, **changes))  # type: ignore[arg-type]
    try:
        yield
    finally:
        _BUDGET.reset(token)


def check_time() -> None:
    """Raise OutOfTimeError if the seconds of the budget are spent.

    Every loop whose length the input decides calls this, or something that does.
    """
    deadline = current_budget().deadline
    if deadline != math.inf and time.monotonic() > deadline:
        raise OutOfTimeError("the time given by lazyseries.budget(seconds=...) is spent.")


@contextmanager
def few_products(most: int) -> Iterator[None]:
    """Allow at most so many products of symbolic terms inside the block.

    This bounds exact work that is optional, where the caller has another method to fall back on.
    Unlike a time limit, it gives the same result on every machine.
    """
    token = _BUDGET.set(current_budget()._replace(products=_Allowance(most)))
    try:
        yield
    finally:
        _BUDGET.reset(token)


def count_products(n: int) -> None:
    """Announce n products of symbolic terms, and raise TooLargeError if `few_products` forbids."""
    check_time()
    allowance = current_budget().products
    if allowance:
        allowance.left -= n
        if allowance.left < 0:
            raise TooLargeError("the exact constants have grown too large.")


def undecided(what: str, name: Literal["terms", "bits", "steps", "care"]) -> UndecidedError:
    """Return the error for a search that used up the budget `name`. It suggests a larger one."""
    more = 4 * getattr(current_budget(), name)
    return UndecidedError(f"{what}. To search further: with lazyseries.budget({name}={more}).")
