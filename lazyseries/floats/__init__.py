"""Functions of floats that are accurate everywhere. All but `stable` itself needs NumPy."""

from ..ground.pickling import publish
from .stable import stable

__all__ = ["stable"]

publish(stable)
