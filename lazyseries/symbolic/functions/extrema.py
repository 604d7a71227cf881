"""`abs`, `min` and `max`, as formulas call them.

Python's own `min` and `max` compare their arguments, which fails for arrays and for numbers whose
order is not known. These fall back on max(a, b) = (a + b + |a - b|)/2, and likewise for min.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import SupportsAbs, cast

from lazyseries.core.functions.traits import Span, Traits
from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.num import Num
from lazyseries.core.number.ordered import Ordered
from lazyseries.core.number.queries import real_sign, sign
from lazyseries.core.number.scalars import Number, divide
from lazyseries.symbolic.constants.constant import Constant, form_of, value_of
from lazyseries.symbolic.functions import table
from lazyseries.symbolic.functions.elementary import sqrt
from lazyseries.symbolic.functions.function import InternalFunction

# abs as an atom, of a real value whose sign is not known.
unevaluated_abs = InternalFunction(
    "abs",
    Traits(
        is_analytic=False,
        values=Span(0, math.inf),
        on_form=lambda form: form_of(abs(value_of(form))),
    ),
    ball=abs,
    formula=lambda u: sqrt(u * u),  # |u| = √(u²) for a real u
    derivative=lambda u, y: y / u,  # the sign of u
)


class _Absolute:
    """The absolute value abs(x); of a complex number, its modulus.

    Examples:
        >>> limit("abs(x)/x", 0, "-")
        -1
    """

    name = "abs"
    unevaluated = unevaluated_abs
    arities: Sequence[int] = (1,)

    def __call__(self, x: Number) -> Number:
        return abs(cast(SupportsAbs[Number], x))


class _Extremum:
    """The greatest, max(a, b, ...), or the least, min(a, b, ...), of two or more real numbers.

    Examples:
        >>> limit("max(x, 1)/min(2*x, x**2)", oo)
        Fraction(1, 2)
    """

    arities: Sequence[int] = range(2, 10**6)  # two or more

    def __init__(self, name: str, direction: int) -> None:
        self.name = name
        self.direction = direction  # 1 for max, and -1 for min

    def __call__(self, *values: Number) -> Number:
        return reduce(self.of_two, values)

    def of_two(self, a: Number, b: Number) -> Number:
        """Return the greater or the lesser of two numbers."""
        excess = a - b if self.direction > 0 else b - a  # positive where a is the result
        chosen = _choose_by_sign(excess, a, b)
        if chosen is not None:
            return chosen
        # Where the order changes, or is not known, abs may still have a value.
        gap = excess._real_size() if isinstance(excess, Ordered) else absolute(excess)
        return divide(a + b + self.direction * gap, 2)


def _choose_by_sign(excess: Number, a: Number, b: Number) -> Number | None:
    """Return a if the excess is positive, b if it is negative, and None if that is not known.

    The excess is ±(a - b), and the result is of its kind, whichever of the two is chosen.
    """
    if isinstance(excess, Num):
        chosen = excess._choose(a, b)
        if chosen is None or isinstance(excess, Constant):
            return chosen
        is_of_that_kind = isinstance(chosen, Num) and excess._is_peer(chosen)
        return chosen if is_of_that_kind else excess.lift(chosen)
    if is_array(excess):
        import numpy as np

        return cast(Number, np.where(excess >= 0, a, b))  # type: ignore[call-overload]
    if sign(excess) is None and not isinstance(excess, complex):
        return None
    chosen = a if real_sign(excess) >= 0 else b  # raises for a number that is not real
    return chosen * 1.0 if isinstance(excess, float) else chosen


absolute = _Absolute()
maximum = _Extremum("max", 1)
minimum = _Extremum("min", -1)
table.BUILT_IN.update(abs=absolute, max=maximum, min=minimum)
