"""Parameters. The law: putting values in afterwards gives what putting them in first does."""

import math
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    Cases,
    Constant,
    DomainError,
    Dual,
    Expansion,
    FormulaError,
    I,
    LazySeriesError,
    Matrix,
    NoLimitError,
    Parameter,
    PoleError,
    Series,
    UndecidedError,
    budget,
    cos,
    derivative,
    divided_difference,
    dominant_term,
    eps,
    exp,
    expand,
    fix,
    gamma,
    limit,
    log,
    odd,
    oo,
    parse,
    pi,
    pos,
    principal_part,
    residue,
    sin,
    sqrt,
    substitute,
)
from lazyseries.testing import check_field_laws

a, b, t = map(Parameter, "abt")
p, n = Parameter("p", positive=True), Parameter("n", integer=True)
x = Series.variable()

ATOMS = ["x", "x", "a", "b", "1", "2", "a*x", "(x - a)", "(a - b)", "(a - 1)", "x^2", "(b + x)"]
MEROMORPHIC = ["({} + {})", "({} - {})", "({}*{})", "({}/{})", "({}/{})", "exp({})", "sin({})"]
GENERAL = [*MEROMORPHIC, "log({})", "sqrt({})", "abs({})", "atan({})", "({})^a", "x^({})"]
VALUES = [
    (0, 0),
    (1, 1),
    (0, 1),
    (1, 0),
    (2, 2),
    (-1, 2),
    (-2, -1),
    (F(1, 2), -3),
    (F(7, 3), F(2, 5)),
]


def formulas(shapes):
    """Return a strategy for formulas in x, a and b that are built by these shapes."""
    fill = lambda parts: st.builds(str.format, st.sampled_from(shapes), parts, parts)
    return st.recursive(st.sampled_from(ATOMS), fill, max_leaves=5)


def outcome(compute):
    """Return compute(), or the library's error that it raises."""
    try:
        return compute()
    except LazySeriesError as error:
        return error


def check_law(run, text, at, agree=lambda got, expected: got == expected):
    """Check the law at each of VALUES, and return at how many both ways have an answer."""
    with budget(seconds=20):
        general = outcome(lambda: run(text, at, var="x"))
    answers = 0
    for u, v in () if isinstance(general, LazySeriesError) else VALUES:
        put = lambda s: re.sub(r"\b[ab]\b", lambda m: f"({u if m[0] == 'a' else v})", s)  # noqa: B023
        got = outcome(lambda: substitute(general, a=u, b=v))  # noqa: B023
        expected = outcome(lambda: run(put(text), put(at)))  # noqa: B023
        if isinstance(got, NoLimitError):
            assert isinstance(expected, LazySeriesError), (u, v, general)
        elif not isinstance(got, LazySeriesError) and not isinstance(expected, UndecidedError):
            assert not isinstance(expected, LazySeriesError), (u, v, general)
            assert agree(got, expected), (u, v, general)
            answers += 1
    return answers


@given(formulas(GENERAL), st.sampled_from(["0", "oo", "a", "1"]))
def test_the_law_for_limits(text, at):
    check_law(limit, text, at)


@pytest.mark.parametrize("run", [pos, residue])
@given(formulas(MEROMORPHIC), st.sampled_from(["0", "a", "1"]))
def test_the_law_at_poles(run, text, at):
    check_law(run, text, at)


@given(formulas([*MEROMORPHIC, "log({})", "sqrt({})"]), st.sampled_from(["0", "a"]))
def test_the_law_for_expansions(text, at):
    run = lambda *args, **options: expand(*args, order=2, **options)
    check_law(run, text, at, lambda got, expected: got.terms == expected.terms)


@pytest.mark.parametrize(
    ("text", "at"),
    [
        ("x^a", "0"),
        ("(x^a + x^b)/(x + 1)", "oo"),
        ("exp(a*x)/(1 + exp(b*x))", "oo"),
        ("(a*x^2 + b*x + 1)/((a - b)*x^2 + a*x + 3)", "oo"),
        ("sqrt(a^2*x^2 + x) - b*x", "oo"),
        ("x*gamma(a + x) + tan(pi*b/4 + x)*x", "0"),
        ("sin(pi*x)/(x - a)", "a"),
        ("exp(-a*x)*cos(b*x)", "oo"),
        ("(a^2 + 1)^x/(b^2 + 1)^x", "oo"),
        ("(a*b - 1)*x + atan(a*x)", "oo"),
    ],
)
def test_the_law_is_not_kept_by_refusing(text, at):
    assert check_law(limit, text, at) >= 4


