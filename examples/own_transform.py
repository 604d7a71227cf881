"""A new transform from an automaton, and a test of its laws.

The q-derivative (f(qx) - f(x))/(qx - x) takes x**n to [n]·x**(n - 1), which is the total weight of
the walks that loop with weight x, cross over once, and then loop with weight qx.
"""

from fractions import Fraction
from typing import Any

from lazyseries import Automaton, Matrix, Series, exp
from lazyseries.testing import check_homomorphism, check_ring_laws, strategies

Q, POINT = 2, 3
q_derivative = Automaton({(0, 0): lambda x: x, (0, 1): 1, (1, 1): lambda x: Q * x}, 0, 1)
print("of x**4 at 1:", q_derivative(lambda x: x**4)(1))
print("of exp:", q_derivative(exp)(Series.variable()).truncate(3))

T = q_derivative.transition(POINT)


def on_transition(p: Series) -> Any:
    return p(T) * Matrix([[1, 0], [0, 1]])


def by_definition(p: Series) -> Matrix:
    low, high = p(POINT), p(Q * POINT)
    return Matrix([[low, Fraction(high - low, (Q - 1) * POINT)], [0, high]])


# The matrices form a commutative ring, and their product is the q-Leibniz rule.
check_ring_laws(strategies.polynomials().map(on_transition), examples=25)
check_homomorphism(by_definition, strategies.polynomials(), examples=25)
print("the laws hold")
