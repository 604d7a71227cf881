"""A series is pickled as a flat list of the public calls that build it, whatever its depth."""

import operator
from typing import cast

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
    calls: dict[int, PickledCall] = {}
    stack = [series]
    while stack:
        operation, args = recipe(stack[-1])
        if waiting := [a for a in args if isinstance(a, SeriesArithmetic) and id(a) not in calls]:
            stack += waiting
        elif id(top := stack.pop()) not in calls:
            calls[id(top)] = _as_call(top, operation, [calls.get(id(a), a) for a in args])
    return operator.getitem, (list(calls.values()), -1)


def recipe(series: SeriesArithmetic) -> tuple[Operation, tuple[object, ...]]:
    if series._rule is LONG_SUM:
        link = cast(Link, series._args[0])
        return SUBTRACT if link.minus else ADD, (link.earlier, link.term)
    return cast(Operation, series._rule), series._args


def _variable(name: str) -> object:
    if not isinstance(name, OrderedName):
        return name
    variables = PickledCall(operator.methodcaller("variables", name.family), public("Series"))
    return PickledCall(operator.getitem, variables, name.family.index(name))


def _as_call(series: SeriesArithmetic, operation: Operation, args: list[object]) -> PickledCall:
    if operation in (LISTED, SPARSE, CONSTANT):
        lattice, convert = args[1:] or [0, 1], series._setting.convert
        return PickledCall(public("Series"), args[0], *lattice, convert, _variable(series._name))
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
