"""Pickles hold calls of public names only, so they outlive any change of private layout."""

from importlib import import_module
from types import FunctionType
from typing import Any


class Call:
    """Pickles as `function(*args)`, to be made when the pickle is loaded."""

    def __init__(self, function: Any, *args: Any) -> None:
        self.reduced = function, args

    def __reduce__(self) -> tuple[Any, ...]:
        return self.reduced


def by_name(name: str) -> Call:
    return Call(getattr, Call(import_module, "lazyseries"), name)


def publish(*values: Any, module: str = "lazyseries") -> None:
    """Make pickles and tracebacks name classes and functions by where they are public."""
    for value in values:
        if isinstance(value, type | FunctionType):
            value.__module__ = module
