"""An exact irrational number. A result that is rational is an int or a Fraction instead."""

from __future__ import annotations

import cmath
import math
import sys
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar, cast, overload

from flint import acb, fmpq

from lazyseries.core.algebra import algebra
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.arrays import is_array, is_float_array
from lazyseries.core.number.exact import Exact, ExactOperator, SymbolicNumber
from lazyseries.core.number.float_reading import simplest
from lazyseries.core.number.foreign import bridge_to
from lazyseries.core.number.levels import SCALAR
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import PLUS, TIMES, Num, Operator
from lazyseries.core.number.ordered import Ordered
from lazyseries.core.number.scalars import (
    HALF,
    Number,
    Rational,
    check_size,
    from_fmpq,
    int_if_whole,
    is_rational,
    native,
)
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree
from lazyseries.errors import DomainError, TooLargeError
from lazyseries.symbolic.assumptions.assumptions import may_split, under_assumptions
from lazyseries.symbolic.assumptions.facts import in_order, key_of, names_in
from lazyseries.symbolic.constants import deciding, decimals, rules, signs
from lazyseries.symbolic.constants.rounded import READING
from lazyseries.symbolic.forms.balls import ball, midpoint, needs_value
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    IMAGINARY,
    ONE,
    PARAMETER,
    PI,
    SYMBOL,
    SymbolicSum,
    atom,
    inner_atoms,
    number,
    single,
    term,
)
from lazyseries.symbolic.forms.function import form_function
from lazyseries.symbolic.forms.printing import tree_of_form

T = TypeVar("T")


