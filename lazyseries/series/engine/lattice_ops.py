"""The field operations and the calculus on lattice series.

Each operation finds the lattice of its result, puts the operands on it, and builds a node over
theirs. Short polynomials are *folded* instead: they are combined at once, term by term, and the
result is again a dict of terms with no node.
"""

from collections.abc import Iterable

from lazyseries.core.functions.powers import power
from lazyseries.core.number.levels import MATRIX
from lazyseries.core.number.num import Num
from lazyseries.core.number.polynomials import collect
from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, Rational, Unary, divide, guarded_product
from lazyseries.errors import PoleError
from lazyseries.series.engine.analytic import Power
from lazyseries.series.engine.lattice import PEEK, LatticeSeries, common_step
from lazyseries.series.engine.linear import (
    Addition,
    EulerDerivative,
    EulerIntegral,
    HadamardProduct,
    Mapped,
    Scaled,
    needs_logarithm,
)
from lazyseries.series.engine.products import Convolution, Reciprocal

_MAX_FOLD = 64  # terms of a polynomial that is kept by exponent


def constant(value: Number) -> LatticeSeries:
    """Return the series that has only that constant term."""
    return LatticeSeries.sparse({0: value})


def add(a: LatticeSeries, b: LatticeSeries, minus: bool = False) -> LatticeSeries:
    """Return a + b, or a - b if `minus` is set."""
    if b.terms == {}:
        return a
    if a.terms is not None and b.terms is not None and len(a.terms) + len(b.terms) <= _MAX_FOLD:
        return LatticeSeries.sparse(_added(dict(a.terms), b.terms, minus))
    if a.terms == {}:
        return scale(b, -1) if minus else b
    if minus and a is b:
        return constant(0)
    start = min(a.start, b.start)
    step = common_step(a.step, b.step, a.start - b.start) or 1
    i, j = (a.start - start) // step, (b.start - start) // step
    return LatticeSeries(start, step, Addition(a.spread(step), i, b.spread(step), j, minus))


def _added(
    terms: dict[Rational, Number], more: dict[Rational, Number], minus: bool
) -> dict[Rational, Number]:
    """Add or subtract `more` into `terms`, and return `terms`.

    Unlike `collect` this works in place, so a long sum does not walk its earlier terms again.
    """
    for e, c in more.items():
        c = -c if minus else c
        terms[e] = terms[e] + c if e in terms else c
    return terms


def total(first: LatticeSeries, summands: Iterable[tuple[LatticeSeries, bool]]) -> LatticeSeries:
    """Return the sum of `first` and of each pair (summand, whether it is subtracted).

    Each run of polynomials among them is gathered into one, however long it is.
    """
    run: dict[Rational, Number] = {}
    if first.terms is not None:
        run, first = dict(first.terms), constant(0)
    for lattice, minus in summands:
        if lattice.terms is None:
            first = add(add(first, polynomial(run)), lattice, minus)
            run = {}
        else:
            _added(run, lattice.terms, minus)
    return add(first, polynomial(run))


def polynomial(terms: dict[Rational, Number]) -> LatticeSeries:
    """Return the polynomial with these coefficients by exponent. A long one is held as a node."""
    lattice = LatticeSeries.sparse(terms)
    if len(terms) <= _MAX_FOLD:
        return lattice
    return LatticeSeries(lattice.start, lattice.step or 1, lattice.node)


def scale(a: LatticeSeries, c: Number, shift: Rational = 0, on_left: bool = True) -> LatticeSeries:
    """Return c·x**shift·a, or with c on the right if `on_left` is false."""
    if a.terms is not None:
        return LatticeSeries.sparse(
            {
                e + shift: guarded_product(c, v) if on_left else guarded_product(v, c)
                for e, v in a.terms.items()
            }
        )
    node = a.node if type(c) is int and c == 1 else Scaled(a.node, c, on_left)
    return LatticeSeries(a.start + shift, a.step, node)


def multiply(a: LatticeSeries, b: LatticeSeries) -> LatticeSeries:
    """Return a·b, with the factors of each product of coefficients in that order."""
    if a.terms == {} or b.terms == {}:
        return constant(0)
    for monomial, other in ((a, b), (b, a)):
        if monomial.terms is not None and len(monomial.terms) == 1:
            c = monomial.terms[monomial.start]
            if isinstance(c, Num) and c._level == MATRIX and other.in_loop and is_zero(c):
                # x times a zero matrix has lost the x that made the product a step behind.
                return constant(0)
            return scale(other, c, monomial.start, on_left=monomial is a)
    if a.terms is not None and b.terms is not None and len(a.terms) * len(b.terms) <= _MAX_FOLD:
        products = [
            (e + f, guarded_product(c, d)) for e, c in a.terms.items() for f, d in b.terms.items()
        ]
        return LatticeSeries.sparse(collect(products))
    a, b = _stripped_factors(a, b)
    step = common_step(a.step, b.step)
    left = a.spread(step)
    right = left if a is b else b.spread(step)
    return LatticeSeries(a.start + b.start, step, Convolution(left, right))


