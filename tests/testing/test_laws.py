"""The law kit on every kind of number, and on many that a user might write, sound and broken."""

import math
from dataclasses import dataclass, make_dataclass
from decimal import Decimal
from fractions import Fraction as F

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import Dual, Matrix, Num, Series, Zmod, exp
from lazyseries.testing import check_field_laws, check_homomorphism, check_ring_laws
from lazyseries.testing import strategies as s


@dataclass(frozen=True)
class Gaussian(Num):
    re: F
    im: F

    def lift(self, scalar):
        return type(self)(F(scalar), F(0))

    def add(self, other):
        return type(self)(self.re + other.re, self.im + other.im)

    def neg(self):
        return type(self)(-self.re, -self.im)

    def mul(self, other):
        a, b, c, d = self.re, self.im, other.re, other.im
        return type(self)(a * c - b * d, a * d + b * c)

    def reciprocal(self):
        norm = F(self.re**2 + self.im**2)
        return type(self)(self.re / norm, -self.im / norm)


class Broken(Gaussian):
    def mul(self, other):
        return super().mul(other).add(Broken(0, self.im**2 * other.im**2))


gaussians = st.builds(Gaussian, s.rationals(), s.rationals())


def compatible(a, b):
    """Truncations of one value: their difference is all remainder."""
    difference = a - b
    return not difference.terms if hasattr(difference, "terms") else difference.a == 0


@pytest.mark.parametrize(
    "strategy",
    [s.rationals(), s.residues(7), s.constants(), s.series(), s.partials(), gaussians]
    + [s.series(ring=Zmod(7)), s.series(valuation=F(-1, 2))],
)
def test_fields(strategy):
    check_field_laws(strategy, examples=15)


@pytest.mark.parametrize(
    "strategy",
    [s.residues(6), s.duals(), s.duals(s.duals()), s.duals(gaussians), s.series(gaussians)]
    + [s.series(s.polynomials(name="y")), s.transseries()],
)
def test_commutative_rings(strategy):
    check_ring_laws(strategy, examples=15)


@pytest.mark.parametrize(
    "strategy", [s.matrices(), s.matrices(s.duals(s.series())), s.polynomials(s.matrices())]
)
def test_rings_that_do_not_commute(strategy):
    check_ring_laws(strategy, commutative=False, examples=10)


@pytest.mark.parametrize("strategy", [s.power_numbers(), s.expansions()])
def test_truncations_are_rings_up_to_their_remainders(strategy):
    check_ring_laws(strategy, equal=compatible, examples=25)


def test_homomorphisms():
    check_homomorphism(lambda f: Dual(f[0], f[1]), s.series(), examples=25)
    check_homomorphism(lambda d: Matrix([[d.value, d.slope], [0, d.value]]), s.duals(), examples=25)


def test_a_failure_names_the_law_and_a_minimal_counterexample():
    with pytest.raises(
        AssertionError, match=r"of multiplication fails for a = Broken\(re=0, im=1\)"
    ):
        check_ring_laws(st.builds(Broken, st.integers(), st.integers()))


def test_matrices_fail_commutativity():
    with pytest.raises(AssertionError, match="commutativity of multiplication"):
        check_ring_laws(s.matrices())


def test_a_ring_with_divisors_of_zero_is_no_field():
    with pytest.raises(AssertionError, match="multiplicative inverse fails for a = 2"):
        check_field_laws(s.residues(6))


def test_the_derivative_is_no_homomorphism():
    with pytest.raises(AssertionError, match="homomorphism of multiplication"):
        check_homomorphism(Series.derivative, s.polynomials())


def test_a_users_number_nests_in_ours():
    i, x = Gaussian(F(0), F(1)), Series.variable()
    assert exp(i * x)[3] == Gaussian(0, F(-1, 6))
    assert (1 / Series([i - i, i]))[-1] == -i
    assert Matrix([[i, 1], [0, i]]).inverse()[0, 1] == i.lift(1)
    assert (Dual(i, 1) ** 3).slope == i.lift(-3)


def test_a_kind_that_lacks_a_rule_cannot_be_made():
    with pytest.raises(TypeError, match="reciprocal"):
        type("Incomplete", (Num,), dict.fromkeys(["add", "neg", "mul", "lift"]))()


@given(s.streams())
def test_a_drawn_stream_can_be_read_in_pieces(stream):
    assert stream.take(5) == stream.take(2) + stream.drop(2).take(3)


@given(s.log_numbers(), s.log_numbers())
def test_exp_turns_a_sum_of_drawn_log_numbers_into_a_product(a, b):
    assert exp(a + b) == exp(a) * exp(b)


# Users' types. Each of the broken ones obeys the axioms between two of its own values.


