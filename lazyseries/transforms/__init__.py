"""Transforms that run a function on a matrix, after Piponi, "Automatic even/odd splitting"."""

from ..ground.pickling import publish
from .automata import Automaton
from .derivatives import derivative
from .differences import divided_difference
from .dual import Dual
from .gradients import gradient
from .matrix import Matrix
from .sections import even, multisection, odd

__all__ = [
    "Automaton", "Dual", "Matrix", "derivative", "divided_difference", "even", "gradient",
    "multisection", "odd",
]  # fmt: skip


publish(derivative, divided_difference, even, gradient, multisection, odd)
