"""NumPy's two protocols for our numbers, and our functions on NumPy's arrays.

When NumPy meets one of our numbers, it calls `__array_ufunc__` for a universal function (a ufunc,
such as `np.sin`) and `__array_function__` for any other. Both arrive here, and are sent to a rule.

Arrays and our numbers meet in two ways, which must not be confused:

- An *array of numbers* has dtype object, and a rule is applied to each entry.
- One number may stand for an *array of points*, as the dual does in `derivative(f, array)`. A rule
  is applied to it once. A function that would mix the points, such as a sum, is refused.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, cast

import numpy as np
from more_itertools import collapse

from lazyseries.api.bridges.numpy_functions import LINEAR_ALGEBRA, POINTWISE, boxed, on_points
from lazyseries.api.bridges.numpy_ufuncs import OPERATORS, OVERRIDABLE_RULES, RULES, TESTS
from lazyseries.api.bridges.numpy_undefined import or_undefined
from lazyseries.api.bridges.ufunc_arguments import UfuncRule
from lazyseries.core.number.arrays import Array, each, inexact, is_array, on_floats, strictly
from lazyseries.core.number.foreign import Bridge
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import PLAIN, Number, native
from lazyseries.errors import LazySeriesError, UnsupportedError, in_float_range
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.symbolic.functions.elementary import NUMPY_NAMES, log1p
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.table import USERS
from lazyseries.symbolic.special.lookup import named

# NumPy's own loops over objects are right for these, and know their identities.
_OWN_LOOPS = {"add", "subtract", "multiply", "negative", "power", "matmul", "matvec", "vecmat"}
_SHORT_SUM = 16  # terms that may be added up one by one
_INSTEAD = "Write it with arithmetic, comparisons and the functions of lazyseries."


class Numbers(np.ndarray[Any, Any]):
    """An array of our numbers. Unlike a bare array of objects, it hands NumPy's calls to us."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if not any(isinstance(v, Num) or _has_objects(v) for v in inputs):
            options = {key: _as_ndarrays(value) for key, value in options.items()}
            return getattr(ufunc, method)(*_as_ndarrays(inputs), **options)
        return BRIDGE.ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        return BRIDGE.array_function(function, types, args, options)

    @property  # type: ignore[misc]
    def real(self) -> Any:
        return np.real(self) if _has_objects(self) else np.asarray(self).real

    @property  # type: ignore[misc]
    def imag(self) -> Any:
        return np.imag(self) if _has_objects(self) else np.asarray(self).imag

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __reduce_ex__(self, protocol: Any) -> Any:
        """Pickle as a plain array, so that no pickle names this private class."""
        return np.asarray(self).__reduce_ex__(protocol)


def _rule_for(name: str) -> UfuncRule | None:
    """Return the rule for the ufunc of that name, or else the function of that name, if any.

    A ufunc is known by its `__name__` alone, so that SciPy need not be imported. A namesake from
    another package would get the same rule.
    """
    if name in OVERRIDABLE_RULES and name in USERS:
        return USERS[name]
    return RULES.get(name) or named(name)


