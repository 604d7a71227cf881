"""Transseries, after van der Hoeven, "Meta-expansion of transseries". The method is heuristic."""

from ..ground.pickling import publish
from .transseries import Transseries, fixed_point

__all__ = ["Transseries", "fixed_point"]
publish(Transseries, fixed_point, module=__name__)
