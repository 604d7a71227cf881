"""Finitely many terms and a remainder, with arithmetic that never claims more than is known."""

from __future__ import annotations

import math
import operator
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import repeat
from typing import Any, cast

from lazyseries.core.algebra import algebra, exact_if_float
from lazyseries.core.functions import dispatch
from lazyseries.core.functions.local import Local, PowerTerms
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FixedPointRules, built_in, exp, log
from lazyseries.core.number.arrays import Array, inexact, is_array
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.foreign import bridge_to
from lazyseries.core.number.levels import EXPANSION, SCALAR, USER
from lazyseries.core.number.masks import has_mask, keeping_mask
from lazyseries.core.number.num import HasLimit, Num, OutermostKind, Perturbed
from lazyseries.core.number.queries import (
    as_scalar,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    real_sign,
    sign,
)
from lazyseries.core.number.scalars import (
    Number,
    Rational,
    Unary,
    divide,
    int_if_whole,
    is_infinite,
    native,
)
from lazyseries.core.runtime.budgets import current_budget
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.streams.stream import Stream
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree
from lazyseries.errors import (
    DomainError,
    PoleError,
    PrecisionError,
    SingularityError,
    UndecidedError,
    in_float_range,
)
from lazyseries.series.expansion.groups import HornerGroup, groups, horner
from lazyseries.series.expansion.monomials import (
    UNIT_MONOMIAL,
    Monomial,
    MonomialTerm,
    X,
    by_size,
    collect,
    compare,
    exponential,
    x_to,
)
from lazyseries.series.expansion.products import (
    TooMuchWork,
    WorkAllowance,
    oscillate,
    products_above,
)
from lazyseries.series.expansion.remainders import KINDS, Remainder, RemainderKind, largest
from lazyseries.series.expansion.terms import Point, Show, Term

_CUT = 6  # terms kept of a result that is infinite though its input was exact
_MAX_POWERS = 2000
_DEPTHS = (*(2**k - 1 for k in range(2, 12)), None)  # the last has no bound
_MAX_WORK = 60_000  # products of terms of closed forms, in one function of an expansion
_SYMBOLS = {"o": "o", "O": "O", "Theta": "Θ"}


class Truncatable(Num):
    """A series, which an expansion in the same variable cuts to fit, and takes for no scalar."""

    __slots__ = ()

    @property
    @abstractmethod
    def _name(self) -> str: ...

    def _truncated_for(self, order: Exact | None, span: Exact) -> Expansion:
        """Enough terms to meet an expansion known to that order, over that span of powers."""
        raise NotImplementedError


