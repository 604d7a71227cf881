"""What a number is, and how numbers of different kinds meet.

A value that the library computes with is one of four things:

- *plain*: an int, a Fraction, a float or a complex;
- a `Num`: one of our own kinds, or a user's subclass;
- *foreign*: a number of another package, such as SymPy or mpmath;
- a NumPy array of any of these.

Read the modules in this order:

- `scalars`: the type `Number`, and exact arithmetic on plain numbers.
- `levels`: which of two kinds takes the other as a scalar.
- `num`: the base class, with its five rules, its hooks and its operators.
- `ordered`: equality and comparisons, for kinds that have them.
- `queries`: `is_zero`, `sign` and other questions, for a value of any of the four sorts.
- `exact`: the interface of symbolic constants. `float_reading`: floats as rational numbers.
- `results`: reading a transform's answer. `hidden`: refusing one that cannot be read.
- `arrays`, `masks` and `foreign`: NumPy's arrays, and other packages' numbers.
- `polynomials`: sums, products, Horner's rule and powers, over any coefficients.
"""
