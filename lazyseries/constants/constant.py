"""An exact irrational number. A result that is rational is an int or a Fraction instead."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb

from ..bridges import sympy_bridge
from ..errors import DomainError, TooLargeError
from ..forms.balls import at_precision, midpoint
from ..forms.form import IMAGINARY, ONE, PI, Form, number, single, symbol
from ..forms.printing import write
from ..ground.arrays import is_array
from ..ground.foreign import bridge_to
from ..ground.late import late
from ..ground.levels import SCALAR
from ..ground.names import CONSTANTS
from ..ground.num import PLUS, TIMES, Num, Operator
from ..ground.ordered import Ordered
from ..ground.pickling import public
from ..ground.scalars import HALF, check_size, native, simplest
from ..text.formula import parse
from . import rules, signs

_EXACT = (int, Fraction)


class Constant(Ordered):
    """An exact number, closed under arithmetic, powers and the library's functions.

    >>> Constant("1/(1 + sqrt(2))")
    sqrt(2) - 1
    >>> pi.digits(20)
    '3.1415926535897932385'
    """

    __slots__ = ("_form", "_hash")
    _level = SCALAR
    _form: Form
    _hash: int | None

    def __new__(cls, value: Any) -> Any:
        if (result := exact(parse(value)() if isinstance(value, str) else value)) is None:
            raise TypeError(f"a Constant is made from a number or a formula, not from {value!r}.")
        return result

    def lift(self, scalar: Any) -> Constant:
        return _wrap(form_of(scalar))

    def add(self, other: Constant) -> Any:
        return value_of(rules.tidy(self._form + other._form))

    def neg(self) -> Constant:
        return _wrap(-self._form)

    def mul(self, other: Constant) -> Any:
        return value_of(rules.multiply(self._form, other._form))

    def reciprocal(self) -> Any:
        return value_of(rules.reciprocal(self._form))

    def apply(self, function: Any) -> Any:
        return value_of(function._exact_form(self._form))

    def _div(self, other: Constant) -> Any:
        return value_of(rules.multiply(self._form, rules.reciprocal(other._form)))

    def _combine(self, other: Any, operation: Operator, flipped: bool = False) -> Any:
        other = other if type(other) is Constant else native(other)
        if type(other) in _EXACT and operation is TIMES:
            return value_of(self._form * number(other))
        if type(other) in _EXACT and operation is PLUS:
            return value_of(self._form + number(other))
        if isinstance(other, float | complex) or is_array(other) and other.dtype.kind in "fc":
            pair = (other, self._inexact()) if flipped else (self._inexact(), other)
            return operation.on_numbers(*pair)
        if type(other) in _EXACT or isinstance(other, Num) or is_array(other):
            return super()._combine(other, operation, flipped)
        return NotImplemented

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if any(is_array(value) and value.dtype.kind in "fc" for value in inputs):
            inputs = tuple(self._inexact() if value is self else value for value in inputs)
            return getattr(ufunc, method)(*inputs, **options)
        return bridge_to("numpy").ufunc(False, ufunc, method, inputs, options)

    def _integer_power(self, n: int) -> Any:
        return value_of(rules.power(self._form, n))

    def _power(self, exponent: Any) -> Any:
        if type(exponent) is Fraction:
            return value_of(rules.power(self._form, exponent))
        return super()._power(exponent)

    def _exponential(self, base: Any) -> Any:
        return late.power(base, self)

    def _sign(self) -> int | None:
        return signs.sign(self._form)

    def _is_real(self) -> bool:
        return self._form.is_real

    def _conjugate(self) -> Exact:
        return self if self._form.is_real else self.conjugate()

    def _is_zero(self) -> bool:
        return signs.is_zero(self._form)

    def _order(self, other: Any, holds: Callable[[int], bool]) -> Any:
        if isinstance(other, float) and math.isnan(other):
            return False
        finite = isinstance(other, float) and math.isfinite(other)
        return super()._order(Fraction(other) if finite else other, holds)

    def _parts(self) -> tuple[Any, Any]:
        if split := signs.parts(self._form):
            return value_of(split[0]), value_of(split[1])
        if self._sign() is not None:
            return self, 0
        raise DomainError(f"no closed form is known for the parts of {self}. Use complex().")

    @property
    def real(self) -> Any:
        """The real part."""
        return self._parts()[0]

    @property
    def imag(self) -> Any:
        """The imaginary part."""
        return self._parts()[1]

    def conjugate(self) -> Any:
        """The complex conjugate."""
        return self.real - I * self.imag

    def __abs__(self) -> Any:
        if (way := self._sign()) is None:
            return late.power(self.real**2 + self.imag**2, HALF)
        return self * way

    def __eq__(self, other: object) -> bool:
        other = native(other)
        if isinstance(other, float | complex):
            if not cmath.isfinite(other):
                return False
            other = Fraction(other.real) + I * Fraction(other.imag)
        if type(other) not in (Constant, *_EXACT):
            return NotImplemented
        return signs.is_zero(self._form - form_of(other))

    def __hash__(self) -> int:
        # Equal numbers round to the same floats, whatever their forms.
        if self._hash is None:
            self._hash = hash(complex(*(_rounded(part) for part in self._balls(100))))
        return self._hash

    def _balls(self, bits: int) -> list[Any]:
        """The real and imaginary parts, each to that many correct bits."""
        if split := signs.parts(self._form):
            return [
                arb(0) if signs.is_zero(p) else signs.accurate_ball(p, bits).real for p in split
            ]
        value = signs.accurate_ball(self._form, 0 if self._is_zero() else 2 * bits + 200)
        return [arb(0) if part.contains(0) else part for part in (value.real, value.imag)]

    def _inexact(self) -> float | complex:
        value = complex(self)
        return value if value.imag else value.real

    def __complex__(self) -> complex:
        value = complex(*map(_rounded, self._balls(100)))
        if not cmath.isfinite(value):
            raise TooLargeError(f"{self} is too large for a float. Use .digits(n).")
        return value

    def __float__(self) -> float:
        if isinstance(value := self._inexact(), complex):
            raise DomainError(f"{self} is not real. Use complex().")
        return value

    def __floor__(self) -> int:
        if self._sign() is None:
            raise DomainError(f"{self} is not real, so it has no floor.")
        mantissa, exponent = self._balls(8)[0].mid().man_exp()
        size = int(exponent) + mantissa.bit_length()
        check_size(size, "an integer part")
        nearest = round(midpoint(self._balls(size + 8)[0])) if size > -2 else 0
        return nearest - (self < nearest)

    def __ceil__(self) -> int:
        return -self.neg().__floor__()

    def __int__(self) -> int:
        return math.floor(self) if self > 0 else math.ceil(self)

    __trunc__ = __int__

    def __round__(self, places: int | None = None) -> Any:
        scale = Fraction(10) ** (places or 0)
        nearest = math.floor(self * scale + HALF)
        return nearest if places is None else nearest / scale

    def digits(self, n: int) -> str:
        """The value in decimal, correctly rounded to n significant digits."""
        return decimal(self, n)

    def __format__(self, specification: str) -> str:
        return format(self._inexact(), specification) if specification else str(self)

    def __repr__(self) -> str:
        return write(self._form)

    def __reduce__(self) -> tuple[Any, ...]:
        return public("Constant"), (str(self),)

    def _sympy_(self) -> Any:
        return sympy_bridge.to_sympy(str(self))


def _rounded(value: Any) -> float:
    mantissa, exponent = value.mid().man_exp()
    if abs(size := exponent + mantissa.bit_length()) < 1100:
        middle = midpoint(value)
        if abs(middle) < 2**1024 - 2**970:
            return float(middle)
    return math.copysign(math.inf if size > 0 else 0.0, 1 if mantissa > 0 else -1)


def decimal(value: Any, n: int) -> str:
    """An exact number in decimal, to n significant digits."""
    if not isinstance(n, int) or n < 1:
        raise DomainError(f"the number of digits must be a positive integer, not {n!r}.")
    check_size(4 * n, "so many digits")
    bits = int(3.33 * n) + 64
    while True:
        balls = _wrap(form_of(value))._balls(bits)
        # The ends of a ball must round alike; a rational tie never would, and may go either way.
        ends = at_precision(2 * bits, lambda b=balls: [[p.lower(), p.upper()] for p in b])  # type: ignore[misc]
        texts = [{end.str(n, radius=False, more=True) for end in pair} for pair in ends]
        if all(len(choices) == 1 for choices in texts) or bits > 64 * n + 4096:
            break
        bits *= 2
    real, imaginary = (max(choices) for choices in texts)
    if balls[1].is_zero():
        return real  # type: ignore[no-any-return]
    if balls[0].is_zero():
        return f"{imaginary}*I"
    return f"{real} + {imaginary}*I".replace("+ -", "- ")


Exact = int | Fraction | Constant


def _wrap(form: Form) -> Constant:
    constant: Constant = object.__new__(Constant)
    constant._form, constant._hash = form, None
    return constant


def value_of(form: Form) -> Any:
    """The int, Fraction or Constant that a tidy constant form stands for."""
    rational = form.rational()
    return _wrap(form) if rational is None else rational


def form_of(value: Any) -> Form:
    return value._form if type(value) is Constant else number(value)


def exact(value: Any) -> Any:
    """A plain number as an exact one, and None for anything else.

    A float is read as the simplest fraction that rounds to it, or as a simple multiple of π or e.
    """
    if type(value) is Constant or type(value := native(value)) in _EXACT:
        return value
    if isinstance(value, complex):
        return exact(value.real) + I * exact(value.imag)
    if not isinstance(value, float):
        return None
    fraction = simplest(value)
    if fraction.denominator > 10**6:
        for constant, size in ((pi, math.pi), (E, math.e)):
            ratio = Fraction(value / size).limit_denominator(24) if abs(value) < 1000 else 0
            if ratio and value in (size * ratio, size * ratio.numerator / ratio.denominator):
                return constant * ratio
    return fraction


def exact_if_float(value: Any) -> Any:
    """A float or a complex as the exact number that it stands for, and anything else as it is."""
    return exact(value) if isinstance(value, float | complex) else value


pi: Constant = _wrap(PI)
E: Constant = _wrap(rules.exp(ONE))
EulerGamma: Constant = _wrap(single(symbol("EulerGamma")))
I: Constant = _wrap(IMAGINARY)
CONSTANTS.update(pi=pi, E=E, EulerGamma=EulerGamma, I=I)
