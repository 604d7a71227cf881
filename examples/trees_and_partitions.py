"""Counting trees and partitions from their generating functions, written as they are printed."""

from lazyseries import Series, Zmod, exp, fix, implicit

x = Series.variable()

binary_trees = Series.cons(1, lambda: binary_trees * binary_trees)
print("binary trees:", binary_trees.coefficients(10))

labelled_trees = fix(lambda t: x * exp(t))
print("labelled rooted trees:", labelled_trees.laplace().coefficients(8))

# Pólya: a rooted tree is a root over a multiset of rooted trees.
rooted_trees = fix(lambda a: x * exp(Series.sum(lambda k: a(x**k) / k, 1)))
print("rooted trees:", rooted_trees.coefficients(11))

# Otter: a tree has one more kind of vertex than of edge, unless an edge joins two equal halves.
free_trees = rooted_trees - (rooted_trees**2 - rooted_trees(x**2)) / 2
print("free trees:", free_trees.coefficients(11))

# Schröder's fourth problem has its unknown on both sides.
hierarchies = implicit(lambda a: exp(a) - 2 * a + x - 1, [0])
print("total partitions:", hierarchies.laplace().coefficients(8))

print("partitions of 100:", Series.product(lambda k: 1 / (1 - x**k), 1)[100])

# Euler's pentagonal numbers give the reciprocal, which stays sparse.
y = Series.variable(ring=Zmod(5))
euler = 1 + Series.sum(lambda k: (-1) ** k * y ** (k * (3 * k - 1) // 2) * (1 + y**k), 1)
print("Ramanujan's p(5k + 4) mod 5:", [int((1 / euler)[5 * k + 4]) for k in (0, 1, 10, 100, 1000)])

# A second variable marks the number of parts.
q, t = Series.variables("q t")
by_parts = Series.product(lambda k: 1 / (1 - t * q**k), 1)
print("partitions of 10 by their number of parts:", [by_parts[10, k] for k in range(1, 11)])
print("the mean number of parts:", by_parts.derivative(t)(t=1)[10], "/", by_parts(t=1)[10])
