"""Transforms that run a function on a matrix, after Piponi, "Automatic even/odd splitting"."""

import sys


def __getattr__(name: str) -> object:
    """Return the class `Automaton`, for a pickle of release 0.2 that names it by this path."""
    if name != "Automaton":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(sys.modules["lazyseries"], name)
