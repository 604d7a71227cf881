"""`Constant`: an exact number that is not known to be rational.

A constant wraps a simplified form. Its arithmetic is that of `rules`, its comparisons are those of
`deciding`, and its digits come from `decimals`. A result that is rational is an int or a Fraction
instead, so the library's *exact* numbers are of those three types. `form_of` and `value_of` convert
between them and forms.

The end of the module turns floats into exact numbers. `to_exact` and `recognize_float` agree on a
float that plainly stands for something simple, and differ in what they make of any other.
"""

from __future__ import annotations

import cmath
import math
import sys
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, cast, overload

from flint import acb, fmpq

from lazyseries.core.algebra import algebra
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.arrays import is_array, is_float_array
from lazyseries.core.number.exact import Exact, ExactOperator, SymbolicNumber
from lazyseries.core.number.float_reading import binary_value, simplest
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
from lazyseries.symbolic.forms.balls import ball, binary_size, midpoint, needs_value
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

_FLOAT_BITS = 100  # correct bits from which a float is rounded
_HASH_BITS = 64  # correct bits that a fingerprint needs, to be rounded the same from any form

# What makes a float simple
_MAX_PLAIN_DENOMINATOR = 10**6  # past this, a multiple of π or e is likelier than the fraction
_MAX_MULTIPLE_DENOMINATOR = 24  # of such a multiple
_MAX_MULTIPLE = 1000  # the size of such a multiple
_MAX_SIMPLE_FRACTION = 2**36  # numerator times denominator: by chance it would be near 2**53


