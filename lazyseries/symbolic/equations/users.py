"""The rules of a user's `Function`, from its equation."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from inspect import signature

from lazyseries.core.functions.rules import BallRule
from lazyseries.core.functions.traits import Binary
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import Scalar, is_zero
from lazyseries.core.number.scalars import Number, Unary, divide, is_infinite
from lazyseries.errors import DomainError, UndecidedError
from lazyseries.symbolic.constants.constant import Constant, try_to_exact
from lazyseries.symbolic.equations.local_terms import variable
from lazyseries.symbolic.equations.solutions import LocalSolution, solution
from lazyseries.symbolic.functions.function import Function

Near = Callable[[Scalar], Unary | None]


class _UsersEquation:
    def __init__(self, name: str, left_side: Callable[..., Number]) -> None:
        self.name, self.left_side = name, left_side
        arguments = signature(left_side).parameters.values()
        self.order = sum(argument.default is argument.empty for argument in arguments) - 2
        if self.order < 1:
            raise DomainError(f"the equation of {name} takes x, y and at least one derivative.")
        x, samples = variable(0, 1), [k * k + 2 for k in range(self.order + 1)]
        combined = sum((c * k for c, k in zip(self(x), samples)), 0 * x)
        if x.lift(combined - left_side(x, *map(x.lift, samples))).terms:
            raise DomainError(
                f"the equation of {name} must be linear, with no term that lacks y and its "
                "derivatives. Differentiate it to remove one."
            )
        if not x.lift(self(x)[-1]).terms:
            raise DomainError(f"the equation of {name} does not use its last argument.")

    def __call__(self, x: Number) -> list[Number]:
        return [self._coefficient(x, k) for k in range(self.order + 1)]

    def _coefficient(self, x: Number, k: int) -> Number:
        zero = 0 * x
        return self.left_side(x, *(zero + int(j == k) for j in range(self.order + 1)))

    def highest(self, x: Number, lower: Sequence[Number]) -> Number:
        """The last derivative, from the others."""
        return divide(-self.left_side(x, *lower, 0), self._coefficient(x, self.order))

    def near(self, solutions: Mapping[Exact | float, LocalSolution], point: Scalar) -> Unary | None:
        if found := next((rule for p, rule in solutions.items() if point == p), None):
            return found
        if not is_infinite(point) and is_zero(self._coefficient(point, self.order)):
            raise UndecidedError(
                f"the equation of {self.name} is singular at {point}. Give a start there."
            )
        return None


def _point(given: object) -> Exact | float:
    point = Constant(given) if isinstance(given, str) else given
    if (found := point if is_infinite(point) else try_to_exact(point)) is None:
        raise TypeError(f"the keys of `starts` are numbers, oo and -oo, not {given!r}.")
    return found


def _formula(start: Unary | Number) -> Unary:
    return start if callable(start) else lambda x: start


def rules_for(
    function: Function,
    left_side: Callable[..., Number],
    starts: Mapping[object, Unary | Number],
    balls: Sequence[BallRule],
    derivative: Binary | None,
    near: Near | None,
) -> tuple[Binary, Near]:
    """Its derivatives below the equation's order are functions too: name_prime, name_prime2..."""
    name, functions = function.name, [function]
    equation = _UsersEquation(name, left_side)
    solutions = {
        _point(p): solution(equation, _point(p), _formula(start)) for p, start in starts.items()
    }
    by_starts = partial(equation.near, solutions)
    near_rule: Near = (lambda p: near(p) or by_starts(p)) if near else by_starts
    if derivative:
        return derivative, near_rule
    for k in range(1, equation.order):
        solutions = {point: rule.derived for point, rule in solutions.items()}
        prime = Function(
            f"{name}_prime{k if k > 1 else ''}",
            derivative=partial(_slope, equation, functions, k),
            near=partial(equation.near, solutions),
            ball=balls[k] if k < len(balls) else None,
        )
        functions.append(prime)
    return partial(_slope, equation, functions, 0), near_rule


def _slope(
    equation: _UsersEquation, functions: Sequence[Function], k: int, x: Number, y: Number
) -> Number:
    """Of the kth derivative, whose value is y."""
    if k + 1 < equation.order:
        return functions[k + 1](x)
    return equation.highest(x, [*(f(x) for f in functions[:k]), y])
