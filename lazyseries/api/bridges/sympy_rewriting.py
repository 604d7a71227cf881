"""SymPy's expressions in terms of those that we have.

A node is *supported* if our trees have its operation. For any other, SymPy is asked to evaluate it,
or to rewrite it with other functions. It is never asked for a limit or a series.

Nodes are recognised by the names of their classes. A few of those, such as `TupleArg` and
`ExprCondPair`, are not among SymPy's public names. If one is renamed, that node is refused.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeAlias

import sympy
from sympy.core.function import AppliedUndef

from lazyseries.core.trees.text import brief
from lazyseries.core.trees.tree import Callee
from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.type_check import CONDITIONS
from lazyseries.symbolic.constants.constant import CONSTANTS
from lazyseries.symbolic.functions.table import USERS
from lazyseries.symbolic.special.lookup import find_built_in

Expr: TypeAlias = sympy.Expr
THEIR_NAME = {"abs": "Abs", "max": "Max", "min": "Min"}
_OUR_NAME = {theirs: ours for ours, theirs in THEIR_NAME.items()}
_OUR_NAME |= {"Exp1": "E", "Pi": "pi", "ImaginaryUnit": "I", "exp_polar": "exp"}
# The nodes that only group their arguments: the lists of hyper, and the pairs of Piecewise.
LISTS = frozenset({"Tuple", "TupleArg", "ExprCondPair"})
_STRUCTURE = frozenset({"Add", "Mul", "Pow", "BooleanTrue", "BooleanFalse", *LISTS, *CONSTANTS})
# The unevaluated operations, which `doit` may carry out.
_EVALUATED = (
    sympy.Sum,
    sympy.Product,
    sympy.Integral,
    sympy.Derivative,
    sympy.Subs,
    sympy.UnevaluatedExpr,
)
# The functions in terms of which SymPy is asked to rewrite a node, in turn.
_TARGETS = "gamma sqrt erf besselj zeta polygamma Piecewise exp hyper"


def _singularity_function(x: Expr, a: Expr, n: Expr) -> Expr:
    """Return Macaulay's bracket <x - a>**n. For a negative n it has no value at a."""
    if n.is_negative:
        return sympy.Piecewise((0, sympy.Ne(x, a)))
    return sympy.Piecewise(((x - a) ** n, x >= a), (0, True))


# Our own rewritings, which are used in place of SymPy's.
_BY_NAME: dict[str, Callable[..., Expr]] = {
    "Li": lambda x: sympy.li(x) - sympy.li(2),
    "lucas": lambda n: sympy.fibonacci(n + 1) + sympy.fibonacci(n - 1),
    "subfactorial": lambda n: sympy.uppergamma(n + 1, -1) / sympy.E,
    "zeta": lambda s, a: sympy.zeta(s) - sympy.harmonic(a - 1, s),
    "DiracDelta": lambda x, *_: sympy.Piecewise((0, sympy.Ne(x, 0))),
    "SingularityFunction": _singularity_function,
}


def head_name(node: Expr) -> str:
    """Return the name of the node's operation or constant, in our spelling."""
    return _OUR_NAME.get(type(node).__name__, type(node).__name__)


def callee_for(node: Expr) -> Callee | None:
    """Return our function for the node, if there is one that takes so many arguments.

    An undefined function of SymPy's means a user's `Function` of its name, and never a built-in.
    """
    name = head_name(node)
    if isinstance(node, AppliedUndef):
        found = USERS.get(name)
    else:
        found = CONDITIONS.get(name) or find_built_in(name) or USERS.get(name)
    return found if found and len(node.args) in found.arities else None


def is_supported(node: Expr) -> bool:
    """Return whether we have the node's own operation, whatever its arguments are."""
    is_basic = node.is_Symbol or node.is_Rational or node.is_Float or node.is_Relational
    return bool(is_basic or head_name(node) in _STRUCTURE or callee_for(node))


def _rewritings(node: Expr) -> Iterator[Expr]:
    """Yield expressions that equal the node, some of which may be supported."""
    if isinstance(node, _EVALUATED) and not node.has(sympy.Limit):
        yield node.doit()
    elif isinstance(node, sympy.ITE | sympy.Xor | sympy.Implies):
        yield node.to_nnf()
    elif not isinstance(node, AppliedUndef) and head_name(node) in _BY_NAME:
        yield _BY_NAME[head_name(node)](*node.args)
    elif node.is_Function or node.is_NumberSymbol:
        for target in _TARGETS.split():
            with suppress(TypeError, ValueError, NotImplementedError):
                options = {"piecewise": False} if target == "gamma" else {}
                yield node.rewrite(getattr(sympy, target), deep=False, **options)


def supported(node: Expr) -> Expr:
    """Return the node if it is supported, and otherwise a rewriting of it, or raise FormulaError.

    Only the node's own operation is dealt with. The parts of the result may need rewriting in turn.
    """
    if node.is_Relational and (node.lhs.is_infinite or node.rhs.is_infinite):
        # Our values are finite, and any finite value compares with an infinity as 0 does.
        return node.func(*(side if side.is_infinite else 0 for side in node.args))
    if is_supported(node):
        return node
    for rewritten in _rewritings(node):
        if not rewritten.has(type(node)):
            return rewritten
        # The operation may remain further down, so long as this very node is gone.
        if is_supported(rewritten) and node not in rewritten.atoms(type(node)):
            return rewritten
    raise FormulaError(f"SymPy's {head_name(node)} is not supported, in {brief(str(node))}.")
