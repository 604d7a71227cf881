"""Questions to ask of any number: plain, ours, or another package's.

Each function answers for a plain number itself, asks a `Num` by its hook, and leaves anything else
to the bridge to its package.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import cast

from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.exact import Exact, SymbolicNumber
from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.hidden import is_users_kind
from lazyseries.core.number.levels import PRIVATE
from lazyseries.core.number.num import Num, Perturbed
from lazyseries.core.number.scalars import PLAIN, Number, are_floats
from lazyseries.core.runtime.budgets import budget
from lazyseries.errors import DomainError, UndecidedError, suppress_except_timeout

_ROUNDING = 2.0**-44  # some hundreds of units in the last place
_TERMS_OF_COMMUTATOR = 16  # zero coefficients to read in search of one that is not
Scalar = Exact | float | complex


def is_zero(value: Number) -> bool:
    """Return whether the value is zero. A search that cannot tell raises UndecidedError."""
    if type(value) in PLAIN:
        return not value
    return value._is_zero() if isinstance(value, Num) else bridge_for(value).is_zero(value)


def sign(value: Number) -> int | None:
    """Return -1, 0 or 1, or None for a value that is not known to be real."""
    if type(value) in (int, float, Fraction):
        real = cast(float, value)
        return (real > 0) - (real < 0)
    if isinstance(value, Num):
        return value._sign()
    plain = None if type(value) is complex else bridge_for(value).as_plain(value)
    return None if plain is None else sign(plain)


def real_sign(value: Number) -> int:
    """Return -1, 0 or 1, and raise DomainError for a value that is not known to be real."""
    result = sign(value)
    if result is None:
        raise DomainError(f"{value} is not a real number, so it has no sign or order.")
    return result


def is_real(value: Number) -> bool:
    """Return whether the value is real on its face. This is quick, and False claims nothing."""
    if type(value) in PLAIN:
        return type(value) is not complex
    if isinstance(value, Num):
        return value._is_real()
    return bridge_for(value).parts(value)[0] is value


def parts(value: Number) -> tuple[Number, Number]:
    """Return the real and the imaginary part."""
    if type(value) in PLAIN:
        return (value.real, value.imag) if isinstance(value, complex) else (value, 0)
    return value._parts() if isinstance(value, Num) else bridge_for(value).parts(value)


def real_part(value: Number) -> Number:
    return parts(value)[0]


def imaginary_part(value: Number) -> Number:
    return parts(value)[1]


def conjugate(value: Number) -> Number:
    """Return the complex conjugate."""
    if isinstance(value, Num):
        return value._conjugate()
    return value if is_real(value) else 2 * real_part(value) - value


def imaginary_sign(value: Number) -> int:
    """Return the sign of the imaginary part: 1 above the real axis, -1 below it, 0 on it."""
    if isinstance(value, Num):
        return value._imaginary_sign()
    return 0 if is_real(value) else real_sign(imaginary_part(value))


def standard_part(value: Number) -> Number:
    """Return the value with every perturbation set to zero: a, for the dual a + b·ε."""
    while isinstance(value, Perturbed):
        value = value._unperturbed()
    return value


def takes_arrays(value: Number) -> bool:
    """Return whether the value stands for a whole array of points."""
    return value._takes_arrays() if isinstance(value, Num) else is_array(value)


def may_not_commute(value: Number) -> bool:
    """Return whether the order of factors may matter, as it may for a matrix or a user's number."""
    return value._may_not_commute() if isinstance(value, Num) else is_users_kind(value)


def commute(a: Number, b: Number) -> bool:
    """Return whether a·b = b·a is shown to hold.

    Series get only a short search for a proof. In a transform's own variable that is proof enough,
    since the transform reads only the first terms.
    """
    if a is b or not (may_not_commute(a) and may_not_commute(b)):
        return True
    with suppress_except_timeout(UndecidedError), budget(terms=_TERMS_OF_COMMUTATOR):
        product = a * b
        commutator = product - b * a
        return _is_rounding_error(commutator, product) or is_zero(commutator)
    names = variables_in((a, b))
    return bool(names) and all(name.endswith(PRIVATE) for name in names)


def _is_rounding_error(difference: Number, whole: Number) -> bool:
    """Return whether a matrix of floats is no more than the rounding of another, `whole`."""
    if not (isinstance(difference, Num) and isinstance(whole, Num)):
        return False
    errors, entries = list(difference._entries()), list(whole._entries())
    if not are_floats([*errors, *entries]):
        return False
    largest = max(abs(cast(complex, entry)) for entry in entries)
    return all(abs(cast(complex, error)) <= _ROUNDING * largest for error in errors)


def variables_in(values: Iterable[object]) -> frozenset[str]:
    """Return the names of the variables of the series that the values are known to hold."""
    return frozenset().union(*(v._variables() for v in values if isinstance(v, Num)))


def as_scalar(value: Number) -> Scalar | None:
    """Return the value as a plain or symbolic number, or None if it is not a single such number."""
    if type(value) in PLAIN or isinstance(value, SymbolicNumber):
        return cast(Scalar, value)
    return None if isinstance(value, Num) else bridge_for(value).as_plain(value)
