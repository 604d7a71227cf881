"""The machinery under every computation: limits on work, laziness, threads and pickles.

None of it knows any mathematics. Read the modules in this order:

- `budgets`: how far a search may go, and for how long. `memory`: how much room is left.
- `locks`: the one lock on all caches, and late imports.
- `worklist`: lazy values that wait on one another, computed without using Python's stack.
- `deferred`: the simplest such value. `attempts`: a user's function as a step of the work list.
- `graphs`: walks over a graph, also without the stack.
- `flint_context`: borrowing FLINT's global precision.
- `pickling` and `moved`: pickles that open in every later release.
"""
