"""Transseries, after van der Hoeven, "Meta-expansion of transseries". The method is heuristic."""

from .transseries import Transseries, fixed_point

__all__ = ["Transseries", "fixed_point"]
Transseries.__module__ = fixed_point.__module__ = __name__
