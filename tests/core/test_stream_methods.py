"""The list methods of a stream: their values, laws, laziness, depth and memory."""

import builtins
import itertools
import operator
import sys
import tracemalloc
from collections import deque
from fractions import Fraction
from functools import reduce
from itertools import count, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from more_itertools import countable, interleave_longest, nth
from toolz import pipe

from lazyseries import IllFoundedError, LazySeriesError, Stream, UndecidedError, budget, curried
from lazyseries.testing.strategies import streams

lists = st.lists(st.integers(-5, 5), max_size=6)
rows = st.lists(lists, max_size=5)
any_stream = streams(st.integers(-5, 5))
functions = st.functions(like=lambda n: n, returns=st.integers(-5, 5), pure=True)
predicates = st.functions(like=lambda n: n, returns=st.booleans(), pure=True)
arrows = st.functions(like=lambda n: n, returns=lists, pure=True)

# Each leaves the stream 0, 1, 2, ... as it is, at least for its first thousand million elements.
IDENTITIES = {
    "flat_map": lambda s: s.flat_map(lambda n: [n]),
    "flat_map inside": lambda s: Stream([s]).flat_map(lambda row: row),
    "zip": lambda s: s.zip(Stream.repeat(0)).map(operator.itemgetter(0)),
    "zip on the right": lambda s: Stream.repeat(0).zip(s).map(operator.itemgetter(1)),
    "interleave": lambda s: s.interleave([]),
    "cycle": lambda s: s.cycle(),
    "tails": lambda s: s.tails().map(lambda rest: rest[:1]).flat_map(lambda first: first),
    "diagonal": lambda s: Stream([s]).diagonal(),
    "diagonal of a column": lambda s: s.map(lambda n: [n]).diagonal(),
    "through": lambda s: s.through(islice, 10**9),
}
each_identity = pytest.mark.parametrize("method", IDENTITIES.values(), ids=IDENTITIES)


@given(st.integers() | st.fractions(), st.integers() | st.fractions())
def test_count_is_that_of_itertools(start, step):
    assert Stream.count(start, step).take(5) == list(islice(count(start, step), 5))


def test_repeat_is_its_own_tail():
    ones = Stream.repeat(1)
    assert (ones.head, ones.tail) == (1, ones)


@given(st.lists(st.integers(), max_size=150))
def test_a_sequence_gives_its_elements(a):
    assert list(Stream(a)) == a == list(Stream(tuple(a)))


@given(lists)
def test_cycle_is_that_of_itertools(a):
    assert Stream(iter(a)).cycle().take(20) == list(islice(itertools.cycle(a), 20))


@given(lists, rows)
def test_zip_is_the_builtin(a, others):
    assert list(Stream(a).zip(*map(iter, others))) == list(zip(a, *others))


@given(lists, rows)
def test_interleave_goes_on_without_those_that_have_ended(a, others):
    assert list(Stream(a).interleave(*map(iter, others))) == list(interleave_longest(a, *others))


@given(lists, arrows)
def test_flat_map_is_a_nested_comprehension(a, f):
    assert list(Stream(a).flat_map(f)) == [y for x in a for y in f(x)]


@given(lists)
def test_tails_are_the_suffixes(a):
    assert [list(rest) for rest in Stream(a).tails()] == [a[i:] for i in range(len(a) + 1)]


@given(rows)
def test_diagonal_goes_by_the_sum_of_the_indices(table):
    places = sorted((i + j, i, x) for i, row in enumerate(table) for j, x in enumerate(row))
    assert list(Stream(map(iter, table)).diagonal()) == [x for _, _, x in places]


def test_diagonal_reaches_everything_among_empty_finite_and_infinite_rows():
    def row(i):
        return ((i, j) for j in [(), range(2), count()][i % 3])

    expected = {place for i in range(9) for place in islice(row(i), 9)}
    assert expected <= set(Stream.count().map(row).diagonal().take(200))


@given(lists)
def test_fold_is_reduce(a):
    assert Stream(a).fold(lambda x, y: (x, y), ()) == reduce(lambda x, y: (x, y), a, ())


@given(lists, lists, lists, st.integers(0, 14))
def test_agrees_compares_prefixes(common, a, b, n):
    a, b = common + a, common + b
    assert Stream(a).agrees(iter(b), n) is (a[:n] == b[:n])


def test_agrees_stops_at_the_first_difference():
    source = countable(count())
    assert not Stream(source).agrees([0, 1, 7, 3], 100)
    assert source.items_seen == 3


@given(any_stream)
def test_map_keeps_the_identity(s):
    assert s.map(lambda x: x).take(20) == s.take(20)


@given(any_stream, functions, functions)
def test_maps_fuse(s, f, g):
    assert s.map(f).map(g).take(20) == s.map(lambda x: g(f(x))).take(20)


