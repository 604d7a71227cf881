"""A function of a square matrix, such as its exponential or its square root.

f(M) depends only on the values of f at the eigenvalues of M, and on derivatives of f at those that
repeat. It equals p(M) for any polynomial p that has the same values and derivatives there. So the
work lies in finding the eigenvalues, and the best way to do that depends on what the entries are
and on where the zeros are. An automaton applies its function to a matrix, and so comes here too.

Read the modules in this order:

1. `classification` names the kind of the entries and the shape of the matrix.
2. `methods` has the entry point, `evaluate`, and one method for each kind and each shape.
3. `eigenspaces` finds eigenvalues and the projections onto their spaces, exactly or in balls.
4. `roots` writes the roots of a rational polynomial as exact constants.
5. `float_matrices` is the method for floats.
6. `newton_series` is the method for power series.
"""
