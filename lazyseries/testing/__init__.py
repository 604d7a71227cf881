"""Laws to check on your own numbers and transforms, and Hypothesis strategies for ours."""

try:
    import hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError("lazyseries.testing needs Hypothesis: pip install hypothesis") from error

from lazyseries.testing import strategies
from lazyseries.testing.laws import check_field_laws, check_homomorphism, check_ring_laws
from lazyseries.testing.transform_laws import check_linear, check_same_transform

__all__ = [
    "check_field_laws",
    "check_homomorphism",
    "check_linear",
    "check_ring_laws",
    "check_same_transform",
    "strategies",
]
