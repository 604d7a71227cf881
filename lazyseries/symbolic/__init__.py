"""Exact constants, parameters, and the table of functions.

The packages below this one compute with any kind of number. This one supplies the exact numbers
that are not rational, such as `sqrt(2)`, `gamma(1/3)` and `a + 1` for a parameter `a`, and the
functions that give rise to them. Read its folders in this order:

1. `forms`: the data structure under every such number, a sum of products of powers of atoms.
2. `constants`: the public `Constant` and `Parameter`, with their simplification, zero tests and
   signs.
3. `assumptions`: what is assumed of parameters, and which signs follow from it.
4. `rings`: fast arithmetic for series whose coefficients are constants.
5. `functions`: the class `Function`, and the table of the library's functions.
6. `equations` and `special`: functions that are defined by differential equations, and the
   special functions.
"""
