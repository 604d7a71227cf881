"""Bounded oscillations, such as sin(x) and frac(x) as x tends to infinity.

These have no expansion in any scale, so they stay in the coefficients: x·sin(x) + 1 has the
dominant term sin(x)·x. An *angle* is an unbounded real quantity, held as an atom of the kind PHASE.
A *wave* is a bounded closed form in angles, such as 2 + sin(x).

Whatever is claimed of a wave is proved. Its bounds let every angle take every value, so they may be
too wide but are never too narrow. That there is no limit is claimed only from two limit points.

Read the modules in this order.

- `subsequences` says which of the points near the limit one run goes through.
- `waves` finds the bounds, the sign and the limit points of a wave.
- `circular` writes sin, cos and frac of an unbounded argument as waves.
- `bounds` replaces a function of a wave, where it has no closed form, by its bounds.
"""
