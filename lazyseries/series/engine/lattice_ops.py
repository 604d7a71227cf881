"""The field operations and the calculus on views. Short polynomials are folded as they go."""

from collections.abc import Iterable

from lazyseries.core.functions.powers import power
from lazyseries.core.number.levels import MATRIX
from lazyseries.core.number.num import Num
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
    return LatticeSeries.sparse({0: value})


def add(a: LatticeSeries, b: LatticeSeries, minus: bool = False) -> LatticeSeries:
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
    for e, c in more.items():
        c = -c if minus else c
        terms[e] = terms[e] + c if e in terms else c
    return terms


def total(first: LatticeSeries, summands: Iterable[tuple[LatticeSeries, bool]]) -> LatticeSeries:
    """The sum, with each flagged summand subtracted. Each run of polynomials is gathered in one."""
    run: dict[Rational, Number] = {}
    if first.terms is not None:
        run, first = dict(first.terms), constant(0)
    for view, minus in summands:
        if view.terms is None:
            first, run = add(add(first, polynomial(run)), view, minus), {}
        else:
            _added(run, view.terms, minus)
    return add(first, polynomial(run))


def polynomial(terms: dict[Rational, Number]) -> LatticeSeries:
    view = LatticeSeries.sparse(terms)
    return view if len(terms) <= _MAX_FOLD else LatticeSeries(view.start, view.step or 1, view.node)


def scale(a: LatticeSeries, c: Number, shift: Rational = 0, on_left: bool = True) -> LatticeSeries:
    """c·x**shift·a."""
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
    if a.terms == {} or b.terms == {}:
        return constant(0)
    for single, other in ((a, b), (b, a)):
        if single.terms is not None and len(single.terms) == 1:
            c = single.terms[single.start]
            if isinstance(c, Num) and c._level == MATRIX and other.in_loop and is_zero(c):
                return constant(
                    0
                )  # x times a zero matrix has lost the x that made it a step behind
            return scale(other, c, single.start, single is a)
    if a.terms is not None and b.terms is not None and len(a.terms) * len(b.terms) <= _MAX_FOLD:
        terms: dict[Rational, Number] = {}
        for e, c in a.terms.items():
            for f, d in b.terms.items():
                terms[e + f] = (
                    terms[e + f] + guarded_product(c, d)
                    if e + f in terms
                    else guarded_product(c, d)
                )
        return LatticeSeries.sparse(terms)
    if a.in_loop or b.in_loop:
        # A leading zero of one factor is what lets the other be read a step behind.
        a, b = (a.stripped(PEEK),) * 2 if a is b else (a.stripped(PEEK), b.stripped(PEEK))
    elif a.node.reads_no_source != b.node.reads_no_source:
        a, b = (a.stripped(PEEK), b) if a.node.reads_no_source else (a, b.stripped(PEEK))
    step = common_step(a.step, b.step)
    left = a.spread(step)
    return LatticeSeries(
        a.start + b.start, step, Convolution(left, left if a is b else b.spread(step))
    )


def leading(a: LatticeSeries) -> LatticeSeries:
    """A divisor from its first non-zero term on."""
    if (found := a.leading()) is None:
        raise PoleError("division by a series that is zero.")
    return found


def reciprocal(a: LatticeSeries) -> LatticeSeries:
    a = leading(a)
    if a.terms is not None and len(a.terms) == 1:
        return LatticeSeries.sparse({-a.start: divide(1, a.terms[a.start])})
    return LatticeSeries(-a.start, a.step, Reciprocal(a.node))


def monomial_power(a: LatticeSeries, exponent: Rational) -> LatticeSeries | None:
    if a.terms is None or len(a.terms) != 1:
        return None
    c = a.terms[a.start]
    return LatticeSeries.sparse(
        {a.start * exponent: c if type(c) is int and c == 1 else power(c, exponent)}
    )


def high_power(squares: LatticeSeries, a: LatticeSeries, exponent: int) -> LatticeSeries:
    """a**exponent, given what repeated squaring makes of it."""
    if squares.terms is not None or (squares.start, squares.step) != (a.start * exponent, a.step):
        return squares
    return LatticeSeries(squares.start, a.step, Power(squares.node, a.node, exponent))


def derivative(a: LatticeSeries) -> LatticeSeries:
    if a.terms is not None:
        return LatticeSeries.sparse({e - 1: c * e for e, c in a.terms.items() if e})
    a = a.dropped(a.start == 0)
    return LatticeSeries(a.start - 1, a.step, EulerDerivative(a.node, a.start, a.step))


def integral(a: LatticeSeries) -> LatticeSeries:
    if a.terms is None:
        if not a.in_loop and not is_zero(a.coefficient(-1)):
            raise needs_logarithm()
        return LatticeSeries(a.start + 1, a.step, EulerIntegral(a.node, a.start + 1, a.step))
    if not is_zero(a.terms.get(-1, 0)):
        raise needs_logarithm()
    return LatticeSeries.sparse({e + 1: divide(c, e + 1) for e, c in a.terms.items() if e != -1})


def hadamard(a: LatticeSeries, b: LatticeSeries) -> LatticeSeries:
    if a.terms is not None and b.terms is not None:
        return LatticeSeries.sparse({e: c * b.terms[e] for e, c in a.terms.items() if e in b.terms})
    start, step = max(a.start, b.start), common_step(a.step, b.step, a.start - b.start)
    return LatticeSeries(start, step, HadamardProduct(a.on(start, step), b.on(start, step)))


def mapped(a: LatticeSeries, f: Unary, to_reals: bool = False) -> LatticeSeries:
    if a.terms is not None:
        return LatticeSeries.sparse({e: f(c) for e, c in a.terms.items()})
    return LatticeSeries(a.start, a.step, Mapped(a.node, f, to_reals))


def above(a: LatticeSeries, exponent: Rational) -> LatticeSeries:
    """The terms with a larger exponent."""
    return a.dropped(a.count_through(exponent))


def substituted(a: LatticeSeries, exponent: Rational) -> LatticeSeries:
    """a(x**exponent), for a positive exponent."""
    if a.terms is not None:
        return LatticeSeries.sparse({e * exponent: c for e, c in a.terms.items()})
    return LatticeSeries(a.start * exponent, a.step * exponent, a.node)
