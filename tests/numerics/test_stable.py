"""`stable` against mpmath, in units of what rounding x and the result costs."""

import ctypes
import math
import pickle
import re
import shutil
import subprocess
from functools import cache

import mpmath as mp
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    Series,
    TooLargeError,
    UnprovenWarning,
    derivative,
    erf,
    exp,
    parse,
    pi,
    plot,
    stable,
    zeta,
)
from lazyseries.core.number.arrays import ieee_semantics
from lazyseries.numerics.stable.bounds import BoundedFormula
from lazyseries.numerics.stable.branches import Decision
from lazyseries.numerics.stable.symbols import Tracer

NAMES = ["exp", "log", "sqrt", "sin", "cos", "atan", "acos", "erf", "pi"]
MPMATH = {name: getattr(mp, name) for name in NAMES}
MPMATH |= {"mpf": mp.mpf, "cbrt": lambda v: mp.sign(v) * mp.cbrt(abs(v))}
FORMULAS = {  # each with the places where it is in trouble, other than 0 and infinity
    "(exp(x) - 1)/x": [],
    "sqrt(x*x + 1) - abs(x)": [],
    "cbrt(x + 1) - cbrt(x)": [-1],
    "(1 - cos(x))/x**2": [2 * math.pi, 200 * math.pi],
    "(x - 17.5)/(1 - exp((17.5 - x)/3))": [17.5],
    "(x*log(x) - x + 1)/(x - 1)**2": [1],
    "((1 + x)**240 - 1)/x": [0.01],
    "(x*x - 2)/(x**4 - 4)": [2**0.5],
    "log(1 + exp(x))": [-5],
    "(x - sin(x))/x**3": [],
    "1/(1 + exp((x - 5)/0.001))": [5, 5.7],
    "x*x*exp(x)/(exp(x) - 1)**2": [700],
    "(x**0.3 - 1)/(x - 1)": [1],
    "acos(x)/sqrt(1 - x*x)": [1],
    "(erf(x) - 2*x/sqrt(pi))/x**3": [],
}
built = cache(stable)


def oracle(formula, x, n=0):
    """Return the nth derivative and the unit of its error, or None if it is no real float."""
    code = re.sub(r"(?<![\w.])(\d+\.?\d*)", r"mpf('\1')", formula)
    f = lambda t: eval(code, MPMATH | {"x": t})
    with mp.workdps(200 + 6 * int(abs(math.log10(abs(x))))):
        step = min(abs(mp.mpf(x)), 1) * mp.mpf(10) ** -30
        try:
            value, slope = (mp.diff(f, mp.mpf(x), k, h=step) for k in (n, n + 1))
        except (ZeroDivisionError, OverflowError, MemoryError):
            return None
        if isinstance(value + slope, mp.mpc) or abs(value) > 1e300:
            return None
        return value, (abs(value) + abs(x * slope)) * 2**-53 + 1e-300


def points(formula, n):
    """Return random points of all sizes, with n near each of the formula's troubled places."""
    rng = np.random.default_rng(1)
    spread = lambda low, high: rng.choice([-1, 1], n) * 10 ** rng.uniform(low, high, n)
    near = [place + spread(-14, 0) for place in FORMULAS[formula]]
    return np.concatenate(
        [spread(-100, 100)[::3], [1e170, -1e130, 612.6], spread(-9, 3), spread(-1, 1), *near]
    )


def worst(formula, xs, ys, n=0):
    """Return the largest error, in units, of ys as values of the nth derivative."""
    known = [(y, found) for x, y in zip(xs, ys) if (found := oracle(formula, float(x), n))]
    assert len(known) > len(xs) / 5
    return max(abs(y - value) / unit if np.isfinite(y) else math.inf for y, (value, unit) in known)


@pytest.mark.parametrize("formula", FORMULAS)
def test_it_is_accurate_everywhere(formula):
    xs = points(formula, 25)
    assert worst(formula, xs, built(formula)(xs)) <= 32


@pytest.mark.parametrize("formula", list(FORMULAS)[:6])
@pytest.mark.parametrize("n", [1, 3])
def test_its_derivatives_are_accurate_everywhere(formula, n):
    xs = points(formula, 6)
    assert worst(formula, xs, derivative(built(formula), xs, n), n) <= 32


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_value_depends_on_its_own_point_alone(formula):
    xs = np.concatenate([points(formula, 40), [0, math.nan, math.inf, 5e-324], FORMULAS[formula]])
    together = built(formula)(np.tile(xs, (90, 1)))
    alone = [built(formula)(x) for x in xs.tolist()]
    np.testing.assert_array_equal(together, np.tile(alone, (90, 1)))
    np.testing.assert_array_equal(stable(formula)(xs[::-1]), alone[::-1])


