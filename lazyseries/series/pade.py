"""Padé approximants by the extended Euclidean algorithm, which passes through degenerate tables."""

from fractions import Fraction
from itertools import zip_longest
from typing import Any

from ..errors import PoleError
from ..ground.scalars import are_floats
from .kernels import Kernel, kernel_of


def pade(coefficients: list[Any], m: int) -> tuple[list[Any], list[Any]]:
    """P and Q in lowest terms, with deg P <= m and deg Q <= len(coefficients) - 1 - m."""
    if are_floats(coefficients):
        # Rounding in the remainders would swamp the answer, so floats go through exactly.
        top, bottom = pade([Fraction(c) for c in coefficients], m)
        return list(map(float, top)), list(map(float, bottom))
    kernel = kernel_of(coefficients)
    one = kernel.element(1)
    r0, r1 = (
        [kernel.zero] * len(coefficients) + [one],
        _trim(list(map(kernel.element, coefficients)), kernel),
    )
    t0: list[Any] = []
    t1 = [one]
    while len(r1) > m + 1:
        unit = kernel.invert(r1[-1])
        r1, t1 = [c * unit for c in r1], [c * unit for c in t1]
        while len(r0) >= len(r1):
            lead, shift = r0[-1], len(r0) - len(r1)
            r0 = _trim(_less(r0, lead, shift, r1, kernel)[:-1], kernel)
            t0 = _less(t0, lead, shift, t1, kernel)
        r0, r1, t0, t1 = r1, r0, t1, t0
    common = next((k for k, c in enumerate(t1) if not kernel.is_zero(c)), None)
    if common is None:
        raise PoleError("the Padé approximant has no denominator over this ring.")
    unit = kernel.invert(t1[common])
    top, bottom = ([kernel.value(c * unit) for c in poly[common:]] for poly in (r1, t1))
    return top, bottom


def _less(a: list[Any], c: Any, shift: int, b: list[Any], kernel: Kernel) -> list[Any]:
    """a - c·x**shift·b."""
    return [p - c * q for p, q in zip_longest(a, [kernel.zero] * shift + b, fillvalue=kernel.zero)]


def _trim(poly: list[Any], kernel: Kernel) -> list[Any]:
    while poly and kernel.is_zero(poly[-1]):
        poly.pop()
    return poly
