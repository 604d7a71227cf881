"""Exact constants."""
