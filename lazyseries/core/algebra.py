"""The few things that a lower layer needs from a higher one.

A number's `**` needs exp and log, while the rules for exp and log are written with numbers. Each
field here breaks one such circle, and is set once, by the module that defines it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lazyseries.core.number.scalars import Number
    from lazyseries.series.series import Series
    from lazyseries.symbolic.forms.form import Atom, Form
    from lazyseries.symbolic.functions.function import Function


class _Late:
    exp: Function
    log: Function
    cos: Function  # this and the next four give exact angles, and the parts of complex constants
    sin: Function
    acos: Function
    asin: Function
    atan: Function
    abs: Function
    function: Callable[[str], Callable[..., Number]]  # one of the table's, by its name
    replaced: Callable[[Form, Callable[[Atom], Form]], Form]  # other values for its parameters
    power: Callable[[Number, Number], Number]
    taylor: Callable[[Callable[[Number], Number], Number], Series]
    latex: Callable[[Number], str]
    parse: Callable[[str, Sequence[str], str], Number]  # a constant, with its parameters


late = _Late()
