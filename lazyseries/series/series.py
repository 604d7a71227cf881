"""`Series`: making a series, and reading it."""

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
from lazyseries.core.number.scalars import Number, Rational, Unary, is_number, native
from lazyseries.core.runtime.budgets import budget, check_time
from lazyseries.core.runtime.pickling import Reduced
from lazyseries.core.streams.stream import Stream
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, leaf
from lazyseries.errors import DomainError, LazySeriesError, OutOfTimeError, in_float_range
from lazyseries.series import composition
from lazyseries.series import head_tail as listwise
from lazyseries.series import pickling as recipes
from lazyseries.series.arithmetic import HADAMARD, LISTED, SPARSE, Operation, check_free_of
from lazyseries.series.composition import COMPOSE, REVERT, PolynomialTerms
from lazyseries.series.context import SeriesContext
from lazyseries.series.engine import lattice_ops as view_rules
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
from lazyseries.series.multivariate.names import is_outside, outermost_first, placed
from lazyseries.series.pade import pade
from lazyseries.series.rings.lookup import BY_TYPE
from lazyseries.series.rings.residues import Residues

SeriesExponent = Rational | float
Conversion = Callable[[Any], Number]
_LONG_LIST = 256
_SHOWN = 6  # terms in a printed series
SOURCED = Operation(lambda read, start, step, real: LatticeSeries(start, step, Source(read, real)))
TAIL = Operation(listwise.tail, operator.attrgetter("tail"))
LAPLACE = Operation(
    partial(listwise.by_factorials, divides=False), operator.methodcaller("laplace")
)
BOREL = Operation(partial(listwise.by_factorials, divides=True), operator.methodcaller("borel"))


