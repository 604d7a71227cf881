"""Faster ways to the same coefficients, which only the whole expression shows.

`recognising` finds a closed form. Over the rationals that gives a recurrence, and modulo n an
equation for Newton's iteration. A quotient of polynomials gives any one coefficient directly.
All this loads with the first request that is long enough to repay it.
"""
