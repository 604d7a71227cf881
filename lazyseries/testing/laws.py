"""Algebraic laws as searches for a minimal counterexample."""

import operator
from collections.abc import Callable
from inspect import signature
from typing import Any

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ..ground.scalars import divide

Equal = Callable[[Any, Any], object]
Laws = dict[str, Callable[..., tuple[Any, Any]]]

_RING: Laws = {
    "commutativity of addition": lambda a, b: (a + b, b + a),
    "associativity of addition": lambda a, b, c: ((a + b) + c, a + (b + c)),
    "additive identity": lambda a: (a + 0, a),
    "additive inverse": lambda a: (a + -a, a * 0),
    "subtraction": lambda a, b: (a - b, a + -b),
    "multiplicative identity (right)": lambda a: (a * 1, a),
    "multiplicative identity (left)": lambda a: (1 * a, a),
    "associativity of multiplication": lambda a, b, c: ((a * b) * c, a * (b * c)),
    "left distributivity": lambda a, b, c: (a * (b + c), a * b + a * c),
    "right distributivity": lambda a, b, c: ((a + b) * c, a * c + b * c),
}
_COMMUTATIVE: Laws = {"commutativity of multiplication": lambda a, b: (a * b, b * a)}


def _check(laws: Laws, strategy: st.SearchStrategy[Any], equal: Equal, examples: int) -> None:
    for name, law in laws.items():

        @settings(
            max_examples=examples,
            derandomize=True,
            database=None,
            deadline=None,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        )
        @given(st.tuples(*[strategy] * len(signature(law).parameters)))
        def holds(values: tuple[Any, ...]) -> None:
            where: Callable[..., Any] = lambda: ", ".join(
                f"{v} = {value!r}" for v, value in zip("abc", values)
            )
            try:
                left, right = law(*values)  # noqa: B023
                same = equal(left, right)
            except ArithmeticError as error:
                raise AssertionError(f"{name} fails for {where()}: {error!r}") from error  # noqa: B023
            if not same:
                raise AssertionError(f"{name} fails for {where()}: {left!r} is not {right!r}")  # noqa: B023

        holds()


def check_ring_laws(
    strategy: st.SearchStrategy[Any],
    equal: Equal = operator.eq,
    commutative: bool = True,
    examples: int = 100,
) -> None:
    """Raise an AssertionError that names a ring law and the smallest values that break it."""
    _check(_RING | (_COMMUTATIVE if commutative else {}), strategy, equal, examples)


def check_field_laws(
    strategy: st.SearchStrategy[Any],
    equal: Equal = operator.eq,
    commutative: bool = True,
    examples: int = 100,
) -> None:
    """The ring laws, and that every value but zero has an inverse."""
    check_ring_laws(strategy, equal, commutative, examples)
    is_zero: Callable[..., Any] = lambda a: equal(a, a * 0)
    laws: Laws = {
        "multiplicative inverse": lambda a: (a, a) if is_zero(a) else (a * divide(1, a), a * 0 + 1),
        "division undoes multiplication": lambda a, b: (
            (a, a) if is_zero(b) else (divide(a * b, b), a)
        ),
    }
    _check(laws, strategy, equal, examples)


def check_homomorphism(
    h: Callable[[Any], Any],
    strategy: st.SearchStrategy[Any],
    equal: Equal = operator.eq,
    examples: int = 100,
) -> None:
    """Check that h keeps sums, products, negatives and 1."""
    laws: Laws = {
        "homomorphism of addition": lambda a, b: (h(a + b), h(a) + h(b)),
        "homomorphism of multiplication": lambda a, b: (h(a * b), h(a) * h(b)),
        "homomorphism of negation": lambda a: (h(-a), -h(a)),
        "homomorphism of the identity": lambda a: (h(a * 0 + 1), h(a) * 0 + 1),
    }
    _check(laws, strategy, equal, examples)