@given(st.integers(), arrows)
def test_a_singleton_is_the_left_unit_of_flat_map(x, f):
    assert list(Stream([x]).flat_map(f)) == f(x)


@given(any_stream)
def test_a_singleton_is_the_right_unit_of_flat_map(s):
    assert s.flat_map(lambda x: [x]).take(20) == s.take(20)


@given(lists, arrows, arrows)
def test_flat_map_is_associative(a, f, g):
    s = Stream(a)
    assert list(s.flat_map(f).flat_map(g)) == list(s.flat_map(lambda x: Stream(f(x)).flat_map(g)))


@given(lists, predicates, predicates)
def test_filters_fuse(a, p, q):
    assert list(Stream(a).filter(p).filter(q)) == list(Stream(a).filter(lambda x: p(x) and q(x)))


@given(lists, functions, predicates)
def test_filter_commutes_with_map(a, f, p):
    assert list(Stream(a).map(f).filter(p)) == list(Stream(a).filter(lambda x: p(f(x))).map(f))


@given(any_stream, any_stream, functions)
def test_zip_with_fuses_with_map(s, t, f):
    fused = s.zip_with(lambda x, y: f(x) - y, t)
    assert s.map(f).zip(t).map(lambda pair: pair[0] - pair[1]).take(20) == fused.take(20)


@given(lists, functions)
def test_folds_fuse_with_map(a, f):
    s = Stream(a)
    assert s.map(f).fold(lambda y, x: x - y, 0) == s.fold(lambda y, x: f(x) - y, 0)
    fused = s.fold_right(lambda x, rest: f(x) - rest(), 0)
    assert s.map(f).fold_right(lambda x, rest: x - rest(), 0) == fused


@each_identity
def test_a_method_reads_its_source_once_and_only_as_needed(method):
    source = countable(count())
    s = method(Stream(source))
    assert source.items_seen == 0
    assert s.take(3) == [0, 1, 2] == s.take(3)
    assert source.items_seen == 3


@each_identity
def test_a_method_nests_to_any_depth(method):
    s = Stream.count()
    for _ in range(5 * sys.getrecursionlimit()):
        s = method(s)
    assert s.take(2) == [0, 1]


@each_identity
def test_a_stream_can_be_defined_by_itself_through_a_method(method):
    s = Stream.cons(0, lambda: method(s).map(lambda n: n + 1))
    assert s.take(50) == list(range(50))


@each_identity
def test_an_element_that_needs_itself_through_a_method_is_ill_founded(method):
    s = Stream.cons(0, lambda: method(s.drop(1)))
    for _ in range(2):
        with pytest.raises(IllFoundedError):
            s[1]


def test_long_runs_of_empty_rows_cost_no_stack():
    table = Stream.count().map(lambda n: [n] if n == 20_000 else [])
    assert table.flat_map(lambda row: row).head == table.diagonal().head == 20_000


def test_many_streams_can_be_combined_at_once():
    others = [[n, -n] for n in range(1, 20_000)]
    assert Stream([0]).zip(*others).head == tuple(range(20_000))
    assert Stream([0]).interleave(*others)[20_000] == -1


WALKS = {
    "flat_map": lambda n: nth(iter(Stream.count().flat_map(lambda k: [k])), n),
    "zip": lambda n: nth(iter(Stream.count().zip(Stream.count())), n),
    "interleave": lambda n: nth(iter(Stream.count().interleave(count())), n),
    "diagonal": lambda n: nth(iter(Stream.count().map(lambda k: [k, k]).diagonal()), n),
    "tails": lambda n: nth(iter(Stream.count().tails()), n),
    "cycle": lambda n: nth(Stream([1, 2]).cycle(), n),
    "through": lambda n: nth(iter(Stream.count().through(zip, Stream.count())), n),
    "through to a stream": lambda n: nth(iter(Stream.count().through(Stream)), n),
    "groups": lambda n: nth(iter(Stream.count().through(itertools.groupby)), n),
    "fold": lambda n: Stream(range(n)).fold(operator.add, 0),
    "curried fold": lambda n: pipe(range(n), curried.fold(operator.add, 0)),
    "fold_right": lambda n: nth(iter(Stream.count().fold_right(Stream.cons, Stream())), n),
    "agrees": lambda n: Stream.count().agrees(Stream.count(), n),
}