@pytest.mark.parametrize("formula", FORMULAS)
def test_few_points_are_left_to_balls(formula):
    g = stable(formula)
    g(np.array([-1.0, 1.0]))
    tree = g._decisions
    leaves = [tree.if_positive, tree.otherwise] if isinstance(tree, Decision) else [tree]

    def calls():
        return sum(leaf.reference._cached_value.cache_info().misses for leaf in leaves)

    before = calls()
    g(np.linspace(-20, 20, 20_001) if "240" not in formula else np.linspace(-1, 1, 20_001))
    assert calls() - before < 40


steps = st.recursive(
    st.sampled_from(["x", "x", "1", "3", "0.1"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+--*/"), inner)
        | st.builds("{}({})".format, st.sampled_from(["exp", "log", "sqrt", "cos", "atan"]), inner)
        | st.builds("({})**{}".format, inner, st.sampled_from(["2", "3", "7", "0.3"]))
    ),
    max_leaves=7,
)


@given(steps, st.floats(-9, 1.3), st.sampled_from([1, -1]))
def test_what_the_bound_accepts_is_accurate(formula, exponent, sign):
    tracer, x = Tracer(), sign * 10**exponent
    try:
        tree = tracer.of(parse(formula)(tracer.variable)).tree
    except (ZeroDivisionError, DomainError, TooLargeError):
        return
    with ieee_semantics():
        (y,), (is_accepted,) = BoundedFormula(tracer, tree).check(np.array([x]))
    if is_accepted and np.isfinite(y) and (found := oracle(formula, x)):
        assert abs(y - found[0]) <= 32 * found[1]


@pytest.mark.parametrize(
    ("formula", "x", "expected"),
    [
        ("1/x - 1/x^2", 0.0, -math.inf),
        ("1/x", -0.0, -math.inf),
        ("1/(x - 0.1)", 0.1, math.inf),
        ("x*log(x)", 0.0, 0.0),
        ("x*log(x)", -1.0, math.nan),
        ("abs(x)/x", 0.0, math.nan),
        ("sin(x)/abs(x)*x", 0.0, 0.0),
        ("atan(1/x^2)", 0.0, math.pi / 2),
        ("(1 + 1/x)^x", math.inf, math.e),
        ("sin(x)", math.inf, math.nan),
        ("exp(x)/(1 + exp(x))", 1e4, 1.0),
        ("exp(x)/x", 1e4, math.inf),
        ("1/(1 + exp(exp(x)))", 1e10, 0.0),
        ("abs(x)/x", math.inf, 1.0),
        ("atan(1/x)", 0.0, math.nan),
        ("1/(1 + exp(1/x))", -0.0, math.nan),
        ("gamma(x + 1)/gamma(x)", 200.0, 200.0),
        ("1/gamma(x + 1)", -2.0, 0.0),
        ("gamma(x)", -math.inf, math.nan),
        ("log(1/x)", 5e-324, 1074 * math.log(2)),
        ("sqrt(x - 0.3)", 0.3, 0.0),
        ("asin(x/0.1)", 0.1, math.pi / 2),
        ("3", 1.0, 3.0),
        ("x", math.nan, math.nan),
    ],
)
def test_poles_limits_and_what_is_outside_the_domain(formula, x, expected):
    g = stable(formula)
    np.testing.assert_equal([g(x), g(np.array([x]))[0]], [expected] * 2)


def test_a_function_may_branch():
    def f(x):
        tail = np.where(x > 1, np.log(x) / (x - 1), (np.exp(x - 1) - 1) / (x - 1))
        return 7.0 if x <= -2 else max(tail, 0.5)

    xs = np.array([-2.0, -1.9, 1 - 1e-12, 1.0, 1 + 1e-12, 50.0])
    assert stable(f)(xs) == pytest.approx([7, 0.5, 1 - 5e-13, 1, 1 - 5e-13, 0.5], rel=1e-15)


def test_a_derivative_at_a_tie_needs_both_branches_to_agree():
    assert math.isnan(derivative(stable("abs(x)"), 0.0))
    assert derivative(stable("x*abs(x)"), 0.0) == 0


def test_a_rounded_constant_is_read_as_what_cancels():
    with pytest.warns(UnprovenWarning, match="0.8414709848078965 is taken to mean sin"):
        g = stable(lambda h: (np.sin(1 + h) - np.sin(1)) / h)
    assert g(1e-20) == pytest.approx(math.cos(1), rel=1e-15)


@pytest.fixture(scope="module")
def sinc():
    t = sympy.Symbol("t")
    return stable(sympy.sin(t) / t, at=[100 * pi])


def test_any_real_number_is_read_as_a_float(sinc):
    assert sinc(0) == sinc(np.float32(0)) == 1
    assert sinc(pi) == sinc(math.pi)


def test_an_array_keeps_its_shape(sinc):
    assert sinc([[0, 0]]).shape == (1, 2)
    assert sinc(np.empty((0, 2))).shape == (0, 2)


def test_a_series_goes_to_the_original_function(sinc):
    assert sinc(Series.variable()).coefficients(2) == [1, 0]


def test_a_plot_shows_the_errors_before_and_after(sinc):
    assert len(plot(sinc, (1e-9, 1)).lines) == 2


def test_a_pickle_keeps_the_users_points():
    copy = pickle.loads(pickle.dumps(stable("(1 - cos(x))/x", at=["100*pi"])))
    assert "the expansion at 100*pi" in repr(copy)
    assert copy(1e-9) == 5e-10


def halve_until_small(x):
    while abs(x) > 1:
        x = x / 2
    return x


@pytest.mark.parametrize(
    ("error", "words", "call"),
    [
        (TooLargeError, "loops", lambda: stable(halve_until_small)),
        (DomainError, "real arithmetic", lambda: stable(lambda x: exp(1j * x))),
        (TypeError, "one number", lambda: stable(lambda x: (x, x))),
        (TypeError, "lazyseries.sin", lambda: stable(math.sin)),
        (DomainError, "real numbers", lambda: stable("x")(1j)),
        (DomainError, "real numbers", lambda: stable("x", at=["I"])),
        (DomainError, "language", lambda: stable("x").source("rust")),
        (DomainError, "name", lambda: stable("sin(x)").source("c", "sin")),
        (DomainError, "name", lambda: stable("x").source("c", "a b")),
        (DomainError, "zeta is not in", lambda: stable(zeta).source("c")),
    ],
)
def test_bad_input_names_its_cause(error, words, call):
    with pytest.raises(error, match=words):
        call()


def from_python(g, folder):
    exec(g.source("python", "h"), names := {})
    return names["h"]


def from_c(g, folder):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    (folder / "h.c").write_text(g.source("c", "h"))
    flags = ["-std=c99", "-Wall", "-Werror", "-shared", "-fPIC", "h.c", "-o", "h.so", "-lm"]
    subprocess.run(["cc", *flags], cwd=folder, check=True)
    h = ctypes.CDLL(str(folder / "h.so")).h
    h.argtypes, h.restype = [ctypes.c_double], ctypes.c_double
    return np.vectorize(h)


@pytest.mark.parametrize("load", [from_python, from_c])
@pytest.mark.parametrize("formula", [*list(FORMULAS)[1:8], list(FORMULAS)[-1]])
def test_generated_code_is_accurate_over_the_range_that_it_states(formula, load, tmp_path):
    g = built(formula)
    comment = " ".join(g.source().replace("#", "").split())
    low, high = map(float, re.search(r"for (\S+) <= x <= (\S+),", comment).groups())
    assert low < -0.5 and high > 5
    xs = points(formula, 8)
    xs = xs[(low <= xs) & (xs <= high)]
    with np.errstate(all="ignore"):
        assert worst(formula, xs, load(g, tmp_path)(xs)) <= 32


def test_the_stated_range_stops_where_the_pieces_do():
    comment = " ".join(built("(1 - cos(x))/x**2").source().replace("#", "").split())
    assert 30 < float(re.search(r"<= x <= (\S+),", comment)[1]) < 200 * math.pi


def test_generated_code_does_not_need_the_library():
    assert "lazyseries" not in stable(lambda x: erf(x) / x).source()


def test_a_comparison_may_be_negated_as_in_numpy():
    f = lambda x: np.where(~(x > 0) | ~(x != 7), 0 * x, np.sin(x - 2) / (x - 2) + x)
    assert stable(f)([-1.0, 2.0]).tolist() == [0, 3]
    assert derivative(f, np.array([-1.0, 2.0])).tolist() == [0, 1]
