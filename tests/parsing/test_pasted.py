"""Formulas as people type and paste them: LaTeX, Unicode, other systems, and ambiguous text."""

import cmath
import re
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lazyseries import FormulaError, I, LazySeriesError, Series, limit, oo, parse, pi
from lazyseries.core.trees.layout import as_laid_out
from lazyseries.core.trees.text import text
from lazyseries.symbolic.special.lookup import all_built_ins

# Each line has a formula as it was pasted, then ::, then a clean form of the same function.
READINGS = r"""
\frac{\sin x}{x} :: sin(x)/x
\frac12x + \frac x2 + \frac\pi2 :: x + pi/2
$\dfrac{1-\cos 2x}{x^2}$ :: (1-cos(2*x))/x^2
\[ \left(1+\frac{1}{n}\right)^{n}. \] :: (1+1/n)^n
\(\sqrt[3]{x}\cdot\sqrt2x\) :: cbrt(x)*sqrt(2)*x
\sqrt[4]{x} + \sqrt[5]{-x} + \sqrt[x]{2} :: x^(1/4) - x^(1/5) + 2^(1/x)
\sqrt{x}^3 :: x^(3/2)
\sin\frac{1}{2}x :: sin(x/2)
\sin 2\sqrt{x} :: sin(2*sqrt(x))
\sin^2x+\cos^{3}{\left(x \right)} :: sin(x)^2 + cos(x)^3
\ln\left|1-2\left|x\right|\right| :: log(abs(1 - 2*abs(x)))
\log_2x + \log_{10} x + \log_x 3 :: log(x, 2) + log(x, 10) + log(3, x)
\mathrm{e}^{-x^2}\,\operatorname{erf}(x) :: exp(-x^2)*erf(x)
e^\frac{1}{x} :: exp(1/x)
x^2\pi :: pi*x^2
{x \over 1+x} + \binom{x}{2} :: x/(1+x) + binomial(x, 2)
\lfloor 9x \rfloor \times \Gamma(x) :: floor(9*x)*gamma(x)
\theta\sin\theta :: x*sin(x)
\frac{x_1}{1+x_{1}} :: x/(1+x)
\sin 30^\circ + x :: 1/2 + x
n^{2}! + \gamma $ :: factorial(n^2) + EulerGamma
frac{1}{x} + sqrt[3]{x} :: 1/x + cbrt(x)
\psi^{(2)}(x) + \operatorname{Li}_2(x) :: polygamma(2, x) + polylog(2, x)
\boxed{2^{x} 3^{x}} \tag{1} :: 6^x
\operatorname{atan}_{2}{\left(x,2 \right)} + \operatorname{frac}{\left(x\right)} :: atan(x/2) + x
li[2](x) + psi[1](x) + Ei[1](x) :: polylog(2, x) + polygamma(1, x) + expint(1, x)
log10 x + 1_000x + ⌊9x⌋ + x¹⁄² :: log(x, 10) + 1000*x + floor(9*x) + sqrt(x)
(1+1/n)ⁿ :: (1+1/n)^n
2ˣ⁺¹ - e⁻²ˣ + x⁻¹ :: 2^(x+1) - exp(-2*x) + 1/x
x²! + x³√x + 2 ³√x + ∜x :: (x^2)! + x^(7/2) + 2*cbrt(x) + x^(1/4)
sin²x + cos⁻¹x + log₂x + log₁₀(x) :: sin(x)^2 + acos(x) + log(x, 2) + log(x, 10)
x₁ + x₁² :: x + x^2
1-cos2x :: 1 - cos(2*x)
xlnx + sinxcosx :: x*log(x) + sin(x)*cos(x)
xsin(1/x) + 2xcos x :: x*sin(1/x) + 2*x*cos(x)
sin x/x + sin 2x/sin 3x + ln 3/ln 2 :: sin(x)/x + sin(2*x)/sin(3*x) + log(3)/log(2)
sin x^2 + ln x! :: sin(x^2) + log(x!)
ln ln(9x) + 1/sin 2x :: log(log(9*x)) + 1/sin(2*x)
e^sinx cosx :: exp(sin(x))*cos(x)
sin 2(x+1) + sin -x :: sin(2*x + 2) - sin(x)
cos nπ + 2pin :: cos(n*pi) + 2*pi*n
sint/t + tcost :: sin(t)/t + t*cos(t)
sintheta/theta :: sin(x)/x
Sinx + SINHx :: sin(x) + sinh(x)
coth x + sech^2 x + tanh^(-1)(x) :: coth(x) + sech(x)^2 + atanh(x)
x^2e^x + xe^-x + x^xe^x :: x^2*exp(x) + x*exp(-x) + x^x*exp(x)
sin^x(x) + log^2 x :: sin(x)^x + log(x)^2
log_2(x) + log_3 x + log10(x) + log[5](x) :: log(x, 2) + log(x, 3) + log(x, 10) + log(x, 5)
Log[2, x] + Log[2](x) + ArcTan[x, 2] + Sqrt[x] :: log(x, 2) + log(2)*x + atan(2/x) + sqrt(x)
PolyGamma[x] + LogGamma[x] + BesselJ[0, x] :: digamma(x) + loggamma(x) + besselj(0, x)
%e^(%i*%pi*x) + bessel_j(1, x) $ :: exp(I*pi*x) + besselj(1, x)
x.^2.*sin(x)./x + nthroot(-x, 3) :: x*sin(x) - cbrt(x)
np.power(x, 2) + math.exp(2j*x) + scipy.special.gammaln(x) :: x^2 + exp(2*I*x) + loggamma(x)
np.sinc(x) + sinc(x) :: sin(pi*x)/(pi*x) + sin(x)/x
root[3](x) + surd(x, 5) + GAMMA(x) + W(x) :: cbrt(x) + x^(1/5) + gamma(x) + LambertW(x)
J_0(x) + Li_2(x) :: besselj(0, x) + polylog(2, x)
f(x) = x^2; :: x^2
f[t_] := t^2 :: x^2
a_n = 1/n. :: 1/x
f = lambda x: x**2 :: x^2
f := x -> x^2: :: x^2
@(x) x.^2 :: x^2
"x + 1", :: x + 1
（ｘ＋１）／２ :: (x+1)/2
𝑒^𝑥 + sin(𝜋𝑥) :: exp(x) + sin(pi*x)
∣x‐1∣ :: abs(x - 1)
2j/(j+1) :: 2*x/(x+1)
i/(i+1) :: x/(x+1)
"""


