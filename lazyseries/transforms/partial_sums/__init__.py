"""Values through poles, after Dan Piponi, "On Removing Singularities from Rational Functions".

The function 1/(x + x²) - 1/(x + 2x²) tends to 1 at 0, but evaluating it there divides by zero. A
Laurent series shows the two poles cancelling. Its coefficients are of no use at any other point z,
though, since a value there is an infinite sum.

Piponi's idea is to store the infinite sums in place of the coefficients. For f = Σ aᵢ·xⁱ and a
fixed z, the jth *partial sum* is the tail from xʲ on, divided by xʲ and evaluated at z:

    sⱼ = aⱼ + aⱼ₊₁·z + aⱼ₊₂·z² + ...

The sums of a constant and of x are known. Those of a sum, a product and a reciprocal follow from
the sums of the operands in finitely many steps. So running f on the sums of x gives those of f,
exactly. And s₀ is f less its principal part, at z, which is what `pos(f, z)` returns.

For example, 1/(x + x²) = 1/x - 1 + x - ..., and at z = 2 its value is 1/6. The first sum is
s₋₁ = 2·(1/6) = 1/3. Since sⱼ = aⱼ + z·sⱼ₊₁, the next is s₀ = (1/3 - 1)/2 = -1/3, although the
series diverges at 2.

>>> x = Partial.variable(2)
>>> (1 / (x + x**2)).sums().take(2)
[Fraction(1, 3), Fraction(-1, 3)]

This differs from the paper in two ways. A reciprocal skips leading zero *coefficients*, not zero
sums, so each number also carries its ordinary series. And functions that are not rational have
sums too, which come from their series and their value at z.

Read `sums` for the rules, and then `partial` for the kind of number that applies them lazily, and
`kernel` for how `pos` reads its answer off that. `pos` itself is in `lazyseries.api.laurent`.
"""
