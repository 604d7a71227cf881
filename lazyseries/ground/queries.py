"""Questions to ask of any number: plain, ours, or another package's."""

from fractions import Fraction
from typing import cast

from ..errors import DomainError
from .foreign import bridge_for
from .num import Num, Perturbed
from .scalars import PLAIN, Number


def is_zero(value: Number) -> bool:
    if type(value) in PLAIN:
        return not value
    return value._is_zero() if isinstance(value, Num) else bridge_for(value).is_zero(value)


def sign(value: Number) -> int | None:
    """-1, 0 or 1; None for a value that is not known to be real."""
    if type(value) in (int, float, Fraction):
        real = cast(float, value)
        return (real > 0) - (real < 0)
    return value._sign() if isinstance(value, Num) else None


def real_sign(value: Number) -> int:
    if (result := sign(value)) is None:
        raise DomainError(f"{value} is not a real number, so it has no sign or order.")
    return result


def is_real(value: Number) -> bool:
    """Whether the value is real on its face. This is quick, and False claims nothing."""
    if type(value) in PLAIN:
        return type(value) is not complex
    if isinstance(value, Num):
        return value._is_real()
    return bridge_for(value).conjugate(value) is value


def conjugate(value: Number) -> Number:
    if type(value) in PLAIN:
        return value.conjugate() if isinstance(value, complex) else value
    return value._conjugate() if isinstance(value, Num) else bridge_for(value).conjugate(value)


def standard_part(value: Number) -> Number:
    """The value with every perturbation set to zero."""
    while isinstance(value, Perturbed):
        value = value._unperturbed()
    return value
