"""The expression tree, and the one way to walk it.

A node has a *head*, which says what it is, and subtrees as its arguments. Subtrees may be shared. A
`Walk` visits a shared one once, and uses none of Python's stack, however deep the tree is.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Protocol, TypeVar, cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time

T = TypeVar("T")


class Callee(Protocol):
    """A function that a formula may call, with its name and the numbers of arguments it takes."""

    @property
    def name(self) -> str: ...

    @property
    def arities(self) -> Sequence[int]: ...

    @property
    def __call__(self) -> Callable[..., Number]: ...


class Head(Enum):
    """What a node is. The comments say what its `data` holds, where it has any."""

    NUMBER = auto()  # data: its value, which prints as one unsigned literal
    CONSTANT = auto()  # data: its name
    VARIABLE = auto()  # data: its name
    PARAMETER = auto()  # data: the symbolic atom of the parameter, which has a name
    VERBATIM = auto()  # data: text that has no value, such as "..."
    SUM = auto()  # data: for each argument, whether it is subtracted; the first never is
    NEGATIVE = auto()
    PRODUCT = auto()
    QUOTIENT = auto()
    POWER = auto()
    ROOT = auto()  # the square root
    CALL = auto()  # data: a Callee
    LIST = auto()  # an argument of hyper or Piecewise
    RELATION = auto()  # data: one of < <= == != >= >, "and" or "or"
    LABEL = auto()  # data: the name of something that is written as a call, such as O(x)


class Tree:
    """A node of an expression, with its subtrees. It is immutable, and compared by identity.

    Attributes:
        head: What the node is.
        args: Its subtrees.
        data: What else it needs (see `Head`). The properties give typed views of this.
        text: The node as text, with its precedence, once `text.text` has printed it.
    """

    __slots__ = ("args", "data", "head", "text")

    def __init__(self, head: Head, *args: Tree, data: object = None) -> None:
        self.head = head
        self.args = args
        self.data = data
        self.text: tuple[str, int] | None = None

    @property
    def value(self) -> Number:
        """The value of a NUMBER."""
        return cast(Number, self.data)

    @property
    def callee(self) -> Callee:
        """The function of a CALL."""
        return cast(Callee, self.data)

    @property
    def subtracted(self) -> tuple[bool, ...]:
        """For each argument of a SUM, whether it is subtracted."""
        return cast(tuple[bool, ...], self.data)

    @property
    def name(self) -> str:
        """The name of a symbol, a function or a relation, or the text of a VERBATIM."""
        return self.data if isinstance(self.data, str) else self.callee.name  # an atom has one too

    def with_args(self, args: Sequence[Tree]) -> Tree:
        """Return the same node with other subtrees."""
        return Tree(self.head, *args, data=self.data)


def leaf(head: Head, data: object) -> Tree:
    """Return a node that has no subtrees."""
    return Tree(head, data=data)


def call(callee: Callee, *args: Tree) -> Tree:
    """Return the tree of callee(*args)."""
    return Tree(Head.CALL, *args, data=callee)


def plus(a: Tree, b: Tree) -> Tree:
    """Return the tree of a + b as it stands. `layout.total` would tidy its signs."""
    return Tree(Head.SUM, a, b, data=(False, False))


def minus(a: Tree, b: Tree) -> Tree:
    """Return the tree of a - b as it stands."""
    return Tree(Head.SUM, a, b, data=(False, True))


class Walk:
    """The order in which to visit the nodes of a tree, found once and used for any number of folds.

    Args:
        root: The tree.
        is_known: Picks out nodes to treat as leaves. They are visited with no arguments.

    Attributes:
        steps: A program for a stack machine: pairs (node, count), each node after its arguments.
            The count is the number of results that the node takes off the stack, or None if the
            node has been visited before and its result is used again.
        shared: The nodes whose results are used again.

    Examples:
        >>> two = leaf(Head.NUMBER, 2)
        >>> Walk(plus(two, plus(two, two)))(lambda node, args: sum(args) if args else node.value)
        6
    """

    __slots__ = ("shared", "steps")

    def __init__(self, root: Tree, is_known: Callable[[Tree], object] | None = None) -> None:
        self.steps: list[tuple[Tree, int | None]] = []
        self.shared: set[Tree] = set()
        seen: set[Tree] = set()
        stack = [(root, False)]  # a node is ready once its arguments have their steps
        while stack:
            node, is_ready = stack.pop()
            if is_ready:
                self.steps.append((node, len(node.args)))
            elif not node.args or (is_known and is_known(node)):
                self.steps.append((node, 0))
            elif node in seen:
                self.shared.add(node)
                self.steps.append((node, None))
            else:
                seen.add(node)
                stack.append((node, True))
                stack += [(arg, False) for arg in reversed(node.args)]

    def __call__(self, visit: Callable[[Tree, list[T]], T]) -> T:
        """Return the root's result, where each node's is `visit(node, its arguments' results)`."""
        stack: list[T] = []
        kept: dict[Tree, T] = {}
        for node, count in self.steps:
            if count is None:
                stack.append(kept[node])
            elif not count:
                stack.append(visit(node, []))
            else:
                check_time()
                stack[-count:] = [visit(node, stack[-count:])]
                if node in self.shared:
                    kept[node] = stack[-1]
        return stack[0]


def renamed(tree: Tree, name: str) -> Tree:
    """Return the tree with its variable called by that name."""

    def visit(node: Tree, args: list[Tree]) -> Tree:
        return leaf(Head.VARIABLE, name) if node.head is Head.VARIABLE else node.with_args(args)

    return Walk(tree)(visit)
