"""The engine that computes coefficients."""
