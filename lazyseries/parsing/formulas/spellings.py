"""The names by which people and other systems call each function.

A *reserved* name, such as sin or ln in any case of letters, always means its function. Every other
spelling counts only where it is called, so `floor` or `root` may still be a variable.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Callee, Head, Tree, call, leaf
from lazyseries.parsing.formulas.type_check import truth
from lazyseries.symbolic.functions.table import BUILT_IN, RESERVED, USERS
from lazyseries.symbolic.special.lookup import all_built_ins, find_built_in

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_HYPERBOLIC = tuple(f"{name}h" for name in _CIRCULAR)
INVERTIBLE = (*_CIRCULAR, *_HYPERBOLIC)  # those for which f^-1 means the inverse function
# Each table from here on maps a spelling in lower case to the library's name.
_INVERSES = {f"{arc}{name}": f"a{name}" for name in INVERTIBLE for arc in ("a", "arc")}
_INVERSES |= {f"ar{name}": f"a{name}" for name in _HYPERBOLIC}
# The reserved spellings.
_RESERVED = {"ln": "log", "lgamma": "loggamma", "psi": "digamma", "productlog": "LambertW"}
_RESERVED |= {"expintegralei": "Ei", "cosec": "csc", "tg": "tan"}
_RESERVED |= {alias: name for alias, name in _INVERSES.items() if name in RESERVED}
_RESERVED |= {name.lower(): name for name in RESERVED}
# The spellings that count only where they are called.
_UNRESERVED = _INVERSES | {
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
# These are not accepted, but the error suggests the function.
_IN_FULL = {"sine": "sin", "cosine": "cos", "tangent": "tan", "logarithm": "log"}
_IN_FULL |= {"squareroot": "sqrt", "exponential": "exp", "fact": "factorial"}
# The functions that people write with no brackets, as in sin x.
BARE = frozenset(
    [*INVERTIBLE, *_INVERSES, "log", "ln", "exp", "sqrt", "cbrt", "abs", "cosec", "tg"]
)
BARE |= {"ctg", "arctg", "sgn", "erf"}


class Spelling(NamedTuple):
    """A function that the library lacks, whose call is written as another tree: pow(a, b) is a^b.

    Attributes:
        name: Its name, for errors.
        arities: The numbers of arguments that it takes.
        build: Returns the tree of a call, given those of the arguments.
    """

    name: str
    arities: Sequence[int]
    build: Callable[..., Tree]


Called = Callee | Spelling  # whatever a name before a bracket may stand for


def _call_built_in(name: str, *args: Tree) -> Tree:
    return call(find_built_in(name) or BUILT_IN[name], *args)


def _power(base: Tree, exponent: Tree) -> Tree:
    return Tree(Head.POWER, base, exponent)


def radical(index: Tree, x: Tree) -> Tree:
    """Return the tree of a root of x. An odd root of a negative number is real, as at school."""
    n = index.data if index.head is Head.NUMBER and type(index.data) is int else None
    if n in (2, 3):
        return _call_built_in("sqrt" if n == 2 else "cbrt", x)
    exponent = Tree(Head.QUOTIENT, tree_of(1), index)
    principal = _power(x, exponent)
    if n is None or n % 2 == 0:
        return principal
    reflected = Tree(Head.NEGATIVE, _power(Tree(Head.NEGATIVE, x), exponent))
    is_negative = Tree(Head.RELATION, x, tree_of(0), data="<")
    branches = Tree(Head.LIST, reflected, is_negative), Tree(Head.LIST, principal, truth(True))
    return _call_built_in("Piecewise", *branches)


def _spellings(names: str, arity: int, build: Callable[..., Tree]) -> dict[str, Spelling]:
    """Return the entries of the table for some names, given with spaces between them."""
    return {name: Spelling(name, (arity,), build) for name in names.split()}


PI = leaf(Head.CONSTANT, "pi")
_SPELLINGS = {
    **_spellings("pow power", 2, _power),
    **_spellings("radical", 2, radical),
    **_spellings("root surd nthroot", 2, lambda x, n: radical(n, x)),
    **_spellings("square", 1, lambda x: _power(x, tree_of(2))),
    **_spellings("exp2", 1, lambda x: _power(tree_of(2), x)),
    **_spellings("numpysinc", 1, lambda x: _call_built_in("sinc", Tree(Head.PRODUCT, PI, x))),
}
# The functions that take a subscript. It is the first argument, but the second of log and root.
SUBSCRIPTED = {"J": "besselj", "Y": "bessely", "Li": "polylog", "log": "log", "root": "root"}
# These letters are often numbers. They are functions only before \left(, as in our own LaTeX.
BEFORE_LEFT = {"K": "elliptic_k", "E": "elliptic_e"}
SUBSCRIPTED_BEFORE_LEFT = {"I": "besseli", "K": "besselk", "E": "expint"}
# The function that other systems mean by a name, when it has this number of arguments.
_OVERLOADS = {("atan", 2): "atan2", ("polygamma", 1): "digamma", ("digamma", 2): "polygamma"}
_OVERLOADS |= {("gamma", 2): "uppergamma", ("Ei", 2): "expint", ("li", 2): "polylog"}
_LOG_TO_BASE = re.compile(r"log([0-9]{1,5})")  # such as log2 and log10


def reserved(name: str) -> Callee | None:
    """Return the function for which the name is reserved, in any case of letters, or None."""
    own_name = _RESERVED.get(name.lower())
    return None if own_name is None else BUILT_IN[own_name]


def _folded(name: str) -> str:
    """Return the name without capitals and underscores, so that BesselJ matches bessel_j."""
    return name.lower().replace("_", "")


def _unreserved(name: str) -> Called | None:
    """Return the library's function, if any, that a name which is not reserved may stand for."""
    key = _folded(name)
    logarithm = _LOG_TO_BASE.fullmatch(key)
    if logarithm:
        base = int(logarithm[1])
        return Spelling(name, (1,), lambda x: _call_built_in("log", x, tree_of(base)))
    if name in ("Li", "w"):  # here the case matters: Li is not li, and only W is Lambert's function
        return None
    if len(key) == 1 and key not in _UNRESERVED:
        return None
    wanted = _folded(_UNRESERVED.get(key, key))
    matches = (f for own_name, f in all_built_ins().items() if _folded(own_name) == wanted)
    return _SPELLINGS.get(key) or BUILT_IN.get(name) or next(matches, None)


