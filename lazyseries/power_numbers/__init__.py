"""Two-term asymptotics, after Olver and Rees, "PowerNumbers.jl"."""

from .logs import LogNumber
from .numbers import PowerNumber, eps

__all__ = ["LogNumber", "PowerNumber", "eps"]
