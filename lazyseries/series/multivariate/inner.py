"""Reading, differentiating and substituting in the inner variables of a series.

An operation in an inner variable is applied lazily to each row, that is, to each coefficient of the
outer series. A row may be a series in that variable, a series in some other variable, or another
kind of number, such as a matrix, that holds series. Each function here recurses on those cases.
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
from lazyseries.series import composition, head_tail
from lazyseries.series.arithmetic import KNOWN, Operation, SeriesArithmetic
from lazyseries.series.context import UNNAMED
from lazyseries.series.engine.nodes import ENDLESS
from lazyseries.series.infinite.indexed import over_index
from lazyseries.series.infinite.summands import Wording
from lazyseries.series.multivariate.names import family_of, is_outside, outermost_first

if TYPE_CHECKING:
    from lazyseries.series.series import Series

_SUM_OF_ROWS = Wording("substitution", "row {}", "the rows must have no pole, so it should be")


def _as_series(value: Number) -> Series | None:
    return cast("Series", value) if isinstance(value, SeriesArithmetic) else None


def _has_any_variable(value: Number, names: Sequence[str]) -> bool:
    """Return whether the value is known, without reading it, to depend on one of the names."""
    return not variables_in([value]).isdisjoint(names)


def _known_names(series: SeriesArithmetic) -> list[str]:
    """Return the series' variable, its family and its inner variables, the outermost first."""
    return outermost_first({*family_of(series._name), *series._context.inner})


def inner_variables(series: SeriesArithmetic) -> list[str]:
    """Return the inner variables of the series, the outermost first.

    The later members of its family count even where they do not occur, so that s[i, j] keeps its
    meaning. They stop counting once a variable from outside the family has entered the rows.
    """
    names = _known_names(series)
    in_rows = series._context.inner
    if not in_rows.issubset(family_of(series._name)):
        return [name for name in names if name in in_rows]
    return [name for name in names if name in in_rows or is_outside(series._name, name)]


def coefficient(series: Series, exponents: Sequence[Rational]) -> Number:
    """Return series[i, j, ...].

    The exponents belong to the series' own variable and to those inside it. If there are more
    exponents than that, the first ones go to the members of its family that are outside it: after
    `z, t = Series.variables("z t")`, `t[0, 1]` is the coefficient of z**0 * t**1.
    """
    own = [series._name, *inner_variables(series)]
    outer = [name for name in _known_names(series) if name not in own]
    surplus = max(0, len(exponents) - len(own))
    names = outer[max(0, len(outer) - surplus) :] + own
    value: Number = series
    for name, exponent in zip(names, exponents):
        value = _coefficient_in(value, name, exponent)
    for exponent in exponents[len(names) :]:  # in variables that only reading has shown
        row = _as_series(value)
        name = "" if row is None else row._name
        value = _coefficient_in(value, name, exponent)
    return series._shown(value)


def _coefficient_in(value: Number, name: str, exponent: Rational) -> Number:
    """Return the coefficient of name**exponent in any number, at whatever depth the name is."""
    series = _as_series(value)
    if series is not None and series._name == name:
        return cast(Number, series[exponent])
    if not _has_any_variable(value, [name]):
        return 0 if exponent else value
    of_part = partial(_coefficient_in, name=name, exponent=exponent)
    if series is None:
        return cast(Num, value)._map(of_part)
    return _map_rows(series, of_part, None, removed=[name])


def _map_rows(
    series: Series,
    f: Unary,
    public: Callable[..., object] | None,
    removed: Sequence[str] = (),
    added: frozenset[str] = frozenset(),
) -> Series:
    """Return the series whose rows are f of the given rows.

    `public` rebuilds the result from a pickle of the series. `removed` and `added` are the inner
    variables that f takes out of a row and puts into it.
    """
    result = series._derive(Operation(partial(head_tail.image, f=f), public), series)
    inner = series._context.inner.difference(removed) | added
    result._context = series._context._replace(inner=inner)
    return result


def derivative(value: Number, name: str) -> Number:
    """Return the partial derivative of any number by the variable of that name."""
    of_part = partial(derivative, name=name)
    series = _as_series(value)
    if series is None:
        return cast(Num, value)._map(of_part) if _has_any_variable(value, [name]) else 0
    if series._name == name:
        return series.derivative()
    return _map_rows(series, of_part, operator.methodcaller("derivative", name))


def check_has_variable(series: Series, name: str) -> None:
    """Raise DomainError if the series cannot have that variable. One with a source may have any."""
    names = _known_names(series)
    if name not in names and not series._context.has_source:
        raise DomainError(f"the series is in {', '.join(names)}, and has no variable {name}.")


