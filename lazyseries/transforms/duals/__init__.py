"""Forward-mode automatic differentiation, by dual numbers.

A dual number is a + b·ε, where ε² = 0. Taylor's series stops after two terms on it, so
f(a + b·ε) = f(a) + f'(a)·b·ε for any f that is made of arithmetic and the library's functions.
Each run of `derivative` draws an ε of its own, so nested derivatives are never confused.

Read `dual` for the numbers, and then `derivative` for the kernels that use them. `slopes` is the
sparse vector that takes the place of b when a gradient is wanted.
"""
