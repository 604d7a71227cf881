"""The basics of a stream: agreement with lists, self-reference, laziness, errors and threads."""

import heapq
import operator
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, count, dropwhile, groupby, islice, takewhile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from toolz import pipe

from lazyseries import IllFoundedError, LazySeriesError, Stream, curried

lists = st.lists(st.integers(), max_size=8)


@given(lists, lists, st.integers(0, 9))
def test_operations_match_those_of_lists(a, b, n):
    s = Stream(iter(a))
    assert list(s) == a == list(s)
    assert s.take(n) == a[:n]
    assert list(s.drop(n)) == a[n:]
    assert list(s.map(str)) == list(map(str, a))
    assert list(s.filter(lambda k: k % 2)) == [k for k in a if k % 2]
    assert list(s.zip_with(operator.sub, Stream(b))) == list(map(operator.sub, a, b))
    assert list(s.scan(operator.sub)) == list(accumulate(a, operator.sub))


@given(lists, lists, st.integers(), st.none() | st.integers(0, 9), st.none() | st.integers(0, 9))
def test_cutting_and_joining_match_those_of_lists(a, b, bound, start, stop):
    s, small = Stream(iter(a)), lambda k: k < bound
    assert list(s.take_while(small)) == list(takewhile(small, a))
    assert list(s.drop_while(small)) == list(dropwhile(small, a))
    assert list(s + b) == a + b == list(a + Stream(b))
    for step in (None, 1, 3):
        assert list(s[start:stop:step]) == a[start:stop:step]


@given(lists)
def test_unfolding_a_list_gives_its_elements(a):
    assert list(Stream.unfold(lambda rest: (rest[0], rest[1:]) if rest else None, a)) == a


@given(lists, lists)
def test_merging_sorts(a, b):
    assert list(Stream(sorted(a)).merge(sorted(b))) == sorted(a + b)
    assert list(Stream(sorted(a)).merge(sorted(b), unique=True)) == sorted({*a, *b})
    by_size = Stream(sorted(a, key=abs)).merge(sorted(b, key=abs), key=abs)
    assert list(by_size) == sorted(a + b, key=abs)


def test_hamming_numbers_by_merging():
    times = lambda k: h.map(k.__mul__)
    h = Stream.cons(1, lambda: times(2).merge(times(3), True).merge(times(5), unique=True))
    assert h[1690] == 2125764000


def test_slices_and_joins_read_only_what_they_give():
    source = count()
    s = Stream(source)
    assert list(s[1:6:2]) == [1, 3, 5]
    assert ([7] + s.drop(100)).head == 7
    assert next(source) == 6


@pytest.mark.parametrize("part", [slice(-1, None), slice(None, -1), slice(None, None, -1)])
def test_a_slice_goes_forwards_from_the_head(part):
    with pytest.raises(LazySeriesError):
        Stream(count())[part]


def test_a_step_of_unfold_gives_a_pair():
    with pytest.raises(TypeError, match="next seed"):
        Stream.unfold(lambda n: n + 1, 0).take(1)


@given(lists, lists)
def test_the_curried_operations_are_the_methods(a, b):
    a, b = sorted(a), sorted(b)
    for name, args in {
        "map": [abs], "filter": [bool], "drop": [2], "take": [3], "scan": [max], "merge": [b],
        "take_while": [bool], "drop_while": [bool], "zip_with": [operator.sub, b],
    }.items():  # fmt: skip
        expected = list(getattr(Stream(a), name)(*args))
        assert list(pipe(a, getattr(curried, name)(*args))) == expected
        assert list(getattr(curried, name)(*args, iter(a))) == expected
    assert list(pipe(a, curried.merge(b, unique=True), curried.concat(b))) == sorted({*a, *b}) + b


def test_a_curried_source_starts_a_pipeline():
    assert pipe(1, curried.iterate(lambda n: 2 * n), curried.tail, curried.head) == 2


def test_a_stream_refers_to_itself():
    fibs = Stream.cons(0, lambda: Stream.cons(1, lambda: fibs.zip_with(operator.add, fibs.tail)))
    assert fibs[90] == 2880067194370816120


def test_a_stream_refers_to_itself_through_iterators():
    multiples = lambda: heapq.merge(*(hamming.map(k.__mul__) for k in (2, 3, 5)))
    hamming = Stream.cons(1, lambda: (n for n, _ in groupby(multiples())))
    assert hamming[1690] == 2125764000


def test_an_element_that_needs_itself_is_an_error():
    s = Stream.cons(0, lambda: s.tail.map(abs))
    with pytest.raises(IllFoundedError):
        s[1]


def test_the_source_is_read_no_further_than_needed():
    source = count()
    s = Stream(source).map(abs).drop(2)
    assert s.take(3) == [2, 3, 4]
    assert next(source) == 5


def test_depth_costs_no_stack():
    s = Stream(count())
    for _ in range(50_000):
        s = s.map(lambda k: k + 1)
    assert s[1] == 50_001


def test_walking_without_the_head_takes_constant_memory():
    tracemalloc.start()
    # Outside the assertions, since pytest keeps every part of one alive.
    total = sum(islice(Stream(count()).map(abs).filter(bool), 30_000))
    last = Stream.iterate(lambda k: k + 1, 0).drop(30_000).head
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (total, last) == (450_015_000, 30_000)
    assert peak < 100_000


@pytest.mark.parametrize(
    ("error", "later"), [(KeyError, KeyError), (KeyboardInterrupt, LazySeriesError)]
)
def test_a_generator_that_has_raised_keeps_raising(error, later):
    def source():
        yield 1
        raise error

    s = Stream(source())
    with pytest.raises(error):
        s.take(2)
    with pytest.raises(later):
        s.take(2)
    assert s.head == 1


def test_threads_agree():
    s = Stream(k * k for k in count()).scan(operator.add)
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(lambda _: s[3000], range(8))) == {3000 * 3001 * 6001 // 6}


def test_an_ended_stream_has_no_head():
    with pytest.raises(IndexError):
        Stream([1])[1]
