"""The laws of transforms, as searches for a smallest function and point that break them.

A transform takes a function and returns a function. Unlike a ring operation it may rightly have no
value, as at a pole. That is called a *refusal*, and such a draw is skipped. The refusals are
counted, so that a transform cannot pass by refusing nearly everything.
"""

import operator
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from hypothesis import reject
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable

from lazyseries import Parameter, parse
from lazyseries.errors import DomainError, LazySeriesError, UnprovenWarning
from lazyseries.testing import strategies
from lazyseries.testing.results import entrywise, is_finite, results_agree
from lazyseries.testing.search import INTERRUPTIONS, Equal, LawError, Strategy, blaming, search

OrdinaryFunction = Callable[[Any], Any]
Transform = Callable[[Any], OrdinaryFunction]
Choices = Strategy | Iterable[object]

# A pole, a point outside the domain, or a limit of the library. Any other exception is a fault.
_REFUSALS = (ArithmeticError, ValueError, LazySeriesError)
# The refusals that say that there is no value, and not merely that it was too hard to find.
_OUTSIDE_THE_DOMAIN = (ZeroDivisionError, ValueError)
_REFUSALS_PER_ANSWER = 4  # with more than this, a check has seen too little to pass


@dataclass(frozen=True)
class _FunctionWithFormula:
    """A function, with the formula that it prints as."""

    function: OrdinaryFunction
    formula: str

    def __call__(self, x: object) -> object:
        return self.function(x)

    def __repr__(self) -> str:
        return self.formula


@dataclass(frozen=True)
class _Refusal:
    """A stand-in for a value that a transform would not give, with the error that it raised."""

    error: Exception

    def __repr__(self) -> str:
        return f"refused with {self.error!r}"


def _formula(f: OrdinaryFunction) -> str:
    """Return the formula of f. That of a Python function is read off its value at a symbol."""
    if hasattr(f, "__code__"):
        with suppress(Exception):
            return str(f(Parameter("x")))
    return str(f)


def _sum(f: OrdinaryFunction, g: OrdinaryFunction) -> OrdinaryFunction:
    """Return the function f + g."""

    def total(x: object) -> object:
        return entrywise(operator.add, f(x), g(x))

    return _FunctionWithFormula(total, f"({_formula(f)}) + ({_formula(g)})")


def _multiple(c: object, f: OrdinaryFunction) -> OrdinaryFunction:
    """Return the function c·f."""

    def multiple(x: object) -> object:
        return entrywise(partial(operator.mul, c), f(x))

    return _FunctionWithFormula(multiple, f"({c})*({_formula(f)})")


def _value(transform: Transform, f: OrdinaryFunction, x: object) -> object:
    """Return transform(f)(x), or a `_Refusal` if that is refused or is not finite."""
    try:
        g = transform(f)
        if not callable(g):
            raise TypeError(
                f"a transform returns a function, not {g!r}. "
                "Give one that needs a point as lambda f: lambda x: transform(f, x)."
            )
        value = g(x)
    except INTERRUPTIONS:
        raise
    except _REFUSALS as error:
        return _Refusal(error)
    return value if is_finite(value) else _Refusal(DomainError(f"{value} is not finite."))


@dataclass(frozen=True)
class _LawInstance:
    """One law at one draw, which compares the law's two sides and words a failure.

    Attributes:
        law: The name of the law.
        functions: The drawn functions, which messages call f and g.
        numbers: The drawn numbers, by the names that messages give them.
        equal: The user's comparison, or None for `results_agree`.
    """

    law: str
    functions: Sequence[OrdinaryFunction]
    numbers: dict[str, object]
    equal: Equal | None

    def __str__(self) -> str:
        functions = [f"{name}(x) = {_formula(f)}" for name, f in zip("fg", self.functions)]
        numbers = [f"{name} = {value}" for name, value in self.numbers.items()]
        return ", ".join(functions + numbers)

    def failure(self, reason: object) -> LawError:
        return LawError(f"{self.law} fails for {self}: {reason}")

    def compare(self, sides: dict[str, object], operands: Sequence[object] = ()) -> None:
        """Raise LawError unless the two named values are the same. A refusal equals nothing.

        `operands` are the values that the sides came from, which set the scale of rounding.
        """
        left, right = sides.values()
        if isinstance(left, _Refusal) or isinstance(right, _Refusal):
            same: object = False
        elif self.equal:
            same = self.equal(left, right)
        else:
            same = results_agree(left, right, operands)
        if not same:
            raise self.failure(", but ".join(f"{name} is {v}" for name, v in sides.items()))


