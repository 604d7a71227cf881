"""Two-term asymptotics, after Sheehan Olver and Matthew Rees.

The paper is "PowerNumbers.jl: a fast approach to automatic asymptotics". A dual number keeps the
terms in ε⁰ and ε¹ of an expansion. A *power number* keeps the first two terms whatever their
exponents, which may be negative or fractional:

    a·ε^α + b·ε^β + o(ε^β),   as ε falls to 0, with α <= β.

Each operation works out the two leading terms of its result and drops the rest, so it takes
constant time. Yet running a function on 1/ε shows how it behaves at infinity, and running it on
1 - ε shows a branch point at 1. For example, at z = 1/ε the quotient (z² + z)/(2z² + 1) is
(ε⁻² + ε⁻¹)/(2ε⁻² + 1), and long division gives 1/2 + ε/2:

>>> z = 1 / eps
>>> print((z**2 + z) / (2 * z**2 + 1))
1/2 + eps/2 + o(eps)

The price is that cancellation uses terms up. Once both are gone only a remainder is left, and an
operation that needs a leading term raises PrecisionError. Unlike the paper, we treat the remainder
as part of every number, so that a result claims only what is true of all the functions that its
operands could stand for. The manual's page of guarantees lists the rules that this changes.

Read `numbers` first. `logs` has the numbers s·log ε + c that logarithms give, and `truncation`
finds the first two terms of a series, an expansion or a dual.
"""
