"""A pendulum released from the horizontal, θ'' = -sin θ, solved by series."""

from lazyseries import Series, fix, pi, sin

angle, speed = fix(lambda a, v: (v.integral(pi / 2), -sin(a).integral()), name="t")
print("θ(t) =", angle.truncate(10))

# The series converges only for |t| < 2.6, but a Padé approximant carries on past that.
swing: Series = angle - pi / 2
top, bottom = swing.pade(20, 20)
half_period = 3.7081493546027438
print(f"θ at half a period: {float(pi / 2) + top(half_period) / bottom(half_period):.5f}")
