"""The units of the running error bounds, and how large a bound may be.

A bound of b units says that a float is within b·2⁻⁵³ of the true value. So rounding a result y to
a float costs at most |y| units.
"""

UNIT = 2.0**-53
# The smallest positive float, in units. A product or a quotient may lose that much to underflow.
UNDERFLOW = 2.0**-1021
# A bound times this is a *margin*: an absolute distance that is 1024 times the possible error. A
# value further than its margin from zero has a sure sign, though the bound is only of first order.
# And a step of that length is not itself lost in rounding.
MARGIN_PER_UNIT = 1024 * UNIT

# A value y is accurate if its bound is at most ALLOWED_UNITS·|y| + NEGLIGIBLE. A bound is usually
# some ten times the actual error.
ALLOWED_UNITS = 256.0
NEGLIGIBLE = 64 * UNDERFLOW  # a bound so small that only underflow is left
