"""The public transforms, and the bridges to other packages.

A transform takes a function and gives another: its derivative, its odd part, or itself without its
pole. The algebra of each is a `Kernel`, and all but the gradient's are in `lazyseries.transforms`.
The modules here add what a user expects: formulas as text, currying, parameters, floats and
arrays.

Read them in this order:

1. `front_door` is the path that every transform takes from its arguments to its kernel.
2. `currying` lets a transform wait for missing arguments, and pass further ones on to f.
3. `sections`, `differences`, `derivatives` and `gradients` are the built-in transforms.
4. `automaton` lets a user define another.
5. `laurent` has `pos`, `residue` and the other parts of a Laurent series.

`algebra` stands apart: it answers the few calls that lower packages make to higher ones. `bridges`
connects to NumPy, SciPy, SymPy and mpmath.
"""
