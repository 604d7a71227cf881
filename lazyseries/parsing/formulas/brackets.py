"""Matching the brackets in a list of tokens.

Only the depth is counted, so any closing bracket matches any opening one. It is the parser that
refuses `(x]`. Bars are not counted, since the same token opens and closes them.
"""

from collections.abc import Container, Sequence

from lazyseries.parsing.formulas.tokens import CLOSING, OPENING, Token


def depth_change(
    token: Token, opening: Container[str] = OPENING, closing: Container[str] = CLOSING
) -> int:
    """Return 1 for a token that opens a bracket, -1 for one that closes it, and otherwise 0."""
    if token.kind in opening:
        return 1
    return -1 if token.kind in closing else 0


def partner(
    tokens: Sequence[Token],
    first: int,
    stop: int,
    opening: Container[str] = OPENING,
    closing: Container[str] = CLOSING,
) -> int | None:
    """Return the position of the token that closes the bracket at `first`.

    A token that opens no bracket is its own partner. The result is None if the bracket is still
    open at the position `stop`. Only the kinds in `opening` and `closing` count as brackets.
    """
    depth = 0
    for k in range(first, min(stop, len(tokens))):
        depth += depth_change(tokens[k], opening, closing)
        if depth <= 0:
            return k
    return None


def after_exponent(tokens: Sequence[Token], k: int) -> int:
    """Return the position after the exponent whose ^ or "raised" token is at k.

    The exponent is one token or one bracket, perhaps with a minus sign. The result is never beyond
    the "end" token.
    """
    if tokens[k].kind == "^":
        k += 1
    if tokens[k].kind == "-":
        k += 1
    end = len(tokens) - 1
    last = partner(tokens, k, end)
    return end if last is None else last + 1
