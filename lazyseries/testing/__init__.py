"""Laws to check on your own numbers and transforms, and Hypothesis strategies for ours.

Each `check_` function tries a set of laws on drawn values. It returns None if they hold, and
otherwise raises an AssertionError that names the law and the smallest values that break it.

To read the code, start with `search`, which turns a law into a Hypothesis test. `laws` has the
axioms of rings and fields, and `mixing` the laws for plain integers and fractions among them.
`transform_laws` checks transforms, and compares their values with `results`. `strategies` draws the
library's numbers, and its functions come from `formulas`.
"""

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
