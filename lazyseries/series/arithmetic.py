"""Series as a kind of number: building an expression, and nothing that reads one.

A series is a `Deferred` value: an `Operation` with its arguments, which gives a lattice series when
it is first needed. The operators only record themselves in that way, so they may be applied to a
series that cannot be read yet, such as the unknown of a recursive definition.

The work list resolves each argument that is a series before it runs the operation. A series that
must be left unresolved is therefore passed in a *box*, a list of one item.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple, Self, cast

from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.levels import SCALAR, Level, level_above
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import standard_part
from lazyseries.core.number.scalars import Number, Rational, Unary
from lazyseries.core.runtime.deferred import Deferred
from lazyseries.errors import DomainError, raise_named_overflow
from lazyseries.series.context import SeriesContext
from lazyseries.series.engine import lattice_ops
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
_SHORT_LIST = 16  # coefficients of a list that is kept by exponent, and so can be folded


class Operation:
    """A step of an expression, which makes a lattice series from its arguments.

    Attributes:
        rule: Returns the lattice series, or another series that is to have the same one.
        public: The public call that does the same, for a pickle. None if there is none.
        on_lattices: Whether the rule is given the lattice series of each argument that is a series,
            and not the series itself.
    """

    def __init__(
        self,
        rule: Callable[..., LatticeSeries | Deferred[LatticeSeries]],
        public: Callable[..., object] | None = None,
        on_lattices: bool = True,
    ) -> None:
        self.rule, self.public, self.on_lattices = rule, public, on_lattices

    def __call__(self, *args: object) -> LatticeSeries | Deferred[LatticeSeries]:
        try:
            if self.on_lattices:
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
    """Return a long sum as one operation, so that the partial sums on the way take no memory."""
    links = [link]
    first = link.earlier
    while first._rule is LONG_SUM and first._value is None:
        links.append(cast(Link, first._args[0]))
        first = links[-1].earlier
    links.reverse()

    # This has the value of `first`, but only once the work list has resolved every term.
    ready = first
    for each in links:
        ready = ready._derive(_WAIT, ready, each.term)

    def total(lattice: LatticeSeries) -> LatticeSeries:
        return lattice_ops.total(lattice, ((each.term._lattice, each.minus) for each in links))

    return first._derive(Operation(total), ready)


def _integer_power(base: SeriesArithmetic, n: int) -> LatticeSeries | SeriesArithmetic:
    """Return base**n: at once for a single term, and otherwise by repeated squaring."""
    lattice = base._lattice
    monomial = lattice_ops.monomial_power(lattice, n)
    if monomial:
        return monomial
    squares = cast(SeriesArithmetic, Num._integer_power(base, n))
    if n < _HIGH_POWER or not lattice.node.reads_no_source:
        return squares
    return base._derive(Operation(lattice_ops.high_power), squares, base, n)


def _listed(values: Sequence[Number], start: Rational, step: Rational) -> LatticeSeries:
    """Return the polynomial Σ values[k]·x**(start + k·step)."""
    if isinstance(values, Residues):
        ring = modular(values.ring)
        block = cast(Block, ring.pack(values.integers))
        return LatticeSeries(start, step, Packed(ring, block, len(values)))
    if len(values) <= _SHORT_LIST:
        return _sparse(dict(enumerate(values)), start, step)
    return LatticeSeries(start, step, PolynomialNode(dict(enumerate(values))))


def _sparse(given: Mapping[int, Number], start: Rational, step: Rational) -> LatticeSeries:
    """Return the polynomial Σ given[k]·x**(start + k·step)."""
    return lattice_ops.polynomial({start + k * step: c for k, c in given.items()})


LISTED = Operation(_listed)
SPARSE = Operation(_sparse)
HADAMARD = Operation(lattice_ops.hadamard)
ADD = Operation(lattice_ops.add, operator.add)
SUBTRACT = Operation(lambda a, b: lattice_ops.add(a, b, True), operator.sub)
LONG_SUM = Operation(_long_sum)
NEGATE = Operation(lambda a: lattice_ops.scale(a, -1), operator.neg)
MULTIPLY = Operation(lattice_ops.multiply, operator.mul)
RECIPROCAL = Operation(lattice_ops.reciprocal, operator.methodcaller("reciprocal"))
POWER = Operation(_integer_power, operator.pow, on_lattices=False)
KNOWN = Operation(lambda lattice: lattice)
CONSTANT = Operation(lambda box: lattice_ops.constant(box[0]))
MAP = Operation(lattice_ops.mapped)
_WAIT = Operation(lambda first, _: first)


class SeriesArithmetic(Deferred[LatticeSeries], Truncatable):
    """The arithmetic of `Series`, and the way in which it nests with other numbers.

    Two series are *peers* if they have the same variable. Any other operand becomes a coefficient,
    or else takes the series as one.

    Attributes:
        _level: Its place in the order in which the kinds of number nest.
        _summands: How many additions in a row have made it.
        _quotient: Its value as a rational function, False if it has none, and None until asked.
    """

    __slots__ = ("_level", "_quotient", "_context", "_summands")
    _context: SeriesContext
    _level: Level
    _summands: int
    _quotient: Quotient | Literal[False] | None

    @property
    def _lattice(self) -> LatticeSeries:
        """The lattice series. The first use resolves the expression, and may read coefficients."""
        return self._value or self._force()

    @property
    def _name(self) -> str:
        return self._context.name or "x"

    def _derive(self, operation: Operation, *args: object) -> Self:
        """Return a series with this one's context and level, whose value is operation(*args)."""
        result = object.__new__(type(self))
        result._rule = operation
        result._args = args
        result._value = result._claim = result._quotient = None
        result._context = self._context
        result._level = self._level
        result._summands = 0
        return result

    def _with_lattice(self, lattice: LatticeSeries) -> Self:
        """Return a series with this one's context and level, whose value is already known."""
        result = self._derive(KNOWN, lattice)
        result._value = lattice
        return result

    def _with(self, operation: Operation, other: SeriesArithmetic) -> Self:
        """Return the series operation(self, other), in the joint context of the two."""
        result = self._derive(operation, self, other)
        if other._context is not self._context:
            result._context = self._context.joined(other._context)
        if other._level > self._level:
            result._level = other._level
        return result

    # Nesting. A series in x never has x in a coefficient.

    def _is_peer(self, other: object) -> bool:
        return isinstance(other, SeriesArithmetic) and (
            other._context is self._context or self._context.is_peer(other._context)
        )

    def _as_peer(self, value: Number) -> Self:
        """Return a series in this variable as it is, and anything else as a constant series."""
        return cast(Self, value) if self._is_peer(value) else self.lift(value)

    def _is_inside(self, other: Num) -> bool:
        if isinstance(other, SeriesArithmetic) and other._level == self._level:
            return is_outside(other._name, self._name)
        return other._level > self._level

    def _takes_arrays(self) -> bool:
        return self._context.on_arrays

    def _variables(self) -> frozenset[str]:
        name, inner = self._context.name, self._context.inner
        return inner if name is None else inner | {name}

    def lift(self, scalar: Number) -> Self:
        """Return a number as a constant series with the same variable and ring.

        Args:
            scalar: A number of any kind. If it holds series in this variable, as a matrix may, it
                is rearranged into a series, such as one of matrices.

        Examples:
            >>> Series.variable().lift(5).coefficients(3)
            [5, 0, 0]
        """
        context = self._context
        if type(scalar) is int and context.convert is None:  # by far the commonest case
            result = self._derive(CONSTANT, [scalar])
            result._value = LatticeSeries.sparse({0: scalar})
            return result
        if context.side and type(scalar) is not int:
            plain = standard_part(scalar)
            if isinstance(plain, complex | SymbolicNumber):
                context.side.meet(plain)
        if isinstance(scalar, Num) and scalar._level[0] != SCALAR[0]:
            return self._lift_nested(scalar)
        # A constant such as sqrt(2) stays exact, though the ring of ints or Fractions lacks it.
        is_beyond_ring = isinstance(scalar, SymbolicNumber) and context.convert in (int, Fraction)
        convert = None if is_beyond_ring else context.convert
        return self._derive(CONSTANT, [coefficient(scalar, convert)])

    def _lift_nested(self, value: Num) -> Self:
        """Return `lift` of a number that holds others, as a series, a dual or a matrix does."""
        context, variables = self._context, value._variables()
        if context.name in variables:
            result = self._derive(ABSORB, self._derive(CONSTANT, [0]), [value])
            result._level = level_above(self._level, [value])
        elif isinstance(value, SeriesArithmetic) and value._context.has_source:
            result = self._derive(CONSTANT, [value._without(self._name)])
        else:
            result = self._derive(CONSTANT, [value])
        if variables:
            result._context = context._replace(inner=context.inner | (variables - {self._name}))
        return result

    def _without(self, name: str) -> Self:
        """Return the same series, but with an error at any coefficient that has that variable."""

        def checked(a: LatticeSeries) -> LatticeSeries:
            if a.terms is not None:
                return a
            return LatticeSeries(a.start, a.step, CheckedNode(a.node, partial(check_free_of, name)))

        return self._derive(Operation(checked), self)

    def _map(self, f: Unary) -> Self:
        return self._derive(MAP, self, f)

    # The five rules

    def add(self, other: Self) -> Self:
        """Return self + other, for a series in the same variable. The operator takes any number."""
        longer, shorter = (other, self) if other._summands > self._summands else (self, other)
        return longer._summed(shorter, False, self._with(ADD, other))

    def _sub(self, other: Self) -> Self:
        return self._summed(other, True, self._with(SUBTRACT, other))

    def _summed(self, term: Self, minus: bool, result: Self) -> Self:
        """Return `result`, which is self ± term, marked as part of a long sum if it is one."""
        result._summands = self._summands + 1
        if result._summands > _LONG:
            result._rule, result._args = LONG_SUM, (Link(self, term, minus),)
        return result

    def neg(self) -> Self:
        """Return -self."""
        return self._derive(NEGATE, self)

    def mul(self, other: Self) -> Self:
        """Return self * other, for a series in the same variable. The operator takes any number."""
        return self._with(MULTIPLY, other)

    def reciprocal(self) -> Self:
        """Return 1/self, which has a pole if the series has no constant term.

        Raises:
            PoleError: On reading, if the series is zero, or its first term has no inverse.
            UndecidedError: On reading, if no non-zero term is found within the budget.

        Examples:
            >>> x = Series.variable()
            >>> (x - x**2).reciprocal().terms().take(3)
            [(-1, 1), (0, 1), (1, 1)]
        """
        return self._derive(RECIPROCAL, self)

    def _div(self, other: Self) -> Self:
        adds_nothing = self._context is other._context and self._level <= other._level
        if adds_nothing and self._is_lifted_one():  # 1/s is common, and needs no product
            return other.reciprocal()
        return self.mul(other.reciprocal())

    def _is_lifted_one(self) -> bool:
        """Return whether the series was made by lifting the int 1."""
        if self._rule is not CONSTANT:
            return False
        (value,) = cast(list[Number], self._args[0])
        return type(value) is int and value == 1

    def _integer_power(self, n: int) -> Self:
        return self._derive(POWER, self, n)


