"""Entries of the table that take an index, or that are given by an equation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..bridges import sympy_bridge
from ..errors import DomainError, TooLargeError
from ..ground.names import FUNCTIONS
from ..ground.pickling import public
from ..ground.scalars import native, origin
from ..text import layout
from .function import Function, Helper


class Family:
    """Functions indexed by a natural number, called as f(n, x)."""

    arities = (2,)
    _built_in = True

    def __init__(self, name: str, member: Callable[[int], Function]) -> None:
        self.name = self.__name__ = name
        self._member = member
        self._members: dict[int, Function] = {}
        FUNCTIONS[name] = self

    def __call__(self, n: int, x: Any) -> Any:
        n = native(n)
        if type(n) is not int or n < 0:
            raise DomainError(f"the first argument of {self.name} is a natural number, not {n!r}.")
        if n > 10_000:
            raise TooLargeError(f"the order of {self.name} may be at most 10,000.")
        if origin(x) == "sympy":
            return sympy_bridge.call(self.name, n, x)
        if n not in self._members:
            member = self._member(n)
            if isinstance(member, Helper):
                member._template = f"{self.name}({layout.show(n)}, {{}})"
                member._index = self, n
            self._members.setdefault(n, member)
        return self._members[n](x)

    def __repr__(self) -> str:
        return f"<function {self.name}(n, x)>"

    def __reduce__(self) -> tuple[Any, ...]:
        return public(self.name).__reduce__()


class Implicit(Helper):
    """An infinitesimal function of a large argument, given by a contraction y = equation(x, y)."""

    def __init__(self, name: str, equation: Any, derivative: Any) -> None:
        super().__init__(name, derivative=derivative)
        self.equation = equation
