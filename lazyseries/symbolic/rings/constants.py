"""The ring of all exact constants, with blocks that FLINT can multiply.

The coefficients of a series usually share a few products of atoms. So a block, which is a prefix of
a series, is kept as one polynomial over the rationals for each product: 1 + π·x + (2 + π)·x² is
1·(1 + 2x²) + π·(x + x²). Coefficients are simplified only when they are unpacked.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import cast

from flint import fmpq

from lazyseries.core.number.exact import is_exact
from lazyseries.core.number.polynomials import collect
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.rings.rationals import RATIONALS, poly_of
from lazyseries.series.rings.ring import WORD, Block, Ring
from lazyseries.symbolic.constants.constant import Constant, form_of, value_of
from lazyseries.symbolic.constants.rules import simplify
from lazyseries.symbolic.forms.form import UNIT, Product, SymbolicSum, multiply

_MAX_PRODUCTS = 16  # in one block: the work of multiplying blocks grows as the square of this


class _ConstantBlock:
    """A polynomial with constant coefficients, as a sum of products times rational polynomials.

    Attributes:
        parts: The polynomial that goes with each product. None of them is zero.
    """

    def __init__(self, parts: dict[Product, Block]) -> None:
        self.parts = {p: block for p, block in parts.items() if not poly_of(block).is_zero()}

    def each(self, f: Callable[[Block], Block]) -> _ConstantBlock:
        """Return the result of a linear map, which is applied to each rational polynomial."""
        return _ConstantBlock({product: f(block) for product, block in self.parts.items()})

    def truncate(self, n: int) -> _ConstantBlock:
        return self.each(lambda block: block.truncate(n))

    def left_shift(self, n: int) -> _ConstantBlock:
        return self.each(lambda block: block.left_shift(n))

    def right_shift(self, n: int) -> _ConstantBlock:
        return self.each(lambda block: block.right_shift(n))

    def derivative(self) -> _ConstantBlock:
        return self.each(lambda block: block.derivative())

    def __add__(self, other: _ConstantBlock) -> _ConstantBlock:
        return _ConstantBlock(collect(chain(self.parts.items(), other.parts.items())))

    def __sub__(self, other: _ConstantBlock) -> _ConstantBlock:
        return self + other * -1

    def __mul__(self, other: _ConstantBlock | Number) -> _ConstantBlock:
        factor = other if isinstance(other, _ConstantBlock) else CONSTANTS.pack([other])
        assert factor is not None
        return self._convolve(factor, lambda a, b: a * b)

    def mul_low(self, other: _ConstantBlock, n: int) -> _ConstantBlock:
        return self._convolve(other, lambda a, b: a.mul_low(b, n))

    def _convolve(
        self, other: _ConstantBlock, times: Callable[[Block, Block], Block]
    ) -> _ConstantBlock:
        """Return the product of two blocks, where `times` multiplies two rational polynomials."""

        def terms() -> Iterator[tuple[Product, Block]]:
            for p, a in self.parts.items():
                for q, b in other.parts.items():
                    check_time()
                    product, carry = multiply(p, q)
                    yield product, times(a, b) if carry == 1 else times(a, b) * carry

        return _ConstantBlock(collect(terms()))


def _own(block: Block) -> _ConstantBlock:
    """Return a block of this ring under its own type."""
    return cast(_ConstantBlock, block)


class _Constants(Ring):
    """The ring whose elements are ints, Fractions and Constants."""

    rank = 3

    def bits(self, element: Number) -> int:
        if isinstance(element, Constant):
            return sum(c.height_bits() + WORD for c in form_of(element).terms.values())
        return super().bits(element)

    def pack(self, elements: Sequence[Number]) -> _ConstantBlock | None:
        """Return the block of these coefficients, or None if they have too many products."""
        columns: dict[Product, list[Number]] = {}
        for k, value in enumerate(elements):
            if len(columns) > _MAX_PRODUCTS or not is_exact(value):
                return None
            for product, c in form_of(value).terms.items():
                if product not in columns:
                    columns[product] = [fmpq(0)] * len(elements)
                columns[product][k] = c
        return _ConstantBlock({product: RATIONALS.pack(c) for product, c in columns.items()})

    def unpack(self, block: Block, low: int, high: int) -> list[Number]:
        columns = {p: RATIONALS.unpack(part, low, high) for p, part in _own(block).parts.items()}

        def coefficient(k: int) -> Number:
            check_time()
            terms = {p: cast(fmpq, column[k]) for p, column in columns.items() if column[k]}
            return value_of(simplify(SymbolicSum(terms)))

        return list(map(coefficient, range(high - low)))

    def adopt(self, block: Block, ring: Ring) -> Block | None:
        return _ConstantBlock({UNIT: block}) if ring is RATIONALS else None

    def is_workable(self, block: Block) -> bool:
        return len(_own(block).parts) <= _MAX_PRODUCTS

    def height(self, block: Block) -> int:
        return sum(map(RATIONALS.height, _own(block).parts.values()))

    def integral(self, block: Block) -> Block:
        return _own(block).each(RATIONALS.integral)

    def spread(self, block: Block, stride: int) -> Block:
        return _own(block).each(lambda part: RATIONALS.spread(part, stride))


CONSTANTS = _Constants()
