"""Transforms: ways to learn about a function by running it on an unusual kind of number.

Run f on the dual number x + ε, and the coefficient of ε in the result is f'(x). Every transform
here follows that pattern, with its own kind of number:

| Folder | The argument of f | What is read off the result |
|---|---|---|
| `duals` | x + ε, where ε² = 0 | derivatives and gradients |
| `automata` | a matrix | even and odd parts, sections, divided differences |
| `partial_sums` | a Laurent series, summed at z | f less its principal part, at z |
| `power_numbers` | aε^α + bε^β + o(ε^β) | the first two terms of an asymptotic expansion |

A *kernel* is the algebra of one transform and nothing more: it builds the argument, calls f, and
reads off the answer. Users never call a kernel. They go through the *front door*,
`lazyseries.api.front_door`, which adds what all transforms need alike:

- It reads formulas and points that are given as text or as SymPy expressions.
- At floats and arrays it bounds the rounding error, and runs again more precisely if that is large.
- If f is a truncated expansion, it checks that f is known as far as the kernel looks.
- If the kernel divides by zero, it looks for a removable singularity, as sin(x)/x has at 0.

The last two need only series, so their code is here. Power numbers have no kernel, since users
compute with them directly.

Read `kernel` first, and then `duals`, the simplest transform. `both_sides` finds a Taylor
coefficient of a function that may have a kink, `removable` uses that to pass a singularity, and
`truncated` checks expansions. The other three folders each implement a paper.
"""
