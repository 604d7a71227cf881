"""Pickling a series as the public calls that build it.

No computed coefficient and no private class goes into the pickle. The calls are listed with each
after those that it uses, so that `pickle` does not recurse, however deep the expression is.
"""

import operator
from typing import cast

from lazyseries.core.runtime.graphs import postorder
from lazyseries.core.runtime.pickling import PickledCall, Reduced, public
from lazyseries.series.arithmetic import (
    ABSORB,
    ADD,
    CONSTANT,
    HADAMARD,
    LISTED,
    LONG_SUM,
    SPARSE,
    SUBTRACT,
    Link,
    Operation,
    SeriesArithmetic,
)
from lazyseries.series.multivariate.names import OrderedName


def reduced(series: SeriesArithmetic) -> Reduced:
    """Return the value for `__reduce__`: the last item of a list of calls."""
    calls: dict[int, PickledCall] = {}
    for part in postorder(series, _operands):
        operation, args = recipe(part)
        calls[id(part)] = _as_call(part, operation, [calls.get(id(arg), arg) for arg in args])
    return operator.getitem, (list(calls.values()), -1)


def _operands(series: SeriesArithmetic) -> list[SeriesArithmetic]:
    """Return the series from which this one is made, the last first."""
    _, args = recipe(series)
    return [arg for arg in reversed(args) if isinstance(arg, SeriesArithmetic)]


def recipe(series: SeriesArithmetic) -> tuple[Operation, tuple[object, ...]]:
    """Return the operation that made a series, and its arguments. A long sum is one addition."""
    if series._rule is LONG_SUM:
        link = cast(Link, series._args[0])
        return SUBTRACT if link.minus else ADD, (link.earlier, link.term)
    return cast(Operation, series._rule), series._args


def _variable(name: str) -> object:
    """Return what to pickle for a variable: its name, or a call that also restores its order."""
    if not isinstance(name, OrderedName):
        return name
    variables = PickledCall(operator.methodcaller("variables", name.family), public("Series"))
    return PickledCall(operator.getitem, variables, name.family.index(name))


def _as_call(series: SeriesArithmetic, operation: Operation, args: list[object]) -> PickledCall:
    """Return the public call that makes the series from `args`, or raise TypeError."""
    if operation in (LISTED, SPARSE, CONSTANT):
        start, step = args[1:] or [0, 1]
        convert, variable = series._context.convert, _variable(series._name)
        return PickledCall(public("Series"), args[0], start, step, convert, variable)
    if operation is HADAMARD:
        return PickledCall(operator.call, PickledCall(getattr, args[0], "hadamard"), args[1])
    if operation is ABSORB:
        return PickledCall(
            operator.call, PickledCall(getattr, args[0], "lift"), *cast(list[object], args[1])
        )
    if operation.public is None:
        raise TypeError(
            "this series reads a function or an iterator of yours, so it cannot be pickled. "
            "Pickle s.truncate(n) or s.coefficients(n)."
        )
    return PickledCall(operation.public, *args)
