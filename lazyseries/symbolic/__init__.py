"""Exact constants and the table of functions."""
