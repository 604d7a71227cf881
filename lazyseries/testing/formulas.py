"""Strategies for the text of formulas in x.

A formula is a short sum of multiples of basic functions. Each list below runs from simple to
complicated, since Hypothesis shrinks towards the start of a list. No formula is a bare constant,
so each returns the kind of number that it is given.
"""

from fractions import Fraction

from hypothesis import strategies as st

from lazyseries.core.number.scalars import Rational

_POWERS = ["x", *(f"x**{n}" for n in range(2, 9))]
_FACTORED = ["x*(x - 1)", "(x + 1)**3", "(2*x - 1)**4"]
# The real poles are floats, so that a float point is either at a pole or well away from it.
_DIVISORS = ["x", "(x + 1)", "(x - 2)", "x**2", "(x**2 + 1)", "(x**2 + x)", "(2*x - 1)**2", "x**3"]
_ANALYTIC = [
    "exp(x)", "sin(x)", "cos(x)", "exp(-x)", "atan(x)", "log(x**2 + 1)", "sqrt(x**2 + 4)",
    "x*exp(x)", "sin(2*x + 1)", "exp(x/2)*cos(x)", "exp(-x**2)",
]  # fmt: skip
_COEFFICIENTS = [1, -1, 2, -2, 3, Fraction(1, 2), Fraction(-2, 3), 5]


def _sum(terms: list[tuple[Rational, str]], constant: Rational) -> str:
    """Return the text of Σ c·term + constant, as one would write it by hand."""
    pieces = [(c, term if abs(c) == 1 else f"{abs(c)}*{term}") for c, term in terms]
    if constant:
        pieces.append((constant, str(abs(constant))))
    text = " ".join(f"{'-' if c < 0 else '+'} {piece}" for c, piece in pieces)
    text = text.replace("*1/", "/")  # 2*1/x is 2/x
    return text[2:] if text[0] == "+" else "-" + text[2:]


def _sums_of(basic: st.SearchStrategy[str]) -> st.SearchStrategy[str]:
    """Return a strategy for a constant plus multiples of one to three different basic functions."""
    term = st.tuples(st.sampled_from(_COEFFICIENTS), basic)
    terms = st.lists(term, min_size=1, max_size=3, unique_by=lambda pair: pair[1])
    return st.builds(_sum, terms, st.sampled_from([0, *_COEFFICIENTS]))


def _quotients(numerators: list[str]) -> st.SearchStrategy[str]:
    """Return a strategy for one of the numerators over one of the divisors."""
    return st.builds("{}/{}".format, st.sampled_from(numerators), st.sampled_from(_DIVISORS))


_polynomial = st.sampled_from(_POWERS + _FACTORED)
_quotient = _quotients(["1", "(x + 3)", "(x**3 - 2)"])
_transcendental = st.sampled_from(_ANALYTIC) | _quotients(["exp(x)", "sin(x)"])

# Each family has its own share of the draws, for the transforms that take only the narrower ones.
_polynomials = _sums_of(_polynomial)
_rational_functions = _polynomials | _sums_of(_quotient | _polynomial)
FAMILIES = {
    "polynomial": _polynomials,
    "rational": _rational_functions,
    "elementary": _rational_functions | _sums_of(_transcendental | _quotient),
}