class Series(LocalSeries, OuterKind):
    """An immutable lazy series Σ c·x**(start + k·step), from its coefficients or a dict {k: c}.

    >>> x = Series.variable()
    >>> (1 / (1 - x - x**2)).coefficients(8)
    [1, 1, 2, 3, 5, 8, 13, 21]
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
        self._setting, self._level = SeriesContext(name_of(name), ring), SERIES
        short = isinstance(coefficients, range) and not coefficients[10**5 : 10**5 + 1]
        if isinstance(coefficients, Mapping):
            terms = {rational(k, "an exponent"): self._checked(c) for k, c in coefficients.items()}
            self._rule, self._args = SPARSE, (terms, start, step)
            self._stand_above([c for c in terms.values() if isinstance(c, Num)])
        elif short or isinstance(coefficients, list | tuple) or is_array(coefficients):
            self._rule, self._args = LISTED, (self._listed(list(coefficients)), start, step)
        else:
            self._read_from(IterableReader(coefficients, self._checked), start, step)

    def _listed(self, values: list[Number]) -> Sequence[Number]:
        convert = self._setting.convert
        if len(values) > _LONG_LIST and (residues := Residues.of(values, convert)):
            self._stand_above([residues[0]])
            return residues
        kinds = set(map(type, values))
        as_they_are = {int, float} if convert is None else {int, float} & {convert}
        if kinds <= as_they_are:
            return tuple(values)
        given = tuple(map(self._checked, values))
        self._stand_above([c for c in given if isinstance(c, Num)])
        return given

    def _checked(self, value: object) -> Number:
        convert = None if isinstance(value, Series) else self._setting.convert
        check_free_of(self._name, result := coefficient(value, convert))
        return result

    def _stand_above(self, numbers: list[Num]) -> None:
        """A series whose variable comes later is inside already."""
        if numbers:
            self._setting = self._setting._replace(inner=variables_in(numbers))
            later = [c for c in numbers if isinstance(c, Series) and c._is_inside(self)]
            inside = {id(c) for c in later if c._level == SERIES}
            self._level = level_above(SERIES, [c for c in numbers if id(c) not in inside])

    def _read_from(
        self, read: Callable[[int], Number | None], start: Rational, step: Rational
    ) -> None:
        self._rule, self._args = SOURCED, (read, start, step, self._setting.is_real_ring)
        self._setting = self._setting._replace(has_source=True)

    @staticmethod
    def variable(name: str = "x", ring: Conversion | None = None) -> Series:
        """The series x. Series in different names nest, the alphabetically first outermost."""
        return Series((1,), 1, 1, ring, name)

    @staticmethod
    def variables(names: str | Iterable[str], ring: Conversion | None = None) -> tuple[Series, ...]:
        """Variables that nest in the order given, the first outermost.

        >>> z, t = Series.variables("z t")
        >>> (1 / (1 - z - t * z))[4, 2]
        6
        """
        given = list(
            map(name_of, names.replace(",", " ").split() if isinstance(names, str) else names)
        )
        if not given or len(set(given)) < len(given):
            raise DomainError(f"variables need different names, and at least one, not {given}.")
        return tuple(Series.variable(name, ring) for name in placed(given))

    def _variable(self) -> Series:
        return self._derive(LISTED, (1,), 1, 1)

    @staticmethod
    def from_function(
        f: Callable[[int], Number], ring: Conversion | None = None, name: str | Series = "x"
    ) -> Series:
        """Σ f(n)·x**n. f is called once for each n, in order, and only as needed."""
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
        """Σ f(k), for k from `start` on, with as many terms as each coefficient needs.

        The valuations of the non-zero terms must never fall, and must grow without bound. Or else
        `valuation(k)` must do so, and be at most the valuation of f(k).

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
        """Π f(k), for k from `start` on. What `sum` asks of its terms, this asks of each f(k) - 1.

        >>> x = Series.variable()
        >>> Series.product(lambda k: 1 / (1 - x**k), 1)[100]
        190569292
        """
        return over_index(f, start, valuation, PRODUCT, lambda name: Series(name=name))

    @staticmethod
    def parse(text: str, ring: Conversion | None = None) -> Series:
        """A generating function as the OEIS writes it: a formula, or equations for it.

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
        """head + x·tail(), where tail is called when first needed, and may refer to the result.

        >>> catalan = Series.cons(1, lambda: catalan * catalan)
        >>> catalan.coefficients(6)
        [1, 1, 2, 5, 14, 42]
        """
        if not callable(tail) or isinstance(tail, Num):
            raise TypeError("the tail must be a function: Series.cons(head, lambda: tail).")
        first = Series([head], ring=ring, name=name)
        result = first._derive(listwise.CONS, first, [first._derive(listwise.LATER, [first], tail)])
        result._setting = first._setting._replace(has_source=True)
        return result

    @property
    def head(self) -> Any:
        """The constant term of a power series."""
        return self._shown(listwise.natural(self._view, "head").coefficient(0))

    @property
    def tail(self) -> Series:
        """The rest, so that the series is head + x·tail."""
        return self._derive(TAIL, self)

    def stream(self) -> Stream[Any]:
        """The coefficients of x**0, x**1, ..., without end."""
        return Stream.unfold(lambda k: (self._natural_coefficient(k), k + 1), 0)

    def map(self, f: Callable[[Any], Number]) -> Series:
        """f of each coefficient. In two variables, f gets each row as a series in the inner one."""
        if not callable(f):
            raise TypeError(f"map takes a function of a coefficient, not {f!r}.")
        names = inner.inside(self) if self._setting.inner else []
        row = Series(ring=self._setting.convert, name=names[0]) if names else None
        result = Series(name=self._name)
        is_row: Callable[[Number], bool] = lambda c: isinstance(c, Num) and c._level > SERIES
        given: Unary = lambda c: self._shown(c) if row is None or is_row(c) else row._as_peer(c)
        result._rule = Operation(partial(listwise.mapped, f=lambda c: result._checked(f(given(c)))))
        result._args, result._level = (self,), self._level
        result._setting = self._setting._replace(convert=None, inner=frozenset(), has_source=True)
        return result

    def laplace(self) -> Series:
        """Coefficient n times n!: from an exponential generating function to the ordinary one."""
        return self._derive(LAPLACE, self)

    def borel(self) -> Series:
        """Coefficient n over n!."""
        return self._derive(BOREL, self)

    def derivative(self, variable: str | Series | None = None) -> Series:
        """The derivative, in its own variable or in the one given."""
        if variable is None:
            return self._derive(DERIVATIVE, self)
        name = name_of(variable)
        if self._setting.name is None:  # an unknown, whose variable is still being sought
            return self.derivative() + Series(name=name)
        if isinstance(variable, str):
            inner.check_has(self, name)
        return cast(Series, inner.derivative(self, name))

    def integral(self, constant: Number = 0) -> Series:
        """The antiderivative with that constant term."""
        result = self._derive(INTEGRAL, self)
        return result if type(constant) is int and not constant else result + constant

    def revert(self) -> Series:
        """The inverse under composition."""
        return self._derive(REVERT, self)

    def hadamard(self, other: Series) -> Series:
        """The product coefficient by coefficient."""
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
        """The composition with a series; or the value at a number, if this is a polynomial.

        Further values replace the inner variables, in order or by name: s(z, 1) or s(t=1).
        """
        if len(values) == 1 and not named:
            return self._at(values[0])
        return inner.called(self, values, named)

    @in_float_range("a value")
    def _at(self, t: Number) -> Number:
        clash = self._clash_with(t) if isinstance(t, Series) else None
        if isinstance(t, Series) and not clash:
            return self._composed(t)
        if not is_number(t):
            raise TypeError(f"a series is applied to a series or a number, not to {t!r}.")
        if has_mask(t):
            return keeping_mask(self, cast(Array, t))
        if (terms := composition.polynomial_terms(self._view)) is not None:
            return composition.evaluate([(e, self._shown(c)) for e, c in terms], native(t))
        if clash:
            raise DomainError(clash)
        if isinstance(t, Perturbed):
            return t._substitute_into(self)
        if is_zero(t):
            return self._shown(composition.at_zero(self._view))
        raise composition.not_composable()

    def _clash_with(self, t: Series) -> str | None:
        """Why t's variable cannot take the place of this one, outside the coefficients."""
        names, name = self._setting.inner, t._name
        if self._is_peer(t) or not names:
            return None
        first = outermost_first(names)[0]
        if name in names or self._level == SERIES and is_outside(first, name):
            return f"{name} cannot replace {self._name}, as it must come before {first}."
        return None

    def _composed(self, t: Series) -> Series:
        if self._is_peer(t):
            return self._with(COMPOSE, t)
        outer = self._without(t._name) if self._setting.has_source else self
        result = outer._with(COMPOSE, t)
        result._setting = t._setting.joined(self._setting)
        return result

    def _shown(self, value: Number) -> Number:
        """A coefficient as the user sees it."""
        convert = self._setting.convert
        return coefficient(value, convert) if convert and type(value) in (int, Fraction) else value

    def __getitem__(self, exponent: SeriesExponent | tuple[SeriesExponent, ...]) -> Any:
        """The coefficient of x**exponent. s[n, k] is that of z**n·t**k."""
        if type(exponent) is not int:
            if isinstance(exponent, tuple):
                return inner.coefficient(self, [rational(e, "an exponent") for e in exponent])
            if isinstance(exponent, slice):
                raise TypeError("a series is not sliced. Use s.coefficients(n) or s.truncate(n).")
            exponent = rational(exponent, "an exponent")
        return self._shown(self._view.coefficient(exponent))

    def coefficients(self, n: int) -> list[Any]:
        """The coefficients of x**0 to x**(n - 1)."""
        if operator.index(n) < 0:
            raise DomainError(f"the number of coefficients cannot be {n}.")
        check_count(n)
        if not n:
            return []
        self._check_natural(0, n - 1)
        view = self._view
        if view.terms is not None or type(view.start) is not int or type(view.step) is not int:
            return [self[k] for k in range(n)]
        found: list[Number] = [0] * n
        if (low := view.count_below(0)) < (high := view.count_below(n)):
            found[cast(int, view.exponent(low)) :: view.step] = values(view.node, low, high)
        if self._setting.convert and not {int, Fraction}.isdisjoint(map(type, found)):
            return list(map(self._shown, found))
        return found

    def _first_singular_exponent(
        self, through: Rational, is_zero: Callable[[Number], bool] = is_zero
    ) -> Rational | None:
        """Return the first negative or fractional exponent, up to `through`, that has a term.

        None means that it is a Taylor series that far. `is_zero` tests a coefficient.
        """
        if self._view.has_integer_exponents and self._view.start >= 0:
            return None
        for exponent, c in self._terms_through(through):
            is_natural = type(exponent) is int and exponent >= 0
            if not is_natural and not is_zero(c):
                return exponent
        return None

    def _check_natural(self, low: int, high: int) -> None:
        """That no term near x**low .. x**high has an exponent other than a natural number."""
        view = self._view
        if type(view.start) is type(view.step) is int:
            if low or view.start >= 0:
                return
            high = -1
        k: int | None = view.count_below(low) if low else 0
        while (k := view.first_nonzero(k or 0, view.count_below(high + 1))) is not None:
            if (exponent := view.exponent(k)) < 0 or type(exponent) is not int:
                raise DomainError(
                    f"the series has a term of order {exponent}. Read it with s.terms() or s[k]."
                )
            k += 1

    def _natural_coefficient(self, k: int) -> Number:
        self._check_natural(k, k)
        return self._shown(self._view.coefficient(k))

    def __iter__(self) -> Iterator[Any]:
        """The coefficients of x**0, x**1, ..., without end."""
        return _Coefficients(self)

    def __contains__(self, value: object) -> bool:
        raise TypeError("`in` would never end on a series. Use s.coefficients(n).")

    def terms(self) -> Stream[tuple[Rational, Any]]:
        """The pairs (exponent, non-zero coefficient). They end where the rest is proved zero."""

        def following(k: int) -> Stream[tuple[Rational, Number]]:
            if (found := self._view.first_nonzero(k)) is None:
                return Stream()
            exponent = self._view.exponent(found)
            return Stream.cons((exponent, self[exponent]), lambda: following(found + 1))

        dummy: tuple[Rational, Number] = 0, 0  # so that nothing is read yet
        return Stream.cons(dummy, lambda: following(0)).drop(1)

    def valuation(self) -> Rational | float:
        """The exponent of the first non-zero term, or infinity if the series is proved zero."""
        k = self._view.first_nonzero()
        return math.inf if k is None else self._view.exponent(k)

    def _terms_through(self, order: Rational) -> PolynomialTerms:
        view = self._view
        if view.terms is not None:
            pairs = [(e, c) for e, c in composition.polynomial_terms(view) or [] if e <= order]
        else:
            n = min(view.count_through(order), view.node.size)
            pairs = [(view.exponent(k), c) for k, c in enumerate(values(view.node, 0, n))]
        return [(e, self._shown(c)) for e, c in pairs if not is_plain_zero(c)]

    def agrees(self, other: Number, order: SeriesExponent) -> bool:
        """Whether the two have the same coefficients through x**order."""
        order = rational(order, "an order")
        difference = self - other
        return all(
            c.agrees(0, order) if isinstance(c, Series) else is_zero(c)
            for _, c in difference._terms_through(order)
        )

    def pade(self, m: int, n: int) -> tuple[Series, Series]:
        """The Padé approximant of degrees m over n, in lowest terms, with denominator[0] == 1."""
        if min(operator.index(m), operator.index(n)) < 0:
            raise DomainError(f"the degrees of a Padé approximant cannot be {m} and {n}.")
        top, bottom = pade(self.coefficients(m + n + 1), m)
        like = partial(Series, ring=self._setting.convert, name=self._name)
        return like(top), like(bottom)

    def truncate(self, order: SeriesExponent) -> Expansion:
        """The terms through x**order, with a remainder."""
        order = rational(order, "an order")
        terms = [
            (e, c) for e, c in self._terms_through(order) if isinstance(c, Series) or not is_zero(c)
        ]
        return power_expansion(
            terms, self._remainder(order), self._name, not self._setting.inner and self._is_real()
        )

    def _truncated_for(self, order: Exact | None, span: Exact) -> Expansion:
        """Enough terms to meet an expansion known to that order, over that span of powers."""
        view = self._view
        if view.terms:
            return self.truncate(max(view.terms))
        first = view.exponent(view.first_nonzero(0, 64) or 0)
        wanted = max(first + math.ceil(span), first if order is None else math.ceil(order))
        return self.truncate(view.exponent(view.node.size) if view.node.size < 10**4 else wanted)

    def _remainder(self, order: Rational) -> tuple[Rational, RemainderKind] | None:
        """The size of what follows x**order, from as much as can be read cheaply."""
        rest = view_rules.above(self._view, order)
        if rest.terms is None and (
            self._setting.inner or not rest.node.reads_no_source and rest.node.size > 0
        ):
            return rest.start, "O"
        try:
            with budget(terms=16):
                k = rest.first_nonzero()
        except OutOfTimeError:
            raise
        except LazySeriesError:
            return rest.start, "O"
        return None if k is None else (rest.exponent(k), "Theta")

    def _tree(self) -> Tree:
        return self._tree_in(self._name)

    def _tree_in(self, name: str) -> Tree:
        try:
            with budget(terms=64):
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
        view = self._view
        if view.terms is not None:
            return composition.polynomial_terms(view) or [], None
        for k in range(_SHOWN - 1, 2 * _SHOWN):
            if len(terms := self._terms_through(view.exponent(k))) >= _SHOWN:
                break
        return terms, view.exponent(k + 1) if k + 1 < view.node.size else None

    def __reduce__(self) -> Reduced:
        return recipes.reduced(self)


BY_TYPE[Series] = quotients.ring_for


def name_of(variable: object) -> str:
    """A variable is given by its name, or as itself."""
    if isinstance(variable, Series) and variable._rule is LISTED:
        coefficients, start, _ = variable._args
        if start == 1 and list(cast(Iterable[Number], coefficients)) == [1]:
            return variable._name
    if not (isinstance(variable, str) and variable):
        raise TypeError(f"the name of a variable is a non-empty string, not {variable!r}.")
    return variable


class _Coefficients(Iterator[Number]):
    def __init__(self, series: Series) -> None:
        self.series, self.position = series, 0

    def __next__(self) -> Number:
        check_time()
        value = self.series._natural_coefficient(self.position)
        self.position += 1
        return value