def function_named(name: str) -> Called | None:
    """Return the function that the name stands for where it is called, or None.

    A user's function of exactly that name comes first. Then come the reserved names, a user's
    function in another case of letters, and the other spellings.
    """
    in_other_case = (f for own_name, f in USERS.items() if own_name.lower() == name.lower())
    return USERS.get(name) or reserved(name) or next(in_other_case, None) or _unreserved(name)


def with_arity(function: Called, arity: int) -> Called:
    """Return the function that is meant with this many arguments: atan(y, x) is atan2(y, x)."""
    is_built_in = function is BUILT_IN.get(function.name)
    other = _OVERLOADS.get((function.name, arity))
    if is_built_in and other:
        return find_built_in(other) or function
    return function


def unknown_function(name: str) -> str:
    """Return the message for a call of an unknown name, with a hint if one is safe.

    A function is suggested only for its name in full, or for its letters in another order. One that
    merely has a similar name is another function: erfcx is not erfc.
    """
    if name in ("lg", "ld", "lb"):
        return f"{name} is ambiguous. Write log2(x) or log10(x)."
    message = f"{name} is not a known function."
    letters = sorted(name.lower())
    anagrams = (
        known for known in (*RESERVED, *USERS) if len(known) > 2 and sorted(known) == letters
    )
    meant = _IN_FULL.get(name.lower()) or min(anagrams, default=None)
    if meant and meant[0] == name[0].lower():
        return f"{message} Did you mean {meant}?"
    if len(name) == 1:
        return f"{message} For a product, write {name}*(...)."
    return message
