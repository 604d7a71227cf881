"""Hypothesis strategies. Each takes the strategy of its parts, so that they nest."""

from collections.abc import Callable
from fractions import Fraction
from itertools import cycle
from typing import Any, Literal

from hypothesis import strategies as st

from lazyseries import Automaton, E, log, parse, pi, sqrt
from lazyseries.core.number.scalars import int_if_whole
from lazyseries.core.streams.stream import Stream
from lazyseries.errors import DomainError
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.rings.residues import Zmod
from lazyseries.series.series import Series
from lazyseries.testing.formulas import FAMILIES
from lazyseries.testing.search import Strategy
from lazyseries.transforms.automata.matrix import Matrix
from lazyseries.transforms.duals.dual import Dual
from lazyseries.transforms.partial_sums.partial import Partial
from lazyseries.transforms.power_numbers.logs import LogNumber
from lazyseries.transforms.power_numbers.numbers import PowerNumber
from lazyseries.transseries import Transseries

__all__ = [
    "automata", "constants", "duals", "expansions", "functions", "log_numbers", "matrices",
    "partials", "polynomials", "power_numbers", "rationals", "residues", "series", "streams",
    "transseries",
]  # fmt: skip


def rationals(size: int = 6) -> Strategy:
    """Ints and Fractions whose numerator and denominator are at most `size`.

    >>> from hypothesis import find
    >>> find(rationals(), lambda q: 0 < q < 1)
    Fraction(1, 2)
    """
    return st.builds(
        lambda p, q: int_if_whole(Fraction(p, q)), st.integers(-size, size), st.integers(1, size)
    )


def _or_rationals(elements: Strategy | None) -> Strategy:
    return rationals() if elements is None else elements


def residues(n: int) -> Strategy:
    """Integers modulo n."""
    return st.integers(0, n - 1).map(Zmod(n))


def constants() -> Strategy:
    """Rational combinations of a few irrational numbers."""
    summand = st.builds(
        lambda q, c: q * c, rationals(), st.sampled_from([1, sqrt(2), sqrt(3), pi, E, log(2)])
    )
    return st.lists(summand, max_size=2).map(sum)


def streams(elements: Strategy | None = None) -> st.SearchStrategy[Stream[Any]]:
    """Finite streams, and endless ones that repeat."""
    items = st.lists(_or_rationals(elements), max_size=6)
    return st.builds(
        lambda values, endless: Stream(cycle(values) if endless else values), items, st.booleans()
    )


def polynomials(
    coefficients: Strategy | None = None, ring: Any = None, name: str = "x"
) -> st.SearchStrategy[Series]:
    """Polynomials of degree 3 or less, as series in the variable `name` over `ring`."""
    return st.lists(_or_rationals(coefficients), max_size=4).map(
        lambda c: Series(c, ring=ring, name=name)
    )


def series(
    coefficients: Strategy | None = None, valuation: Any = None, ring: Any = None, name: str = "x"
) -> st.SearchStrategy[Series]:
    """Rational series, finite and infinite, on which `==` is decided. `valuation` is exact."""
    elements = _or_rationals(coefficients)
    first = elements if valuation is None else elements.filter(lambda c: c != 0)

    def build(head: Any, tail: list[Any], ratio: int) -> Any:
        top = Series([head, *tail], valuation or 0, ring=ring, name=name)
        return top / (1 - ratio * Series.variable(name)) if ratio else top

    return st.builds(build, first, st.lists(elements, max_size=3), st.integers(-2, 2))


def expansions(coefficients: Strategy | None = None) -> st.SearchStrategy[Expansion]:
    """Rational series, truncated at an order from 0 to 5."""
    return st.builds(Series.truncate, series(coefficients), st.integers(0, 5))


def partials(z: Any = 2) -> st.SearchStrategy[Partial]:
    """Laurent polynomials in one variable, with their sums at z."""
    x = Partial.variable(z)
    return st.builds(lambda p, k: (x.lift(0) + p(x)) / x**k, polynomials(), st.integers(0, 2))


def duals(base: Strategy | None = None) -> st.SearchStrategy[Dual]:
    """Dual numbers, whose value and slope are drawn from `base`.

    >>> from hypothesis import find
    >>> find(duals(), lambda d: d != 0 and d * d == 0)
    Dual(0, 1)
    """
    return st.builds(Dual, _or_rationals(base), _or_rationals(base))


def matrices(entries: Strategy | None = None, size: int = 2) -> st.SearchStrategy[Matrix]:
    """Square matrices of `size` rows, whose entries are drawn from `entries`."""
    return st.tuples(*[st.tuples(*[_or_rationals(entries)] * size)] * size).map(Matrix)


def automata(weights: Strategy | None = None, size: int = 2) -> st.SearchStrategy[Automaton]:
    """Automata with at most `size` states. A weight is a number or a formula, by default small."""
    if weights is None:
        weights = rationals(2) | st.sampled_from(["x", "x + 1", "-x", "2*x", "x^2"])

    def with_states(n: int) -> st.SearchStrategy[Automaton]:
        state = st.integers(0, n - 1)
        edges = st.dictionaries(st.tuples(state, state), weights, min_size=1)
        return st.builds(
            lambda e, i, j: Automaton({(n - 1, n - 1): 0} | e, i, j), edges, state, state
        )

    return st.integers(1, size).flatmap(with_states)


def power_numbers(coefficients: Strategy | None = None) -> st.SearchStrategy[PowerNumber]:
    """Power numbers with small rational exponents, some of them exact."""
    parts, gaps = (
        _or_rationals(coefficients),
        st.sampled_from([1, 2, Fraction(1, 2), 0, float("inf")]),
    )
    return st.builds(
        lambda a, b, alpha, gap: PowerNumber(a, b, alpha, alpha + gap),
        parts,
        parts,
        rationals(2),
        gaps,
    )


def log_numbers() -> st.SearchStrategy[LogNumber]:
    """Log numbers s·log ε + c, with rational s and c."""
    return st.builds(LogNumber, rationals(), rationals())


def transseries() -> st.SearchStrategy[Transseries]:
    """Finite sums of terms c·x**a·log(x)**b·2**(k·x)."""
    x, small = Transseries.variable(), st.integers(-1, 1)
    term = st.builds(
        lambda c, a, b, k: c * x**a * log(x) ** b * 2 ** (k * x), rationals(), small, small, small
    )
    return st.lists(term, max_size=2).map(lambda terms: sum(terms, x.lift(0)))


def functions(
    family: Literal["polynomial", "rational", "elementary"] = "elementary",
) -> st.SearchStrategy[Callable[..., Any]]:
    """Functions of one number, which print as formulas that `parse` reads back.

    They run on every kind of number, and are exact at exact points. They shrink towards `x`.

    Args:
        family: "polynomial" gives polynomials with rational coefficients. "rational" adds functions
            with poles, at 0 and elsewhere. "elementary" adds exp, sin, cos, atan, log and sqrt, in
            functions that are real and analytic on the real line, apart from their poles.

    Examples:
        >>> from hypothesis import find
        >>> f = find(functions("polynomial"), lambda f: derivative(f, 0, 2) != 0)
        >>> print(f)
        x**2
        >>> f(Fraction(1, 2)), f(Dual(3, 1))
        (Fraction(1, 4), Dual(9, 6))
    """
    if family not in FAMILIES:
        raise DomainError(f"the family is one of {', '.join(map(repr, FAMILIES))}, not {family!r}.")
    return FAMILIES[family].map(parse)
