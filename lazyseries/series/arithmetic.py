"""Series as a kind of number: building an expression, and nothing that reads one."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING, Literal, NamedTuple, Self, cast

from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.levels import SCALAR, Level, level_above
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import standard_part
from lazyseries.core.number.scalars import Number, Rational, Unary
from lazyseries.core.runtime.deferred import Deferred
from lazyseries.errors import DomainError, raise_named_overflow
from lazyseries.series.context import SeriesContext
from lazyseries.series.engine import lattice_ops as view_rules
from lazyseries.series.engine.lattice import LatticeSeries, is_plain_zero
from lazyseries.series.engine.linear import CheckedNode
from lazyseries.series.engine.sources import Packed, PolynomialNode, coefficient
from lazyseries.series.expansion.expansion import Truncatable
from lazyseries.series.multivariate.names import is_outside
from lazyseries.series.rings.modular import modular
from lazyseries.series.rings.residues import Residues
from lazyseries.series.rings.ring import Block

if TYPE_CHECKING:
    from lazyseries.series.rings.quotient import Quotient

_HIGH_POWER = 2**12  # from which a logarithm and an exponential may beat the squares
_LONG = 32  # summands, past which the partial sums are not kept


class Operation:
    """`rule` makes a view, or another series, and `public` rebuilds the result from a pickle."""

    def __init__(
        self,
        rule: Callable[..., LatticeSeries | Deferred[LatticeSeries]],
        public: Callable[..., object] | None = None,
        on_views: bool = True,
    ) -> None:
        self.rule, self.public, self.on_views = rule, public, on_views

    def __call__(self, *args: object) -> LatticeSeries | Deferred[LatticeSeries]:
        try:
            if self.on_views:
                return self.rule(*[a._value if isinstance(a, Deferred) else a for a in args])
            return self.rule(*args)
        except OverflowError as error:
            raise_named_overflow(error, "a coefficient")


class Link(NamedTuple):
    """The operands of one addition in a long sum, where the work list does not see them."""

    earlier: SeriesArithmetic
    term: SeriesArithmetic
    minus: bool


def _long_sum(link: Link) -> SeriesArithmetic:
    """All the summands at once, so that the sums on the way take no memory."""
    links = [link]
    while (first := links[-1].earlier)._rule is LONG_SUM and first._value is None:
        links.append(cast(Link, first._args[0]))
    links.reverse()
    ready = reduce(lambda before, link: before._derive(_WAIT, before, link.term), links, first)
    total = lambda view: view_rules.total(view, ((k.term._view, k.minus) for k in links))
    return first._derive(Operation(total), ready)


def _integer_power(base: SeriesArithmetic, n: int) -> LatticeSeries | SeriesArithmetic:
    if monomial := view_rules.monomial_power(view := base._view, n):
        return monomial
    squares = cast(SeriesArithmetic, Num._integer_power(base, n))
    if n < _HIGH_POWER or not view.node.reads_no_source:
        return squares
    return base._derive(Operation(view_rules.high_power), squares, base, n)


def _listed(values: Sequence[Number], start: Rational, step: Rational) -> LatticeSeries:
    if isinstance(values, Residues):
        ring = modular(values.ring)
        return LatticeSeries(
            start, step, Packed(ring, cast(Block, ring.pack(values.integers)), len(values))
        )
    if len(values) <= 16:
        return _sparse(dict(enumerate(values)), start, step)
    return LatticeSeries(start, step, PolynomialNode(dict(enumerate(values))))


def _sparse(given: Mapping[int, Number], start: Rational, step: Rational) -> LatticeSeries:
    return view_rules.polynomial({start + k * step: c for k, c in given.items()})


LISTED = Operation(_listed)
SPARSE = Operation(_sparse)
HADAMARD = Operation(view_rules.hadamard)
ADD = Operation(view_rules.add, operator.add)
SUBTRACT = Operation(lambda a, b: view_rules.add(a, b, True), operator.sub)
LONG_SUM = Operation(_long_sum)
NEGATE = Operation(lambda a: view_rules.scale(a, -1), operator.neg)
MULTIPLY = Operation(view_rules.multiply, operator.mul)
RECIPROCAL = Operation(view_rules.reciprocal, operator.methodcaller("reciprocal"))
POWER = Operation(_integer_power, operator.pow, on_views=False)
KNOWN = Operation(lambda view: view)
CONSTANT = Operation(lambda box: view_rules.constant(box[0]))
MAP = Operation(view_rules.mapped)
_WAIT = Operation(lambda first, _: first)


class SeriesArithmetic(Deferred[LatticeSeries], Truncatable):
    """`_summands` counts the additions in a row that have made it.

    `_quotient` is its value as a rational function, False if it has none, and None until asked.
    """

    __slots__ = ("_level", "_quotient", "_setting", "_summands")
    _setting: SeriesContext
    _level: Level
    _summands: int
    _quotient: Quotient | Literal[False] | None

    @property
    def _view(self) -> LatticeSeries:
        return self._value or self._force()

    @property
    def _name(self) -> str:
        return self._setting.name or "x"

    def _derive(self, operation: Operation, *args: object) -> Self:
        """A series like this one, to be computed by the operation."""
        result = object.__new__(type(self))
        result._rule = operation
        result._args = args
        result._value = result._claim = result._quotient = None
        result._setting = self._setting
        result._level = self._level
        result._summands = 0
        return result

    def _with_view(self, view: LatticeSeries) -> Self:
        result = self._derive(KNOWN, view)
        result._value = view
        return result

    def _with(self, operation: Operation, other: SeriesArithmetic) -> Self:
        result = self._derive(operation, self, other)
        if other._setting is not self._setting:
            result._setting = self._setting.joined(other._setting)
        if other._level > self._level:
            result._level = other._level
        return result

    # Nesting. A series in x never has x in a coefficient.

    def _is_peer(self, other: object) -> bool:
        return isinstance(other, SeriesArithmetic) and (
            other._setting is self._setting or self._setting.is_peer(other._setting)
        )

    def _as_peer(self, value: Number) -> Self:
        """A series in this variable as it is, and anything else as a constant one."""
        return cast(Self, value) if self._is_peer(value) else self.lift(value)

    def _is_inside(self, other: Num) -> bool:
        if isinstance(other, SeriesArithmetic) and other._level == self._level:
            return is_outside(other._name, self._name)
        return other._level > self._level

    def _takes_arrays(self) -> bool:
        return self._setting.on_arrays

    def _variables(self) -> frozenset[str]:
        name, inner = self._setting.name, self._setting.inner
        return inner if name is None else inner | {name}

    def lift(self, scalar: Number) -> Self:
        setting = self._setting
        if type(scalar) is int and setting.convert is None:
            result = self._derive(CONSTANT, [scalar])
            result._value = LatticeSeries.sparse({0: scalar})
            return result
        if (
            setting.side
            and type(scalar) is not int
            and isinstance(plain := standard_part(scalar), complex | SymbolicNumber)
        ):
            setting.side.meet(plain)
        if not isinstance(scalar, Num) or scalar._level[0] == SCALAR[0]:
            is_beyond = isinstance(scalar, SymbolicNumber) and setting.convert in (int, Fraction)
            return self._derive(
                CONSTANT, [coefficient(scalar, None if is_beyond else setting.convert)]
            )
        variables = scalar._variables()
        if setting.name in variables:
            result = self._derive(ABSORB, self._derive(CONSTANT, [0]), [scalar])
            result._level = level_above(self._level, [scalar])
        elif isinstance(scalar, SeriesArithmetic) and scalar._setting.has_source:
            result = self._derive(CONSTANT, [scalar._without(self._name)])
        else:
            result = self._derive(CONSTANT, [scalar])
        if variables:
            result._setting = setting._replace(inner=setting.inner | variables - {self._name})
        return result

    def _without(self, name: str) -> Self:
        """The same series, but for an error at a coefficient that has that variable."""
        check = lambda value: check_free_of(name, value)
        rule = lambda a: (
            a if a.terms is not None else LatticeSeries(a.start, a.step, CheckedNode(a.node, check))
        )
        return self._derive(Operation(rule), self)

    def _map(self, f: Unary) -> Self:
        return self._derive(MAP, self, f)

    # The five rules

    def add(self, other: Self) -> Self:
        longer, shorter = (other, self) if other._summands > self._summands else (self, other)
        return longer._summed(shorter, False, self._with(ADD, other))

    def _sub(self, other: Self) -> Self:
        return self._summed(other, True, self._with(SUBTRACT, other))

    def _summed(self, term: Self, minus: bool, result: Self) -> Self:
        result._summands = self._summands + 1
        if result._summands > _LONG:
            result._rule, result._args = LONG_SUM, (Link(self, term, minus),)
        return result

    def neg(self) -> Self:
        return self._derive(NEGATE, self)

    def mul(self, other: Self) -> Self:
        return self._with(MULTIPLY, other)

    def reciprocal(self) -> Self:
        return self._derive(RECIPROCAL, self)

    def _div(self, other: Self) -> Self:
        top = cast(list[Number], self._args[0])[0] if self._rule is CONSTANT else None
        if (
            type(top) is int
            and top == 1
            and self._setting is other._setting
            and self._level <= other._level
        ):
            return other.reciprocal()
        return self.mul(other.reciprocal())

    def _integer_power(self, n: int) -> Self:
        return self._derive(POWER, self, n)


def check_free_of(name: str, value: Number) -> None:
    if isinstance(value, Num) and name in value._variables():
        raise DomainError(
            f"a series in {name} would have {name} inside a coefficient. Give the two variables "
            "different names, and make them in order with Series.variables."
        )


def _absorbed(zero: SeriesArithmetic, box: list[Num]) -> SeriesArithmetic:
    """What holds series in x, as a series in x: a matrix of series becomes a series of matrices."""
    (outer,), name = box, zero._name
    pieces: list[tuple[Number, Number]]
    if isinstance(outer, SeriesArithmetic):
        if zero._is_peer(outer):
            return outer
        if (terms := outer._view.terms) is None:
            raise DomainError(
                f"an infinite series in {outer._name} cannot be turned into one in {name}. Make "
                f"the variables with Series.variables, with the outer, {name}, first."
            )
        monomial = outer._derive(KNOWN)
        monomial._setting = outer._setting._replace(inner=frozenset())
        pieces = [(monomial._with_view(LatticeSeries.sparse({e: 1})), c) for e, c in terms.items()]
    else:
        pieces = _linear_parts(outer, name)
    return sum((zero.lift(unit) * zero._as_peer(part) for unit, part in pieces), zero)


def _linear_parts(container: Num, name: str) -> list[tuple[Number, Number]]:
    """The container as Σ unit·part, where no unit has the variable."""
    found: dict[int, Number] = {}
    others: list[Number] = []

    def with_parts(value: Number, image: Unary, scale: int) -> Number:
        if not isinstance(value, Num) or name not in value._variables():
            others.append(value)
            return value * scale
        if isinstance(value, SeriesArithmetic):
            found[id(value)] = value
            return image(value)
        return value._map(lambda inner: with_parts(inner, image, scale))

    try:
        constant = with_parts(container, lambda _: 0, 1)
    except TypeError:
        constant = container
    check_free_of(name, constant)
    unit: Unary = lambda part: with_parts(container, lambda series: int(series is part), 0)
    pieces = [(unit(part), part) for part in list(found.values())]
    return pieces if all(map(is_plain_zero, others)) else [(constant, 1), *pieces]


ABSORB = Operation(_absorbed, on_views=False)
