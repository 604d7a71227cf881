"""One expression tree, for formulas and for every value that prints as one.

The parser makes a tree from text, and constants, series and expansions make one to print
themselves. Each use of a tree is a walk from its leaves to its root. Read the modules in this
order:

- `tree`: the nodes, and the walk.
- `layout`: building trees as a person would write them.
- `text` and `latex`: the two printers.
- `evaluation`: the value of a tree at any kind of number.
- `tracing`: the tree of a Python function, found by running it.
"""
