"""A function of a matrix of power series, by Newton's interpolation without end.

The nodes go round the eigenvalues of the constant term again and again. By Cayley and Hamilton,
each round multiplies by a matrix that has no constant term, so the sum converges.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING

from more_itertools import flatten

from lazyseries.core.functions import dispatch
from lazyseries.core.number.exact import are_inexact
from lazyseries.core.number.scalars import Number, Rational, Unary
from lazyseries.core.streams.stream import Stream
from lazyseries.numerics.accuracy.ball_number import BallNumber
from lazyseries.numerics.matrix_functions.eigenspaces import eigenvalues
from lazyseries.numerics.matrix_functions.float_matrices import float_rounds
from lazyseries.series.arithmetic import Operation
from lazyseries.series.engine import lattice_ops as view_rules
from lazyseries.series.series import Series
from lazyseries.transforms.automata.elimination import Rows, times
from lazyseries.transforms.automata.interpolation import (
    NewtonForm,
    cyclic_newton_form,
    grouped,
    without_noise,
)

if TYPE_CHECKING:
    from lazyseries.transforms.automata.matrix import Matrix


def constant_term(m: Matrix) -> Rows | None:
    """None unless the entries are power series and numbers, and one is a series."""
    if (zero := _zero_series(m)) is None:
        return None
    rows = [[zero._as_peer(a)._limit() for a in row] for row in m._rows]
    finite = [[a for a in row if a is not None and a is not dispatch.UNBOUNDED] for row in rows]
    return finite if all(len(row) == len(rows) for row in finite) else None


def _zero_series(m: Matrix) -> Series | None:
    series = [a for a in m._entries() if isinstance(a, Series)]
    return sum((0 * a for a in series[1:]), 0 * series[0]) if series else None


def rounds_for(f: Unary, constant: Rows) -> Callable[[int], NewtonForm] | None:
    """The interpolation, through any number of rounds."""
    if are_inexact(list(flatten(constant))):
        return cache(partial(float_rounds, f, constant))
    if (values := eigenvalues(constant)) is None:
        return None
    return cache(partial(cyclic_newton_form, f, grouped(values)))


def on_power_series(m: Matrix, f: Unary) -> Matrix | None:
    zero, constant = _zero_series(m), constant_term(m)
    if zero is None or constant is None or (rounds := rounds_for(f, constant)) is None:
        return None
    entries, n = m._map(zero._as_peer), len(m._rows)
    nodes = rounds(2).nodes[: len(rounds(2).nodes) // 2]  # two rounds refuse a singular point
    varying = [
        view for a in flatten(entries) if (view := view_rules.above(a._lattice, 0)).terms != {}
    ]
    order = min((view.start for view in varying), default=1)
    factors = Stream.iterate(lambda k: k + 1, 0).map(
        lambda k: entries - m.lift(nodes[k % len(nodes)])
    )
    products = ([m.lift(1)] + factors).scan(lambda a, b: a.mul(b))
    is_noisy = m._is_real() and any(type(node) in (complex, BallNumber) for node in nodes)

    def bound(k: int) -> Rational:
        return k // len(nodes) * order

    def term(i: int, j: int, k: int) -> Series:
        """The bound is a theorem, which a zero test might not prove."""
        difference = rounds(2 << (k // len(nodes) // 2).bit_length()).differences[k]
        cut = Operation(lambda view: view.dropped(view.count_below(bound(k))))
        return zero._derive(cut, zero + times(difference, products[k][i, j]))

    def entry(i: int, j: int) -> Number:
        total = Series.sum(partial(term, i, j), valuation=bound)
        return total._map(without_noise) if is_noisy else total

    return m._with_rows([[entry(i, j) for j in range(n)] for i in range(n)])
