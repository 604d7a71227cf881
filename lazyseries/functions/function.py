"""One entry of the function table, and how it meets each kind of number."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from flint import acb, arb, ctx

from ..bridges import numpy_bridge, sympy_bridge
from ..constants import Constant, exact, form_of, rules, value_of
from ..errors import DomainError, LazySeriesError, PoleError, SingularityError, TooLargeError
from ..forms.balls import Balls, at_precision, precisions
from ..forms.form import Form
from ..ground.arrays import is_array
from ..ground.budgets import undecided
from ..ground.locks import remembered
from ..ground.names import CONSTANTS, FUNCTIONS
from ..ground.num import Num
from ..ground.pickling import public
from ..ground.queries import is_zero, sign
from ..ground.scalars import int_if_whole, native, origin

Rule = Callable[[Any], Any]


class Function:
    """A function of one argument that works on every kind of number.

    The rules are written with ordinary arithmetic and other Functions. All are optional.

    - `derivative(x, y)` is f'(x), given y = f(x).
    - `series(n)` is the coefficient of x**n in the Taylor series at 0.
    - `formula(x)` is f in terms of other functions. With no `derivative` it is the definition.
    - `exact(c)` is the known value at an exact number, or None.
    - `near(p)` is None where f is regular. At a singular or infinite point p it is a function that
      rewrites f(x), for x near p, in terms of functions that are regular there.
    - `ball(z)` encloses f(z) for a `flint.acb` z. It gives floats, signs and digits.
    - `real(x)` and `complex(z)` compute floats faster than `ball`.
    - `parity` is 1 for an even function, and -1 for an odd one.

    The name becomes known to `parse`.

    >>> from lazyseries import exp, limit
    >>> logistic = Function("logistic", formula=lambda x: 1 / (1 + exp(-x)))
    >>> limit("(logistic(x) - 1/2)/x")
    Fraction(1, 4)
    """

    # For entries of our own: f(x + 1) from x and f(x), and back again, as (up, down).
    _recurrence: tuple[Callable[[Any, Any], Any], Callable[[Any, Any], Any]] | None = None
    _addition: Callable[[Any, Any], Any] | None = None  # f(a + t) from values at a and at t
    _flattens = 0  # k, if f(x) comes as near a constant as exp(-|x|**k), which a ball may not show
    _transparent = False  # exact kinds go by the formula, though floats need the derivative
    _on_form: Callable[[Form], Form] | None = None
    _template: str | None = None
    _listed = True
    _built_in = False
    _index: tuple[Any, int] | None = None

    def __init__(
        self,
        name: str,
        *,
        derivative: Callable[[Any, Any], Any] | None = None,
        series: Callable[[int], Any] | None = None,
        formula: Rule | None = None,
        exact: Rule | None = None,
        near: Callable[[Any], Rule | None] | None = None,
        ball: Rule | None = None,
        real: Callable[[float], float] | None = None,
        complex: Callable[[Any], Any] | None = None,
        parity: int = 0,
    ) -> None:
        self.name = self.__name__ = name
        self.derivative, self.formula, self.parity = derivative, formula, parity
        self._exact, self._near, self._ball = exact, near, ball
        self._real, self._complex = real, complex
        self._at_zero = series and Tail(name, lambda n: (n, series(n)))
        if self._listed:
            if not name.isidentifier() or name in CONSTANTS:
                raise DomainError(f"{name!r} cannot be the name of a function.")
            if getattr(FUNCTIONS.get(name), "_built_in", False):
                raise DomainError(
                    f"{name} is one of the library's own functions. Choose another name."
                )
            FUNCTIONS[name] = self

    def __call__(self, x: Any) -> Any:
        kind = type(x)
        if kind is float and self._real:
            try:
                return self._real(x)
            except (ValueError, OverflowError):
                pass  # the general path names the cause
        if isinstance(x, Num):
            return x.apply(self)
        if kind is float or kind is complex:
            return self._inexact(x)
        if kind is int or kind is Fraction:
            return value_of(self._exact_form(form_of(x)))
        if (plain := native(x)) is not x:
            return self(plain)
        if is_array(x):
            return numpy_bridge.evaluate(self, x)
        if origin(x) == "sympy":
            return self._symbolic(x)
        if origin(x) == "mpmath":
            return self._multiprecision(x)
        raise TypeError(f"{self.name} takes a number, not {kind.__name__}.")

    @property
    def _is_defined_by_formula(self) -> bool:
        return self.formula is not None and self.derivative is None

    def near(self, point: Any) -> Rule | None:
        """The rewriting that is needed for arguments near the point, if any is."""
        if type(point) not in (int, Fraction, float, complex, Constant):
            return None
        if self._at_zero and point == 0:
            return self._at_zero
        return self._near(point) if self._near else None

    def slope(self, x: Any, y: Any) -> Any:
        """f'(x), given y = f(x)."""
        if self.derivative is None:
            raise DomainError(
                f"{self.name} was defined with no derivative, and one is needed here."
            )
        # A rule written as 1/x must not turn an int into a float.
        return int_if_whole(
            self.derivative(*(Fraction(v) if type(v) is int else v for v in (x, y)))
        )

    def _written(self, argument: str) -> str:
        return (self._template or f"{self.name}({{}})").format(argument)

    def _enclose(self, z: Any) -> Any:
        if self._ball is None:
            raise DomainError(f"{self.name} was defined with no `ball`, so it has no value here.")
        return acb(self._ball(z))

    def _exact_form(self, form: Form) -> Form:
        """The value at an exact number."""
        if self._on_form:
            return self._on_form(form)
        x = value_of(form)
        if self._exact and (known := self._exact(x)) is not None:
            return form_of(exact(known))
        if self.formula and (self._transparent or self.derivative is None):
            return form_of(exact(self.formula(Fraction(x) if type(x) is int else x)))
        if rule := self.near(x):
            try:
                return form_of(rule(x))
            except PoleError:
                raise SingularityError(f"{self.name} is infinite at {x}.") from None
        way = sign(x)
        if self.parity and way == -1:
            return self._exact_form(-form).scaled(self.parity)
        # Rationals move into (0, 1]. A long argument stays, as its reciprocal would only swell.
        offset = form.constant_term() + 1 if type(x) is Constant else math.ceil(x)
        is_plain = not any(a.may_be_related for a in form.atoms())
        if is_plain and (shifted := self._by_recurrence(x, offset)) is not None:
            return form_of(shifted)
        result = rules.unevaluated(self, form)
        return (
            form_of(self.formula(x)) if self.formula and not result.is_real else rules.tidy(result)
        )

    def _by_recurrence(self, x: Any, offset: Any, most: int = 200) -> Any:
        """f(x) from f(x - n), where n moves the offset into [1, 2); None if that does not apply."""
        n = math.floor(offset) - 1
        if self._recurrence is None or not 0 < abs(n) <= most:
            return None
        up, down = self._recurrence
        y = self(x - n)
        for k in range(n):
            y = up(x + (k - n), y)
        for k in range(-n):
            y = down(x - (n + k + 1), y)
        return y

    def _inexact(self, x: Any) -> Any:
        try:
            if fast := self._real if type(x) is float else self._complex:
                return fast(x)
            if self.formula and not self._ball:
                return self.formula(x)
        except OverflowError:
            raise TooLargeError(f"{self.name}({x}) is too large for a float.") from None
        except (ValueError, ZeroDivisionError):
            self._refuse(x)
        if cmath.isfinite(x) and (rule := self.near(x)):
            with suppress(LazySeriesError):
                return rule(x) + 0 * x
        for bits in precisions(80):
            value = at_precision(bits, lambda: self._enclose(acb(x)))
            if value.rel_accuracy_bits() >= 60:
                result = complex(value)
                if not cmath.isfinite(result):
                    raise TooLargeError(f"{self.name}({x}) is too large for a float.")
                if type(x) is complex or not result.imag:
                    return result if type(x) is complex else result.real
            if bits > 1000 and not value.is_finite() or value.rel_accuracy_bits() >= 60:
                self._refuse(x)
        raise undecided(f"cannot evaluate {self.name}({x}) accurately", "bits")

    def _refuse(self, x: Any) -> None:
        if cmath.isfinite(x):
            self(Fraction(x.real) + CONSTANTS["I"] * Fraction(x.imag))  # raises at a singularity
        raise DomainError(
            f"{self.name}({x}) is not a real number. Pass a complex for a complex value."
        ) from None

    def _symbolic(self, x: Any) -> Any:
        if self.name in ("expm1", "log1p") and self.formula:
            return self.formula(x)
        return sympy_bridge.call(self.name, x)

    def _multiprecision(self, x: Any) -> Any:
        name = {"Ei": "ei", "LambertW": "lambertw"}.get(self.name, self.name)
        if self.formula and (name == "cbrt" or not hasattr(x.context, name)):
            return self.formula(x)
        return getattr(x.context, name)(x)

    def __repr__(self) -> str:
        return f"<function {self._written('x')}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._index:
            return partial, self._index
        if self._built_in:
            return public(self.name).__reduce__()
        raise TypeError(f"{self.name} holds your own callables, so it cannot be pickled.")