class _Tally:
    """The count of answers and refusals, which keeps a check from passing on no evidence."""

    def __init__(self) -> None:
        self.answers = self.refusals = 0
        self.first_refusal = ""

    def skip_if_refused(self, case: _LawInstance, values: dict[str, object]) -> None:
        """Count a draw, and have Hypothesis discard it if any of the named values is a refusal."""
        for name, value in values.items():
            if isinstance(value, _Refusal):
                self.refusals += 1
                self.first_refusal = self.first_refusal or f"For {case}, {name} is {value}"
                reject()
        self.answers += 1

    def run(
        self, law: str, test: Callable[..., None], draws: list[Strategy], examples: int
    ) -> None:
        """Search for a counterexample, and fail also if nearly every draw was refused."""
        is_tested = True
        with warnings.catch_warnings():
            # A check is evidence and not proof, so a zero that is only numerical is good enough.
            warnings.simplefilter("ignore", UnprovenWarning)
            try:
                search(test, draws, examples)
            except Unsatisfiable:
                if not self.refusals:
                    raise
                is_tested = False
        if not is_tested or self.refusals > _REFUSALS_PER_ANSWER * self.answers:
            raise AssertionError(
                f"{law} cannot be tested: {self.refusals} of {self.refusals + self.answers} "
                f"draws were refused. {self.first_refusal}. "
                "Pass functions= or points= for which there is a value."
            )


def _strategy(choices: Choices | None, default: Strategy) -> Strategy:
    """Return a strategy as it stands, one for the items of a list, or the default for None."""
    if choices is None:
        return default
    return choices if isinstance(choices, st.SearchStrategy) else st.sampled_from(list(choices))


def _functions(choices: Choices | None) -> Strategy:
    """Return a strategy for the chosen functions, in which text is parsed as a formula."""
    drawn = _strategy(choices, strategies.functions())
    return drawn.map(lambda f: parse(f) if isinstance(f, str) else f)


