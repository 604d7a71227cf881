"""Limits and asymptotic expansions: `limit`, `expand`, `dominant_term` and `Transseries`.

From `limit` to its answer
--------------------------
Take `limit("(1 + a/x)^x", oo, var="x")`.

1. `cases.problem` reads the function, the point and the assumptions. It hands the rest of the work
   to `cases.splitting`, which runs it once for each case of the parameters that turns out to
   matter.
2. `approach` turns the point and the side into one or two directions of approach. For each, it
   writes the variable in terms of an X that tends to +∞: as X or -X at infinity, and as p + 1/X or
   p - 1/X at a finite point p.
3. The function is called on that variable, which is a `Germ` of `explog`. Its arithmetic builds a
   closed form in X, and in whatever logarithms and exponentials of X are needed.
4. `explog.leading_terms` finds the dominant term of the closed form: a coefficient times a
   monomial. Here that is exp(a) times 1.
5. `limit` reads the answer off that term. It is 0 if the monomial is small, infinite if it is
   large, and otherwise the coefficient. A coefficient that oscillates goes to `oscillation`.

`expand` takes the same path, but at step 4 `explog.truncation` reads as many terms as were asked
for, and `explog.results` makes an `Expansion` of them.

Read `limit`, `approach` and `expand` first, and then the folders `explog`, `oscillation` and
`cases`. `series_as_function` lets a `Series` stand for a function, and `powers_below` truncates as
SymPy does. The folder `transseries` is a separate, heuristic method for objects with no closed
form.

Running the function again
--------------------------
Several mechanisms answer a question by calling the user's function again, so the function should
have no side effects. They nest in this order, from the outside in.

1. Cases (`cases.splitting`). A sign that the assumptions leave open raises `Split`, and all that
   follows runs once for each answer.
2. Rounded floats (`recognize_rounded_floats`). If a float such as 2**0.5 was met, all that follows
   runs again with a symbol in its place, to see whether it was meant to cancel.
3. Sides (`limit._from_each_side`). The second side runs unless the first was meromorphic. For a
   sequence there is one side, and residue classes (`limit._of_sequence`) take this place:
   `FinerResidues` divides a class, and each part runs by itself.
4. Oscillations (`limit._one_sided`). After an `OscillationError` the function runs with bounds on
   its exponents, and then along subsequences, in search of two different limits.

An expansion has one side and no subsequences, so in place of 3 and 4 it has dense truncation
(`explog.truncation.truncate_dense_first`): a long expansion is tried on dense series, and runs
again on sparse ones if that stalls.
"""
