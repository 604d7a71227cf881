"""The inner variables of a series: reading, differentiating and substituting row by row.

A row is a series in the variable, or a series in a further one, or a number that may hold either.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from lazyseries.core.functions.powers import power
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import variables_in
from lazyseries.core.number.scalars import Number, Rational, Unary, is_number, native
from lazyseries.errors import DomainError
from lazyseries.series import composition
from lazyseries.series import head_tail as listwise
from lazyseries.series.arithmetic import KNOWN, Operation, SeriesArithmetic
from lazyseries.series.context import UNNAMED
from lazyseries.series.engine.nodes import ENDLESS
from lazyseries.series.infinite.indexed import over_index
from lazyseries.series.infinite.summands import Wording
from lazyseries.series.multivariate.names import family_of, is_outside, outermost_first

if TYPE_CHECKING:
    from lazyseries.series.series import Series

_ROWS = Wording("substitution", "row {}", "the rows must have no pole, so it should be")


def _as_series(value: Number) -> Series | None:
    return cast("Series", value) if isinstance(value, SeriesArithmetic) else None


def _holds(value: Number, names: Sequence[str]) -> bool:
    return not variables_in([value]).isdisjoint(names)


def known_names(series: SeriesArithmetic) -> list[str]:
    """Its own variable, those made with it, and those inside it: the outermost first."""
    return outermost_first({*family_of(series._name), *series._setting.inner})


def inside(series: SeriesArithmetic) -> list[str]:
    names = known_names(series)
    if not series._setting.inner <= {*family_of(series._name)}:  # others have taken their places
        return [name for name in names if name in series._setting.inner]
    return [
        name for name in names if name in series._setting.inner or is_outside(series._name, name)
    ]


def coefficient(series: Series, exponents: Sequence[Rational]) -> Number:
    """The exponents are those of its variable and the next, or of the last ones if that is more."""
    own = [series._name, *inside(series)]
    outer = [name for name in known_names(series) if name not in own]
    lacking = max(0, len(exponents) - len(own))
    names = outer[max(0, len(outer) - lacking) :] + own
    value: Number = series
    for name, exponent in zip(names, exponents):
        value = _coefficient(value, name, exponent)
    for exponent in exponents[len(names) :]:  # in variables that only reading has shown
        row = _as_series(value)
        value = _coefficient(value, row._name if row is not None else "", exponent)
    return series._shown(value)


def _coefficient(value: Number, name: str, exponent: Rational) -> Number:
    if (row := _as_series(value)) is not None and row._name == name:
        return cast(Number, row[exponent])
    if not _holds(value, [name]):
        return 0 if exponent else value
    of_part = partial(_coefficient, name=name, exponent=exponent)
    return cast(Num, value)._map(of_part) if row is None else _by_rows(row, of_part, None, [name])


def _by_rows(
    series: Series,
    f: Unary,
    public: Callable[..., object] | None,
    gone: Sequence[str] = (),
    new: frozenset[str] = frozenset(),
) -> Series:
    result = series._derive(Operation(partial(listwise.image, f=f), public), series)
    result._setting = series._setting._replace(inner=series._setting.inner - {*gone} | new)
    return result


def derivative(value: Number, name: str) -> Number:
    if (row := _as_series(value)) is None:
        return cast(Num, value)._map(partial(derivative, name=name)) if _holds(value, [name]) else 0
    if row._name == name:
        return row.derivative()
    return _by_rows(row, partial(derivative, name=name), operator.methodcaller("derivative", name))


def check_has(series: Series, name: str) -> None:
    if name not in (names := known_names(series)) and not series._setting.has_source:
        raise DomainError(f"the series is in {', '.join(names)}, and has no variable {name}.")


def called(series: Series, given: Sequence[Number], named: Mapping[str, Number]) -> Number:
    """series(*given, **named)."""
    for value in (*given, *named.values()):
        if not is_number(value):
            raise TypeError(f"a series is applied to a series or a number, not to {value!r}.")
    if not (given or named):
        raise TypeError("a series is applied to a series or a number, and none was given.")
    if series._setting.name is None:
        return _on_unknown(series, given, named)
    names = [series._name, *inside(series)]
    if len(given) > len(names):
        raise DomainError(
            f"{len(given)} values are too many for a series that is known to be in "
            f"{', '.join(names)}. Give an inner variable by name, as in s(t=1)."
        )
    values = dict(zip(names, map(native, given)))
    for name, value in named.items():
        if name in values:
            raise TypeError(f"{name} is given two values.")
        check_has(series, name)
        values[name] = native(value)
    return substituted(series, values)


def _on_unknown(series: Series, given: Sequence[Number], named: Mapping[str, Number]) -> Number:
    """This run only shows the names. `fix` then runs again, on an unknown that has a variable."""
    result = series(given[0]) if given else series._derive(KNOWN, series)
    names = {*named, *variables_in([*given, *named.values()]), UNNAMED} - {result._setting.name}
    result._setting = result._setting._replace(inner=result._setting.inner | names)
    return cast(Number, result)


def substituted(value: Number, values: Mapping[str, Number]) -> Number:
    """All the variables are replaced at once."""
    of_part = partial(substituted, values=values)
    if (series := _as_series(value)) is None:
        return cast(Num, value)._map(of_part) if _holds(value, list(values)) else value
    own = series._name
    others = {name: v for name, v in values.items() if name != own}
    if others and (series._setting.has_source or _holds(series, list(others))):
        new = variables_in(others.values())
        if not all(is_outside(own, name) for name in new):
            return _term_by_term(series, others, values.get(own))
        public = operator.methodcaller("__call__", **{str(k): v for k, v in others.items()})
        series = _by_rows(series, partial(substituted, values=others), public, list(others), new)
    return cast(Number, series(values[own])) if own in values else series


def _term_by_term(series: Series, others: Mapping[str, Number], at: Number | None) -> Number:
    """Where the rows come to hold the outer variable, they are terms of an infinite sum."""
    point = series._variable() if at is None else at
    model = cast("Series", sum((0 * value for value in others.values()), 0 * point))

    def resolve(series: Series, point: Series) -> Series:
        view = series._view

        def term(e: Rational, c: Number) -> Series:
            return model + substituted(series._shown(c), others) * power(point, e)

        if view.node.size < ENDLESS:
            return sum((term(e, c) for e, c in composition.polynomial_terms(view) or []), model)
        if not model._is_peer(point):
            raise DomainError(
                f"{model._name} is outside {series._name}, so it cannot enter the rows of an "
                f"infinite series in {series._name}. Make the variables with Series.variables."
            )
        if (order := point.valuation()) <= 0:
            raise composition.not_composable()
        return over_index(
            lambda k: term(view.exponent(k), view.coefficient(view.exponent(k))),
            0,
            lambda k: view.exponent(k) * order if view.exponent(k) else 0,
            _ROWS,
            lambda _: model,
        )

    result = model._derive(Operation(resolve, on_views=False), series, point)
    inner = model._setting.inner | series._setting.inner - {*others}
    result._setting = model._setting._replace(inner=inner, has_source=True)
    return result
