"""Closed forms: the one algebra under exact constants and exp-log functions.

`form` holds sums of products of atoms, lightly normalised, as a person would keep them. `normal`
rewrites one far enough to prove it zero, `balls` encloses its value, and `printing` writes it.
"""
