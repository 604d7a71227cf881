"""The object that `stable` returns.

It holds the decision tree of the user's function, and one more for each derivative that has been
asked for. This module also converts the user's arguments to the flat arrays that a tree takes.
"""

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
from lazyseries.numerics.stable.branches import DecisionTree, functions_in, record, with_leaves
from lazyseries.numerics.stable.checking import accurate_range, leaves_at
from lazyseries.numerics.stable.programs import as_float
from lazyseries.numerics.stable.source import LANGUAGES, RESERVED, formula_text, outline
from lazyseries.numerics.stable.zeros import GRID, exact_point_near, zeros
from lazyseries.parsing.inputs import Differentiator, FunctionLike, SuppliesDerivatives, as_function
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.symbolic.constants.float_recognition import find_meant
from lazyseries.symbolic.constants.rounded import READING, FloatReading
from lazyseries.symbolic.forms.form import SymbolicSum
from lazyseries.transforms.duals.derivative import plain_derivative

N = TypeVar("N", bound=Num)
# Where to look for a rounded float that fails to cancel: at so many zeros of each function, which
# are no nearer to 0 than this. The point 0 is examined in any case.
_MOST_ZEROS_FOR_ROUNDING = 8
_NEAR_ORIGIN = 1e-6


def _record_with_meanings(
    f: UsersFunction, points: Sequence[Exact], meant: dict[float, SymbolicSum]
) -> tuple[DecisionTree, bool]:
    """Return f's decision tree, and whether f has a float that is plainly rounded.

    A float that is a key of `meant` is recorded as the exact value given there.
    """
    reading = FloatReading(meant)
    token = READING.set(reading)
    try:
        return record(f, points), reading.has_constants
    finally:
        READING.reset(token)


def _decision_tree_of(f: UsersFunction, points: Sequence[Exact]) -> DecisionTree:
    """Return f's decision tree, with each rounded float read as the number that it was meant to be.

    In `(sin(1 + h) - 0.8414709848078965)/h` the float just fails to cancel at 0, which makes a
    pole. Taking the limit at each such place finds the exact value that does cancel.
    """
    meant: dict[float, SymbolicSum] = {}
    decisions, has_rounded = _record_with_meanings(f, points, meant)
    if not has_rounded:
        return decisions
    centres: list[Exact | float] = [0, *points, math.inf, -math.inf]
    with ieee_semantics():
        for function in functions_in(decisions):
            places = zeros(function.formula.tracer, function.tree, np.abs(GRID) > _NEAR_ORIGIN)
            for x in places[:_MOST_ZEROS_FOR_ROUNDING]:
                centre = exact_point_near(x, function.tree)
                if centre is not None:
                    centres.append(centre)
    for point in dict.fromkeys(centres):
        find_meant(partial(limit, f, point), meant)
    if meant:
        decisions, _ = _record_with_meanings(f, points, meant)
    return decisions


