"""Functions of a series: the series as a quantity near its limit, as its variable tends to 0+.

`exp(s)` only records itself. When it is first read, `lazyseries.core.functions.dispatch` asks where
s tends, deals with poles, branch points and cuts, and calls one of the primitives here.

At a regular point, y = f(u) is defined as the solution of y' = f'(u)·u', with f' from the table of
functions. That is a recursive definition, which works in any ring. The ring's method for blocks
stands in for it where there is one.

Inside a recursive definition of the user's (*in a loop*), the constant term of the argument cannot
be read yet. The point is then taken to be regular, and is checked once it is known.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Self, TypeVar, cast

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.local import Local
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FormalSeriesRules, FunctionRules, built_in, log
from lazyseries.core.functions.sides import Side
from lazyseries.core.functions.traits import Binary, Cut
from lazyseries.core.number.exact import Exact, is_exact, may_need_cases
from lazyseries.core.number.levels import PRIVATE, SERIES, Level, level_above
from lazyseries.core.number.polynomials import binary_power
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
from lazyseries.core.number.scalars import Number, Rational, Unary, divide
from lazyseries.core.runtime.budgets import budget, current_budget
from lazyseries.errors import (
    DomainError,
    KinkError,
    PoleError,
    UndecidedError,
    suppress_except_timeout,
    warn_unproven,
)
from lazyseries.series import head_tail
from lazyseries.series.arithmetic import MAP, Operation, SeriesArithmetic
from lazyseries.series.commuting import Commuting, check_commute
from lazyseries.series.composition import COMPOSE, compose
from lazyseries.series.context import SeriesContext
from lazyseries.series.engine import lattice_ops
from lazyseries.series.engine.analytic import Fast, FunctionNode
from lazyseries.series.engine.lattice import PEEK, LatticeSeries, common_step
from lazyseries.series.engine.linear import CheckedNode, Scaled, needs_logarithm
from lazyseries.series.engine.nodes import Node, descendants
from lazyseries.series.engine.recurrences import FirstOrder
from lazyseries.series.engine.sources import Source
from lazyseries.series.equations.loops import solve_fixed_point
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.quotient import QuotientRing
from lazyseries.series.rings.residues import Residue, Zmod
from lazyseries.series.rings.ring import Block, Ring

S = TypeVar("S", bound=SeriesArithmetic)
_serials = count()  # of the private variables
_SHORT = 32  # terms of a polynomial whose powers go by their recurrence
_SEARCH_FOR_SIDE = 512  # the budget of terms in which a non-real coefficient is sought
DERIVATIVE = Operation(lattice_ops.derivative, operator.methodcaller("derivative"))
INTEGRAL = Operation(lattice_ops.integral, operator.methodcaller("integral"))
_APPLY = Operation(lambda f, s: s._as_peer(dispatch.apply(f, s)), operator.call, on_lattices=False)
_POWER = Operation(lambda s, q: s._as_peer(dispatch.power(s, q)), operator.pow, on_lattices=False)
_MODULUS = Operation(lambda s: s._modulus(), abs, on_lattices=False)
_REAL_SIZE = Operation(lambda s: s._as_peer(s * real_sign(s)), on_lattices=False)


class LocalSeries(SeriesArithmetic, Local):
    """The part of `Series` that answers the dispatcher. `Local` says what each hook is for."""

    __slots__ = ()

    def _private_variable(self, level: Level, side: Side, on_arrays: bool = False) -> Self:
        """Return a variable that no other series shares. Only the class of self is used."""
        t = self._with_lattice(LatticeSeries.sparse({1: 1}))
        t._context = SeriesContext(f"t{next(_serials)}{PRIVATE}", side=side, on_arrays=on_arrays)
        t._level = level
        return t

    def _taylor(self, function: Unary, point: Number, side: Side | None = None) -> Self:
        """Return function(point + t), in a private variable t. Only the class of self is used."""
        level = level_above(SERIES, [point])
        t = self._private_variable(level, side or Side(), takes_arrays(point))
        return t._as_peer(function(t + t.lift(point)))

    def apply(self, function: FunctionRules) -> Self:
        """Return a function of the series. `s.apply(exp)` is the same as `exp(s)`.

        Args:
            function: One of the library's functions, or a `Function` of your own.

        Raises:
            DomainError: On reading, if the result is no series, as log(x) and exp(1/x) are not.

        Examples:
            >>> Series.variable().apply(exp).coefficients(3)
            [1, 1, Fraction(1, 2)]
        """
        return self._derive(_APPLY, function, self)

    def _power(self, exponent: Number) -> Self:
        return self._derive(_POWER, self, exponent)

    def __abs__(self) -> Self:
        return self._derive(_MODULUS, self)

    def _real_size(self) -> Self:
        """Return the absolute value of a series that is known to be real."""
        return self._derive(_REAL_SIZE, self)

    def _modulus(self) -> Self:
        """Return the absolute value, and note that the side of approach may matter to it."""
        self._direction()  # it has a kink where it vanishes, even if it is the root of a square
        return self._as_peer(dispatch.modulus(self))

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        """Return `if_positive` or `otherwise` by the series' sign, or None to put off the choice.

        Finding the sign reads coefficients, which building a user's series must not do. On None,
        min and max use the lazy formula (a + b ± |a - b|)/2.
        """
        return super()._choose(if_positive, otherwise) if self._context.side else None

    def _with_constants(self, f: Unary) -> Self:
        return self._derive(Operation(partial(head_tail.image, f=f)), self)

    # Where it tends

    def _side(self) -> Side | None:
        return self._context.side

    def _limit(self) -> Number | None:
        lattice = self._lattice
        if lattice.in_loop:
            return None
        has_pole = (
            lattice.start < 0 and lattice.first_nonzero(0, lattice.count_below(0)) is not None
        )
        return dispatch.UNBOUNDED if has_pole else lattice.coefficient(0)

    def _direction(self, in_root: bool = False) -> Number | None:
        lattice = self._lattice.leading()
        if lattice is None or (lattice.in_loop and not lattice.has_readable_start()):
            return None
        side = self._context.side
        if lattice.start and side:
            # The answer holds for a positive variable, so the transform must try the other side.
            side.matters = True
            if side.must_not_matter and not in_root and lattice.start % 2 == 1:
                raise KinkError(
                    "the sign of a value changes at the point, under a step such as abs or log, "
                    "so f has no Laurent series there. For a value, use limit."
                )
        return lattice.coefficient(lattice.start)

    def _sign(self) -> int | None:
        c = self._direction()
        if c is None:
            # Inside its own definition, reading the first term names the fault.
            c = self._leading()[1] if self._lattice.in_loop else 0
        ring = ring_of([c])
        return ring.sign(ring.element(c))

    def _leading(self) -> tuple[Exact, Number]:
        lattice = lattice_ops.leading(self._lattice)
        return lattice.start, lattice.coefficient(lattice.start)

    def _is_zero(self) -> bool:
        return self._lattice.first_nonzero() is None

    def _is_real(self) -> bool:
        return self._lattice.is_real()

    def _parts(self) -> tuple[Self, Self]:
        real = self._derive(MAP, self, real_part, True)
        imaginary = self._derive(MAP, self, imaginary_part, True)
        return real, imaginary

    def _imaginary_sign(self) -> int:
        """Return the sign of the imaginary part, or 0 with a warning if no term of it is found."""
        if self._is_real():
            return 0
        if not self._lattice.in_loop:
            terms = min(_SEARCH_FOR_SIDE, current_budget().terms)
            with suppress_except_timeout(UndecidedError), budget(terms=terms):
                return real_sign(self._parts()[1])
        _assume_real()
        return 0

    # The primitives

    def _exp(self) -> Number:
        point = self._limit()
        if point is None:
            return self._without_limit(built_in("exp"))
        if point is dispatch.UNBOUNDED:
            return self._unbounded(built_in("exp"))
        return self._regular(built_in("exp"), point)

    def _log(self) -> Number:
        point = self._limit()
        if point is None:
            return self._without_limit(built_in("log"))
        if point is dispatch.UNBOUNDED or is_zero(point):
            raise needs_logarithm()
        if is_exact(point) and point != 1:
            return log(point) + log(self / point)  # which keeps a rational series on FLINT
        return self._regular(built_in("log"), point)

    def _raised(self, exponent: Number) -> Number:
        """Return self**exponent. Self is c·x**k·unit, and each factor is raised by itself."""
        lattice = self._lattice.leading()
        if lattice is None:
            if sign(exponent) != 1:
                raise PoleError("division by a series that is zero.")
            return 0
        shift = _checked_exponent(lattice.start * exponent if lattice.start else 0)
        if lattice.terms is not None and len(lattice.terms) == 1:
            c = lattice.terms[lattice.start]
            return self._with_lattice(LatticeSeries.sparse({shift: power(c, exponent)}))
        c = 1 if lattice.in_loop else lattice.coefficient(lattice.start)
        if may_not_commute(c):  # the factors can be raised by themselves only if they commute
            checked = CheckedNode(lattice.node, partial(check_commute, c))
            lattice = LatticeSeries(lattice.start, lattice.step, checked)
        unit = self._with_lattice(lattice_ops.scale(lattice, divide(1, c), -lattice.start))
        unit_power = unit._unit_power(exponent)
        return self._with_lattice(lattice_ops.scale(unit_power, power(c, exponent), shift))

    def _unit_power(self, q: Number) -> LatticeSeries:
        """Return self**q, where self starts with 1 or else is in a loop."""
        in_loop = self._lattice.in_loop

        def first(a: Number) -> Number:
            return power(a, q) if in_loop else 1

        def define(u: Self, start: Number) -> LatticeSeries:
            if isinstance(q, Fraction) and u._modular_one() is not None:
                return u._algebraic_power(q, start)
            node = u._lattice.node
            has_quotients = isinstance(node.store.ring.joined(ring_of([q])), QuotientRing)
            if node.size <= _SHORT and has_quotients and not in_loop:
                slope = lattice_ops.scale(lattice_ops.derivative(u._lattice), q)
                return LatticeSeries(0, 1, FirstOrder(node, slope.on(0, 1)))
            return u._solution(lambda u, y: y * (q / u), start)

        def by_block(ring: Ring, block: Block, n: int) -> Block | None:
            return ring.power(block, cast(Fraction, q), n)

        return self._defined(
            self._lattice,
            key=q,
            first=first,
            cuts=(dispatch.NEGATIVE_AXIS,),
            define=define,
            fast=by_block if isinstance(q, Fraction) else None,
            function=lambda a: power(a, q),
        )

    def _modular_one(self) -> Number | None:
        """Return the 1 of the ring if that is known to be modular, and otherwise None."""
        convert = self._context.convert
        if isinstance(convert, Zmod):
            return convert(1)
        rings = (node.store.ring for node in descendants(self._lattice.node))
        return next((r.value(r.element(1)) for r in rings if not r.divides_by_integers), None)

    def _algebraic_power(self, q: Fraction, start: Number) -> LatticeSeries:
        """Return the power self**q whose constant term is `start`, for a modular ring.

        The differential equation would divide by every index. Instead the root 1 + w of degree d is
        found from (1 + w)**d = self/self[0], which divides only by d, the denominator of q.
        """
        d, lattice = q.denominator, self._lattice
        small = self._small_part() / self.lift(lattice.coefficient(0))
        root = 1 + self._with_lattice(
            solve_fixed_point(lambda w: (small - _beyond_linear(w, d)) / d, self, 1)
        )
        return (self.lift(start) * root**q.numerator)._lattice

    def _regular(self, function: FunctionRules, point: Number) -> Number:
        lattice = self._lattice.dropped(self._lattice.count_below(0))
        traits = function._traits
        is_constant = lattice.terms is not None and lattice.terms.keys() <= {0}
        if is_constant:
            return function(point)
        if traits.abbreviates and function.formula and (is_exact(point) or type(point) is Residue):
            return function.formula(self)
        if is_exact(point) and traits.addition and point != 0:
            # An addition theorem keeps constants such as exp(point) out of the long computation.
            return traits.addition(point, self._small_part())
        return self._with_lattice(self._by_equation(function, lattice))

    def _small_part(self) -> Self:
        """Return the terms that have a positive exponent."""
        return self._with_lattice(lattice_ops.above(self._lattice, 0))

    def _without_limit(self, function: FunctionRules) -> Number:
        """Return function(self) in a loop, where the constant term cannot be read yet."""
        if function.derivative is None and function._at_zero:
            return function._at_zero(self)
        lattice = self._lattice
        rewriting = function.near(0) if lattice.start > 0 else None
        if rewriting:
            return rewriting(self)
        if lattice.start < 0:
            step = common_step(lattice.start, lattice.step)
            lattice = LatticeSeries(0, step, lattice.on(0, step, _no_pole))
        return self._with_lattice(self._by_equation(function, lattice))

    def _unbounded(self, function: FunctionRules) -> Number:
        # An expansion is no help to a transform such as `residue`, whose variable is private.
        advice = "" if str(self._context.name).endswith(PRIVATE) else " Use expand."
        raise DomainError(
            f"{function.name} has an essential singularity at a pole of its argument.{advice}"
        )

    def _tail(self, tail: FormalSeriesRules) -> Number:
        """Return tail(self), for a formal series whose exponents are in arithmetic progression."""
        first, second = (cast(int, tail.term(n)[0]) for n in (0, 1))
        node = Source(lambda n: tail.term(n)[1], tail.is_real)
        return compose(self._with_lattice(LatticeSeries(first, second - first, node)), self)

    # Functions as the solutions of equations

    def _by_equation(self, f: FunctionRules, lattice: LatticeSeries) -> LatticeSeries:
        """Return f of a series at a regular point, as defined by f's differential equation."""
        method = f._traits.flint_series

        def by_block(ring: Ring, block: Block, n: int) -> Block | None:
            flint_point = 1 if f is built_in("log") else 0  # the one point at which FLINT expands f
            if method and ring.unpack(block, 0, 1)[0] == flint_point:
                return ring.function(method, block, n)
            return None

        return self._defined(
            lattice,
            key=f,
            first=f,
            cuts=f._traits.cuts or (),
            define=lambda u, start: u._solution(f.slope, start),
            fast=by_block if method else None,
            function=f,
        )

    def _defined(
        self,
        lattice: LatticeSeries,
        *,
        key: object,
        first: Unary,
        cuts: tuple[Cut, ...],
        define: Callable[[Self, Number], LatticeSeries],
        fast: Fast | None,
        function: Unary,
    ) -> LatticeSeries:
        """Return a function of a series with no negative exponent, as a `FunctionNode`.

        Args:
            lattice: The argument.
            key: The function, or the exponent of a power. The node is cached under it.
            first: Gives the result's constant term from that of the argument.
            cuts: The function's branch cuts.
            define: Gives the plain definition, from the argument and the result's constant term.
            fast: The method for blocks, if there is one.
            function: The function itself, for coefficients that turn out not to commute.
        """
        step = common_step(lattice.start, lattice.step) or 1
        argument = lattice.on(0, step)
        if cuts and lattice.in_loop:
            first = _announcing_cuts(first, cuts, argument)

        def plain(start: Number) -> Node:
            u = self._with_lattice(LatticeSeries(0, 1, argument))
            return _as_taylor(define(u, start), start)

        # sin and cos define each other, and must find each other's nodes.
        applied = argument.applied = argument.applied or {}
        if key not in applied:
            commuting = Commuting(lambda: self._by_taylor_series(function, argument))
            applied[key] = FunctionNode(argument, first, plain, fast, key, commuting)
        return LatticeSeries(0, step, applied[key])

    def _by_taylor_series(self, function: Unary, argument: Node) -> Node:
        """Return Σ cₖ·(u - u₀)**k, which is right even if the later coefficients do not commute."""
        constant = argument.value(0)
        checked = LatticeSeries(0, 1, CheckedNode(argument, partial(check_commute, constant)))
        small = self._with_lattice(lattice_ops.above(checked, 0))
        return self._derive(COMPOSE, self._taylor(function, constant), small)._lattice.on(0, 1)

    def _solution(self, slope: Binary, start: Number) -> LatticeSeries:
        """Return the y with y' = slope(self, y)·self' whose constant term is `start`."""
        rate = self._derive(DERIVATIVE, self)
        one = self._modular_one()
        integral = INTEGRAL if one is None else self._modular_integral(one)
        return solve_fixed_point(
            lambda y: self._derive(integral, slope(self, y) * rate) + self.lift(start), self
        )

    def _modular_integral(self, one: Number) -> Operation:
        """Return the operation that integrates a multiple of self' in the ring of that 1.

        Modulo p the derivative of t**p vanishes, but its integral must still ask for 1/p. So the
        integrand is put in that ring, on every exponent from the first at which self' could start.
        """
        most = current_budget().terms if self._lattice.node.reads_no_source else PEEK
        low = lattice_ops.above(self._lattice, 0).stripped(most).start - 1
        return Operation(
            lambda a: lattice_ops.integral(LatticeSeries(low, 1, Scaled(a.on(low, 1), one)))
        )


