"""Transforms at floats, with an error no larger than the problem itself allows.

A transform's kernel works in any arithmetic, and plain floats would often ruin it: the slope of
(exp(x) - 1)/x at 1e-9 loses every digit to cancellation. So the kernel is run on numbers that know
their own error. Floats with a running error bound are tried first, since they are fast. Where the
bound is too large, the kernel runs again on balls (a midpoint and a rigorous radius, from Arb) in
rising precision. Where no ball can decide, it runs on exact numbers.

Read the modules in this order. For a single point:

1. `error_units` defines the units in which the running bounds are kept.
2. `error_bounded_dual` is the fast path of first derivatives and gradients.
3. `ball_number` makes balls a kind of number.
4. `adaptive_precision` raises the precision, and explains how floats are read as exact numbers.

For an array of points, which needs NumPy:

5. `bounded` makes a whole array, with its bounds, act as one number.
6. `estimates` runs a kernel on those, once for each branch that the points take.
7. `interpolation` mends a stretch of points that all cancel.
8. `on_arrays` chooses the cheapest method that is accurate at each point.
"""
