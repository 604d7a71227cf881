"""The series that transforms run a function on: each has a variable of its own."""

from __future__ import annotations

from itertools import count

from lazyseries.core.algebra import late
from lazyseries.core.functions.sides import Side
from lazyseries.core.number.levels import PRIVATE, SERIES, Level, level_above
from lazyseries.core.number.queries import takes_arrays
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.series.context import Setting
from lazyseries.series.engine.lattice import View
from lazyseries.series.series import Series

_MODEL = Series()
_serials = count()


def private_variable(level: Level, side: Side, on_arrays: bool = False) -> Series:
    """A variable that no other series shares, for a transform's own use."""
    t = _MODEL._with_view(View.sparse({1: 1}))
    t._setting = Setting(f"t{next(_serials)}{PRIVATE}", side=side, on_arrays=on_arrays)
    t._level = level
    return t


def taylor(function: Unary, point: Number, side: Side | None = None) -> Series:
    """function(point + t), where the point may be any kind of number."""
    t = private_variable(level_above(SERIES, [point]), side or Side(), takes_arrays(point))
    return t._as_peer(function(t + t.lift(point)))


late.taylor = taylor
