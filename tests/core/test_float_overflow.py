"""An exact number that is too large for a float raises the library's own error."""

from fractions import Fraction

import pytest

from lazyseries import (
    Matrix,
    Mod,
    Series,
    TooLargeError,
    exp,
    parse,
)

x = Series.variable()


def squares(c):
    return Series.sum(lambda k: c * x ** (k * k))


@pytest.mark.parametrize("huge", [10**400, Fraction(10**400, 3)], ids=["int", "Fraction"])
@pytest.mark.parametrize(
    "compute",
    [
        lambda huge: (1 / (1 - huge * x) + exp(x) / 4.0)[3],
        lambda huge: ((huge + x) * (0.5 + x))[0],
        lambda huge: (squares(huge) + squares(0.5))[10_000],
        lambda huge: (huge + x)(0.5),
        lambda huge: (huge + x + 0.5 * x**2).pade(1, 1),
        lambda huge: Series([huge], ring=float),
        lambda huge: (huge + x).truncate(2) * 0.5,
        lambda huge: (huge * x).truncate(2)(0.5),
        lambda huge: parse(f"x + {huge}")(0.5),
        lambda huge: Mod(huge, 0.5),
        lambda huge: Matrix([[1.0, huge], [2, 1]]).det(),
        lambda huge: Matrix([[1.0, huge], [0, 1]]).inverse(),
        lambda huge: Matrix([[huge]]) * Matrix([[0.5]]),
    ],
)
def test_a_huge_exact_number_that_meets_a_float_is_too_large(compute, huge):
    with pytest.raises(TooLargeError):
        compute(huge)


def test_an_overflow_in_a_users_source_stays_the_users_own():
    with pytest.raises(OverflowError) as caught:
        Series.from_function(lambda n: Fraction(10**400, 3) * 0.5)[0]
    assert type(caught.value) is OverflowError
