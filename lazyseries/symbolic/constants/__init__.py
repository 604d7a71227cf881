"""Exact constants: the public `Constant` and `Parameter`, and the decisions behind them.

A `Constant` wraps a form (see `lazyseries.symbolic.forms`) that is free of the variable of any
limit. Forms only do arithmetic. This folder adds all that needs a sign or a zero test, such as
sqrt(x**2) = |x|, and keeps each result simplified.

Read the modules in this order:

1. `signs`: the zero test and the sign of a form with no parameters.
2. `deciding`: the same questions where there are parameters, which may split a computation into
   cases.
3. `rules`: simplification, and the reciprocals, powers, exponentials and logarithms of forms.
4. `constant` and `parameters`: the public classes. `decimals` writes their digits.
5. `rounded` and `float_recognition`: finding the exact number that a float such as 2**0.5 means.
"""
