"""Transforms that run a function on a matrix, after Piponi, "Automatic even/odd splitting"."""
