"""Functions that solve a linear differential equation with polynomial coefficients.

An entry states its equation, and how it starts at each singular point and at infinity. `sketches`
reads those first terms, `frobenius` continues each to a series, and `solutions` joins the series.
"""
