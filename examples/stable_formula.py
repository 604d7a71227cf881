"""A formula that keeps its digits near a removable singularity."""

from typing import Any

from lazyseries import exp, expand, pos


def phi(x: Any) -> Any:
    """A weight of exponential integrators. As written, it cancels to nothing near 0."""
    return (exp(x) - 1 - x - x**2 / 2) / x**3


near_zero = expand(phi, order=8)
print("near 0:", expand(phi, order=3))


def stable(x: float) -> float:
    return float(near_zero(x) if abs(x) < 0.1 else phi(x))


for point in (1e-6, 1e-3, 0.09):
    truth = pos(phi, point)
    errors = [abs(value / truth - 1) for value in (phi(point), stable(point))]
    print(f"x = {point}: relative error {errors[0]:.0e} as written, {errors[1]:.0e} stable")
