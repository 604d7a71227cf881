"""Rings that make series fast when their coefficients are constants.

A series could compute with each `Constant` as an object, but would then simplify after every step.
These implementations of `lazyseries.series.rings.ring.Ring` hand the work to FLINT instead.

1. `constants`: any constants, as one polynomial over the rationals for each product of atoms.
2. `parameters`: rational functions of parameters, as quotients of polynomials. Importing it also
   registers `ring_for`, which chooses between the two rings.
"""
