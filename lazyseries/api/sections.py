"""`even`, `odd` and `multisection`: every nth coefficient of a function."""

import operator

from lazyseries.api.currying import Multisection, OfPoint, curried
from lazyseries.api.front_door import transform
from lazyseries.core.number.results import Result
from lazyseries.errors import DomainError, TooLargeError
from lazyseries.parsing.inputs import FunctionLike, PointLike
from lazyseries.transforms.automata.sections import Section

_MAX_SECTIONS = 1000
_EVEN, _ODD = Section(2, 0), Section(2, 1)


@curried(Multisection)
def multisection(f: FunctionLike, x: PointLike, n: int, r: int) -> Result:
    """Σ a(nk + r)·x**k, where f is Σ a(k)·x**k, with no root of x if f is rational.

    >>> multisection(lambda x: 1 / (1 - 2*x), 1, n=3, r=1)
    Fraction(-2, 7)
    """
    n, r = operator.index(n), operator.index(r)
    if not 0 <= r < n:
        raise DomainError(f"a multisection needs 0 <= r < n, not n={n} and r={r}.")
    if n > _MAX_SECTIONS:
        raise TooLargeError(f"a multisection may have at most {_MAX_SECTIONS:,} parts.")
    return transform(Section(n, r), f, [x])


@curried(OfPoint)
def even(f: FunctionLike, x: PointLike) -> Result:
    """The even part, where f(x) = even(x²) + x·odd(x²).

    >>> even(lambda x: x*(1 + x*(2 + x*(3 + 7*x))), 3)
    69
    """
    return transform(_EVEN, f, [x])


@curried(OfPoint)
def odd(f: FunctionLike, x: PointLike) -> Result:
    """The odd part, where f(x) = even(x²) + x·odd(x²).

    >>> odd(lambda x: x*(1 + x*(2 + x*(3 + 7*x))), 3)
    10
    """
    return transform(_ODD, f, [x])
