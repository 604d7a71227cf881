"""What an entry of the table declares about itself, beyond the rules that users can give."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number, Unary

if TYPE_CHECKING:
    from lazyseries.core.functions.local import Local
    from lazyseries.core.trees.tree import Callee

T = TypeVar("T")
Index: TypeAlias = "Exact | tuple[Exact, ...]"
FormRule = Callable[[Any], Any]  # from a closed form of `lazyseries.symbolic` to another
Binary = Callable[[Number, Number], Number]


class Cut(NamedTuple):
    """An open stretch of the real or the imaginary axis, across which the function jumps.

    On and beside a cut the function goes by its `formula`. One that has none states `beside(x,
    side)`, for an x that comes from above (1) or below (-1), unless it is continuous from there.
    """

    low: float = -math.inf
    high: Number = math.inf
    is_imaginary: bool = False
    continuous_from: int = 0
    beside: Callable[[Number, int], Number] | None = None


class ShiftRelation(NamedTuple):
    up: Binary  # f(x + 1), from x and f(x)
    down: Binary  # f(x), from x and f(x + 1)

    def from_shifted(self, f: Unary, x: Number, n: int) -> Number:
        """f(x), from f(x - n)."""
        y = f(x - n)
        for k in range(n):
            y = self.up(x + (k - n), y)
        for k in range(-n):
            y = self.down(x - (n + k + 1), y)
        return y


class Span(NamedTuple):
    low: float
    high: float
    is_open: bool = False


class Heading(NamedTuple):
    """The signs of the parts of a direction."""

    real: int
    imaginary: int


class Membership(NamedTuple):
    """A function's family, and the arguments of that which single it out."""

    family: Callee
    indices: tuple[Index, ...]
    come_last: bool = False

    def arguments(self, of_index: Callable[[Index], T], argument: T) -> list[T]:
        indices = list(map(of_index, self.indices))
        return [argument, *indices] if self.come_last else [*indices, argument]


class Traits(NamedTuple):
    """Poles and branch points are declared by the rule `near`, which also says what to do there."""

    cuts: tuple[Cut, ...] | None = ()  # None if they are not known, as for a user's function
    is_analytic: bool = True
    is_real: bool = True  # on the real axis, off its cuts
    is_periodic: bool = False  # along the real axis, so that it oscillates at infinity
    is_increasing: bool = False  # strictly, wherever it is real
    never_falls: bool = False  # though it may stay level
    values: Span | None = None  # holds all its real values
    # The signs that a real value may have, from those that the argument may.
    signs: Callable[[frozenset[int]], frozenset[int]] | None = None
    # The formula is the function: exact kinds go by it, and only floats need the derivative.
    abbreviates: bool = False
    recurrence: ShiftRelation | None = None
    reflection: Unary | None = None  # f(x), from f(1 - x)
    duplication: Unary | None = None  # f(x + 1/2), from f(x) and f(2·x)
    multiplication: Callable[[Number, int], Number] | None = None  # f(k·x), from each f(x + j/k)
    off_axis: Callable[[Number, Heading], Number] | None = None  # far out, where x is not real
    addition: Binary | None = None  # f(a + t), from values at a and at t
    flattens: int = 0  # k, if f(x) comes as near a constant as exp(-|x|**k), unseen by a ball
    on_local: Callable[[Local], Number] | None = None  # in place of the dispatcher's choice
    on_form: FormRule | None = None  # the value at every exact number
    in_normal_form: FormRule | None = None
    flint_series: str | None = None  # the method of fmpq_series that computes it
    written: Unary | None = None  # a helper, in terms of functions that have names
    member_of: Membership | None = None

    @property
    def mirrors(self) -> bool:
        """Whether, off its cuts, it is known to take conjugate values at conjugate points."""
        return self.cuts is not None and self.is_real
