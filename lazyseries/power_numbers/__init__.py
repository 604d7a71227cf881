"""Two-term asymptotics, after Olver and Rees, "PowerNumbers.jl"."""

from .numbers import LogNumber, PowerNumber, eps

__all__ = ["LogNumber", "PowerNumber", "eps"]
