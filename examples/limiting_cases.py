"""Models whose formulas break down at a value of a parameter, and what they become there."""

from lazyseries import Parameter, cos, expand, limit, oo, substitute

# Box and Cox's transformation is the logarithm at lambda = 0.
print("Box-Cox:", limit("(y^p - 1)/p", 0, var="p", assume="y > 0"))
print("  near there:", expand("(y^p - 1)/p", 0, order=1, var="p", assume="y > 0"))

# Constant elasticity of substitution, between capital K and labour L.
ces, known = "(w*K^r + (1 - w)*L^r)^(1/r)", "K, L > 0, 0 < w < 1"
print("Cobb-Douglas:", limit(ces, 0, var="r", assume=known))
print("Leontief:", limit(ces, -oo, var="r", assume=known))

# An oscillator of frequency w0, driven from rest at a frequency w.
t, w0 = Parameter("t"), Parameter("w0")
resonance = limit(lambda w: (cos(w * t) - cos(w0 * t)) / (w0**2 - w**2), w0)
print("at resonance:", resonance)
print("  with w0 = 2, at t = 10:", substitute(resonance, w0=2, t=10.0))

# Logistic growth at the rate r, from a share p of the capacity.
print("in the long run:", limit("p/(p + (1 - p)*exp(-r*t))", oo, var="t", assume="0 < p < 1"))
