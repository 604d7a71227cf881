"""Reading one formula, as people type it or paste it from LaTeX or another system, into a tree.

The text passes through five stages. Every token remembers its *place*, which is its offset in the
text as the user gave it, so that an error at any stage can point at its cause (`diagnostics`).

1. `pasting` blanks out what came along with the formula, such as quotes or a leading `f(x) =`.
2. `tokens` splits the text into numbers, names and symbols. `brackets` matches their brackets.
3. `tex` rewrites the tokens of LaTeX as those of a plain formula.
4. `words` decides where names begin and end: `xsinx` is three, and `x_{1}` is one.
5. The parser builds the tree, by Dijkstra's shunting yard. It is one object, in three layers:
   `shunting_yard` has the two stacks (of the entries in `operator_stack`) and explains the method,
   `operands` reads numbers, names and calls, and `parser` reads operators and brackets.

The parser consults five modules.

- `names` holds what the caller has said about the variable and the parameters.
- `spellings` knows what other systems call each function.
- `ambiguity` refuses what has two readings, such as `1/2x`.
- `typo_hints` refuses names that are probably typing errors, such as `pix`.
- `type_check` checks that lists and conditions stand only where they belong.

Lastly, `conditions` reads assumptions, and `formula` has `parse` and the function that it returns.
"""
