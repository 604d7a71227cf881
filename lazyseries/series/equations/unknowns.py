"""What the unknowns of an equation are series in, which only running the user's function shows."""

from __future__ import annotations

from collections.abc import Callable
from itertools import filterfalse
from typing import Protocol, TypeVar

from lazyseries.core.number.levels import EQUATION_PROBE, SERIES, level_above
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import variables_in
from lazyseries.core.number.scalars import Number
from lazyseries.errors import DomainError, IllFoundedError
from lazyseries.series.context import UNNAMED, SeriesContext, is_private
from lazyseries.series.multivariate.names import outermost_first
from lazyseries.series.series import Series, name_of

Bodies = tuple[Number, ...] | list[Number]
# Callable[..., Bodies] would also match a function of one series, and so hide the result's type.
Equations = (
    Callable[[Series, Series], Bodies]
    | Callable[[Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series, Series, Series], Bodies]
)


class EquationCall(Protocol):
    """One call of the user's function: what it returned, and that as series like the unknowns."""

    results: list[Number]
    bodies: list[Series]


R = TypeVar("R", bound=EquationCall)


def informed_run(
    run: Callable[[Series], R], name: str | Series | None, caller: str
) -> tuple[R, SeriesContext]:
    """The run on unknowns like the right model, and the setting of the solution."""
    found, model = _first_run(run, None if name is None else name_of(name))
    if (informed := _model_for(found.results, model)) is not None:
        found = run(model := informed)
        if _outer(found.results, model):
            raise DomainError(
                f"the function given to {caller} puts its unknown inside a matrix or another "
                f"number. Give {caller} one unknown for each entry."
            )
    setting = model._setting
    for body in found.bodies:
        setting = setting.joined(body._setting)
    return found, setting._replace(name=setting.name or "x")


def _first_run(run: Callable[[Series], R], name: str | None) -> tuple[R, Series]:
    """An unknown is first an entry of any matrix that it meets, and failing that stands outside."""
    model = Series()
    model._setting = SeriesContext(name, has_source=name is not None)  # its rows may hold anything
    try:
        return run(model), model
    except (IllFoundedError, DomainError, AttributeError) as error:
        model._level = EQUATION_PROBE
        try:
            return run(model), model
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
    has_one_name = len(names) <= 1 and UNNAMED not in names and first._level == SERIES
    if not above and (names <= {first._name} if first._setting.name else has_one_name):
        return None
    own = [r._name for r in numbers if isinstance(r, Series) and r._setting.name]
    public = [name for name in own if not is_private(name)] or [*filterfalse(is_private, names)]
    model = Series(name=first._setting.name or next(iter(outermost_first(public)), "x"))
    inner = frozenset(filterfalse(is_private, names)) - {model._name}
    model._setting = model._setting._replace(inner=inner)
    model._level = level_above(first._level, above)
    return model
