"""`Expansion`: finitely many terms and a remainder, with arithmetic that claims only what is known.

Sums and products combine the terms and the remainders, and `_with_terms` then drops every term that
the new remainder hides. Everything else first takes out the dominant part. With self = c·m·(1 + δ)
for a δ that tends to 0, a power or a logarithm is that of c·m combined with a power series in δ,
which `power_sums` computes. The other functions are reduced to these by `core.functions.dispatch`.
"""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, cast

from lazyseries.core.algebra import algebra, exact_if_float
from lazyseries.core.functions import dispatch
from lazyseries.core.functions.local import Local, PowerTerms
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FixedPointRules, built_in, exp, log
from lazyseries.core.number.arrays import Array, inexact, is_array
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.foreign import bridge_to
from lazyseries.core.number.levels import EXPANSION, SCALAR, USER
from lazyseries.core.number.masks import has_mask, keeping_mask
from lazyseries.core.number.num import HasLimit, Num, OutermostKind, Perturbed
from lazyseries.core.number.queries import (
    as_scalar,
    imaginary_part,
    is_real,
    real_part,
    real_sign,
    sign,
)
from lazyseries.core.number.scalars import (
    Number,
    Rational,
    Unary,
    divide,
    int_if_whole,
    is_infinite,
    native,
)
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree
from lazyseries.errors import (
    DomainError,
    PoleError,
    PrecisionError,
    SingularityError,
    UndecidedError,
    in_float_range,
)
from lazyseries.series.expansion.calculus import differentiate, integrate
from lazyseries.series.expansion.groups import group_at, horner_groups
from lazyseries.series.expansion.monomials import (
    UNIT_MONOMIAL,
    Monomial,
    MonomialSum,
    MonomialTerm,
    by_size,
    collect_nonzero,
    compare,
    exponential,
    x_to,
)
from lazyseries.series.expansion.power_sums import TERMS_KEPT, sum_of_powers
from lazyseries.series.expansion.products import any_oscillates, products_above
from lazyseries.series.expansion.remainders import (
    KINDS,
    Remainder,
    RemainderKind,
    sum_of_remainders,
)
from lazyseries.series.expansion.terms import Point, Show, Term

_SYMBOLS = {"o": "o", "O": "O", "Theta": "Θ"}


class Truncatable(Num):
    """The base of `Series`, as expansions see it.

    An expansion takes most numbers as coefficients. But a series in its own variable is truncated,
    and then combined with it term by term.
    """

    __slots__ = ()

    @property
    @abstractmethod
    def _name(self) -> str:
        """The name of its variable."""

    def _truncated_for(self, order: Exact | None, span: Exact) -> Expansion:
        """Return enough terms that combining them with an expansion loses none of its precision.

        Args:
            order: The exponent of that expansion's remainder, or None if it has none.
            span: How far its exponents range, from the dominant term to the remainder.
        """
        raise NotImplementedError