class Constant(Ordered, SymbolicNumber):
    """An exact number, closed under arithmetic, powers and the library's functions.

    Constants usually arise from `pi`, `E`, `I` and calls such as `sqrt(2)`. A result that is
    rational is an int or a Fraction instead, even from this constructor. Arithmetic with a float
    gives a float, unless the constant has parameters.

    Comparisons are exact, and equal constants hash alike. An equality that holds to thousands of
    bits but has no proof is accepted with an `UnprovenWarning`. `float`, `complex`, `int`, `round`,
    `math.floor`, `math.ceil` and `format` all work on a constant that has no parameters.

    Args:
        value: A number, or a formula as text. A float is read as the simplest fraction that rounds
            to it, or as a simple multiple of π or e.
        names: The names in the text that are parameters.
        assume: What holds of those parameters, as text such as "a > 0".

    Raises:
        TypeError: If the value is neither a plain number nor text.

    Examples:
        >>> Constant("1/(1 + sqrt(2))")
        sqrt(2) - 1
        >>> Constant("sin(1)**2 + cos(1)**2"), Constant(0.25)
        (1, Fraction(1, 4))
        >>> Constant("sqrt(a**2)", ["a"], "a < 0")
        -a
        >>> E**pi > pi**E
        True
        >>> pi * 1.0
        3.141592653589793
    """

    __slots__ = ("_form", "_hash")
    _level = SCALAR
    _form: SymbolicSum
    _hash: int | None

    def __new__(cls, value: Number | str, names: Sequence[str] = (), assume: str = "") -> Constant:
        given = algebra().parse_constant(value, names, assume) if isinstance(value, str) else value
        result = try_to_exact(given)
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

    # Arithmetic: the methods from which `Num` makes the operators

    def lift(self, scalar: Number) -> Constant:
        """Return an exact number as a `Constant`, even a rational one, to serve as an operand.

        Examples:
            >>> pi.add(pi.lift(2))
            2 + pi
        """
        return _wrap(form_of(cast(Exact, scalar)))

    def add(self, other: Constant) -> Exact:
        """Return the sum with another `Constant`. The operator `+` takes any kind of number.

        Examples:
            >>> pi.add(1 - pi)
            1
        """
        return value_of(rules.simplify(self._form + other._form))

    def neg(self) -> Constant:
        """Return the negative, as the operator `-` does.

        Examples:
            >>> (1 - pi).neg()
            pi - 1
        """
        return _wrap(-self._form)

    def mul(self, other: Constant) -> Exact:
        """Return the product with another `Constant`. The operator `*` takes any kind of number.

        Examples:
            >>> sqrt(2).mul(sqrt(3))
            sqrt(6)
        """
        return value_of(rules.multiply(self._form, other._form))

    def reciprocal(self) -> Exact:
        """Return 1/self, with `I` and square roots cleared from the denominator where possible.

        Raises:
            PoleError: If the constant is zero.

        Examples:
            >>> (2 + sqrt(3)).reciprocal()
            2 - sqrt(3)
        """
        return value_of(rules.reciprocal(self._form))

    def apply(self, function: FunctionRules) -> Exact:
        """Return the exact value of a `Function` at this constant, as calling the function does.

        Examples:
            >>> (pi / 4).apply(sin)
            sqrt(2)/2
        """
        return function(self)

    def _div(self, other: Constant) -> Exact:
        return value_of(rules.multiply(self._form, rules.reciprocal(other._form)))

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        """Return `self operation other`, or the reverse if `flipped`, for any kind of operand."""
        if type(other) is not Constant and not is_rational(other):
            if has_mask(other):
                return cast(Number, keeping_masks(self._combine, other, operation, flipped))
            other = native(other)
        if isinstance(other, float | complex) and self._form.parameters:
            other = to_exact(other)  # the constant has no float, so the float becomes exact
        # A rational factor or summand leaves a simplified form simplified.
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
        """Apply a NumPy ufunc. Beside an array of floats, the constant becomes a float too."""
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

    # Signs, parts and equality

    def _sign(self) -> int | None:
        return deciding.sign(self._form)

    def _looks_negative(self) -> bool:
        return deciding.looks_negative(self._form)

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        """Return one of two values by the sign, or None if parameters leave the sign open."""
        if self._form.parameters and deciding.sign_by_cases(self._form) is None:
            return None
        return super()._choose(if_positive, otherwise)

    def _is_real(self) -> bool:
        return self._form.is_real

    def _is_zero(self) -> bool:
        return deciding.is_zero(self._form)

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        """Compare as `Ordered` does, but with a float at its exact value, so math.pi < pi."""
        if isinstance(other, float) and math.isfinite(other):
            other = Fraction(other)
        return super()._order(other, holds)

    def _parts(self) -> tuple[Exact, Exact]:
        """Return the real and imaginary parts: as the form shows them, or by its conjugate."""
        split = signs.parts(self._form)
        if split:
            real, imaginary = split
            return value_of(real), value_of(imaginary)
        if self._sign() is not None:
            return self, 0
        mirrored = signs.conjugate(self._form)
        if mirrored is None:
            raise DomainError(f"no closed form is known for the parts of {self}. Use complex().")
        conjugate = _wrap(mirrored)
        return (self + conjugate) * HALF, (conjugate - self) * I * HALF

    @property
    def real(self) -> Exact:
        """The real part, as an exact number.

        Raises:
            DomainError: If no closed form is known for it. `complex` still gives its value.

        Examples:
            >>> exp(1 + I).real
            E*cos(1)
        """
        return self._parts()[0]

    @property
    def imag(self) -> Exact:
        """The imaginary part, as an exact real number.

        Raises:
            DomainError: If no closed form is known for it. `complex` still gives its value.

        Examples:
            >>> log(-2).imag, pi.imag
            (pi, 0)
        """
        return self._parts()[1]

    def conjugate(self) -> Exact:
        """Return the complex conjugate, as an exact number.

        Raises:
            DomainError: If no closed form is known for the real and imaginary parts.

        Examples:
            >>> (1 + pi * I).conjugate()
            1 - I*pi
        """
        return cast(Exact, super().conjugate())

    def __abs__(self) -> Exact:
        """Return the modulus. Where parameters leave the sign open, it stays as abs(...)."""
        sign = deciding.sign_by_cases(self._form)
        if sign is not None:
            return self * sign
        if self._form.parameters and (self._is_real() or not signs.parts(self._form)):
            argument = -self._form if self._looks_negative() else self._form
            unevaluated = atom(CALL, form_function("abs"), argument).learn(real=True)
            return value_of(single(unevaluated))
        real, imaginary = self._parts()
        return to_exact(power(real * real + imaginary * imaginary, HALF))

    def __eq__(self, other: object) -> bool:
        """Return whether the values are equal. A float counts at its exact binary value."""
        other = native(other)
        if isinstance(other, float | complex):
            if not cmath.isfinite(other):
                return False
            other = Fraction(other.real) + I * Fraction(other.imag)
        if not (is_rational(other) or isinstance(other, Constant)):
            return NotImplemented
        return deciding.is_zero(self._form - form_of(other))

    def __hash__(self) -> int:
        """Return the hash of the nearest complex, which equal numbers share in any form."""
        if self._hash is None:
            if self._form.parameters:
                value = deciding.fingerprint(self._form)
                is_accurate = value.rel_accuracy_bits() > _HASH_BITS
                self._hash = hash(complex(value)) if is_accurate else 0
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
        """Return the form, or raise DomainError if a parameter leaves it with no value."""
        names = names_in(self._form)
        if names:
            raise needs_value(min(names))
        return self._form

    def _nearest(self) -> complex:
        """Return the nearest complex, in which a part that is too large is infinite."""
        real, imaginary = decimals.part_balls(self._definite(), _FLOAT_BITS)
        return complex(decimals.nearest_float(real), decimals.nearest_float(imaginary))

    def _inexact(self) -> float | complex:
        """Return the nearest float, or the nearest complex if that has an imaginary part."""
        value = complex(self)
        return value if value.imag else value.real

    def __complex__(self) -> complex:
        value = self._nearest()
        if not cmath.isfinite(value):
            raise TooLargeError(f"{self} is too large for a float. Use .digits(n).")
        return value

    def __float__(self) -> float:
        value = self._inexact()
        if isinstance(value, complex):
            raise DomainError(f"{self} is not real. Use complex().")
        return value

    def __floor__(self) -> int:
        if signs.sign(self._definite()) is None:
            raise DomainError(f"{self} is not real, so it has no floor.")
        rough, _ = decimals.part_balls(self._form, decimals.ROUGH_BITS)
        size = binary_size(rough)
        check_size(size, "an integer part")
        # A ball finds the nearest integer, and an exact comparison says which side of it this is.
        nearest = 0
        if size > -2:
            accurate, _ = decimals.part_balls(self._form, size + decimals.ROUGH_BITS)
            nearest = round(midpoint(accurate))
        return nearest - 1 if self < nearest else nearest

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
        """Return the nearest int, or the nearest Fraction with so many decimal places.

        Examples:
            >>> round(pi), round(pi, 2)
            (3, Fraction(157, 50))
        """
        check_size(4 * abs(places or 0), "so many digits")
        scale = Fraction(from_fmpq(fmpq(10) ** (places or 0)))
        nearest = math.floor(self * scale + HALF)
        return nearest if places is None else nearest / scale

    def digits(self, n: int) -> str:
        """Return the value in decimal, correctly rounded to n significant digits.

        Args:
            n: The number of digits. Each part of a complex value gets that many.

        Raises:
            DomainError: If n is not a positive integer, or the constant has a parameter.

        Examples:
            >>> pi.digits(20)
            '3.1415926535897932385'
            >>> exp(10**6).digits(5)
            '3.0332e+434294'
            >>> log(-2).digits(4)
            '0.6931 + 3.142*I'
        """
        return decimals.decimal(self._definite(), n)

    def __format__(self, specification: str) -> str:
        """Return the value as a float or a complex is formatted, but with every digit right.

        An empty specification gives the formula.

        Examples:
            >>> f"{sqrt(2)} = {sqrt(2):.25f}"
            'sqrt(2) = 1.4142135623730950488016887'
        """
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
        """Pickle as the constructor's arguments: the text, any parameters, and their facts."""
        for factor in inner_atoms(self._form):
            if factor.kind is CALL:
                factor.function._check_name()
        parameters = self._form.parameters
        if not parameters:
            return public("Constant"), (str(self),)
        facts = in_order({fact for parameter in parameters for fact in key_of(parameter).facts})
        names = names_in(self._form).union(*(fact.names for fact in facts))
        return public("Constant"), (str(self), sorted(names), ", ".join(map(str, facts)))

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_tree(self._tree())

    def _mpmath_(self, bits: int, rounding: str) -> object:
        return bridge_to("mpmath").from_constant(self, bits)


