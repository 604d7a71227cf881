"""`Series`: making a series, and reading it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from ..errors import DomainError, LazySeriesError
from ..expansion import Expansion, power_expansion
from ..ground.arrays import is_array
from ..ground.budgets import budget
from ..ground.levels import SERIES, level_above
from ..ground.pickling import Call, public
from ..ground.queries import is_zero
from ..ground.scalars import Rational, is_number, native, rational
from ..ground.stream import Stream
from ..text import layout
from . import applying, view_rules
from .arithmetic import CONSTANT, Operation, SeriesArithmetic
from .engine import check_count, values
from .pade import pade
from .sources import Polynomial, Reader, Source, coefficient
from .views import View, is_plain_zero

_SHOWN = 6  # terms in a printed series
HADAMARD = Operation(view_rules.hadamard)


def _listed(values: tuple[Any, ...], start: Rational, step: Rational) -> View:
    if len(values) <= 16:
        return View.sparse({start + k * step: c for k, c in enumerate(values)})
    return View(start, step, Polynomial(dict(enumerate(values))))


LISTED = Operation(_listed)
SOURCED = Operation(lambda read, start, step, ring: View(start, step, Source(read, ring)))


class Series(SeriesArithmetic):
    """An immutable lazy series Σ c·x**(start + k·step), over any iterable of coefficients.

    >>> x = Series.variable()
    >>> (1 / (1 - x - x**2)).coefficients(8)
    [1, 1, 2, 3, 5, 8, 13, 21]
    """

    __slots__ = ()

    def __init__(
        self,
        coefficients: Iterable[Any] = (),
        start: Any = 0,
        step: Any = 1,
        ring: Any = None,
        name: str = "x",
    ) -> None:
        start, step = rational(start, "start"), rational(step, "step")
        if step <= 0:
            raise DomainError(f"the step between exponents must be positive, not {step}.")
        if not (ring is None or callable(ring)):
            raise TypeError(f"a ring is Zmod(n), or a type such as float, not {ring!r}.")
        if not (isinstance(name, str) and name):
            raise TypeError(f"the name of a variable is a non-empty string, not {name!r}.")
        if isinstance(coefficients, str | dict | set | frozenset):
            raise TypeError(
                f"coefficients come in order, as in a list, not in a {type(coefficients).__name__}."
            )
        self._value, self._claim, self._name, self._ring = None, None, name, ring
        self._inner, self._level = frozenset(), SERIES
        short = isinstance(coefficients, range) and not coefficients[10**5 : 10**5 + 1]
        if short or isinstance(coefficients, list | tuple) or is_array(coefficients):
            given = tuple(
                coefficient(c, None if isinstance(c, Series) else ring) for c in coefficients
            )
            self._rule, self._args = LISTED, (given, start, step)
            inside = [
                c
                for c in given
                if isinstance(c, Series) and c._level == SERIES and str(c._name) > name
            ]
            self._inner = frozenset(str(c._name) for c in inside)
            self._level = level_above(SERIES, (c for c in given if not any(c is s for s in inside)))
        else:
            self._rule, self._args = SOURCED, (Reader(coefficients), start, step, ring)

    @staticmethod
    def variable(name: str = "x", ring: Any = None) -> Series:
        """The series x. Series in different names nest, the alphabetically first outermost."""
        return Series((1,), 1, 1, ring, name)

    @staticmethod
    def from_function(f: Callable[[int], Any], ring: Any = None, name: str = "x") -> Series:
        """Σ f(n)·x**n. f is called once for each n, in order, and only as needed."""
        if not callable(f):
            raise TypeError(f"from_function takes a function of the index, not {f!r}.")
        return Series((), ring=ring, name=name)._derive(SOURCED, f, 0, 1, ring)

    def apply(self, function: Any) -> Series:
        return self._derive(applying.APPLY, function, self)

    def _power(self, exponent: Any) -> Series:
        return self._derive(applying.REAL_POWER, self, exponent)

    def derivative(self) -> Series:
        """The derivative."""
        return self._derive(applying.DERIVATIVE, self)

    def integral(self, constant: Any = 0) -> Series:
        """The antiderivative with that constant term."""
        result = self._derive(applying.INTEGRAL, self)
        return result if type(constant) is int and not constant else result + constant

    def revert(self) -> Series:
        """The inverse under composition."""
        return self._derive(applying.REVERT, self)

    def hadamard(self, other: Series) -> Series:
        """The product coefficient by coefficient."""
        if not self._is_peer(other):
            raise DomainError("a Hadamard product takes two series in the same variable.")
        return self._with(HADAMARD, other)

    def __call__(self, t: Any) -> Any:
        """The composition with a series; or the value at a number, if this is a polynomial."""
        nested = isinstance(t, Series) and any(name <= str(t._name) for name in self._inner)
        if isinstance(t, Series) and not (nested and t._name not in (None, self._name)):
            result = self._with(applying.COMPOSE, t)
            result._name = t._name or self._name
            return result
        if not is_number(t):
            raise TypeError(f"a series is applied to a series or a number, not to {t!r}.")
        if (terms := applying.polynomial_terms(self._view)) is not None:
            return applying.evaluate([(e, self._shown(c)) for e, c in terms], native(t))
        if nested:
            raise DomainError(
                f"{t._name} cannot replace {self._name}, as it must come before {min(self._inner)}."
            )
        if compose := getattr(t, "_substitute_into", None):
            return compose(self)
        if is_zero(t):
            return self._shown(applying.at_zero(self._view))
        raise applying.not_composable()

    def _shown(self, value: Any) -> Any:
        """A coefficient as the user sees it."""
        return self._ring(value) if self._ring and type(value) in (int, Fraction) else value

    def __getitem__(self, exponent: Any) -> Any:
        """The coefficient of x**exponent."""
        if type(exponent) is not int:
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
        view = self._natural(0, n - 1)
        if view.terms is not None or type(view.start) is not int or type(view.step) is not int:
            return [self[k] for k in range(n)]
        found = [0] * n
        if count := view.count_below(n):
            found[view.start :: view.step] = values(view.node, 0, count)
        return [self._shown(c) for c in found] if self._ring else found

    def _natural(self, low: int, high: int) -> View:
        """The view from x**0 on, once no term near low..high has another exponent."""
        view = self._view
        if view.start >= 0 and type(view.start) is type(view.step) is int:
            return view
        k: int | None = view.count_below(low) if low else 0
        while (k := view.first_nonzero(k or 0, view.count_below(high + 1))) is not None:
            if (exponent := view.exponent(k)) < 0 or type(exponent) is not int:
                raise DomainError(
                    f"the series has a term of order {exponent}. Read it with s.terms() or s[k]."
                )
            if type(view.start) is type(view.step) is int:
                break
            k += 1
        return view.dropped(view.count_below(0))

    def __iter__(self) -> Iterator[Any]:
        """The coefficients of x**0, x**1, ..., without end."""
        return _Coefficients(self)

    def __contains__(self, value: object) -> bool:
        raise TypeError("`in` would never end on a series. Use s.coefficients(n).")

    def terms(self) -> Stream[tuple[Rational, Any]]:
        """The pairs (exponent, non-zero coefficient). They end where the rest is proved zero."""

        def following(k: int) -> Stream[tuple[Rational, Any]]:
            if (found := self._view.first_nonzero(k)) is None:
                return Stream()
            exponent = self._view.exponent(found)
            return Stream.cons((exponent, self[exponent]), lambda: following(found + 1))

        return Stream.cons(None, lambda: following(0)).drop(1)  # type: ignore[return-value]

    def valuation(self) -> Rational | float:
        """The exponent of the first non-zero term, or infinity if the series is proved zero."""
        k = self._view.first_nonzero()
        return math.inf if k is None else self._view.exponent(k)

    def _terms_through(self, order: Rational) -> list[tuple[Rational, Any]]:
        view = self._view
        if view.terms is not None:
            pairs = [(e, c) for e, c in applying.polynomial_terms(view) or [] if e <= order]
        else:
            n = min(max(0, (order - view.start) // view.step + 1), view.node.size)
            pairs = [(view.exponent(k), c) for k, c in enumerate(values(view.node, 0, n))]
        return [(e, self._shown(c)) for e, c in pairs if not is_plain_zero(c)]

    def agrees(self, other: Any, order: Any) -> bool:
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
        like = partial(Series, ring=self._ring, name=str(self._name))
        return like(top), like(bottom)

    def truncate(self, order: Any) -> Expansion:
        """The terms through x**order, with a remainder."""
        order = rational(order, "an order")
        terms = [
            (e, c) for e, c in self._terms_through(order) if isinstance(c, Series) or not is_zero(c)
        ]
        return power_expansion(terms, *self._remainder(order), str(self._name))

    def _truncated_for(self, order: Any, span: Any) -> Expansion:
        """Enough terms to meet an expansion known to that order, over that span of powers."""
        view = self._view
        if view.terms:
            return self.truncate(max(view.terms))
        first = view.exponent(view.first_nonzero(0, 64) or 0)
        wanted = max(first + math.ceil(span), first if order is None else math.ceil(order))
        return self.truncate(view.exponent(view.node.size) if view.node.size < 10**4 else wanted)

    def _remainder(self, order: Rational) -> tuple[Rational | None, str]:
        """The size of what follows x**order, from as much as can be read cheaply."""
        rest = view_rules.above(self._view, order)
        if rest.terms is None and (self._inner or not rest.node.pure and rest.node.size > 0):
            return rest.start, "O"
        try:
            with budget(terms=16):
                k = rest.first_nonzero()
        except LazySeriesError:
            return rest.start, "O"
        return (None, "") if k is None else (rest.exponent(k), "Theta")

    def __repr__(self) -> str:
        name = self._name or "x"
        try:
            with budget(terms=64):
                terms, rest = self._preview()
        except LazySeriesError as error:
            return f"<Series in {name}, unreadable: {error}>"
        texts = [layout.product(c, [(name, e)] if e else []) for e, c in terms]
        return layout.total(
            texts + [f"O({layout.product(1, [(name, rest)] if rest else [])})"] * (rest is not None)
        )

    def _preview(self) -> tuple[list[tuple[Rational, Any]], Rational | None]:
        view = self._view
        if view.terms is not None:
            return applying.polynomial_terms(view) or [], None
        for k in range(_SHOWN - 1, 2 * _SHOWN):
            if len(terms := self._terms_through(view.exponent(k))) >= _SHOWN:
                break
        return terms, view.exponent(k + 1) if k + 1 < view.node.size else None

    def __reduce__(self) -> tuple[Any, ...]:
        """The expression as a flat list of public calls, so that its depth does not matter."""
        calls: dict[int, Any] = {}
        stack: list[Series] = [self]
        while stack:
            top = stack[-1]
            if waiting := [a for a in top._args if isinstance(a, Series) and id(a) not in calls]:
                stack += waiting
            else:
                calls[id(top)] = calls.get(id(top)) or top._as_call(
                    [calls.get(id(a), a) for a in top._args]
                )
                stack.pop()
        return operator.getitem, (list(calls.values()), -1)

    def _as_call(self, args: Sequence[Any]) -> Call:
        step: Any = self._rule
        if step is LISTED or step is CONSTANT:
            return Call(public("Series"), args[0], *(args[1:] or (0, 1)), self._ring, self._name)
        if step is HADAMARD:
            return Call(operator.call, Call(getattr, args[0], "hadamard"), args[1])
        if step.public is None:
            raise TypeError(
                "this series reads a function or an iterator of yours, so it cannot be pickled. "
                "Pickle s.truncate(n) or s.coefficients(n)."
            )
        return Call(step.public, *args)


class _Coefficients(Iterator[Any]):
    def __init__(self, series: Series) -> None:
        self.series, self.position = series, 0

    def __next__(self) -> Any:
        self.series._natural(self.position, self.position)
        value = self.series[self.position]
        self.position += 1
        return value