def _stripped_factors(a: LatticeSeries, b: LatticeSeries) -> tuple[LatticeSeries, LatticeSeries]:
    """Return the factors without their leading zeros, where that helps and is safe to see.

    A leading zero of one factor lets the other be read a step behind the product. A recursive
    definition depends on that, and a source of the user's is then read no further than it must be.
    """
    if a.in_loop or b.in_loop:
        left = a.stripped(PEEK)
        return left, (left if a is b else b.stripped(PEEK))
    if a.node.reads_no_source == b.node.reads_no_source:
        return a, b
    return (a.stripped(PEEK), b) if a.node.reads_no_source else (a, b.stripped(PEEK))


def leading(a: LatticeSeries) -> LatticeSeries:
    """Return a divisor from its first non-zero term on, or raise PoleError if it is zero."""
    found = a.leading()
    if found is None:
        raise PoleError("division by a series that is zero.")
    return found


def reciprocal(a: LatticeSeries) -> LatticeSeries:
    """Return 1/a. This reads a as far as its first non-zero term."""
    a = leading(a)
    if a.terms is not None and len(a.terms) == 1:
        return LatticeSeries.sparse({-a.start: divide(1, a.terms[a.start])})
    return LatticeSeries(-a.start, a.step, Reciprocal(a.node))


def monomial_power(a: LatticeSeries, exponent: Rational) -> LatticeSeries | None:
    """Return a**exponent if a is a single term, and otherwise None."""
    if a.terms is None or len(a.terms) != 1:
        return None
    c = a.terms[a.start]
    return LatticeSeries.sparse(
        {a.start * exponent: c if type(c) is int and c == 1 else power(c, exponent)}
    )


def high_power(squares: LatticeSeries, a: LatticeSeries, exponent: int) -> LatticeSeries:
    """Return a**exponent, given what repeated squaring makes of it, with a faster way if any."""
    if squares.terms is not None or (squares.start, squares.step) != (a.start * exponent, a.step):
        return squares
    return LatticeSeries(squares.start, a.step, Power(squares.node, a.node, exponent))


def derivative(a: LatticeSeries) -> LatticeSeries:
    """Return the derivative of a."""
    if a.terms is not None:
        return LatticeSeries.sparse({e - 1: c * e for e, c in a.terms.items() if e})
    if a.start == 0:
        a = a.dropped(1)
    return LatticeSeries(a.start - 1, a.step, EulerDerivative(a.node, a.start, a.step))


def integral(a: LatticeSeries) -> LatticeSeries:
    """Return the integral of a with no constant term. Raise DomainError if a has a term in 1/x."""
    if a.terms is None:
        if not a.in_loop and not is_zero(a.coefficient(-1)):
            raise needs_logarithm()
        return LatticeSeries(a.start + 1, a.step, EulerIntegral(a.node, a.start + 1, a.step))
    if not is_zero(a.terms.get(-1, 0)):
        raise needs_logarithm()
    return LatticeSeries.sparse({e + 1: divide(c, e + 1) for e, c in a.terms.items() if e != -1})


def hadamard(a: LatticeSeries, b: LatticeSeries) -> LatticeSeries:
    """Return the product of a and b coefficient by coefficient."""
    if a.terms is not None and b.terms is not None:
        return LatticeSeries.sparse({e: c * b.terms[e] for e, c in a.terms.items() if e in b.terms})
    start, step = max(a.start, b.start), common_step(a.step, b.step, a.start - b.start)
    return LatticeSeries(start, step, HadamardProduct(a.on(start, step), b.on(start, step)))


def mapped(a: LatticeSeries, f: Unary, to_reals: bool = False) -> LatticeSeries:
    """Return a linear function f of each coefficient. `to_reals` says that its values are real."""
    if a.terms is not None:
        return LatticeSeries.sparse({e: f(c) for e, c in a.terms.items()})
    return LatticeSeries(a.start, a.step, Mapped(a.node, f, to_reals))


def above(a: LatticeSeries, exponent: Rational) -> LatticeSeries:
    """Return the terms of a that have a larger exponent."""
    return a.dropped(a.count_through(exponent))


def substituted(a: LatticeSeries, exponent: Rational) -> LatticeSeries:
    """Return a(x**exponent), for a positive exponent."""
    if a.terms is not None:
        return LatticeSeries.sparse({e * exponent: c for e, c in a.terms.items()})
    return LatticeSeries(a.start * exponent, a.step * exponent, a.node)
