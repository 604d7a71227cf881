"""The core: what a number is, how a function acts on one, and how a value is computed lazily.

The library rests on one idea. A function written with `+`, `*`, `/`, `exp` and so on can run on any
*kind of number* that has those operations. Run on a power series it yields a Taylor series, and on
a dual number a derivative. An operation that runs a user's function on such a number and reads an
answer off the result, as `derivative` and `pos` do, is a *transform*, and one such call of the
function is a *run*. The core defines what all kinds and transforms share, and holds no particular
one.

Read it in this order:

- `number`: the base class `Num`, how two kinds combine, and questions to ask of any number.
- `functions`: a function as a bundle of rules, and the choice of rule near a pole or a cut.
- `runtime`: budgets, the lock, and the work list that keeps deep definitions off the stack.
- `streams`: lazy lists, the simplest use of that work list.
- `trees`: the expression tree, with its text, its LaTeX and its value.
- `algebra`: the few calls that go from an earlier package to a later one.

There are ten packages. Each imports only from `lazyseries.errors` and from those listed before it.

| Package | What it holds |
|---|---|
| `core` | the above |
| `series` | lazy power series, their rings of coefficients, and truncated expansions |
| `transforms` | duals, matrices and automata, partial sums, power numbers |
| `testing` | checks of algebraic laws, for users' own kinds of number |
| `symbolic` | exact constants, parameters, and the table of elementary and special functions |
| `parsing` | text to formulas and to series |
| `asymptotics` | `limit`, `expand` and transseries |
| `numerics` | accurate floats: error bounds, balls, matrix functions and `stable` |
| `api` | the public transforms, and the bridges to NumPy, SymPy, mpmath and Matplotlib |
| `cli` | the command line |
"""
