"""The hypergeometric functions, and the complete elliptic integrals, which are two of them.

With p upper indices a and q lower indices b, the function pFq is Σ Π(a)ₖ/Π(b)ₖ · x**k/k!, where
(a)ₖ is the rising factorial. Some indices make it elementary. For the others its expansions come
from its differential equation: at 0 for all of them, at infinity for 0F1, for Kummer's 1F1 and for
Gauss's 2F1, and at 1 for Gauss's.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import zip_longest
from typing import NamedTuple, cast

from flint import acb

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import BallRule
from lazyseries.core.functions.traits import Binary, Cut, Heading, Traits
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.scalars import HALF, Number, Unary, divide
from lazyseries.errors import DomainError, SingularityError, UndecidedError
from lazyseries.symbolic.constants.constant import I, form_of, pi, to_exact
from lazyseries.symbolic.constants.deciding import is_whole
from lazyseries.symbolic.equations.solutions import DeferredSolution, EquationCoefficients
from lazyseries.symbolic.functions.elementary import cos, exp, log, sqrt
from lazyseries.symbolic.functions.families import Family, Member, is_nonpositive_integer
from lazyseries.symbolic.functions.function import Entry, Function
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma
from lazyseries.symbolic.functions.shorthands import at_points, oo
from lazyseries.symbolic.special.bessel import besseli, besselj
from lazyseries.symbolic.special.counting import reciprocal_gamma

Indices = tuple[Exact, ...]
_CUT_BEYOND_ONE = Cut(low=1, continuous_from=-1)


def _product(factors: Iterable[Number]) -> Exact:
    return cast(Exact, math.prod(factors, start=1))


# The differential equation


def _in_derivatives(shifts: Iterable[Exact]) -> list[Exact]:
    """Return the u for which Π(θ + shift) = Σ u[j]·x**j·(d/dx)**j, where θ = x·d/dx."""
    u: list[Exact] = [1]
    for shift in shifts:
        # θ takes the jth operator x**j·(d/dx)**j to j times itself, plus the next one.
        pairs = zip([*u, 0], [0, *u])
        u = [same * (j + shift) + previous for j, (same, previous) in enumerate(pairs)]
    return u


def _equation(upper: Indices, lower: Indices) -> EquationCoefficients:
    """Return the hypergeometric equation, θ·Π(θ + b - 1)·y = x·Π(θ + a)·y."""

    def coefficients(x: Number) -> list[Number]:
        left = _in_derivatives([0, *(b - 1 for b in lower)])
        right = _in_derivatives(upper)
        pairs = zip_longest(left, right, fillvalue=0)
        return [(u - v * x) * x**j for j, (u, v) in enumerate(pairs)]

    return coefficients


# Indices for which it is elementary


def _last_nonzero_term(indices: Indices) -> int | None:
    """Return the last k at which no index has (a)ₖ = 0, or None if that never happens."""
    return min((-a for a in indices if type(a) is int and a <= 0), default=None)


def _check_indices(upper: Indices, lower: Indices) -> None:
    """Raise an error if the parameters make it matter where the series ends.

    A series that divides by zero, or that diverges, defines a function only if it ends first. No
    rule here holds for such a polynomial while its degree is unknown.
    """
    if not any(map(has_parameters, upper + lower)):
        return
    degree = _last_nonzero_term(upper)
    poles = [b for b in lower if is_nonpositive_integer(b) and (degree is None or -b < degree)]
    diverges = degree is None and len(upper) > len(lower) + 1
    if not (poles or diverges):
        return
    for a in upper:
        if is_nonpositive_integer(a) and all(a >= b for b in poles):
            raise UndecidedError(f"hyper needs the value of its whole index {a}.")
    if poles:
        raise SingularityError(f"hyper is infinite for the lower index {poles[0]}.")


def _is_rational_function(upper: Indices, lower: Indices) -> bool:
    """Return whether the series ends, or Euler's transformation makes it a rational function."""
    if any(map(is_nonpositive_integer, upper)):
        return True
    if len(upper) != 2 or len(lower) != 1:
        return False
    (a, b), (c,) = upper, lower
    is_transformed_finite = is_nonpositive_integer(c - a) or is_nonpositive_integer(c - b)
    return is_transformed_finite and is_whole(form_of(c - a - b))