def _checked_exponent(shift: Number) -> Rational:
    """Return the exponent of x in a power, or raise an error if a Series cannot hold it."""
    if may_need_cases(shift):
        raise UndecidedError(
            f"whether the power {shift} is a term of a Laurent series depends on its value. "
            "Give it one."
        )
    if not isinstance(shift, int | Fraction):
        raise DomainError(
            f"x**({shift}) is not a term of a Series, or of a Laurent series. "
            "For an expansion with such powers, use expand."
        )
    return shift


def _beyond_linear(w: S, d: int) -> S:
    """Return (1 + w)**d - 1 - d·w, for a w with no constant term.

    It is built from products of series that all start at t or later, so it can be read a step ahead
    of w. A pair (m, rest) stands for (1 + w)**m = 1 + m·w + rest.
    """

    def multiply(a: tuple[int, S], b: tuple[int, S]) -> tuple[int, S]:
        m, rest = a
        small = m * w + rest
        if a is b:
            return 2 * m, 2 * rest + small * small
        return m + 1, rest + w * small  # the other factor is the base, 1 + w

    _, rest = binary_power((1, w.lift(0)), d, multiply)
    return rest


def _as_taylor(solution: LatticeSeries, value: Number) -> Node:
    """Return the node of a function's series, at a point that the table has taken for regular."""
    if not solution.has_integer_exponents:
        raise DomainError(
            f"the function has a branch point where its value is {value}, and with that kind of "
            "number for a coefficient it cannot be expanded there."
        )
    return solution.on(0, 1)


def _assume_real() -> None:
    warn_unproven("the imaginary part of a series on a branch cut")


def _announcing_cuts(f: Unary, cuts: tuple[Cut, ...], argument: Node) -> Unary:
    """Return f, but with a warning at a point on a cut, unless the argument is known to be real.

    In a loop, the side of the cut is needed before the terms that show it can be computed.
    """

    def first(a: Number) -> Number:
        value = f(a)
        if dispatch.cut_through(cuts, a):
            stays_real = is_real(value) and all(node.keeps_real() for node in descendants(argument))
            if not stays_real:
                _assume_real()
        return value

    return first


def _no_pole(value: Number) -> None:
    """Raise DomainError unless a coefficient of a negative power, in a loop, is zero."""
    if not is_zero(value):
        raise DomainError("inside a recursive definition, a function cannot be applied at a pole.")
