"""Finding out what the unknowns of an equation should be series in.

In `fix(lambda f: 1 + z * t * f)` only running the user's function shows the variables, yet it needs
an unknown to run on. So it first runs on an unknown that has no variable, and adopts any that it
meets. If the results show several variables, or a container such as a matrix, it runs again on an
unknown that fits them.

The unknowns of a run copy the variable, context and level of an empty series, the *model*.
"""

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
from lazyseries.series.series import Series, variable_name

Bodies = tuple[Number, ...] | list[Number]
# Callable[..., Bodies] would also match a function of one series, and so hide the result's type.
Equations = (
    Callable[[Series, Series], Bodies]
    | Callable[[Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series, Series], Bodies]
    | Callable[[Series, Series, Series, Series, Series, Series], Bodies]
)


# What a function may raise on its first run merely because its unknown stood too far inside.
_NESTING_ERRORS = IllFoundedError, DomainError, AttributeError


class EquationCall(Protocol):
    """One call of the user's function.

    Attributes:
        results: The numbers that it returned.
        bodies: The same, as series in the variable of the unknowns.
    """

    results: list[Number]
    bodies: list[Series]


R = TypeVar("R", bound=EquationCall)


def run_on_fitting_unknowns(
    run: Callable[[Series], R], name: str | Series | None, caller: str
) -> tuple[R, SeriesContext]:
    """Return the call of the user's function on the right unknowns, and the solution's context.

    Args:
        run: Calls the user's function on unknowns like a given model.
        name: The variable, if the user has given it.
        caller: The public function to name in messages.
    """
    given_name = None if name is None else variable_name(name)
    model = Series()
    # `has_source` says that the rows of a named unknown may hold any variable.
    model._context = SeriesContext(given_name, has_source=given_name is not None)
    call = _run_or_retry_as_outermost(run, model)
    better = _better_model(call.results, model)
    if better is not None:
        model = better
        call = run(model)
        if _results_outside(call.results, model):
            raise DomainError(
                f"the function given to {caller} puts its unknown inside a matrix or another "
                f"number. Give {caller} one unknown for each entry."
            )
    context = model._context
    for body in call.bodies:
        context = context.joined(body._context)
    return call, context._replace(name=context.name or "x")


def _run_or_retry_as_outermost(run: Callable[[Series], R], model: Series) -> R:
    """Return run(model). If that fails, raise the model's level above matrices and try again.

    A series ordinarily nests inside a matrix, so with a matrix A, `A * y` is a matrix of series.
    But the unknown may be meant as a series of matrices. Then `(A * y).integral()` raises
    AttributeError, since a matrix has no such method, and a matrix operation that inspects its
    entries reads the unknown too early. Neither leaves a result from which to learn the level.

    The same errors may be the user's own mistakes. So if the second run fails too, the error of
    the first is the one raised.
    """
    try:
        return run(model)
    except _NESTING_ERRORS as first_error:
        model._level = EQUATION_PROBE
        try:
            return run(model)
        except _NESTING_ERRORS:
            raise first_error from None


def _results_outside(results: list[Number], model: Series) -> list[Num]:
    """Return the results that have taken the unknown as a mere coefficient or entry."""
    return [
        r for r in results if isinstance(r, Num) and not model._is_peer(r) and model._is_inside(r)
    ]


def _better_model(results: list[Number], first: Series) -> Series | None:
    """Return the model that the results of a first run call for, or None if `first` will do.

    The unknowns must be series in the outermost variable, and stand outside every other number.
    """
    numbers = [r for r in results if isinstance(r, Num)]
    names = variables_in(numbers)
    above = _results_outside(results, first) + [r for r in numbers if r._level > first._level]
    if first._context.name:
        fits = names <= {first._name}
    else:
        fits = len(names) <= 1 and UNNAMED not in names and first._level == SERIES
    if fits and not above:
        return None
    public_names = list(filterfalse(is_private, names))
    model = Series(name=first._context.name or _outermost_variable(numbers, public_names))
    inner = frozenset(public_names) - {model._name}
    model._context = model._context._replace(inner=inner)
    model._level = level_above(first._level, above)
    return model


def _outermost_variable(results: list[Num], mentioned: list[str]) -> str:
    """Return the outermost variable that a result is a series in, or else one that is mentioned."""
    own = [r._name for r in results if isinstance(r, Series) and r._context.name]
    candidates = list(filterfalse(is_private, own)) or mentioned
    return outermost_first(candidates)[0] if candidates else "x"
