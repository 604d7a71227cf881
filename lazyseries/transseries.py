"""Transseries: expansions at +∞ of integrals, sums, inverses and fixed points with no closed form.

This is the public module. `lazyseries.asymptotics.transseries` explains the method, which is that
of van der Hoeven, "Meta-expansion of transseries".
"""

from lazyseries.asymptotics.transseries.transseries import Transseries, fixed_point
from lazyseries.core.runtime.pickling import publish

__all__ = ["Transseries", "fixed_point"]
publish(fixed_point, module=__name__)
