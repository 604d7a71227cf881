"""Powers, `abs`, `min` and `max`, for any two kinds of number."""

from fractions import Fraction
from functools import reduce
from typing import Any

from ..constants import Constant, form_of, rules, value_of
from ..errors import DomainError, PoleError, TooLargeError
from ..ground.arrays import is_array
from ..ground.late import late
from ..ground.names import FUNCTIONS
from ..ground.queries import is_zero, real_sign
from ..ground.scalars import divide, fmpq_power, from_fmpq, int_if_whole, native, to_fmpq

_EXACT = (int, Fraction)


def power(base: Any, exponent: Any) -> Any:
    """base ** exponent, exact for exact numbers."""
    base, exponent = native(base), int_if_whole(native(exponent))
    if type(base) in _EXACT:
        if type(exponent) is int:
            return from_fmpq(fmpq_power(to_fmpq(base), exponent))
        if type(exponent) is Fraction:
            return value_of(rules.power(form_of(base), exponent))
    if type(exponent) is Constant and type(base) in (*_EXACT, Constant):
        if not is_zero(base):
            return late.exp(exponent * late.log(base))
        if real_sign(exponent) < 0:
            raise PoleError("division by zero: 0 has no negative power.")
        return 0
    if type(base) in (float, complex) or is_array(base) and base.dtype.kind in "fc":
        if type(exponent) in (Fraction, Constant):
            exponent = exponent * 1.0
    elif type(base) in (Fraction, Constant) and type(exponent) in (float, complex):
        base = base * 1.0
    elif type(base) is Fraction and hasattr(exponent, "__rpow__"):
        return exponent.__rpow__(base)
    try:
        result = base**exponent
    except (PoleError, TooLargeError):
        raise
    except ZeroDivisionError:
        raise PoleError("division by zero: 0 has no negative power.") from None
    except OverflowError:
        raise TooLargeError(f"{base}**{exponent} is too large for a float.") from None
    if type(result) is complex and type(base) is float and type(exponent) is float:
        raise DomainError(
            f"({base})**{exponent} is not a real number. Pass a complex for a complex value."
        )
    return result


class _Extremum:
    """min or max of two or more, through `abs` so that no order is needed where they agree."""

    arities = range(2, 10**6)
    _built_in = True

    def __init__(self, way: int) -> None:
        self.way = way

    def __call__(self, *values: Any) -> Any:
        return reduce(self.of_two, values)

    def of_two(self, a: Any, b: Any) -> Any:
        if type(a) is type(b) is float:
            return max(a, b) if self.way > 0 else min(a, b)
        return divide(a + b + self.way * abs(a - b), 2)


late.power = power
FUNCTIONS.update(abs=abs, max=_Extremum(1), min=_Extremum(-1))
