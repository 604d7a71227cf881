"""A new transform from an automaton, and a test of its laws.

The q-derivative (f(qx) - f(x))/(qx - x) takes x**n to [n]·x**(n - 1), which is the total weight of
the walks that loop with weight x, cross over once, and then loop with weight qx.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from lazyseries import Automaton, Series, derivative, exp
from lazyseries.testing import check_linear, check_same_transform

Q = 2
q_derivative = Automaton({(0, 0): lambda x: x, (0, 1): 1, (1, 1): lambda x: Q * x}, 0, 1)
print("of x**4 at 1:", q_derivative(lambda x: x**4)(1))
print("of exp:", q_derivative(exp)(Series.variable()).truncate(3))


def by_definition(f: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda x: (f(Q * x) - f(x)) / Fraction(Q * x - x)


# The definition divides by zero at 0, where the automaton does not. The check skips that point.
check_linear(q_derivative)
check_same_transform(q_derivative, by_definition)

# Automata combine, so a law between transforms is an equation: here D·S = q·S·D.
stretch = Automaton({(0, 0): lambda x: Q * x}, 0, 0)
check_same_transform(q_derivative @ stretch, Q * (stretch @ q_derivative))
print("the laws hold")

# A false law is reported with a small function that breaks it.
try:
    check_same_transform(q_derivative, derivative)
except AssertionError as failure:
    print("it is not the derivative:", failure)
