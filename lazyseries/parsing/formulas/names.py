"""What the caller tells the parser about the names in a formula."""

from typing import NamedTuple


class Names(NamedTuple):
    """The roles of the names in a formula that may have parameters.

    Given this, the parser takes for a parameter every name that is not the variable, a constant or
    a function. Given None instead, it allows one such name, which is the variable.

    Attributes:
        variable: The name of the variable, or None if there is none, as in a point.
        declared: The names that are parameters whatever they look like, even `e` or `ax`.
        takes_any: Whether to let through a parameter that looks like a product, such as `ax`.
    """

    variable: str | None
    declared: frozenset[str] = frozenset()
    takes_any: bool = False
