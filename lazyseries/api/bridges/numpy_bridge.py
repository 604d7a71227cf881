"""NumPy's two protocols for our numbers, and our functions on NumPy's arrays."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, cast

import numpy as np
from more_itertools import collapse

from lazyseries.api.bridges.numpy_functions import LINEAR_ALGEBRA, POINTWISE, boxed, on_points
from lazyseries.api.bridges.numpy_ufuncs import FURTHER_RULES, OPERATORS, RULES, TESTS
from lazyseries.api.bridges.numpy_undefined import or_undefined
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
_INSTEAD = "Write it with arithmetic, comparisons and the functions of lazyseries."


class Numbers(np.ndarray[Any, Any]):
    """An array of our numbers. Unlike a bare array of objects, it hands NumPy's calls to us."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if not any(isinstance(v, Num) or _has_objects(v) for v in inputs):
            options = {key: _bare(value) for key, value in options.items()}
            return getattr(ufunc, method)(*_bare(inputs), **options)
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
        return np.asarray(self).__reduce_ex__(protocol)


def _rule_for(name: str) -> Callable[..., object] | None:
    """A user's function comes before a rule that is made of the further functions."""
    is_further = name in FURTHER_RULES
    return is_further and USERS.get(name) or RULES.get(name) or named(name)


def _has_objects(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "O"


def _bare(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_bare, value))
    return np.asarray(value) if type(value) is Numbers else value


def _boxed(value: Any) -> Any:
    return boxed(_bare(value))


def _dressed(result: Any) -> Any:
    if type(result) in (list, tuple):
        return type(result)(map(_dressed, result))
    if not _has_objects(result):
        return result
    return result.view(Numbers) if result.ndim else result.item()


def _is_foreign(kind: type, protocol: str) -> bool:
    return hasattr(kind, protocol) and not issubclass(kind, Num | np.ndarray)


def _on_points(name: str, rule: Callable[..., object], number: Num, inputs: list[Number]) -> object:
    """Here an array is one scalar to the number, as it is the same for each point."""
    if not any(map(is_array, inputs)):
        return rule(*inputs)
    if name in OPERATORS and inputs[1] is number:
        return number._combine(inputs[0], OPERATORS[name], True)
    return rule(*(number.lift(v) if is_array(v) else v for v in inputs))


def _loop(rule: Callable[..., object], ufunc: Any) -> Any:
    on_items: Any = lambda *items: rule(*map(native, items))
    return np.frompyfunc(on_items, ufunc.nin, ufunc.nout)


def _partly_summed(terms: Any) -> Any:
    """Neighbours first: a running total would copy all its slopes for each term of a gradient."""
    while is_array(terms) and terms.ndim == 1 and terms.size > 16:
        terms, even = np.asarray(terms), terms.size - terms.size % 2
        terms = np.concatenate([terms[:even:2] + terms[1:even:2], terms[even:]])
    return terms


def _store(result: Any, out: Array, where: Any, name: str) -> Array:
    result = np.asarray(_boxed(result))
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
    def apply(self, function: Function, value: Number) -> Number:
        if not is_array(value):
            return super().apply(function, value)
        array = inexact(value)
        if array.dtype.kind == "O":
            return each(function, array).view(Numbers)
        loses_digits = function is log1p and array.dtype.kind == "c"
        if function in NUMPY_NAMES and not loses_digits:
            theirs: Callable[[Array], Array] = getattr(np, NUMPY_NAMES[function])
            return strictly(lambda: theirs(array), function.name)
        if (definition := function._definition) and not function._ball:
            return definition(array)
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
        (out,) = options.pop("out", (None,))[:1]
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
        if method == "__call__" and out is None and any(map(has_mask, inputs)):
            if options or on_points(inputs) is not None:
                raise UnsupportedError(f"{name} cannot take a masked array in this form.")
            return keeping_masks(ufunc, *inputs)
        inputs = [native(value) for value in inputs]
        rule = rule and or_undefined(rule)
        if (number := on_points(inputs)) is not None:
            is_augmented = out is None or out is inputs[0]  # a += t then binds a to the result
            if rule is None or method != "__call__" or options or not is_augmented:
                raise UnsupportedError(f"{name} cannot take a whole array of points in this form.")
            return _on_points(name, rule, number, inputs)
        options.pop("dtype", None)
        if name == "add" and method == "reduce" and options.get("where", True) is True:
            inputs = [_partly_summed(inputs[0])]
        where = options.pop("where", True) if method == "__call__" else True
        if (
            rule
            and method == "__call__"
            and where is True
            and not any(map(np.ndim, _boxes(inputs)))
        ):
            result = rule(*inputs)
        else:
            loop = ufunc
            if name not in _OWN_LOOPS:
                loop = _loop(cast(Callable[..., object], rule), ufunc)
            if where is not True:
                shape = np.broadcast_shapes(*map(np.shape, [*_boxes(inputs), where]))
                options |= {"where": where, "out": np.zeros(shape, dtype=object)}
            with np.errstate(all="ignore"):  # flags left by steps that our numbers have dealt with
                result = getattr(loop, method)(*_boxes(inputs), **options)
            if name in TESTS and _has_objects(result):
                result = result.astype(bool)
        return _dressed(result) if out is None else _store(result, out, where, name)

    @in_float_range("a value")
    def array_function(
        self, function: Any, types: Collection[type], args: Any, options: Mapping[str, Any]
    ) -> object:
        if any(_is_foreign(kind, "__array_function__") for kind in types):
            return NotImplemented
        name = f"{function.__module__}.{function.__name__}"
        rule = POINTWISE.get(function) if function is not np.where or len(args) == 3 else None
        if (
            rule is None
            and on_points(collapse(args, base_type=(Num, np.ndarray), levels=1)) is not None
        ):
            raise UnsupportedError(f"{name} cannot take a whole array of points.")
        rule = rule or LINEAR_ALGEBRA.get(function)
        try:
            if rule:
                return _dressed(rule(*_bare(args), **options))
            return _dressed(function.__wrapped__(*args, **options))
        except (TypeError, AttributeError, ValueError) as error:
            # NumPy reports a failed float() of something that has items as a ValueError.
            is_refusal = not isinstance(error, ValueError) or isinstance(error.__cause__, TypeError)
            if isinstance(error, LazySeriesError) or not is_refusal:
                raise
            raise UnsupportedError(
                f"{name} has no rule for lazyseries numbers. {_INSTEAD}"
            ) from error


def _boxes(values: Sequence[Number]) -> list[Any]:
    return list(map(_boxed, values))


BRIDGE = _NumPy()
