"""The arithmetic of polynomials that every kind of coefficient shares.

A sparse polynomial is a dict from monomials to coefficients. What a monomial is, and which
coefficients count as zero, is left to the caller.
"""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


def collect(terms: Iterable[tuple[K, V]]) -> dict[K, V]:
    """Return the sum of the coefficients of each monomial. A sum that is zero is kept.

    >>> collect([(0, 1), (2, 5), (0, -1)])
    {0: 0, 2: 5}
    """
    sums: dict[K, Any] = {}
    for monomial, coefficient in terms:
        sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
    return sums


def convolve(
    a: Mapping[K, V], b: Mapping[K, V], join: Callable[[K, K], K] = operator.add
) -> dict[K, V]:
    """Return the product of two sparse polynomials. `join` multiplies two monomials.

    >>> convolve({0: 1, 1: 1}, {0: 1, 1: -1})
    {0: 1, 1: 0, 2: -1}
    """
    return collect((join(m, n), operator.mul(c, d)) for m, c in a.items() for n, d in b.items())


def horner(coefficients: Sequence[Any], x: V, multiply: Callable[[V, V], V] = operator.mul) -> V:
    """Return c₀ + c₁·x + c₂·x² + ... by Horner's rule. There must be at least one coefficient.

    >>> horner([1, 2, 3], 10)
    321
    """
    total: V = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = multiply(total, x) + coefficient
    return total


def binary_power(base: V, n: int, multiply: Callable[[V, V], V] = operator.mul) -> V:
    """Return the product of n >= 1 copies of the base, by repeated squaring.

    >>> binary_power("ab", 3, operator.add)
    'ababab'
    """
    result = base
    for bit in f"{n:b}"[1:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
    return result
