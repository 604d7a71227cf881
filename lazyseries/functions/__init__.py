"""The function table: each function's rules, stated once for every kind of number."""

from . import elementary, special
from .function import Function
from .powers import power

__all__ = ["Function", "elementary", "power", "special"]