class Stable(SuppliesDerivatives):
    """An accurate function of floats and arrays, as `stable` makes it.

    `derivative` gives its derivatives with the same accuracy, and `plot` draws its error. Its
    `repr` says which method serves on which interval. It can be pickled if the original can.

    Examples:
        >>> stable("x + 1")
        stable function of x:
          x + 1, or balls where its error bound is too large
    """

    __slots__ = ("_at", "_by_order", "_decisions", "_f", "_given")

    def __init__(self, f: FunctionLike, at: Sequence[Exact]) -> None:
        self._given = f
        self._f = as_function(f)
        self._at = tuple(at)
        self._decisions = _decision_tree_of(self._f, self._at)
        self._by_order = {0: self._decisions}  # the decision tree of each derivative
        if isinstance(self._decisions, BranchFreeFunction):
            # Search at once. The leaves of a larger tree each wait for their first point.
            self._decisions.search_result  # noqa: B018

    @overload
    def __call__(self, x: float | Exact) -> float: ...
    @overload
    def __call__(self, x: N) -> N: ...
    @overload
    def __call__(self, x: Array | Sequence[Any]) -> Array: ...
    def __call__(self, x: Any) -> Any:
        """Return the value at a real number, or at each entry of an array.

        Args:
            x: A real number, or an array or nested list of them. A masked array keeps its mask. A
                series, a dual or another of the library's kinds goes to the original function.

        Returns:
            A float, or an array of floats of the same shape. At a removable singularity it is the
            limit, at a pole an infinity, and NaN at a jump or where the function is not real.

        Raises:
            DomainError: If x is complex.
            TypeError: If x is text or None.

        Examples:
            >>> stable("x*log(x)")([-1, 0, 1]).tolist()
            [nan, 0.0, 0.0]
        """
        if type(x) is float:
            return self._decisions.at(x)
        if has_mask(x):
            return keeping_mask(self, x)
        x = native(x)
        return self._f(x) if _is_symbolic(x) else _evaluate(self._decisions, x)

    def _derivative_at(self, x: Number, n: int, general: Differentiator) -> Number:
        """Return the nth derivative, which is NaN wherever the function itself is."""
        if has_mask(x):
            return cast(Number, keeping_masks(self._derivative_at, x, n, general))
        if _is_symbolic(x):
            return general(self._f, x, n)
        if n not in self._by_order:
            self._by_order[n] = with_leaves(self._decisions, partial(_differentiated, n))
        values = _evaluate(self._decisions, x)
        derivatives = _evaluate(self._by_order[n], x)
        if type(derivatives) is float:
            return math.nan if math.isnan(values) else derivatives
        return cast(Number, np.where(np.isnan(values), math.nan, derivatives))

    def _relative_errors(self, x: Array) -> tuple[Array, Array]:
        """Return the relative errors of the bare formula and of this function, for `plot`."""
        before, after = np.empty_like(x), np.empty_like(x)
        with ieee_semantics():
            for function, indices in leaves_at(self._decisions, x, np.arange(x.size)):
                points = x[indices]
                reference = np.array(list(map(function.reference.value_if_known, points.tolist())))
                bare = function.formula.quick_check(points).values
                before[indices] = np.abs(bare / reference - 1)
                after[indices] = np.abs(function.on(points) / reference - 1)
        return before, after

    def source(self, language: Literal["python", "c"] = "python", name: str = "f") -> str:
        """Return code for the function that needs only NumPy, or only <math.h>.

        The code has the formula and its approximations, but no ball arithmetic to fall back on. So
        it is checked, and a comment in it states the range on which it was found to be accurate.

        Args:
            language: "python" or "c".
            name: The name of the function that the code defines.

        Raises:
            DomainError: If the language is unknown or lacks one of the formula's functions, or if
                the name is no identifier, is a keyword, or is one that the code itself uses.

        Examples:
            >>> code = stable("(exp(x) - 1)/x").source("python", "exprel")
            >>> scope = {}
            >>> exec(code, scope)
            >>> float(scope["exprel"](1e-10))
            1.00000000005
        """
        if language not in LANGUAGES:
            raise DomainError(f'the language is "python" or "c", not {language!r}.')
        decisions = self._decisions
        # A draft shows which names are in use, and refuses a function before the slow check.
        draft = LANGUAGES[language]("_").text(decisions, "")
        is_taken = name in RESERVED or re.search(rf"\b{re.escape(name)}[(.]", draft)
        if is_taken or not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
            raise DomainError(f"{name!r} cannot be the name of this function.")
        with ieee_semantics():
            checked = accurate_range(decisions)
        comment = str(checked or "No range was found on which it is accurate.")
        if isinstance(decisions, BranchFreeFunction):
            comment = f"{formula_text(decisions.tree)}, without its cancellation. {comment}"
        return LANGUAGES[language](name).text(decisions, comment)

    def __repr__(self) -> str:
        return "\n  ".join(["stable function of x:", *outline(self._decisions)])

    def __reduce__(self) -> Reduced:
        return public("stable"), (self._given, self._at)


def _is_symbolic(x: object) -> bool:
    """Return whether x is, or holds, one of our numbers that cannot become a float."""
    if is_array(x) and x.dtype.kind == "O":
        return any(map(_is_symbolic, x.flat))
    return isinstance(x, Num) and type(x) is not Constant


def _evaluate(decisions: DecisionTree, x: Any) -> Any:
    """Return a float for any one real number, and an array for any array-like of them."""
    is_constant = type(x) is Constant
    if not is_constant and np.iscomplexobj(np.asarray(x)):
        raise DomainError("a stable function takes real numbers. For a complex one, use limit.")
    if isinstance(x, str | bytes) or x is None:
        raise TypeError(f"a stable function takes a float or an array, not {x!r}.")
    if is_constant or np.ndim(x) == 0:
        return decisions.at(as_float(x))
    try:
        array = np.ascontiguousarray(x, dtype=float)
    except OverflowError:  # a huge exact number is read as it would be alone
        array = np.vectorize(as_float, otypes=[float])(np.asarray(x, dtype=object))
    with ieee_semantics():
        return decisions.on(array.ravel()).reshape(array.shape)


def _differentiated(n: int, function: BranchFreeFunction) -> BranchFreeFunction:
    """Return the nth derivative, recorded by differentiating at the tracer's symbol."""
    tracer = function.formula.tracer
    tree = tracer.of(plain_derivative(TreeFunction(function.tree), tracer.variable, n)).tree
    return BranchFreeFunction(tracer, tree, function.users_points)
