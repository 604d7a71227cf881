"""Generating functions as the On-Line Encyclopedia of Integer Sequences writes them.

A line of the OEIS is a formula or some equations, in no fixed notation, with English around it.
`Series.parse` takes it through these steps.

| Module | Step |
|---|---|
| `prose` | blanks out the English. `clauses` cuts the line up, and `remarks` says what may go |
| `statements` | finds the unknowns, and chooses from each chain F = G = H |
| `abbreviations` | puts in place what "where t = ..." defines |
| `reader`, `ranges` | read one side of an equation, with its sums, products and derivatives |
| `solver` | solves the equations, and checks the first terms of each chain's other members |
| `evaluator` | gives the series of one tree |

`labels` defines the nodes that these trees have beyond those of a plain formula. `names` is the
table of the OEIS's own functions, and `theta` and `continued_fractions` hold their mathematics.
"""
