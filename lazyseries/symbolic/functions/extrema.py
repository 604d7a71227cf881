"""`abs`, `min` and `max`, as formulas call them."""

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
    formula=lambda u: sqrt(u * u),
    derivative=lambda u, y: y / u,
)


class _Absolute:
    name = "abs"
    unevaluated = unevaluated_abs
    arities: Sequence[int] = (1,)

    def __call__(self, x: Number) -> Number:
        return abs(cast(SupportsAbs[Number], x))


class _Extremum:
    arities: Sequence[int] = range(2, 10**6)

    def __init__(self, name: str, way: int) -> None:
        self.name, self.way = name, way

    def __call__(self, *values: Number) -> Number:
        return reduce(self.of_two, values)

    def of_two(self, a: Number, b: Number) -> Number:
        excess = a - b if self.way > 0 else b - a
        if isinstance(excess, Num):
            chosen = excess._choose(a, b)
            is_inner = not (isinstance(chosen, Num) and excess._is_peer(chosen))
            if chosen is not None and is_inner and not isinstance(excess, Constant):
                return excess.lift(chosen)
        elif is_array(excess):
            import numpy as np

            return cast(Number, np.where(excess >= 0, a, b))  # type: ignore[call-overload]
        elif sign(excess) is not None or isinstance(excess, complex):
            chosen = a if real_sign(excess) >= 0 else b
            return chosen * 1.0 if isinstance(excess, float) else chosen
        else:
            chosen = None
        if chosen is not None:
            return chosen
        # Where the order changes, or is not known, abs may still have a value.
        gap = excess._real_size() if isinstance(excess, Ordered) else absolute(excess)
        return divide(a + b + self.way * gap, 2)


absolute, maximum, minimum = _Absolute(), _Extremum("max", 1), _Extremum("min", -1)
table.BUILT_IN.update(abs=absolute, max=maximum, min=minimum)
