"""The advice in an error message works when it is followed.

Each row has the words of advice, a call that provokes them, and a statement that follows them and
must be true. The calls are text, so that a failure shows them.
"""

import dataclasses
import math
import pickle
import re
from fractions import Fraction

import numpy as np
import pytest
import scipy.special
import sympy

import lazyseries
from lazyseries import LazySeriesError, Num, Series, budget, for_sympy, testing
from lazyseries.transseries import Transseries


@dataclasses.dataclass(frozen=True)
class Box(Num):
    """A user's kind of number, which wraps one value."""

    value: object

    def lift(self, scalar):
        return type(self)(scalar)

    def add(self, other):
        return type(self)(self.value + other.value)

    def neg(self):
        return type(self)(-self.value)

    def mul(self, other):
        return type(self)(self.value * other.value)

    def reciprocal(self):
        return type(self)(1 / self.value)


class BoxWithFunctions(Box):
    def apply(self, function):
        return type(self)(function(self.value))


def within(call, **budgets):
    with budget(**budgets):
        return call()


def added_in_place(array, term):
    array += term
    return array


def survives_pickling(value):
    return pickle.loads(pickle.dumps(value)) == value


def near(a, b):
    return abs(complex(a) - complex(b)) < 1e-6


def names():
    x, t = Series.variables("x t")
    own = {
        "x": Series.variable(), "outer": x, "inner": t, "a": lazyseries.Parameter("a"),
        "X": Transseries.variable(), "u": sympy.Symbol("u"), "v": sympy.Symbol("v"), "F": Fraction,
        "np": np, "math": math, "pickle": pickle, "sympy": sympy, "special": scipy.special,
        "for_sympy": for_sympy, "testing": testing,
    }  # fmt: skip
    return globals() | {name: getattr(lazyseries, name) for name in lazyseries.__all__} | own


BLOCKS = [[[[1, 0], [0, 0]], [[0, 1], [0, 1]]], [[[0, 0], [1, 1]], [[1, 0], [1, 0]]]]
QUINTIC = "Matrix([[0,1,0,0,0], [0,0,1,0,0], [0,0,0,1,0], [0,0,0,0,1], [{},1,0,0,0]])"

LIMITS = [
    (
        "Expand with terms=n",
        "expand('x*harmonic(log(x), 1/2)', oo, order=1)",
        "expand('x*harmonic(log(x), 1/2)', oo, terms=2).terms",
    ),
    (
        "Expand with terms=n",
        "log(expand('x/(1 + log(x)) + 1', oo, order=1))",
        "log(expand('x/(1 + log(x)) + 1', oo, terms=2)).terms",
    ),
    ('Choose one with side="+"', "limit('abs(x)/x')", "limit('abs(x)/x', side='+') == 1"),
    ('Choose side="+"', "expand('abs(x)', side='+-')", "str(expand('abs(x)', side='+')) == 'x'"),
    (
        'Choose side="+"',
        "dominant_term('x', side='+-')",
        "str(dominant_term('x', side='+')) == 'x'",
    ),
    ("Use Series", "expand('1/(1 - x)', terms=200_000)", "(1 / (1 - x))[200_000] == 1"),
    (
        "Rename this with var=",
        "expand(lambda y: y + Parameter('x'))",
        "str(expand(lambda y: y + Parameter('x'), var='y')) == 'x + y'",
    ),
    ("take a limit", "substitute(1 / a, a=oo)", "limit('1/a', oo) == 0"),
    ("Name it with var=", "limit(u * v, 1)", "limit(u * v, 1, var=u) == v"),
    (
        "pass lambda x: e(x)",
        "limit(expand('exp(x)', terms=2), 1)",
        "limit(lambda y: expand('exp(x)', terms=2)(y), 1) == 2",
    ),
    (
        "pass lambda x: e(x)",
        "derivative(expand('exp(x)', terms=2), x)",
        "derivative(lambda y: expand('exp(x)', terms=2)(y), x) == 1",
    ),
    (
        "Expand to a higher order",
        "dominant_term(expand('sin(x)', order=0))",
        "str(dominant_term(expand('sin(x)', order=1))) == 'x'",
    ),
    (
        "Expand to a higher order",
        "1 / expand('sin(x)', order=0)",
        "limit(1 / expand('sin(x)', order=1), 0, '+') == oo",
    ),
    (
        "Expand to a higher order",
        "exp(expand('1/sin(x)^3', order=-2))",
        "exp(expand('1/sin(x)^3', order=1)).terms",
    ),
    (
        "Expand to a higher order",
        "derivative(expand('exp(x)', order=1), 0, n=2)",
        "derivative(expand('exp(x)', order=2), 0, n=2) == 1",
    ),
    (
        "Expand to a higher order",
        "for_sympy.limit(sympy.sin(u).series(u, 0, 1) / u, u, 0)",
        "for_sympy.limit(sympy.sin(u).series(u, 0, 2) / u, u, 0) == 1",
    ),
    ("use its formula", "limit(exp(x), 1)", "limit(exp, 1) == E"),
    ("Put in a value for one", "limit(exp(outer * inner))", "limit(exp(outer * inner)(t=1)) == 1"),
    ("use f.expand(n)(x)", "(1 / (X + 1))(10)", "(1 / (X + 1)).expand(2)(10) == F(9, 100)"),
    ("Pickle f.expand(n)", "pickle.dumps(exp(X))", "survives_pickling(exp(X).expand(2))"),
    ("Assume more of a", "a > 0", "Parameter('a', positive=True) > 0"),
    ("Use substitute(..., a=...)", "float(a)", "float(substitute(a, a=2)) == 2"),
]

