"""Asymptotic expansions: finitely many terms, and a remainder that says what is not known.

This follows David R. Stoutemyer's "Series misdemeanors", which lists the ways in which truncated
series mislead the users of computer algebra systems, and how to avoid them.

A truncated series with no error term looks exact, and arithmetic on it gives terms that are wrong.
So the error term should be part of the value, and *infectious*: every operation carries it along,
and drops whatever it hides. Adding sin(x) to 1 + x + O(x**2) gives 1 + 2*x + O(x**2).

The paper also separates three claims that an error term can make. o(m) is negligible beside m, O(m)
is at most a constant times m, and Θ(m) is of exactly that order. Each operation should keep the
strongest claim that is still true. For example Θ(m) + o(m) is Θ(m), but Θ(m) + Θ(m) is only O(m),
since the two may cancel. A result from which nothing was cut has no error term at all.

Here the terms are not only powers. Every point is moved to X → +∞, and a monomial is a product of
powers of X, of its iterated logarithms, and of exponentials.

Read the modules in this order:

- `monomials` defines the monomials and compares their growth.
- `remainders` has the rules for o, O and Θ.
- `terms` writes a monomial in the user's own variable, and defines `Term`.
- `expansion` defines `Expansion` and its arithmetic.
- `products` multiplies without forming the terms that the remainder would hide.
- `power_sums` substitutes an expansion into a power series, which is how functions are applied.
- `calculus` differentiates and integrates.
- `groups` evaluates on arrays of floats, and `stored` is the form of a monomial in a pickle.
"""