class Constant(Ordered, SymbolicNumber):
    """An exact number, closed under arithmetic, powers and the library's functions.

    >>> Constant("1/(1 + sqrt(2))")
    sqrt(2) - 1
    >>> pi.digits(20)
    '3.1415926535897932385'
    """

    __slots__ = ("_form", "_hash")
    _level = SCALAR
    _form: SymbolicSum
    _hash: int | None

    def __new__(cls, value: Number | str, names: Sequence[str] = (), assume: str = "") -> Constant:
        """In text, `names` are parameters, of which `assume` holds. That is the stored form."""
        result = try_to_exact(
            algebra().parse_constant(value, names, assume) if isinstance(value, str) else value
        )
        if result is None:
            raise TypeError(f"a Constant is made from a number or a formula, not from {value!r}.")
        return cast(Constant, result)

    if TYPE_CHECKING:  # what is rational is not a Constant, and a float makes a float
        __add__: ExactOperator  # type: ignore[assignment]
        __radd__: ExactOperator  # type: ignore[assignment]
        __sub__: ExactOperator  # type: ignore[assignment]
        __rsub__: ExactOperator  # type: ignore[assignment]
        __mul__: ExactOperator  # type: ignore[assignment]
        __rmul__: ExactOperator  # type: ignore[assignment]
        __truediv__: ExactOperator  # type: ignore[assignment]
        __rtruediv__: ExactOperator  # type: ignore[assignment]
        __pow__: ExactOperator  # type: ignore[assignment]

    def lift(self, scalar: Number) -> Constant:
        return _wrap(form_of(cast(Exact, scalar)))

    def add(self, other: Constant) -> Exact:
        return value_of(rules.simplify(self._form + other._form))

    def neg(self) -> Constant:
        return _wrap(-self._form)

    def mul(self, other: Constant) -> Exact:
        return value_of(rules.multiply(self._form, other._form))

    def reciprocal(self) -> Exact:
        return value_of(rules.reciprocal(self._form))

    def apply(self, function: FunctionRules) -> Exact:
        return function(self)

    def _div(self, other: Constant) -> Exact:
        return value_of(rules.multiply(self._form, rules.reciprocal(other._form)))

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        if type(other) is not Constant and not is_rational(other):
            if has_mask(other):
                return cast(Number, keeping_masks(self._combine, other, operation, flipped))
            other = native(other)
        if isinstance(other, float | complex) and self._form.parameters:
            other = to_exact(other)
        if is_rational(other) and operation is TIMES:
            return value_of(self._form * number(other))
        if is_rational(other) and operation is PLUS:
            return value_of(self._form + number(other))
        if isinstance(other, float | complex) or is_float_array(other):
            pair = (other, self._inexact()) if flipped else (self._inexact(), other)
            return operation.on_numbers(*pair)
        if is_rational(other) or isinstance(other, Num) or is_array(other):
            return super()._combine(other, operation, flipped)
        return cast(Number, NotImplemented)

    def __array_ufunc__(
        self, ufunc: Callable[..., object], method: str, *inputs: Number, **options: object
    ) -> object:
        if any(map(is_float_array, inputs)):
            inputs = tuple(self._inexact() if value is self else value for value in inputs)
            return getattr(ufunc, method)(*inputs, **options)
        return bridge_to("numpy").ufunc(ufunc, method, inputs, options)

    def _integer_power(self, n: int) -> Exact:
        return value_of(rules.power(self._form, n))

    def _power(self, exponent: Number) -> Number:
        if type(exponent) is Fraction:
            return value_of(rules.power(self._form, exponent))
        return super()._power(exponent)

    def _exponential(self, base: Number) -> Number:
        return power(base, self)

    def _sign(self) -> int | None:
        return deciding.sign(self._form)

    def _looks_negative(self) -> bool:
        return deciding.looks_negative(self._form)

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        is_open = self._form.parameters and deciding.sign_by_cases(self._form) is None
        return None if is_open else super()._choose(if_positive, otherwise)

    def _is_real(self) -> bool:
        return self._form.is_real

    def _is_zero(self) -> bool:
        return deciding.is_zero(self._form)

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        if isinstance(other, float) and math.isfinite(other):
            other = Fraction(other)
        return super()._order(other, holds)

    def _parts(self) -> tuple[Exact, Exact]:
        if split := signs.parts(self._form):
            return value_of(split[0]), value_of(split[1])
        if self._sign() is not None:
            return self, 0
        if (mirrored := signs.conjugate(self._form)) is None:
            raise DomainError(f"no closed form is known for the parts of {self}. Use complex().")
        other = _wrap(mirrored)
        return (self + other) * HALF, (other - self) * I * HALF

    @property
    def real(self) -> Exact:
        """The real part."""
        return self._parts()[0]

    @property
    def imag(self) -> Exact:
        """The imaginary part."""
        return self._parts()[1]

    def conjugate(self) -> Exact:
        """The complex conjugate."""
        return cast(Exact, super().conjugate())

    def __abs__(self) -> Exact:
        if (way := deciding.sign_by_cases(self._form)) is None:
            if self._form.parameters and (self._is_real() or not signs.parts(self._form)):
                inside = -self._form if self._looks_negative() else self._form
                return value_of(single(atom(CALL, form_function("abs"), inside).learn(real=True)))
            real, imaginary = self._parts()
            return to_exact(power(real * real + imaginary * imaginary, HALF))
        return self * way

    def __eq__(self, other: object) -> bool:
        other = native(other)
        if isinstance(other, float | complex):
            if not cmath.isfinite(other):
                return False
            other = Fraction(other.real) + I * Fraction(other.imag)
        if not (is_rational(other) or isinstance(other, Constant)):
            return NotImplemented
        return deciding.is_zero(self._form - form_of(other))

    def __hash__(self) -> int:
        # Equal numbers round to the same floats, whatever their forms.
        if self._hash is None:
            if self._form.parameters:
                value = deciding.fingerprint(self._form)
                self._hash = hash(complex(value)) if value.rel_accuracy_bits() > 64 else 0
            else:
                self._hash = hash(self._nearest())
        return self._hash

    # What the core asks of a symbolic number

    def _has_parameters(self) -> bool:
        return bool(self._form.parameters)

    def _may_split(self) -> bool:
        return may_split()

    def _under_assumptions(self) -> Exact:
        return value_of(under_assumptions(self._form, afresh=True))

    def _is_always_zero(self) -> bool:
        return deciding.is_always_zero(self._form)

    def _identity(self) -> Hashable:
        return self._form

    def _term_count(self) -> int:
        inner_sums = (a.argument for a in self._form.atoms() if a.kind is BASE)
        return len(self._form.terms) + sum(len(inner.terms) for inner in inner_sums)

    def _perfect_root(self, n: int) -> Exact:
        if len(self._form.terms) != 1:
            return 1
        (product,) = self._form.terms
        roots = [(a, e // n) for a, e in product if a.kind is PARAMETER and e % n == 0]
        return value_of(term(1, roots))

    def _ball(self, bits: int) -> acb:
        return ball(self._form, bits)

    # Conversions

    def _definite(self) -> SymbolicSum:
        """Its form, for what only a number has."""
        if names := names_in(self._form):
            raise needs_value(min(names))
        return self._form

    def _nearest(self) -> complex:
        return complex(*map(decimals.nearest_float, decimals.part_balls(self._definite(), 100)))

    def _inexact(self) -> float | complex:
        value = complex(self)
        return value if value.imag else value.real

    def __complex__(self) -> complex:
        value = self._nearest()
        if not cmath.isfinite(value):
            raise TooLargeError(f"{self} is too large for a float. Use .digits(n).")
        return value

    def __float__(self) -> float:
        if isinstance(value := self._inexact(), complex):
            raise DomainError(f"{self} is not real. Use complex().")
        return value

    def __floor__(self) -> int:
        if signs.sign(self._definite()) is None:
            raise DomainError(f"{self} is not real, so it has no floor.")
        size = decimals.binary_size(decimals.part_balls(self._form, 8)[0])
        check_size(size, "an integer part")
        nearest = round(midpoint(decimals.part_balls(self._form, size + 8)[0])) if size > -2 else 0
        return nearest - (self < nearest)

    def __ceil__(self) -> int:
        return -self.neg().__floor__()

    def __int__(self) -> int:
        return math.floor(self) if signs.sign(self._definite()) == 1 else math.ceil(self)

    __trunc__ = __int__

    @overload
    def __round__(self, places: None = None) -> int: ...
    @overload
    def __round__(self, places: int) -> Fraction: ...
    def __round__(self, places: int | None = None) -> Rational:
        check_size(4 * abs(places or 0), "so many digits")
        scale = Fraction(from_fmpq(fmpq(10) ** (places or 0)))
        nearest = math.floor(self * scale + HALF)
        return nearest if places is None else nearest / scale

    def digits(self, n: int) -> str:
        """The value in decimal, correctly rounded to n significant digits."""
        return decimals.decimal(self._definite(), n)

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        if decimals.asks_for_digits(specification):
            return decimals.formatted(self._definite(), specification)
        return format(self._inexact(), specification)

    def _tree(self) -> Tree:
        return tree_of_form(self._form)

    def __repr__(self) -> str:
        return text(self._tree())

    def __reduce__(self) -> Reduced:
        for factor in inner_atoms(self._form):
            if factor.kind is CALL:
                factor.function._check_name()
        if not (parameters := self._form.parameters):
            return public("Constant"), (str(self),)
        facts = in_order({fact for parameter in parameters for fact in key_of(parameter).facts})
        names = names_in(self._form).union(*(fact.names for fact in facts))
        return public("Constant"), (str(self), sorted(names), ", ".join(map(str, facts)))

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_tree(self._tree())

    def _mpmath_(self, bits: int, rounding: str) -> object:
        return bridge_to("mpmath").from_constant(self, bits)


def _wrap(form: SymbolicSum) -> Constant:
    constant: Constant = object.__new__(Constant)
    constant._form, constant._hash = form, None
    return constant


def value_of(form: SymbolicSum) -> Exact:
    """The int, Fraction or Constant that a tidy constant form stands for."""
    rational = form.rational()
    return _wrap(form) if rational is None else rational


def form_of(value: Exact) -> SymbolicSum:
    return value._form if isinstance(value, Constant) else number(cast(Rational, value))


def try_to_exact(value: object) -> Exact | None:
    """A plain number as an exact one, and None for anything else.

    A float is read as the simplest fraction that rounds to it, or as a simple multiple of π or e.
    """
    if isinstance(value, Constant):
        return value
    if is_rational(value := native(value)):
        return int_if_whole(value)
    if isinstance(value, complex):
        return to_exact(value.real) + I * to_exact(value.imag)
    if not isinstance(value, float):
        return None
    simple = simple_reading(value)
    if simple is not None:
        return simple
    known = _as_in_this_run(value)
    return simplest(value) if known is None else known


@lru_cache(maxsize=1024)
def simple_reading(value: float) -> Exact | None:
    """None for a float that is plainly rounded."""
    fraction = simplest(value)
    if fraction.denominator > 10**6:
        for constant, size in ((pi, math.pi), (E, math.e)):
            ratio = Fraction(value / size).limit_denominator(24) if abs(value) < 1000 else 0
            if ratio and value in (size * ratio, size * ratio.numerator / ratio.denominator):
                return constant * ratio
    is_short = float(f"{value:.7g}") == value or value.is_integer() and abs(value) < 2**53
    return fraction if is_short or abs(fraction.numerator) * fraction.denominator < 2**36 else None


def _as_in_this_run(value: float) -> Exact | None:
    form = (reading := READING.get()) and reading.form_of(abs(value))
    return value_of(form if value > 0 else -form) if form else None


def recognize_float(value: Number) -> Number:
    """A float as the exact number that it plainly stands for, or else as its own exact value."""
    if type(value) is complex:
        return recognize_float(value.real) + I * recognize_float(value.imag)
    if type(value) is not float:
        return value
    if abs(value) < sys.float_info.min:  # so few digits that any looks like a short decimal
        return int_if_whole(Fraction(value))
    simple = simple_reading(value)
    known = _as_in_this_run(value) if simple is None else simple
    return Fraction(value) if known is None else known


def to_exact(value: object) -> Exact:
    """`try_to_exact`, for what must be a plain number."""
    if (result := try_to_exact(value)) is None:
        raise TypeError(f"expected a plain number, not the {type(value).__name__} {value}.")
    return result


pi: Constant = _wrap(PI)
E: Constant = _wrap(rules.exp(ONE))
EulerGamma: Constant = _wrap(single(atom(SYMBOL, "EulerGamma")))
I: Constant = _wrap(IMAGINARY)
CONSTANTS = {"pi": pi, "E": E, "EulerGamma": EulerGamma, "I": I}
