"""The shortcuts in the arithmetic of plain numbers give what the ordinary operations do."""

from fractions import Fraction

import pytest
from flint import fmpq

from lazyseries.core.number import scalars


@pytest.mark.parametrize("can_fill", [scalars._CAN_FILL_FRACTION, False])
def test_a_fraction_in_lowest_terms_is_an_ordinary_one(monkeypatch, can_fill):
    monkeypatch.setattr(scalars, "_CAN_FILL_FRACTION", can_fill)
    found = scalars.in_lowest_terms(-3, 4)
    assert (found, hash(found), found + 1) == (Fraction(-3, 4), hash(-0.75), Fraction(1, 4))


@pytest.mark.parametrize("base", [0, 1, -1])
@pytest.mark.parametrize("n", [0, 1, 2, 10**30, 10**30 + 1])
def test_zero_and_the_units_have_powers_of_any_size(base, n):
    assert scalars.fmpq_power(fmpq(base), n) == base**n