def check_free_of(name: str, value: Number) -> None:
    """Raise DomainError if a coefficient of a series in `name` holds that same variable."""
    if isinstance(value, Num) and name in value._variables():
        raise DomainError(
            f"a series in {name} would have {name} inside a coefficient. Give the two variables "
            "different names, and make them in order with Series.variables."
        )


def _absorbed(zero: SeriesArithmetic, box: list[Num]) -> SeriesArithmetic:
    """Return a number that holds series in x as a series in x. `zero` is the zero series in x.

    A matrix of series becomes a series of matrices. A polynomial in y over series in x becomes a
    series in x over polynomials in y.
    """
    (outer,), name = box, zero._name
    pieces: list[tuple[Number, Number]]
    if isinstance(outer, SeriesArithmetic):
        if zero._is_peer(outer):
            return outer
        terms = outer._lattice.terms
        if terms is None:
            raise DomainError(
                f"an infinite series in {outer._name} cannot be turned into one in {name}. Make "
                f"the variables with Series.variables, with the outer, {name}, first."
            )
        monomial = outer._derive(KNOWN)
        monomial._context = outer._context._replace(inner=frozenset())
        pieces = [
            (monomial._with_lattice(LatticeSeries.sparse({e: 1})), c) for e, c in terms.items()
        ]
    else:
        pieces = _linear_parts(outer, name)
    return sum((zero.lift(unit) * zero._as_peer(part) for unit, part in pieces), zero)


