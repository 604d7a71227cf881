"""`map_leaves` changes the numbers of a result, and keeps its shape."""

from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lazyseries.core.number.results import map_leaves, numbers_in, on_parts


def containers(parts):
    lists = st.lists(parts, max_size=3)
    return lists | lists.map(tuple)


results = st.recursive(st.integers(-9, 9), containers, max_leaves=8)


@given(results)
def test_each_number_is_mapped_in_order(result):
    assert numbers_in(map_leaves(str, result)) == [str(n) for n in numbers_in(result)]


@given(results)
def test_tuples_and_lists_keep_their_shape(result):
    assert map_leaves(lambda n: n, result) == result
    assert map_leaves(str, result) == on_parts(str, result)


def test_an_array_whose_new_entries_are_floats_becomes_one_of_floats():
    (found,) = map_leaves(float, [np.array([[Fraction(1, 2)], [3]], dtype=object)])
    assert found.dtype == float
    assert found.tolist() == [[0.5], [3.0]]


def test_an_array_whose_new_entries_are_exact_keeps_them():
    found = map_leaves(Fraction, np.array([0.5, 3.0]))
    assert [type(entry) for entry in found] == [Fraction, Fraction]


def test_a_masked_entry_stays_masked_and_is_not_evaluated():
    found = map_leaves(lambda x: 1 / x, np.ma.masked_equal([2.0, 0.0], 0))
    assert found.tolist() == [0.5, None]