POLES = [
    ("use expand", "log(x)[0]", "str(expand(log)) == 'log(x)'"),
    ("use expand", "(1 / x).integral()[0]", "str(expand('1/x').integral()) == 'log(x)'"),
    ("use expand", "(x ** sqrt(2))[0]", "str(expand('x^sqrt(2)')) == 'x**sqrt(2)'"),
    (
        "Give it one",
        "residue('x^a', var='x')",
        "residue(substitute(parse('x^a', var='x'), a=-1)) == 1",
    ),
    ("use limit", "pos('abs(x)')", "limit('abs(x)') == 0"),
    ("finite_part gives", "pos('1/(x - 1) + 2', 1)", "finite_part('1/(x - 1) + 2', 1) == 2"),
    (
        "Use an exact point",
        "derivative(exp, 0.0, n=20_000)",
        "derivative(lambda y: 1 / (1 - y), 0, n=20_000) == math.factorial(20_000)",
    ),
    ("Write the function with abs", "odd(lambda y: y if y > 0 else -y)(1)", "odd(abs)(1) == 0"),
    (
        "Write f without them",
        "multisection(lambda y: y.real, 1, 3, 0)",
        "multisection(lambda y: y, 1, 3, 1) == 1",
    ),
    (
        "Return the fields",
        "derivative(lambda y: Box(y * y), 3)",
        "derivative(lambda y: Box(y * y).value, 3) == 6",
    ),
    (
        "multiply a constant Box",
        "derivative(lambda y: Box(y), 3)",
        "derivative(lambda y: Box(2) * y, 3) == Box(2)",
    ),
    ("Define Box.apply", "exp(Box(0))", "exp(BoxWithFunctions(0)).value == 1"),
    ("Use lazyseries.sin", "derivative(math.sin, 0)", "derivative(sin, 0) == 1"),
    ("Use lazyseries.expand", "exp(1 / eps)", "str(expand('exp(1/x)')) == 'exp(1/x)'"),
    ("Use lazyseries.expand", "1 / log(eps)", "str(expand('1/log(x)')) == '1/log(x)'"),
    ("Use lazyseries.expand", "log(eps) * log(eps)", "str(expand('log(x)^2')) == 'log(x)**2'"),
    ("Use lazyseries.expand", "log(-log(eps))", "str(expand('log(-log(x))')) == 'log(-log(x))'"),
    ("Use expand", "sin(1 / eps)", "str(expand('sin(1/x)')) == 'sin(1/x)'"),
    ("use expand", "LambertW(1 / x)[0]", "expand('LambertW(1/x)', terms=2).terms"),
    (
        "expand keeps every term",
        "1 / (sin(eps) - eps + eps**3 / 6)",
        "expand('1/(sin(x) - x + x^3/6)', terms=1).terms",
    ),
]

