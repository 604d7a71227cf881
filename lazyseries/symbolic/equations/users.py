"""The rules `derivative` and `near` of a user's `Function`, from its equation and its starts.

An equation of order n gives the nth derivative in terms of the lower ones. Those become functions
of their own, name_prime, name_prime2 and so on, each the derivative of the one before. Each start
gives the rewriting of the function at its point, and by differentiation those of the derivatives.
"""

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
from lazyseries.symbolic.equations.local_terms import local_variable
from lazyseries.symbolic.equations.solutions import LocalSolution, solve_locally
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.shorthands import NearRule


class _UsersEquation:
    """An equation that a user gave as its left side, `left_side(x, y, dy, ...)`.

    Calling it at x returns the coefficients of y, y' and so on.
    """

    def __init__(self, name: str, left_side: Callable[..., Number]) -> None:
        self.name = name
        self.left_side = left_side
        arguments = signature(left_side).parameters.values()
        required = [argument for argument in arguments if argument.default is argument.empty]
        self.order = len(required) - 2  # all but x and y are derivatives
        self._check()

    def _check(self) -> None:
        """Raise DomainError unless the equation is linear, homogeneous and of its stated order."""
        name = self.name
        if self.order < 1:
            raise DomainError(f"the equation of {name} takes x, y and at least one derivative.")
        # If it is linear, its coefficients give its value at any y, y', ... These are arbitrary.
        samples = [k * k + 2 for k in range(self.order + 1)]
        x = local_variable(0, 1)
        predicted = sum((c * sample for c, sample in zip(self(x), samples)), 0 * x)
        if x.lift(predicted - self.left_side(x, *map(x.lift, samples))).terms:
            raise DomainError(
                f"the equation of {name} must be linear, with no term that lacks y and its "
                "derivatives. Differentiate it to remove one."
            )
        if not x.lift(self(x)[-1]).terms:
            raise DomainError(f"the equation of {name} does not use its last argument.")

    def __call__(self, x: Number) -> list[Number]:
        return [self._coefficient(x, k) for k in range(self.order + 1)]

    def _coefficient(self, x: Number, k: int) -> Number:
        """Return the coefficient of the kth derivative, by setting that to 1 and the rest to 0."""
        zero = 0 * x
        return self.left_side(x, *(zero + (1 if j == k else 0) for j in range(self.order + 1)))

    def highest_derivative(self, x: Number, lower: Sequence[Number]) -> Number:
        """Return the derivative of the equation's order, from the values of y, y' and so on."""
        return divide(-self.left_side(x, *lower, 0), self._coefficient(x, self.order))

    def near(self, solutions: Mapping[Exact | float, LocalSolution], point: Scalar) -> Unary | None:
        """Return the solution at the point if it has a start, and None at an ordinary point."""
        for key, solution in solutions.items():
            if point == key:
                return solution
        if not is_infinite(point) and is_zero(self._coefficient(point, self.order)):
            raise UndecidedError(
                f"the equation of {self.name} is singular at {point}. Give a start there."
            )
        return None


def _as_point(key: object) -> Exact | float:
    """Return a key of `starts`, which may be text, as an exact number or an infinity."""
    given = Constant(key) if isinstance(key, str) else key
    point = given if is_infinite(given) else try_to_exact(given)
    if point is None:
        raise TypeError(f"the keys of `starts` are numbers, oo and -oo, not {key!r}.")
    return point


def _as_function(start: Unary | Number) -> Unary:
    """Return a value of `starts`, which may be a constant, as a function of x."""
    return start if callable(start) else lambda x: start


def rules_from_equation(
    function: Function,
    left_side: Callable[..., Number],
    starts: Mapping[object, Unary | Number],
    balls: Sequence[BallRule],
    derivative: Binary | None,
    near: NearRule | None,
) -> tuple[Binary, NearRule]:
    """Return the rules `derivative` and `near` of a function that is being defined by an equation.

    A `derivative` or a `near` that the user gave comes first. With no `derivative`, this also
    defines the derivatives below the equation's order as functions, the kth with `balls[k]`.
    """
    equation = _UsersEquation(function.name, left_side)
    solutions = {}
    for key, start in starts.items():
        point = _as_point(key)
        solutions[point] = solve_locally(equation, point, _as_function(start))
    near_by_starts = partial(equation.near, solutions)

    def near_rule(point: Scalar) -> Unary | None:
        own = near(point) if near else None
        return own or near_by_starts(point)

    if derivative:
        return derivative, near_rule
    derivatives = [function]  # the kth is the kth derivative
    for k in range(1, equation.order):
        solutions = {point: solution.derived for point, solution in solutions.items()}
        suffix = "_prime" if k == 1 else f"_prime{k}"
        kth = Function(
            function.name + suffix,
            derivative=partial(_next_derivative, equation, derivatives, k),
            near=partial(equation.near, solutions),
            ball=balls[k] if k < len(balls) else None,
        )
        derivatives.append(kth)
    return partial(_next_derivative, equation, derivatives, 0), near_rule


def _next_derivative(
    equation: _UsersEquation, derivatives: Sequence[Function], k: int, x: Number, y: Number
) -> Number:
    """Return the derivative of order k + 1 at x, given the value y of the kth."""
    if k + 1 < equation.order:
        return derivatives[k + 1](x)
    return equation.highest_derivative(x, [*(f(x) for f in derivatives[:k]), y])
