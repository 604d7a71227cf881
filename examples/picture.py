"""Taylor polynomials stop at the radius of convergence, and Padé approximants do not.

`python examples/picture.py docs/approximations.png` makes the picture in the README.
"""

import sys

from lazyseries import plot

axes = plot("log(1 + x)", (-0.95, 5), orders=[3, 8, 21], pade=[(1, 1), (3, 3)])
axes.figure.set_size_inches(7, 3.6)
axes.figure.savefig(sys.argv[1] if sys.argv[1:] else "approximations.png", dpi=110)
print("drew", len(axes.lines), "curves")
