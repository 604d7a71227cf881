"""Transseries: the examples of van der Hoeven's paper, the laws of calculus, and closed forms."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import formulas

from lazyseries import (
    DomainError,
    PoleError,
    UndecidedError,
    exp,
    expand,
    factorial,
    gamma,
    log,
    oo,
    parse,
)
from lazyseries.testing.strategies import transseries
from lazyseries.transseries import Transseries, fixed_point

closed_x = Transseries.variable()
x = closed_x.derivative().integral()  # the same, but with no closed form for the exact engine
logs = lambda: fixed_point(lambda f: log(x) + f(log(x)))


def agrees(f, text, n):
    """Return whether the first n terms of f are those that `expand` finds for the formula."""
    return f.expand(n).terms == expand(text, oo, terms=n).terms


@pytest.mark.parametrize(
    ("build", "n", "expected"),
    [
        (lambda: 1 / (x + 1), 3, "1/x - 1/x^2 + 1/x^3"),
        (lambda: 1 / (x + log(x) + log(log(x))), 3, "1/x - (log(x) + log(log(x)))/x^2"),
        (lambda: 1 / (1 + 1 / x + exp(-x)), 3, "1 - 1/x + 1/x^2"),
        (lambda: 1 / (1 + 1 / x + exp(-x)) - 1 / (1 + 1 / x), 3, "exp(-x)*(-1 + 2/x - 3/x^2)"),
        (lambda: exp(x + exp(-exp(x))) - exp(x), 2, "exp(x - exp(x)) + exp(x - 2exp(x))/2"),
        (lambda: exp(x**2).integral(), 3, "exp(x^2)*(1/(2x) + 1/(4x^3) + 3/(8x^5))"),
        (lambda: (x**x).integral(), 3, "x^x*(1/log(x) - 1/log(x)^2 + 1/log(x)^3)"),
        (lambda: (x**4).sum(), 9, "x^5/5 - x^4/2 + x^3/3 - x/30"),
        (lambda: (x * 2**x).sum(), 9, "x*2^x - 2*2^x"),
        (lambda: exp(x**2).sum(), 2, "exp((x-1)^2) + exp((x-2)^2)"),
        (lambda: x.product(), 4, "x^x*exp(-x)/sqrt(x)*(1 + 1/(12x) + 1/(288x^2) - 139/(51840x^3))"),
        (lambda: x.product().lengthen(8), 8, "gamma(x)/sqrt(2pi)"),
        (lambda: (p := log(x).product())(x + 1) / p, 2, "log(x)"),
        (logs, 3, "log(x) + log(log(x)) + log(log(log(x)))"),
        (
            lambda: (la := logs().derivative()) ** 2 + 2 * la.derivative(),
            3,
            "-1/x^2 - 1/(x*log(x))^2 - 1/(x*log(x)*log(log(x)))^2",
        ),
        (lambda: fixed_point(lambda f: 1 / x + f(x**2) + f(x**x)), 4, "1/x + x^-2 + x^-4 + x^-8"),
        (lambda: (x * exp(x)).inverse(), 5, "LambertW(x)"),
        (lambda: (g := exp(exp(x) / (x + 1))).derivative() / g, 3, "x*exp(x)/(x+1)^2"),
        (lambda: gamma(x), 3, "gamma(x)"),
    ],
)
def test_the_examples_of_the_paper(build, n, expected):
    assert agrees(build(), expected, n)


exp_logs = formulas(
    ["x", "1/x", "2", "x+1", "log(x)", "exp(-x)", "x**2"],
    ["log(x+({})**2)", "sqrt(1+({})**2)", "exp(1/(x+({})**2))", "1/({})"],
    3,
)


@given(exp_logs)
def test_the_two_engines_give_the_same_terms(text):
    try:
        expected = expand(text, oo, terms=3).terms
    except (PoleError, DomainError):
        assume(False)
    for variable in (x, closed_x):
        assert (parse(text)(variable) + 0 * variable).expand(3).terms == expected


@given(transseries())
def test_the_derivative_undoes_the_integral(f):
    assert f.integral().derivative().expand(2).terms == f.expand(2).terms


@given(transseries())
def test_the_difference_undoes_the_sum(f):
    total = f.sum()
    assert (total(x + 1) - total).expand(1).terms == f.expand(1).terms


@pytest.mark.parametrize("f", [x + log(x), x**2 + x, exp(x) + x, x * log(x), 3 * log(x) + 1])
def test_the_inverse_undoes_composition(f):
    assert f(f.inverse()).expand(1).terms == x.expand(1).terms


@given(st.integers(0, 3))
def test_meta_operations_change_the_approximations_and_not_the_value(k):
    f = 1 / (1 - 1 / x - 1 / x**2)
    steps = f.approximations()
    assert f.lengthen(k).approximations()[2] == steps[2 + k]
    assert f.shorten(k).approximations()[2 + k] == steps[2]
    assert len(f.bias().approximations()[k].terms) == k + 1
    assert set(f.stabilize(4).approximations()[k].terms) <= set(f.expand(9).terms)
    for g in (f.lengthen(k), f.shorten(k), f.stabilize(k), f.bias()):
        assert g.expand(4) == f.expand(4)


@pytest.mark.parametrize("phi", [lambda f: f + 1, lambda f: 1 - f, lambda f: x * f + 1])
def test_an_iteration_with_no_limit_is_undecided(phi):
    with pytest.raises(UndecidedError):
        fixed_point(phi).expand(1)


@pytest.mark.parametrize("n", [6, 12, 25])
def test_a_closed_form_misses_no_late_term(n):
    y = closed_x
    late = exp(1 / y) - sum(y**-k / factorial(k) for k in range(n)) + exp(-y)
    assert agrees(late, f"x^-{n}/{n}!", 1)
    assert agrees(1 / late, f"{n}!*x^{n}", 1)
    assert agrees(late.derivative(), f"-x^-{n + 1}/{n - 1}!", 1)
    assert agrees(late(y * y), f"x^-{2 * n}/{n}!", 1)
    assert agrees(late.integral(), f"-x^-{n - 1}/{n}!/{n - 1}", 1)
    assert late - 2 * exp(-y) > 0


def test_a_closed_form_is_applied_only_to_what_tends_to_infinity():
    with pytest.raises(DomainError, match=r"\+oo"):
        exp(closed_x)(1 / closed_x).expand(1)
