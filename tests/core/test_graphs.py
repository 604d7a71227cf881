"""The walks over a graph, against their recursive and fixed-point definitions."""

from hypothesis import given
from hypothesis import strategies as st

from lazyseries.core.runtime.graphs import postorder, reachable

SIZE = 6
# The successors of each node. There may be cycles, loops and repeated edges.
successors = st.lists(st.integers(0, SIZE - 1), max_size=3)
graphs = st.lists(successors, min_size=SIZE, max_size=SIZE)


def recursive_postorder(graph, node, seen):
    seen.add(node)
    for child in graph[node]:
        if child not in seen:
            yield from recursive_postorder(graph, child, seen)
    yield node


@given(graphs)
def test_postorder_is_the_recursive_walk(graph):
    expected = list(recursive_postorder(graph, 0, set()))
    assert list(postorder(0, graph.__getitem__, key=int)) == expected


def test_postorder_tells_equal_nodes_apart_by_identity():
    shared = []
    assert list(postorder([shared, [], shared], iter)) == [[], [], [[], [], []]]


def test_postorder_is_not_misled_by_nodes_that_are_made_afresh():
    def children(node):
        (depth,) = node
        return ([depth - 1] for _ in range(2)) if depth else ()

    assert sum(1 for _ in postorder([5], children)) == 2**6 - 1


def test_postorder_asks_for_children_only_as_far_as_it_is_read():
    asked = []

    def children(node):
        asked.append(node)
        return [1, 2] if node == 0 else []

    assert next(postorder(0, children, key=int)) == 1
    assert asked == [0, 1]


@given(graphs)
def test_reachable_is_the_closure_under_successors(graph):
    closure = {0}
    for _ in range(SIZE):
        closure |= {child for node in closure for child in graph[node]}
    assert reachable(0, graph.__getitem__) == closure


def test_a_long_path_costs_no_stack():
    assert len(reachable(20_000, lambda n: [n - 1] if n else [])) == 20_001
