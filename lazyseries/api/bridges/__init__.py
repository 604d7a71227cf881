"""The links to optional packages: NumPy, SciPy, SymPy, mpmath and matplotlib.

The rest of the library knows only the interface `lazyseries.core.number.foreign.Bridge`. When a
value of one of these packages first arrives, the module `<package>_bridge` is loaded, and its
`BRIDGE` answers for that value. So nothing here is imported until it is needed.

There are four groups. Read each in the order given.

| Module | What it holds |
|---|---|
| `long_floats` | reading a float that is too small or too large for Python's; SymPy's use it too |
| `mpmath_bridge` | our functions on mpmath's numbers; the shortest example of a bridge |
| | |
| `ufunc_arguments` | wrappers that make a formula read its arguments as a ufunc does |
| `scipy_ufuncs`, `numpy_ufuncs` | each universal function, as a formula in our functions |
| `numpy_functions` | rules for other functions, such as `where` and `linalg.solve` |
| `numpy_undefined` | a stand-in for NaN, on a branch that `where` will discard |
| `numpy_bridge` | NumPy's two protocols, which dispatch to those rules |
| | |
| `sympy_rewriting` | which of SymPy's nodes we read, and how to rewrite the others |
| `sympy_bridge` | expressions to trees and back, and expressions as coefficients |
| `sympy_problems`, `sympy_results` | the input and the output of `lazyseries.for_sympy` |
| | |
| `plotting` | `plot` |
"""