def _polynomial(upper: Indices, lower: Indices, degree: int, x: Number) -> Number:
    """Return the sum of a series that ends, nested by the ratios of successive terms."""
    total = x**0
    for k in reversed(range(degree)):
        ratio = divide(_product(a + k for a in upper), _product(b + k for b in (*lower, 1)))
        total = 1 + total * x * ratio
    return total


def _simpler_formula(upper: Indices, lower: Indices) -> Unary | None:
    """Return the function as an elementary one, or as one with fewer indices, if it is either.

    Raises DomainError if the indices define no function.
    """
    degree, pole = _last_nonzero_term(upper), _last_nonzero_term(lower)
    if pole is not None and (degree is None or degree > pole):
        raise SingularityError(f"hyper is infinite for the lower index {-pole}.")
    if degree is not None:
        return partial(_polynomial, upper, lower, degree)
    lower_forms = list(map(form_of, lower))
    for k, a in enumerate(upper):
        if form_of(a) in lower_forms:  # an upper index cancels an equal lower one
            j = lower_forms.index(form_of(a))
            return partial(hyper, upper[:k] + upper[k + 1 :], lower[:j] + lower[j + 1 :])
    if len(upper) > len(lower) + 1:
        raise DomainError("with so many upper indices, the series of hyper diverges.")
    if len(upper) == 2 and len(lower) == 1:
        # Euler's transformation: F(a, b; c; x) = (1 - x)**(c - a - b)·F(c - a, c - b; c; x).
        (c,) = lower
        transformed = tuple(to_exact(c - a) for a in upper)
        if _last_nonzero_term(transformed) is not None:
            return lambda x: power(1 - x, c - sum(upper)) * hyper(transformed, lower, x)
    if lower:
        return None
    if upper:
        return lambda x: power(1 - x, -upper[0])  # 1F0 is the binomial series
    return exp  # 0F0


# Gauss's function, 2F1


class _GaussBranch(NamedTuple):
    """One of the two solutions at 1, which starts as Γ(gap)/(Γ(u)·Γ(v))·(1 - x)**exponent."""

    gap: Exact  # the other solution's exponent, less this one's
    u: Exact
    v: Exact
    exponent: Exact

    def first_term(self, t: Number) -> Number:
        return (
            gamma(self.gap)
            * reciprocal_gamma(self.u)
            * reciprocal_gamma(self.v)
            * power(t, self.exponent)
        )


def _gauss_at_one(a: Exact, b: Exact, c: Exact, x: Number) -> Number:
    """Return the start of F(a, b; c; x) at 1, by Gauss's connection formula.

    The exponents of t = 1 - x are 0 and s = c - a - b. Where they differ by an integer, the term
    with the greater one has a logarithm.
    """
    t, s = 1 - x, to_exact(c - a - b)
    regular, singular = _GaussBranch(s, c - a, c - b, 0), _GaussBranch(-s, a, b, s)
    if not is_whole(form_of(s)):
        terms = (branch.first_term(t) for branch in (regular, singular))
        return gamma(c) * sum(terms, 0 * x)
    if type(s) is not int:
        raise UndecidedError(f"at 1, hyper needs the value of the whole number {s}.")
    low, high = (regular, singular) if s >= 0 else (singular, regular)
    m = abs(s)
    first = low.first_term(t) if m else 0
    logarithm = log(t) - digamma(1) - digamma(m + 1) + digamma(low.u) + digamma(low.v)
    weight = (
        reciprocal_gamma(high.u)
        * reciprocal_gamma(high.v)
        * reciprocal_gamma(m + 1)
        * power(-1, m + 1)
    )
    return gamma(c) * (first + weight * power(t, high.exponent) * logarithm)


def _gauss_solution_at_one(a: Exact, b: Exact, c: Exact) -> DeferredSolution:
    return DeferredSolution(_equation((a, b), (c,)), 1, partial(_gauss_at_one, a, b, c))


