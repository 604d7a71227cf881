"""`fold_right`, on a shallow stack and on one so deep that calls are abandoned and made again."""

import decimal
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st
from more_itertools import countable

from lazyseries import IllFoundedError, Stream

DEEP = 3000
at_each_depth = pytest.mark.parametrize("n", [5, DEEP])


@given(st.lists(st.integers()))
def test_it_folds_from_the_right(a):
    expected = reduce(lambda folded, x: (x, folded), reversed(a), None)
    assert Stream(a).fold_right(lambda x, rest: (x, rest()), None) == expected


def test_a_strict_fold_of_a_long_stream_has_its_value():
    assert Stream(range(100_000)).fold_right(lambda k, rest: k - rest(), 0) == -50_000


@at_each_depth
def test_it_reads_only_as_far_as_rest_is_called(n):
    source = countable(count())
    assert Stream(source).fold_right(lambda k, rest: k if k == n else rest(), None) == n
    assert source.items_seen == n + 1


@at_each_depth
def test_it_builds_a_lazy_stream_across_gaps(n):
    def keep_multiples(k, rest):
        return Stream.cons(k, rest) if k % n == 0 else rest()

    assert Stream.count().fold_right(keep_multiples, Stream()).take(3) == [0, n, 2 * n]


@at_each_depth
def test_rest_is_memoised(n):
    assert Stream(range(n)).fold_right(lambda _, rest: rest() + rest(), 1) == 2**n


@pytest.mark.parametrize(("n", "most"), [(20, 1), (DEEP, 2)])
def test_f_starts_at_most_twice_and_finishes_once(n, most):
    started, finished = Counter(), []

    def f(k, rest):
        started[k] += 1
        rest()
        finished.append(k)

    Stream(range(n)).fold_right(f, None)
    assert max(started.values()) == most
    assert finished == list(reversed(range(n)))


@at_each_depth
def test_f_can_catch_an_error_from_far_down(n):
    def f(k, rest):
        if k == 2 * n:
            raise KeyError
        try:
            return rest()
        except KeyError:
            if k != n:
                raise
            return k

    assert Stream.count().fold_right(f, None) == n


def test_an_error_from_far_down_has_a_short_traceback_to_its_origin():
    with pytest.raises(ZeroDivisionError) as caught:
        Stream.count(-DEEP).fold_right(lambda k, rest: 1 / k + rest(), 0)
    frames = traceback.extract_tb(caught.value.__traceback__)
    assert len(frames) < 1000
    assert frames[-1].name == "<lambda>"


def test_an_f_that_catches_everything_still_gets_the_right_value():
    def f(k, rest):
        try:
            return k + rest()
        except BaseException:
            return 0

    assert Stream(range(DEEP)).fold_right(f, 0) == sum(range(DEEP))


@at_each_depth
def test_context_variables_set_around_rest_reach_the_remainder(n):
    def f(k, rest):
        if k == n:
            return decimal.getcontext().prec
        with decimal.localcontext() as context:
            context.prec += 1
            return rest()

    assert Stream.count().fold_right(f, None) == decimal.getcontext().prec + n


@at_each_depth
@pytest.mark.parametrize("error", [KeyError, KeyboardInterrupt])
def test_a_lazy_fold_goes_on_after_an_exception(n, error):
    errors = [error]

    def f(k, rest):
        if k == n - 1 and errors:
            raise errors.pop()
        return Stream.cons(k, rest) if k % n == 0 else rest()

    s = Stream.count().fold_right(f, Stream())
    with pytest.raises(error):
        s[1]
    assert s[1] == n


@at_each_depth
def test_a_rest_that_needs_itself_is_ill_founded(n):
    rests = []

    def f(k, rest):
        rests.append(rest)
        return rests[0]() if k == n else rest()

    with pytest.raises(IllFoundedError):
        Stream.count().fold_right(f, None)


def test_deep_folds_nest():
    def total(n):
        return Stream(range(n)).fold_right(lambda k, rest: k + rest(), 0)

    folded = Stream(range(150)).fold_right(lambda k, rest: total(k) + rest(), 0)
    assert folded == sum(sum(range(k)) for k in range(150))


def test_threads_share_one_rest():
    rest = Stream(range(DEEP)).fold_right(lambda k, rest: [k, *rest()[:1]] if k else rest, [])
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda _: rest(), range(4)))
    assert values[0] == [1, 2]
    assert all(value is values[0] for value in values)
