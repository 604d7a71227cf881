"""A function as a bundle of rules, and how a call finds the rule for its kind of number.

`Function` is the public class. The library uses three kinds of it: an `Entry` is a function of the
table, an `InternalFunction` serves the entries and has no name in formulas, and a
`FormalSeriesFunction` is an internal function that is given by a series, convergent or not.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from inspect import cleandoc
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

_SAMPLED_COEFFICIENTS = 8  # a user's series is taken to be real if so many coefficients are
# A formal series is estimated from its first terms. The error is taken to be a safe multiple of
# the largest of the last few, since any one of them may happen to be zero.
_ESTIMATE_TERMS = 64
_ESTIMATE_LAST_TERMS = 4
_ESTIMATE_SAFETY = 1000
_ESTIMATE_MAX_BITS = 10_000  # far more than those terms can give


class Rules(TypedDict, total=False):
    """The keywords of `Function` that the library's own functions use."""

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

    State what you know of a function f as rules, written with ordinary arithmetic and other
    Functions. It then takes exact numbers, floats, arrays, series, duals, power numbers and
    matrices, and `limit` and `expand` can work with it. All rules are optional: a computation that
    needs a missing one raises an error.

    The name becomes known to `parse` throughout the process, and replaces an earlier function of
    yours that has that name.

    Args:
        name: The name in formulas and in print. It must be an identifier, and not that of a
            constant or of a basic function such as `sin` or `gamma`.
        derivative: `derivative(x, y)` is f'(x), given y = f(x).
        series: `series(n)` is the coefficient of x**n in the Taylor series at 0.
        formula: `formula(x)` is f(x) in terms of other functions. With no `derivative` it is the
            definition of f. With one, it is an identity that serves in proofs.
        exact: `exact(c)` is the value at an exact number c, or None if there is no simpler way to
            write it than f(c).
        near: `near(p)` is None where f is regular. At a singular or infinite point p it is a
            function that rewrites f(x), for x near p, in terms of functions that are regular there.
        ball: `ball(z)` encloses f(z) for a `flint.acb` z. It gives floats, signs and digits. With
            an `equation` it may be a list of such rules, for f, f' and so on.
        real: `real(x)` is f at a float, where that is faster than `ball`.
        complex: `complex(z)` is f at a complex, likewise.
        parity: 1 for an even function, -1 for an odd one, and otherwise 0.
        equation: `equation(x, y, dy, d2y, ...)` is the left side of a differential equation
            `... = 0` that f solves. It must be linear and homogeneous, with coefficients that are
            polynomials in x. It stands in for `derivative`, and the derivatives of f below its
            order become functions too, called `<name>_prime`, `<name>_prime2` and so on.
        starts: With an `equation`, this stands in for `near`. It maps singular points, `oo` and
            `-oo` to the first terms of f there, as functions of x. A start must have every term
            that the equation leaves free, however small. One that is missing is taken as 0.

    Raises:
        DomainError: If the name cannot be used, if the equation is not of that form, or if none of
            its solutions has the given starts.
        TypeError: If there are `starts` and no `equation`.

    Examples:
        A function that is defined by a formula:

        >>> logistic = Function("logistic", formula=lambda x: 1 / (1 + exp(-x)))
        >>> limit("(logistic(x) - 1/2)/x")
        Fraction(1, 4)

        One that is known by its derivative and one value:

        >>> gd = Function(
        ...     "gd", derivative=lambda x, y: sech(x), exact=lambda c: 0 if c == 0 else None
        ... )
        >>> expand(gd, terms=3)
        x - x**3/6 + x**5/24 + Θ(x**7)

        Bessel's function of order 0, from its equation:

        >>> J = Function(
        ...     "J", equation=lambda x, y, dy, d2y: x * d2y + dy + x * y, starts={0: lambda x: 1}
        ... )
        >>> expand(J, terms=3)
        1 - x**2/4 + x**4/64 + Θ(x**6)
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
        balls = _as_list(ball)
        if equation:
            derivative, near = algebra().rules_from_equation(
                self, equation, starts or {}, balls, derivative, near
            )
        elif starts:
            raise TypeError(f"the starts of {name} need an equation.")
        self.derivative: Binary | None = derivative
        self.formula: Unary | None = formula
        self.parity = parity
        self._exact = exact
        self._near = near
        self._ball = balls[0] if balls else None
        self._real = real
        self._complex = complex
        if series:
            self._at_zero = FormalSeriesFunction(name, lambda n: (n, series(n)), self, is_real=None)
        self._register()

    def _register(self) -> None:
        """Make the name known to formulas."""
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
        """Return the value at x, which may be any kind of number or an array of them."""
        if type(x) is float and self._real:  # floats come first, since their path is hot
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
        # Only a user's function leaves its cuts undeclared.
        table.check_name(self, is_users=self._traits.cuts is None)

    def __repr__(self) -> str:
        return f"<function {text(applied(self, leaf(Head.VARIABLE, 'x')))}>"

    def __reduce__(self) -> Reduced:
        membership = self._traits.member_of
        if membership and not membership.come_last:
            return partial, (membership.family, *membership.indices)
        if table.BUILT_IN.get(self.name) is self:
            return public(self.name).__reduce__()
        raise TypeError(f"{self.name} holds your own callables, so it cannot be pickled.")


