"""Remainders o, O and Θ, and how they propagate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .monomials import Monomial, by_size, compare


class Rest(NamedTuple):
    """A remainder. It is `smooth` if it is known not to oscillate, so that it has a derivative."""

    size: Monomial
    kind: str
    smooth: bool = True

    def times(self, m: Monomial, kind: str = "Theta", smooth: bool = True) -> Rest:
        if any(factor.waves for factor in m.closed):
            kind, smooth = "O" if kind == "Theta" else kind, False
        weakest = next(k for k in ("o", "O", "Theta") if k in (kind, self.kind))
        return Rest(self.size * m, weakest, smooth and self.smooth)


def largest(rests: Sequence[Rest]) -> Rest:
    """The sum of remainders, by Stoutemyer's rules."""
    size = max((rest.size for rest in rests), key=by_size)
    kinds = [r.kind for r in rests if r.kind != "o" and not compare(r.size, size)]
    kind = "o" if not kinds else "Theta" if kinds == ["Theta"] else "O"
    return Rest(size, kind, all(rest.smooth for rest in rests))
