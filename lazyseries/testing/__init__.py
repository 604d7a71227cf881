"""Laws to check on your own algebra, and Hypothesis strategies for ours."""

try:
    import hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError("lazyseries.testing needs Hypothesis: pip install hypothesis") from error

from . import strategies
from .laws import check_field_laws, check_homomorphism, check_ring_laws

__all__ = ["check_field_laws", "check_homomorphism", "check_ring_laws", "strategies"]
