"""The names that a formula may call. A formula binds them once, when it is parsed."""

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
    """Enter a user's function, in place of an earlier one of its name."""
    name = callee.name
    if not (isinstance(name, str) and name.isidentifier()) or name in CONSTANTS:
        raise DomainError(f"{name!r} cannot be the name of a function.")
    if name in RESERVED:
        raise DomainError(f"{name} is one of the library's own functions. Choose another name.")
    USERS[name] = callee


def check_name(callee: Callee, is_users: bool) -> None:
    """A pickle holds a function by its name, which must still mean it."""
    if USERS.get(callee.name) is not (callee if is_users else None):
        raise TypeError(
            f"another function has taken the name {callee.name} since this value was made, "
            "so it cannot be pickled. Make the value again."
        )
