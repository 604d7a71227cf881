"""Pickles hold calls of public names only, so they outlive any change of private layout."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from types import FunctionType

Reduced = tuple[Callable[..., object], tuple[object, ...]]  # what __reduce__ returns


class PickledCall:
    """Pickles as `function(*args)`, to be made when the pickle is loaded."""

    def __init__(self, function: Callable[..., object], *args: object) -> None:
        self.reduced: Reduced = function, args

    def __reduce__(self) -> Reduced:
        return self.reduced


class public(PickledCall):
    """Pickles as `lazyseries.<name>`. A class keeps its own module, where `inspect` finds it."""

    def __init__(self, name: str) -> None:
        super().__init__(getattr, PickledCall(import_module, "lazyseries"), name)
        self.name = name

    def __call__(self, *args: object) -> object:
        """For `copy`, which makes the call at once."""
        return getattr(import_module("lazyseries"), self.name)(*args)


def publish(*values: object, module: str = "lazyseries") -> None:
    """Make pickles and tracebacks name functions and errors by where they are public."""
    for value in values:
        is_error = isinstance(value, type) and issubclass(value, Exception)
        if is_error or isinstance(value, FunctionType):
            value.__module__ = module
