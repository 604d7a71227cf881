"""Where an expansion is taken, and one term of it in the user's own variable."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from ..bridges import sympy_bridge
from ..functions import power
from ..ground.arrays import is_array
from ..ground.pickling import public
from ..ground.queries import sign
from ..ground.scalars import divide, int_if_whole
from ..text import layout
from ..text.formula import parse
from ..text.latex import latex
from .monomials import Closed, Monomial, as_data, by_size, from_data

Powers = list[tuple[str, Any]]
_parsed = lru_cache(maxsize=4096)(parse)


class Point(NamedTuple):
    """x = at + direction/X at a finite point, and x = direction·X where `at` is infinite."""

    at: Any = 0
    direction: Any = 1
    name: str = "x"

    @property
    def is_far(self) -> bool:
        return type(self.at) is float and math.isinf(self.at)

    def __str__(self) -> str:
        if self.is_far:
            return f"{self.name} = {layout.product(self.direction, [('oo', 1)])}"
        side = {1: "the right", -1: "the left"}.get(self.direction) or f"direction {self.direction}"
        return f"{self.name} = {self.at} from {side}"

    def _offset(self) -> str:
        """x - at."""
        if self.is_far or self.at == 0:
            return self.name
        return layout.total([self.name, layout.show(-self.at)])

    def _distance(self) -> str:
        """X where the point is infinite, and 1/X elsewhere."""
        if self.direction == 1:
            return self._offset()
        if self.direction == -1 and self._offset() != self.name:
            return layout.total([layout.show(self.at), f"-{self.name}"])
        return layout.product(divide(1, self.direction), [(self._offset(), 1)])

    def _log(self, k: int) -> str:
        inner = f"{'' if self.is_far else '-'}log({self._distance()})"
        return "log(" * (k - 1) + inner + ")" * (k - 1)

    def powers(self, m: Monomial) -> tuple[Any, Powers]:
        """The monomial as a constant times powers of formulas."""
        unit: Any = 1
        powers: Powers = []
        for k in sorted(g for g in m.powers if type(g) is int):
            e = m.powers[k]
            if k == 0:
                e = e if self.is_far else -e
                natural = self.direction == -1 and self._offset() != self.name
                if type(e) is int and not natural:
                    unit = unit * power(self.direction, -e)
                powers.append(
                    (self._offset() if type(e) is int and not natural else self._distance(), e)
                )
            elif k == 1 and type(e) is int and not self.is_far:
                unit = -unit if e % 2 else unit
                powers.append((self._log(1)[1:], e))
            else:
                powers.append((self._log(k), e))
        if inside := sorted((g for g in m.powers if isinstance(g, Monomial)), key=by_size)[::-1]:
            powers.append((f"exp({layout.total(self.write(m.powers[g], g) for g in inside)})", 1))
        return unit, powers + sorted(
            (g.text, e) for g, e in m.powers.items() if isinstance(g, Closed)
        )

    def write(
        self, coefficient: Any, m: Monomial, show: Callable[[Any], Any] = int_if_whole
    ) -> str:
        unit, powers = self.powers(m)
        return layout.product(show(coefficient if unit == 1 else coefficient * unit), powers)

    def size(self, m: Monomial) -> str:
        """The monomial, without regard to its sign."""
        powers = self.powers(m)[1]
        return powers[0][0] if [e for _, e in powers] == [1] else layout.product(1, powers)


class Term:
    """One term of an expansion: a coefficient times a monomial that is positive near the point.

    Expansions make these. The constructor is the stored form: `factors` is a tuple of pairs
    (generator, exponent) in X, which is x/direction at infinity and direction/(x - at) elsewhere.
    A generator is ("log", k) for the kth logarithm of X, ("exp", factors), or ("closed", ...).
    """

    __slots__ = ("_coefficient", "_monomial", "_point")

    def __init__(
        self, coefficient: Any, factors: Any = (), at: Any = 0, direction: Any = 1, name: str = "x"
    ) -> None:
        self._coefficient, self._point = coefficient, Point(at, direction, name)
        self._monomial = factors if isinstance(factors, Monomial) else from_data(factors)

    @property
    def coefficient(self) -> Any:
        """The constant factor."""
        return self._coefficient

    @property
    def exponent(self) -> Any:
        """The power of the distance to the point; at infinity, the power of x."""
        e = self._monomial.powers.get(0, 0)
        return e if self._point.is_far else -e

    def _monomial_text(self) -> str:
        point = self._point if self._monomial.closed else self._point._replace(name="x")
        return point.write(1, self._monomial)

    def __call__(self, x: Any) -> Any:
        """The value at x."""
        c = self._coefficient
        if is_array(x) and x.dtype.kind != "O":
            c = complex(c) if sign(c) is None else float(c)
        return int_if_whole(
            c * _parsed(self._monomial_text())(x)
            + (0 * x if is_array(x) or type(x) is float else 0)
        )

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Term):
            mine, theirs = ((t._monomial, t._point, t._coefficient) for t in (self, other))
            return mine == theirs
        return not self._monomial.powers and bool(self._coefficient == other)

    def __hash__(self) -> int:
        return hash(
            (self._coefficient, self._monomial) if self._monomial.powers else self._coefficient
        )

    def __repr__(self) -> str:
        return self._point.write(self._coefficient, self._monomial)

    def __reduce__(self) -> tuple[Any, ...]:
        return public("Term"), (self._coefficient, as_data(self._monomial), *self._point)

    def _repr_latex_(self) -> str:
        return f"${latex(str(self))}$"

    def _sympy_(self) -> Any:
        sympy = sys.modules["sympy"]
        symbol = sympy_bridge.symbol_for(self._point.name)
        return sympy.sympify(self._coefficient, strict=True) * sympy_bridge.to_sympy(
            self._monomial_text(), symbol
        )