@pytest.mark.parametrize(
    ("text", "at", "assume", "written"),
    [
        ("x^a", oo, None, "oo if a > 0; 1 if a == 0; 0 if a < 0"),
        ("(a*x + 1)/(a*x + 2)", oo, None, "1 if a != 0; 1/2 if a == 0"),
        ("sin(a*x)/x", 0, None, "a"),
        ("x^a/exp(x)", oo, None, "0"),
        ("sin(a*x)/sin(b*x)", 0, None, "a/b"),
        ("x*gamma(a)", 0, None, "0 if a not integer or a > 0; undefined if a integer and a <= 0"),
        ("log(1 + exp(a*x))/x", oo, None, "a if a >= 0; 0 if a < 0"),
        ("sin(a*x)", oo, None, "no limit if a != 0; 0 if a == 0"),
        ("a*sin(x + b)", oo, None, "no limit if a != 0; 0 if a == 0"),
        ("sqrt(a + x)", 0, None, "sqrt(a) if a >= 0; not real if a < 0"),
        ("q^x", oo, "q >= 0", "oo if q > 1; 1 if q == 1; 0 if q < 1"),
        ("(1 - q^x)/(1 - q)", oo, "0 < q < 1", "1/(1 - q)"),
        ("(w*u^x + (1 - w)*v^x)^(1/x)", 0, "u, v > 0", "u**w*v**(1 - w)"),
        ("x^(a - c)", oo, "a > b, b >= c", "inf"),
        ("x^(a*a - a)*(exp(a) - 1)", oo, "0 < a < 1", "0"),
        ("(log(a) - log(b))*x*(cos(a) + 2)", oo, "a > b > 0", "inf"),
        ("(exp(a) - 2)*x", oo, None, "oo if a > log(2); 0 if a == log(2); -oo if a < log(2)"),
        ("x^(2*n - 1)", oo, "n integer", "oo if n > 1/2; 0 if n < 1/2"),
        ("x^n", 0, "n < 0, n odd", None),
        (
            "1/((a^2 + b^2 - 1)*x + 1)",
            oo,
            None,
            "0 if a**2 + b**2 != 1; undecided if a**2 + b**2 == 1",
        ),
    ],
)
def test_cases_are_merged_and_impossible_ones_dropped(text, at, assume, written):
    if written is None:
        with pytest.raises(NoLimitError):
            limit(text, at, var="x", assume=assume)
    else:
        assert str(limit(text, at, var="x", assume=assume)) == written


def test_too_many_cases_name_an_assumption():
    text = " + ".join(f"atan(a{k}*x)*{3**k}" for k in range(6))
    with pytest.raises(UndecidedError, match=r'100 cases.*assume="a\d > 0"'):
        limit(text, oo, var="x")


def test_a_function_may_branch_on_its_parameters():
    assert str(limit(lambda x: x if a > 0 else 1 - x)) == "0 if a > 0; 1 if a <= 0"


def test_abs_of_a_parameter_made_outside_is_decided_in_each_case():
    size = abs(a)
    assert [v for _, v in limit(lambda x: size * x / (a * x + x * x))] == [1, 0, -1]


def test_a_parameter_brings_its_own_assumptions():
    assert limit(lambda x: x**p * log(x) + n, side="+") == n


def test_an_inner_limit_shares_the_cases_of_the_outer():
    assert limit(lambda y: y + limit(lambda x: abs(sin(a * x) / x))) == limit(lambda y: y + abs(a))


def test_what_one_case_learns_stays_in_it():
    root = lambda assume: limit("sqrt(a^2*(1 + x)) + log(a^2)", var="x", assume=assume)
    with ThreadPoolExecutor(4) as pool:
        roots = list(pool.map(root, ["a > 0", "a < 0"] * 4))
    assert {substitute(r, a=sign) for r, sign in zip(roots, [1, -1] * 4)} == {1}
    with pytest.raises(UndecidedError, match="sign of a"):
        bool(a > 0)


def test_the_dominant_exponent_depends_on_the_assumptions():
    grows = lambda assume: expand("x^a + 1", var="x", assume=assume).terms[0].exponent
    assert (grows("a > 0"), grows("a < 0")) == (0, a)


