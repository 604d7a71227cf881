"""Reading what users give as text: formulas, points, assumptions and generating functions.

Text is never passed to Python's `eval`. It becomes a `Tree` (`core.trees`), which can be evaluated
at any kind of number. Text that can be read in two ways is refused, with both readings shown.

Read the parts in this order.

- `formulas` reads one formula, and holds the public `parse`.
- `inputs` turns the arguments `f` and `at` of the public functions into callables and numbers.
- `weights` reads the weights of an automaton, which share one variable.
- `oeis` extends the parser to the equations, sums and products that `Series.parse` takes.
"""
