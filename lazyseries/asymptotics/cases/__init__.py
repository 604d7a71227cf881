"""Results that depend on parameters, such as the limit of x**a at infinity.

No algorithm of the library knows about cases. When one asks for a sign that the assumptions leave
open, the run is abandoned, and started again under each possible answer. The outcomes are then
merged into as few cases as can be proved to cover them.

Read the modules in this order.

- `problem` reads the arguments `f`, `at`, `var` and `assume`.
- `splitting` runs the computation under each answer, and merges the outcomes.
- `regions` holds the condition of a case, and shortens it.
- `cases` has the public `Cases` and `substitute`.
"""
