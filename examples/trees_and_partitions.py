"""Counting trees and partitions from the equations of their generating functions."""

from math import factorial

from lazyseries import Series, Zmod, exp, fix

x = Series.variable()

binary_trees = fix(lambda t: 1 + x * t * t)
print("binary trees:", binary_trees.coefficients(10))

labelled_trees = fix(lambda t: x * exp(t))
print("labelled rooted trees:", [int(labelled_trees[n] * factorial(n)) for n in range(1, 8)])

# Pólya's equation: the two subtrees of an unordered tree are a pair up to swapping.
unordered_trees = fix(lambda t: x + (t * t + t(x * x)) / 2, valuation=1)
print("unordered binary trees:", unordered_trees.coefficients(11))

# Bell numbers count the partitions of a set.
print("set partitions of 10 things:", exp(exp(x) - 1)[10] * factorial(10))


def pentagonal(n: int) -> int:
    """The coefficient of x**n in Euler's product of all (1 - x**k)."""
    root = round((24 * n + 1) ** 0.5)
    return 0 if root * root != 24 * n + 1 else 1 if root % 12 in (1, 11) else -1


print("partitions of 100:", (1 / Series.from_function(pentagonal))[100])
modular = 1 / Series.from_function(pentagonal, ring=Zmod(5))
print("Ramanujan's p(5k + 4) mod 5:", [int(modular[5 * k + 4]) for k in (0, 1, 10, 100, 1000)])