def _has_objects(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "O"


def _as_ndarrays(value: Any) -> Any:
    """Return the value with each `Numbers` as a plain array, through its lists and tuples."""
    if type(value) in (list, tuple):
        return type(value)(map(_as_ndarrays, value))
    return np.asarray(value) if type(value) is Numbers else value


def _as_numbers(result: Any) -> Any:
    """Return the result with each array of objects as a `Numbers`, or as its item if it is 0-d."""
    if type(result) in (list, tuple):
        return type(result)(map(_as_numbers, result))
    if not _has_objects(result):
        return result
    return result.view(Numbers) if result.ndim else result.item()


def _operands(values: Sequence[Number]) -> list[Any]:
    """Return the values in forms that NumPy works on without handing the call back to us."""
    return [boxed(_as_ndarrays(value)) for value in values]


def _is_foreign(kind: type, protocol: str) -> bool:
    """Return whether the type is a third package's that has the protocol, and so gets its turn."""
    return hasattr(kind, protocol) and not issubclass(kind, Num | np.ndarray)


def _apply_on_points(name: str, rule: UfuncRule, number: Num, inputs: list[Number]) -> object:
    """Return the rule's result, where `number` is an input that stands for an array of points.

    An array beside it has one entry for each point, so to the number it is a single scalar.
    """
    if not any(map(is_array, inputs)):
        return rule(*inputs)
    if name in OPERATORS and inputs[1] is number:
        # `array + number` would come back here, so call the reflected operator.
        return number._combine(inputs[0], OPERATORS[name], True)
    return rule(*(number.lift(v) if is_array(v) else v for v in inputs))


def _apply_by_loop(
    ufunc: Any,
    method: str,
    rule: UfuncRule | None,
    inputs: Sequence[Number],
    where: Any,
    options: dict[str, Any],
) -> Any:
    """Return the result of a ufunc's method, by a loop of NumPy's over arrays of objects."""

    def on_items(*items: Any) -> Any:
        return cast(UfuncRule, rule)(*map(native, items))

    name = ufunc.__name__
    loop = ufunc if name in _OWN_LOOPS else np.frompyfunc(on_items, ufunc.nin, ufunc.nout)
    operands = _operands(inputs)
    if where is not True:
        shape = np.broadcast_shapes(*map(np.shape, [*operands, where]))
        options = options | {"where": where, "out": np.zeros(shape, dtype=object)}
    with np.errstate(all="ignore"):  # flags left by steps that our numbers have dealt with
        result = getattr(loop, method)(*operands, **options)
    return result.astype(bool) if name in TESTS and _has_objects(result) else result


def _partly_summed(terms: Any) -> Any:
    """Return a short vector with the same sum as a long one, by adding neighbours in rounds.

    A running total would copy all its slopes for each term of a gradient.
    """
    while is_array(terms) and terms.ndim == 1 and terms.size > _SHORT_SUM:
        terms = np.asarray(terms)
        even = terms.size - terms.size % 2
        terms = np.concatenate([terms[:even:2] + terms[1:even:2], terms[even:]])
    return terms


def _store(result: Any, out: Array, where: Any, name: str) -> Array:
    """Copy the result into `out`, and return that. A numeric array takes only plain constants."""
    result = np.asarray(boxed(_as_ndarrays(result)))
    if out.dtype.kind != "O" and result.dtype.kind == "O":
        chosen = np.where(where, result, 0)
        if not all(type(item) in (*PLAIN, Constant) for item in chosen.flat):
            raise UnsupportedError(
                f"numpy.{name} cannot store lazyseries numbers in an array of {out.dtype}. Write "
                "a = a + b in place of a += b, or make the array with dtype=object."
            )
        result = inexact(np.asarray(each(lambda item: item * 1.0, chosen), dtype=object))
    np.copyto(np.asarray(out), result, where=where)
    return out


class _NumPy(Bridge):
    """The bridge to NumPy, and to the ufuncs of SciPy."""

    def apply(self, function: Function, value: Number) -> Number:
        if not is_array(value):
            return super().apply(function, value)
        array = inexact(value)
        if array.dtype.kind == "O":
            return each(function, array).view(Numbers)
        loses_digits = function is log1p and array.dtype.kind == "c"  # in NumPy
        if function in NUMPY_NAMES and not loses_digits:
            theirs: Callable[[Array], Array] = getattr(np, NUMPY_NAMES[function])
            return strictly(lambda: theirs(array), function.name)
        if function._definition and not function._ball:
            return function._definition(array)
        return on_floats(function, array if function._traits.is_real else array + 0j)

    def is_zero(self, value: Number) -> bool:
        return not cast(Array, value).any()

    def parts(self, value: Number) -> tuple[Number, Number]:
        array = cast(Array, value)
        return (array.real, array.imag) if array.dtype.kind == "c" else (value, 0)

    def holding_numbers(self, array: Any) -> Any:
        return array.view(Numbers)

    @in_float_range("a value")
    def ufunc(
        self, ufunc: Any, method: str, inputs: Sequence[Number], options: Mapping[str, Any]
    ) -> object:
        options = dict(options)
        out = options.pop("out", (None,))[0]
        if any(_is_foreign(type(value), "__array_ufunc__") for value in (*inputs, out)):
            return NotImplemented
        name = ufunc.__name__
        rule = _rule_for(name)
        if rule is None and name not in _OWN_LOOPS:
            raise UnsupportedError(f"{name} has no rule for lazyseries numbers. {_INSTEAD}")
        if isinstance(out, Num):
            raise UnsupportedError(
                f"lazyseries numbers are immutable. Write y = {name}(...), "
                "and choose between values with numpy.where."
            )
        is_call = method == "__call__"  # and not a method such as reduce or outer
        if is_call and out is None and any(map(has_mask, inputs)):
            if options or on_points(inputs) is not None:
                raise UnsupportedError(f"{name} cannot take a masked array in this form.")
            return keeping_masks(ufunc, *inputs)

        inputs = [native(value) for value in inputs]
        if rule is not None:
            rule = or_undefined(rule)
        number = on_points(inputs)
        if number is not None:
            needs_no_storing = out is None or out is inputs[0]  # a += t binds a to the result
            if rule is None or not is_call or options or not needs_no_storing:
                raise UnsupportedError(f"{name} cannot take a whole array of points in this form.")
            return _apply_on_points(name, rule, number, inputs)

        options.pop("dtype", None)
        if name == "add" and method == "reduce" and options.get("where", True) is True:
            inputs = [_partly_summed(inputs[0])]
        where = options.pop("where", True) if is_call else True
        if rule and is_call and where is True and not any(map(np.ndim, _operands(inputs))):
            result = rule(*inputs)
        else:
            result = _apply_by_loop(ufunc, method, rule, inputs, where, options)
        return _as_numbers(result) if out is None else _store(result, out, where, name)

    @in_float_range("a value")
    def array_function(
        self, function: Any, types: Collection[type], args: Any, options: Mapping[str, Any]
    ) -> object:
        if any(_is_foreign(kind, "__array_function__") for kind in types):
            return NotImplemented
        name = f"{function.__module__}.{function.__name__}"
        is_nonzero = function is np.where and len(args) != 3  # where(a) means nonzero(a)
        rule = None if is_nonzero else POINTWISE.get(function)
        if rule is None:
            arguments = collapse(args, base_type=(Num, np.ndarray), levels=1)
            if on_points(arguments) is not None:
                raise UnsupportedError(f"{name} cannot take a whole array of points.")
            rule = LINEAR_ALGEBRA.get(function)
        try:
            if rule:
                return _as_numbers(rule(*_as_ndarrays(args), **options))
            # This relies on a detail of NumPy: `__wrapped__` is its own code, without the dispatch
            # that would call us again. A function that lacks it is refused below.
            return _as_numbers(function.__wrapped__(*args, **options))
        except (TypeError, AttributeError, ValueError) as error:
            # NumPy reports a failed float() of something that has items as a ValueError.
            is_refusal = not isinstance(error, ValueError) or isinstance(error.__cause__, TypeError)
            if isinstance(error, LazySeriesError) or not is_refusal:
                raise
            raise UnsupportedError(
                f"{name} has no rule for lazyseries numbers. {_INSTEAD}"
            ) from error


BRIDGE = _NumPy()
