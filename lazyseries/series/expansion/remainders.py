"""Remainders o, O and Θ, and the rules by which they are added and multiplied.

For a monomial m, o(m) is negligible beside m, O(m) is at most a constant times m, and Θ(m) is of
exactly the order of m. The rules are those of Stoutemyer's "Series misdemeanors".
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from lazyseries.series.expansion.monomials import Monomial, by_size, compare

RemainderKind = Literal["o", "O", "Theta"]
# A product of remainders has the kind that comes first here.
KINDS: tuple[RemainderKind, ...] = ("o", "O", "Theta")


class Remainder(NamedTuple):
    """The part of an expansion that is not known.

    Attributes:
        size: The monomial with which it is compared.
        kind: What is claimed of that comparison.
        smooth: Whether it is known not to oscillate, so that its derivative can be bounded too.
        real: Whether no complex number can have gone into it.
    """

    size: Monomial
    kind: RemainderKind
    smooth: bool = True
    real: bool = True

    def absorbs(self, m: Monomial) -> bool:
        """Return whether a term with that monomial would be lost in this remainder."""
        order = compare(m, self.size)
        if order == 0:
            return self.kind != "o"
        return order < 0

    def times(self, m: Monomial, kind: RemainderKind = "Theta", smooth: bool = True) -> Remainder:
        """Return the product with a real factor that is o(m), O(m) or Θ(m), by default the last."""
        if any(factor.oscillates for factor in m.closed):
            smooth = False
            if kind == "Theta":  # m may vanish again and again
                kind = "O"
        product_kind = next(k for k in KINDS if k in (kind, self.kind))
        return Remainder(self.size * m, product_kind, smooth and self.smooth, self.real)


def sum_of_remainders(remainders: Sequence[Remainder]) -> Remainder:
    """Return the sum of one or more remainders. Only the largest decide its size and kind."""
    size = max((r.size for r in remainders), key=by_size)
    dominant = [r.kind for r in remainders if r.kind != "o" and compare(r.size, size) == 0]
    kind: RemainderKind
    if not dominant:
        kind = "o"
    elif dominant == ["Theta"]:  # nothing can cancel it
        kind = "Theta"
    else:
        kind = "O"
    smooth = all(r.smooth for r in remainders)
    real = all(r.real for r in remainders)
    return Remainder(size, kind, smooth, real)
