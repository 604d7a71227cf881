"""`fix`: the unknowns, their variable, and how they nest in what they meet."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import filterfalse
from typing import overload

from ..errors import DomainError, IllFoundedError
from ..ground.levels import MATRIX, SERIES, level_above
from ..ground.num import Num
from ..ground.queries import variables_in
from ..ground.scalars import Number, Rational, rational
from .arithmetic import Operation
from .loops import System, unknowns_of
from .series import Exponent, Series
from .setting import Setting, is_private

Valuations = Exponent | Sequence[Exponent]
Bodies = tuple[Number, ...] | list[Number]
# Callable[..., Bodies] would also match a function of one series, and so hide the result's type.
Equations = (
    Callable[[Series, Series], Bodies]
    | Callable[[Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series, Series, Series], Bodies]
)


@overload
def fix(
    f: Callable[[Series], Number], valuation: Valuations = 0, name: str | None = None
) -> Series: ...
@overload
def fix(f: Equations, valuation: Valuations = 0, name: str | None = None) -> tuple[Series, ...]: ...
def fix(
    f: Callable[..., Number | Sequence[Number]], valuation: Valuations = 0, name: str | None = None
) -> Series | tuple[Series, ...]:
    """The series s with s = f(s); for a function of several series, the tuple that solves them.

    `valuation` promises that no term is lower; a system may give one for each unknown.

    >>> x = Series.variable()
    >>> fix(lambda c: 1 + x * c * c).coefficients(6)
    [1, 1, 2, 5, 14, 42]
    """
    n = unknowns_of(f)
    given = list(valuation) if isinstance(valuation, tuple | list) else [valuation] * n
    if len(given) != n:
        raise DomainError(f"{n} unknowns need {n} valuations, not {len(given)}.")
    starts = [rational(start, "a valuation") for start in given]
    system, model = _first_run(f, name, starts)
    if (informed := _model_for(system.results, model)) is not None:
        system = System(f, model := informed, starts)
        if _outer(system.results, model):
            raise DomainError(
                "the function given to fix puts its unknown inside a matrix or another number. "
                "Give fix one unknown for each entry."
            )
    setting = model._setting
    for body in system.bodies:
        setting = setting.joined(body._setting)
    results = tuple(
        body._derive(Operation(system.solution), i) for i, body in enumerate(system.bodies)
    )
    for result in results:
        result._setting = setting._replace(name=setting.name or "x")
    return results if system.is_tuple else results[0]


def _first_run(
    f: Callable[..., Number | Sequence[Number]], name: str | None, starts: list[Rational]
) -> tuple[System[Series], Series]:
    """An unknown is first an entry of any matrix that it meets, and failing that stands outside."""
    model = Series()
    model._setting = Setting(name)
    try:
        return System(f, model, starts), model
    except (IllFoundedError, DomainError, AttributeError) as error:
        model._level = (MATRIX[0] + 1, 0)
        try:
            return System(f, model, starts), model
        except (IllFoundedError, DomainError, AttributeError):
            raise error from None


def _outer(results: list[Number], model: Series) -> list[Num]:
    """The results that have taken the unknown as a mere coefficient."""
    return [
        r for r in results if isinstance(r, Num) and not model._is_peer(r) and model._is_inside(r)
    ]


def _model_for(results: list[Number], first: Series) -> Series | None:
    """What the unknowns should have been like, if a first run shows that they were not.

    They are series in the outermost variable, and stand outside every other number.
    """
    numbers = [r for r in results if isinstance(r, Num)]
    names = variables_in(numbers)
    above = _outer(results, first) + [r for r in numbers if r._level > first._level]
    has_one_name = len(names) <= 1 and first._level == SERIES
    if not above and (first._setting.name or has_one_name):
        return None
    own = [r._name for r in numbers if isinstance(r, Series) and r._setting.name]
    public = [name for name in own if not is_private(name)] or [*filterfalse(is_private, names)]
    model = Series(name=first._setting.name or min(public, default="x"))
    model._level = level_above(first._level, above)
    return model
