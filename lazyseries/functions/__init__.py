"""The function table, with each function's rules stated once, and the dispatcher that reads it."""

from . import elementary, extrema, special
from .function import Function
from .powers import power

__all__ = ["Function", "elementary", "extrema", "power", "special"]
