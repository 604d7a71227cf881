"""The rings in which the coefficients of a series lie.

The engine never looks at the type of a coefficient. It asks a `Ring`, which may hold the
coefficients in FLINT's types and work on many of them at once. Read the modules in this order:

- `ring`: the interface, which is also the plain ring of any Python objects.
- `lookup`: which ring holds some given values.
- `rationals`: the rationals, on FLINT.
- `residues`: `Zmod` and its residues, as the user sees them.
- `modular`: the integers modulo n, on FLINT.
- `newton`: Newton's iteration for 1/u, exp, log and roots.
- `composing`: the composition of long series modulo n.
- `quotient`: the base of the rings of rational functions.
"""