SERIES = [
    (
        "modulo a prime",
        "exp(x).coefficients(10**6)",
        "exp(Series.variable(ring=Zmod(998244353)))[10**5] != 0",
    ),
    (
        "one unknown for each entry",
        "implicit(lambda y: y - 1 - Matrix([[0, 1], [1, 0]]) * x * y, [Matrix([[1, 0], [0, "
        "1]])])[2]",
        "implicit(lambda p, q: (p - 1 - x * q, q - x * p), [[1], [0]])[0][2] == 1",
    ),
    ("s.truncate(n)(point)", "exp(x)(1)", "exp(x).truncate(3)(1) == F(8, 3)"),
    ("p, q = s.pade(m, n)", "exp(x)(1)", "F(*(p(1) for p in exp(x).pade(1, 1))) == 3"),
    ("Revert -s", "(-sqrt(x) + x).revert()[2]", "(sqrt(x) - x).revert()[2] == 1"),
    (
        "s.agrees(t, order)",
        "sin(sin(x)) ** 2 + cos(sin(x)) ** 2 == Series.from_function(lambda n: int(n == 0))",
        "(sin(x) ** 2 + cos(x) ** 2).agrees(1, 20)",
    ),
    ("Use s.coefficients(n)", "1 in exp(x)", "1 in exp(x).coefficients(3)"),
    ("Use s.coefficients(n)", "exp(x)[:2]", "exp(x).coefficients(2) == [1, 1]"),
    (
        "s.terms() or s[k]",
        "(1 / x).coefficients(2)",
        "(1 / x)[-1] == 1 and (1 / x).terms().take(1) == [(-1, 1)]",
    ),
    (
        "Pickle s.truncate(n)",
        "pickle.dumps(Series(iter(range(9))))",
        "survives_pickling(Series(iter(range(9))).truncate(3))",
    ),
    (
        "Pickle s.take(n)",
        "pickle.dumps(Stream(range(9)))",
        "survives_pickling(Stream(range(9)).take(3))",
    ),
    (
        "fix(..., valuation=k)",
        "fix(lambda y: x + y * y)[3]",
        "fix(lambda y: x + y * y, valuation=1)[3] == 2",
    ),
    (
        "implicit(lambda y: y - f(y), initial)",
        "fix(lambda y: x + y / 2)[1]",
        "implicit(lambda y: y - (x + y / 2), [0])[1] == 2",
    ),
    (
        "a lower valuation",
        "fix(lambda y: 1 + x * y, valuation=1)[0]",
        "fix(lambda y: 1 + x * y, valuation=0)[0] == 1",
    ),
    (
        "Give s.coefficients(n)",
        "implicit(lambda y: y * y - 1 - x, exp(x / 2))[0]",
        "implicit(lambda y: y * y - 1 - x, exp(x / 2).coefficients(2))[2] == F(-1, 8)",
    ),
    (
        "must be among them",
        "implicit(lambda y: x * y - 1 - x, [])[0]",
        "implicit(lambda y: x * y - 1 - x, 1 / x)[0] == 1",
    ),
    (
        "fractional power",
        "implicit(lambda y: y * y - x**3, [0])[3]",
        "implicit(lambda y: y * y - x**3, x ** F(3, 2))[F(3, 2)] == 1",
    ),
    (
        "among the initial terms",
        "implicit(lambda y: y * y - 1 - x, [])[0]",
        "implicit(lambda y: y * y - 1 - x, [-1])[1] == F(-1, 2)",
    ),
    (
        "among the initial terms",
        "implicit(lambda y: exp(y) - 1 - x, [])[0]",
        "implicit(lambda y: exp(y) - 1 - x, [0])[1] == 1",
    ),
    (
        "among the initial terms",
        "within(lambda: implicit(lambda y: y.derivative() - y, [])[0], terms=20)",
        "implicit(lambda y: y.derivative() - y, [2])[1] == 2",
    ),
    (
        "Give it name='t'",
        "Series.cons(1, lambda: Series.variable('t'))[1]",
        "Series.cons(1, lambda: Series.variable('t'), name='t')[2] == 1",
    ),
    (
        "add 0*x to the tail",
        "Series.cons(1, lambda: inner)[1]",
        "Series.cons(1, lambda: inner + 0 * outer)[1] == inner",
    ),
    (
        "Add 0*x to each",
        "Series.sum(lambda k: inner**k if k < 20 else outer**k).coefficients(30)",
        "Series.sum(lambda k: 0 * outer + (inner**k if k < 20 else outer**k))[25] == 1",
    ),
    (
        "a lower bound as `valuation`",
        "within(lambda: Series.sum(lambda k: x**k if k == 0 else 0 * x)[3], terms=20)",
        "Series.sum(lambda k: x**k if k == 0 else 0 * x, valuation=lambda k: k)[3] == 0",
    ),
    (
        "makes all exponents whole",
        "Series.sum(lambda k: x ** (k if k < 30 else k + F(1, 2)))[40]",
        "Series.sum(lambda k: x ** (2 * k if k < 30 else 2 * k + 1))[81] == 1",
    ),
    ("as in s(t=1)", "exp(x)(0, 1)", "exp(outer * inner)(t=1)[2] == F(1, 2)"),
    ("Series.variables", "Series([x, 1])[0]", "(outer * inner)[1] == inner"),
]

