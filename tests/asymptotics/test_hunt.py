"""Random exp-log functions, built to cancel, against evaluation at high precision."""

import warnings

import mpmath as mp
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import formulas, value

from lazyseries import DomainError, PoleError, UnprovenWarning, expand

LEAVES = ["x", "x", "1/x", "2", "x+1", "1/2", "log(x)", "exp(-x)", "x**2", "sqrt(x)", "1-1/x"]
UNARY = ["log({})", "sqrt({})", "exp(1/({}))", "1/({})", "({})**2", "atan({})", "abs({})"]
UNARY += ["({})**(2/3)", "sin(1/(x+({})**2))", "tanh(1/({}))", "asinh({})", "({})**(1/x)"]
NUDGES = ["x+1", "x+1/x", "x+exp(-x)", "x+1/x**3", "2*x", "x*(1+1/x)**2"]
# For each point and side: a formula that tends to +oo there, and the x at which it equals `far`.
APPROACHES = {
    ("oo", None): ("x", lambda far: far),
    ("-oo", None): ("(-x)", lambda far: -far),
    ("0", "+"): ("(1/x)", lambda far: 1 / far),
    ("1", "-"): ("(1/(1-x))", lambda far: 1 - 1 / far),
}


def at(formula, argument):
    """Return the formula with `argument` in place of x."""
    return formula.replace("exp", "EXP").replace("x", f"({argument})").replace("EXP", "exp")


@st.composite
def cancelling(draw):
    """Draw a formula, often set against itself at a nearby argument so that terms cancel."""
    f = draw(formulas(LEAVES, UNARY))
    shape = draw(st.sampled_from(["{0}", "({0})-({1})", "({0})/({1})-1", "log(abs(({0})/({1})))"]))
    return shape.format(f, at(f, draw(st.sampled_from(NUDGES))))


def error(formula, terms, place):
    """Return the relative gap between the last term and what the others leave of the formula.

    It is measured as far out as mpmath can go.
    """
    for far in (2000, 100) if "exp(-" in formula else (10**400, 10**40, 10**6, 2000, 100):
        with mp.workdps(900):
            size = abs(mp.log10(abs(value(terms[-1], place(mp.mpf(far))))))
        if size < 2500:
            with mp.workdps(2 * int(size) + (5000 if far > 10**40 else 2500)):
                x = place(mp.mpf(far))
                *first, last = (value(term, x) for term in terms)
                return abs((value(formula, x) - sum(first)) / last - 1)
    return assume(False)


@given(cancelling(), st.sampled_from(list(APPROACHES)), st.integers(1, 3))
def test_each_term_is_what_the_earlier_ones_leave(f, approach, n):
    variable, place = APPROACHES[approach]
    f = at(f, variable)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UnprovenWarning)
            found = expand(f, approach[0], terms=n, side=approach[1])
    except (DomainError, PoleError):
        assume(False)
    if found.exact:
        with mp.workdps(400):
            x = place(mp.mpf(200))
            assert abs(value(f, x) - value(found, x)) < mp.mpf(10) ** -200 * (1 + abs(value(f, x)))
    else:
        # The next term is smaller by a factor that may fall as slowly as 1/log(log(x)).
        assert error(f, found.terms, place) < 0.45
