"""Limits and expansions."""