NUMBERS = [
    (
        "Write the blocks out",
        "Matrix([list(map(Matrix, row)) for row in BLOCKS]) ** -1",
        "(Matrix(np.block([list(map(np.array, r)) for r in BLOCKS]).tolist()) ** -1)[0, 0] == 1",
    ),
    (
        "Apply stable to the formulas inside",
        "stable(lambda y: sum(sin(y) / y for k in range(300) if y > k))",
        "near(sum(stable('sin(x)/x')(0.5) for k in range(300) if 0.5 > k), 2 * sin(0.5))",
    ),
    ("Pass a complex", "sqrt(-1.0)", "sqrt(-1 + 0j) == 1j"),
    ("Pass a complex", "polylog(2, 2.0)", "near(polylog(2, 2 + 0j), polylog(2, 2))"),
    ("Pass a complex", "parse('x^0.5')(-1.0)", "near(parse('x^0.5')(-1 + 0j), 1j)"),
    (
        "Pass a complex matrix",
        "sqrt(Matrix([[-1.0, 1], [0, 4]]))",
        "near(sqrt(Matrix([[-1 + 0j, 1], [0, 4]]))[0, 0], 1j)",
    ),
    ("Use floats", f"exp({QUINTIC.format(1)})", f"exp({QUINTIC.format(1.0)})[0, 0] > 1"),
    ("use limit", "besselk(0, complex(math.inf))", "limit('besselk(0, x)', oo) == 0"),
    ("use limit", "beta(math.inf, 2.0)", "limit('beta(x, 2)', oo) == 0"),
    ("Use complex()", "float(I)", "complex(I) == 1j"),
    ("Use complex()", "polylog(2, 2).real", "near(complex(polylog(2, 2)).real, pi**2 / 4)"),
    ("Assume more of a", "log(a).real", "log(Parameter('a', positive=True)).imag == 0"),
    ("Use .digits(n)", "float(exp(1000))", "exp(1000).digits(3).startswith('1.97')"),
    ("End it with (value, True)", "Piecewise((1, False))", "Piecewise((1, False), (2, True)) == 2"),
    (
        "Choose another name",
        "Function('sin', formula=sin)",
        "Function('sine', formula=sin)(0) == 0",
    ),
    (
        "Differentiate it",
        "Function('f', equation=lambda x, y, dy: dy - y - 1)",
        "expand(Function('f', equation=lambda x, y, dy, d2y: d2y - dy, "
        "starts={0: lambda x: x}), terms=2).terms",
    ),
    (
        "Give a start there",
        "limit(Function('f', equation=lambda x, y, dy: x * dy - (1 + x) * y))",
        "limit(Function('f', equation=lambda x, y, dy: x * dy - (1 + x) * y, "
        "starts={0: lambda x: x})) == 0",
    ),
    ("use limit", "stable('sin(x)/x')(1j)", "near(limit('sin(x)/x', 1j), math.sinh(1))"),
    (
        "Give one that needs a point",
        "testing.check_linear(lambda f: pos(f))",
        "testing.check_linear(lambda f: lambda y: f(y)) is None",
    ),
]

