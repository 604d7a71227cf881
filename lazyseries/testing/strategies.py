"""Hypothesis strategies for the library's numbers, streams, automata and functions.

Most take the strategy of their parts, so that they nest: `matrices(duals())` draws matrices of dual
numbers. The parts are `rationals()` by default. All values are small and exact, so that laws can be
checked with `==` and a counterexample is easy to read.
"""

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
    """Return a strategy for small ints and Fractions. A whole number is always an int.

    Args:
        size: The largest absolute value of a numerator or a denominator.

    Examples:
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
    """Return a strategy for the integers modulo n, as elements of `Zmod(n)`.

    Args:
        n: The modulus.

    Examples:
        >>> from hypothesis import find
        >>> int(find(residues(4), lambda a: a != 0 and a * a == 0))
        2
    """
    return st.integers(0, n - 1).map(Zmod(n))


def constants() -> Strategy:
    """Return a strategy for sums of up to two rational multiples of 1, √2, √3, π, e and log 2.

    Examples:
        >>> from hypothesis import find
        >>> find(constants(), lambda c: isinstance(c, Constant))
        sqrt(2)
    """
    summand = st.builds(
        lambda q, c: q * c, rationals(), st.sampled_from([1, sqrt(2), sqrt(3), pi, E, log(2)])
    )
    return st.lists(summand, max_size=2).map(sum)


def streams(elements: Strategy | None = None) -> st.SearchStrategy[Stream[Any]]:
    """Return a strategy for streams of up to six items, and endless ones that repeat so many.

    Args:
        elements: The strategy for the items.

    Examples:
        >>> from hypothesis import find
        >>> find(streams(), lambda s: len(s.take(7)) == 7).take(3)
        [0, 0, 0]
    """
    items = st.lists(_or_rationals(elements), max_size=6)
    return st.builds(
        lambda values, endless: Stream(cycle(values) if endless else values), items, st.booleans()
    )


def polynomials(
    coefficients: Strategy | None = None, ring: Any = None, name: str = "x"
) -> st.SearchStrategy[Series]:
    """Return a strategy for polynomials of degree 3 or less, as `Series`.

    Args:
        coefficients: The strategy for the coefficients.
        ring: The ring of the coefficients, as for `Series`.
        name: The name of the variable.

    Examples:
        >>> from hypothesis import find
        >>> print(find(polynomials(name="y"), lambda p: p[1] != 0))
        y
    """
    return st.lists(_or_rationals(coefficients), max_size=4).map(
        lambda c: Series(c, ring=ring, name=name)
    )


def series(
    coefficients: Strategy | None = None, valuation: Any = None, ring: Any = None, name: str = "x"
) -> st.SearchStrategy[Series]:
    """Return a strategy for series, finite and infinite, on which `==` is decided.

    Each is a polynomial of up to four terms over 1 - r·x, for an integer r from -2 to 2.

    Args:
        coefficients: The strategy for the coefficients of that polynomial.
        valuation: The exponent of the first term, whose coefficient is then never zero. By default
            the series starts at the constant term, which may be zero.
        ring: The ring of the coefficients, as for `Series`.
        name: The name of the variable.

    Examples:
        >>> from hypothesis import find
        >>> find(series(valuation=-1), lambda s: s[5] != 0).valuation()
        -1
    """
    elements = _or_rationals(coefficients)
    first = elements if valuation is None else elements.filter(lambda c: c != 0)

    def build(head: Any, tail: list[Any], ratio: int) -> Any:
        top = Series([head, *tail], valuation or 0, ring=ring, name=name)
        return top / (1 - ratio * Series.variable(name)) if ratio else top

    return st.builds(build, first, st.lists(elements, max_size=3), st.integers(-2, 2))


def expansions(coefficients: Strategy | None = None) -> st.SearchStrategy[Expansion]:
    """Return a strategy for the values of `series`, truncated at an order from 0 to 5.

    Args:
        coefficients: The strategy for the coefficients, as for `series`.

    Examples:
        >>> from hypothesis import find
        >>> isinstance(find(expansions(), lambda e: not e.exact), Expansion)
        True
    """
    return st.builds(Series.truncate, series(coefficients), st.integers(0, 5))


def partials(z: Any = 2) -> st.SearchStrategy[Partial]:
    """Return a strategy for Laurent polynomials with a pole of order 2 at most, as `Partial`s.

    The values of one strategy share their variable, so they can be combined.

    Args:
        z: The point at which their sums are taken.

    Examples:
        >>> from hypothesis import find
        >>> find(partials(), lambda p: p.offset < 0).offset
        -1
    """
    x = Partial.variable(z)
    return st.builds(lambda p, k: (x.lift(0) + p(x)) / x**k, polynomials(), st.integers(0, 2))


def duals(base: Strategy | None = None) -> st.SearchStrategy[Dual]:
    """Return a strategy for dual numbers.

    Args:
        base: The strategy for the value and the slope.

    Examples:
        >>> from hypothesis import find
        >>> find(duals(), lambda d: d != 0 and d * d == 0)
        Dual(0, 1)
    """
    return st.builds(Dual, _or_rationals(base), _or_rationals(base))


def matrices(entries: Strategy | None = None, size: int = 2) -> st.SearchStrategy[Matrix]:
    """Return a strategy for square matrices.

    Args:
        entries: The strategy for the entries.
        size: The number of rows.

    Examples:
        >>> from hypothesis import find
        >>> find(matrices(), lambda m: m[0, 1] != 0)
        Matrix([[0, 1], [0, 0]])
    """
    row = st.tuples(*[_or_rationals(entries)] * size)
    return st.tuples(*[row] * size).map(Matrix)


def automata(weights: Strategy | None = None, size: int = 2) -> st.SearchStrategy[Automaton]:
    """Return a strategy for automata, with any start state and any accepting state.

    Args:
        weights: The strategy for the weights, which are numbers or formulas in x. By default they
            are small rationals and simple polynomials.
        size: The largest number of states.

    Examples:
        >>> from hypothesis import find
        >>> find(automata(size=3), lambda a: a.transition(0).shape != (1, 1)).transition(0).shape
        (2, 2)
    """
    if weights is None:
        weights = rationals(2) | st.sampled_from(["x", "x + 1", "-x", "2*x", "x^2"])

    def with_states(n: int) -> st.SearchStrategy[Automaton]:
        state = st.integers(0, n - 1)
        edges = st.dictionaries(st.tuples(state, state), weights, min_size=1)

        def build(drawn: dict[tuple[int, int], Any], start: int, accept: int) -> Automaton:
            # A loop of weight 0 on the last state makes all n states exist, whatever was drawn.
            return Automaton({(n - 1, n - 1): 0} | drawn, start, accept)

        return st.builds(build, edges, state, state)

    return st.integers(1, size).flatmap(with_states)


def power_numbers(coefficients: Strategy | None = None) -> st.SearchStrategy[PowerNumber]:
    """Return a strategy for power numbers with small rational exponents.

    Some are exact, some have a single term, and some are only a remainder.

    Args:
        coefficients: The strategy for the two coefficients.

    Examples:
        >>> from hypothesis import find
        >>> find(power_numbers(), lambda p: p.a != 0 and p.beta == oo)
        PowerNumber(1, 0, 0, oo)
    """
    parts = _or_rationals(coefficients)
    gaps = st.sampled_from([1, 2, Fraction(1, 2), 0, float("inf")])  # beta - alpha
    return st.builds(
        lambda a, b, alpha, gap: PowerNumber(a, b, alpha, alpha + gap),
        parts,
        parts,
        rationals(2),
        gaps,
    )


def log_numbers() -> st.SearchStrategy[LogNumber]:
    """Return a strategy for log numbers s·log ε + c, with rational s and c.

    Examples:
        >>> from hypothesis import find
        >>> find(log_numbers(), lambda a: a.s != 0)
        LogNumber(1, 0)
    """
    return st.builds(LogNumber, rationals(), rationals())


def transseries() -> st.SearchStrategy[Transseries]:
    """Return a strategy for sums of up to two terms c·x**a·log(x)**b·2**(k·x).

    The coefficient c is rational, and each of a, b and k is -1, 0 or 1.

    Examples:
        >>> from hypothesis import find
        >>> find(transseries(), lambda t: t != 0) == 1
        True
    """
    x, small = Transseries.variable(), st.integers(-1, 1)
    term = st.builds(
        lambda c, a, b, k: c * x**a * log(x) ** b * 2 ** (k * x), rationals(), small, small, small
    )
    return st.lists(term, max_size=2).map(lambda terms: sum(terms, x.lift(0)))


def functions(
    family: Literal["polynomial", "rational", "elementary"] = "elementary",
) -> st.SearchStrategy[Callable[..., Any]]:
    """Return a strategy for functions of one number, which print as formulas that `parse` reads.

    They run on every kind of number, and are exact at exact points. They shrink towards `x`.

    Args:
        family: "polynomial" gives polynomials with rational coefficients. "rational" adds functions
            with poles, at 0 and elsewhere. "elementary" adds exp, sin, cos, atan, log and sqrt, in
            functions that are real and analytic on the real line, apart from their poles.

    Raises:
        DomainError: If the family is none of those.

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
