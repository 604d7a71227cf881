"""One expression tree for formulas and for every value that prints as one.

`layout` builds trees as a person would write them. Each use of a tree is a walk: `text` and `latex`
here, `formulas.evaluation`, and the SymPy bridge.
"""
