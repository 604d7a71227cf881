import pytest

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
"""


@pytest.mark.parametrize("row", LIMITS.strip().splitlines())
def test_values(row):
    f, at, expected = (cell.strip() for cell in row.split("|"))
    expected = {"oo": oo, "-oo": -oo}.get(expected) or Constant(expected)
    found = limit(f, at)
    assert found == expected
    assert type(found) is type(expected)


def test_sides():
    assert (limit("1/x", 0, "+"), limit("1/x", 0, "-")) == (oo, -oo)
    for f in ("x/abs(x)", lambda x: 1 if x > 0 else -1, "atan(1/x)*2/pi", "tanh(1/x)"):
        with pytest.raises(NoLimitError, match="1 from the right and -1 from the left"):
            limit(f)


@pytest.mark.parametrize(
    "f",
    [
        "1/x + sin(x)",
        "exp(x)*cos(x)",
        "tan(x)",
        "x*(1 + sin(x))",
        "sin(x) + sin(pi*x)",
        "max(sin(x), 99/100)",
    ],
)
def test_oscillation_that_is_shown(f):
    with pytest.raises(NoLimitError):
        limit(f, oo)


@pytest.mark.parametrize("f", ["1/(x*sin(x))", "sqrt(1 + sin(x))/x"])
def test_bounds_that_are_too_wide_claim_nothing(f):
    with pytest.raises(UndecidedError):
        limit(f, oo)


@pytest.mark.parametrize(
    ("f", "at", "side"),
    [("sqrt(x)", 0, "-"), ("log(x)", 0, "+-"), ("log(-1-x^2)", 0, None), ("asin(x)", oo, None)],
)
def test_a_function_that_is_not_real(f, at, side):
    with pytest.raises(DomainError, match="not real"):
        limit(f, at, side)


def test_zeros():
    with pytest.raises(PoleError):
        limit("1/(sin(x)^2 + cos(x)^2 - 1)")
    with pytest.warns(UnprovenWarning):
        assert limit("(gamma(x)*gamma(1-x)*sin(pi*x) - pi)/x^99") == 0


def test_the_budget_is_named_and_can_be_raised():
    f = "(exp(x) - (" + " + ".join(f"x^{k}/{k}!" for k in range(30)) + "))*30!/x^30"
    with budget(terms=20), pytest.raises(UndecidedError, match=r"budget\(terms="):
        limit(f)
    assert limit(f) == 1


def test_floats_are_read_exactly():
    assert limit(lambda x: (0.1 + 0.2 * x / x - 0.3 + x) / x) == 1
    assert limit(lambda x: sin(x) / (x - 3.141592653589793), 3.141592653589793) == -1
