"""A series as a quantity near its limit, with its variable small and positive.

The dispatcher runs when a series is first read. A function is then the solution of its own
differential equation, and the ring's block method stands in for that where it can.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Self, cast

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.local import Local
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FormalSeriesRules, FunctionRules, built_in, log
from lazyseries.core.functions.sides import Side
from lazyseries.core.functions.traits import Binary, Cut
from lazyseries.core.number.exact import Exact, is_exact, may_need_cases
from lazyseries.core.number.levels import PRIVATE, SERIES, Level, level_above
from lazyseries.core.number.queries import (
    imaginary_part,
    is_real,
    is_zero,
    may_not_commute,
    real_part,
    real_sign,
    sign,
    takes_arrays,
)
from lazyseries.core.number.scalars import Number, Unary, divide
from lazyseries.core.runtime.budgets import budget, current_budget
from lazyseries.errors import (
    DomainError,
    KinkError,
    OutOfTimeError,
    PoleError,
    UndecidedError,
    warn_unproven,
)
from lazyseries.series import head_tail as listwise
from lazyseries.series.arithmetic import MAP, Operation, SeriesArithmetic
from lazyseries.series.commuting import Commuting, check_commute
from lazyseries.series.composition import COMPOSE, compose
from lazyseries.series.context import SeriesContext
from lazyseries.series.engine import lattice_ops as view_rules
from lazyseries.series.engine.analytic import Fast, FunctionNode
from lazyseries.series.engine.lattice import PEEK, LatticeSeries, common_step
from lazyseries.series.engine.linear import CheckedNode, Scaled, needs_logarithm
from lazyseries.series.engine.nodes import Node, descendants
from lazyseries.series.engine.recurrences import FirstOrder
from lazyseries.series.engine.sources import Source
from lazyseries.series.equations.loops import solve
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.quotient import QuotientRing
from lazyseries.series.rings.residues import Residue, Zmod

_serials = count()
_SHORT = 32  # terms of a polynomial whose powers go by their recurrence
_SEARCH_FOR_SIDE = 64  # coefficients in which a non-real one is sought
DERIVATIVE = Operation(view_rules.derivative, operator.methodcaller("derivative"))
INTEGRAL = Operation(view_rules.integral, operator.methodcaller("integral"))
_APPLY = Operation(lambda f, s: s._as_peer(dispatch.apply(f, s)), operator.call, on_views=False)
_POWER = Operation(lambda s, q: s._as_peer(dispatch.power(s, q)), operator.pow, on_views=False)
_MODULUS = Operation(lambda s: s._modulus(), abs, on_views=False)
_REAL_SIZE = Operation(lambda s: s._as_peer(s * real_sign(s)), on_views=False)


class LocalSeries(SeriesArithmetic, Local):
    __slots__ = ()

    def _private_variable(self, level: Level, side: Side, on_arrays: bool = False) -> Self:
        """Return a variable that no other series shares. Only the class of self is used."""
        t = self._with_view(LatticeSeries.sparse({1: 1}))
        t._setting = SeriesContext(f"t{next(_serials)}{PRIVATE}", side=side, on_arrays=on_arrays)
        t._level = level
        return t

    def _taylor(self, function: Unary, point: Number, side: Side | None = None) -> Self:
        """Return function(point + t), in a private variable t. Only the class of self is used."""
        level = level_above(SERIES, [point])
        t = self._private_variable(level, side or Side(), takes_arrays(point))
        return t._as_peer(function(t + t.lift(point)))

    def apply(self, function: FunctionRules) -> Self:
        return self._derive(_APPLY, function, self)

    def _power(self, exponent: Number) -> Self:
        return self._derive(_POWER, self, exponent)

    def __abs__(self) -> Self:
        return self._derive(_MODULUS, self)

    def _real_size(self) -> Self:
        return self._derive(_REAL_SIZE, self)

    def _modulus(self) -> Self:
        self._direction()  # it has a kink where it vanishes, even if it is the root of a square
        return self._as_peer(dispatch.modulus(self))

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        """A user's series must not be read yet, so it goes by abs."""
        return super()._choose(if_positive, otherwise) if self._setting.side else None

    def _with_constants(self, f: Unary) -> Self:
        return self._derive(Operation(partial(listwise.image, f=f)), self)

    # Where it tends

    def _side(self) -> Side | None:
        return self._setting.side

    def _limit(self) -> Number | None:
        view = self._view
        if view.in_loop:
            return None
        has_pole = view.start < 0 and view.first_nonzero(0, view.count_below(0)) is not None
        return dispatch.UNBOUNDED if has_pole else view.coefficient(0)

    def _direction(self, in_root: bool = False) -> Number | None:
        view = self._view.leading()
        if view is None or view.in_loop and not view.has_readable_start():
            return None
        if view.start and (side := self._setting.side):
            side.matters = True
            if side.must_not_matter and not in_root and view.start % 2 == 1:
                raise KinkError(
                    "the sign of a value changes at the point, under a step such as abs or log, "
                    "so f has no Laurent series there. Use limit."
                )
        return view.coefficient(view.start)

    def _sign(self) -> int | None:
        if (c := self._direction()) is None:
            # Inside its own definition, reading the first term names the fault.
            c = self._leading()[1] if self._view.in_loop else 0
        ring = ring_of([c])
        return ring.sign(ring.element(c))

    def _leading(self) -> tuple[Exact, Number]:
        view = view_rules.leading(self._view)
        return view.start, view.coefficient(view.start)

    def _is_zero(self) -> bool:
        return self._view.first_nonzero() is None

    def _is_real(self) -> bool:
        return self._view.is_real()

    def _parts(self) -> tuple[Self, Self]:
        return self._derive(MAP, self, real_part, True), self._derive(
            MAP, self, imaginary_part, True
        )

    def _imaginary_sign(self) -> int:
        if self._is_real():
            return 0
        if not self._view.in_loop:
            try:
                with budget(terms=min(8 * _SEARCH_FOR_SIDE, current_budget().terms)):
                    return real_sign(self._parts()[1])
            except OutOfTimeError:
                raise
            except UndecidedError:
                pass
        _assume_real()
        return 0

    # The primitives

    def _exp(self) -> Number:
        if (point := self._limit()) is None:
            return self._without_limit(built_in("exp"))
        return (
            self._unbounded(built_in("exp"))
            if point is dispatch.UNBOUNDED
            else self._regular(built_in("exp"), point)
        )

    def _log(self) -> Number:
        if (point := self._limit()) is None:
            return self._without_limit(built_in("log"))
        if point is dispatch.UNBOUNDED or is_zero(point):
            raise needs_logarithm()
        if is_exact(point) and point != 1:
            return log(point) + log(self / point)
        return self._regular(built_in("log"), point)

    def _raised(self, exponent: Number) -> Number:
        if (view := self._view.leading()) is None:
            if sign(exponent) != 1:
                raise PoleError("division by a series that is zero.")
            return 0
        shift = view.start * exponent if view.start else 0
        if may_need_cases(shift):
            raise UndecidedError(
                f"whether the power {shift} is a term of a Laurent series depends on its value. "
                "Give it one, or use expand."
            )
        if not isinstance(shift, int | Fraction):
            raise DomainError(f"x**({shift}) is not a term of a Series. Use expand.")
        if view.terms is not None and len(view.terms) == 1:
            return self._with_view(
                LatticeSeries.sparse({shift: power(view.terms[view.start], exponent)})
            )
        c = 1 if view.in_loop else view.coefficient(view.start)
        if may_not_commute(c):  # the power of c·unit is the product of the powers
            view = LatticeSeries(
                view.start, view.step, CheckedNode(view.node, partial(check_commute, c))
            )
        unit = self._with_view(view_rules.scale(view, divide(1, c), -view.start))
        return self._with_view(
            view_rules.scale(unit._unit_power(exponent), power(c, exponent), shift)
        )

    def _unit_power(self, q: Number) -> LatticeSeries:
        """The power of a series that starts with 1, unless it is inside a recursive definition."""
        in_loop = self._view.in_loop

        def first(a: Number) -> Number:
            return power(a, q) if in_loop else 1

        def define(u: Self, start: Number) -> LatticeSeries:
            if isinstance(q, Fraction) and u._modular_one() is not None:
                return u._algebraic_power(q, start)
            node = u._view.node
            is_on_flint = isinstance(node.store.ring.joined(ring_of([q])), QuotientRing)
            if node.size <= _SHORT and is_on_flint and not in_loop:
                slope = view_rules.scale(view_rules.derivative(u._view), q)
                return LatticeSeries(0, 1, FirstOrder(node, slope.on(0, 1)))
            return u._solution(lambda u, y: y * (q / u), start)

        fast: Fast | None = None
        if isinstance(q, Fraction):
            fast = lambda ring, block, n: ring.power(block, q, n)
        cuts = (dispatch.NEGATIVE_AXIS,)
        return self._defined(self._view, q, first, cuts, define, fast, lambda a: power(a, q))

    def _modular_one(self) -> Number | None:
        """The 1 of the ring, if that is known not to divide by every integer."""
        if isinstance(convert := self._setting.convert, Zmod):
            return convert(1)
        rings = (node.store.ring for node in descendants(self._view.node))
        return next((r.value(r.element(1)) for r in rings if not r.divides_by_integers), None)

    def _algebraic_power(self, q: Fraction, start: Number) -> LatticeSeries:
        """The root 1 + w of u = self/self[0], from (1 + w)**d = u, which divides only by d."""
        d, view = q.denominator, self._view
        above = self._with_view(view_rules.above(view, 0)) / self.lift(view.coefficient(0))

        def beyond_linear(w: Self) -> Self:
            """(1 + w)**d - 1 - d·w, as products of series that all start at t or later."""
            m, rest = 1, w.lift(0)
            for bit in f"{d:b}"[1:]:
                whole = m * w + rest
                m, rest = 2 * m, 2 * rest + whole * whole
                if bit == "1":
                    m, rest = m + 1, rest + w * (m * w + rest)
            return rest

        root = 1 + self._with_view(solve(lambda w: (above - beyond_linear(w)) / d, self, 1))
        return (self.lift(start) * root**q.numerator)._view

    def _regular(self, function: FunctionRules, point: Number) -> Number:
        view = self._view.dropped(self._view.count_below(0))
        traits = function._traits
        if view.terms is not None and not view.terms.keys() - {0}:
            return function(point)
        if traits.abbreviates and function.formula and (is_exact(point) or type(point) is Residue):
            return function.formula(self)
        if is_exact(point) and traits.addition and point != 0:
            return traits.addition(point, self._small_part())
        return self._with_view(self._by_equation(function, view))

    def _small_part(self) -> Self:
        return self._with_view(view_rules.above(self._view, 0))

    def _without_limit(self, function: FunctionRules) -> Number:
        """Inside a recursive definition, the constant term cannot be read yet."""
        if function.derivative is None and function._at_zero:
            return function._at_zero(self)
        if self._view.start > 0 and (rule := function.near(0)):
            return rule(self)
        if (view := self._view).start < 0:
            step = common_step(view.start, view.step)
            view = LatticeSeries(0, step, view.on(0, step, _no_pole))
        return self._with_view(self._by_equation(function, view))

    def _unbounded(self, function: FunctionRules) -> Number:
        raise DomainError(
            f"{function.name} has an essential singularity at a pole of its argument. Use expand."
        )

    def _tail(self, tail: FormalSeriesRules) -> Number:
        """Its exponents are in arithmetic progression, where they are rational."""
        first, second = (cast(int, tail.term(n)[0]) for n in (0, 1))
        node = Source(lambda n: tail.term(n)[1], tail.is_real)
        return compose(self._with_view(LatticeSeries(first, second - first, node)), self)

    # Functions as the solutions of equations

    def _by_equation(self, f: FunctionRules, view: LatticeSeries) -> LatticeSeries:
        fast: Fast | None = None
        if method := f._traits.flint_series:
            start = int(f is built_in("log"))
            fast = lambda ring, block, n: (
                ring.function(method, block, n) if ring.unpack(block, 0, 1)[0] == start else None
            )
        define = lambda u, first: u._solution(f.slope, first)
        return self._defined(view, f, f, f._traits.cuts or (), define, fast, f)

    def _defined(
        self,
        view: LatticeSeries,
        key: object,
        value: Unary,
        cuts: tuple[Cut, ...],
        define: Callable[[Self, Number], LatticeSeries],
        fast: Fast | None,
        function: Unary,
    ) -> LatticeSeries:
        step = common_step(view.start, view.step) or 1
        node = view.on(0, step)
        first = _announcing_cuts(value, cuts, node) if cuts and view.in_loop else value
        # sin and cos define each other, and must find each other's nodes.
        applied = node.applied = node.applied or {}
        if key not in applied:
            applied[key] = FunctionNode(
                node,
                first,
                lambda start: _as_taylor(
                    define(self._with_view(LatticeSeries(0, 1, node)), start), start
                ),
                fast,
                key,
                Commuting(lambda: self._by_taylor_series(function, node)),
            )
        return LatticeSeries(0, step, applied[key])

    def _by_taylor_series(self, function: Unary, argument: Node) -> Node:
        """Return Σ cₖ·(u - u₀)**k, which is right even if the later coefficients do not commute."""
        constant = argument.value(0)
        checked = LatticeSeries(0, 1, CheckedNode(argument, partial(check_commute, constant)))
        small = self._with_view(view_rules.above(checked, 0))
        return self._derive(COMPOSE, self._taylor(function, constant), small)._view.on(0, 1)

    def _solution(self, slope: Binary, start: Number) -> LatticeSeries:
        """The y with y' = slope(self, y)·self' that has that constant term."""
        rate, integral = self._derive(DERIVATIVE, self), INTEGRAL
        if (one := self._modular_one()) is not None:
            # Modulo p the derivative of t**p vanishes, but its integral must still ask for 1/p.
            most = current_budget().terms if self._view.node.reads_no_source else PEEK
            low = view_rules.above(self._view, 0).stripped(most).start - 1
            integral = Operation(
                lambda a: view_rules.integral(LatticeSeries(low, 1, Scaled(a.on(low, 1), one)))
            )
        return solve(
            lambda y: self._derive(integral, slope(self, y) * rate) + self.lift(start), self
        )


def _as_taylor(solution: LatticeSeries, value: Number) -> Node:
    """Return the node of a function's series, at a point that the table has taken for regular."""
    if type(solution.start) is not int or type(solution.step) is not int:
        raise DomainError(
            f"the function has a branch point where its value is {value}, and with that kind of "
            "number for a coefficient it cannot be expanded there."
        )
    return solution.on(0, 1)


def _assume_real() -> None:
    warn_unproven("the imaginary part of a series on a branch cut")


def _announcing_cuts(f: Unary, cuts: tuple[Cut, ...], argument: Node) -> Unary:
    """In a loop, the side of a cut is needed before the terms that show it can be computed."""

    def first(a: Number) -> Number:
        value = f(a)
        if dispatch.cut_through(cuts, a) and not (
            is_real(value) and all(node.keeps_real() for node in descendants(argument))
        ):
            _assume_real()
        return value

    return first


def _no_pole(value: Number) -> None:
    if not is_zero(value):
        raise DomainError("inside a recursive definition, a function cannot be applied at a pole.")
