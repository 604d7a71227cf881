"""The engine that computes the coefficients of a series.

It has two layers. A *node* is a dense power series in t that remembers the coefficients computed so
far, and gets more from those of its children. A *lattice series* is x**start·node(x**step), which
adds negative and fractional exponents. Read the modules in this order:

- `nodes`: the base class, and how it stores a prefix.
- `scheduler`: the work list that extends nodes, with no recursion.
- `sources`: the nodes with no children.
- `linear`: sums, multiples, shifts, derivatives and integrals.
- `products`: products and reciprocals, with `float_sums` for long sums of floats.
- `analytic`: functions, high powers, composition and reversion.
- `recurrences`: powers of short polynomials.
- `gaps`: reading a very sparse series with no dense prefix.
- `lattice`: lattice series, and the search for a non-zero term.
- `lattice_ops`: the arithmetic of lattice series, which builds the nodes.

The lattice follows Stoutemyer, "Series misdemeanors". A dense list from x**0 in steps of 1 cannot
hold 1/x or sqrt(x), and spends nearly all of its room on zeros for exp(x**1000). Keeping the first
exponent and the step apart from the coefficients mends both faults, and the algorithms for dense
power series still apply to what is left.
"""
