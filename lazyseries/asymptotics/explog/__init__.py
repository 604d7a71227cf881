"""Expansions of exp-log functions, after Richardson, Salvy, Shackell and van der Hoeven.

Their paper is "Asymptotic Expansions of exp-log Functions" (INRIA report RR-2859, 1996). An exp-log
function is built from a variable X and constants by arithmetic, exp and log. Here X tends to +∞.

The problem
-----------
Series arithmetic alone cannot expand such a function. In

    f = 1/(1 - 1/X - exp(-X)) - 1/(1 - 1/X)

both fractions start 1 + 1/X + 1/X² + ..., and exp(-X) is smaller than all of those terms. So a
subtraction term by term gives zeros for ever, and never reaches the answer.

The algorithm
-------------
The function is written in terms of a *basis* of *scales* b₁ ≪ b₂ ≪ ..., such as log(X), X and
exp(X). Each tends to +∞, faster than every power of the one before. The basis starts as X alone. A
logarithm may add a slower scale, and an exponential adds one if its argument is large, and not of
the size of the logarithm of a scale that is there already.

The function is then expanded in its *fastest* scale only, with the slower ones treated as
constants. The coefficients are not series but exact closed forms in the slower scales, so each can
be tested for zero in one step. The first that is not zero is expanded in the same way in its own
fastest scale, and so on down to a constant. This nested series is called a *multiseries*.

For f the basis is X ≪ exp(X). With t = exp(-X) and u = 1 - 1/X,

    f = 1/(u - t) - 1/u = (1/u - 1/u) + t/u² + t²/u³ + ...

The first coefficient is zero as a closed form, which disposes of the whole infinite cancellation.
The second is 1/u² = 1 + 2/X + ..., and so:

>>> expand("1/(1 - 1/x - exp(-x)) - 1/(1 - 1/x)", oo, terms=2)
exp(-x) + 2*exp(-x)/x + Θ(exp(-x)/x**2)

What is left after some terms has a closed form too. After a run of zero coefficients it goes to the
zero test, which is how an expansion is seen to end. The paper assumes an oracle for that test. Here
it is a normal form that can prove a zero; failing that, numerical evidence is accepted with an
`UnprovenWarning`, or the search ends in `UndecidedError`. The code also goes beyond exp and log, to
any function of the table, by way of its derivative.

The modules
-----------
A *form* is a closed form, held as a `SymbolicSum`, and its `top` is the fastest scale in it. Read
the modules in this order.

- `basis` has the scales, and monomials in them.
- `germs` has `Germ`, the number on which the user's function runs, and the `Engine` behind it.
- `exp_log` takes powers, logarithms and exponentials, and so enlarges the basis.
- `sparse` has lazy series in one scale, and `multiseries` expands a form as one.
- `leading_terms` finds the terms that are not zero, with help from `zeros`.
- `taylor` finds a dominant term in few cases, where an exponent has a parameter.
- `truncation` reads as many terms as were asked for, and `results` converts them for the user.
- `dense`, `inverses` and `interpreting` are a fast path, a simplification and a utility.
"""
