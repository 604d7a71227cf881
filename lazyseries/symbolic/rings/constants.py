"""Exact constants. A block is one rational polynomial for each irrational factor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import cast

from flint import fmpq

from lazyseries.core.number.scalars import Number, is_rational
from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.rings.rationals import RATIONALS, poly_of
from lazyseries.series.rings.ring import WORD, Block, Ring
from lazyseries.symbolic.constants.constant import Constant, form_of, value_of
from lazyseries.symbolic.constants.rules import simplify
from lazyseries.symbolic.forms.form import UNIT, Product, SymbolicSum, multiply

_MAX_FACTORS = 16  # distinct irrational factors in one block


class _ConstantBlock:
    def __init__(self, parts: dict[Product, Block]) -> None:
        self.parts = {p: block for p, block in parts.items() if not poly_of(block).is_zero()}

    def each(self, f: Callable[[Block], Block]) -> _ConstantBlock:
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
        shared = {p: self.parts[p] + q for p, q in other.parts.items() if p in self.parts}
        return _ConstantBlock(self.parts | other.parts | shared)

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
        parts: dict[Product, Block] = {}
        for p, a in self.parts.items():
            for q, b in other.parts.items():
                check_time()
                product, carry = multiply(p, q)
                block = times(a, b) if carry == 1 else times(a, b) * carry
                parts[product] = parts[product] + block if product in parts else block
        return _ConstantBlock(parts)


def _parts(block: Block) -> dict[Product, Block]:
    return cast(_ConstantBlock, block).parts


class _Constants(Ring):
    rank = 3

    def bits(self, element: Number) -> int:
        if isinstance(element, Constant):
            return sum(c.height_bits() + WORD for c in form_of(element).terms.values())
        return super().bits(element)

    def pack(self, elements: Sequence[Number]) -> _ConstantBlock | None:
        columns: dict[Product, list[Number]] = {}
        for k, value in enumerate(elements):
            if len(columns) > _MAX_FACTORS or not (
                is_rational(value) or isinstance(value, Constant)
            ):
                return None
            for product, c in form_of(value).terms.items():
                if product not in columns:
                    columns[product] = [fmpq(0)] * len(elements)
                columns[product][k] = c
        return _ConstantBlock({product: RATIONALS.pack(c) for product, c in columns.items()})

    def unpack(self, block: Block, low: int, high: int) -> list[Number]:
        columns = {p: RATIONALS.unpack(part, low, high) for p, part in _parts(block).items()}

        def at(k: int) -> Number:
            check_time()
            return value_of(
                simplify(SymbolicSum({p: cast(fmpq, c[k]) for p, c in columns.items() if c[k]}))
            )

        return list(map(at, range(high - low)))

    def adopt(self, block: Block, ring: Ring) -> Block | None:
        return _ConstantBlock({UNIT: block}) if ring is RATIONALS else None

    def is_workable(self, block: Block) -> bool:
        return len(_parts(block)) <= _MAX_FACTORS

    def height(self, block: Block) -> int:
        return sum(map(RATIONALS.height, _parts(block).values()))

    def integral(self, block: Block) -> Block:
        return cast(_ConstantBlock, block).each(RATIONALS.integral)

    def spread(self, block: Block, stride: int) -> Block:
        return cast(_ConstantBlock, block).each(lambda part: RATIONALS.spread(part, stride))


CONSTANTS = _Constants()
