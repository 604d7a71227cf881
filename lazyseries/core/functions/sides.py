"""What one run of a function, from one side of a point, finds out about that side."""

from collections.abc import Callable
from typing import TypeVar

from lazyseries.core.number.queries import is_real, sign
from lazyseries.core.number.scalars import Number
from lazyseries.errors import (
    DomainError,
    LazySeriesError,
    NotRealError,
    OutOfTimeError,
    raised_by_user,
)

T = TypeVar("T")


class Side:
    """The variable is positive in the run, and a number shows that only through `_direction`.

    So a run that never asks for the direction of a vanishing or infinite value has used nothing but
    meromorphic operations, and holds on both sides. One that does ask sets `matters`.

    A run computes principal values throughout. It is outside the function's domain if a real value
    went into a step that is not real, and the function itself brought in no complex number.
    """

    def __init__(
        self,
        is_complex: bool = False,
        *,
        stays_real: bool = False,
        must_not_matter: bool = False,
        where: object = "the point",
    ) -> None:
        """`stays_real` says that the function is known to bring in no complex number later."""
        self.is_complex, self.stays_real = is_complex, stays_real
        self.must_not_matter, self.where = must_not_matter, where
        self.matters = False
        self.is_users_turn = True  # and not that of one of the table's rules
        self.not_real: str | None = None  # the first step that left the real numbers

    def run_rule(self, rule: Callable[..., T], *args: object) -> T:
        was_users_turn = self.is_users_turn
        try:
            self.is_users_turn = False
            return rule(*args)
        finally:
            self.is_users_turn = was_users_turn

    def meet(self, scalar: Number) -> None:
        if self.is_users_turn and not is_real(scalar) and sign(scalar) is None:
            self.is_complex = True

    def leave_reals(self, step: str) -> None:
        self.not_real = self.not_real or step
        if self.stays_real and not self.is_complex:
            raise self._refusal()

    def _refusal(self) -> NotRealError:
        return NotRealError(f"{self.not_real} is not real at {self.where}.")

    @property
    def is_outside_domain(self) -> bool:
        return self.not_real is not None and not self.is_complex

    def run_within_domain(self, f: Callable[[Number], T], x: Number) -> T:
        """f(x); or NotRealError, in place of any later error or result, if the run is outside."""
        try:
            result = f(x)
        except LazySeriesError as error:
            if not self.is_outside_domain or isinstance(error, OutOfTimeError):
                raise
        if self.is_outside_domain:
            raise self._refusal()
        return result


def means_outside_domain(error: DomainError) -> bool:
    """Whether an error on one side lets the other side stand alone. A user's own may say so."""
    return isinstance(error, NotRealError) or type(error) is DomainError and raised_by_user(error)
