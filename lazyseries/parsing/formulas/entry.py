"""The way in to the parser, which loads when the first text is read."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple, cast

from lazyseries.core.runtime.locks import load

if TYPE_CHECKING:
    from lazyseries.parsing.formulas.parser import Parser


class Names(NamedTuple):
    """For a formula with parameters, which are all its names but the variable."""

    variable: str | None
    declared: frozenset[str] = frozenset()  # those that are parameters whatever they look like
    takes_any: bool = False  # whether a name that may be a slip is let through


@cache
def _parser() -> type[Parser]:
    return cast("type[Parser]", load("lazyseries.parsing.formulas.parser").Parser)


def parsed(text: str, names: Names | None = None) -> Parser:
    return _parser()(text, names)