def check_linear(
    transform: Transform,
    *,
    functions: Choices | None = None,
    points: Choices | None = None,
    scalars: Choices | None = None,
    equal: Equal | None = None,
    examples: int = 100,
) -> None:
    """Check that a transform T is linear: T(f + g) is T(f) + T(g), and T(c*f) is c*T(f).

    A draw is skipped if T refuses f or g at the point, as at a pole: that is, if it raises an
    ArithmeticError, a ValueError or one of this library's errors, or gives an infinity or a NaN.

    Args:
        transform: An `Automaton`, or any callable that takes a function and returns one. The values
            may be numbers, matrices, arrays, or tuples and lists of them.
        functions: A strategy or a list of functions or formulas; by default `functions()`.
        points: A strategy or a list of the points x; by default `rationals()`.
        scalars: A strategy or a list of the factors c; by default `rationals()`.
        equal: Whether two values are the same. By default exact values must be equal, floats must
            agree to 1e-8 (relatively, if they are above 1), and series must agree up to x**12.
        examples: How many draws to compare.

    Raises:
        AssertionError: If additivity or homogeneity fails, if T raises any other exception, or if
            it refuses more than four draws in five. The message gives the functions as formulas,
            the point and both values.

    Examples:
        >>> check_linear(derivative)
        >>> check_linear(lambda f: lambda x: f(x + 1) - f(x), points=[0, 0.5, 2], examples=20)
        >>> check_linear(lambda f: lambda x: f(x) + 1)  # doctest: +NORMALIZE_WHITESPACE
        Traceback (most recent call last):
        AssertionError: linearity (additivity) fails for f(x) = x, g(x) = x, x = 0:
        T(f + g) is 1, but T(f) + T(g) is 2
    """
    tally = _Tally()

    def of_combination(h: OrdinaryFunction, x: object) -> object:
        """Return T(h)(x), for a sum or a multiple h of functions that T has taken.

        The domain of a linear map is a subspace, so a refusal of h as outside it is returned, and
        fails the law. Any other refusal, such as a limit of size, only skips the draw.
        """
        value = _value(transform, h, x)
        if isinstance(value, _Refusal) and not isinstance(value.error, _OUTSIDE_THE_DOMAIN):
            reject()
        return value

    def test(f: OrdinaryFunction, g: OrdinaryFunction, c: object, x: object) -> None:
        case = _LawInstance("linearity (additivity)", [f, g], {"x": x}, equal)
        with blaming(case.failure):
            of_f = _value(transform, f, x)
            tally.skip_if_refused(case, {"T(f)": of_f})
            of_g = _value(transform, g, x)
            if isinstance(of_g, _Refusal):
                reject()  # uncounted, so that the tally is the share of functions that T takes
            of_sum = of_combination(_sum(f, g), x)
            total = entrywise(operator.add, of_f, of_g)
            case.compare({"T(f + g)": of_sum, "T(f) + T(g)": total}, [of_f, of_g])
        case = _LawInstance("linearity (homogeneity)", [f], {"c": c, "x": x}, equal)
        with blaming(case.failure):
            of_multiple = of_combination(_multiple(c, f), x)
            multiple = entrywise(partial(operator.mul, c), of_f)
            case.compare({"T(c*f)": of_multiple, "c*T(f)": multiple})

    drawn, small = _functions(functions), strategies.rationals()
    draws = [drawn, drawn, _strategy(scalars, small), _strategy(points, small)]
    tally.run("linearity", test, draws, examples)


def check_same_transform(
    a: Transform,
    b: Transform,
    *,
    functions: Choices | None = None,
    points: Choices | None = None,
    equal: Equal | None = None,
    same_domain: bool = False,
    examples: int = 100,
) -> None:
    """Check that two transforms are the same: a(f)(x) is b(f)(x) wherever both have a value.

    A draw is skipped if either refuses it, in the sense of `check_linear`. So an automaton is the
    same as its defining formula, although only the automaton passes through a 0/0.

    Args:
        a: An `Automaton`, or any callable that takes a function and returns one.
        b: Another.
        functions: A strategy or a list of functions or formulas; by default `functions()`.
        points: A strategy or a list of the points x; by default `rationals()`.
        equal: Whether two values are the same, with the default of `check_linear`.
        same_domain: Whether it is a failure for one to answer where the other refuses.
        examples: How many draws to compare.

    Raises:
        AssertionError: If the values differ, if a transform raises an exception that is no refusal,
            or if more than four draws in five are refused. The message gives the function as a
            formula, the point and both values.

    Examples:
        >>> step = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x + 1"}, 0, 1)
        >>> check_same_transform(step, lambda f: lambda x: f(x + 1) - f(x))
        >>> check_same_transform(step, derivative)
        Traceback (most recent call last):
        AssertionError: sameness fails for f(x) = x**2, x = 0: a(f) is 1, but b(f) is 0
    """
    tally = _Tally()

    def test(f: OrdinaryFunction, x: object) -> None:
        case = _LawInstance("sameness", [f], {"x": x}, equal)
        with blaming(case.failure):
            values = {"a(f)": _value(a, f, x), "b(f)": _value(b, f, x)}
            refusals = [value for value in values.values() if isinstance(value, _Refusal)]
            domains_differ = same_domain and len(refusals) == 1
            if not domains_differ:
                tally.skip_if_refused(case, values)
            case.compare(values)

    draws = [_functions(functions), _strategy(points, strategies.rationals())]
    tally.run("sameness", test, draws, examples)