def _wrap(form: SymbolicSum) -> Constant:
    """Return a `Constant` around a form as it stands, even if that is rational."""
    constant: Constant = object.__new__(Constant)
    constant._form = form
    constant._hash = None
    return constant


def value_of(form: SymbolicSum) -> Exact:
    """Return the int, Fraction or Constant that a simplified constant form stands for."""
    rational = form.rational()
    return _wrap(form) if rational is None else rational


def form_of(value: Exact) -> SymbolicSum:
    """Return the form of an int, a Fraction or a Constant."""
    return value._form if isinstance(value, Constant) else number(cast(Rational, value))


# Floats as exact numbers


def try_to_exact(value: object) -> Exact | None:
    """Return a plain number as an exact one, and None for anything else.

    A float is read as what it plainly stands for, and failing that as the simplest fraction that
    rounds to it.
    """
    if isinstance(value, Constant):
        return value
    value = native(value)
    if is_rational(value):
        return int_if_whole(value)
    if isinstance(value, complex):
        return to_exact(value.real) + I * to_exact(value.imag)
    if not isinstance(value, float):
        return None
    meaning = _meaning_of(value)
    return simplest(value) if meaning is None else meaning


def to_exact(value: object) -> Exact:
    """Return `try_to_exact(value)`, or raise TypeError if the value is not a plain number."""
    result = try_to_exact(value)
    if result is None:
        raise TypeError(f"expected a plain number, not the {type(value).__name__} {value}.")
    return result


