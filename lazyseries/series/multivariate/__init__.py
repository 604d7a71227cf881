"""Series in several variables, as series whose coefficients are series.

A series in z and t is a series in the *outer* variable z. Its coefficients, called *rows*, are
series in the *inner* variable t, and further variables nest in the same way. The engine therefore
only ever works in one variable.

Read the modules in this order:

- `names` decides which of two variables is the outer one.
- `inner` reads coefficients, differentiates and substitutes in an inner variable.
- `quotients` recognises the rows that are rational functions.
- `rows` is the coefficient ring that computes with such rows on FLINT's polynomials.
"""
