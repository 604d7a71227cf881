"""Walks over a directed graph that use no stack, however deep it is."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

H = TypeVar("H", bound=Hashable)
T = TypeVar("T")


def postorder(
    root: T, children: Callable[[T], Iterable[T]], key: Callable[[T], Hashable] = id
) -> Iterator[T]:
    """Yield each node once, after its children, which are taken from left to right.

    Nodes are the same if their keys are. The walk is lazy: a node's children are asked for when it
    is first met. An edge that closes a cycle is passed over.

    >>> list(postorder(4, lambda n: range(1, n), key=int))
    [1, 2, 3, 4]
    """
    seen = {key(root): root}  # which keeps each node alive, so that its id stays its own
    path = [(root, iter(children(root)))]
    while path:
        node, unvisited = path[-1]
        for child in unvisited:
            if key(child) not in seen:
                seen[key(child)] = child
                path.append((child, iter(children(child))))
                break
        else:
            path.pop()
            yield node


def reachable(start: H, successors: Callable[[H], Iterable[H]]) -> set[H]:
    """Return the nodes that some path from the start leads to, with the start itself.

    >>> sorted(reachable(1, lambda n: [2 * n % 7]))
    [1, 2, 4]
    """
    return set(postorder(start, successors, key=lambda node: node))
