"""The few things that a lower layer needs from a higher one.

A number's `**` needs exp and log, while the rules for exp and log are written with numbers. Each
field here breaks one such circle, and is set once, by the module that defines it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..functions import Function
    from ..series import Series
    from .scalars import Number


class _Late:
    exp: Function
    log: Function
    cos: Function  # this and the next two give the parts of a complex exponential or logarithm
    sin: Function
    atan: Function
    power: Callable[[Number, Number], Number]
    taylor: Callable[[Callable[[Number], Number], Number], Series]
    latex: Callable[[str], str]  # of a printed formula


late = _Late()