def _gauss_at_infinity(a: Exact, b: Exact, c: Exact) -> Callable[[Number, Heading], Number]:
    """Return the rewriting of F(a, b; c; x) for a large x, whatever its heading.

    Pfaff's transformation, F(a, b; c; x) = (1 - x)**-a·F(a, c - b; c; x/(x - 1)), takes infinity
    to 1. The distance of its argument from 1 is 1/(1 - x).
    """
    transformed = _gauss_solution_at_one(a, to_exact(c - b), c)
    return lambda x, _: power(1 - x, -a) * transformed.solution.of_reciprocal(1 - x)


# The confluent functions, 0F1 and 1F1


def _by_bessel(b: Exact, x: Number, heading: Heading) -> Number:
    """Return 0F1(b; ±r²) = Γ(b)·r**(1 - b) times I(b - 1, 2r) or J(b - 1, 2r)."""
    direction = heading.real or 1
    bessel = besseli if direction > 0 else besselj
    root = sqrt(direction * x)
    return gamma(b) * power(root, 1 - b) * bessel(b - 1, 2 * root)


def _kummer_at_infinity(a: Exact, b: Exact, x: Number, heading: Heading) -> Number:
    """Return 1F1(a; b; x) ~ Γ(b)·(exp(x)·x**(a - b)/Γ(a) + (-x)**-a/Γ(b - a)), for a large x."""
    if heading.real < 0:
        return exp(x) * hyper.member((b - a,), (b,))(-x)  # Kummer's transformation
    # The phase of (-x)**-a. On the positive axis, a Stokes line, it is the mean of the two sides.
    phase = exp(I * pi * a * heading.imaginary) if heading.imaginary else cos(pi * a)

    def start(z: Number) -> Number:
        small = phase * reciprocal_gamma(b - a) * power(z, -a)
        return gamma(b) * (reciprocal_gamma(a) * exp(z) * power(z, a - b) + small)

    return DeferredSolution(_equation((a,), (b,)), oo, start)(x)


# The family


def _rule_at_infinity(upper: Indices, lower: Indices) -> Callable[[Number, Heading], Number] | None:
    """Return the rewriting for a large x in any direction, which is known for one lower index."""
    if len(lower) != 1:
        return None
    if not upper:
        return partial(_by_bessel, lower[0])
    if len(upper) == 1:
        return partial(_kummer_at_infinity, upper[0], lower[0])
    return _gauss_at_infinity(upper[0], upper[1], lower[0])


def _not_known_at_one(x: Number) -> Number:
    raise UndecidedError("at 1, hyper is known only with two upper indices and one lower.")


def _ball(upper: Indices, lower: Indices) -> BallRule:
    """Return the rule `ball`, by Arb's own method for 0F1, 1F1 or 2F1 if it is one of those."""

    def enclose(z: acb, *indices: acb) -> acb:
        if len(lower) != 1:
            return z.hypgeom([*indices[: len(upper)]], [*indices[len(upper) :]])
        method: Callable[..., acb] = getattr(z, f"hypgeom_{len(upper)}f1")
        if len(upper) < 2:
            return method(*indices)
        # Arb cannot see from their balls that a difference of the indices is whole.
        (a, b), (c,) = upper, lower
        are_whole = [type(to_exact(gap)) is int for gap in (a - b, a - c, b - c, a + b - c)]
        regularized = False
        return method(*indices, regularized, *are_whole)

    return enclose


def _make_hyper(upper: Indices, lower: Indices) -> Function:
    """Return the hypergeometric function that has these indices."""
    formula = _simpler_formula(upper, lower)
    if formula:
        return Member(hyper.membership(upper, lower), Traits(), formula=formula)

    has_cut = len(upper) > len(lower)  # otherwise it is entire
    rewritings: dict[complex, Unary] = {
        0: DeferredSolution(_equation(upper, lower), 0, lambda x: 1)
    }
    if has_cut and len(lower) == 1:
        rewritings[1] = _gauss_solution_at_one(upper[0], upper[1], lower[0])
    elif has_cut:
        rewritings[1] = _not_known_at_one
    at_infinity = _rule_at_infinity(upper, lower)
    if at_infinity:
        rewritings[oo] = lambda x: at_infinity(x, Heading(1, 0))
        rewritings[-oo] = lambda x: at_infinity(x, Heading(-1, 0))

    def derivative(x: Number, y: Number) -> Number:
        """Return Πa/Πb times the function whose indices are each greater by 1."""
        raised = hyper.member(tuple(a + 1 for a in upper), tuple(b + 1 for b in lower))
        return raised(x) * divide(_product(upper), _product(lower))

    return Member(
        hyper.membership(upper, lower),
        Traits(cuts=(_CUT_BEYOND_ONE,) if has_cut else (), off_axis=at_infinity),
        lacks_cut=partial(_is_rational_function, upper, lower),
        derivative=derivative,
        near=at_points(rewritings),
        ball=_ball(upper, lower),
    )


