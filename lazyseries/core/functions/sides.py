"""What one run of a function, from one side of a point, finds out about that side.

To find a two-sided limit at a, a function is run at a + t and at a - t, for a small positive t.
Each run keeps a `Side`, which answers two questions afterwards.

Did the side matter? A number shows that t is positive only through its `_direction`. A run that
never asks for the direction of a vanishing or infinite value has used nothing but meromorphic
operations. Its result holds on both sides, and the second run can be skipped.

Is this side outside the function's domain, as the left of 0 is for sqrt? A run computes principal
values throughout. It is outside if a real value went into a step that is not real, and the function
itself brought in no complex number. Then the other side stands alone.
"""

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
    """The record of one run, from one side of a point.

    Attributes:
        is_complex: Whether the point is complex, or the function has brought in a complex number.
        stays_real: Whether the function is known to bring in no complex number later. The run can
            then stop at its first step that is not real.
        must_not_matter: Whether the caller needs a result that holds on both sides.
        where: The point, for messages.
        matters: Whether the run has asked for the direction of a vanishing or infinite value.
        is_users_turn: Whether the user's code is running, and not a rule of the table. Complex
            numbers that such a rule uses do not count towards `is_complex`.
        not_real: A description of the first step that left the real numbers, if one has.
    """

    def __init__(
        self,
        is_complex: bool = False,
        *,
        stays_real: bool = False,
        must_not_matter: bool = False,
        where: object = "the point",
    ) -> None:
        self.is_complex = is_complex
        self.stays_real = stays_real
        self.must_not_matter = must_not_matter
        self.where = where
        self.matters = False
        self.is_users_turn = True
        self.not_real: str | None = None

    def run_rule(self, rule: Callable[..., T], *args: object) -> T:
        """Return `rule(*args)`, without counting its complex numbers as the user's."""
        was_users_turn = self.is_users_turn
        try:
            self.is_users_turn = False
            return rule(*args)
        finally:
            self.is_users_turn = was_users_turn

    def meet(self, scalar: Number) -> None:
        """Record that a scalar has entered the run's arithmetic, in case it is complex."""
        if self.is_users_turn and not is_real(scalar) and sign(scalar) is None:
            self.is_complex = True

    def leave_reals(self, step: str) -> None:
        """Record a step, such as "the logarithm of x", that takes a real value to a complex one.

        Raises:
            NotRealError: If it is already certain that the run is outside the domain.
        """
        self.not_real = self.not_real or step
        if self.stays_real and not self.is_complex:
            raise self._refusal()

    def _refusal(self) -> NotRealError:
        return NotRealError(f"{self.not_real} is not real at {self.where}.")

    @property
    def is_outside_domain(self) -> bool:
        """Whether the run has left the real numbers, though the function brought in no others."""
        return self.not_real is not None and not self.is_complex

    def run_within_domain(self, f: Callable[[Number], T], x: Number) -> T:
        """Return f(x), for the x of this run.

        Raises:
            NotRealError: If the run is outside the domain. This replaces its result, and any error
                of the library but a timeout, since those come from values that have no meaning.
        """
        try:
            result = f(x)
        except LazySeriesError as error:
            if not self.is_outside_domain or isinstance(error, OutOfTimeError):
                raise
        if self.is_outside_domain:
            raise self._refusal()
        return result


def means_outside_domain(error: DomainError) -> bool:
    """Return whether an error on one side of a point lets the other side stand alone.

    A `NotRealError` does, and so does a plain `DomainError` that the user's own code raised.
    """
    if isinstance(error, NotRealError):
        return True
    return type(error) is DomainError and raised_by_user(error)