class Expansion(Local, OutermostKind):
    """An asymptotic expansion, as `expand` and `Series.truncate` return it.

    >>> from lazyseries import expand, sin
    >>> e = expand(sin, order=3)
    >>> e, 1 / e
    (x - x**3/6 + Θ(x**5), 1/x + x/6 + O(x**3))
    """

    __slots__ = ("_basis", "_pairs", "_point", "_rest")
    _level = EXPANSION
    _pairs: tuple[MonomialTerm, ...]
    _rest: Remainder | None
    _point: Point
    _basis: tuple[str, ...]

    def __new__(
        cls,
        terms: Iterable[Term] = (),
        remainder: tuple[RemainderKind, Term] | None = None,
        point: tuple[Number, Exact, str] | None = None,
        smooth: bool = True,
        basis: Iterable[str] = (),
        real: bool = True,
    ) -> Expansion:
        """The stored form. `point` is (at, direction, name), and by default that of the terms."""
        terms = tuple(terms)
        points = {t._point for t in (*terms, *(remainder[1:] if remainder else ()))} | (
            {Point(*point)} if point else set()
        )
        if len(points) > 1 or remainder and remainder[0] not in KINDS:
            raise DomainError("an expansion has one point, and a remainder of kind o, O or Theta.")
        rests = [Remainder(remainder[1]._monomial, remainder[0], smooth, real)] if remainder else []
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
    def remainder(self) -> tuple[RemainderKind, Term] | None:
        """("o", "O" or "Theta", the size), or None if nothing remains."""
        return self._rest and (self._rest.kind, Term(1, self._rest.size, *self._point))

    @property
    def basis(self) -> tuple[str, ...]:
        """The asymptotic basis that `expand` used, the slowest first."""
        return self._basis

    @in_float_range("a coefficient")
    def _with_terms(
        self, pairs: Iterable[MonomialTerm], rests: Sequence[Remainder] = ()
    ) -> Expansion:
        terms, rest = collect(pairs), None
        if rests:
            rest = largest(rests)
            if rest.real and not all(map(is_real, terms.values())):
                rest = rest._replace(real=False)
            lost = [m for m in terms if rest.absorbs(m)]
            if lost:
                rest = largest([rest, *(Remainder(UNIT_MONOMIAL, "Theta").times(m) for m in lost)])
                for m in lost:
                    del terms[m]
        ordered = sorted(terms, key=by_size, reverse=True)
        return assemble([(m, terms[m]) for m in ordered], rest, self._point)

    @property
    def _rests(self) -> list[Remainder]:
        return [self._rest] if self._rest else []

    def _with_constants(self, f: Unary) -> Expansion:
        """The order of the terms holds for all the values that the parameters may have."""
        pairs = collect((m.with_constants(f), f(c)) for m, c in self._pairs)
        rest = self._rest and self._rest._replace(size=self._rest.size.with_constants(f))
        point = self._point._replace(at=f(self._point.at))
        return assemble(list(pairs.items()), rest, point, self._basis)

    def _map(self, f: Unary) -> Expansion:
        """A linear f may annul the leading coefficient of the remainder, so Θ becomes O."""
        rests = [rest.times(UNIT_MONOMIAL, "O") for rest in self._rests]
        return self._with_terms([(m, f(c)) for m, c in self._pairs], rests)

    def _follows_from(self, other: Expansion) -> bool:
        """Whether it has the terms of the other, and claims no more of the rest."""
        rest, left = self._rest, other._rests
        if self._pairs != other._pairs:
            return False
        if rest is None or not left:
            return not left and (rest is None or rest.kind != "Theta")
        order = compare(left[0].size, rest.size)
        if rest.kind == "Theta":
            return not order and left[0].kind == "Theta"
        return order < 0 or not order and (rest.kind == "O" or left[0].kind == "o")

    def _matching(self, other: Expansion) -> Expansion:
        if other._point != self._point:
            raise DomainError(f"cannot mix expansions at {self._point} and at {other._point}.")
        return other

    def lift(self, scalar: Number) -> Expansion:
        if not (isinstance(scalar, Truncatable) and scalar._name == self._point.name):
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

    @in_float_range("a coefficient")
    def mul(self, other: Expansion) -> Expansion:
        rests = self._rests_of_product(self._matching(other))
        products = products_above(self._pairs, other._pairs, largest(rests).size if rests else None)
        return self._with_terms(products.formed(), rests + products.rests)

    def _rests_of_product(self, other: Expansion) -> list[Remainder]:
        """Return what the remainders of the two factors contribute to that of their product."""
        rests = []
        for a, b in ((self, other), (other, self)):
            if a._rest and b._pairs:
                sure = b._has_clear_lead() and not _may_divide_zero(b._pairs[0][1])
                smooth = not oscillate(b._pairs)
                rest = a._rest.times(b._pairs[0][0], "Theta" if sure else "O", smooth)
                rests.append(rest._replace(real=rest.real and b._is_real()))
        if self._rest and other._rest:
            size, kind, smooth, real = other._rest
            rests.append(
                self._rest.times(size, kind, smooth)._replace(real=real and self._rest.real)
            )
        return rests

    def _has_clear_lead(self) -> bool:
        first = self._pairs[0][0]
        rival = len(self._pairs) > 1 and not compare(first, self._pairs[1][0])
        return not rival and not any(factor.oscillates for factor in first.closed)

    def _factored(self) -> tuple[Monomial, Number, Expansion]:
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

    def _leading(self) -> tuple[Exact, Number]:
        m, c, _ = self._factored()
        return -m.powers.get(0, 0), c

    def reciprocal(self) -> Number:
        return self._raised(-1)

    def _raised(self, exponent: Number) -> Number:
        if (way := sign(exponent)) is None:
            return exp(log(self) * exponent)
        exponent = cast(Exact, exponent)
        if not self._pairs and way == 1:
            # Its sign is not known, so neither is it known whether its power is real.
            rests = [r._replace(size=r.size**exponent, real=False) for r in self._rests]
            return self._with_terms((), rests)
        m, c, small = self._factored()
        binomial = algebra().taylor_terms(lambda t: t**exponent, Fraction(1))
        return self._with_terms([(m**exponent, power(c, exponent))]) * small._sum_of_powers(
            binomial
        )

    def _log(self) -> Number:
        if not self._pairs and not self._rest:
            raise SingularityError("log is infinite at 0.")
        m, c, small = self._factored()
        m.derivative  # noqa: B018 (refuses a closed factor, whose logarithm is not known in full)
        series = algebra().taylor_terms(built_in("log"), 1)
        return self._with_terms(
            [*m.logarithm.items(), (UNIT_MONOMIAL, log(c))]
        ) + small._sum_of_powers(series)

    def _split(self) -> tuple[dict[Monomial, Number], Number, Expansion]:
        """The large terms, the constant and the small rest."""
        if self._rest and self._rest.absorbs(UNIT_MONOMIAL):
            raise PrecisionError(
                f"the remainder of {self} is not small. Expand to a higher order first."
            )
        if any(
            m.closed
            and (
                m is not UNIT_MONOMIAL and not m.size or m.size > 0 and m.closed[0].log_is_complete
            )
            for m, _ in self._pairs
        ):
            raise UndecidedError(f"the closed coefficients of {self} hide its constant term.")
        small = assemble([(m, c) for m, c in self._pairs if m.size < 0], self._rest, self._point)
        return (
            {m: c for m, c in self._pairs if m.size > 0},
            dict(self._pairs).get(UNIT_MONOMIAL, 0),
            small,
        )

    def _exp(self) -> Number:
        large, constant, small = self._split()
        for c in large.values():
            real_sign(c)
        series = algebra().taylor_terms(built_in("exp"), 0)
        return self._with_terms([(exponential(large), exp(constant))]) * small._sum_of_powers(
            series
        )

    def _limit(self) -> Number:
        if self._pairs and self._pairs[0][0].size > 0:
            self._factored()  # which refuses a dominant term that is not clear
            return dispatch.UNBOUNDED
        return self._split()[1]

    def _direction(self, in_root: bool = False) -> Number | None:
        if not self._pairs:
            return None
        m, c, _ = self._factored()
        if not all(factor.is_positive for factor in m.closed if factor in m.powers):
            raise UndecidedError(f"the closed coefficients of {self} hide its sign.")
        return c

    def _check_limit_known(self) -> None:
        if not (self._pairs and self._pairs[0][0].size > 0):
            self._check_known_through(self._point.at, 0)

    def _check_known_through(self, at: Number, order: int) -> None:
        """Refuse if `at` is the expansion's own point, where that order lies in the remainder."""
        while isinstance(at, Perturbed):
            at, order = at._unperturbed(), order + 1
        if not self._rest or not self._is_at(dispatch.limit_of(at)):
            return
        if isinstance(at, HasLimit):
            raise PrecisionError(
                f"this would lose the remainder of {self}. Use its own arithmetic and "
                "e.derivative(), or pass lambda x: e(x) for the sum of its terms."
            )
        if self._rest.absorbs(x_to(-order)):
            raise PrecisionError(f"{self} is not known that far. Expand to a higher order first.")

    def _is_at(self, place: Number | None) -> bool:
        if is_array(place):
            return any(map(self._is_at, map(native, place.flat)))
        if self._point.is_far:
            return is_infinite(place)
        return place is not None and as_scalar(place) == self._point.at

    def _is_real(self) -> bool:
        terms_are = all(is_real(c) and m.is_real for m, c in self._pairs)
        return terms_are and all(rest.real for rest in self._rests)

    def _parts(self) -> tuple[Number, Number]:
        if not all(m.is_real for m, _ in self._pairs):
            raise UndecidedError(f"the closed coefficients of {self} hide its imaginary part.")
        shared = [
            r._replace(real=True).times(UNIT_MONOMIAL, "O") for r in self._rests if not r.real
        ]
        real = self._with_terms([(m, real_part(c)) for m, c in self._pairs], shared or self._rests)
        return real, self._with_terms([(m, imaginary_part(c)) for m, c in self._pairs], shared)

    @in_float_range("a coefficient")
    def _sum_of_powers(self, terms: PowerTerms) -> Expansion:
        """Return Σ c·self**e, as far as the remainder allows and the work stays within bounds.

        Exact coefficients can swell, and unrelated scales multiply the number of terms, both
        faster than any power of the order. So the sum is taken to greater and greater depths. If
        one costs too much, the one before it stands, with a remainder that says where it ends.
        """
        remembered = Stream(terms)
        total, is_complete = self._powers_down_to(1, remembered, WorkAllowance(math.inf))
        for depth in _DEPTHS:
            if is_complete:
                break
            try:
                total, is_complete = self._powers_down_to(
                    depth, remembered, WorkAllowance(_MAX_WORK)
                )
            except TooMuchWork:
                break
        return total

    def _powers_down_to(
        self, depth: int | None, terms: PowerTerms, work: WorkAllowance
    ) -> tuple[Expansion, bool]:
        """Return Σ c·self**e less all that is below self**depth, and whether that lost nothing."""
        size = self._pairs[0][0] if self._pairs else self._rest.size if self._rest else None
        bottom = size**depth if size and depth else None
        total, raised, used = self._with_terms(()), self.lift(1), 0
        reached: Exact = 0
        zeros = 0
        omitted: list[Remainder] = []

        def times(a: Expansion, b: Expansion) -> Expansion:
            rests = a._rests_of_product(b)
            rests = [largest(rests)] if rests else []
            floors = [rest.size for rest in rests + total._rests] + ([bottom] if bottom else [])
            products = products_above(a._pairs, b._pairs, max(floors, key=by_size, default=None))
            work.spend(products.cost())
            for rest in products.rests:
                is_swallowed = bool(rests) and rests[0].absorbs(rest.size)
                (rests if is_swallowed else omitted).append(rest)
            return a._with_terms(products.formed(), rests)

        for e, c in terms:
            if e == 0:
                total, used = self.lift(c), int(not is_zero(c))
                continue
            if size is None or total._rest and self._is_hidden(size**e, total._rest):
                break
            used += not is_zero(c)
            zeros = zeros + 1 if is_zero(c) else 0  # in a row, and perhaps without end
            is_long = used > _CUT and not (
                used < _MAX_POWERS and total._is_reached_by_powers_of(size)
            )
            if is_long or zeros > current_budget().terms:
                cut = Remainder(UNIT_MONOMIAL, "O" if is_zero(c) else "Theta", real=self._is_real())
                total = total.add(self._with_terms((), [cut.times(size**e)]))
                break
            if depth and e > depth:
                smooth = all(rest.smooth for rest in self._rests) and not oscillate(self._pairs)
                real = self._is_real() and is_real(c) and type(e) is int
                omitted.append(Remainder(UNIT_MONOMIAL, "O", smooth, real).times(size**e))
                break
            if zeros:
                continue
            steps = e - reached
            if type(steps) is int and steps > 0:
                raised = reduce(times, repeat(self, steps), raised)
            else:
                raised = self**e
                work.spend(products_above(raised._pairs, total._pairs, None).cost())
            total, reached = total.add(times(raised, self.lift(c))), e
        if not omitted:
            return total, True
        is_complete = bool(total._rest and compare(total._rest.size, largest(omitted).size) > 0)
        return total.add(self._with_terms((), omitted)), is_complete

    def _is_hidden(self, size: Monomial, rest: Remainder) -> bool:
        """Whether the powers of self, from one of this size on, add nothing to the remainder."""
        order = compare(size, rest.size)
        return order < 0 or order == 0 and not self._pairs

    def _is_reached_by_powers_of(self, size: Monomial) -> bool:
        growth = self._rest and self._rest.size.growth
        return bool(growth and size.growth and compare(growth[0], size.growth[0]) <= 0)

    def _fixed_point(self, function: FixedPointRules) -> Number:
        y: Number = self._with_terms((), [Remainder(UNIT_MONOMIAL, "o")])
        for _ in range(_CUT):
            y = function.equation(self, y)
        return y

    def _sign(self) -> int | None:
        if not self._pairs and self._rest:
            self._factored()  # which says that no term is known
        direction = self._direction()
        return 0 if direction is None else sign(direction)

    def _is_zero(self) -> bool:
        return not self._pairs and self._sign() == 0

    def _speed(self) -> Expansion:
        """dX/dx."""
        way = divide(1, self._point.direction)
        return self._with_terms([(UNIT_MONOMIAL, way) if self._point.is_far else (X * X, -way)])

    @in_float_range("a coefficient")
    def _slope(self) -> Expansion:
        """d/dX."""
        rests = []
        for rest in self._rests:
            if not rest.smooth:
                raise DomainError(
                    f"the remainder of {self} may oscillate, so it has no derivative."
                )
            rests.append(
                rest.times(rest.size.rate[0]) if rest.size.growth else Remainder(X.inverse, "o")
            )
        return self._with_terms(
            [(n, c * d) for m, c in self._pairs for n, d in m.derivative.items()], rests
        )

    def derivative(self) -> Expansion:
        """The derivative, which exists unless the remainder may oscillate."""
        return self._slope().mul(self._speed())

    @in_float_range("a coefficient")
    def integral(self, constant: Number = 0) -> Expansion:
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
                cut = [Remainder(piece._pairs[0][0], "O")]
            total, left = total + piece, left - piece._slope()
        return total.add(self._with_terms((), cut))

    @in_float_range("a value")
    def __call__(self, x: Number) -> Any:
        """The sum of the terms at x, which may be any kind of number or an array."""
        if has_mask(x):
            return keeping_mask(self, cast(Array, x))
        if is_array(x) and (x := inexact(x)).dtype.kind != "O" and self._pairs:
            return reduce(
                operator.add, (self._on_floats(group, x) for group in groups(self._pairs))
            )
        x = exact_if_float(x) if any(has_parameters(c) for _, c in self._pairs) else x
        return int_if_whole(sum((term(x) for term in self.terms), 0 * x))

    def _on_floats(self, group: HornerGroup, x: Array) -> Number:
        lead, step, coefficients = group
        if len(coefficients) == 1:
            return cast(Number, Term(coefficients[0], lead, *self._point)(x))
        w = Term(1, x_to(-step), *self._point)(x)
        values = [c * 1.0 for c in coefficients]
        is_complex = any(type(value) is complex for value in values)
        total: Number = horner(values, w + 0j if is_complex else w)
        return total * Term(1, lead, *self._point)(x) if lead.powers else total

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Expansion):
            return self._key() == other._key()
        return self.exact and len(self._pairs) <= 1 and bool((self.terms or (0,))[0] == other)

    def __hash__(self) -> int:
        return hash(
            (self.terms or (0,))[0] if self.exact and len(self._pairs) <= 1 else self._key()
        )

    def _key(self) -> tuple[object, ...]:
        return self._point, self._rest and self._rest[:2], self._pairs

    def _tree(self, show: Show = layout.tree_of) -> Tree:
        rest = [layout.label(_SYMBOLS[r.kind], self._point.size(r.size)) for r in self._rests]
        return layout.total([self._point.tree(c, m, show) for m, c in self._pairs] + rest)

    def __repr__(self) -> str:
        return text(self._tree())

    def __reduce__(self) -> Reduced:
        smooth, real = (all(r.smooth for r in self._rests), all(r.real for r in self._rests))
        stored = self.terms, self.remainder, tuple(self._point), smooth, self._basis, real
        return public("Expansion"), stored

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_expansion(self)


def _may_divide_zero(value: Number) -> bool:
    """Whether it is a residue, the one scalar of which a non-zero multiple may be zero."""
    return isinstance(value, Num) and SCALAR < value._level < USER


def assemble(
    pairs: Sequence[MonomialTerm], rest: Remainder | None, point: Point, basis: Iterable[str] = ()
) -> Expansion:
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
    terms: Iterable[tuple[Rational, Number]],
    remainder: tuple[Rational, RemainderKind] | None,
    name: str,
    is_real: bool,
) -> Expansion:
    """Σ c·x**e at 0, with a remainder of that order and kind."""
    rest = remainder and Remainder(x_to(-remainder[0]), remainder[1], real=is_real)
    return assemble([(x_to(-e), c) for e, c in terms], rest, Point(name=name))
