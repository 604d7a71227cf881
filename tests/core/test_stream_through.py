"""`through`, alone and at the end of a chain so long that its function is replayed."""

import itertools
from collections.abc import Iterator
from functools import partial, reduce
from itertools import count, groupby, islice

import more_itertools as more
import pytest
import toolz
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import LazySeriesError, Stream, TooLargeError, UndecidedError, budget

LONG = 150
alone_and_in_a_chain = pytest.mark.parametrize("length", [0, LONG])


def copy(elements):
    yield from elements


def chained(s, length=LONG, f=copy):
    return reduce(lambda before, _: before.through(f), range(length), s)


def as_lists(value):
    """Read nested iterators in order, as a careful user of itertools does."""
    if isinstance(value, Iterator | Stream | tuple | list):
        return [as_lists(part) for part in value]
    return value


CALLS = [
    (itertools.accumulate, max), (itertools.chain, [7]), (itertools.combinations, 2),
    (itertools.compress, [1, 0, 1]), (groupby,), (islice, 1, None, 2), (itertools.pairwise,),
    (itertools.tee, 3), (itertools.zip_longest, "ab"), (enumerate,), (sorted,),
    (toolz.unique,), (toolz.frequencies,), (toolz.merge_sorted, [0]),
    (partial(toolz.sliding_window, 2),), (partial(more.distribute, 2),), (partial(more.divide, 2),),
    (partial(more.partition, bool),), (more.chunked, 2), (more.ichunked, 2), (more.spy,),
    (more.consecutive_groups,), (more.groupby_transform, bool, str), (more.peekable,),
    (more.split_at, bool), (more.powerset,), (more.run_length.encode,),
    (lambda it: groupby(sorted(it)),),
    (lambda it: ((x + 1 for x in group) for _, group in groupby(it)),),
    (lambda it: (itertools.chain([first], islice(it, 1)) for first in it),),
]  # fmt: skip


@pytest.mark.parametrize("call", CALLS)
@given(a=st.lists(st.integers(0, 2), max_size=6))
def test_it_gives_what_the_function_gives(call, a):
    f, *args = call
    outer_first = list(Stream(a).through(f, *args))
    assert as_lists(outer_first) == as_lists(iter(f(iter(a), *args))) == as_lists(outer_first)


@pytest.mark.parametrize("call", CALLS)
def test_it_gives_the_same_deep_in_a_chain(call):
    f, *args = call
    a = [0, 0, 1, 2, 2, 0]
    s = chained(chained(Stream(a), 20).through(f, *args), 70, lambda it: (x for x in it))
    assert as_lists(list(s)) == as_lists(iter(f(iter(a), *args)))


def test_keywords_go_to_the_function_whatever_their_names():
    s = Stream([1]).through(lambda it, f, self: [*it, f, self], f=2, self=3)
    assert list(s) == [1, 2, 3]


def test_a_result_that_is_not_iterable_is_the_only_element():
    assert list(Stream("abc").through(more.ilen)) == [3]


def test_the_function_is_called_once_and_only_when_needed():
    calls = []
    s = Stream("ab").through(lambda it: calls.append(1) or it)
    assert calls == []
    assert list(s) == ["a", "b"] == list(s)
    assert calls == [1]


def test_an_endless_group_can_be_read():
    _, group = Stream.count().through(groupby, lambda n: n > 1)[1]
    assert group.take(3) == [2, 3, 4]


@pytest.mark.parametrize("f", [itertools.tee, partial(map, count)])
def test_independent_endless_iterators_are_not_read_to_their_ends(f):
    with budget(seconds=10):
        assert Stream.repeat(0).through(f)[1].head == 0


def test_iterators_that_share_a_failed_generator_do_not_seem_to_end():
    first, second = Stream([1, 0, 1]).through(lambda it: itertools.tee(1 // n for n in it))
    with pytest.raises(ZeroDivisionError):
        list(first)
    with pytest.raises(LazySeriesError, match="cannot resume"):
        list(second)


def test_a_stream_stopped_by_a_budget_says_so_afterwards():
    s = Stream.repeat(0).through(partial(filter, None))
    with budget(seconds=0.02), pytest.raises(UndecidedError):
        s.take(1)
    with pytest.raises(UndecidedError, match="cannot resume"):
        s.take(1)


def test_stop_iteration_from_the_function_is_not_taken_for_the_end():
    with pytest.raises(LazySeriesError, match="StopIteration"):
        Stream().through(toolz.first).take(1)


def test_a_chain_reads_its_source_no_further_than_needed():
    source = more.countable(count())
    s = chained(Stream(source), f=partial(itertools.chain, [-1]))
    assert s.take(LONG + 2)[-3:] == [-1, 0, 1]
    assert source.items_seen == 2


def test_a_chain_that_was_read_while_it_was_built_can_be_read_further():
    s = Stream.count()
    for _ in range(1000):
        s = s.tail.through(copy) if s.head < 3 else s.map(abs).through(copy)
    assert s.take(3) == [3, 4, 5]


def test_a_chain_may_be_hidden_in_functions():
    def nested(n):
        return Stream([n]).flat_map(lambda _: nested(n - 1) if n else count()).through(copy)

    assert nested(1000).take(3) == [0, 1, 2]


def test_a_chain_may_run_through_the_arguments():
    s = Stream.count()
    for _ in range(1000):
        s = Stream().through(itertools.chain, s)
    assert s.take(3) == [0, 1, 2]


def test_a_replay_sees_an_iterator_argument_from_its_start():
    s = Stream.count()
    for _ in range(LONG):
        s = s.through(lambda it, other: (b + a for b, a in zip(other, it)), count())
    assert s.take(4) == [n * (LONG + 1) for n in range(4)]


@alone_and_in_a_chain
def test_the_function_can_catch_an_error_of_its_input(length):
    failing = chained(Stream([1, 1, 0]).map(lambda n: 1 // n), length)
    assert list(chained(failing.through(more.iter_suppress, ZeroDivisionError), length)) == [1, 1]


@alone_and_in_a_chain
def test_an_error_of_the_input_is_raised_every_time(length):
    s = chained(Stream([1, 0]).map(lambda n: 1 // n), length + 1)
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            s.take(2)
    assert s.head == 1


def test_a_replay_that_differs_is_an_error():
    numbers = count()
    s = chained(Stream.count(), f=lambda it: (next(numbers) for _ in it))
    with pytest.raises(LazySeriesError, match="run again"):
        s.take(3)


def test_a_deep_chain_that_cannot_be_replayed_is_too_large():
    s = Stream.count()
    for _ in range(1000):
        s = s.through(groupby).flat_map(lambda pair: pair[1])
    with pytest.raises(TooLargeError):
        s.take(3)
