"""The coefficient rings behind one interface: elements for single steps, polynomials for blocks.

A polynomial here is anything with FLINT's `+`, `-`, scalar `*`, `mul_low`, `truncate`,
`left_shift`, `right_shift` and `derivative`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_mod_ctx, fmpz_mod_poly_ctx, nmod, nmod_poly

from ..constants import Constant, form_of, value_of
from ..constants.rules import tidy
from ..errors import DomainError
from ..forms.form import UNIT, Form, Product, multiply
from ..ground.queries import is_zero
from ..ground.scalars import divide, from_fmpq, int_if_whole, to_fmpq
from .residues import Residue, Zmod

_MAX_CONSTANTS = 16  # distinct irrational factors in one block


class Kernel:
    """Any objects with arithmetic, as they are. Only exact constants can be packed into blocks."""

    rank = 2
    zero: Any = 0

    def element(self, value: Any) -> Any:
        return value

    def value(self, element: Any) -> Any:
        return int_if_whole(element)

    def is_zero(self, element: Any) -> bool:
        return is_zero(element)

    def invert(self, element: Any) -> Any:
        return self.element(divide(1, self.value(element)))

    def divided(self, element: Any, by: Any) -> Any:
        """The element over a non-zero rational."""
        return divide(element, by)

    def pack(self, elements: list[Any]) -> Any:
        columns: dict[Product, list[Any]] = {}
        for k, value in enumerate(elements):
            if type(value) not in (int, Fraction, Constant) or len(columns) > _MAX_CONSTANTS:
                return None
            for product, c in form_of(value).terms.items():
                if product not in columns:
                    columns[product] = [RATIONAL.zero] * len(elements)
                columns[product][k] = c
        return Combination({product: RATIONAL.pack(c) for product, c in columns.items()})

    def unpack(self, poly: Any, low: int, high: int) -> list[Any]:
        forms = (
            Form({p: c for p, q in poly.parts.items() if (c := q[k])}) for k in range(low, high)
        )
        return [value_of(tidy(form)) for form in forms]

    def integral(self, poly: Any) -> Any:
        return poly.each(fmpq_poly.integral)


class _Flint(Kernel):
    def is_zero(self, element: Any) -> bool:
        return not element

    def unpack(self, poly: Any, low: int, high: int) -> list[Any]:
        if high - low < 4:
            return [poly[k] for k in range(low, high)]
        found: list[Any] = poly.truncate(high).right_shift(low).coeffs()
        return found + [self.zero] * (high - low - len(found))


class _Rational(_Flint):
    rank = 0
    zero = fmpq(0)
    element = staticmethod(to_fmpq)  # type: ignore[assignment]
    value = staticmethod(from_fmpq)  # type: ignore[assignment]

    def divided(self, element: Any, by: Any) -> Any:
        return element / to_fmpq(by)

    def pack(self, elements: list[Any]) -> Any:
        # FLINT rescales all it has for each new denominator, so long lists go by halves.
        if (half := len(elements) // 2) < 8:
            return fmpq_poly(elements)
        return self.pack(elements[:half]) + self.pack(elements[half:]).left_shift(half)

    def integral(self, poly: Any) -> Any:
        return poly.integral()


class _Modular(_Flint):
    rank = 1

    def __init__(self, ring: Zmod) -> None:
        self.ring, n = ring, ring.modulus
        self._make: Callable[[int], Any] = (lambda a: nmod(a, n)) if n < 2**63 else fmpz_mod_ctx(n)
        self._pack: Any = (lambda c: nmod_poly(c, n)) if n < 2**63 else fmpz_mod_poly_ctx(n)
        self.zero = self._make(0)

    def element(self, value: Any) -> Any:
        return self._make(value if type(value) is int else int(self.ring(value)))

    def value(self, element: Any) -> Any:
        return Residue(int(element), self.ring)

    def divided(self, element: Any, by: Any) -> Any:
        if type(by) is int:
            try:
                return element / self._make(by)
            except ZeroDivisionError:
                pass
        return element * self.element(divide(1, by))

    def pack(self, elements: list[Any]) -> Any:
        return self._pack(elements)

    def integral(self, poly: Any) -> Any:
        # FLINT's own would abort the process on a divisor that has no inverse.
        return self.pack([self.zero, *(self.divided(c, k) for k, c in enumerate(poly.coeffs(), 1))])


GENERIC = Kernel()
RATIONAL = _Rational()
modular = cache(_Modular)


def kernel_of(values: Iterable[Any]) -> Kernel:
    kernel: Kernel = RATIONAL
    for value in values:
        if type(value) is not int and type(value) is not Fraction:
            kernel = join(kernel, modular(value.ring) if type(value) is Residue else GENERIC)
    return kernel


def join(a: Kernel, b: Kernel) -> Kernel:
    if a is not b and isinstance(a, _Modular) and isinstance(b, _Modular) and a.ring != b.ring:
        raise DomainError(f"series over {a.ring} and {b.ring} cannot be combined.")
    return a if a.rank >= b.rank else b


class Combination:
    """A polynomial over exact constants, as a rational polynomial for each irrational factor."""

    def __init__(self, parts: dict[Product, Any]) -> None:
        self.parts = {product: poly for product, poly in parts.items() if not poly.is_zero()}

    @staticmethod
    def of(poly: Any) -> Combination:
        return Combination({UNIT: poly})

    @property
    def is_small(self) -> bool:
        return len(self.parts) <= _MAX_CONSTANTS

    def each(self, f: Callable[..., Any], *args: Any) -> Combination:
        return Combination({product: f(poly, *args) for product, poly in self.parts.items()})

    def __getattr__(self, name: str) -> Any:
        return lambda *args: self.each(getattr(fmpq_poly, name), *args)

    def __add__(self, other: Combination) -> Combination:
        shared = {p: self.parts[p] + q for p, q in other.parts.items() if p in self.parts}
        return Combination(self.parts | other.parts | shared)

    def __sub__(self, other: Combination) -> Combination:
        return self + other * -1

    def __mul__(self, scalar: Any) -> Combination:
        return self._convolve(GENERIC.pack([scalar]), fmpq_poly.__mul__)

    def mul_low(self, other: Combination, n: int) -> Combination:
        return self._convolve(other, lambda a, b: a.mul_low(b, n))

    def _convolve(self, other: Combination, times: Callable[[Any, Any], Any]) -> Combination:
        parts: dict[Product, Any] = {}
        for p, a in self.parts.items():
            for q, b in other.parts.items():
                product, carry = multiply(p, q)
                poly = times(a, b) if carry == 1 else times(a, b) * carry
                parts[product] = parts[product] + poly if product in parts else poly
        return Combination(parts)
