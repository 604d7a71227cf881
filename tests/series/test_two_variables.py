"""Variables in a chosen order, and work on the inner one, against SymPy's polynomials."""

import pickle
from fractions import Fraction as F
from itertools import permutations

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import DomainError, Matrix, Series, Zmod, exp, fix, log
from lazyseries.testing.strategies import rationals

z, t = Series.variables("z t")
_, Z, T = sympy.ring("z, t", sympy.ZZ)
polynomials = st.dictionaries(st.tuples(st.integers(0, 3), st.integers(0, 3)), st.integers(-3, 3))
SQUARE = [(n, k) for n in range(5) for k in range(5)]


def written(terms, z, t):
    """Return the polynomial with those terms, in our variables or in SymPy's."""
    return sum((c * z**n * t**k for (n, k), c in terms.items()), 0 * z)


def table(s):
    return [s[n, k] for n, k in SQUARE]


def sympys(polynomial):
    return [polynomial.get(place, 0) for place in SQUARE]


@pytest.mark.parametrize("names", list(map(" ".join, permutations("zta"))))
def test_variables_nest_in_the_order_given(names):
    a, b, c = Series.variables(names)
    s = 1 / (1 - c * 3 - a - 2 * b)
    assert s[1, 2, 3] == s[1][2][3] == 60 * 4 * 27 == pickle.loads(pickle.dumps(s))[1, 2, 3]
    assert ((a * c)[1, 0, 1], (a * c)[1, 1, 0], (1 + b)[0, 1, 0], s[1][2, 3]) == (1, 0, 1, 6480)


def test_a_name_alone_finds_its_place():
    assert (Series([0, 0, 1], name="z") * t)[2, 1] == 1 == (t * Series([0, 0, 1], name=z))[2, 1]
    assert (pickle.loads(pickle.dumps(z)) * pickle.loads(pickle.dumps(t)) ** 2)[1, 2] == 1


def test_two_orders_of_the_same_names_do_not_mix():
    with pytest.raises(DomainError, match="two different orders"):
        z * Series.variables("t z")[0]


def test_a_repeated_name_is_refused():
    with pytest.raises(DomainError, match="different names"):
        Series.variables("z z")


@given(polynomials, polynomials)
def test_quotients_and_derivatives_are_sympys(p, q):
    s = written(p, z, t) / (1 - z * written(q, z, t))
    truncated = written(p, Z, T) * sum((Z * written(q, Z, T)) ** j for j in range(1, 6)) + written(
        p, Z, T
    )
    assert table(s) == sympys(truncated)
    assert table(s.derivative(t)) == sympys(truncated.diff(T))
    assert table(s.derivative("z")) == sympys(truncated.diff(Z))


@given(
    polynomials,
    st.sampled_from([lambda z, t: z, lambda z, t: z * t, lambda z, t: z * z + z]),
    st.sampled_from([lambda z, t: 2, lambda z, t: t * t, lambda z, t: z, lambda z, t: 1 - z * t]),
)
def test_substitution_is_simultaneous(p, outer, inner):
    make = lambda z, t: written(p, z, t) / (1 - z * (1 + t))
    a, b = outer(z, t), inner(z, t)
    assert table(make(z, t)(a, b)) == table(make(a, b)) == table(make(z, t)(t=b, z=a))


def test_the_mean_and_variance_of_descents():
    eulerian = (t - 1) / (t - exp(z * (t - 1)))
    first, second = eulerian.derivative(t), eulerian.derivative(t).derivative(t)
    mean = first(t=1)[30]
    assert (mean, second(t=1)[30] + mean - mean**2) == (F(29, 2), F(31, 12))
    assert eulerian.map(lambda row: row(1)).coefficients(9) == [1] * 9
    assert pickle.loads(pickle.dumps(first(t=1)))[30] == mean


@given(st.lists(rationals(), min_size=3, max_size=3))
def test_rows_on_flint_are_the_lazy_ones(c):
    def make(t):
        return log(1 + z / (1 - c[0] * t)) * exp(z * (t + c[1])) / (t + z * c[2] - z * t * t)

    lazy = Series(iter([0, 1]), name=t)
    assert [make(t)[n, k] for n, k in SQUARE] == [make(lazy)[n, k] for n, k in SQUARE]


def test_a_row_with_a_large_denominator_goes_on_lazily():
    s = exp(z / (1 - t**70) + z * z / (1 - t**71))
    assert s[4, 141] == 1


def test_a_catalytic_equation_counts_planar_maps():
    maps = fix(lambda f: 1 + z * t * t * f * f + z * t * (t * f - f(t=1)) / (t - 1))
    assert maps(t=1).coefficients(7) == [1, 2, 9, 54, 378, 2916, 24057]


def test_a_sum_inside_fix_may_substitute_both_variables():
    leaves = fix(lambda a: z * t + z * (exp(Series.sum(lambda k: a(z**k, t**k) / k, 1)) - 1))
    assert [leaves[6, k] for k in range(7)] == [0, 1, 6, 8, 4, 1, 0]


@pytest.mark.parametrize("name", [None, z, "z"])
def test_the_unknown_has_the_inner_variable_however_it_is_named(name):
    assert fix(lambda f: 1 + z * t * f(t=1), name=name)[3] == t
    fountains = fix(lambda f: 1 / (1 - z * t * f(t=z * t)), name=name)
    assert fountains(t=1).coefficients(8) == [1, 1, 1, 2, 3, 5, 9, 15]


def test_variables_change_places():
    y = Series.variable("y")
    assert (z + 2 * t * t)(t, z) == t + 2 * z * z
    assert ((1 / (1 - z * t))(t=y)[3, 3], (1 / (1 - z * t))(t=y)(z, 2)[3]) == (1, 8)


def test_a_substitution_that_gives_the_rows_poles_is_refused():
    for falling in ((1 / (1 - z * z * t))(t=1 / z), (1 / (1 - z * (t + 1 / t)))(z * z, z)):
        with pytest.raises(DomainError, match="no pole"):
            falling[0]


def test_a_derivative_by_an_absent_variable_is_refused():
    with pytest.raises(DomainError, match="no variable tt"):
        (z * t).derivative("tt")


def test_rows_of_residues():
    u, v = Series.variables("z t", ring=Zmod(5))
    assert int((1 / (1 - u - u * v)).derivative(v)(t=2)[3]) == 27 % 5


def test_rows_that_are_matrices():
    s = Series([Matrix([[t, 1], [0, t * t]])], name=z)
    assert (s[0, 2], s(t=2)[0]) == (Matrix([[0, 0], [0, 1]]), Matrix([[2, 1], [0, 4]]))


def test_rows_from_a_function():
    rows = Series.from_function(lambda n: (1 + t) ** n, name=z)
    assert (rows[4, 2], rows(t=1)[4], rows.derivative(t)[4, 1]) == (6, 16, 12)


def test_what_cannot_be_substituted_is_named():
    with pytest.raises(DomainError, match="infinite series"):
        (1 / (1 - z - t))(t=1)[0]
    with pytest.raises(DomainError, match="no variable u"):
        (z * t)(u=1)
    with pytest.raises(DomainError, match="too many"):
        (z * t)(z, 1, 2)


def test_a_derivative_by_a_number_is_refused():
    with pytest.raises(TypeError, match="name of a variable"):
        z.derivative(2)
