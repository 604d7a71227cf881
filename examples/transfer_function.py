"""The gain of a control loop at zero frequency, where the plant's own formula divides by zero."""

from typing import Any

from lazyseries import Matrix, limit, oo, pos, residue

# A motor: the states are its angle and its speed, and the input drives the speed.
A = Matrix([[0, 1], [0, -2]])


def plant(s: Any) -> Any:
    """The angle's response. The matrix is singular at s = 0."""
    return (s - A).solve([0, 1])[0]


def closed_loop(s: Any) -> Any:
    gain = (3 + 1 / s) * plant(s)
    return gain / (1 + gain)


print("residue of the plant at 0:", residue(plant, 0))
print("closed-loop gain at 0:", pos(closed_loop, 0))
print("error on a parabolic input:", limit(lambda s: (1 - closed_loop(s)) / s**2, 0))
print("roll-off:", limit(lambda s: s**2 * closed_loop(s), oo), "/ s**2")