@pytest.mark.parametrize("walk", WALKS.values(), ids=WALKS)
def test_a_walk_without_the_head_takes_constant_memory(walk):
    tracemalloc.start()
    walk(5000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000


ENDLESS = {
    "flat_map": lambda: Stream.repeat([]).flat_map(lambda row: row).head,
    "diagonal": lambda: Stream.repeat([]).diagonal().head,
    "fold": lambda: Stream.repeat(1).fold(operator.add, 0),
    "fold_right": lambda: Stream.repeat(1).fold_right(lambda n, rest: n + rest(), 0),
    "through": lambda: Stream([1]).cycle().through(sum).head,
    "agrees": lambda: Stream.repeat(1).agrees(Stream.repeat(1), 10**15),
}


@pytest.mark.parametrize("search", ENDLESS.values(), ids=ENDLESS)
def test_seconds_bound_an_endless_search(search):
    with budget(seconds=0.05), pytest.raises(UndecidedError, match="seconds"):
        search()


def is_interrupted(work, line):
    """Run `work` with a Ctrl-C at the given count of lines, and return whether it got that far."""
    lines = count()

    def trace(frame, event, argument):
        module = frame.f_globals.get("__name__", "")
        # `value` holds the lock, and a traced line, unlike a signal, can skip the end of a `with`.
        is_ours = module.startswith("lazyseries.core.streams") and frame.f_code.co_name != "value"
        if event == "line" and is_ours and next(lines) == line:
            raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


RESUMABLE = {name: method for name, method in IDENTITIES.items() if name != "through"}
RESUMABLE["fold_right"] = lambda s: Stream.cons(0, lambda: s.fold_right(Stream.cons, s)).drop(1)


@pytest.mark.parametrize("method", RESUMABLE.values(), ids=RESUMABLE)
def test_ctrl_c_at_any_line_loses_nothing(method):
    for line in count():
        s = method(Stream(count()))
        if not is_interrupted(lambda s=s: s.take(2), line):
            break
        assert s.take(4) == [0, 1, 2, 3]
    assert line > 20


def test_ctrl_c_in_through_gives_the_right_elements_or_a_named_error():
    outcomes = set()
    for line in count():
        s = Stream(count()).through(islice, 9)
        if not is_interrupted(lambda s=s: s.take(2), line):
            break
        try:
            outcomes.add(tuple(s.take(4)))
        except LazySeriesError as error:
            outcomes.add(str(error))
    assert outcomes == {(0, 1, 2, 3), "the source iterator was interrupted and cannot resume."}


@pytest.mark.parametrize(
    "known", [[1, 2], (1, 2), range(1, 3), b"\1\2", {1: 0, 2: 0}, deque([1, 2]), Stream([1, 2])]
)
def test_a_plain_collection_prints_at_once(known):
    assert repr(Stream(known)) == "Stream([1, 2])"


def test_printing_forces_nothing():
    source = countable(count())
    s = Stream(source).map(Fraction)
    assert repr(s) == "Stream([...])"
    s.take(1)
    assert (repr(s), source.items_seen) == ("Stream([Fraction(0, 1), ...])", 1)


def test_printing_cuts_a_long_or_cyclic_stream():
    assert repr(Stream(range(10))) == "Stream([0, 1, 2, 3, 4, 5, 6, 7, 8, 9])"
    assert repr(Stream(range(10**30))) == "Stream([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, ...])"
    assert repr(Stream.repeat(0)) == "Stream([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, ...])"


def test_printing_ends_for_a_stream_that_contains_itself():
    s = Stream.cons(1, lambda: [s])
    list(s)
    assert repr(s) == "Stream([1, Stream([...])])"


def test_printing_cuts_deep_nesting():
    s = reduce(lambda inner, _: Stream([inner]), range(5000), Stream())
    assert repr(s) == "Stream([Stream([Stream([Stream([...])])])])"


CALLS = {
    "cycle": [], "flat_map": [range], "zip": ["ab", "cde"], "interleave": ["ab", "c"],
    "through": [islice, 1, 3],
}  # fmt: skip


@pytest.mark.parametrize("name", CALLS)
def test_a_curried_operation_is_the_method(name):
    expected = getattr(Stream([1, 2, 3]), name)(*CALLS[name]).take(9)
    assert pipe([1, 2, 3], getattr(curried, name)(*CALLS[name]), curried.take(9)) == expected


def test_curried_folds_and_sources_make_a_pipeline():
    table = pipe(curried.count(1), curried.tails, curried.diagonal)
    assert pipe(table, curried.agrees([1, 2, 2, 3, 3, 3], 6))
    assert pipe(curried.repeat(2), curried.take(3), curried.fold(operator.mul, 1)) == 8
    assert pipe(count(), curried.fold_right(lambda n, rest: n if n > 3 else rest(), None)) == 4


def test_a_star_import_hides_nothing_of_builtins_or_itertools():
    assert not set(curried.__all__) & {*dir(builtins), *dir(itertools)}


def test_an_ill_founded_stream_still_prints():
    looping = Stream.cons(1, lambda: looping.tail)
    with pytest.raises(IllFoundedError):
        looping.take(2)
    assert repr(looping) == "Stream([1, ...])"