def test_a_coefficient_that_may_vanish_gives_a_big_o():
    e = expand("(1 + x)^a", var="x", order=2)
    assert str(e) == "1 + a*x + (a**2/2 - a/2)*x**2 + O(x**3)"
    assert str(substitute(e, a=1)) == "1 + x + O(x**3)"


def test_the_point_of_an_expansion_may_be_a_parameter():
    assert str(expand(exp, a, order=1)) == "exp(a) + exp(a)*(x - a) + Θ((x - a)**2)"


def test_a_ratio_of_gammas_needs_no_cases():
    assert isinstance(expand("gamma(x + a)/gamma(x)", oo, var="x", terms=3), Expansion)


def test_a_dominant_term_has_a_case_for_a_zero_coefficient():
    assert str(dominant_term("a*x + x^2", var="x")) == "a*x if a != 0; x**2 if a == 0"


def test_a_principal_part_with_a_parameter():
    assert str(principal_part("exp(a*x)/x^2", var="x")) == "1/x**2 + a/x"


def test_a_parameter_may_not_share_the_name_of_the_variable():
    with pytest.raises(DomainError, match="var="):
        expand(lambda y: y * Parameter("x"))
    assert str(expand(lambda y: y * Parameter("x"), var="y")) == "x*y"


def test_a_residue_at_an_integer_parameter():
    r = residue("gamma(z)", "-n", var="z", assume="n integer, n >= 0")
    assert substitute(r, n=3) == F(-1, 6)


def test_a_residue_has_a_case_for_poles_that_meet():
    assert str(residue("1/((z - a)*(z - b))", "a", var="z")) == "1/(a - b) if a != b; 0 if a == b"


def test_expressions_in_parameters_form_a_field():
    terms = st.sampled_from([a, b, p, 1, F(-1, 2), a * b, sqrt(p), exp(a)])
    check_field_laws(st.lists(terms, min_size=1, max_size=2).map(sum), examples=25)


@pytest.mark.parametrize(
    ("value", "written"),
    [
        ((a + b) ** 2 / (a * a - b * b), "(a + b)/(a - b)"),
        (1 / (a - b) + 1 / (b - a), "0"),
        (sqrt(4 * p * p), "2*p"),
        (sqrt(a * a), "sqrt(a**2)"),
        (abs(-a), "abs(a)"),
        (p**a * p, "p**(1 + a)"),
        (sin(-a) + sin(pi * n), "-sin(a)"),
        (sin(a) ** 2 + cos(a) ** 2, "1"),
        ((exp(a) - 1) / a, "(exp(a) - 1)/a"),
        (0.5 * a - Parameter("a", positive=True), "-a/2"),
        (gamma(a + 1) / (1 - a), "gamma(1 + a)/(1 - a)"),
    ],
)
def test_printing_pickling_and_sympy(value, written):
    assert str(value) == written
    assert pickle.loads(pickle.dumps(value)) == value
    at = {"a": F(3, 7), "b": 2, "p": 5, "n": 1}
    theirs = substitute(sympy.sympify(value), **at)
    assert float(theirs) == pytest.approx(float(substitute(value, **at)))


def test_cases_survive_pickling():
    r = limit("alpha*x^k", var="x", assume="alpha > 0")
    copy = pickle.loads(pickle.dumps(r))
    assert copy == r
    assert str(copy) == str(r)


def test_cases_render_as_latex():
    r = limit("alpha*x^k", var="x", assume="alpha > 0")
    assert r"\begin{cases} 0 & \text{if } k > 0" in r._repr_latex_()
    assert r"\alpha" in r._repr_latex_()


def test_cases_select_the_same_value_after_pickling_and_in_sympy():
    r = limit("alpha*x^k", var="x", assume="alpha > 0")
    copy = pickle.loads(pickle.dumps(r))
    for k, value in ((1, 0), (0, 3), (-2, oo)):
        assert substitute(copy, k=k, alpha=3) == value == substitute(sympy.sympify(r), k=k, alpha=3)
        assert [substitute(condition, k=k) for condition, _ in r].count(True) == 1
    with pytest.raises(NoLimitError):
        substitute(copy, k=-1, alpha=3)
    with pytest.raises(DomainError, match="alpha > 0"):
        substitute(copy, k=1, alpha=-3)


