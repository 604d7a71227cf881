"""The function table, with each function's rules stated once, and the dispatcher that reads it."""

from . import elementary, extrema, gamma_zeta, integrals, lambert
from .function import Function
from .powers import power

__all__ = ["Function", "elementary", "extrema", "integrals", "lambert", "power", "gamma_zeta"]
