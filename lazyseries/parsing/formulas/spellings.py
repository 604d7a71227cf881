"""The names by which people and other systems call a function.

Only a reserved name is taken away from a formula that has it as its variable. Every other spelling
counts only where it is called.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Callee, Head, Tree, call, leaf
from lazyseries.parsing.formulas.type_check import truth
from lazyseries.symbolic.functions.table import BUILT_IN, RESERVED, USERS
from lazyseries.symbolic.special.lookup import all_built_ins, find_built_in

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
INVERTIBLE = (*_CIRCULAR, *(f"{name}h" for name in _CIRCULAR))
_INVERSES = {f"{arc}{name}": f"a{name}" for name in INVERTIBLE for arc in ("a", "arc")}
_INVERSES |= {f"ar{name}": f"a{name}" for name in INVERTIBLE[6:]}
_ALIASES = {"ln": "log", "lgamma": "loggamma", "psi": "digamma", "productlog": "LambertW"}
_ALIASES |= {"expintegralei": "Ei", "cosec": "csc", "tg": "tan"}
_ALIASES |= {alias: name for alias, name in _INVERSES.items() if name in RESERVED}
_ALIASES |= {name.lower(): name for name in RESERVED}
_FURTHER = _INVERSES | {
    "ceil": "ceiling", "sgn": "sign", "signum": "sign", "conj": "conjugate", "arctan2": "atan2",
    "binom": "binomial", "comb": "binomial", "choose": "binomial", "nchoosek": "binomial",
    "ellipk": "elliptic_k", "ellipe": "elliptic_e", "gammaln": "loggamma", "lngamma": "loggamma",
    "tgamma": "gamma", "fabs": "abs", "absolute": "abs", "cuberoot": "cbrt", "expi": "Ei",
    "maximum": "max", "minimum": "min", "jv": "besselj", "yv": "bessely", "iv": "besseli",
    "kv": "besselk", "ai": "airyai", "bi": "airybi", "sinintegral": "Si", "cosintegral": "Ci",
    "sinint": "Si", "cosint": "Ci", "logintegral": "li", "harmonicnumber": "harmonic",
    "ctg": "cot", "cotan": "cot", "arctg": "atan", "cosech": "csch", "real": "re", "imag": "im",
    "sen": "sin", "senh": "sinh", "arcsen": "asin", "cotg": "cot", "ψ": "digamma", "w": "LambertW",
}  # fmt: skip
_IN_FULL = {"sine": "sin", "cosine": "cos", "tangent": "tan", "logarithm": "log"}
_IN_FULL |= {"squareroot": "sqrt", "exponential": "exp", "fact": "factorial"}
# Those that people write with no brackets.
BARE = frozenset(
    [*INVERTIBLE, *_INVERSES, "log", "ln", "exp", "sqrt", "cbrt", "abs", "cosec", "tg"]
)
BARE |= {"ctg", "arctg", "sgn", "erf"}


class Spelling(NamedTuple):
    """A call that stands for another tree."""

    name: str
    arities: Sequence[int]
    build: Callable[..., Tree]


Called = Callee | Spelling


def _ours(name: str, *args: Tree) -> Tree:
    return call(find_built_in(name) or BUILT_IN[name], *args)


def _power(base: Tree, exponent: Tree) -> Tree:
    return Tree(Head.POWER, base, exponent)


def radical(index: Tree, x: Tree) -> Tree:
    """An odd root of a negative number is real, as it is at school."""
    n = index.data if index.head is Head.NUMBER and type(index.data) is int else 0
    if n in (2, 3):
        return _ours("sqrt" if n == 2 else "cbrt", x)
    exponent = Tree(Head.QUOTIENT, tree_of(1), index)
    if n % 2 == 0:
        return _power(x, exponent)
    negative = Tree(Head.NEGATIVE, _power(Tree(Head.NEGATIVE, x), exponent))
    below = Tree(Head.LIST, negative, Tree(Head.RELATION, x, tree_of(0), data="<"))
    return _ours("Piecewise", below, Tree(Head.LIST, _power(x, exponent), truth(True)))


def _spellings(names: str, arity: int, build: Callable[..., Tree]) -> dict[str, Spelling]:
    return {name: Spelling(name, (arity,), build) for name in names.split()}


PI = leaf(Head.CONSTANT, "pi")
_SPELLINGS = {
    **_spellings("pow power", 2, _power),
    **_spellings("radical", 2, radical),
    **_spellings("root surd nthroot", 2, lambda x, n: radical(n, x)),
    **_spellings("square", 1, lambda x: _power(x, tree_of(2))),
    **_spellings("exp2", 1, lambda x: _power(tree_of(2), x)),
    **_spellings("numpysinc", 1, lambda x: _ours("sinc", Tree(Head.PRODUCT, PI, x))),
}
# A subscript is their first argument, but a logarithm's second.
SUBSCRIPTED = {"J": "besselj", "Y": "bessely", "Li": "polylog", "log": "log", "root": "root"}
# As our own LaTeX writes them, which is their only sure sign: such a letter may be a number too.
BEFORE_LEFT = {"K": "elliptic_k", "E": "elliptic_e"}
SUBSCRIPTED_BEFORE_LEFT = {"I": "besseli", "K": "besselk", "E": "expint"}
_OVERLOADS = {("atan", 2): "atan2", ("polygamma", 1): "digamma", ("digamma", 2): "polygamma"}
_OVERLOADS |= {("gamma", 2): "uppergamma", ("Ei", 2): "expint", ("li", 2): "polylog"}


def reserved(name: str) -> Callee | None:
    return BUILT_IN[_ALIASES[name.lower()]] if name.lower() in _ALIASES else None


def _further(name: str) -> Called | None:
    """In any case of letters, but Li is another function than li, and w is none."""
    key = name.lower().replace("_", "")
    if key[:3] == "log" and key[3:].isascii() and key[3:].isdigit() and len(key) < 9:
        return Spelling(name, (1,), lambda x: _ours("log", x, tree_of(int(key[3:]))))
    if name in ("Li", "w") or len(key) == 1 and key not in _FURTHER:
        return None
    wanted = _FURTHER.get(key, key).lower().replace("_", "")
    found = (f for n, f in all_built_ins().items() if n.lower().replace("_", "") == wanted)
    return _SPELLINGS.get(key) or BUILT_IN.get(name) or next(found, None)


def function_named(name: str) -> Called | None:
    by_any_case = (f for n, f in USERS.items() if n.lower() == name.lower())
    return USERS.get(name) or reserved(name) or next(by_any_case, None) or _further(name)


def with_arity(function: Called, arity: int) -> Called:
    """Other systems have one name for several functions, and count the arguments."""
    is_ours = function is BUILT_IN.get(function.name)
    other = _OVERLOADS.get((function.name, arity)) if is_ours else None
    return other and find_built_in(other) or function


def unknown_function(name: str) -> str:
    """A hint mends only the spelling: a function with a similar name is another function."""
    if name in ("lg", "ld", "lb"):
        return f"{name} is ambiguous. Write log2(x) or log10(x)."
    jumbled = (n for n in (*RESERVED, *USERS) if sorted(n) == sorted(name.lower()) and n[2:])
    meant = _IN_FULL.get(name.lower()) or min(jumbled, default=None)
    if meant and meant[0] == name[0].lower():
        return f"{name} is not a known function. Did you mean {meant}?"
    return f"{name} is not a known function." + f" For a product, write {name}*(...)." * (
        len(name) == 1
    )
