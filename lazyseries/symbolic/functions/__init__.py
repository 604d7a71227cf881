"""The table of functions: exp, sin, gamma and the other basic ones, each stated once.

A function is not written again for each kind of number. Its *entry* in the table states a few
mathematical facts, called *rules*: its derivative, a formula for it, its exact values, and what it
equals near each singular point. Series, duals, matrices and expansions all work from those rules.
`lazyseries.Function` documents the rules that anyone can give, and
`lazyseries.core.functions.traits` those that only the library's entries have, such as cuts and
recurrences.

Read the mechanism first:

- `function`: the class `Function`, and the kinds of it that the table uses.
- `values`: the value of a function at one plain number, exact or in floats.
- `families`: functions of several arguments, such as polygamma(n, x).
- `table`: the names that formulas may call.
- `shorthands`: helpers that keep the entries short.

Then the entries, in any order:

- `exponential`, `trigonometric` and `hyperbolic`, which `elementary` gathers.
- `gamma_zeta`, `integrals` (erf and Ei), `lambert` and `extrema` (abs, min and max).

The special functions, which load on first use, are in `lazyseries.symbolic.special`.
"""
