"""Transforms that run a function on a matrix, after Dan Piponi, "Automatic even/odd splitting".

Any function is e(x²) + x·o(x²), for an even part e and an odd part o. The obvious formula
o(x) = (f(√x) - f(-√x))/(2√x) takes a square root that the answer does not have, and fails at 0.

Piponi observes that o is linear in f, and sends x²ᵏ⁺¹ to xᵏ and x²ᵏ to 0. A weighted automaton
computes that. It has two states, an edge 0 → 1 of weight 1, and an edge 1 → 0 of weight x. The
walks of n steps from 0 to 1 have just that total weight. The total is also the entry (0, 1) of Mⁿ,
where M = [[0, 1], [x, 0]] is the matrix of weights. So o(x) is the entry (0, 1) of f(M).

For example, f(y) = y + 2y² + 3y³ has o(x) = 1 + 3x, which is 16 at x = 5:

>>> m = Matrix([[0, 1], [5, 0]])
>>> (m + 2 * m**2 + 3 * m**3)[0, 1]
16

Other automata give other transforms. [[x, 1], [0, x]] is the dual number x + ε, and gives the
derivative. A cycle of n states picks every nth coefficient, and a chain with a loop at each state
gives divided differences. The functions of one matrix commute and have few distinct entries, so
these two have compact algebras, which store one row in place of the whole matrix.

The modules, in the order in which to read them:

- `spectral`: what is common to numbers on which a function acts through their eigenvalues.
- `matrix`, and `elimination` for its determinants and linear systems.
- `representations`: the kernel of a general automaton.
- `cyclic` and `sections`: the compact algebra of a cycle, and its kernel.
- `differences`: the compact algebra and the kernel of divided differences.
- `interpolation`: exp, sqrt and the like, of an element whose eigenvalues are known.
"""

import sys


def __getattr__(name: str) -> object:
    """Return the class `Automaton`, for a pickle of release 0.2 that names it by this path."""
    if name != "Automaton":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(sys.modules["lazyseries"], name)
