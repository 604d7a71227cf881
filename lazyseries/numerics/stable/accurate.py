"""What `stable` returns."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal, TypeVar, cast, overload

import numpy as np

from lazyseries.asymptotics.limit import limit
from lazyseries.core.number.arrays import Array, ieee_semantics, is_array
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.masks import has_mask, keeping_mask, keeping_masks
from lazyseries.core.number.num import Num
from lazyseries.core.number.results import UsersFunction
from lazyseries.core.number.scalars import Number, native
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees.evaluation import TreeFunction
from lazyseries.errors import DomainError
from lazyseries.numerics.stable.branch_free import BranchFreeFunction
from lazyseries.numerics.stable.branches import DecisionTree, formulas_in, record, with_leaves
from lazyseries.numerics.stable.checking import check, leaves_at
from lazyseries.numerics.stable.programs import as_float
from lazyseries.numerics.stable.source import LANGUAGES, RESERVED, formula_text, outline
from lazyseries.numerics.stable.zeros import GRID, recognised, zeros
from lazyseries.parsing.inputs import Differentiator, FunctionLike, SuppliesDerivatives, as_function
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.symbolic.constants.float_recognition import find_meant
from lazyseries.symbolic.constants.rounded import READING, FloatReading
from lazyseries.symbolic.forms.form import SymbolicSum
from lazyseries.transforms.duals.derivative import plain_derivative

N = TypeVar("N", bound=Num)


def _recorded(
    f: UsersFunction, points: Sequence[Exact], meant: dict[float, SymbolicSum]
) -> tuple[DecisionTree, bool]:
    """The plan, and whether f has a float that is plainly rounded."""
    token = READING.set(reading := FloatReading(meant))
    try:
        return record(f, points), reading.has_constants
    finally:
        READING.reset(token)


def _plan(f: UsersFunction, points: Sequence[Exact]) -> DecisionTree:
    """A rounded float that just fails to cancel at a troubled place is read as what would."""
    meant: dict[float, SymbolicSum] = {}
    plan, has_rounded = _recorded(f, points, meant)
    if not has_rounded:
        return plan
    centres: list[Exact | float] = [0, *points, math.inf, -math.inf]
    with ieee_semantics():
        for smooth in formulas_in(plan):
            places = zeros(smooth.formula.tracer, smooth.tree, np.abs(GRID) > 1e-6)[:8]
            centres += [c for x in places if (c := recognised(x, smooth.tree)) is not None]
    for centre in dict.fromkeys(centres):
        find_meant(partial(limit, f, centre), meant)
    return _recorded(f, points, meant)[0] if meant else plan


class Stable(SuppliesDerivatives):
    """A function of floats and arrays. Any other kind of number goes to the original function."""

    __slots__ = ("_at", "_f", "_given", "_plan", "_plans")

    def __init__(self, f: FunctionLike, at: Sequence[Exact]) -> None:
        self._given, self._f, self._at = f, as_function(f), tuple(at)
        self._plan = _plan(self._f, self._at)
        self._plans = {0: self._plan}
        if isinstance(self._plan, BranchFreeFunction):
            self._plan.findings  # noqa: B018 (the branches of a larger plan wait for their first point)

    @overload
    def __call__(self, x: float | Exact) -> float: ...
    @overload
    def __call__(self, x: N) -> N: ...
    @overload
    def __call__(self, x: Array | Sequence[Any]) -> Array: ...
    def __call__(self, x: Any) -> Any:
        if type(x) is float:
            return self._plan.at(x)
        if has_mask(x):
            return keeping_mask(self, x)
        return self._f(x) if _is_symbolic(x := native(x)) else _evaluate(self._plan, x)

    def _derivative_at(self, x: Number, n: int, general: Differentiator) -> Number:
        if has_mask(x):
            return cast(Number, keeping_masks(self._derivative_at, x, n, general))
        if _is_symbolic(x):
            return general(self._f, x, n)
        if n not in self._plans:
            self._plans[n] = with_leaves(self._plan, partial(_differentiated, n))
        values, slopes = _evaluate(self._plan, x), _evaluate(self._plans[n], x)
        if type(slopes) is float:
            return slopes if values == values else math.nan
        return cast(Number, np.where(np.isnan(values), math.nan, slopes))

    def _errors(self, x: Array) -> tuple[Array, Array]:
        """The relative errors of the bare formula and of this function, for a picture."""
        before, after = np.empty_like(x), np.empty_like(x)
        with ieee_semantics():
            for smooth, places in leaves_at(self._plan, x, np.arange(x.size)):
                points = x[places]
                truth = np.array(list(map(smooth.truth.value_if_known, points.tolist())))
                before[places] = np.abs(smooth.formula.at_first_sight(points).values / truth - 1)
                after[places] = np.abs(smooth.on(points) / truth - 1)
        return before, after

    def source(self, language: Literal["python", "c"] = "python", name: str = "f") -> str:
        """Code for the function, that needs only NumPy or only <math.h>."""
        if language not in LANGUAGES:
            raise DomainError(f'the language is "python" or "c", not {language!r}.')
        plan = self._plan
        draft = LANGUAGES[language]("_").text(plan, "")  # which refuses before the slow check
        is_taken = name in RESERVED or re.search(rf"\b{re.escape(name)}[(.]", draft)
        if is_taken or not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
            raise DomainError(f"{name!r} cannot be the name of this function.")
        with ieee_semantics():
            checked = check(plan)
        what = (
            f"{formula_text(plan.tree)}, without its cancellation. "
            if isinstance(plan, BranchFreeFunction)
            else ""
        )
        comment = f"{what}{checked or 'No range was found on which it is accurate.'}"
        return LANGUAGES[language](name).text(plan, comment)

    def __repr__(self) -> str:
        return "\n  ".join(["stable function of x:", *outline(self._plan)])

    def __reduce__(self) -> Reduced:
        return public("stable"), (self._given, self._at)


def _is_symbolic(x: object) -> bool:
    if is_array(x) and x.dtype.kind == "O":
        return any(map(_is_symbolic, x.flat))
    return isinstance(x, Num) and type(x) is not Constant


def _evaluate(plan: DecisionTree, x: Any) -> Any:
    if np.iscomplexobj(np.asarray(0 if type(x) is Constant else x)):
        raise DomainError(
            "a stable function takes real numbers. For a complex one, use pos or limit."
        )
    if isinstance(x, str | bytes) or x is None:
        raise TypeError(f"a stable function takes a float or an array, not {x!r}.")
    if type(x) is Constant or np.ndim(x) == 0:
        return plan.at(as_float(x))
    try:
        array = np.ascontiguousarray(x, dtype=float)
    except OverflowError:  # a huge exact number is read as it would be alone
        array = np.vectorize(as_float, otypes=[float])(np.asarray(x, dtype=object))
    with ieee_semantics():
        return plan.on(array.ravel()).reshape(array.shape)


def _differentiated(n: int, smooth: BranchFreeFunction) -> BranchFreeFunction:
    tracer = smooth.formula.tracer
    tree = tracer.of(plain_derivative(TreeFunction(smooth.tree), tracer.variable, n)).tree
    return BranchFreeFunction(tracer, tree, smooth.given)
