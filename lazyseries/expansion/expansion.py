"""Finitely many terms and a remainder, with arithmetic that never claims more than is known."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from ..bridges import sympy_bridge
from ..errors import DomainError, PoleError, PrecisionError, SingularityError, UndecidedError
from ..functions import power
from ..functions.elementary import exp, log
from ..functions.families import Implicit
from ..functions.local import Local, taylor_terms
from ..ground.levels import EXPANSION
from ..ground.pickling import public
from ..ground.queries import is_zero, real_sign, sign
from ..ground.scalars import divide, int_if_whole
from ..text import layout
from .monomials import UNIT_MONOMIAL, Monomial, X, by_size, collect, compare, exponential, x_to
from .remainders import Rest, largest
from .terms import Point, Term

Pairs = Sequence[tuple[Monomial, Any]]
_CUT = 6  # terms kept of a result that is infinite though its input was exact
_MAX_POWERS = 2000
_SYMBOLS = {"o": "o", "O": "O", "Theta": "Θ"}


class Expansion(Local):
    """An asymptotic expansion, as `expand` and `Series.truncate` return it.

    >>> from lazyseries import expand, sin
    >>> e = expand(sin, order=3)
    >>> e, 1 / e
    (x - x**3/6 + Θ(x**5), 1/x + x/6 + O(x**3))
    """

    __slots__ = ("_basis", "_pairs", "_point", "_rest")
    _level = EXPANSION
    _pairs: tuple[tuple[Monomial, Any], ...]
    _rest: Rest | None
    _point: Point
    _basis: tuple[str, ...]

    def __new__(
        cls,
        terms: Iterable[Term] = (),
        remainder: tuple[str, Term] | None = None,
        point: tuple[Any, Any, str] | None = None,
        smooth: bool = True,
        basis: Iterable[str] = (),
    ) -> Expansion:
        """The stored form. `point` is (at, direction, name), and by default that of the terms."""
        terms = tuple(terms)
        points = {t._point for t in (*terms, *(remainder or ())[1:])} | (
            {Point(*point)} if point else set()
        )
        if len(points) > 1 or remainder and remainder[0] not in _SYMBOLS:
            raise DomainError("an expansion has one point, and a remainder of kind o, O or Theta.")
        rests = [Rest(remainder[1]._monomial, remainder[0], smooth)] if remainder else []
        empty = assemble((), None, points.pop() if points else Point())
        result = empty._with_terms([(t._monomial, t.coefficient) for t in terms], rests)
        result._basis = tuple(basis)
        return result

    @property
    def terms(self) -> tuple[Term, ...]:
        """The non-zero terms, the dominant first."""
        return tuple(Term(c, m, *self._point) for m, c in self._pairs)

    @property
    def exact(self) -> bool:
        """Whether nothing remains."""
        return self._rest is None

    @property
    def remainder(self) -> tuple[str, Term] | None:
        """("o", "O" or "Theta", the size), or None if nothing remains."""
        return self._rest and (self._rest.kind, Term(1, self._rest.size, *self._point))

    @property
    def basis(self) -> tuple[str, ...]:
        """The asymptotic basis that `expand` used, the slowest first."""
        return self._basis

    def _with_terms(
        self, pairs: Iterable[tuple[Monomial, Any]], rests: Sequence[Rest] = ()
    ) -> Expansion:
        terms, rest = collect(pairs), None
        if rests:
            rest = largest(rests)
            lost = [m for m in terms if compare(m, rest.size) < (rest.kind != "o")]
            if lost:
                rest = largest([rest, *(Rest(UNIT_MONOMIAL, "Theta").times(m) for m in lost)])
                for m in lost:
                    del terms[m]
        ordered = sorted(terms, key=by_size, reverse=True)
        return assemble([(m, terms[m]) for m in ordered], rest, self._point)

    @property
    def _rests(self) -> list[Rest]:
        return [self._rest] if self._rest else []

    def _matching(self, other: Expansion) -> Expansion:
        if other._point != self._point:
            raise DomainError(f"cannot mix expansions at {self._point} and at {other._point}.")
        return other

    def lift(self, scalar: Any) -> Expansion:
        if getattr(scalar, "_name", None) != self._point.name:
            return self._with_terms([(UNIT_MONOMIAL, scalar)])
        sizes = [m for m, _ in self._pairs[:1]] + [rest.size for rest in self._rests]
        low, high = (
            -m.powers.get(0, 0)
            for m in ((sizes or [UNIT_MONOMIAL])[0], (sizes or [UNIT_MONOMIAL])[-1])
        )
        order, span = (high, high - low) if self._rest else (None, _CUT)
        return self._matching(scalar._truncated_for(order, span))

    def add(self, other: Expansion) -> Expansion:
        return self._with_terms(
            self._pairs + self._matching(other)._pairs, self._rests + other._rests
        )

    def neg(self) -> Expansion:
        return assemble([(m, -c) for m, c in self._pairs], self._rest, self._point)

    def mul(self, other: Expansion) -> Expansion:
        rests = []
        for a, b in ((self, self._matching(other)), (other, self)):
            if a._rest and b._pairs:
                sure = b._has_clear_lead() and not hasattr(b._pairs[0][1], "ring")
                smooth = not any(f.waves for m, _ in b._pairs for f in m.closed)
                rests.append(a._rest.times(b._pairs[0][0], "Theta" if sure else "O", smooth))
        if self._rest and other._rest:
            rests.append(self._rest.times(*other._rest))
        return self._with_terms(
            [(m * n, c * d) for m, c in self._pairs for n, d in other._pairs], rests
        )

    def _has_clear_lead(self) -> bool:
        first = self._pairs[0][0]
        rival = len(self._pairs) > 1 and not compare(first, self._pairs[1][0])
        return not rival and not any(factor.waves for factor in first.closed)

    def _factored(self) -> tuple[Monomial, Any, Expansion]:
        """m, c and δ with self = c·m·(1 + δ)."""
        if not self._pairs:
            if self._rest:
                raise PrecisionError(f"no term of {self} is known. Expand to a higher order first.")
            raise PoleError("division by zero.")
        if not self._has_clear_lead():
            raise UndecidedError(f"the closed coefficients of {self} hide its dominant term.")
        m, c = self._pairs[0]
        tail = assemble(self._pairs[1:], self._rest, self._point)
        return m, c, tail.mul(self._with_terms([(m.inverse, divide(1, c))]))

    def reciprocal(self) -> Any:
        return self._power(-1)

    def _power(self, exponent: Any) -> Any:
        if not self._pairs and sign(exponent) == 1:
            return self._with_terms((), [r._replace(size=r.size**exponent) for r in self._rests])
        if sign(exponent) is None:
            return super()._power(exponent)
        m, c, small = self._factored()
        self._check_branch(c, exponent)
        binomial = taylor_terms(lambda t: t**exponent, Fraction(1))
        return self._with_terms([(m**exponent, power(c, exponent))]) * small._sum_of_powers(
            binomial
        )

    def _check_branch(self, c: Any, exponent: Any = None) -> None:
        if type(exponent) is not int and sign(c) == -1:
            raise DomainError(f"{self} is negative near the point, so this value is not real.")

    def _log(self) -> Any:
        if not self._pairs and not self._rest:
            raise SingularityError("log is infinite at 0.")
        m, c, small = self._factored()
        self._check_branch(c)
        m.derivative  # noqa: B018 (refuses a closed factor, whose logarithm is not known in full)
        series = taylor_terms(log, 1)
        return self._with_terms(
            [*m.logarithm.items(), (UNIT_MONOMIAL, log(c))]
        ) + small._sum_of_powers(series)

    def _split(self) -> tuple[dict[Monomial, Any], Any, Expansion]:
        """The large terms, the constant and the small rest."""
        if self._rest and self._rest.size.size >= (self._rest.kind == "o"):
            raise PrecisionError(
                f"the remainder of {self} is not small. Expand to a higher order first."
            )
        if any(
            m.closed and (m is not UNIT_MONOMIAL and not m.size or m.size > 0 and m.closed[0].whole)
            for m, _ in self._pairs
        ):
            raise UndecidedError(f"the closed coefficients of {self} hide its constant term.")
        small = assemble([(m, c) for m, c in self._pairs if m.size < 0], self._rest, self._point)
        return (
            {m: c for m, c in self._pairs if m.size > 0},
            dict(self._pairs).get(UNIT_MONOMIAL, 0),
            small,
        )

    def _exp(self) -> Any:
        large, constant, small = self._split()
        for c in large.values():
            real_sign(c)
        series = taylor_terms(exp, 0)
        return self._with_terms([(exponential(large), exp(constant))]) * small._sum_of_powers(
            series
        )

    def _limit(self) -> Any:
        if self._pairs and self._pairs[0][0].size > 0:
            return math.inf * real_sign(self)
        return self._split()[1]

    def _sum_of_powers(self, terms: Iterable[tuple[Any, Any]]) -> Expansion:
        size: Any = self._pairs[0][0] if self._pairs else self._rest and self._rest.size
        total, raised, reached, used = self._with_terms(()), self.lift(1), 0, 0
        for e, c in terms:
            if e != 0 and size is None:
                break
            if e != 0 and total._rest and compare(size**e, total._rest.size) < (not self._pairs):
                return total
            used += not is_zero(c)
            if used > _CUT and not (used < _MAX_POWERS and total._is_reached_by_powers_of(size)):
                cut = Rest(UNIT_MONOMIAL, "O" if is_zero(c) else "Theta").times(size**e)
                return total.add(self._with_terms((), [cut]))
            raised = raised * self ** (e - reached) if type(e - reached) is int else self**e
            total, reached = total.add(raised * self.lift(c)), e
        return total

    def _is_reached_by_powers_of(self, size: Any) -> bool:
        growth = self._rest and self._rest.size.growth
        return bool(growth) and compare(growth[0], size.growth[0]) <= 0  # type: ignore[index]

    def _fixed_point(self, function: Implicit) -> Any:
        y = self._with_terms((), [Rest(UNIT_MONOMIAL, "o")])
        for _ in range(_CUT):
            y = function.equation(self, y)
        return y

    def _sign(self) -> int | None:
        return 0 if self.exact and not self._pairs else sign(self._factored()[1])

    def _is_zero(self) -> bool:
        return not self._pairs and self._sign() == 0

    def _speed(self) -> Expansion:
        """dX/dx."""
        way = divide(1, self._point.direction)
        return self._with_terms([(UNIT_MONOMIAL, way) if self._point.is_far else (X * X, -way)])

    def _slope(self) -> Expansion:
        """d/dX."""
        rests = []
        for rest in self._rests:
            if not rest.smooth:
                raise DomainError(
                    f"the remainder of {self} may oscillate, so it has no derivative."
                )
            rests.append(
                rest.times(rest.size.rate[0]) if rest.size.growth else Rest(X.inverse, "o")
            )
        return self._with_terms(
            [(n, c * d) for m, c in self._pairs for n, d in m.derivative.items()], rests
        )

    def derivative(self) -> Expansion:
        """The derivative, which exists unless the remainder may oscillate."""
        return self._slope().mul(self._speed())

    def integral(self, constant: Any = 0) -> Expansion:
        """The antiderivative with that constant term."""
        integrand = self / self._speed()
        total = self._with_terms(
            [(UNIT_MONOMIAL, constant)],
            [r._replace(size=r.size.trace[0]) for r in integrand._rests],
        )
        left, cut = assemble(integrand._pairs, None, self._point), []
        for step in range(10 * _CUT):
            # By parts, without end for some monomials: the remainder or the cut stops it.
            piece = self._with_terms([(m.trace[0], c * m.trace[1]) for m, c in left._pairs])
            if (
                not piece._pairs
                or total._rest
                and compare(piece._pairs[0][0], total._rest.size) < 0
            ):
                return total
            if step == _CUT:
                cut = [Rest(piece._pairs[0][0], "O")]
            total, left = total + piece, left - piece._slope()
        return total.add(self._with_terms((), cut))

    def __call__(self, x: Any) -> Any:
        """The sum of the terms at x, which may be any kind of number or an array."""
        return int_if_whole(sum((term(x) for term in self.terms), 0 * x))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Expansion):
            return self._key() == other._key()
        return self.exact and len(self._pairs) <= 1 and bool((self.terms or (0,))[0] == other)

    def __hash__(self) -> int:
        return hash(
            (self.terms or (0,))[0] if self.exact and len(self._pairs) <= 1 else self._key()
        )

    def _key(self) -> tuple[Any, ...]:
        return self._point, self._rest and self._rest[:2], self._pairs

    def __repr__(self) -> str:
        return self._written()

    def _written(self, show: Callable[[Any], Any] = int_if_whole) -> str:
        rest = [f"{_SYMBOLS[r.kind]}({self._point.size(r.size)})" for r in self._rests]
        return layout.total([self._point.write(c, m, show) for m, c in self._pairs] + rest)

    def __reduce__(self) -> tuple[Any, ...]:
        smooth = all(rest.smooth for rest in self._rests)
        return public("Expansion"), (
            self.terms,
            self.remainder,
            tuple(self._point),
            smooth,
            self._basis,
        )

    def _sympy_(self) -> Any:
        sympy = sys.modules["sympy"]
        terms = [term._sympy_() for term in self.terms]
        if self.remainder:
            point = self._point
            at = (
                sympy.oo * sympy.sympify(point.direction)
                if point.is_far
                else sympy.sympify(point.at)
            )
            order = sympy.Order(
                self.remainder[1]._sympy_(), (sympy_bridge.symbol_for(point.name), at)
            )
            # SymPy has only O, which would swallow a last term that o leaves standing.
            return sympy.Add(*terms, order, evaluate=self.remainder[0] != "o")
        return sympy.Add(*terms)


def assemble(pairs: Pairs, rest: Rest | None, point: Point, basis: Iterable[str] = ()) -> Expansion:
    """An expansion from terms that are already non-zero, in order, and above the remainder."""
    result = object.__new__(Expansion)
    result._pairs, result._rest, result._point, result._basis = (
        tuple(pairs),
        rest,
        point,
        tuple(basis),
    )
    return result


def power_expansion(
    terms: Iterable[tuple[Any, Any]], order: Any, kind: str, name: str
) -> Expansion:
    """Σ c·x**e at 0, with a remainder of that kind in x**order unless that is None."""
    rest = None if order is None else Rest(x_to(-order), kind)
    return assemble([(x_to(-e), c) for e, c in terms], rest, Point(name=name))