def _as_list(ball: BallRule | Sequence[BallRule] | None) -> list[BallRule]:
    """Return the rules that enclose f, f' and so on, as many as were given."""
    if isinstance(ball, Sequence):
        return list(ball)
    return [ball] if ball else []


class InternalFunction(Function):
    """A function that serves the table, with no name in formulas."""

    def __init__(self, name: str, traits: Traits, **rules: Unpack[Rules]) -> None:
        self._traits = traits
        super().__init__(name, **rules)

    def _register(self) -> None:
        pass


class Entry(InternalFunction):
    """One of the library's own functions, which formulas call by name.

    `doc` becomes its docstring. That gives its definition and its cuts, and shows one example.
    """

    def __init__(self, name: str, doc: str, traits: Traits, **rules: Unpack[Rules]) -> None:
        self.__doc__ = (
            f"{cleandoc(doc)}\n\nLike every `Function`, it works on every kind of number."
        )
        super().__init__(name, traits, **rules)

    def _register(self) -> None:
        table.BUILT_IN[self.name] = self


class FormalSeriesFunction(InternalFunction, FormalSeriesRules):
    """A function of an infinitesimal w that is given by a formal series Σ c·w**e.

    The series may diverge, as Stirling's does. Entries use these in their rules `near`: at
    infinity, loggamma(x) is an elementary part plus such a function of w = 1/x.

    Args:
        name: The name in messages.
        term: `term(n)` is the nth pair (e, c). The exponents increase.
        written: A formula for the function in terms of named ones, by which it is printed.
        derivative: The rule `derivative` of `Function`. It is needed only where it relates the
            series to other functions in a way that the zero test should know. By default the
            series is differentiated term by term.
        is_real: Whether the coefficients are real, or None to judge by the first few.
        parameters: The parameters on which the terms depend.
        serves_in_proofs: Whether the zero test replaces the function by `written`.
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
        derivative = derivative or self._termwise_derivative
        super().__init__(name, traits, derivative=derivative, ball=self._estimate)
        self._is_real = is_real
        self._parameters = parameters
        self._compute_term = term
        self._terms: dict[int, tuple[Exact, Number]] = {}

    def term(self, n: int) -> tuple[Exact, Number]:
        """Return the nth pair (exponent, coefficient), which is computed only once."""
        if n not in self._terms:
            exponent, coefficient = self._compute_term(n)
            if type(coefficient) is not float:
                coefficient = to_exact(coefficient)
            self._terms[n] = exponent, coefficient
        return self._terms[n]

    @cached_property
    def is_real(self) -> bool:
        """Whether the coefficients are real. A user's are taken to be if the first few are."""
        if self._is_real is None:
            return all(is_real(self.term(n)[1]) for n in range(_SAMPLED_COEFFICIENTS))
        return self._is_real

    @cached_property
    def derived(self) -> FormalSeriesFunction:
        """The series that results from differentiating each term."""
        first_exponent, _ = self.term(0)
        skipped = 1 if is_zero(first_exponent) else 0  # a constant term drops out

        def term(n: int) -> tuple[Exact, Number]:
            exponent, coefficient = self.term(n + skipped)
            return exponent - 1, exponent * coefficient

        return FormalSeriesFunction(
            self.name + "_prime", term, is_real=self._is_real, parameters=self._parameters
        )

    def _termwise_derivative(self, w: Number, _value: Number) -> Number:
        return self.derived(w)

    def __call__(self, w: Number) -> Number:  # type: ignore[override]
        """Return the value at an infinitesimal w. Of the plain numbers, only 0 is one."""
        if isinstance(w, Num) and type(w) is not Constant:
            return w.apply(self)
        if not is_zero(w):
            raise DomainError(
                f"{self.name} is known by its series alone, so it has no value at {w}."
            )
        exponent, coefficient = self.term(0)
        constant_term = coefficient if exponent == 0 else 0
        return constant_term + w  # adding the zero w makes the result a float if w is one

    def _estimate(self, w: acb) -> acb:
        """Return a ball that should hold the sum at a tiny w.

        The radius is not rigorous, so the ball only ever serves as evidence of a zero.
        """
        if ctx.prec > _ESTIMATE_MAX_BITS:
            return acb(arb.nan())
        balls = Balls(ctx.prec)

        def enclose(number: Number) -> acb:
            return balls.of(form_of(to_exact(number)))

        terms = [enclose(c) * w ** enclose(e) for e, c in map(self.term, range(_ESTIMATE_TERMS))]
        error = max(abs(t).upper() for t in terms[-_ESTIMATE_LAST_TERMS:]) * _ESTIMATE_SAFETY
        return sum(terms, acb(arb(0, error)))
