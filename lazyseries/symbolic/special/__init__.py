"""The special functions: entries of the table that few formulas need, and that load on first use.

They are written like the basic entries, so read `lazyseries.symbolic.functions` first. Those that
solve a linear differential equation state it, with their first terms at each singular point, and
`lazyseries.symbolic.equations` finds the rest of each expansion.

`lookup` finds a function by its name, and `entries` loads all the others. From simple to involved:

- `reciprocal`: coth, asec and their like, and sinc.
- `parts`, `steps` and `piecewise`: functions that are not analytic, such as arg and floor.
- `counting`: binomial coefficients, beta, and harmonic and Fibonacci numbers.
- `polylog` and `sine_integrals`.
- `bessel`, and `airy`, which builds on it.
- `hypergeometric`, and `incomplete`, which has expint and the incomplete gamma functions.
"""