def test_expansions_and_series_with_parameters_pickle():
    closed = expand("1/(a + log(x)) + x", var="x", order=1)
    for value in (closed, expand("x^a", "b", var="x", assume="b > 0"), 1 / (p - x)):
        copy, at = pickle.loads(pickle.dumps(value)), {"a": 2, "b": 1, "p": 3}
        assert str(copy) == str(value) and str(substitute(copy, **at)) == str(
            substitute(value, **at)
        )
    assert substitute(closed, a=2)(3) == 3 + 1 / (2 + log(3))


def test_a_pickled_parameter_keeps_its_assumptions():
    assert pickle.loads(pickle.dumps(p)) > 0


def test_a_formula_with_parameters_pickles():
    assert pickle.loads(pickle.dumps(parse("a*x + beta", "x", "a > 0")))(2) == 2 * a + Parameter(
        "beta"
    )


def test_substitute_leaves_the_cases_that_are_still_open():
    r = limit("(a - b)*x", oo, var="x")
    assert str(substitute(r, a=1)) == "oo if b < 1; 0 if b == 1; -oo if b > 1"
    assert substitute(r, a=b + 1) == oo


def test_substitute_goes_through_lists_and_tuples():
    assert substitute([a + b, (3, oo)], a=b, b=a, c=1) == [a + b, (3, oo)]


def test_a_value_may_be_a_float_or_text():
    assert (substitute(exp(a), a=0.5), substitute(a, a="pi/2")) == (math.exp(0.5), pi / 2)


def test_substitute_goes_into_matrices_and_duals():
    assert substitute(Matrix([[a, Dual(b, a)]]), a=1, b=2) == Matrix([[1, Dual(2, 1)]])


def test_substitute_goes_into_a_formula():
    assert substitute(parse("a*x", var="x"), a=2)(3) == 6


def test_substitute_refuses_a_value_that_is_not_real_or_is_a_pole():
    for value, error in ((I, DomainError), (oo, DomainError), (None, TypeError), (0, PoleError)):
        with pytest.raises(error):
            substitute(1 / a, a=value)


def test_substitute_refuses_a_value_that_breaks_an_assumption():
    with pytest.raises(DomainError, match="n integer"):
        substitute(n, n=F(1, 2))


def test_sympy_brings_its_own_assumptions():
    s, k, m = sympy.Symbol("s"), sympy.Symbol("k"), sympy.Symbol("m", positive=True, even=True)
    assert sympy.sympify(limit(sympy.sin(k * s) / s + s**m, var=s)) == k
    assert limit(1 / s**m, var="s") == oo
    assert limit(s**k, oo, var=s, assume=k < 0) == 0
    assert sympy.sympify(limit((s * s - k * k) / (s - k), k, var=s)) == 2 * k


def test_several_sympy_symbols_need_a_variable():
    s, k = sympy.symbols("s k")
    with pytest.raises(FormulaError, match="var="):
        limit(k * s)


def test_a_sympy_parameter_must_be_real():
    s = sympy.Symbol("s")
    with pytest.raises(FormulaError, match="real"):
        limit(s * sympy.Symbol("z", imaginary=True), var=s)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("sin(a*x)/x", {}, "var="),
        ("sin(ax)/x", {"var": "x"}, r"a\*x"),
        ("ab*x + a + b", {"var": "x"}, r"a\*b"),
        ("exp(i*x)", {"var": "x"}, "imaginary"),
        ("a*x", {"var": "x", "assume": "b > 0"}, "name b"),
        ("a*x", {"var": "x", "assume": "x > 0"}, "variable"),
        ("a*x", {"var": "x", "assume": "a"}, "not an assumption"),
        ("a*x", {"var": "x", "assume": "a > 0 or a < 0"}, "not an assumption"),
        ("a*x", {"var": "x", "assume": "a > 1, a < 1"}, "no values"),
        ("a*x", {"var": "x", "at": "x"}, "point"),
    ],
)
def test_a_slip_is_an_error(text, options, words):
    with pytest.raises(LazySeriesError, match=words):
        limit(text, **options)


def test_a_parameter_may_have_the_name_of_a_function():
    assert (
        str(limit("gamma*x + beta + i + x0 + gamma(1 + x)", var="x", assume="i real"))
        == "1 + beta + i + x0"
    )


def test_what_is_made_from_a_parameter_is_a_constant():
    assert (
        isinstance(a, Parameter)
        and isinstance(a + 1, Constant)
        and not isinstance(a + 1, Parameter)
    )