hyper: Family = Family(
    "hyper",
    """The hypergeometric function hyper([a1, ...], [b1, ...], x) = Σ Π(a)ₖ/Π(b)ₖ · x**k/k!.

    Here (a)ₖ = a·(a + 1)···(a + k - 1), and k runs from 0. The function is not regularised.

    Args:
        a: The list of upper indices, which are constants.
        b: The list of lower indices, which are constants.
        x: Any kind of number. With one more upper index than lower ones, the real axis beyond 1 is
            a cut. With fewer, the function is entire.

    Raises:
        DomainError: If the series diverges, or divides by zero before it ends.

    Examples:
        >>> expand("hyper([1, 1], [2], x)", terms=3)
        1 + x/2 + x**2/3 + Θ(x**3)
    """,
    _make_hyper,
    arities=(3,),
    takes_lists=True,
    check=_check_indices,
)

# The complete elliptic integrals


def _k_beside_cut(m: Number, side: int) -> Number:
    """Return K(m) = (K(1/m) ± i·K(1 - 1/m))/√m, by the reciprocal-modulus transformation."""
    return (elliptic_k(1 / m) + side * I * elliptic_k(1 - 1 / m)) / sqrt(m)


def _e_beside_cut(m: Number, side: int) -> Number:
    """Return E(m) by the reciprocal-modulus transformation."""
    u, v = 1 / m, 1 - 1 / m
    real = elliptic_e(u) - v * elliptic_k(u)
    imaginary = elliptic_e(v) - u * elliptic_k(v)
    return sqrt(m) * (real - side * I * imaginary)


def _elliptic(
    name: str,
    doc: str,
    a: Exact,
    derivative: Binary,
    beside: Callable[[Number, int], Number],
    ball: BallRule,
) -> Function:
    """Return the entry of π/2·F(a, 1/2; 1; m), which is its rewriting at every singular point."""

    def by_hyper(m: Number) -> Number:
        return cast(Number, pi / 2 * hyper((a, HALF), (1,), m))

    return Entry(
        name,
        doc,
        Traits(cuts=(_CUT_BEYOND_ONE._replace(beside=beside),), off_axis=lambda m, _: by_hyper(m)),
        derivative=derivative,
        near=at_points(dict.fromkeys((0, 1, oo, -oo), by_hyper)),
        ball=ball,
    )


elliptic_k: Function = _elliptic(
    "elliptic_k",
    """The complete elliptic integral of the first kind, in the parameter m = k².

    elliptic_k(m) is the integral of 1/√(1 - m·sin(t)²) from 0 to π/2. Its cut is the real axis
    beyond 1.

    Examples:
        >>> elliptic_k(0)
        pi/2
    """,
    a=HALF,
    # K' = (E - (1 - m)·K)/(2m·(1 - m))
    derivative=lambda m, y: divide(elliptic_e(m) - (1 - m) * y, 2 * m * (1 - m)),
    beside=_k_beside_cut,
    ball=acb.elliptic_k,
)
elliptic_e: Function = _elliptic(
    "elliptic_e",
    """The complete elliptic integral of the second kind, in the parameter m = k².

    elliptic_e(m) is the integral of √(1 - m·sin(t)²) from 0 to π/2. Its cut is the real axis
    beyond 1.

    Examples:
        >>> elliptic_e(0), elliptic_e(1)
        (pi/2, 1)
    """,
    a=-HALF,
    derivative=lambda m, y: divide(y - elliptic_k(m), 2 * m),  # E' = (E - K)/(2m)
    beside=_e_beside_cut,
    ball=acb.elliptic_e,
)
