"""Stirling's series twice: from the gamma function, and from its recurrence alone."""

from math import factorial

from lazyseries import expand, limit, oo
from lazyseries.transseries import Transseries

print("correction:", expand("n! / (sqrt(2 pi n) (n/e)^n)", oo, terms=4))

x = Transseries.variable()
product = x.product().expand(4)
print("P(x + 1) = x P(x):", product)
print("the constant that the recurrence leaves open:", limit("gamma(x)/(x^x e^-x/sqrt(x))", oo))

estimate = expand("x!", oo, terms=5)(10.0)
print(f"10! is {factorial(10)}, and five terms give {estimate:.1f}")
