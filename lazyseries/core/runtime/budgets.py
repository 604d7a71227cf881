"""How far a search may go, and how large a request may be."""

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
    def __init__(self, left: int) -> None:
        self.left = left


class Budget(NamedTuple):
    terms: int = 500
    bits: int = 100_000
    steps: int = 400_000
    care: int = 3
    deadline: float = math.inf  # by time.monotonic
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

    `terms` zero coefficients are read in search of a non-zero one, `bits` is the highest precision
    of a sign test, `steps` bounds the work of one limit or expansion, and a term of a transseries
    is believed once it has stood still for `care` approximations. Once the block has run for
    `seconds`, the library raises UndecidedError in place of further work.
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
    """Every loop whose length the input decides calls this, or something that does."""
    deadline = current_budget().deadline
    if deadline != math.inf and time.monotonic() > deadline:
        raise OutOfTimeError("the time given by lazyseries.budget(seconds=...) is spent.")


@contextmanager
def few_products(most: int) -> Iterator[None]:
    """For exact work that is optional: a bound on it that does not depend on the machine."""
    token = _BUDGET.set(current_budget()._replace(products=_Allowance(most)))
    try:
        yield
    finally:
        _BUDGET.reset(token)


def count_products(n: int) -> None:
    """Before so many products of terms of closed forms."""
    check_time()
    if allowance := current_budget().products:
        allowance.left -= n
        if allowance.left < 0:
            raise TooLargeError("the exact constants have grown too large.")


def undecided(what: str, name: Literal["terms", "bits", "steps", "care"]) -> UndecidedError:
    """The error for a search that used up the budget called `name`."""
    more = 4 * getattr(current_budget(), name)
    return UndecidedError(f"{what}. To search further: with lazyseries.budget({name}={more}).")
