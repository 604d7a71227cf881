"""A function as its rules, and how a call finds the rule for its kind of number."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, Unpack, cast, overload

from flint import acb, arb, ctx

from lazyseries.core.algebra import algebra
from lazyseries.core.functions import dispatch
from lazyseries.core.functions.rules import BallRule, FormalSeriesRules
from lazyseries.core.functions.traits import Binary, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import Scalar, is_real, is_zero
from lazyseries.core.number.scalars import Number, Unary, int_if_whole, native
from lazyseries.core.runtime.locks import cached_property
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tracing import applied
from lazyseries.core.trees.tree import Head, leaf
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import Constant, form_of, to_exact, value_of
from lazyseries.symbolic.forms.balls import Balls
from lazyseries.symbolic.forms.form import Atom, SymbolicSum
from lazyseries.symbolic.forms.function import FormFunction
from lazyseries.symbolic.forms.normal import by_identity
from lazyseries.symbolic.functions import table, values

if TYPE_CHECKING:
    from lazyseries.core.number.arrays import Array

N = TypeVar("N", bound=Num)


class Rules(TypedDict, total=False):
    """The keywords of `Function`."""

    derivative: Binary | None
    formula: Unary | None
    exact: Callable[[Exact], Number | None] | None
    near: Callable[[Scalar], Unary | None] | None
    ball: BallRule | None
    real: Callable[[float], float] | None
    complex: Callable[[complex], complex] | None
    parity: int


class Function(FormFunction):
    """A function of one argument that works on every kind of number.

    The rules are written with ordinary arithmetic and other Functions. All are optional.

    - `derivative(x, y)` is f'(x), given y = f(x).
    - `series(n)` is the coefficient of x**n in the Taylor series at 0.
    - `formula(x)` is f in terms of other functions. With no `derivative` it is the definition.
    - `to_exact(c)` is the known value at an exact number, or None.
    - `near(p)` is None where f is regular. At a singular or infinite point p it is a function that
      rewrites f(x), for x near p, in terms of functions that are regular there.
    - `ball(z)` encloses f(z) for a `flint.acb` z. It gives floats, signs and digits.
    - `real(x)` and `complex(z)` compute floats faster than `ball`.
    - `parity` is 1 for an even function, and -1 for an odd one.
    - `equation(x, y, dy, ...)` is zero for y = f(x), and linear, with polynomial coefficients.
      `starts` maps singular points and infinities to f's first terms there, as functions of x.
      They stand in for `derivative` and `near`, and `ball` is then a list, for y, dy and so on.

    The name becomes known to `parse`.

    >>> from lazyseries import exp, limit
    >>> logistic = Function("logistic", formula=lambda x: 1 / (1 + exp(-x)))
    >>> limit("(logistic(x) - 1/2)/x")
    Fraction(1, 4)
    """

    def __init__(
        self,
        name: str,
        *,
        derivative: Callable[[Any, Any], Number] | None = None,
        series: Callable[[int], Number] | None = None,
        formula: Callable[[Any], Number] | None = None,
        exact: Callable[[Any], Number | None] | None = None,
        near: Callable[[Any], Callable[[Any], Number] | None] | None = None,
        ball: BallRule | Sequence[BallRule] | None = None,
        real: Callable[[float], float] | None = None,
        complex: Callable[[complex], complex] | None = None,
        parity: int = 0,
        equation: Callable[..., Number] | None = None,
        starts: Mapping[Any, Callable[[Any], Number] | Number] | None = None,
    ) -> None:
        self.name = self.__name__ = name
        balls = list(ball) if isinstance(ball, Sequence) else [ball] if ball else []
        if equation:
            derivative, near = algebra().rules_from_equation(
                self, equation, starts or {}, balls, derivative, near
            )
        elif starts:
            raise TypeError(f"the starts of {name} need an equation.")
        self.derivative: Binary | None = derivative
        self.formula: Unary | None = formula
        self.parity = parity
        self._exact, self._near, self._ball = exact, near, next(iter(balls), None)
        self._real, self._complex = real, complex
        if series:
            self._at_zero = FormalSeriesFunction(name, lambda n: (n, series(n)), self, is_real=None)
        self._enter()

    def _enter(self) -> None:
        table.define(self)

    @overload
    def __call__(self, x: Exact) -> Exact: ...
    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: complex) -> complex: ...
    @overload
    def __call__(self, x: N) -> N: ...
    @overload
    def __call__(self, x: Array) -> Array: ...
    @overload
    def __call__(self, x: Number) -> Number: ...
    def __call__(self, x: Number) -> Number:
        if type(x) is float and self._real:
            try:
                return self._real(x)
            except (ValueError, OverflowError):
                pass  # the general path names the cause
        if isinstance(x, Num) and type(x) is not Constant:
            return x.apply(self)
        if has_mask(x):
            return cast(Number, keeping_masks(self, x))
        x = native(x)
        if isinstance(x, float | complex):
            return values.inexact_value(self, x)
        if isinstance(x, int | Constant) or type(x) is Fraction:
            return values.exact_value(self, int_if_whole(x))
        return bridge_for(x).apply(self, x)

    def _on_form(self, form: SymbolicSum) -> SymbolicSum:
        return form_of(self(value_of(form)))

    def _enclose(self, z: acb, balls: Balls | None = None) -> acb:
        if self._ball is None:
            raise DomainError(f"{self.name} was defined with no `ball`, so it has no value here.")
        return acb(self._ball(z))

    def _check_name(self) -> None:
        table.check_name(self, self._traits.cuts is None)

    def __repr__(self) -> str:
        return f"<function {text(applied(self, leaf(Head.VARIABLE, 'x')))}>"

    def __reduce__(self) -> Reduced:
        if (member := self._traits.member_of) and not member.come_last:
            return partial, (member.family, *member.indices)
        if table.BUILT_IN.get(self.name) is self:
            return public(self.name).__reduce__()
        raise TypeError(f"{self.name} holds your own callables, so it cannot be pickled.")


class InternalFunction(Function):
    """A function that serves the table, with no name in formulas."""

    def __init__(self, name: str, traits: Traits, **rules: Unpack[Rules]) -> None:
        self._traits = traits
        super().__init__(name, **rules)

    def _enter(self) -> None:
        pass


class Entry(InternalFunction):
    """One of the library's own functions."""

    def __init__(self, name: str, doc: str, traits: Traits, **rules: Unpack[Rules]) -> None:
        self.__doc__ = f"{doc}\n\nLike every `Function`, it works on every kind of number."
        super().__init__(name, traits, **rules)

    def _enter(self) -> None:
        table.BUILT_IN[self.name] = self