class Helper(Function):
    """A function that serves the table, with no name in formulas."""

    _listed = False


class Tail(Helper):
    """Σ c·w**e over `term(n) = (e, c)`, with e increasing: a function of an infinitesimal w.

    The sum may diverge, as Stirling's does. `written` is a formula for it in {0}, and `derivative`
    is needed only where it has a relation to other functions that the zero test should know.
    """

    def __init__(
        self,
        name: str,
        term: Callable[[int], tuple[Any, Any]],
        written: str | None = None,
        derivative: Callable[[Any, Any], Any] | None = None,
    ) -> None:
        termwise = lambda w, _: self._derived(w)
        super().__init__(name, derivative=derivative or termwise, ball=self._sum)
        self._template = written and f"({written})"
        self._terms: dict[int, tuple[Any, Any]] = {}
        self._term = term

    def term(self, n: int) -> tuple[Any, Any]:
        if n not in self._terms:
            exponent, coefficient = self._term(n)
            self._terms[n] = (
                exponent,
                coefficient if type(coefficient) is float else exact(coefficient),
            )
        return self._terms[n]

    @remembered
    def _derived(self) -> Tail:
        skip = is_zero(self.term(0)[0])

        def term(n: int) -> tuple[Any, Any]:
            exponent, coefficient = self.term(n + skip)
            return exponent - 1, exponent * coefficient

        return Tail(self.name + "_prime", term)

    def __call__(self, w: Any) -> Any:
        if isinstance(w, Num) and type(w) is not Constant:
            return w.apply(self)
        if not is_zero(w):
            raise DomainError(
                f"{self.name} is known by its series alone, so it has no value at {w}."
            )
        exponent, coefficient = self.term(0)
        return (coefficient if exponent == 0 else 0) + w

    def _sum(self, w: Any) -> Any:
        """An estimate for a tiny w, which only ever serves as evidence of a zero."""
        if ctx.prec > 10_000:  # far more than these terms can give
            return arb.nan()
        balls = Balls(ctx.prec)
        pairs = (map(form_of, map(exact, self.term(n))) for n in range(64))
        terms = [balls.of(c) * w ** balls.of(e) for e, c in pairs]
        error = max(abs(t).upper() for t in terms[-4:]) * 1000
        return sum(terms) + acb(arb(0, error))