BUDGETS = [
    (
        "budget(terms=800)",
        "within(lambda: Series.from_function(lambda n: n // 600).valuation(), terms=200)",
        "within(lambda: Series.from_function(lambda n: n // 600).valuation(), terms=800) == 600",
    ),
    (
        "budget(steps=400)",
        "within(lambda: limit('(sin(tan(x)) - tan(sin(x)))/x^7 + x*log(x)', 0, '+'), steps=100)",
        "within(lambda: limit('(sin(tan(x)) - tan(sin(x)))/x^7 + x*log(x)', 0, '+'), "
        "steps=400_000) == F(-1, 30)",
    ),
    (
        "budget(bits=2000)",
        "within(lambda: float(exp(exp(-500)) - 1), bits=500)",
        "within(lambda: float(exp(exp(-500)) - 1), bits=2000) > 0",
    ),
]

ARRAYS = [
    (
        "a = a + b",
        "derivative(lambda y: added_in_place(np.ones(2), y), 1.0)",
        "all(derivative(lambda y: np.ones(2) + y, 1.0) == 1)",
    ),
    (
        "dtype=object",
        "derivative(lambda y: added_in_place(np.ones(2), y), 1.0)",
        "all(derivative(lambda y: added_in_place(np.ones(2, dtype=object), y), 1.0) == 1)",
    ),
    (
        "Write y = exp(...)",
        "derivative(lambda y: np.exp(y, out=y), np.zeros(2))",
        "all(derivative(np.exp, np.zeros(2)) == 1)",
    ),
    (
        "Write it with arithmetic",
        "derivative(special.ber, 1.0)",
        "near(derivative(lambda y: hyper([], [0.5, 0.5, 1], -y**4 / 256), 1.0), special.berp(1))",
    ),
    (
        "Write it out",
        "derivative(lambda y: np.linalg.norm(y * np.eye(2), 1), 1.0)",
        "derivative(lambda y: abs(y * np.eye(2)).sum(0).max(), 1.0) == 1",
    ),
    (
        "Loop over the stack",
        "derivative(lambda y: np.linalg.det(y * np.ones((2, 1, 1))), 1.0)",
        "derivative(lambda y: sum(np.linalg.det(y * m) for m in np.ones((2, 1, 1))), 1.0) == 2",
    ),
    (
        "to the power 0",
        "derivative(lambda y: np.linalg.det(np.array([[y, 1], [1, y]])), 2.0)",
        "derivative(lambda y: np.linalg.det(np.array([[y, 1], [1, y]]) * y**0), 2.0) == 4",
    ),
    (
        "with `filled`",
        "gradient(lambda p: p[0] * p[1], np.ma.array([1.0, 2], mask=[0, 1]))",
        "list(gradient(lambda p: p[0] * p[1], np.ma.array([1.0, 2], mask=[0, "
        "1]).filled(3))) == [3, 1]",
    ),
    (
        "t * m, and not m * t",
        "derivative(lambda y: np.ma.array([1.0, 2], mask=[0, 1]) * y, np.ones(2))",
        "derivative(lambda y: y * np.ma.array([1.0, 2], mask=[0, 1]), np.ones(2))[0] == 1",
    ),
    ("Give `orders`", "plot(exp(x), (0, 1), orders=[])", "plot(exp(x), (0, 1), orders=[2])"),
]


@pytest.mark.parametrize(
    ("advice", "provoking", "following"), LIMITS + POLES + SERIES + NUMBERS + BUDGETS + ARRAYS
)
def test_following_the_advice_works(advice, provoking, following):
    errors = (LazySeriesError, TypeError, AssertionError)  # the last is the law kit's
    with pytest.raises(errors, match=re.escape(advice)):
        eval(provoking, names())
    assert eval(following, names())


@pytest.mark.parametrize(
    ("provoking", "ending"),
    [
        ("residue('exp(1/x)')", "has an essential singularity at a pole of its argument."),
        ("(I * sqrt(x) + x).revert()[2]", "beyond the cut of its fractional powers."),
    ],
)
def test_no_advice_is_given_where_none_would_work(provoking, ending):
    with pytest.raises(LazySeriesError, match=re.escape(ending) + "$"):
        eval(provoking, names())


def test_more_bits_are_not_advised_at_infinity():
    wave = lazyseries.Function("wave", ball=lambda z: z.sin())
    with pytest.raises(lazyseries.DomainError, match="takes a finite float"):
        wave(math.inf)