def at(f, x):
    return complex(f(x) if f.variable else f())


def is_same(f, g):
    """Return whether two formulas have the same values at two points."""
    return all(cmath.isclose(at(f, x), at(g, x), abs_tol=1e-12) for x in (F(3, 8), F(5, 7)))


@pytest.mark.parametrize("line", READINGS.strip().splitlines())
def test_what_is_pasted_reads_as_its_clean_form(line):
    typed, clean = line.split(" :: ")
    assert is_same(parse(typed), parse(clean))


def test_invisible_operators_are_read_as_spaces():
    assert parse("sin\u2061(2\u2062x)\u200e") == parse("sin(2*x)")


WORDS = "theta rate time distance constant second costs cost1 Cost xmax x2 x_0 it see t_max pitch"


@pytest.mark.parametrize("name", [*WORDS.split(), "sgn", "floor", "pow", "root", "W", "J_0", "sum"])
def test_a_word_stays_a_variable(name):
    f = parse(f"{name}^2 + {name}({name} + 1) + 2{name}")
    assert (f.variable, f(3)) == (name, 27)


@pytest.mark.parametrize(
    ("typed", "one", "other"),
    [
        ("1/2x", "1/(2x)", "(1/2)x"),
        ("1+x/3sin(x)", "1+x/(3sin(x))", "1+(x/3)sin(x)"),
        ("e^-2x", "e^(-2x)", "e^-2*x"),
        ("e^pix", "e^(pix)", "e^pi*x"),
        ("sin x/2", "sin (x/2)", "sin (x)/2"),
        ("x sin 1/x", "x sin (1/x)", "x sin (1)/x"),
        ("sin 2*x", "sin (2*x)", "sin (2)*x"),
        ("cos x e^x", "cos (x e^x)", "cos (x)* e^x"),
        ("sinx(1-x)", "sin(x(1-x))", "sin(x)*(1-x)"),
        ("sqrt 2x", "sqrt (2x)", "sqrt (2)*x"),
        ("log2x", "log(x, 2)", "log(2x)"),
    ],
)
def test_two_readings_are_both_shown_and_both_can_be_typed(typed, one, other):
    with pytest.raises(FormulaError, match=re.escape(f"Write {one} or {other}.")):
        parse(typed)
    assert not is_same(parse(one), parse(other))


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("\frac{1}{x}", r"\\frac .* raw string"),
        ("2\times x", "raw string"),
        ("\tan(x)", "raw string"),
        ("x+1\nx+2", "new line"),
        ("0.(3)x", "repeating"),
        (r"2\frac{1}{2}x", "2 \\+"),
        (r"\pi x^23", r"\^\{23\}"),
        (r"\lim_{x\to0} x", "point"),
        (r"\frac{1}", "missing"),
        (r"\frac{1}{x", "never closed"),
        (r"\foo{x}", "not a known command"),
        ("e^(ix)", r"I\*x"),
        ("e^(i*pi)", "imaginary"),
        ("sin(\N{CYRILLIC SMALL LETTER HA})/x", "CYRILLIC"),
        ("1 - cosax", "brackets"),
        ("sin2(x)", "ambiguous"),
        ("ln^-1 x", "ambiguous"),
        ("ln(1,5)", "1 argument"),
        ("f(x) = 2a", "two"),
        ("x = x^2", "equation"),
        ("sin(x) = x", "equation"),
        ("1 + x + ...", "expected"),
        ("erfcx(x)", r"known function\.\n"),
        (r"\zeta^{(2)}(x)", "derivative"),
        ("sin-1(x)", "ambiguous"),
        (r"\sin{2}x", "braces"),
        (r"\log_23x", r"_\{23\}"),
        ("senx", "brackets"),
        ("2*cost^2", r"cos\(t\)"),
        ("x.^2.^3", "ambiguous"),
        ("lg x", "log10"),
    ],
)
def test_a_refusal_names_its_cause(typed, cause):
    with pytest.raises(FormulaError, match=cause):
        parse(typed)


