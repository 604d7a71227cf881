"""Remainders o, O and Θ, and how they propagate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from lazyseries.series.expansion.monomials import Monomial, by_size, compare

RemainderKind = Literal["o", "O", "Theta"]
KINDS: tuple[RemainderKind, ...] = ("o", "O", "Theta")  # the weakest claim first


class Remainder(NamedTuple):
    """A remainder. It is `smooth` if it is known not to oscillate, so that it has a derivative.

    It is `real` if no complex number can have gone into it.
    """

    size: Monomial
    kind: RemainderKind
    smooth: bool = True
    real: bool = True

    def absorbs(self, m: Monomial) -> bool:
        """Whether a term of that size would be lost in it."""
        order = compare(m, self.size)
        return order < 0 or order == 0 and self.kind != "o"

    def times(self, m: Monomial, kind: RemainderKind = "Theta", smooth: bool = True) -> Remainder:
        if any(factor.oscillates for factor in m.closed):
            kind, smooth = "O" if kind == "Theta" else kind, False
        weakest = next(k for k in KINDS if k in (kind, self.kind))
        return Remainder(self.size * m, weakest, smooth and self.smooth, self.real)


def largest(rests: Sequence[Remainder]) -> Remainder:
    """The sum of remainders, by Stoutemyer's rules."""
    size = max((rest.size for rest in rests), key=by_size)
    kinds = [r.kind for r in rests if r.kind != "o" and not compare(r.size, size)]
    kind: RemainderKind = "o" if not kinds else "Theta" if kinds == ["Theta"] else "O"
    return Remainder(
        size, kind, all(rest.smooth for rest in rests), all(rest.real for rest in rests)
    )