def _linear_parts(container: Num, name: str) -> list[tuple[Number, Number]]:
    """Return pairs (unit, part) with container = Σ unit·part, where no unit has the variable.

    Each part is a series that the container holds. Its unit is the container with 1 in the place of
    that series, and 0 everywhere else. What is free of the variable makes one more pair.
    """
    parts: dict[int, Number] = {}
    constants: list[Number] = []

    def replaced(value: Number, image: Unary, scale: int) -> Number:
        """Return the value with `image` of each series, and the rest scaled. Record both."""
        if not isinstance(value, Num) or name not in value._variables():
            constants.append(value)
            return value * scale
        if isinstance(value, SeriesArithmetic):
            parts[id(value)] = value
            return image(value)
        return value._map(lambda inner: replaced(inner, image, scale))

    def unit_of(part: Number) -> Number:
        return replaced(container, lambda series: int(series is part), 0)

    try:
        constant = replaced(container, lambda _: 0, 1)
    except TypeError:  # it cannot be taken apart, so the check below refuses it
        constant = container
    check_free_of(name, constant)
    pieces = [(unit_of(part), part) for part in list(parts.values())]
    return pieces if all(map(is_plain_zero, constants)) else [(constant, 1), *pieces]


ABSORB = Operation(_absorbed, on_lattices=False)
