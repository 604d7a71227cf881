"""Finding a function by its name. The special functions load when a name is first missed."""

from lazyseries.core.runtime import locks
from lazyseries.core.trees.tree import Callee
from lazyseries.symbolic.functions.table import BUILT_IN, USERS


def everything() -> dict[str, Callee]:
    """All our functions. The further ones load on first use."""
    locks.load("lazyseries.symbolic.special.entries")
    return BUILT_IN


def find_built_in(name: str) -> Callee | None:
    return BUILT_IN.get(name) or everything().get(name)


def named(name: str) -> Callee | None:
    return USERS.get(name) or find_built_in(name)