def test_a_greek_command_may_be_a_parameter():
    assert limit(r"\frac{\sin \omega t}{t}", var="t") == limit("omega", var="t")


def test_gamma_in_latex_may_be_the_variable():
    assert limit(r"\frac{c^{1-\gamma}-1}{1-\gamma}", 1, var="gamma", assume="c > 0") == limit(
        "log(c)", var="t", assume="c > 0"
    )


def test_asinx_is_ambiguous_where_a_may_be_a_parameter():
    with pytest.raises(FormulaError, match=r"a\*sinx or asin"):
        parse("asinx", var="x")


UNARY = sorted(
    name for name, f in all_built_ins().items() if 1 in f.arities and name != "Piecewise"
)
ATOMS = ["{0}", "{0}", "2", "3/7", "pi", "E", "I", "EulerGamma", "1e-12", "25e10"]
SHAPES = ["({}) + ({})", "({}) - ({})", "({})*({})", "({})/({})", "({})^({})", "-({})", "({})!"]
SHAPES += ["abs({})", "log({}, {})", "besselk({}, {})", "besselj({}, {})", "expint({}, {})"]
SHAPES += ["max({}, {})", "hyper([{}], [], {})", "Piecewise(({}, {} <= 1), (2, True))"]
FORMULAS = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: st.builds(
        str.format, st.sampled_from(SHAPES * 6 + [f"{name}({{}})" for name in UNARY]), inner, inner
    ),
    max_leaves=6,
)


def skeleton(f):
    """Return the plain text of a formula, with @ for its variable."""
    plain = text(as_laid_out(f._tree))
    return plain.replace(f.variable or "@", "@")


@settings(max_examples=8 * settings().max_examples)
@given(FORMULAS, st.sampled_from(["x", "theta", "rate", "x_1", "W"]))
@pytest.mark.filterwarnings("ignore::lazyseries.UnprovenWarning")
def test_our_text_and_our_latex_read_back_as_the_same_function(shape, name):
    try:
        f = parse(shape.format(name))
    except LazySeriesError:
        assume(False)
    copies = [parse(f._repr_latex_()), parse(text(as_laid_out(f._tree)))]
    assert [g.variable for g in copies] == [f.variable] * 2
    for g in copies:
        if skeleton(g) != skeleton(f):
            try:
                expected = at(f, 0.375 + 0.25j)
            except (LazySeriesError, OverflowError):
                continue
            assert cmath.isclose(at(g, 0.375 + 0.25j), expected, rel_tol=1e-6, abs_tol=1e-12)


def test_latex_of_powers_of_ten_factorials_and_bars():
    shown = parse("1e-20*(2x)!*|x| + 3e12")._repr_latex_()
    assert shown == r"$\frac{1}{10^{20}} \left(2 x\right)! \left| x\right| + 3 \cdot 10^{12}$"


def test_latex_of_floats_has_powers_of_ten():
    assert Series([1e-20, 2.5e30])._repr_latex_() == r"$10^{-20} + 2.5 \cdot 10^{30} x$"


def test_latex_of_a_complex_constant_reads_back():
    assert parse((1 + I * pi)._repr_latex_())() == 1 + I * pi


PIECES = [*"{}()[]|^_²ⁿ₂√+-*/,=$'. !", r"\frac", r"\sqrt", r"\left", r"\right", r"\over", r"\sin"]
PIECES += [r"\log", r"\pi", r"\,", r"\mathrm", r"\lfloor", r"\circ", "sin", "ln", "log", "sqrt"]
PIECES += ["e", "x", "x", "2", "1j", "Sum", "Sum_{k>=1}", "k", "A", "max", "np.", "lambda"]


@settings(max_examples=25 * settings().max_examples)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join), st.sampled_from([None, "x"]))
@pytest.mark.filterwarnings("ignore::lazyseries.UnprovenWarning")
def test_only_our_own_errors_escape(typed, var):
    for read in (lambda: parse(typed, var)(2), lambda: Series.parse(typed)[1]):
        try:
            assert not isinstance(read(), float | complex)
        except LazySeriesError as error:
            assert str(error)


def test_deep_latex_costs_no_stack():
    assert limit(r"\frac{1}{" * 2000 + "x" + "}" * 2000, 3) == 3


def test_functions_with_no_brackets_may_nest():
    assert limit("abs " * 3 + "x", oo) == oo
