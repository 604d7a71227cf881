"""Two pictures: how far Taylor and Padé reach, and what `stable` does for a formula that cancels.

`python examples/picture.py docs` makes those of the README.
"""

import sys
from pathlib import Path

from lazyseries import plot, stable

folder = Path(sys.argv[1] if sys.argv[1:] else ".")
pictures = {
    "approximations": plot("log(1 + x)", (-0.95, 5), orders=[3, 8, 21], pade=[(1, 1), (3, 3)]),
    "errors": plot(stable("(x - sin(x))/x^3"), (1e-9, 100)),
}
for name, axes in pictures.items():
    axes.figure.set_size_inches(7, 3.6)
    axes.figure.savefig(folder / f"{name}.png", dpi=110)
print("drew", sum(len(axes.lines) for axes in pictures.values()), "curves")
