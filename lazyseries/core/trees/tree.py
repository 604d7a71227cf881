"""The tree, and the one way to walk it, which costs no stack and visits a shared part once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Protocol, TypeVar, cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time

T = TypeVar("T")


class Callee(Protocol):
    """What a formula may call."""

    @property
    def name(self) -> str: ...

    @property
    def arities(self) -> Sequence[int]: ...

    @property
    def __call__(self) -> Callable[..., Number]: ...


class Head(Enum):
    NUMBER = auto()  # data: its value, which prints as one unsigned literal
    CONSTANT = auto()  # data: its name
    VARIABLE = auto()  # data: its name
    PARAMETER = auto()  # data: its atom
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
    """Immutable, and compared by identity. `text` remembers how it was written."""

    __slots__ = ("args", "data", "head", "text")

    def __init__(self, head: Head, *args: Tree, data: object = None) -> None:
        self.head, self.args, self.data = head, args, data
        self.text: tuple[str, int] | None = None

    @property
    def value(self) -> Number:
        return cast(Number, self.data)

    @property
    def callee(self) -> Callee:
        return cast(Callee, self.data)

    @property
    def subtracted(self) -> tuple[bool, ...]:
        return cast(tuple[bool, ...], self.data)

    @property
    def name(self) -> str:
        return self.data if isinstance(self.data, str) else self.callee.name  # an atom has one too

    def with_args(self, args: Sequence[Tree]) -> Tree:
        return Tree(self.head, *args, data=self.data)


def leaf(head: Head, data: object) -> Tree:
    return Tree(head, data=data)


def call(callee: Callee, *args: Tree) -> Tree:
    return Tree(Head.CALL, *args, data=callee)


def plus(a: Tree, b: Tree) -> Tree:
    return Tree(Head.SUM, a, b, data=(False, False))


def minus(a: Tree, b: Tree) -> Tree:
    return Tree(Head.SUM, a, b, data=(False, True))


class Walk:
    """The nodes of a tree, each after its arguments, with the number of those that it visits.

    A count of None marks a shared node that has been visited before. A node that `is_known` is
    visited with no arguments.
    """

    __slots__ = ("shared", "steps")

    def __init__(self, root: Tree, is_known: Callable[[Tree], object] | None = None) -> None:
        self.steps: list[tuple[Tree, int | None]] = []
        self.shared: set[Tree] = set()
        seen: set[Tree] = set()
        stack = [(root, False)]
        while stack:
            node, is_ready = stack.pop()
            if is_ready:
                self.steps.append((node, len(node.args)))
            elif not node.args or is_known and is_known(node):
                self.steps.append((node, 0))
            elif node in seen:
                self.shared.add(node)
                self.steps.append((node, None))
            else:
                seen.add(node)
                stack.append((node, True))
                stack += [(arg, False) for arg in reversed(node.args)]

    def __call__(self, visit: Callable[[Tree, list[T]], T]) -> T:
        """`visit(node, what it gave for the arguments)`, from the leaves to the root."""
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
    """The tree with its variable called by that name."""

    def visit(node: Tree, args: list[Tree]) -> Tree:
        return leaf(Head.VARIABLE, name) if node.head is Head.VARIABLE else node.with_args(args)

    return Walk(tree)(visit)
