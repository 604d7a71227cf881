"""Transseries, after van der Hoeven, "Meta-expansion of transseries"."""

from lazyseries.asymptotics.transseries.transseries import Transseries, fixed_point
from lazyseries.core.runtime.pickling import publish

__all__ = ["Transseries", "fixed_point"]
publish(fixed_point, module=__name__)
