"""Each function of the table to several terms, its refusals, its docstring, and a user's own.

`test_table` and `test_special_functions` sweep over many more points, for fewer terms.
"""

import doctest
from fractions import Fraction as F

import mpmath as mp
import pytest
from oracle import NAMES, close, value

import lazyseries
from lazyseries import (
    DomainError,
    Dual,
    Function,
    PoleError,
    PowerNumber,
    Series,
    derivative,
    eps,
    expand,
    limit,
    oo,
    parse,
    pos,
)
from lazyseries.symbolic.special.lookup import all_built_ins

PUBLIC = {name: getattr(lazyseries, name) for name in lazyseries.__all__}
TABLE = sorted(n for n in lazyseries.__all__ if isinstance(getattr(lazyseries, n), Function))
x = Series.variable()


@pytest.mark.parametrize("name", sorted(all_built_ins()))
def test_a_docstring_shows_a_true_example_of_its_own_function(name):
    docstring = all_built_ins()[name].__doc__ or ""
    test = doctest.DocTestParser().get_doctest(docstring, dict(PUBLIC), name, name, 0)
    assert docstring != Function.__doc__
    assert any(name in example.source for example in test.examples)
    assert doctest.DocTestRunner(verbose=False).run(test).failed == 0


@pytest.mark.parametrize("name", [*TABLE, "polygamma"])
def test_each_kind_has_the_taylor_coefficients_at_a_regular_point(name):
    text = "polygamma(2, x)" if name == "polygamma" else f"{name}(x)"
    f = parse(text)
    a = F(3, 2) if name in ("acosh", "acoth", "acsc", "asec") else F(1, 3)  # off its cuts
    with mp.workdps(30):
        expected = mp.taylor(lambda t: value(text, t), mp.mpf(a.numerator) / a.denominator, 3)
    found = {
        "constant": [f(a)],
        "float": [f(float(a))],
        "complex": [f(complex(a))],
        "series": f(a + x).coefficients(4),
        "float series": f(float(a) + x).coefficients(4),
        "dual": [f(Dual(a, 1)).value, derivative(f, float(a))],
        "power number": [f(a + eps).a, f(float(a) + eps).b],
        "pos": [limit(f, a), pos(lambda t: f(a + t) / t)],
        "expand": [term.coefficient for term in expand(f, a, terms=4).terms],
        "expansion": [term.coefficient for term in f((a + x / (1 - x**4)).truncate(3)).terms],
    }
    for kind, values in found.items():
        assert all(close(complex(v), e) for v, e in zip(values, expected)), kind


SINGULAR = [
    *((name, "0", "+") for name in ("cot", "csc", "sqrt", "log", "gamma", "loggamma", "Ei")),
    *((name, "1", "-") for name in ("asin", "acos", "atanh", "zeta")),
    *((name, "-1", "+") for name in ("asin", "acos", "atanh", "log1p", "gamma", "digamma")),
    *(("acosh", "1", "+"), ("tan", "pi/2", "-"), ("sec", "pi/2", "+"), ("cbrt", "0", "-")),
    *(("Ei", "0", "-"), ("factorial", "-3", "-"), ("LambertW", "-1/E", "+")),
]


@pytest.mark.parametrize(("name", "at", "side"), SINGULAR)
def test_the_expansion_at_a_pole_or_a_branch_point(name, at, side):
    f, direction = getattr(lazyseries, name), int(side + "1")
    with mp.workdps(120):
        h = mp.mpf(10) ** -20
        near = value(at) + direction * h
        terms = expand(f, at, side=side, terms=4).terms
        assert close(sum(value(t, near) for t in terms), NAMES[name](near), 25)
        truncated = f(parse(at)() + direction * eps)
        assert close(value(truncated(F(1, 10**20))), NAMES[name](near), 9)


@pytest.mark.parametrize(
    ("name", "at"),
    [(n, oo) for n in "atan asinh acosh tanh gamma loggamma digamma erf erfc Ei zeta".split()]  # noqa: SIM905
    + [(n, -oo) for n in ("atan", "asinh", "tanh", "erf", "Ei")],
)
def test_the_last_term_at_infinity_explains_what_the_others_leave(name, at):
    *first, last = expand(getattr(lazyseries, name), at, terms=5).terms
    with mp.workdps(1700 if "erf" in name else 300):
        far = mp.mpf(60 if at > 0 else -60)
        left = NAMES[name](far) - sum(value(term, far) for term in first)
        assert abs(left - value(last, far)) <= abs(left) / 10


def test_lambert_w_at_infinity():
    with mp.workdps(50):
        far = mp.exp(10**9)
        found = sum(value(term, far) for term in expand("LambertW(x)", oo, terms=5).terms)
        assert abs(found - mp.lambertw(far)) < 1e-23


@pytest.mark.parametrize("text", ["log(0)", "tan(pi/2)", "gamma(-2)", "zeta(1)", "atanh(1)"])
def test_an_infinite_value_is_a_pole_error(text):
    with pytest.raises(PoleError):
        parse(text)()


@pytest.mark.parametrize(("name", "point"), [("log", -1.0), ("asin", 2.0), ("LambertW", -1.0)])
def test_a_float_outside_the_real_domain_is_refused(name, point):
    with pytest.raises(DomainError):
        PUBLIC[name](point)


@pytest.fixture
def sinc():
    """A user's function that is known by its series alone."""
    return Function(
        "sinc", series=lambda n: 0 if n % 2 else F((-1) ** (n // 2), mp.libmp.ifac(n + 1))
    )


def test_a_users_series_serves_every_kind_at_zero(sinc):
    assert sinc(x).agrees(lazyseries.sin(x) / x, 12)
    assert limit("(sinc(x) - 1)/x^2") == F(-1, 6)
    assert derivative(sinc, 0, 2) / 2 == F(-1, 6)
    assert sinc(eps) == PowerNumber(1, F(-1, 6), 0, 2)


def test_a_users_series_gives_no_value_away_from_zero(sinc):
    with pytest.raises(DomainError):
        sinc(1)


def test_a_user_cannot_take_the_name_of_a_basic_function():
    with pytest.raises(DomainError):
        Function("sin", formula=abs)
