"""Pickles hold calls of public names only, so they outlive any change of private layout."""

import pkgutil
from typing import Any


class Call:
    """Pickles as `function(*args)`, to be made when the pickle is loaded."""

    def __init__(self, function: Any, *args: Any) -> None:
        self.reduced = function, args

    def __reduce__(self) -> tuple[Any, ...]:
        return self.reduced


def by_name(name: str) -> Call:
    return Call(pkgutil.resolve_name, f"lazyseries:{name}")
