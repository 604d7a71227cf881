"""Values whose pickles are kept in `pickles/`, a file for each release.

`python tests/stored.py` writes the file of the current version, unless there is one.
"""

import pickle
from fractions import Fraction as F
from pathlib import Path

import lazyseries as ls

FOLDER = Path(__file__).parent / "pickles"


def values():
    x, y = ls.Series.variable(), ls.Series.variable("y")
    automaton = ls.Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
    return {
        "constant": ls.sqrt(2) * ls.pi + ls.log(3) / (1 + ls.E) + ls.gamma(F(1, 3)),
        "dual": ls.Dual(ls.Dual(1, 2), F(1, 3)),
        "matrix": ls.Matrix([[1, ls.I], [0.5, x]]),
        "power number": 1 / (2 + ls.eps**ls.pi),
        "log number": ls.log(ls.eps + ls.eps**2),
        "residue": ls.Zmod(7)(3),
        "formula": ls.parse("2n² + 1"),
        "function": ls.LambertW,
        "term": ls.dominant_term("exp(1/(1-x))*log(1-x)", 1, "-"),
        "expansion": ls.expand("gamma(x)", ls.oo, terms=3),
        "closed expansion": ls.expand("x + x^2/(2 - log(x)) + sin(x^3)", order=3),
        "series": (ls.exp(x) - 1).revert()(ls.sin(x)).integral(2) ** F(1, 2) / abs(x - 1),
        "series on a lattice": ls.Series([1, 2, 3], -1, F(1, 2)).derivative().hadamard(x**-2),
        "series modulo n": 1 / (1 - 2 * ls.Series.variable("t", ls.Zmod(5))),
        "nested series": (1 + x * y - ls.polygamma(1, 1 + x)) ** 2,
        "automaton": automaton,
        "error": ls.PoleError("a pole"),
        "parameter": ls.sqrt(ls.Parameter("a", positive=True)) / (1 + ls.Parameter("b")),
        "cases": ls.limit("x^a", ls.oo, var="x", assume="a != 2"),
        "formula with parameters": ls.parse(r"\frac{\sin \omega t}{t}", "t", "omega > 0"),
        "special function": ls.besselj(0, 1) + ls.Si(2),
        "sparse series": ls.Series({10**9: 2, 3: 1}).tail + ls.exp(x).laplace().borel(),
        "two variables": (lambda z, t: (1 + z * t) ** 3)(*ls.Series.variables("z t")),
        "long list of residues": ls.Series(range(300), ring=ls.Zmod(7)),
        "composed automaton": automaton @ automaton + 2 * automaton,
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    with open(FOLDER / f"{ls.__version__}.pickle", "xb") as file:
        pickle.dump(values(), file)