def recognize_float(value: Number) -> Number:
    """Return a float as what it plainly stands for, and failing that as its exact binary value.

    A complex is read part by part. Any other value is returned as it is.
    """
    if type(value) is complex:
        return recognize_float(value.real) + I * recognize_float(value.imag)
    if type(value) is not float:
        return value
    if abs(value) < sys.float_info.min:  # so few digits that any looks like a short decimal
        return int_if_whole(binary_value(value))
    meaning = _meaning_of(value)
    return binary_value(value) if meaning is None else meaning


def _meaning_of(value: float) -> Exact | None:
    """Return the float's `simple_reading`, or else what the `FloatReading` in force makes of it."""
    simple = simple_reading(value)
    if simple is not None:
        return simple
    reading = READING.get()
    form = None if reading is None else reading.form_of(abs(value))
    if not form:
        return None
    return value_of(form if value > 0 else -form)


@lru_cache(maxsize=1024)
def simple_reading(value: float) -> Exact | None:
    """Return the short decimal, simple fraction or multiple of π or e that a float stands for.

    The result is None for a float that is none of these, and so is plainly rounded.

    >>> simple_reading(1 / 3), simple_reading(math.pi / 2), simple_reading(2**0.5)
    (Fraction(1, 3), pi/2, None)
    """
    fraction = simplest(value)
    if fraction.denominator > _MAX_PLAIN_DENOMINATOR and abs(value) < _MAX_MULTIPLE:
        for constant, size in ((pi, math.pi), (E, math.e)):
            ratio = Fraction(value / size).limit_denominator(_MAX_MULTIPLE_DENOMINATOR)
            # The two orders in which someone may have computed it round differently.
            if ratio and value in (size * ratio, size * ratio.numerator / ratio.denominator):
                return constant * ratio
    is_short_decimal = float(f"{value:.7g}") == value
    is_exact_integer = value.is_integer() and abs(value) < 2**53
    is_simple_fraction = abs(fraction.numerator) * fraction.denominator < _MAX_SIMPLE_FRACTION
    return fraction if is_short_decimal or is_exact_integer or is_simple_fraction else None


pi: Constant = _wrap(PI)
E: Constant = _wrap(rules.exp(ONE))
EulerGamma: Constant = _wrap(single(atom(SYMBOL, "EulerGamma")))
I: Constant = _wrap(IMAGINARY)
CONSTANTS = {"pi": pi, "E": E, "EulerGamma": EulerGamma, "I": I}
