"""The names that a formula may call. A formula binds them once, when it is parsed.

The library's own functions and those that users define are kept apart. A user's function hides
one of the library's that has the same name, unless that name is reserved.
"""

from lazyseries.core.trees.tree import Callee
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import CONSTANTS

BUILT_IN: dict[str, Callee] = {}
USERS: dict[str, Callee] = {}
# Any other name of ours gives way to a user's function or variable, so adding one breaks nothing.
_RESERVED = (
    "exp log sqrt cbrt expm1 log1p sin cos tan cot sec csc asin acos atan sinh cosh tanh asinh "
    "acosh atanh gamma loggamma digamma polygamma factorial erf erfc Ei zeta zeta_derivative "
    "stieltjes LambertW abs min max"
)
RESERVED = frozenset(_RESERVED.split())


def define(callee: Callee) -> None:
    """Enter a user's function in the table, in place of an earlier one of its name."""
    name = callee.name
    is_identifier = isinstance(name, str) and name.isidentifier()
    if not is_identifier or name in CONSTANTS:
        raise DomainError(f"{name!r} cannot be the name of a function.")
    if name in RESERVED:
        raise DomainError(f"{name} is one of the library's own functions. Choose another name.")
    USERS[name] = callee


def check_name(callee: Callee, *, is_users: bool) -> None:
    """Raise TypeError if the function's name has come to mean another function.

    A pickle holds a function by its name alone. So a user's function must still be the one entered
    under that name, and one of the library's must not be hidden by a user's.
    """
    expected = callee if is_users else None
    if USERS.get(callee.name) is not expected:
        raise TypeError(
            f"another function has taken the name {callee.name} since this value was made, "
            "so it cannot be pickled. Make the value again."
        )