class Expansion(Local, OutermostKind):
    """An asymptotic expansion: finitely many terms and a remainder, near one point.

    `expand` and `Series.truncate` return these. Arithmetic and the library's functions work on
    them, and each result keeps only the terms that the remainders leave certain. A remainder o(m)
    is negligible beside m, O(m) is at most a constant times m, and Θ(m) is of exactly that order.

    Two expansions are equal if they have the same point, terms and remainder. An exact one with a
    single term also equals that term.

    The constructor takes the stored form, and is seldom needed.

    Args:
        terms: The terms, in any order. Those that the remainder hides are dropped.
        remainder: A pair like `Expansion.remainder`, or None for an exact expansion.
        point: The triple (at, direction, name of the variable). By default it is that of the terms.
        smooth: Whether the remainder is known not to oscillate, so that it has a derivative.
        basis: The value of `Expansion.basis`.
        real: Whether the remainder is known to be real.

    Raises:
        DomainError: If the terms are at different points, or the kind of remainder is unknown.
            Arithmetic on expansions at different points raises it too.
        PrecisionError: From an operation that needs more than is known, such as division by an
            expansion that is all remainder.

    Examples:
        >>> e = expand(sin, order=3)
        >>> e, 1 / e
        (x - x**3/6 + Θ(x**5), 1/x + x/6 + O(x**3))
        >>> e - e
        O(x**5)
        >>> Expansion(e.terms[:1], ("O", e.terms[1]))
        x + O(x**3)
    """

    __slots__ = ("_basis", "_pairs", "_point", "_rest")
    _level = EXPANSION
    _pairs: tuple[MonomialTerm, ...]  # the terms: non-zero, above the remainder, the largest first
    _rest: Remainder | None  # the remainder
    _point: Point
    _basis: tuple[str, ...]

    def __new__(
        cls,
        terms: Iterable[Term] = (),
        remainder: tuple[RemainderKind, Term] | None = None,
        point: tuple[Number, Exact, str] | None = None,
        smooth: bool = True,
        basis: Iterable[str] = (),
        real: bool = True,
    ) -> Expansion:
        terms = tuple(terms)
        sizes = remainder[1:] if remainder else ()
        points = {term._point for term in (*terms, *sizes)}
        if point:
            points.add(Point(*point))
        has_unknown_kind = remainder and remainder[0] not in KINDS
        if len(points) > 1 or has_unknown_kind:
            raise DomainError("an expansion has one point, and a remainder of kind o, O or Theta.")
        remainders = []
        if remainder:
            remainders.append(Remainder(remainder[1]._monomial, remainder[0], smooth, real))
        zero = assemble((), None, points.pop() if points else Point())
        result = zero._with_terms([(t._monomial, t.coefficient) for t in terms], remainders)
        result._basis = tuple(basis)
        return result

    # The public interface

    @property
    def terms(self) -> tuple[Term, ...]:
        """The non-zero terms, the dominant first.

        Examples:
            >>> expand("1/(1 + x)", oo, terms=3).terms
            (1/x, -1/x**2, 1/x**3)
        """
        return tuple(Term(c, m, *self._point) for m, c in self._pairs)

    @property
    def exact(self) -> bool:
        """Whether there is no remainder, so that the terms add up to the function itself.

        Examples:
            >>> expand("(1 + x)**2", order=2).exact, expand("(1 + x)**2", order=1).exact
            (True, False)
        """
        return self._rest is None

    @property
    def remainder(self) -> tuple[RemainderKind, Term] | None:
        """The pair of the remainder's kind and size, or None if the expansion is exact.

        The kind is "o", "O" or "Theta", and the size is a `Term` with the coefficient 1.

        Examples:
            >>> expand(sin, order=3).remainder
            ('Theta', x**5)
        """
        if self._rest is None:
            return None
        return self._rest.kind, Term(1, self._rest.size, *self._point)

    @property
    def basis(self) -> tuple[str, ...]:
        """The asymptotic basis that `expand` used, as text, with the slowest-growing scale first.

        It is empty for the result of arithmetic, and for a truncated series.

        Examples:
            >>> expand("exp(x) + log(x)", oo).basis
            ('log(x)', 'x', 'exp(x)')
        """
        return self._basis

    def derivative(self) -> Expansion:
        """Return the derivative, with the remainder differentiated too.

        Raises:
            DomainError: If the remainder may oscillate, so that its derivative has no bound.
            UndecidedError: If a term has a factor that is kept as a formula.

        Examples:
            >>> expand(sin, order=3).derivative()
            1 - x**2/2 + Θ(x**4)
        """
        return differentiate(self)

    @in_float_range("a coefficient")
    def integral(self, constant: Number = 0) -> Expansion:
        """Return the antiderivative, with the remainder integrated too.

        An integral that has infinitely many terms, as that of exp(x)/x does at infinity, is cut
        after the first few.

        Args:
            constant: The constant term of the result.

        Raises:
            UndecidedError: If a term has a factor that is kept as a formula.

        Examples:
            >>> expand(cos, order=2).integral(5)
            5 + x - x**3/6 + Θ(x**5)
            >>> expand("1/(x + 1)", oo, terms=2).integral()
            log(x) + 1/x + Θ(1/x**2)
        """
        return integrate(self, constant)

    @in_float_range("a value")
    def __call__(self, x: Number) -> Any:
        """Return the sum of the terms at x. The remainder is ignored.

        Args:
            x: A number of any kind, or an array. An exact number gives an exact value.

        Raises:
            TooLargeError: If a float is called for and the value is too large for one.

        Examples:
            >>> e = expand(exp, order=2)
            >>> e(1), e(0.5)
            (Fraction(5, 2), 1.625)
        """
        if has_mask(x):
            return keeping_mask(self, cast(Array, x))
        if is_array(x):
            x = inexact(x)
            if x.dtype.kind != "O" and self._pairs:
                values = (group_at(group, self._point, x) for group in horner_groups(self._pairs))
                return reduce(operator.add, values)
        if any(has_parameters(c) for _, c in self._pairs):
            x = exact_if_float(x)
        return int_if_whole(sum((term(x) for term in self.terms), 0 * x))

    # Building other expansions at the same point

    @in_float_range("a coefficient")
    def _with_terms(
        self, pairs: Iterable[MonomialTerm], remainders: Sequence[Remainder] = ()
    ) -> Expansion:
        """Return the sum of any terms and remainders, as an expansion at this point."""
        terms = collect_nonzero(pairs)
        remainder = _absorb_terms(terms, sum_of_remainders(remainders)) if remainders else None
        ordered = sorted(terms, key=by_size, reverse=True)
        return assemble([(m, terms[m]) for m in ordered], remainder, self._point)

    @property
    def _rests(self) -> list[Remainder]:
        """The remainder in a list, which is empty if there is none."""
        return [self._rest] if self._rest else []

    def _without_remainder(self) -> Expansion:
        """Return the exact sum of the terms."""
        return assemble(self._pairs, None, self._point)

    def _with_constants(self, f: Unary) -> Expansion:
        """Return the expansion with f applied to its constants, which gives parameters values.

        The terms need no sorting: their order holds for all the values that are allowed.
        """
        terms = collect_nonzero((m.with_constants(f), f(c)) for m, c in self._pairs)
        remainder = self._rest
        if remainder:
            remainder = remainder._replace(size=remainder.size.with_constants(f))
        point = self._point._replace(at=f(self._point.at))
        return assemble(list(terms.items()), remainder, point, self._basis)

    def _map(self, f: Unary) -> Expansion:
        """Apply a linear f to each coefficient. It may annul the remainder's, so Θ becomes O."""
        remainders = [r.times(UNIT_MONOMIAL, "O") for r in self._rests]
        return self._with_terms([(m, f(c)) for m, c in self._pairs], remainders)

    # Arithmetic

    def _at_same_point(self, other: Expansion) -> Expansion:
        """Return the other expansion. Raise DomainError if it is at another point."""
        if other._point != self._point:
            raise DomainError(f"cannot mix expansions at {self._point} and at {other._point}.")
        return other

    def lift(self, scalar: Number) -> Expansion:
        """Return a number as an expansion at the same point.

        Args:
            scalar: Any number. A series in the same variable is truncated, to enough terms that
                arithmetic with this expansion loses nothing.

        Examples:
            >>> expand(sin, order=3).lift(2)
            2
        """
        if not (isinstance(scalar, Truncatable) and scalar._name == self._point.name):
            return self._with_terms([(UNIT_MONOMIAL, scalar)])
        if self._rest is None:
            return self._at_same_point(scalar._truncated_for(None, TERMS_KEPT))
        order = -self._rest.size.x_exponent
        lowest = -self._pairs[0][0].x_exponent if self._pairs else order
        return self._at_same_point(scalar._truncated_for(order, order - lowest))

    def add(self, other: Expansion) -> Expansion:
        """Return the sum with an expansion at the same point. `+` also takes other numbers.

        Raises:
            DomainError: If the points differ.

        Examples:
            >>> expand(sin, order=3).add(expand(cos, order=0))
            1 + x + Θ(x**2)
        """
        self._at_same_point(other)
        return self._with_terms(self._pairs + other._pairs, self._rests + other._rests)

    def neg(self) -> Expansion:
        """Return the negative, as unary `-` does.

        Examples:
            >>> expand(sin, order=1).neg()
            -x + Θ(x**3)
        """
        return assemble([(m, -c) for m, c in self._pairs], self._rest, self._point)

    @in_float_range("a coefficient")
    def mul(self, other: Expansion) -> Expansion:
        """Return the product with an expansion at the same point. `*` also takes other numbers.

        Raises:
            DomainError: If the points differ.

        Examples:
            >>> expand(sin, order=3).mul(expand(exp, order=1))
            x + x**2 + O(x**3)
        """
        remainders = self._remainders_of_product(self._at_same_point(other))
        floor = sum_of_remainders(remainders).size if remainders else None
        products = products_above(self._pairs, other._pairs, floor)
        return self._with_terms(products.formed(), remainders + products.remainders)

    def _remainders_of_product(self, other: Expansion) -> list[Remainder]:
        """Return what the remainders of the two factors contribute to that of their product."""
        remainders = []
        for a, b in ((self, other), (other, self)):
            if a._rest and b._pairs:  # the remainder of a, times the terms of b
                m, c = b._pairs[0]
                is_exact_order = b._has_clear_lead() and not _may_divide_zero(c)
                smooth = not any_oscillates(b._pairs)
                product = a._rest.times(m, "Theta" if is_exact_order else "O", smooth)
                remainders.append(product._replace(real=product.real and b._is_real()))
        if self._rest and other._rest:
            size, kind, smooth, real = other._rest
            product = self._rest.times(size, kind, smooth)
            remainders.append(product._replace(real=real and self._rest.real))
        return remainders

    def reciprocal(self) -> Number:
        """Return 1/self. An exact expansion with several terms gives only the first few.

        Raises:
            PrecisionError: If no term is known.
            PoleError: If the expansion is exactly zero.
            UndecidedError: If factors that are kept as formulas hide the dominant term.

        Examples:
            >>> expand(sin, order=3).reciprocal()
            1/x + x/6 + O(x**3)
        """
        return self._raised(-1)

    # Taking out the dominant part

    def _dominant_size(self) -> Monomial | None:
        """Return the monomial of the first term, or else of the remainder, or None for zero."""
        if self._pairs:
            return self._pairs[0][0]
        return self._rest.size if self._rest else None

    def _has_large_term(self) -> bool:
        return bool(self._pairs) and self._pairs[0][0].size > 0

    def _has_clear_lead(self) -> bool:
        """Return whether the first term dominates the others, and keeps away from zero."""
        first = self._pairs[0][0]
        has_rival = len(self._pairs) > 1 and compare(first, self._pairs[1][0]) == 0
        return not has_rival and not any(factor.oscillates for factor in first.closed)

    def _factored(self) -> tuple[Monomial, Number, Expansion]:
        """Return m, c and δ with self = c·m·(1 + δ), where δ tends to 0.

        Raises:
            PrecisionError: If there is only a remainder.
            PoleError: If the expansion is exactly zero.
            UndecidedError: If the first term is not clearly the dominant one.
        """
        if not self._pairs:
            if self._rest:
                raise PrecisionError(f"no term of {self} is known. Expand to a higher order first.")
            raise PoleError("division by zero.")
        if not self._has_clear_lead():
            raise UndecidedError(f"the closed coefficients of {self} hide its dominant term.")
        m, c = self._pairs[0]
        tail = assemble(self._pairs[1:], self._rest, self._point)
        return m, c, tail.mul(self._with_terms([(m.inverse, divide(1, c))]))

    def _split(self) -> tuple[MonomialSum, Number, Expansion]:
        """Return the terms that tend to infinity, the constant term, and the part that tends to 0.

        Raises:
            PrecisionError: If the remainder hides the constant term.
            UndecidedError: If a closed factor does.
        """
        if self._rest and self._rest.absorbs(UNIT_MONOMIAL):
            raise PrecisionError(
                f"the remainder of {self} is not small. Expand to a higher order first."
            )
        if any(_may_hide_constant(m) for m, _ in self._pairs):
            raise UndecidedError(f"the closed coefficients of {self} hide its constant term.")
        small = assemble([(m, c) for m, c in self._pairs if m.size < 0], self._rest, self._point)
        large = {m: c for m, c in self._pairs if m.size > 0}
        return large, dict(self._pairs).get(UNIT_MONOMIAL, 0), small

    # The primitives of `Local`, from which every function is computed

    def _raised(self, exponent: Number) -> Number:
        exponent_sign = sign(exponent)
        if exponent_sign is None:  # a monomial can only have a real exponent
            return exp(log(self) * exponent)
        exponent = cast(Exact, exponent)
        if not self._pairs and exponent_sign == 1:
            # Its sign is not known, so neither is it known whether its power is real.
            remainders = [r._replace(size=r.size**exponent, real=False) for r in self._rests]
            return self._with_terms((), remainders)
        m, c, small = self._factored()
        binomial = algebra().taylor_terms(lambda t: t**exponent, Fraction(1))
        dominant = self._with_terms([(m**exponent, power(c, exponent))])
        return dominant * small._sum_of_powers(binomial)

    def _log(self) -> Number:
        if not self._pairs and not self._rest:
            raise SingularityError("log is infinite at 0.")
        m, c, small = self._factored()
        m.check_no_closed_factor()
        series = algebra().taylor_terms(built_in("log"), 1)
        dominant = self._with_terms([*m.logarithm.items(), (UNIT_MONOMIAL, log(c))])
        return dominant + small._sum_of_powers(series)

    def _exp(self) -> Number:
        large, constant, small = self._split()
        for c in large.values():
            real_sign(c)  # which refuses a complex one, since it becomes a monomial's exponent
        series = algebra().taylor_terms(built_in("exp"), 0)
        dominant = self._with_terms([(exponential(large), exp(constant))])
        return dominant * small._sum_of_powers(series)

    @in_float_range("a coefficient")
    def _sum_of_powers(self, terms: PowerTerms) -> Expansion:
        return sum_of_powers(self, terms)

    def _fixed_point(self, function: FixedPointRules) -> Number:
        """Return function(self) by iterating its contraction, starting from o(1)."""
        y: Number = self._with_terms((), [Remainder(UNIT_MONOMIAL, "o")])
        for _ in range(TERMS_KEPT):
            y = function.equation(self, y)
        return y

    # What other numbers and the transforms ask

    def _leading(self) -> tuple[Exact, Number]:
        m, c, _ = self._factored()
        return -m.x_exponent, c

    def _limit(self) -> Number:
        if self._has_large_term():
            self._factored()  # which refuses a dominant term that is not clear
            return dispatch.UNBOUNDED
        _, constant, _ = self._split()
        return constant

    def _direction(self, in_root: bool = False) -> Number | None:
        """Return the coefficient of the dominant term, or None if no term is known."""
        if not self._pairs:
            return None
        m, c, _ = self._factored()
        # A closed factor inside an exponential cannot affect the sign.
        if not all(factor.is_positive for factor in m.closed if factor in m.powers):
            raise UndecidedError(f"the closed coefficients of {self} hide its sign.")
        return c

    def _sign(self) -> int | None:
        if not self._pairs and self._rest:
            self._factored()  # which says that no term is known
        direction = self._direction()
        return 0 if direction is None else sign(direction)

    def _is_zero(self) -> bool:
        return not self._pairs and self._sign() == 0

    def _is_real(self) -> bool:
        has_real_terms = all(is_real(c) and m.is_real for m, c in self._pairs)
        return has_real_terms and all(r.real for r in self._rests)

    def _parts(self) -> tuple[Number, Number]:
        if not all(m.is_real for m, _ in self._pairs):
            raise UndecidedError(f"the closed coefficients of {self} hide its imaginary part.")
        if self._rest and not self._rest.real:  # either part of it may be smaller than the whole
            in_real = in_imaginary = [self._rest._replace(real=True).times(UNIT_MONOMIAL, "O")]
        else:
            in_real, in_imaginary = self._rests, []
        real = self._with_terms([(m, real_part(c)) for m, c in self._pairs], in_real)
        imaginary = self._with_terms([(m, imaginary_part(c)) for m, c in self._pairs], in_imaginary)
        return real, imaginary

    # An expansion that is given as the function of a limit or a transform

    def _check_limit_known(self) -> None:
        """Raise PrecisionError if the remainder hides the limit at the expansion's own point."""
        if not self._has_large_term():
            self._check_known_through(self._point.at, 0)

    def _check_known_through(self, at: Number, order: int) -> None:
        """Raise PrecisionError if the remainder hides the Taylor term of that order at `at`.

        At any other point than its own, an expansion is simply the sum of its terms.
        """
        while isinstance(at, Perturbed):  # each enclosing derivative needs one more order
            at = at._unperturbed()
            order += 1
        if not self._rest or not self._is_at(dispatch.limit_of(at)):
            return
        if isinstance(at, HasLimit):
            raise PrecisionError(
                f"this would lose the remainder of {self}. Use its own arithmetic and "
                "e.derivative(), or pass lambda x: e(x) for the sum of its terms."
            )
        if self._rest.absorbs(x_to(-order)):
            raise PrecisionError(f"{self} is not known that far. Expand to a higher order first.")

    def _is_at(self, place: Number | None) -> bool:
        """Return whether the place, or any entry of an array of them, is the expansion's point."""
        if is_array(place):
            return any(map(self._is_at, map(native, place.flat)))
        if self._point.is_far:
            return is_infinite(place)
        return place is not None and as_scalar(place) == self._point.at

    # Comparing, printing and pickling

    def _follows_from(self, other: Expansion) -> bool:
        """Return whether it has the other's terms, and a remainder that the other's implies."""
        if self._pairs != other._pairs:
            return False
        claimed, known = self._rest, other._rest
        if known is None:
            return claimed is None or claimed.kind != "Theta"
        if claimed is None:
            return False
        order = compare(known.size, claimed.size)
        if claimed.kind == "Theta":
            return order == 0 and known.kind == "Theta"
        if order == 0:
            return claimed.kind == "O" or known.kind == "o"
        return order < 0

    def _as_single_term(self) -> Term | int | None:
        """Return the one term, or the 0, that the expansion is exactly equal to, or else None."""
        if not self.exact or len(self._pairs) > 1:
            return None
        return self.terms[0] if self._pairs else 0

    def _key(self) -> tuple[object, ...]:
        """Return what equality compares. Whether the remainder is smooth or real is left out."""
        remainder = (self._rest.size, self._rest.kind) if self._rest else None
        return self._point, remainder, self._pairs

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Expansion):
            return self._key() == other._key()
        term = self._as_single_term()
        return term is not None and bool(term == other)

    def __hash__(self) -> int:
        term = self._as_single_term()
        return hash(self._key() if term is None else term)

    def _tree(self, show: Show = layout.tree_of) -> Tree:
        remainders = [layout.label(_SYMBOLS[r.kind], self._point.size(r.size)) for r in self._rests]
        return layout.total([self._point.tree(c, m, show) for m, c in self._pairs] + remainders)

    def __repr__(self) -> str:
        return text(self._tree())

    def __reduce__(self) -> Reduced:
        smooth = all(r.smooth for r in self._rests)
        real = all(r.real for r in self._rests)
        stored = self.terms, self.remainder, tuple(self._point), smooth, self._basis, real
        return public("Expansion"), stored

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_expansion(self)


