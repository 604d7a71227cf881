"""A function of a matrix of power series, by Newton's interpolation without end.

Newton's form is f(M) = Σ f[z₀, ..., zₖ]·(M - z₀)···(M - zₖ₋₁). Here the nodes z go through the
eigenvalues of the constant term of M again and again, and one pass through them is a *round*. By
Cayley and Hamilton, each round multiplies by a matrix that has no constant term. So only finitely
many terms of the sum contribute to each coefficient.
"""

from collections.abc import Callable
from functools import cache, partial

from more_itertools import flatten

from lazyseries.core.functions import dispatch
from lazyseries.core.number.exact import are_inexact
from lazyseries.core.number.scalars import Number, Rational, Unary
from lazyseries.core.streams.stream import Stream
from lazyseries.numerics.accuracy.ball_number import BallNumber
from lazyseries.numerics.matrix_functions.eigenspaces import eigenvalues
from lazyseries.numerics.matrix_functions.float_matrices import float_newton_form
from lazyseries.series.arithmetic import Operation
from lazyseries.series.engine import lattice_ops
from lazyseries.series.series import Series
from lazyseries.transforms.automata.elimination import Rows, times
from lazyseries.transforms.automata.interpolation import (
    NewtonForm,
    cyclic_newton_form,
    grouped,
    without_noise,
)
from lazyseries.transforms.automata.matrix import Matrix


def constant_term(m: Matrix) -> Rows | None:
    """Return the constant term of a matrix of series.

    The result is None if no entry is a series, or if one has no finite value at 0.
    """
    zero = _zero_series(m)
    if zero is None:
        return None
    rows = [[zero._as_peer(a)._limit() for a in row] for row in m._rows]
    finite = [[a for a in row if a is not None and a is not dispatch.UNBOUNDED] for row in rows]
    return finite if all(len(row) == len(rows) for row in finite) else None


def _zero_series(m: Matrix) -> Series | None:
    """Return 0 as a series that every entry can be added to, or None if no entry is a series."""
    series = [a for a in m._entries() if isinstance(a, Series)]
    return sum((0 * a for a in series[1:]), 0 * series[0]) if series else None


def newton_forms_at(f: Unary, constant: Rows) -> Callable[[int], NewtonForm] | None:
    """Return a function from a number of rounds to f's Newton form at the matrix's eigenvalues.

    The result is None if the eigenvalues cannot be written.
    """
    if are_inexact(list(flatten(constant))):
        return cache(partial(float_newton_form, f, constant))
    values = eigenvalues(constant)
    if values is None:
        return None
    return cache(partial(cyclic_newton_form, f, grouped(values)))


def newton_series(m: Matrix, f: Unary) -> Matrix | None:
    """Return f(m), or None unless m has power series whose constant term has known eigenvalues."""
    zero, constant = _zero_series(m), constant_term(m)
    if zero is None or constant is None:
        return None
    form_with_rounds = newton_forms_at(f, constant)
    if form_with_rounds is None:
        return None
    as_series = m._map(zero._as_peer)
    # Two rounds need a derivative at each node, so a singular point of f is refused at once.
    two_rounds = form_with_rounds(2).nodes
    nodes = two_rounds[: len(two_rounds) // 2]
    gain_per_round = _lowest_positive_exponent(as_series)
    factors = Stream.iterate(lambda k: k + 1, 0).map(
        lambda k: as_series - m.lift(nodes[k % len(nodes)])
    )
    products = ([m.lift(1)] + factors).scan(Matrix.mul)
    has_imaginary_noise = m._is_real() and any(type(z) in (complex, BallNumber) for z in nodes)

    def valuation(k: int) -> Rational:
        """Return an exponent below which the kth term of the sum is zero."""
        return k // len(nodes) * gain_per_round

    def term(i: int, j: int, k: int) -> Series:
        """Return the entry (i, j) of the kth term of the sum."""
        # The rounds are a power of two, so that few forms are computed.
        full_rounds = k // len(nodes)
        difference = form_with_rounds(2 << (full_rounds // 2).bit_length()).differences[k]
        # The lower coefficients are zero by the theorem, which a zero test might not prove.
        drop_zeros = Operation(lambda series: series.dropped(series.count_below(valuation(k))))
        return zero._derive(drop_zeros, zero + times(difference, products[k][i, j]))

    def entry(i: int, j: int) -> Number:
        total = Series.sum(partial(term, i, j), valuation=valuation)
        return total._map(without_noise) if has_imaginary_noise else total

    n = len(m._rows)
    return m._with_rows([[entry(i, j) for j in range(n)] for i in range(n)])


def _lowest_positive_exponent(m: Matrix) -> Rational:
    """Return a lower bound on the positive exponents in a matrix of series."""
    tails = [lattice_ops.above(entry._lattice, 0) for entry in flatten(m)]
    return min((tail.start for tail in tails if tail.terms != {}), default=1)
