"""Transseries, after van der Hoeven, "Meta-expansion of transseries"."""

from ..ground.pickling import publish
from .transseries import Transseries, fixed_point

__all__ = ["Transseries", "fixed_point"]
publish(fixed_point, module=__name__)
