"""What an entry of the table declares about itself, beyond the rules that users can give.

`Traits` holds the declarations, and the other classes are the types of its fields. An algorithm
reads a trait, such as "is periodic", where it would otherwise have to know a function by name.
"""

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
Index: TypeAlias = "Exact | tuple[Exact, ...]"  # the order of besselj, or a list of hyper
FormRule = Callable[[Any], Any]  # from a closed form of `lazyseries.symbolic` to another
Binary = Callable[[Number, Number], Number]


class Cut(NamedTuple):
    """A branch cut: an open stretch of the real or imaginary axis across which a function jumps.

    Beside a cut the function goes by its `formula`. One that has no formula states
    `continuous_from` or `beside`.

    Attributes:
        low: The lower end, as a coordinate along the axis.
        high: The upper end.
        is_imaginary: Whether the cut lies on the imaginary axis.
        continuous_from: The side from which the function tends to its value on the cut: 1 for
            above, -1 for below, or 0 if neither is declared.
        beside: `beside(x, side)` is the function at an x that comes to the cut from that side.
    """

    low: float = -math.inf
    high: Number = math.inf
    is_imaginary: bool = False
    continuous_from: int = 0
    beside: Callable[[Number, int], Number] | None = None


class ShiftRelation(NamedTuple):
    """The relation between f(x) and f(x + 1), such as Γ(x + 1) = x·Γ(x)."""

    up: Binary  # f(x + 1), from x and f(x)
    down: Binary  # f(x), from x and f(x + 1)

    def from_shifted(self, f: Unary, x: Number, n: int) -> Number:
        """Return f(x), by |n| steps up or down from f(x - n). The integer n may be negative."""
        y = f(x - n)
        for k in range(n):
            y = self.up(x + (k - n), y)
        for k in range(-n):
            y = self.down(x - (n + k + 1), y)
        return y


class Span(NamedTuple):
    """An interval of the real line. `is_open` says that it leaves out its ends."""

    low: float
    high: float
    is_open: bool = False


class Heading(NamedTuple):
    """A direction in the complex plane, as the signs of its real and imaginary parts."""

    real: int
    imaginary: int


class Membership(NamedTuple):
    """A function's place in a family, as J₂ is `besselj` with the index 2.

    Attributes:
        family: The function of several arguments that formulas name.
        indices: The fixed arguments that single this member out.
        come_last: Whether the indices are written after the variable argument, and not before it.
    """

    family: Callee
    indices: tuple[Index, ...]
    come_last: bool = False

    def arguments(self, of_index: Callable[[Index], T], argument: T) -> list[T]:
        """Return the arguments of a call of the family, with each index through `of_index`."""
        indices = list(map(of_index, self.indices))
        return [argument, *indices] if self.come_last else [*indices, argument]


class Traits(NamedTuple):
    """The facts that a function f declares. The defaults suit an entire function that is real.

    Poles and branch points are not among them. They are declared by the rule `near`, which also
    says what to do there.
    """

    # Its shape
    cuts: tuple[Cut, ...] | None = ()  # None if they are not known, as for a user's function
    is_analytic: bool = True  # False if it has jumps or corners, as floor and abs do
    is_real: bool = True  # on the real axis, off its cuts
    is_periodic: bool = False  # along the real axis, so that it oscillates at infinity
    is_increasing: bool = False  # strictly, wherever it is real
    never_falls: bool = False  # it is increasing, though it may stay level
    values: Span | None = None  # an interval that holds all its real values
    # The signs that a real value may have, from those that the argument may.
    signs: Callable[[frozenset[int]], frozenset[int]] | None = None

    # Its identities
    # Whether f is short for its formula: exact kinds go by that, and only floats by the derivative.
    abbreviates: bool = False
    recurrence: ShiftRelation | None = None  # f(x ± 1), from f(x)
    reflection: Unary | None = None  # f(x), from f(1 - x)
    duplication: Unary | None = None  # f(x + 1/2), from f(x) and f(2·x)
    multiplication: Callable[[Number, int], Number] | None = None  # f(k·x), from each f(x + j/k)
    off_axis: Callable[[Number, Heading], Number] | None = None  # f(x) for a large x, not real
    addition: Binary | None = None  # f(a + t), from values at a and at t

    # How it is computed
    # k, if f(x) comes as near a constant as exp(-|x|**k). A ball needs more bits to see the gap.
    flattens: int = 0
    on_local: Callable[[Local], Number] | None = None  # f(x), in place of the dispatcher's choice
    on_form: FormRule | None = None  # its value at any exact number
    in_normal_form: FormRule | None = None  # what the normal form for zero tests rewrites it as
    flint_series: str | None = None  # the method of fmpq_series that computes it

    # How it is printed
    written: Unary | None = None  # an internal function, in terms of those that formulas can name
    member_of: Membership | None = None  # the family by whose name it is called

    @property
    def mirrors(self) -> bool:
        """Whether, off its cuts, it is known to take conjugate values at conjugate points."""
        return self.cuts is not None and self.is_real