class FormalSeriesFunction(InternalFunction, FormalSeriesRules):
    """Σ c·w**e over `term(n) = (e, c)`, with e increasing: a function of an infinitesimal w.

    The sum may diverge, as Stirling's does. `written` is a formula for it, and `derivative` is
    needed only where it has a relation to other functions that the zero test should know.
    """

    def __init__(
        self,
        name: str,
        term: Callable[[int], tuple[Exact, Number]],
        written: Unary | None = None,
        derivative: Binary | None = None,
        is_real: bool | None = True,
        parameters: frozenset[Atom] = frozenset(),
        serves_in_proofs: bool = False,
    ) -> None:
        in_normal_form = by_identity(written) if written and serves_in_proofs else None
        traits = Traits(
            on_local=partial(dispatch.sum_of_tail, self),
            written=written,
            in_normal_form=in_normal_form,
        )
        termwise: Binary = lambda w, _: self.derived(w)
        super().__init__(name, traits, derivative=derivative or termwise, ball=self._sum)
        self._is_real, self._term, self._parameters = is_real, term, parameters
        self._terms: dict[int, tuple[Exact, Number]] = {}

    def term(self, n: int) -> tuple[Exact, Number]:
        if n not in self._terms:
            exponent, c = self._term(n)
            self._terms[n] = exponent, c if type(c) is float else to_exact(c)
        return self._terms[n]

    @cached_property
    def is_real(self) -> bool:
        """A user's coefficients are taken to be real if the first eight are."""
        if self._is_real is None:
            return all(is_real(self.term(n)[1]) for n in range(8))
        return self._is_real

    @cached_property
    def derived(self) -> FormalSeriesFunction:
        skip = is_zero(self.term(0)[0])

        def term(n: int) -> tuple[Exact, Number]:
            exponent, coefficient = self.term(n + skip)
            return exponent - 1, exponent * coefficient

        return FormalSeriesFunction(
            self.name + "_prime", term, is_real=self._is_real, parameters=self._parameters
        )

    def __call__(self, w: Number) -> Number:  # type: ignore[override]
        if isinstance(w, Num) and type(w) is not Constant:
            return w.apply(self)
        if not is_zero(w):
            raise DomainError(
                f"{self.name} is known by its series alone, so it has no value at {w}."
            )
        exponent, coefficient = self.term(0)
        return (coefficient if exponent == 0 else 0) + w

    def _sum(self, w: acb) -> acb:
        """An estimate for a tiny w, which only ever serves as evidence of a zero."""
        if ctx.prec > 10_000:  # far more than these terms can give
            return acb(arb.nan())
        balls = Balls(ctx.prec)
        enclose: Callable[[Number], acb] = lambda number: balls.of(form_of(to_exact(number)))
        terms = [enclose(c) * w ** enclose(e) for e, c in map(self.term, range(64))]
        error = max(abs(t).upper() for t in terms[-4:]) * 1000
        return sum(terms, acb(arb(0, error)))
