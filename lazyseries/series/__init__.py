"""Lazy Taylor, Laurent and Puiseux series.

A `Series` is an expression. On first reading, `view_rules` resolve it into a `View`: a lattice of
exponents over a dense node. Nodes compute coefficients on a work list, in whole FLINT blocks where
they can and one at a time where they must, with `rings` hiding the coefficient ring.
"""