def _absorb_terms(terms: MonomialSum, remainder: Remainder) -> Remainder:
    """Delete from `terms` those that the remainder hides, and return it with them added in."""
    if remainder.real and not all(map(is_real, terms.values())):
        remainder = remainder._replace(real=False)
    hidden = [m for m in terms if remainder.absorbs(m)]
    if not hidden:
        return remainder
    for m in hidden:
        del terms[m]
    of_order_one = Remainder(UNIT_MONOMIAL, "Theta")
    return sum_of_remainders([remainder, *(of_order_one.times(m) for m in hidden)])


def _may_hide_constant(m: Monomial) -> bool:
    """Return whether a closed factor may put an unknown constant term into the monomial.

    That is so if the monomial is bounded, or if it is large and has a factor that is known only up
    to a bounded multiple.
    """
    if not m.closed or m.size < 0:
        return False
    return m.size == 0 or m.closed[0].log_is_complete


def _may_divide_zero(value: Number) -> bool:
    """Return whether it is a residue, the one scalar of which a non-zero multiple may be zero."""
    return isinstance(value, Num) and SCALAR < value._level < USER


def assemble(
    pairs: Sequence[MonomialTerm], rest: Remainder | None, point: Point, basis: Iterable[str] = ()
) -> Expansion:
    """Return an expansion of terms that are already non-zero, sorted and above the remainder."""
    result = object.__new__(Expansion)
    result._pairs = tuple(pairs)
    result._rest = rest
    result._point = point
    result._basis = tuple(basis)
    return result


def power_expansion(
    terms: Iterable[tuple[Rational, Number]],
    remainder: tuple[Rational, RemainderKind] | None,
    name: str,
    is_real: bool,
) -> Expansion:
    """Return Σ c·x**e at 0, for non-zero terms (e, c) in order and a remainder (exponent, kind).

    `name` is that of the variable, and `is_real` says whether the remainder is known to be real.
    """
    bound = None
    if remainder:
        exponent, kind = remainder
        bound = Remainder(x_to(-exponent), kind, real=is_real)
    return assemble([(x_to(-e), c) for e, c in terms], bound, Point(name=name))
