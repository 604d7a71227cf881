"""Power series by head and tail alone, after Doug McIlroy, "Power series, power serious".

A series is its head plus x times its tail, and each definition is what that makes of an equation.
Only sums and multiples are taken from the library, whose own tests hold it to these lines.
"""

from collections.abc import Callable
from fractions import Fraction

from lazyseries import Series

cons = Series.cons


def product(f: Series, g: Series) -> Series:
    """(f₀ + x·F)·g = f₀·g₀ + x·(f₀·G + F·g)."""
    return cons(f.head * g.head, lambda: f.head * g.tail + product(f.tail, g))


def quotient(f: Series, g: Series) -> Series:
    """f = q·g, so q₀ = f₀/g₀, and Q·g = F - q₀·G."""
    q0 = f.head / Fraction(g.head)
    return cons(q0, lambda: quotient(f.tail - q0 * g.tail, g))


def compose(f: Series, g: Series) -> Series:
    """f(g) = f₀ + g·F(g), where g = x·G."""
    return cons(f.head, lambda: product(g.tail, compose(f.tail, g)))


def revert(f: Series) -> Series:
    """x = f(r) = r·F(r), so R = 1/F(r)."""
    r: Series = cons(0, lambda: quotient(Series([1]), compose(f.tail, r)))
    return r


def over_counting(f: Series, n: int) -> Series:
    """The coefficients over n, n + 1, ..."""
    return cons(f.head / Fraction(n), lambda: over_counting(f.tail, n + 1))


def integral(constant: int, f: Callable[[], Series]) -> Series:
    """The integrand comes as a function, so that it may be the integral itself."""
    return cons(constant, lambda: over_counting(f(), 1))


exp: Series = integral(1, lambda: exp)
sin: Series = integral(0, lambda: cos)
cos: Series = integral(1, lambda: -sin)

if __name__ == "__main__":
    print("exp:", exp)
    print("tan:", quotient(sin, cos))
    print("atan:", revert(quotient(sin, cos)))
    trees: Series = cons(1, lambda: product(trees, trees))
    print("binary trees:", trees.coefficients(8))
