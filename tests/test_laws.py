"""The law kit on every kind of number, and on a broken one."""

from dataclasses import dataclass
from fractions import Fraction as F

import pytest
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
    with pytest.raises(AssertionError, match="commutativity of multiplication"):
        check_ring_laws(s.matrices())
    with pytest.raises(AssertionError, match="multiplicative inverse fails for a = 2"):
        check_field_laws(s.residues(6))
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


@given(s.streams(), s.log_numbers(), s.log_numbers())
def test_the_other_strategies(stream, a, b):
    assert stream.take(5) == stream.take(2) + stream.drop(2).take(3)
    assert exp(a + b) == exp(a) * exp(b)
