"""Values that cross to and from SymPy and NumPy, and output for matplotlib and notebooks."""

import pickle
import subprocess
import sys
from fractions import Fraction as F

import matplotlib
import numpy as np
import pytest
import sympy
from matplotlib.mathtext import MathTextParser

import lazyseries as ls
from lazyseries import Dual, FormulaError, Series, derivative, eps, expand, limit, pos
from lazyseries.transseries import Transseries

x, s = Series.variable(), sympy.Symbol("s", positive=True)


def test_a_sympy_expression_has_a_limit():
    assert sympy.sympify(limit((1 + 2 / s) ** s, sympy.oo)) == sympy.exp(2)
    assert limit(sympy.binomial(2 * s, s) * sympy.sqrt(s) / 4**s, sympy.oo) == 1 / ls.sqrt(ls.pi)


def test_a_sympy_number_may_be_the_point():
    assert pos(sympy.exp(s) / s**2, sympy.Integer(1)) == ls.E - 2


def test_an_expansion_comes_back_in_the_users_own_symbol():
    assert sympy.sympify(expand(sympy.sin(s), order=3)) == sympy.sin(s).series(s, 0, 5)
    assert sympy.sympify(expand(1 / (1 + s), sympy.oo, terms=2)).getO() == sympy.O(
        s**-3, (s, sympy.oo)
    )
    assert sympy.sympify(ls.dominant_term(sympy.log(1 + s) - s)) == -(s**2) / 2


def test_what_sympy_has_and_we_lack_is_named():
    with pytest.raises(FormulaError, match="meijerg"):
        limit(sympy.meijerg([1], [2], [3], [4], s))


def test_a_second_symbol_is_named():
    with pytest.raises(FormulaError, match="other"):
        limit(s * sympy.Symbol("other"))


def test_numpy_code_runs_on_our_numbers():
    f = lambda t: np.sin(t) * np.exp(t) / np.sqrt(1 + np.square(t))
    assert derivative(f, 0) == limit(lambda t: f(t) / t) == pos(lambda t: f(t) / t) == 1


def test_polyval_takes_our_numbers():
    assert derivative(lambda t: np.polyval([1, 2, 3], t), 2) == 6


def test_arrays_of_our_numbers_have_products_and_ufuncs():
    assert limit(lambda t: (np.array([[1, t], [0, 1]]) @ np.array([1, 1 / t]))[0]) == 2
    assert np.arctan(np.array([x, x * x]))[1][6] == F(-1, 3)


def test_numpy_integers_stay_exact():
    big = np.int64(2**62)
    assert (big * x * big)[1] == (big * Dual(1, 1) * big).slope == (big * eps * big).a == 2**124
    assert (np.int8(1) / (3 - x))[0] == F(1, 3)
    assert derivative(lambda t: t**3, big) == 3 * 2**124


@pytest.mark.parametrize("n", [1, 2])
def test_derivative_on_an_array_calls_the_function_once(n):
    points, calls = np.linspace(0.5, 2, 7), []
    f = lambda t: calls.append(t) or np.sin(t) * t**1.5 / 3 + 2**t
    found = derivative(f, points, n)
    assert len(calls) == 1
    assert found.dtype == float
    assert found == pytest.approx([derivative(f, p, n) for p in points])


def test_a_function_may_branch_on_an_array():
    points = np.array([-1.0, 2.0])
    assert list(derivative(lambda t: np.where(t > 0, t * t, -t), points)) == [-1, 4]
    assert list(derivative(lambda t: t * t if t > 0 else -t, points)) == [-1, 4]


def test_a_constant_has_a_derivative_at_each_point_of_an_array():
    assert list(derivative(lambda t: 5, np.array([-1.0, 2.0]))) == [0, 0]


def test_a_pole_at_one_point_of_an_array_is_an_error():
    with pytest.raises(ls.PoleError):
        derivative(lambda t: 1 / (t + 1), np.array([-1.0, 2.0]))


def test_an_expansion_evaluates_on_an_array():
    points = np.array([0.01, 0.02])
    found = expand("pi*x^x", terms=5)(points)
    assert found.dtype == float
    assert found == pytest.approx(np.pi * points**points)


@pytest.mark.parametrize(
    "value",
    [ls.pi / ls.sqrt(2), ls.exp(x), Dual(1, F(1, 2)), 1 / (2 + eps), ls.log(eps), ls.Zmod(5)(3)]
    + [expand("gamma(x)", "oo"), ls.dominant_term("x^x - 1"), ls.parse("2x²/sin(x)")]
    + [1 / (1 + ls.Partial.variable(1)), 1 / (1 + Transseries.variable())],
    ids=lambda value: type(value).__name__,
)
def test_values_render_as_latex(value):
    text = value._repr_latex_()
    assert "texttt" not in text
    assert MathTextParser("path").parse(text).width > 0


def test_an_automaton_shows_its_matrix():
    odd = ls.Automaton({(0, 1): 1, (1, 0): lambda x: x}, 0, 1)
    assert odd._repr_latex_() == r"$\begin{pmatrix} 0 & 1 \\ x & 0 \end{pmatrix}$"


def test_a_plot_draws_the_function_and_each_approximation():
    matplotlib.use("Agg")
    exact, linear, pade = ls.plot("log(1 + x)", (0, 2), orders=[1], pade=[(1, 1)]).lines
    assert [line.get_ydata()[-1] for line in (exact, linear, pade)] == pytest.approx(
        [np.log(3), 2, 1]
    )


def test_optional_packages_are_imported_only_on_use():
    code = "import sys, lazyseries; lazyseries.limit('sin(x)/x'); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"sympy", "numpy", "matplotlib", "hypothesis", "mpmath"}


@pytest.mark.parametrize(
    ("f", "point"),
    [
        (ls.gamma, -1),
        (ls.tan, ls.pi / 2),
        (ls.zeta, 1),
        (ls.digamma, 0),
        (ls.sqrt, 0),
        (abs, -2),
        (ls.cbrt, -8),
    ],
)
def test_a_sympy_number_is_the_same_point_as_ours(f, point):
    theirs, ours = (f(p + x + x * x).terms().take(2) for p in (sympy.sympify(point), point))
    assert [(e, complex(c)) for e, c in theirs] == [(e, pytest.approx(complex(c))) for e, c in ours]


def test_an_undefined_sympy_function_is_refused():
    for name in ("unheard_of", "sin"):
        with pytest.raises(FormulaError, match=name):
            limit(sympy.Function(name)(s), 4)


def test_symbolic_coefficients_do_not_nest_ever_deeper():
    touchard = ls.exp(s * (ls.exp(x) - 1))[24] * sympy.factorial(24)
    assert len(str(touchard)) < 1000
    assert sympy.expand(touchard) == sympy.bell(24, s)


def test_a_formula_from_sympy_pickles():
    transform = pickle.loads(pickle.dumps(ls.Automaton({(0, 1): 1}, 0, 1)(-sympy.sin(s) / 3)))
    assert transform(0) == F(-1, 3)
