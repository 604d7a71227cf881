"""From a function, a point, `var` and `assume` to a computation that is run by cases.

`limit`, `expand`, `residue` and their like all take these four arguments, and read them here.
"""

from __future__ import annotations

from collections.abc import Callable

from lazyseries.asymptotics.cases.splitting import by_cases
from lazyseries.asymptotics.series_as_function import through_constant
from lazyseries.core.number.exact import in_this_case
from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.results import UsersFunction
from lazyseries.core.number.scalars import Number
from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.conditions import (
    assumptions_as_text,
    names_assumed,
    read_assumptions,
)
from lazyseries.parsing.formulas.formula import (
    Formula,
    check_assumed,
    read_formula,
    read_variable_name,
)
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


class _WithVariableName:
    """A Python function, with the name that its variable is to have in results."""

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
    """Return solve(function, point), or `Cases` if that depends on the parameters.

    `f`, `at`, `var` and `assume` are as the user gave them to `limit`. `by_cases` explains
    `is_generic`.
    """
    f = through_constant(f, at)
    if var is None and assume is None and not has_symbols(at):
        function, point, assumptions = as_function(f), as_point(at), _NOTHING_KNOWN
    else:
        function, point, assumptions = _read_with_parameters(
            f, at, var, assumptions_as_text(assume)
        )
    return by_cases(lambda: solve(function, in_this_case(point)), assumptions, is_generic)


def _read_with_parameters(
    f: FunctionLike, at: PointLike, var: object, assume: str
) -> tuple[UsersFunction, Number, Assumptions]:
    """Return the function, the point and the assumptions, checked against each other."""
    variable = None if var is None else read_variable_name(var)
    declared = names_assumed(assume)
    function = _read_function(f, var, variable, declared)
    point = point_with_parameters(at, declared)
    in_point = point._form.parameters if type(point) is Constant else frozenset()
    in_function = function._parameters if isinstance(function, Formula) else frozenset()
    parameters = in_point | in_function
    assumptions = read_assumptions(assume, frozenset(parameter.name for parameter in parameters))
    if isinstance(function, Formula):
        if function.variable in {parameter.name for parameter in in_point}:
            raise FormulaError(f"the point cannot depend on the variable {function.variable}.")
        check_assumed(function, assumptions, parameters)
    return function, point, assumptions


def _read_function(
    f: FunctionLike, var: object, name: str | None, declared: frozenset[str]
) -> UsersFunction:
    """Return f as a function of the variable `var`, whose name is `name`.

    `declared` has the names that the assumptions speak of, which are therefore parameters.
    """
    if isinstance(f, str):
        return read_formula(f, name, declared)
    formula: UsersFunction | None = bridge_for(f).as_formula(f, var)
    if formula:
        return formula
    function = as_function(f)
    if isinstance(function, Formula) and name not in (None, function.variable):
        return read_formula(str(function), name, declared)
    if name is not None and not isinstance(function, Formula | Expansion):
        return _WithVariableName(function, name)
    return function
