"""Transforms at floats."""
