"""A function, a point, `var` and `assume`, as one problem to be run by cases."""

from __future__ import annotations

from collections.abc import Callable

from lazyseries.asymptotics.cases.splitting import by_cases
from lazyseries.asymptotics.series_as_function import through_constant
from lazyseries.core.number.exact import in_this_case
from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.results import UsersFunction
from lazyseries.core.number.scalars import Number
from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.conditions import as_text, names_assumed, world_from
from lazyseries.parsing.formulas.formula import Formula, check_assumed, name_of, read_formula
from lazyseries.parsing.inputs import (
    FunctionLike,
    PointLike,
    as_function,
    as_point,
    has_symbols,
    point_with_parameters,
)
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.symbolic.assumptions.assumptions import Assumptions
from lazyseries.symbolic.constants.constant import Constant

_NOTHING_KNOWN = Assumptions()


class _Named:
    """A function with a name for its variable."""

    def __init__(self, f: UsersFunction, variable: str) -> None:
        self.f, self.variable = f, variable

    def __call__(self, x: Number) -> object:
        return self.f(x)


def solve_by_cases(
    solve: Callable[[UsersFunction, Number], object],
    f: FunctionLike,
    at: PointLike,
    var: object,
    assume: object,
    is_generic: bool = False,
) -> object:
    """solve(f, at), for each case of the parameters that it has."""
    f = through_constant(f, at)
    if var is None and assume is None and not has_symbols(at):
        function, point, world = as_function(f), as_point(at), _NOTHING_KNOWN
    else:
        function, point, world = _posed(f, at, var, as_text(assume))
    return by_cases(lambda: solve(function, in_this_case(point)), world, is_generic)


def _posed(
    f: FunctionLike, at: PointLike, var: object, assume: str
) -> tuple[UsersFunction, Number, Assumptions]:
    name = None if var is None else name_of(var)
    declared = names_assumed(assume)
    if isinstance(f, str):
        function: UsersFunction = read_formula(f, name, declared)
    elif formula := bridge_for(f).as_formula(f, var):
        function = formula
    else:
        function = as_function(f)
        if isinstance(function, Formula) and name not in (None, function.variable):
            function = read_formula(str(function), name, declared)
        elif name is not None and not isinstance(function, Formula | Expansion):
            function = _Named(function, name)
    point = point_with_parameters(at, declared)
    in_point = point._form.parameters if type(point) is Constant else frozenset()
    parameters = in_point | (function._parameters if isinstance(function, Formula) else frozenset())
    world = world_from(assume, frozenset(parameter.name for parameter in parameters))
    if isinstance(function, Formula):
        if function.variable in {parameter.name for parameter in in_point}:
            raise FormulaError(f"the point cannot depend on the variable {function.variable}.")
        check_assumed(function, world, parameters)
    return function, point, world
