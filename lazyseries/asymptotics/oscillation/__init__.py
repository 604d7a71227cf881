"""Bounded oscillations."""
