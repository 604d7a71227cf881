"""SymPy's expressions in terms of those that we have. No limit or series is asked of SymPy."""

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
LISTS = frozenset({"Tuple", "TupleArg", "ExprCondPair"})
_STRUCTURE = frozenset({"Add", "Mul", "Pow", "BooleanTrue", "BooleanFalse", *LISTS, *CONSTANTS})
_EVALUATED = (
    sympy.Sum,
    sympy.Product,
    sympy.Integral,
    sympy.Derivative,
    sympy.Subs,
    sympy.UnevaluatedExpr,
)
_TARGETS = "gamma sqrt erf besselj zeta polygamma Piecewise exp hyper"
_BY_NAME: dict[str, Callable[..., Expr]] = {
    "Li": lambda x: sympy.li(x) - sympy.li(2),
    "lucas": lambda n: sympy.fibonacci(n + 1) + sympy.fibonacci(n - 1),
    "subfactorial": lambda n: sympy.uppergamma(n + 1, -1) / sympy.E,
    "zeta": lambda s, a: sympy.zeta(s) - sympy.harmonic(a - 1, s),
    "DiracDelta": lambda x, *_: sympy.Piecewise((0, sympy.Ne(x, 0))),
    "SingularityFunction": lambda x, a, n: sympy.Piecewise(
        *([(0, sympy.Ne(x, a))] if n.is_negative else [((x - a) ** n, x >= a), (0, True)])
    ),
}


def name_of(node: Expr) -> str:
    return _OUR_NAME.get(type(node).__name__, type(node).__name__)


def callee_for(node: Expr) -> Callee | None:
    """An undefined function is a user's Function of its name, and never one of ours."""
    name = name_of(node)
    if isinstance(node, AppliedUndef):
        found = USERS.get(name)
    else:
        found = CONDITIONS.get(name) or find_built_in(name) or USERS.get(name)
    return found if found and len(node.args) in found.arities else None


def is_supported(node: Expr) -> bool:
    """Whatever its arguments are."""
    is_basic = node.is_Symbol or node.is_Rational or node.is_Float or node.is_Relational
    return bool(is_basic or name_of(node) in _STRUCTURE or callee_for(node))


def _rewritings(node: Expr) -> Iterator[Expr]:
    if isinstance(node, _EVALUATED) and not node.has(sympy.Limit):
        yield node.doit()
    elif isinstance(node, sympy.ITE | sympy.Xor | sympy.Implies):
        yield node.to_nnf()
    elif rule := not isinstance(node, AppliedUndef) and _BY_NAME.get(name_of(node)):
        yield rule(*node.args)
    elif node.is_Function or node.is_NumberSymbol:
        for target in _TARGETS.split():
            with suppress(TypeError, ValueError, NotImplementedError):
                options = {"piecewise": False} if target == "gamma" else {}
                yield node.rewrite(getattr(sympy, target), deep=False, **options)


def supported(node: Expr) -> Expr:
    """The node, rewritten if it must be."""
    if node.is_Relational and (node.lhs.is_infinite or node.rhs.is_infinite):  # we are finite
        return node.func(*(side if side.is_infinite else 0 for side in node.args))
    if is_supported(node):
        return node
    for rewritten in _rewritings(node):
        if (
            not rewritten.has(type(node))
            or is_supported(rewritten)
            and node not in rewritten.atoms(type(node))
        ):
            return rewritten
    raise FormulaError(f"SymPy's {name_of(node)} is not supported, in {brief(str(node))}.")
