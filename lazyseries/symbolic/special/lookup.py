"""Finding a function by its name. The special functions load when a name is first missed."""

from lazyseries.core.runtime import locks
from lazyseries.core.trees.tree import Callee
from lazyseries.symbolic.functions.table import BUILT_IN, USERS


def all_built_ins() -> dict[str, Callee]:
    """Return all the library's functions by name, after loading the special ones."""
    locks.load("lazyseries.symbolic.special.entries")
    return BUILT_IN


def find_built_in(name: str) -> Callee | None:
    """Return the library's function of that name, if it has one."""
    return BUILT_IN.get(name) or all_built_ins().get(name)


def named(name: str) -> Callee | None:
    """Return the function that the name means: a user's if there is one, or else the library's."""
    return USERS.get(name) or find_built_in(name)
