"""The names that a formula may call. A formula binds them once, when it is parsed."""

from ..constants import CONSTANTS
from ..errors import DomainError
from ..expressions.tree import Callee

BUILT_IN: dict[str, Callee] = {}
USERS: dict[str, Callee] = {}


def define(callee: Callee) -> None:
    """Enter a user's function, in place of an earlier one of its name."""
    name = callee.name
    if not (isinstance(name, str) and name.isidentifier()) or name in CONSTANTS:
        raise DomainError(f"{name!r} cannot be the name of a function.")
    if name in BUILT_IN:
        raise DomainError(f"{name} is one of the library's own functions. Choose another name.")
    USERS[name] = callee