def wrapper(base=Num, **rules):
    """A type that wraps one number, `v`, with any of its rules replaced."""
    sound = {
        "lift": lambda a, c: type(a)(c),
        "add": lambda a, b: type(a)(a.v + b.v),
        "neg": lambda a: type(a)(-a.v),
        "mul": lambda a, b: type(a)(a.v * b.v),
        "reciprocal": lambda a: type(a)(F(1) / a.v),
    }
    return make_dataclass("Own", ["v"], bases=(base,), frozen=True, namespace=sound | rules)


def own(**rules):
    return s.rationals().map(wrapper(**rules))


def lifting(read):
    return own(lift=lambda a, c: type(a)(read(c)))


def with_scalars(method, rule):
    """Values for which one operator has its own rule for a plain scalar."""

    def operate(a, c):
        return getattr(Num, method)(a, c) if isinstance(c, Num) else type(a)(rule(F(a.v), c))

    return own(**{method: operate})


def galois_field(p, read):
    kind = wrapper(
        lift=lambda a, c: type(a)(read(c) % p),
        add=lambda a, b: type(a)((a.v + b.v) % p),
        neg=lambda a: type(a)(-a.v % p),
        mul=lambda a, b: type(a)(a.v * b.v % p),
        reciprocal=lambda a: type(a)(pow(a.v, -1, p)),
    )
    return st.integers(0, p - 1).map(kind)


def modulo(p):
    return lambda c: c.numerator * pow(c.denominator, -1, p)


def only_integers(c):
    if not isinstance(c, int):
        raise TypeError("only integers")
    return c


def dual_numbers(lift):
    kind = wrapper(
        lift=lambda a, c: type(a)(lift(a.v, c)), reciprocal=lambda a: type(a)(a.v.reciprocal())
    )
    return s.duals().map(kind)


@dataclass(frozen=True)
class Quaternion(Num):
    """z + w·j."""

    z: Gaussian
    w: Gaussian

    def lift(self, scalar):
        return Quaternion(self.z.lift(scalar), self.z.lift(0))

    def add(self, other):
        return Quaternion(self.z + other.z, self.w + other.w)

    def neg(self):
        return Quaternion(-self.z, -self.w)

    def mul(self, other):
        z = self.z * other.z - self.w * bar(other.w)
        return Quaternion(z, self.z * other.w + self.w * bar(other.z))

    def reciprocal(self):
        norm = self.z * bar(self.z) + self.w * bar(self.w)
        return Quaternion(bar(self.z) / norm, -self.w / norm)


def bar(z):
    return Gaussian(z.re, -z.im)


@dataclass(frozen=True)
class Minimal:
    """Not a Num, and with no more operators than the axioms use."""

    v: F

    def __add__(self, other):
        return type(self)(self.v + getattr(other, "v", other))

    def __sub__(self, other):
        return self + -other

    def __neg__(self):
        return type(self)(-self.v)

    def __mul__(self, other):
        return type(self)(self.v * getattr(other, "v", other))

    __rmul__ = __mul__


class Symmetric(Minimal):
    __rsub__ = Minimal.__sub__


