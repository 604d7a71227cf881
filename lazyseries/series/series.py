"""`Series`, the public class: the ways to make a series, and to read it.

Its operators are in `lazyseries.series.arithmetic`, and its functions in `lazyseries.series.local`.
A method that returns a series only records an operation. A method that returns coefficients
resolves the expression into a lattice series, and reads that.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, cast, overload

from lazyseries.core.algebra import algebra
from lazyseries.core.number.arrays import Array, is_array
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.float_reading import rational
from lazyseries.core.number.levels import SERIES, level_above
from lazyseries.core.number.masks import has_mask, keeping_mask
from lazyseries.core.number.num import Num, OuterKind, Perturbed
from lazyseries.core.number.queries import is_zero, variables_in
from lazyseries.core.number.scalars import Number, Rational, is_number, native
from lazyseries.core.runtime.budgets import budget, check_time
from lazyseries.core.runtime.pickling import Reduced
from lazyseries.core.streams.stream import Stream
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, leaf
from lazyseries.errors import DomainError, LazySeriesError, in_float_range, suppress_except_timeout
from lazyseries.series import composition, head_tail, pickling
from lazyseries.series.arithmetic import HADAMARD, LISTED, SPARSE, Operation, check_free_of
from lazyseries.series.composition import COMPOSE, REVERT, PolynomialTerms
from lazyseries.series.context import SeriesContext
from lazyseries.series.engine import lattice_ops
from lazyseries.series.engine.lattice import LatticeSeries, is_plain_zero
from lazyseries.series.engine.scheduler import check_count
from lazyseries.series.engine.sources import IterableReader, Source, coefficient
from lazyseries.series.expansion.expansion import Expansion, power_expansion
from lazyseries.series.expansion.remainders import RemainderKind
from lazyseries.series.holonomic.long_reads import values
from lazyseries.series.infinite.indexed import over_index
from lazyseries.series.infinite.summands import PRODUCT, SUM
from lazyseries.series.local import DERIVATIVE, INTEGRAL, LocalSeries
from lazyseries.series.multivariate import inner, quotients
from lazyseries.series.multivariate.names import is_outside, make_family, outermost_first
from lazyseries.series.pade import pade
from lazyseries.series.rings.lookup import BY_TYPE
from lazyseries.series.rings.residues import Residues

SeriesExponent = Rational | float
Conversion = Callable[[Any], Number]
_LONG_LIST = 256  # coefficients past which a list of residues is kept as integers
_MAX_RANGE = 10**5  # items of a range that is read at once, as a list is
_SHOWN = 6  # terms in a printed series
_PRINTING_TERMS = 64  # the budget for printing, which should never take long
_REMAINDER_TERMS = 16  # the budget for finding the first term of a remainder
_LEADING_SEARCH = 64  # positions in which the first term is sought, on meeting an expansion
_WHOLE_POLYNOMIAL = 10**4  # a polynomial with fewer terms meets an expansion untruncated
SOURCED = Operation(lambda read, start, step, real: LatticeSeries(start, step, Source(read, real)))
TAIL = Operation(head_tail.tail, operator.attrgetter("tail"))
LAPLACE = Operation(
    partial(head_tail.by_factorials, divides=False), operator.methodcaller("laplace")
)
BOREL = Operation(partial(head_tail.by_factorials, divides=True), operator.methodcaller("borel"))


class Series(LocalSeries, OuterKind):
    """An immutable lazy series Σ c·x**(start + k·step), which is computed as far as it is read.

    A series is a number: it has `+`, `-`, `*`, `/` and `**`, and the library's functions such as
    `exp` apply to it. Exponents may be negative or fractional. The variable is taken to be small
    and positive. Building a series reads no coefficient, so an error such as a division by zero
    comes when the result is first read.

    Args:
        coefficients: A list, any iterable (which may be endless, and is read only as needed), or a
            dict from k to the coefficient c.
        start: The exponent for k = 0.
        step: The distance between exponents.
        ring: `Zmod(n)`, or a type such as `float`, to which each coefficient is converted.
        name: The variable, or its name.

    Raises:
        DomainError: If the step is not positive, or a coefficient holds the series' own variable.
        TypeError: If a coefficient is not a number, or they come as a set or a string.

    Examples:
        >>> x = Series.variable()
        >>> (1 / (1 - x - x**2)).coefficients(8)
        [1, 1, 2, 3, 5, 8, 13, 21]
        >>> Series([1, 2, 3], start=1, step=2)
        x + 2*x**3 + 3*x**5
        >>> Series({0: 1, 100: 5}, name="q")
        1 + 5*q**100
        >>> from itertools import count
        >>> (1 / Series(count(1))).coefficients(5)
        [1, -2, 1, 0, 0]
    """

    __slots__ = ()

    def __init__(
        self,
        coefficients: Iterable[Number] | Mapping[Any, Number] = (),
        start: SeriesExponent = 0,
        step: SeriesExponent = 1,
        ring: Conversion | None = None,
        name: str | Series = "x",
    ) -> None:
        start, step = rational(start, "start"), rational(step, "step")
        if step <= 0:
            raise DomainError(f"the step between exponents must be positive, not {step}.")
        if not (ring is None or callable(ring)):
            raise TypeError(f"a ring is Zmod(n), or a type such as float, not {ring!r}.")
        if isinstance(coefficients, str | set | frozenset):
            raise TypeError(
                f"coefficients come in order, as in a list, not in a {type(coefficients).__name__}."
            )
        self._value, self._claim, self._quotient, self._summands = None, None, None, 0
        self._context, self._level = SeriesContext(variable_name(name), ring), SERIES
        # `len` would overflow on a huge range.
        is_short_range = isinstance(coefficients, range) and not coefficients[_MAX_RANGE:]
        if isinstance(coefficients, Mapping):
            terms = {rational(k, "an exponent"): self._checked(c) for k, c in coefficients.items()}
            self._rule, self._args = SPARSE, (terms, start, step)
            self._stand_above([c for c in terms.values() if isinstance(c, Num)])
        elif is_short_range or isinstance(coefficients, list | tuple) or is_array(coefficients):
            self._rule, self._args = LISTED, (self._listed(list(coefficients)), start, step)
        else:
            self._read_from(IterableReader(coefficients, self._checked), start, step)

    def _listed(self, values: list[Number]) -> Sequence[Number]:
        """Return a list of coefficients as it is to be kept, and set the level to suit them."""
        convert = self._context.convert
        residues = Residues.of(values, convert) if len(values) > _LONG_LIST else None
        if residues:
            self._stand_above([residues[0]])
            return residues
        ready_types = {int, float} if convert is None else {int, float} & {convert}
        if set(map(type, values)) <= ready_types:
            return tuple(values)
        given = tuple(map(self._checked, values))
        self._stand_above([c for c in given if isinstance(c, Num)])
        return given

    def _checked(self, value: object) -> Number:
        """Return a value from the user as a coefficient of this series, or raise an error."""
        convert = None if isinstance(value, Series) else self._context.convert
        result = coefficient(value, convert)
        check_free_of(self._name, result)
        return result

    def _stand_above(self, numbers: list[Num]) -> None:
        """Record the variables of these coefficients, and raise the level to nest outside them.

        A series whose variable comes later is inside already, and calls for no higher level.
        """
        if numbers:
            self._context = self._context._replace(inner=variables_in(numbers))
            later = [c for c in numbers if isinstance(c, Series) and c._is_inside(self)]
            inside = {id(c) for c in later if c._level == SERIES}
            self._level = level_above(SERIES, [c for c in numbers if id(c) not in inside])

    def _read_from(
        self, read: Callable[[int], Number | None], start: Rational, step: Rational
    ) -> None:
        """Make this new series take its coefficients from `read`, which gives None past the end."""
        self._rule, self._args = SOURCED, (read, start, step, self._context.is_real_ring)
        self._context = self._context._replace(has_source=True)

    @staticmethod
    def variable(name: str = "x", ring: Conversion | None = None) -> Series:
        """Return the series x, from which others are built by arithmetic.

        Args:
            name: The name of the variable. Series in different names nest, with the alphabetically
                first outermost. Use `variables` for another order.
            ring: `Zmod(n)`, or a type such as `float`, for the coefficients.

        Examples:
            >>> q = Series.variable("q")
            >>> (1 + q) ** 2
            1 + 2*q + q**2
            >>> (1 + Series.variable(ring=Zmod(5))) ** 5
            1 + x**5
        """
        return Series((1,), 1, 1, ring, name)

    @staticmethod
    def variables(names: str | Iterable[str], ring: Conversion | None = None) -> tuple[Series, ...]:
        """Return several variables, which nest in the order given.

        The first is outermost: its coefficients are series in the others.

        Args:
            names: The names, in a list or in one string with spaces or commas between them.
            ring: `Zmod(n)`, or a type such as `float`, for the coefficients.

        Raises:
            DomainError: If there is no name, or one comes twice.

        Examples:
            >>> z, t = Series.variables("z t")
            >>> (1 / (1 - z - t * z))[4, 2]
            6
        """
        if isinstance(names, str):
            names = names.replace(",", " ").split()
        given = list(map(variable_name, names))
        if not given or len(set(given)) < len(given):
            raise DomainError(f"variables need different names, and at least one, not {given}.")
        return tuple(Series.variable(name, ring) for name in make_family(given))

    def _variable(self) -> Series:
        """Return the variable of this series, with the same context."""
        return self._derive(LISTED, (1,), 1, 1)

    @staticmethod
    def from_function(
        f: Callable[[int], Number], ring: Conversion | None = None, name: str | Series = "x"
    ) -> Series:
        """Return the series Σ f(n)·x**n.

        Args:
            f: Gives coefficient n. It is called once for each n, in order, and only as needed.
            ring: `Zmod(n)`, or a type such as `float`, for the coefficients.
            name: The variable, or its name.

        Examples:
            >>> Series.from_function(lambda n: n * n).coefficients(5)
            [0, 1, 4, 9, 16]
        """
        if not callable(f):
            raise TypeError(f"from_function takes a function of the index, not {f!r}.")
        result = Series((), ring=ring, name=name)
        result._read_from(lambda n: result._checked(f(n)), 0, 1)
        return result

    @staticmethod
    def sum(
        f: Callable[[int], Number],
        start: int = 0,
        valuation: Callable[[int], SeriesExponent] | None = None,
    ) -> Series:
        """Return the infinite sum Σ f(k), with as many terms as each coefficient needs.

        The valuations of the non-zero terms must never fall, and must grow without bound.

        Args:
            f: Gives term k.
            start: The first k.
            valuation: A lower bound on the valuation of f(k), for terms whose own valuations may
                fall. The bound must then never fall, and must grow without bound.

        Examples:
            >>> x = Series.variable()
            >>> Series.sum(lambda k: x**k / (1 - x**k), 1).coefficients(7)
            [0, 1, 2, 2, 3, 2, 4]
        """
        return over_index(f, start, valuation, SUM, lambda name: Series(name=name))

    @staticmethod
    def product(
        f: Callable[[int], Number],
        start: int = 0,
        valuation: Callable[[int], SeriesExponent] | None = None,
    ) -> Series:
        """Return the infinite product Π f(k), with as many factors as each coefficient needs.

        What `sum` asks of its terms, this asks of each f(k) - 1.

        Args:
            f: Gives factor k.
            start: The first k.
            valuation: A lower bound on the valuation of f(k) - 1, as for `sum`.

        Examples:
            >>> x = Series.variable()
            >>> Series.product(lambda k: 1 / (1 - x**k), 1)[100]
            190569292
        """
        return over_index(f, start, valuation, PRODUCT, lambda name: Series(name=name))

    @staticmethod
    def parse(text: str, ring: Conversion | None = None) -> Series:
        """Return a generating function that is given as text, as the OEIS writes it.

        Args:
            text: A formula, or equations that define the series.
            ring: `Zmod(n)`, or a type such as `float`, for the coefficients.

        Raises:
            FormulaError: If the text cannot be read, or can be read in two ways.
            UndecidedError: If a sum, product or continued fraction does not seem to converge.

        Warns:
            UnprovenWarning: If an equation leaves a constant term open, and one is chosen.

        Examples:
            >>> Series.parse("A(x) = x*exp(Sum_{k>=1} A(x^k)/k)").coefficients(8)
            [0, 1, 1, 2, 4, 9, 20, 48]
        """
        return cast(Series, algebra().parse_series(text, ring))

    @staticmethod
    def cons(
        head: Number,
        tail: Callable[[], Number],
        ring: Conversion | None = None,
        name: str | Series = "x",
    ) -> Series:
        """Return the series head + x·tail().

        Args:
            head: The constant term.
            tail: A function of no arguments, which gives a power series or a number. It is called
                when first needed, and may refer to the result.
            ring: `Zmod(n)`, or a type such as `float`, for the coefficients.
            name: The variable, or its name.

        Raises:
            IllFoundedError: On reading, if a coefficient is needed to compute itself.

        Examples:
            >>> catalan = Series.cons(1, lambda: catalan * catalan)
            >>> catalan.coefficients(6)
            [1, 1, 2, 5, 14, 42]
        """
        if not callable(tail) or isinstance(tail, Num):
            raise TypeError("the tail must be a function: Series.cons(head, lambda: tail).")
        first = Series([head], ring=ring, name=name)
        later = first._derive(head_tail.LATER, [first], tail)
        result = first._derive(head_tail.CONS, first, [later])
        result._context = first._context._replace(has_source=True)
        return result

    @property
    def head(self) -> Any:
        """The constant term of a power series.

        Raises:
            DomainError: If the series has a pole.

        Examples:
            >>> Series([3, 4, 5]).head
            3
        """
        return self._shown(head_tail.natural(self._lattice, "head").coefficient(0))

    @property
    def tail(self) -> Series:
        """The rest of a power series, so that the series is head + x·tail.

        Raises:
            DomainError: On reading, at a term whose exponent is negative or fractional.

        Examples:
            >>> Series([3, 4, 5]).tail
            4 + 5*x
        """
        return self._derive(TAIL, self)

    def stream(self) -> Stream[Any]:
        """Return the coefficients of x**0, x**1, ... as an endless `Stream`.

        Raises:
            DomainError: On reading, at a term whose exponent is negative or fractional.

        Examples:
            >>> Series([3, 4]).stream().take(4)
            [3, 4, 0, 0]
        """
        return Stream.unfold(lambda k: (self._natural_coefficient(k), k + 1), 0)

    def map(self, f: Callable[[Any], Number]) -> Series:
        """Return the series whose coefficients are f of those of this one.

        Args:
            f: A function of a coefficient. Unless f(0) is 0, the series must be a power series, and
                its zeros are mapped too. In two variables, f gets each row as a series in the
                inner one.

        Examples:
            >>> Series([1, -2, 3]).map(abs)
            1 + 2*x + 3*x**2
            >>> Series([1, -2]).map(lambda c: c + 1).coefficients(4)
            [2, -1, 1, 1]
        """
        if not callable(f):
            raise TypeError(f"map takes a function of a coefficient, not {f!r}.")
        names = inner.inner_variables(self) if self._context.inner else []
        row = Series(ring=self._context.convert, name=names[0]) if names else None
        result = Series(name=self._name)

        def image(c: Number) -> Number:
            if row is None or (isinstance(c, Num) and c._level > SERIES):
                return result._checked(f(self._shown(c)))
            return result._checked(f(row._as_peer(c)))

        result._rule = Operation(partial(head_tail.mapped, f=image))
        result._args, result._level = (self,), self._level
        result._context = self._context._replace(convert=None, inner=frozenset(), has_source=True)
        return result

    def laplace(self) -> Series:
        """Return the power series with coefficient n multiplied by n!.

        This turns an exponential generating function into the ordinary one.

        Examples:
            >>> x = Series.variable()
            >>> exp(exp(x) - 1).laplace().coefficients(6)  # the Bell numbers
            [1, 1, 2, 5, 15, 52]
        """
        return self._derive(LAPLACE, self)

    def borel(self) -> Series:
        """Return the power series with coefficient n divided by n!. This undoes `laplace`.

        Examples:
            >>> Series([1, 1, 2, 6]).borel()
            1 + x + x**2 + x**3
        """
        return self._derive(BOREL, self)

    def derivative(self, variable: str | Series | None = None) -> Series:
        """Return the derivative.

        Args:
            variable: The variable, or its name. By default it is the series' own, the outermost.

        Examples:
            >>> x, y = Series.variables("x y")
            >>> (x**3).derivative()
            3*x**2
            >>> (x * y**3).derivative(y)[1, 2]
            3
        """
        if variable is None:
            return self._derive(DERIVATIVE, self)
        name = variable_name(variable)
        if self._context.name is None:  # an unknown, whose variable is still being sought
            return self.derivative() + Series(name=name)
        if isinstance(variable, str):
            inner.check_has_variable(self, name)
        return cast(Series, inner.derivative(self, name))

    def integral(self, constant: Number = 0) -> Series:
        """Return the antiderivative.

        Args:
            constant: Its constant term.

        Raises:
            DomainError: On reading, if the series has a term in 1/x, which would give a logarithm.

        Examples:
            >>> Series([2, 6]).integral(1)
            1 + 2*x + 3*x**2
        """
        result = self._derive(INTEGRAL, self)
        if type(constant) is int and constant == 0:  # a zero of another kind may change the ring
            return result
        return result + constant

    def revert(self) -> Series:
        """Return the inverse under composition: the series r with self(r) = x.

        If the series starts at a power other than x, the inverse has fractional exponents.

        Raises:
            DomainError: On reading, if the series is zero, or has a constant term or a pole.

        Examples:
            >>> x = Series.variable()
            >>> (x - x**2).revert().coefficients(6)
            [0, 1, 1, 2, 5, 14]
        """
        return self._derive(REVERT, self)

    def hadamard(self, other: Series) -> Series:
        """Return the product coefficient by coefficient.

        Args:
            other: A series in the same variable.

        Raises:
            DomainError: If `other` is anything else.

        Examples:
            >>> Series([1, 2, 3]).hadamard(Series([4, 5]))
            4 + 10*x
        """
        if not self._is_peer(other):
            raise DomainError("a Hadamard product takes two series in the same variable.")
        return self._with(HADAMARD, other)

    @overload
    def __call__(self, t: Series, *rest: Number, **named: Number) -> Series: ...
    @overload
    def __call__(self, t: Number, *rest: Number, **named: Number) -> Any: ...
    @overload
    def __call__(self, **named: Number) -> Any: ...
    def __call__(self, /, *values: Number, **named: Number) -> Number:  # type: ignore[misc]
        """Return the composition with a series, or the value at a number.

        A polynomial takes any argument. An infinite series takes one that tends to 0: a series with
        no constant term and no pole, or 0 itself.

        Args:
            values: What replaces each variable, the outermost first, as in s(z, 1).
            named: What replaces some variables, by name, as in s(t=1).

        Raises:
            DomainError: If an infinite series is given an argument that does not tend to 0.

        Examples:
            >>> x = Series.variable()
            >>> (1 / (1 - x))(x + x**2).coefficients(6)
            [1, 1, 2, 3, 5, 8]
            >>> (1 + x**2)(3)
            10
        """
        if len(values) == 1 and not named:
            return self._at(values[0])
        return inner.called(self, values, named)

    @in_float_range("a value")
    def _at(self, t: Number) -> Number:
        """Return the series with its own variable replaced by t."""
        clash = self._clash_with(t) if isinstance(t, Series) else None
        if isinstance(t, Series) and not clash:
            return self._composed(t)
        if not is_number(t):
            raise TypeError(f"a series is applied to a series or a number, not to {t!r}.")
        if has_mask(t):
            return keeping_mask(self, cast(Array, t))
        terms = composition.polynomial_terms(self._lattice)
        if terms is not None:
            return composition.evaluate([(e, self._shown(c)) for e, c in terms], native(t))
        if clash:
            raise DomainError(clash)
        if isinstance(t, Perturbed):
            return t._substitute_into(self)
        if is_zero(t):
            return self._shown(composition.at_zero(self._lattice))
        raise composition.not_composable()

    def _clash_with(self, t: Series) -> str | None:
        """Return why t's variable cannot take the place of this one, or None if it can."""
        names, name = self._context.inner, t._name
        if self._is_peer(t) or not names:
            return None
        first = outermost_first(names)[0]
        if name in names or (self._level == SERIES and is_outside(first, name)):
            return f"{name} cannot replace {self._name}, as it must come before {first}."
        return None

    def _composed(self, t: Series) -> Series:
        """Return the composition self(t), which is a series in the variable of t."""
        if self._is_peer(t):
            return self._with(COMPOSE, t)
        outer = self._without(t._name) if self._context.has_source else self
        result = outer._with(COMPOSE, t)
        result._context = t._context.joined(self._context)
        return result

    def _shown(self, value: Number) -> Number:
        """Return a coefficient as the user sees it, with a rational brought into the ring."""
        convert = self._context.convert
        return coefficient(value, convert) if convert and type(value) in (int, Fraction) else value

    def __getitem__(self, exponent: SeriesExponent | tuple[SeriesExponent, ...]) -> Any:
        """Return the coefficient of x**exponent.

        Args:
            exponent: Any rational number. In several variables it may be a tuple, and s[n, k] is
                the coefficient of z**n·t**k.

        Raises:
            TooLargeError: If that needs more coefficients or memory than the limits allow.

        Examples:
            >>> x = Series.variable()
            >>> (1 / (1 - 2 * x))[10]
            1024
            >>> (3 / x + sqrt(x))[-1], (3 / x + sqrt(x))[0.5]
            (3, 1)
        """
        if type(exponent) is not int:
            if isinstance(exponent, tuple):
                return inner.coefficient(self, [rational(e, "an exponent") for e in exponent])
            if isinstance(exponent, slice):
                raise TypeError("a series is not sliced. Use s.coefficients(n) or s.truncate(n).")
            exponent = rational(exponent, "an exponent")
        return self._shown(self._lattice.coefficient(exponent))

    def coefficients(self, n: int) -> list[Any]:
        """Return the list of the coefficients of x**0 to x**(n - 1).

        Args:
            n: How many are wanted.

        Raises:
            DomainError: If n is negative, or a term below x**n has a negative or fractional
                exponent. Read such a series with `terms`.
            TooLargeError: If they would pass the limits on length or memory.

        Examples:
            >>> x = Series.variable()
            >>> ((1 + x) ** 3).coefficients(6)
            [1, 3, 3, 1, 0, 0]
        """
        if operator.index(n) < 0:
            raise DomainError(f"the number of coefficients cannot be {n}.")
        check_count(n)
        if not n:
            return []
        self._check_natural(0, n - 1)
        lattice = self._lattice
        if lattice.terms is not None or not lattice.has_integer_exponents:
            return [self[k] for k in range(n)]
        found: list[Number] = [0] * n
        low, high = lattice.count_below(0), lattice.count_below(n)
        if low < high:
            first = cast(int, lattice.exponent(low))
            found[first :: int(lattice.step)] = values(lattice.node, low, high)
        if self._context.convert and not {int, Fraction}.isdisjoint(map(type, found)):
            return list(map(self._shown, found))
        return found

    def _first_singular_exponent(
        self, through: Rational, is_zero: Callable[[Number], bool] = is_zero
    ) -> Rational | None:
        """Return the first negative or fractional exponent, up to `through`, that has a term.

        None means that it is a Taylor series that far. `is_zero` tests a coefficient.
        """
        if self._lattice.has_integer_exponents and self._lattice.start >= 0:
            return None
        for exponent, c in self._terms_through(through):
            if not head_tail.is_natural(exponent) and not is_zero(c):
                return exponent
        return None

    def _check_natural(self, low: int, high: int) -> None:
        """Raise DomainError at a term from x**low to below x**(high + 1) that is not natural.

        If `low` is 0, the negative exponents are checked too. Unlike `_first_singular_exponent`,
        this looks only at that stretch, so that reading term by term takes linear time.
        """
        lattice = self._lattice
        if lattice.has_integer_exponents:
            if low or lattice.start >= 0:
                return
            high = -1  # only a pole can be at fault
        position = lattice.count_below(low) if low else 0
        end = lattice.count_below(high + 1)
        while (k := lattice.first_nonzero(position, end)) is not None:
            exponent = lattice.exponent(k)
            if not head_tail.is_natural(exponent):
                raise DomainError(
                    f"the series has a term of order {exponent}. Read it with s.terms() or s[k]."
                )
            position = k + 1

    def _natural_coefficient(self, k: int) -> Number:
        """Return the coefficient of x**k, for a reader that goes through k = 0, 1, 2, ..."""
        self._check_natural(k, k)
        return self._shown(self._lattice.coefficient(k))

    def __iter__(self) -> Iterator[Any]:
        """Return an endless iterator over the coefficients of x**0, x**1, ...

        Examples:
            >>> from itertools import islice
            >>> list(islice(Series([3, 4]), 4))
            [3, 4, 0, 0]
        """
        return _Coefficients(self)

    def __contains__(self, value: object) -> bool:
        raise TypeError("`in` would never end on a series. Use s.coefficients(n).")

    def terms(self) -> Stream[tuple[Rational, Any]]:
        """Return the pairs (exponent, coefficient) of the non-zero terms, as a `Stream`.

        This reads any series, whatever its exponents. The stream ends if the rest is proved zero.

        Raises:
            UndecidedError: On reading, if a run of zeros outlasts the budget.

        Examples:
            >>> x = Series.variable()
            >>> list((2 / x + sqrt(x)).terms())
            [(-1, 2), (Fraction(1, 2), 1)]
        """

        def following(k: int) -> Stream[tuple[Rational, Number]]:
            found = self._lattice.first_nonzero(k)
            if found is None:
                return Stream()
            exponent = self._lattice.exponent(found)
            return Stream.cons((exponent, self[exponent]), lambda: following(found + 1))

        dummy: tuple[Rational, Number] = 0, 0  # so that nothing is read yet
        return Stream.cons(dummy, lambda: following(0)).drop(1)

    def valuation(self) -> Rational | float:
        """Return the exponent of the first non-zero term, or infinity for a proved zero.

        Raises:
            UndecidedError: If the budget is spent before either is found.

        Examples:
            >>> x = Series.variable()
            >>> (sin(x) - x).valuation(), (x - x).valuation()
            (3, inf)
        """
        k = self._lattice.first_nonzero()
        return math.inf if k is None else self._lattice.exponent(k)

    def _terms_through(self, order: Rational) -> PolynomialTerms:
        """Return the pairs (exponent, coefficient) through x**order, less the plain zeros."""
        lattice = self._lattice
        if lattice.terms is not None:
            pairs = [(e, c) for e, c in composition.polynomial_terms(lattice) or [] if e <= order]
        else:
            n = min(lattice.count_through(order), lattice.node.size)
            pairs = [(lattice.exponent(k), c) for k, c in enumerate(values(lattice.node, 0, n))]
        return [(e, self._shown(c)) for e, c in pairs if not is_plain_zero(c)]

    def agrees(self, other: Number, order: SeriesExponent) -> bool:
        """Return whether the two have the same coefficients through x**order.

        Unlike `==`, this compares finitely many coefficients, so it needs no proof about the rest.

        Args:
            other: A series or a number.
            order: The last exponent to compare. It applies to each inner variable too.

        Examples:
            >>> x = Series.variable()
            >>> sin(x).agrees(x, 2), sin(x).agrees(x, 3)
            (True, False)
        """
        order = rational(order, "an order")
        difference = self - other
        return all(
            c.agrees(0, order) if isinstance(c, Series) else is_zero(c)
            for _, c in difference._terms_through(order)
        )

    def pade(self, m: int, n: int) -> tuple[Series, Series]:
        """Return the Padé approximant of a power series, as a numerator and a denominator.

        They are polynomials in lowest terms, and the denominator has the constant term 1.

        Args:
            m: The most that the degree of the numerator may be.
            n: The same for the denominator.

        Raises:
            DomainError: If a degree is negative, or the series is not a power series.

        Examples:
            >>> exp(Series.variable()).pade(1, 1)
            (1 + x/2, 1 - x/2)
        """
        if min(operator.index(m), operator.index(n)) < 0:
            raise DomainError(f"the degrees of a Padé approximant cannot be {m} and {n}.")
        top, bottom = pade(self.coefficients(m + n + 1), m)
        like = partial(Series, ring=self._context.convert, name=self._name)
        return like(top), like(bottom)

    def truncate(self, order: SeriesExponent) -> Expansion:
        """Return the terms through x**order, as an `Expansion` with a remainder.

        The remainder is Θ of the next term where that is cheap to find, and otherwise an O. There
        is none if the rest is proved zero.

        Args:
            order: The last exponent to keep.

        Examples:
            >>> print(sin(Series.variable()).truncate(3))
            x - x**3/6 + Θ(x**5)
        """
        order = rational(order, "an order")
        terms = [
            (e, c) for e, c in self._terms_through(order) if isinstance(c, Series) or not is_zero(c)
        ]
        remainder = self._remainder(order)
        is_real = not self._context.inner and self._is_real()
        return power_expansion(terms, remainder, self._name, is_real)

    def _truncated_for(self, order: Exact | None, span: Exact) -> Expansion:
        """Return enough terms to meet an expansion of that order and that span of powers."""
        lattice = self._lattice
        if lattice.terms:
            return self.truncate(max(lattice.terms))
        first = lattice.exponent(lattice.first_nonzero(0, _LEADING_SEARCH) or 0)
        wanted = max(first + math.ceil(span), first if order is None else math.ceil(order))
        if lattice.node.size < _WHOLE_POLYNOMIAL:
            return self.truncate(lattice.exponent(lattice.node.size))
        return self.truncate(wanted)

    def _remainder(self, order: Rational) -> tuple[Rational, RemainderKind] | None:
        """Return the exponent and kind of what follows x**order, or None if that is proved zero.

        The first term of it is sought only briefly, and never by reading more of a user's source.
        """
        rest = lattice_ops.above(self._lattice, order)
        if rest.terms is None:
            would_read_source = not rest.node.reads_no_source and rest.node.size > 0
            if self._context.inner or would_read_source:
                return rest.start, "O"
        with suppress_except_timeout(LazySeriesError), budget(terms=_REMAINDER_TERMS):
            k = rest.first_nonzero()
            return None if k is None else (rest.exponent(k), "Theta")
        return rest.start, "O"

    def _tree(self) -> Tree:
        return self._tree_in(self._name)

    def _tree_in(self, name: str) -> Tree:
        """Return the tree that prints the first few terms, with that name for the variable."""
        try:
            with budget(terms=_PRINTING_TERMS):
                terms, rest = self._preview()
        except LazySeriesError as error:
            return leaf(Head.VERBATIM, f"<Series in {name}, unreadable: {error}>")
        x = leaf(Head.VARIABLE, name)
        trees = [layout.product(c, [(x, e)] if e else []) for e, c in terms]
        if rest is not None:
            trees.append(layout.label("O", layout.product(1, [(x, rest)] if rest else [])))
        return layout.total(trees)

    def __repr__(self) -> str:
        return text(self._tree())

    def _preview(self) -> tuple[PolynomialTerms, Rational | None]:
        """Return the terms to print, and the exponent of the O that follows them, if one does."""
        lattice = self._lattice
        if lattice.terms is not None:
            return composition.polynomial_terms(lattice) or [], None
        for k in range(_SHOWN - 1, 2 * _SHOWN):
            terms = self._terms_through(lattice.exponent(k))
            if len(terms) >= _SHOWN:
                break
        return terms, lattice.exponent(k + 1) if k + 1 < lattice.node.size else None

    def __reduce__(self) -> Reduced:
        return pickling.reduced(self)


# A series may itself be a coefficient, and then has a ring of its own.
BY_TYPE[Series] = quotients.ring_for


def variable_name(variable: object) -> str:
    """Return the name of a variable that is given by name or as itself, or raise TypeError."""
    if isinstance(variable, Series) and variable._rule is LISTED:
        coefficients, start, _ = variable._args
        if start == 1 and list(cast(Iterable[Number], coefficients)) == [1]:
            return variable._name
    if not (isinstance(variable, str) and variable):
        raise TypeError(f"the name of a variable is a non-empty string, not {variable!r}.")
    return variable


class _Coefficients(Iterator[Number]):
    """An iterator over a power series. Unlike a generator, it can go on after an exception."""

    def __init__(self, series: Series) -> None:
        self.series, self.position = series, 0

    def __next__(self) -> Number:
        check_time()
        value = self.series._natural_coefficient(self.position)
        self.position += 1
        return value
