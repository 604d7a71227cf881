"""`stable`, which turns a formula into a function of floats that is accurate everywhere.

A formula that is right on paper can be wrong in floats. `(exp(x) - 1)/x` is near 1 for a small x,
but Python gets 1.00000008 at 1e-10, 0.0 at 1e-20, and an error at 0. The usual cure is to find
each such place by hand, and to use a Taylor series there. This package does that by itself.

Errors are counted in *units* of 2⁻⁵³·(|f| + |x·f'|). One unit is what it costs merely to round x
and the result, so no method in floats can promise less. `stable` promises 32.

The user's function is first run on a symbol, which records its steps. If it compares its argument,
it is run once for each outcome. The record is a *decision tree*, whose tests and leaves are
*branch-free functions*. A branch-free function answers at a point in the first of three ways that
applies:

1. By an *approximation*, if the point lies in the interval of one. An approximation is an
   expansion at a place where the formula cancels, or a polynomial through accurate values. The
   approximations are searched for once, and checked at sample points.
2. By the formula itself, if a running bound on its rounding error is small enough at that point.
3. By the *reference value*: the formula in ball arithmetic with enough bits, or its limit where it
   has no value. This is slow, but it means that a place which the search misses costs only time.

Read the modules in this order. All but the last need NumPy.

| Module | What it holds |
|---|---|
| `symbols` | the number that records a function's steps |
| `programs` | recorded steps, compiled for arrays and for single floats |
| `bounds` | the running error bound |
| `reference` | the reference value, and the error of a float against it |
| `zeros` | the places where a step vanishes, at which a formula may cancel |
| `approximations` | expansions and interpolating polynomials |
| `search` | the choice of the approximations and of their intervals |
| `branch_free` | the choice between the three ways, at each point |
| `branches` | the decision tree |
| `checking`, `source` | stand-alone code in Python or C, and the range on which it is accurate |
| `accurate`, `stable` | the object that the user gets, and the function that makes it |
"""