def test_a_bad_name_a_contradiction_and_a_float_of_a_parameter_are_refused():
    for make in (lambda: Parameter("pi"), lambda: Parameter("a", True, True), lambda: float(a)):
        with pytest.raises(DomainError):
            make()


def test_derivatives_take_parameters():
    assert derivative(lambda y: y**a, 1, n=2) == a * (a - 1)
    assert derivative(lambda y: a * sin(y), 0.5) == a * cos(F(1, 2))


def test_divided_differences_take_parameters():
    assert divided_difference(lambda y: y**3, [a, b]) == a * a + a * b + b * b


def test_the_odd_part_takes_parameters():
    assert substitute(odd(exp, a), a=-4) == sin(2) / 2


def test_matrices_take_parameters():
    assert exp(Matrix([[0, t], [-t, 0]])) == Matrix([[cos(t), sin(t)], [-sin(t), cos(t)]])
    assert Matrix([[a, 1], [b, 2]]).solve([1, 0]) == [2 / (2 * a - b), b / (b - 2 * a)]


def test_power_numbers_take_parameters():
    assert ((1 + a * eps) ** b).b == a * b and (eps**p + 1).beta == p


def test_max_of_a_parameter_has_cases():
    assert isinstance(limit(lambda y: max(a, y)), Cases)


@given(
    st.lists(st.sampled_from([0, 1, a, b, a * b - 1, 1 / (a + b), 1 / a]), min_size=4, max_size=4)
)
def test_series_on_flint_are_those_of_the_values(c):
    def make(c, q):
        y = (1 + c[0] * x + c[1] * x**3) ** q * exp(c[2] * x) / (q - c[3] * x)
        return fix(lambda s: y + x * s * s).coefficients(6)

    at = {"a": F(2, 3), "b": 5}
    assert substitute(make(c, a), **at) == make(substitute(c, **at), at["a"])


def test_legendre_polynomials():
    s = sympy.Symbol("t", real=True)
    assert sympy.sympify((1 / sqrt(1 - 2 * t * x + x * x))[30]) == sympy.legendre(30, s)


def test_eulerian_polynomials():
    eulerian = ((t - 1) / (t - exp(x * (t - 1)))).laplace()
    assert eulerian[4] == 1 + 11 * t + 11 * t**2 + t**3
    assert substitute(eulerian, t=1)[30] == math.factorial(30)


def test_what_is_left_of_an_assumption_stays_with_the_result():
    gap = limit("abs(a - b) + x", var="x", assume="a > b")
    assert substitute(substitute(gap, a=0), b=-1) == 1
    root = limit("sqrt(a^2 + x)", var="x", assume="a > 0")
    for refused in (
        lambda: substitute(substitute(gap, a=0), b=1),
        lambda: substitute(substitute(root, a="b"), b=-1),
        lambda: substitute(root, a=-Parameter("p", positive=True)),
    ):
        with pytest.raises(DomainError, match="assum"):
            refused()


def test_text_serves_as_a_result_and_as_a_value():
    assert substitute("a*c", a="c + 1", c=2) == 2 * Parameter("c") + 2
    assert substitute("a > 0", a=1) is True


def test_a_float_meets_an_expansion_with_parameters_as_a_fraction():
    e = expand("exp(a*x)", var="x", order=3)
    assert e(0.1) == e(F(1, 10))


def test_a_power_that_may_be_whole_is_undecided_and_not_undefined():
    with pytest.raises(UndecidedError):
        substitute(residue("(x + b)^a", var="x"), a=-1, b=0)


def test_poles_on_the_imaginary_axis():
    found = residue("pi*cot(pi*z)/(z^2 + a^2)", "I*a", var="z", assume="a > 0")
    assert float(substitute(found, a=2)) == pytest.approx(-math.pi / math.tanh(2 * math.pi) / 4)


def test_an_exponent_with_a_parameter_is_not_split_term_by_term():
    found = limit("(1 + a/x^b)^x", oo, var="x", assume="a > 0")
    assert str(found) == "1 if b > 1; exp(a) if b == 1; oo if b < 1"
    assert substitute(limit("(1 + a/x^b)^x", oo, var="x"), a=-1, b=F(1, 1000)) == 0


def test_a_nonpositive_parameter_may_be_zero():
    found = limit("x^a", oo, var="x", assume="a nonpositive")
    assert (substitute(found, a=-1), substitute(found, a=0)) == (0, 1)