def called(series: Series, given: Sequence[Number], named: Mapping[str, Number]) -> Number:
    """Return series(*given, **named). Positional values go to its variables, outermost first."""
    for value in (*given, *named.values()):
        if not is_number(value):
            raise TypeError(f"a series is applied to a series or a number, not to {value!r}.")
    if not (given or named):
        raise TypeError("a series is applied to a series or a number, and none was given.")
    if series._context.name is None:
        return _call_unnamed_unknown(series, given, named)
    names = [series._name, *inner_variables(series)]
    if len(given) > len(names):
        raise DomainError(
            f"{len(given)} values are too many for a series that is known to be in "
            f"{', '.join(names)}. Give an inner variable by name, as in s(t=1)."
        )
    values = dict(zip(names, map(native, given)))
    for name, value in named.items():
        if name in values:
            raise TypeError(f"{name} is given two values.")
        check_has_variable(series, name)
        values[name] = native(value)
    return _substituted(series, values)


def _call_unnamed_unknown(
    unknown: Series, given: Sequence[Number], named: Mapping[str, Number]
) -> Number:
    """Return a stand-in for a call of an unknown of `fix` whose variable is not yet known.

    The stand-in only records the names that the call mentions. The marker UNNAMED among them makes
    `fix` run the user's function again, on an unknown that has a variable.
    """
    result = unknown(given[0]) if given else unknown._derive(KNOWN, unknown)
    mentioned = {*named, *variables_in([*given, *named.values()]), UNNAMED}
    others = mentioned - {result._context.name}
    result._context = result._context._replace(inner=result._context.inner | others)
    return cast(Number, result)


def _substituted(value: Number, values: Mapping[str, Number]) -> Number:
    """Return any number with each named variable replaced by its value, all simultaneously."""
    series = _as_series(value)
    if series is None:
        if not _has_any_variable(value, list(values)):
            return value
        return cast(Num, value)._map(partial(_substituted, values=values))
    own = series._name
    for_rows = {name: v for name, v in values.items() if name != own}
    if for_rows and (series._context.has_source or _has_any_variable(series, list(for_rows))):
        added = variables_in(for_rows.values())
        if not all(is_outside(own, name) for name in added):
            return _sum_of_substituted_rows(series, for_rows, values.get(own))
        keywords = {str(name): v for name, v in for_rows.items()}
        public = operator.methodcaller("__call__", **keywords)
        of_row = partial(_substituted, values=for_rows)
        series = _map_rows(series, of_row, public, removed=list(for_rows), added=added)
    return cast(Number, series(values[own])) if own in values else series


def _sum_of_substituted_rows(
    series: Series, for_rows: Mapping[str, Number], at: Number | None
) -> Number:
    """Return Σ row(**for_rows)·at**e over the terms row·x**e of the series. `at` defaults to x.

    This serves where the values put x, or a variable outside x, into the rows, as f(t=x*t) does.
    The new rows are then no longer coefficients, but terms of a sum that may be infinite.
    """
    point = series._variable() if at is None else at
    # A series that is zero, in all the variables that the result will have.
    zero = cast("Series", sum((0 * value for value in for_rows.values()), 0 * point))

    def resolve(series: Series, point: Series) -> Series:
        lattice = series._lattice

        def term(exponent: Rational, row: Number) -> Series:
            return zero + _substituted(series._shown(row), for_rows) * power(point, exponent)

        if lattice.node.size < ENDLESS:
            terms = composition.polynomial_terms(lattice) or []
            return sum((term(exponent, row) for exponent, row in terms), zero)
        if not zero._is_peer(point):
            raise DomainError(
                f"{zero._name} is outside {series._name}, so it cannot enter the rows of an "
                f"infinite series in {series._name}. Make the variables with Series.variables."
            )
        order = point.valuation()
        if order <= 0:
            raise composition.not_composable()

        def kth_term(k: int) -> Series:
            exponent = lattice.exponent(k)
            return term(exponent, lattice.coefficient(exponent))

        def least_valuation(k: int) -> Rational | float:
            exponent = lattice.exponent(k)
            return exponent * order if exponent else 0  # the order may be infinite

        return over_index(kth_term, 0, least_valuation, _SUM_OF_ROWS, lambda _: zero)

    result = zero._derive(Operation(resolve, on_lattices=False), series, point)
    inner = zero._context.inner | series._context.inner.difference(for_rows)
    result._context = zero._context._replace(inner=inner, has_source=True)
    return result
