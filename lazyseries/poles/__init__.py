"""Values through poles, after Piponi, "On Removing Singularities from Rational Functions"."""

from ..ground.pickling import publish
from .partial import Partial
from .parts import finite_part, pos, principal_part, residue

__all__ = ["Partial", "finite_part", "pos", "principal_part", "residue"]

publish(finite_part, pos, principal_part, residue)
