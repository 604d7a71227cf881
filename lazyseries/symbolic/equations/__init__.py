"""Expansions of functions that solve a linear differential equation with polynomial coefficients.

Near any point, such an equation determines nearly every term of a solution from the earlier ones.
Only a few coefficients are free, as many as the equation's order. So a function need not give a
formula for its whole expansion. It states its equation, and its *start* at each singular point and
at infinity: its first terms there, which must include all the free ones. Bessel's J₀, for example,
starts as 1 at 0, and as √(2/(πx))·cos(x - π/4) at infinity.

The method of Frobenius then continues each free term to a formal series. At infinity it does so
after the term's exponential factor is taken out. The sum of these series is the rewriting that the
function's rule `near` returns.

Read the modules in this order:

- `local_terms`: the kind of number on which a start is evaluated, to read off its terms.
- `frobenius`: the series that continues one term.
- `solutions`: the sum of those series, as a rewriting that works on every kind of number.
- `users`: the keywords `equation` and `starts` of a user's `Function`.
"""
