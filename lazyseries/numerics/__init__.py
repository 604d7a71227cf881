"""Results in floats that are as accurate as the problem allows.

The packages below this one compute exactly, or in whatever arithmetic they are given. This one
decides which arithmetic to give them when the user's numbers are floats.

1. `accuracy` runs a transform at a float, or at an array of floats, so that rounding does not show.
2. `matrix_functions` computes exp, log and the rest of a square matrix, whatever its entries.
3. `stable` rewrites a function of floats once, so that it is accurate on every later call.
"""
