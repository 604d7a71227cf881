"""Infinite sums and products of series: `Series.sum` and `Series.product`.

A sum of series converges when their valuations tend to infinity, for then each coefficient gets
contributions from only finitely many terms. A product Π (1 + u[k]) converges when Σ u[k] does, so
a product is handled through its *summands* u[k], the factors less 1.

Read the modules in this order:

- `indexed` turns the user's function of the index into a series, and finds its variable.
- `summands` decides how many terms a coefficient needs, and checks that their valuations rise.
- `nodes` adds or multiplies those terms.
- `logarithmic` is a faster method for long products, through the logarithmic derivative.
"""
