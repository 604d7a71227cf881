"""The search for a counterexample, and the wording of a failure. All the checks share them.

A `Law` is an equation. `search` hands a test to Hypothesis, with settings that make it repeatable
and keep it from writing files, and reports only the smallest failure.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from inspect import signature
from typing import Any

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from hypothesis.errors import HypothesisException

from lazyseries.errors import OutOfTimeError

Strategy = st.SearchStrategy[Any]
Equal = Callable[[Any, Any], object]
Sides = tuple[Any, Any] | None  # None where a law says nothing, as about a division by zero

# These steer or stop the search, and say nothing about the code that is being tested.
INTERRUPTIONS = (HypothesisException, OutOfTimeError)


class LawError(AssertionError):
    """A failure that has been worded, as opposed to an `assert` in the code that is tested."""


def search(test: Callable[..., None], strategies: Sequence[Strategy], examples: int) -> None:
    """Run `test` on a value from each strategy, and raise its error for the smallest that fail."""

    @settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        phases=[phase for phase in settings().phases if phase is not Phase.explain],
    )
    @given(st.tuples(*strategies))
    def holds(values: tuple[object, ...]) -> None:
        test(*values)

    try:
        holds()
    except LawError as failure:
        raise AssertionError(str(failure)) from failure.__cause__


@contextmanager
def blaming(failure: Callable[[object], LawError]) -> Iterator[None]:
    """Report an exception from the code that is tested as the failure of a law.

    `failure` makes the error to raise, from a description of what went wrong.
    """
    try:
        yield
    except (LawError, *INTERRUPTIONS):
        raise
    except Exception as error:
        raise failure(repr(error)) from error


@dataclass(frozen=True)
class Law:
    """An equation, given as the function that computes its two sides.

    The function's arguments are drawn values. If the law has `scalars`, its last argument is
    each of them in turn.
    """

    name: str
    sides: Callable[..., Sides]
    scalars: Sequence[object] = ()

    @property
    def draws(self) -> int:
        """The number of values to draw."""
        count = len(signature(self.sides).parameters)
        return count - 1 if self.scalars else count

    def check(self, values: Sequence[object], equal: Equal) -> None:
        """Raise LawError unless the law holds for these drawn values, with each of its scalars."""
        if not self.scalars:
            self._check_at(values, equal)
        for scalar in self.scalars:
            self._check_at([*values, scalar], equal)

    def _check_at(self, arguments: Sequence[object], equal: Equal) -> None:
        """Raise LawError unless the two sides are equal for one full list of arguments."""

        def failure(reason: object) -> LawError:
            names = signature(self.sides).parameters
            where = ", ".join(f"{name} = {value!r}" for name, value in zip(names, arguments))
            return LawError(f"{self.name} fails for {where}: {reason}")

        with blaming(failure):
            sides = self.sides(*arguments)
            if sides is not None and not equal(*sides):
                raise failure(f"{sides[0]!r} is not {sides[1]!r}")


def check_together(laws: Sequence[Law], strategy: Strategy, equal: Equal, examples: int) -> None:
    """Check several laws in one search, and so on the same values."""
    draws = [law.draws for law in laws]

    def test(*values: object) -> None:
        for law, count in zip(laws, draws):
            law.check(values[:count], equal)

    search(test, [strategy] * max(draws), examples)


def check_each(laws: Sequence[Law], strategy: Strategy, equal: Equal, examples: int) -> None:
    """Check laws one after another, so that the first that is broken is the one reported."""
    for law in laws:
        check_together([law], strategy, equal, examples)
