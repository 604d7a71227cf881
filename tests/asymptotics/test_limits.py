"""`limit` on a table of known values, and its sides, zero tests and budget."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    Constant,
    DomainError,
    NoLimitError,
    PoleError,
    UndecidedError,
    UnprovenWarning,
    budget,
    limit,
    oo,
    sin,
)

LIMITS = """
exp(x)*(exp(1/x - exp(-x)) - exp(1/x))                  | oo   | -1
exp(exp(x - exp(-x))/(1 - 1/x)) - exp(exp(x))           | oo   | oo
exp(exp(exp(x)))/exp(exp(exp(x - exp(-exp(exp(x))))))   | oo   | 1
(2^x + 7^x)^(1/x)                                       | oo   | 7
x*((1 + 2/x)^x - E^2)                                   | oo   | -2*E^2
sqrt(x^2 + 3x) + x                                      | -oo  | -3/2
x/sqrt(x^2 + 1)                                         | -oo  | -1
cbrt(x^3 + x^2) - x                                     | -oo  | 1/3
x^log(x)/exp(sqrt(x))                                   | oo   | 0
x*log(x)                                                | 0    | 0
sqrt(1 - x)/acos(x)                                     | 1    | sqrt(2)/2
1/x^2                                                   | 0    | oo
(tan(sin(x)) - sin(tan(x)))/x^7                         | 0    | 1/30
(x - pi/2)*tan(x)                                       | pi/2 | -1
(log(6) - log(2) - log(3))/x + 1                        | 0    | 1
x^(log(4)/log(2))/x^2                                   | oo   | 1
x*(exp(pi*sqrt(163)) - 640320^3 - 744)                  | oo   | -oo
max(x, 2x)/min(x, x^2)                                  | oo   | 2
(x + 1)^(10^9)/x^(10^9)                                 | oo   | 1
(gamma(x + 1/gamma(x)) - gamma(x))/log(x)               | oo   | 1
gamma(x + 1) - x*gamma(x)                               | oo   | 0
(loggamma(x + exp(-x)) - loggamma(x))*exp(x) - digamma(x) | oo | 0
LambertW(x)*exp(LambertW(x)) - x                        | oo   | 0
2^x*(zeta(x) - 1)                                       | oo   | 1
zeta(x) - 1/(x - 1)                                     | 1    | EulerGamma
sin(x)/x                                                | oo   | 0
(1 + 2/(x + sin(x)))^x                                  | oo   | E^2
2x + x*sin(x)                                           | oo   | oo
sin(x)^2 + cos(x)^2 - 1                                 | oo   | 0
cos(x)^2 + sin(x + 1/x)^2                               | oo   | 1
x*exp(sin(x))*exp(-sin(x))                              | oo   | oo
(sin(x)^2 + cos(x)^2)^x                                 | oo   | 1
sin(sqrt(x + 1)) - sin(sqrt(x))                         | oo   | 0
abs(sin(x) + 1/x)/x                                     | oo   | 0
(3 + sin(x))^x                                          | oo   | oo
x*sin(1/x)                                              | 0    | 0
gamma(5 - cos(x))                                       | 0    | 6
x*gamma(1 - exp(x))                                     | 0    | -1
loggamma(3 - sqrt(x))                                   | 1    | 0
polygamma(1, 2 - 1/x)                                   | 1    | pi^2/6
(gamma(3 - cos(x)) - (2 - cos(x))*gamma(2 - cos(x)))/x^99 | 0  | 0
gamma(x)*(x + 2999)*2999!                               | -2999 | -1
cos((x + 1)^15)/x                                       | oo   | 0
x*(sin((x + 1)^9 + 1/x^2) - sin((x + 1)^9))             | oo   | 0
"""


@pytest.mark.parametrize("row", LIMITS.strip().splitlines())
def test_a_limit_has_the_known_value_and_type(row):
    f, at, expected = (cell.strip() for cell in row.split("|"))
    expected = {"oo": oo, "-oo": -oo}.get(expected) or Constant(expected)
    found = limit(f, at)
    assert found == expected
    assert type(found) is type(expected)


def test_a_side_can_be_chosen():
    assert (limit("1/x", 0, "+"), limit("1/x", 0, "-")) == (oo, -oo)


def test_two_sides_that_differ_are_both_named():
    for f in ("x/abs(x)", lambda x: 1 if x > 0 else -1, "atan(1/x)*2/pi", "tanh(1/x)"):
        with pytest.raises(NoLimitError, match="1 from the right and -1 from the left"):
            limit(f)


@pytest.mark.parametrize(
    ("f", "at", "side"),
    [("sqrt(x)", 0, "-"), ("log(x)", 0, "+-"), ("log(-1-x^2)", 0, None), ("asin(x)", oo, None)],
)
def test_a_function_that_is_not_real_is_refused(f, at, side):
    with pytest.raises(DomainError, match="not real"):
        limit(f, at, side)


def test_division_by_a_hidden_zero_is_a_pole():
    with pytest.raises(PoleError):
        limit("1/(sin(x)^2 + cos(x)^2 - 1)")


def test_a_zero_that_is_not_proved_gives_a_warning():
    with pytest.warns(UnprovenWarning):
        assert limit("(besselj(0, x) + besselj(2, x) - 2*besselj(1, x)/x)/x^9") == 0


def test_the_budget_is_named_and_can_be_raised():
    f = "(exp(x) - (" + " + ".join(f"x^{k}/{k}!" for k in range(30)) + "))*30!/x^30"
    with budget(terms=20), pytest.raises(UndecidedError, match=r"budget\(terms="):
        limit(f)
    assert limit(f) == 1


def test_floats_are_read_exactly():
    assert limit(lambda x: (0.1 + 0.2 * x / x - 0.3 + x) / x) == 1
    assert limit(lambda x: sin(x) / (x - 3.141592653589793), 3.141592653589793) == -1


@given(
    st.sampled_from(["gamma", "factorial", "digamma", "loggamma"]),
    st.integers(-4, 6),
    st.integers(1, 5),
    st.sampled_from(["cos(x)", "exp(x)", "1/(1 + x)", "sqrt(1 + x)"]),
)
def test_a_recurrence_goes_by_the_limit_of_the_argument(name, k, point, near_one):
    assert limit(f"{name}({point - k} + {k}*{near_one})") == Constant(f"{name}({point})")
