"""Closed forms: the one algebra under exact constants and exp-log functions.

Three terms are used throughout `lazyseries.symbolic` and `lazyseries.asymptotics`.

- An *atom* (`Atom`) is a value that the algebra treats as an indeterminate: a prime, π, a
  parameter, or a function of a form, such as log(3) or sin(1 + π). A *bracket* is an atom that
  stands for a whole form, so that a power such as (1 + π)**-1 need not be multiplied out.
- A *product* (`Product`) is a product of distinct atoms, each raised to a non-zero rational power.
  The empty product is 1.
- A *form* (`SymbolicSum`) is a sum of *terms*, each a non-zero rational coefficient times a
  distinct product. The empty sum is 0.

So 3·√2·π + 1/(1 + π) is a form of two terms. The first has the coefficient 3 and the product
2**(1/2)·π. The second has the coefficient 1, and its product is the bracket of the form 1 + π to
the power -1. The imaginary unit is (-1)**(1/2), where -1 counts as a prime.

A form is only lightly normalised, as a person would keep it. Equal forms have equal values, but a
form with terms may still be zero, as sin(1)**2 + cos(1)**2 - 1 is. Two tools decide that between
them: a ball that excludes zero proves that a form is not zero, and the normal form proves that
it is.

Read the modules in this order:

1. `form`: atoms, products, forms and their arithmetic. `primes` factors rationals for it, and
   `function` says what an atom needs of the function that it calls.
2. `printing`: a form as a person would write it.
3. `balls`: rigorous numerical enclosures.
4. `fractions`: forms as quotients of polynomials, with gcds and factors.
5. `normal`: the normal form. `gaussian` gives it the logarithms of complex rationals.
"""
