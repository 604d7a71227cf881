"""Pickles that hold only calls of public names, and so outlive any change of private layout.

A value's `__reduce__` returns a public constructor with its arguments. `public` names that
constructor, and `PickledCall` stands for an argument that must itself be made by a call.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from types import FunctionType

Reduced = tuple[Callable[..., object], tuple[object, ...]]  # what __reduce__ returns


class PickledCall:
    """An object that pickles as the call `function(*args)`, and so is loaded as its result."""

    def __init__(self, function: Callable[..., object], *args: object) -> None:
        self.reduced: Reduced = function, args

    def __reduce__(self) -> Reduced:
        return self.reduced


class public(PickledCall):
    """An object that pickles as `lazyseries.<name>`.

    Pickle names a class by its `__module__`, which is private. That cannot be changed as a
    function's is by `publish`, because `inspect` needs it to find the source.
    """

    def __init__(self, name: str) -> None:
        super().__init__(getattr, PickledCall(import_module, "lazyseries"), name)
        self.name = name

    def __call__(self, *args: object) -> object:
        """Call the public object. `copy` needs this, since it uses `__reduce__` with no pickle."""
        return getattr(import_module("lazyseries"), self.name)(*args)


def publish(*values: object, module: str = "lazyseries") -> None:
    """Make pickles and tracebacks name functions and errors by where they are public."""
    for value in values:
        is_error = isinstance(value, type) and issubclass(value, Exception)
        if is_error or isinstance(value, FunctionType):
            value.__module__ = module
