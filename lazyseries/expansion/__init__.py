"""Finite results: terms in a general asymptotic scale, and an infectious remainder."""

from .expansion import Expansion, power_expansion
from .terms import Term

__all__ = ["Expansion", "Term", "power_expansion"]
