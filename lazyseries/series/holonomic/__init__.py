"""Faster ways to the coefficients of a series, from a closed form of its whole expression.

The engine computes a series one operation at a time. But many series satisfy a linear differential
equation with polynomial coefficients. They are called *holonomic*, and they include every algebraic
series and the exponential of every rational function. Their coefficients obey a linear recurrence,
which gives each from a fixed number of those before it.

So a long read first seeks a closed form, and then uses one of three methods:

- Over the rationals, the closed form gives a differential equation, and that gives a recurrence
  (Comtet, "Calcul pratique des coefficients de Taylor d'une fonction algébrique").
- Modulo n a recurrence would divide by the index, so Newton's iteration solves the algebraic
  equation instead.
- One far coefficient of a rational function takes a number of products that is logarithmic in its
  index (Fiduccia, "An efficient formula for linear recurrences").

Nothing is guessed from the coefficients, so the results are exactly those of the engine.

Read the modules in this order:

- `long_reads` is the entry. It loads the rest with the first request that is long enough.
- `choosing` picks a method for a node, and remembers it.
- `rational_expression` defines closed forms, and `recognising` finds that of a node.
- `equations` derives the differential equation, and `recurrence` derives and runs the recurrence.
- `newton` and `nth_term` are the other two methods.
"""
