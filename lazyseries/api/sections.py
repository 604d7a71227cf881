"""`even`, `odd` and `multisection`: the function that has every nth coefficient of another.

Each runs f on an s with sⁿ = x, and reads off the coefficient of one power of s. This is Dan
Piponi's "Automatic even/odd splitting"; the kernel is in `lazyseries.transforms.automata.sections`.
"""

import operator

from lazyseries.api.currying import Multisection, OfPoint, curried
from lazyseries.api.front_door import transform
from lazyseries.core.number.results import Result
from lazyseries.errors import DomainError, TooLargeError
from lazyseries.parsing.inputs import FunctionLike, PointLike
from lazyseries.transforms.automata.sections import Section

_MAX_SECTIONS = 1000  # each product inside f costs the square of the number of parts
_EVEN, _ODD = Section(2, 0), Section(2, 1)


@curried(Multisection)
def multisection(f: FunctionLike, x: PointLike, n: int, r: int) -> Result:
    """Return Σ a(nk + r)·x**k, where f is Σ a(k)·x**k: the function of every nth coefficient.

    The result is a value in closed form, and no series is summed. If f is rational it needs no
    root of x. Without `x` the result is a function of x. Further arguments are passed on to f.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression.
        x: The point: any kind of number, or an array.
        n: The step between the coefficients that are kept.
        r: The index of the first one, with 0 <= r < n.

    Raises:
        DomainError: If r is not in that range.
        PoleError: If the section is infinite at x.
        TooLargeError: If n is more than 1,000.

    Examples:
        The coefficients of 1/(1 - 2x) are 1, 2, 4, 8, 16, ..., so this section is 2/(1 - 8x).

        >>> section = multisection(lambda x: 1 / (1 - 2*x), n=3, r=1)
        >>> section(1)
        Fraction(-2, 7)
        >>> section(Series.variable()).coefficients(3)
        [2, 16, 128]
    """
    n, r = operator.index(n), operator.index(r)
    if not 0 <= r < n:
        raise DomainError(f"a multisection needs 0 <= r < n, not n={n} and r={r}.")
    if n > _MAX_SECTIONS:
        raise TooLargeError(f"a multisection may have at most {_MAX_SECTIONS:,} parts.")
    return transform(Section(n, r), f, [x])


@curried(OfPoint)
def even(f: FunctionLike, x: PointLike) -> Result:
    """Return the even part of f at x, where f(x) = even(x²) + x·odd(x²).

    If f is a0 + a1·x + a2·x² + ..., this is a0 + a2·x + a4·x² + ...: note that the powers are
    halved. If f is rational it needs no square root of x. Without `x` the result is a function of
    x. Further arguments are passed on to f.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression.
        x: The point: any kind of number, or an array.

    Raises:
        PoleError: If the even part is infinite at x.

    Examples:
        >>> even("1 + 2*x + 3*x^2 + 4*x^3", Series.variable())
        1 + 3*x
        >>> even("1 + 2*x + 3*x^2 + 4*x^3", 10)
        31
        >>> even(exp)(-1)
        cos(1)
    """
    return transform(_EVEN, f, [x])


@curried(OfPoint)
def odd(f: FunctionLike, x: PointLike) -> Result:
    """Return the odd part of f at x, where f(x) = even(x²) + x·odd(x²).

    If f is a0 + a1·x + a2·x² + ..., this is a1 + a3·x + a5·x² + ...: note that the powers are
    halved. If f is rational it needs no square root of x. Without `x` the result is a function of
    x. Further arguments are passed on to f.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression.
        x: The point: any kind of number, or an array.

    Raises:
        PoleError: If the odd part is infinite at x.

    Examples:
        >>> odd("1 + 2*x + 3*x^2 + 4*x^3", Series.variable())
        2 + 4*x
        >>> odd("1 + 2*x + 3*x^2 + 4*x^3", 10)
        42
        >>> odd(exp)(-1)
        sin(1)
    """
    return transform(_ODD, f, [x])
