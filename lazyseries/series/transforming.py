"""The series that transforms run a function on: each has a variable of its own."""

from __future__ import annotations

from itertools import count
from typing import Any

from ..ground.arrays import is_array
from ..ground.late import late
from ..ground.levels import SERIES, Level, level_above
from .arithmetic import PrivateName
from .series import Series
from .views import View

_MODEL = Series()


_private_names = count()


def private_variable(level: Level, on_arrays: bool = False) -> Series:
    """A variable that no other series shares, for a transform's own use."""
    t = _MODEL._with_view(View.sparse({1: 1}))
    t._name, t._level = PrivateName(f"t{next(_private_names)}'"), level
    t._name.on_arrays = on_arrays
    return t


def taylor(function: Any, point: Any) -> Series:
    """function(point + t), where the point may be any kind of number."""
    t = private_variable(level_above(SERIES, [point]), is_array(point))
    return function(t + t.lift(point))  # type: ignore[no-any-return]


late.taylor = taylor
