"""Series that are defined by equations: `fix` for y = f(y), and `implicit` for f(y) = 0.

`fix` needs each coefficient of f(y) to depend only on earlier ones of y. It then ties the result
back to the argument, as lazy evaluation does with a recursive definition. `implicit` needs no such
order. It uses the method of undetermined coefficients, and initial terms to choose a solution.

Read the modules in this order:

- `fix` is the first public function, and `loops` closes its loops in the engine.
- `unknowns` finds out, for both functions, which variable the unknown series are in.
- `implicit` is the second public function, and `undetermined` is its solver.
- `unknown_polynomial` is the kind of number that stands for coefficients not yet solved for.
"""
