"""How far a search may go, and how large a request may be."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from .errors import DomainError, UndecidedError

MAX_TERMS = 20_000_000  # stored coefficients of one series
MAX_SERIES_BITS = 2**34  # their total size, as extrapolated from the first thousand
MAX_NUMBER_BITS = 2**25  # one exact power or factorial: about ten million digits


class Budget(NamedTuple):
    terms: int = 500
    bits: int = 100_000
    steps: int = 400_000
    care: int = 3


_BUDGET = ContextVar("budget", default=Budget())  # noqa: B039
current_budget = _BUDGET.get


@contextmanager
def budget(
    *,
    terms: int | None = None,
    bits: int | None = None,
    steps: int | None = None,
    care: int | None = None,
) -> Iterator[None]:
    """Change the search budgets inside a `with` block, for this thread or task alone.

    `terms` zero coefficients are read in search of a non-zero one, `bits` is the highest precision
    of a sign test, `steps` bounds the work of one limit or expansion, and a term of a transseries
    is believed once it has stood still for `care` approximations.
    """
    given = {"terms": terms, "bits": bits, "steps": steps, "care": care}
    changes = {name: value for name, value in given.items() if value is not None}
    for name, value in changes.items():
        if not isinstance(value, int) or value < 1:
            raise DomainError(f"budget({name}=...) takes a positive integer, not {value!r}.")
    token = _BUDGET.set(current_budget()._replace(**changes))
    try:
        yield
    finally:
        _BUDGET.reset(token)


def undecided(what: str, name: str) -> UndecidedError:
    """The error for a search that used up the budget called `name`."""
    more = 4 * getattr(current_budget(), name)
    return UndecidedError(f"{what}. To search further: with lazyseries.budget({name}={more}).")
