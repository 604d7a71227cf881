"""Lazy Taylor, Laurent and Puiseux series.

The idea is that of M. Douglas McIlroy, "Power series, power serious". A power series is an endless
list of coefficients, of which only those that are looked at are ever computed. Write it as its head
plus x times its tail, f = f₀ + x·F. Each operation then follows from a line of algebra: f·g = f₀·g₀
+ x·(f₀·G + F·g) gives the head of a product at once, and its tail as further products. No order of
truncation is chosen in advance.

Laziness also turns an equation into a program. If each coefficient of the right side needs only
earlier ones of the left, then exp = 1 + ∫exp and trees = 1 + x·trees² compute their own solutions.

>>> x = Series.variable()
>>> fix(lambda trees: 1 + x * trees**2).coefficients(6)
[1, 1, 2, 5, 14, 42]

This package keeps that meaning, and the tests compare it with such definitions. But it evaluates a
series in three stages, so that it can be fast and use no recursion:

1. The operators build an *expression*, a `Series`, and read nothing.
2. On first reading, the expression is resolved into a *lattice series*, x**start·node(x**step).
   This is when a divisor's first term is found, when a function learns whether it is at a pole or
   a branch point, and when short polynomials are multiplied out.
3. The *nodes* are dense power series that remember their coefficients, and a work list extends
   them. A long request is one call of FLINT for each node. Inside a recursive definition, or behind
   a function of the user's, a node goes one coefficient at a time.

Read the modules in this order:

- `series`: the public class, with the ways to make a series and to read it.
- `context`: what is known of a series before it is read, such as its variable and its ring.
- `arithmetic`: stage 1, for sums, products and quotients.
- `engine` and `rings`: stages 2 and 3, and the rings of coefficients.
- `head_tail`: McIlroy's view of a series as a list.
- `local`: exp, log, powers and the other functions, with `commuting` for matrix coefficients.
- `composition`, `pade` and `pickling`: one feature each.
- `taylor`: the series on which the other packages run a function.

The remaining folders add recursive and implicit definitions (`equations`), infinite sums and
products (`infinite`), several variables (`multivariate`), shortcuts to far coefficients
(`holonomic`), and truncated series with a remainder (`expansion`).
"""