fractions = s.rationals().map(F)
SOUND_FIELDS = {
    "wrapper": own(),
    "refuses fractions": lifting(only_integers),
    "GF(2)": galois_field(2, modulo(2)),
    "GF(3)": galois_field(3, modulo(3)),
    "GF(7)": galois_field(7, modulo(7)),
    "GF(7) that refuses fractions": galois_field(7, only_integers),
    "Fraction": fractions,
    "SymPy": fractions.map(sympy.Rational),
    "fmpq": fractions.map(lambda q: flint.fmpq(q.numerator, q.denominator)),
    "nmod": st.integers(0, 4).map(lambda n: flint.nmod(n, 5)),
}
SOUND_RINGS = {
    "integers whose lift is int": st.integers().map(wrapper(lift=lambda a, c: type(a)(int(c)))),
    "the zero ring": galois_field(1, int),
    "machine words": galois_field(2**64, int),
    "int64": st.integers(-9, 9).map(np.int64),
    "whole floats": st.integers(-9, 9).map(float),
    "Decimal": st.integers(-9, 9).map(Decimal),
    "fmpz_poly": st.lists(st.integers(-3, 3), max_size=3).map(flint.fmpz_poly),
    "few operators": fractions.map(Minimal),
    "dual numbers": dual_numbers(lambda v, c: Dual(c, 0)),
}
BROKEN_RINGS = {
    "lift squares": (lifting(lambda c: c * c), "lift of an integer"),
    "lift is a truth value": (lifting(lambda c: int(bool(c))), "lift of an integer"),
    "lift forgets the sign": (lifting(abs), "lift of a negative integer"),
    "lift stops at 0": (lifting(lambda c: max(c, 0)), "lift of a negative integer"),
    "lift rounds": (lifting(lambda c: F(float(c))), "lift of an integer.*18446744073709551617"),
    "lift wraps": (lifting(lambda c: (c + 2**31) % 2**32 - 2**31), "lift of an.*n = 2147483648"),
    "lift has a nilpotent part": (dual_numbers(lambda v, c: Dual(c, c * c - c)), "lift of an"),
    "lift keeps a slope": (dual_numbers(lambda v, c: Dual(c, v.slope * (c * c - c))), "lift"),
    "radd only serves sum": (with_scalars("__radd__", lambda v, c: v), r"\(n \+ a\)"),
    "add subtracts": (with_scalars("__add__", lambda v, c: v - c), r"\(a \+ n\)"),
    "sub adds": (with_scalars("__sub__", lambda v, c: v + c), r"\(a - n\)"),
    "rsub is sub": (with_scalars("__rsub__", lambda v, c: v - c), r"\(n - a\)"),
    "rsub is sub, in no Num": (fractions.map(Symmetric), r"\(n - a\)"),
    "mul forgets the sign": (with_scalars("__mul__", lambda v, c: v * abs(c)), r"\(a \* n\)"),
    "rmul rounds": (with_scalars("__rmul__", lambda v, c: v * F(float(c))), r"\(n \* a\)"),
    "pow multiplies": (with_scalars("__pow__", lambda v, n: v * n), "integer power"),
    "pow has no 0": (with_scalars("__pow__", lambda v, n: v ** max(n, 1)), "power.*n = 0"),
    "pow only squares": (
        with_scalars("__pow__", lambda v, n: v ** (1 << n.bit_length() >> 1)),
        "integer power.*n = 3",
    ),
}
BROKEN_FIELDS = {
    "lift truncates": (lifting(int), "lift of a fraction"),
    "lift takes the numerator": (lifting(lambda c: c.numerator), "lift of a fraction"),
    "lift rounds fractions": (lifting(lambda c: c if type(c) is int else F(float(c))), "-1, 3"),
    "lift limits the denominator": (
        lifting(lambda c: F(c).limit_denominator(1000)),
        "lift of a fraction",
    ),
    "GF(2) truncates": (galois_field(2, int), "lift of a fraction"),
    "GF(7) keeps a fraction": (galois_field(7, lambda c: c), "lift of a fraction"),
    "radd truncates": (with_scalars("__radd__", lambda v, c: v + int(c)), r"fraction \(n \+ a"),
    "mul truncates": (with_scalars("__mul__", lambda v, c: v * int(c)), r"fraction \(a \* n"),
    "div floors": (with_scalars("__truediv__", lambda v, c: v // c), r"\(a / n\)"),
    "rdiv forgets n": (with_scalars("__rtruediv__", lambda v, c: 1 / v), r"\(n / a\)"),
    "pow forgets the sign": (with_scalars("__pow__", lambda v, n: v ** abs(n)), "negative power"),
}


@pytest.mark.parametrize("name", SOUND_FIELDS)
def test_a_sound_field_passes(name):
    check_field_laws(SOUND_FIELDS[name], examples=10)


@pytest.mark.parametrize("name", SOUND_RINGS)
def test_a_sound_ring_passes(name):
    check_ring_laws(SOUND_RINGS[name], examples=10)


def test_a_field_need_not_commute():
    check_field_laws(st.builds(Quaternion, gaussians, gaussians), commutative=False, examples=5)


@pytest.mark.parametrize("sizes", [(0.1, 10), (1e-90, 1e90)])
def test_floats_are_a_field_up_to_rounding(sizes):
    check_field_laws(st.floats(*sizes), equal=math.isclose, examples=20)


@pytest.mark.parametrize("name", BROKEN_RINGS)
def test_a_broken_ring_fails_the_law_that_it_breaks(name):
    strategy, law = BROKEN_RINGS[name]
    with pytest.raises(AssertionError, match=law):
        check_ring_laws(strategy, examples=10)


@pytest.mark.parametrize("name", BROKEN_FIELDS)
def test_a_broken_field_fails_the_law_that_it_breaks(name):
    strategy, law = BROKEN_FIELDS[name]
    with pytest.raises(AssertionError, match=law):
        check_field_laws(strategy, examples=10)


def test_a_users_exception_is_reported_with_the_law():
    strategy = with_scalars("__rsub__", lambda v, c: c.v - v)
    with pytest.raises(AssertionError, match=r"\(n - a\) fails .* AttributeError") as caught:
        check_ring_laws(strategy, examples=5)
    assert isinstance(caught.value.__cause__, AttributeError)


def test_an_integer_may_not_be_refused():
    strategy = lifting(lambda c: [0, 1][c])
    with pytest.raises(AssertionError, match="lift of an integer.*n = 2: IndexError"):
        check_ring_laws(strategy, examples=5)


def test_a_sound_type_that_counts_its_integers_one_by_one_passes():
    class Counting(Gaussian):
        def lift(self, scalar):
            total = 0
            for _ in range(abs(scalar)):
                total += 1 if scalar > 0 else -1
            return Counting(total, 0)

    check_ring_laws(st.builds(Counting, st.integers(-3, 3), st.integers(-3, 3)), examples=5)
