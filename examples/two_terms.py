"""The three applications of Olver and Rees, each checked against mpmath."""

from fractions import Fraction
from typing import Any

import mpmath as mp  # type: ignore[import-untyped]

from lazyseries import Matrix, eps, gamma, log, pi, sqrt

mp.mp.dps = 40
SMALL = 2.0**-30


def report(title: str, found: Any, truth: Any, tolerance: float) -> None:
    print(f"{title}: {found}")
    assert abs(found(SMALL) / truth - 1) < tolerance


# A rational function that is only known through a linear solve, at infinity.
ROWS = [[1, 2, 0], [3, -1, 4], [0, 5, 2]]
resolvent = (1 / eps - Matrix(ROWS)).solve([1, 1, 1])[0]
truth = mp.lu_solve(mp.eye(3) / SMALL - mp.matrix(ROWS), mp.ones(3, 1))[0]
report("resolvent", resolvent, truth, 1e-15)


def hypergeometric_near_one(a: float, b: float, c: float, w: Any) -> Any:
    """2F1(a, b; c; 1 - w), by the connection formula between 0 and 1."""

    def near_zero(a: float, b: float, c: float) -> Any:
        return 1 + a * b / c * w  # all that a power number can hold of Gauss's series

    s = c - a - b
    regular = gamma(c) * gamma(s) / (gamma(c - a) * gamma(c - b)) * near_zero(a, b, 1 - s)
    singular = gamma(c) * gamma(-s) / (gamma(a) * gamma(b)) * near_zero(c - a, c - b, 1 + s)
    return regular + w ** round(s, 12) * singular


parameters = 1.154, 1.2543, 1.3543345
found = hypergeometric_near_one(*parameters, eps)
report("2F1 at 1 - eps", found, mp.hyp2f1(*parameters, 1 - SMALL), 1e-9)

# Stieltjes transforms on [-1, 1], at the end of the interval.
z = 1 + eps
cuts = [0, *(mp.mpf(10) ** -k for k in range(12, -1, -1))]
chebyshev = pi / (sqrt(eps) * sqrt(z + 1))
truth = mp.quad(lambda t: 1 / (1 + SMALL - mp.cos(t)), [*cuts, mp.pi])
report("weight 1/sqrt(1 - t^2)", chebyshev, truth, 1e-14)
assert chebyshev.alpha == Fraction(-1, 2)
report("flat weight", log((z + 1) / (z - 1)), mp.quad(lambda u: 1 / (SMALL + u), [*cuts, 2]), 1e-9)
