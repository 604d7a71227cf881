"""The law of parameters: substituting into an answer gives the answer of the substituted problem.

A problem is drawn with a hole where one literal would stand: a coefficient, an exponent, an order
or the point. It is solved with a parameter in the hole, and again with a value there. Either
way may refuse with UndecidedError, but the refusals are counted and must be few.
"""

import cmath
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    NoLimitError,
    PoleError,
    UndecidedError,
    budget,
    limit,
    pos,
    residue,
    substitute,
)
from lazyseries.errors import OutOfTimeError

INTEGERS = ["2", "1", "0", "-1", "3", "-2"]
FRACTIONS = ["1/2", "3/2", "-1/2", "sqrt(2)"]
POSITIVE = ["2", "1", "3", "1/2", "3/2", "sqrt(2)"]
VALUES = {
    None: INTEGERS + FRACTIONS,
    "q integer": INTEGERS,
    "q > 0": POSITIVE,
    "q integer, q > 0": ["2", "1", "3"],
}

PLAIN = [
    "x", "x^2", "x - 1", "1 + x", "x^2 - x - 1", "exp(x)", "exp(x) - 1", "sin(x)", "1 - cos(x)",
    "log(1 + x)", "sqrt(1 + x)", "atan(x)", "1/x",
]  # fmt: skip
WITH_HOLE = {
    "coefficient": [
        "#*x", "x - #", "x^2 - #", "exp(#*x)", "sin(#*x)", "1 - cos(#*x)", "log(1 + #*x)",
        "sqrt(# + x)", "atan(#*x)", "exp(x) - #", "gamma(x + #)", "abs(x - #)", "log(x + I*#)",
    ],
    "exponent": [
        "x^#", "(1 + x)^#", "x^# - 1", "x^# - x - 1", "sin(x)^#", "(1 + #/x)^x", "2^(#*x)",
        "sqrt(1 + x^#)", "(x - 1)^#",
    ],
    "order": ["besselj(#, x)", "binomial(x, #)", "expint(#, x)", "polylog(#, x)"],
}  # fmt: skip
SHAPES = ["(A)/(B)", "(B)/(A)", "(A)*(B)", "(A) - (B)", "(A)/(x*(B))", "1/(A) - 1/(B)"]
POINTS = ["0", "1", "-1", "(1 + sqrt(5))/2"]


class Problem(NamedTuple):
    """A formula and a point, with # for the hole; what is assumed of it; and a value for it."""

    formula: str
    point: str
    assume: str | None
    value: str


@st.composite
def problems(draw: st.DrawFn, points: list[str]) -> Problem:
    role = draw(st.sampled_from([*WITH_HOLE, "point"]))
    if role == "point":
        first, point = draw(st.sampled_from(PLAIN)), "#"
    else:
        first, point = draw(st.sampled_from(WITH_HOLE[role])), draw(st.sampled_from(points))
    second = draw(st.sampled_from(PLAIN))
    formula = draw(st.sampled_from(SHAPES)).replace("A", first).replace("B", second)
    assume = draw(st.sampled_from(list(VALUES)))
    return Problem(formula, point, assume, draw(st.sampled_from(VALUES[assume])))


def outcome(compute: Callable[[], object]) -> complex | str:
    """Return a value as a complex, or the word for the error that stands in its place."""
    try:
        with budget(seconds=10):
            return complex(compute())
    except NoLimitError:
        return "no limit"
    except OutOfTimeError:
        raise
    except UndecidedError:
        return "refused"
    except (DomainError, PoleError):
        return "undefined"


def both_ways(solve: Callable[..., object], problem: Problem) -> tuple[complex | str, ...]:
    """Return the outcome with the value put in last, and with it put in first."""

    def solved(filling: str, assume: str | None) -> object:
        formula, point = (text.replace("#", filling) for text in problem[:2])
        return solve(formula, point, var="x", assume=assume)

    last = outcome(lambda: substitute(solved("q", problem.assume), q=problem.value))
    first = outcome(lambda: solved(f"({problem.value})", None))
    return last, first


def verdict(last: complex | str, first: complex | str) -> str:
    """Return "agrees", "refused" or "differs"."""
    if "refused" in (last, first):
        return "refused"
    if isinstance(last, str) or isinstance(first, str):
        return "agrees" if last == first else "differs"
    return "agrees" if cmath.isclose(last, first, abs_tol=1e-12) else "differs"


@pytest.mark.filterwarnings("ignore::lazyseries.UnprovenWarning")  # the values must still agree
# A Laurent series has no power x**q, so `residue` and `pos` refuse most exponents.
@pytest.mark.parametrize(
    ("solve", "points", "most_refused"),
    [(limit, [*POINTS, "oo"], 0.1), (residue, POINTS, 0.25), (pos, POINTS, 0.4)],
    ids=["limit", "residue", "pos"],
)
def test_substituting_into_an_answer_answers_the_substituted_problem(solve, points, most_refused):
    verdicts = Counter()

    @settings(max_examples=3 * settings().max_examples)
    @given(problems(points))
    def law(problem):
        last, first = both_ways(solve, problem)
        verdicts[verdict(last, first)] += 1
        assert verdict(last, first) != "differs"

    law()
    assert verdicts["refused"] <= most_refused * verdicts.total()
