"""Entries of the table that take several arguments, or that are given by a fixed point."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, cast, overload
from weakref import WeakValueDictionary

from flint import acb, ctx
from more_itertools import collapse

from lazyseries.core.functions.local import Local
from lazyseries.core.functions.rules import BallRule, FixedPointRules
from lazyseries.core.functions.traits import Binary, Index, Membership, Traits
from lazyseries.core.number.arrays import each, inexact, is_array
from lazyseries.core.number.exact import Exact, in_this_case
from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import Number, Unary, int_if_whole, is_rational, native
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.errors import DomainError, TooLargeError, UnsupportedError, in_float_range
from lazyseries.symbolic.constants.constant import form_of, to_exact, try_to_exact, value_of
from lazyseries.symbolic.forms.balls import Balls
from lazyseries.symbolic.forms.form import SymbolicSum
from lazyseries.symbolic.functions import table, values
from lazyseries.symbolic.functions.function import Function, InternalFunction, Rules

if TYPE_CHECKING:
    from lazyseries.core.number.arrays import Array
    from lazyseries.core.trees.tree import Callee

N = TypeVar("N", "Array", float, complex)
K = TypeVar("K", bound=Num)
T = TypeVar("T")
MAX_INDEX = 10_000


class Listed:
    """What a formula may call, though it is no `Function` of one argument."""

    def __init__(self, name: str, doc: str, arities: Sequence[int]) -> None:
        self.name = self.__name__ = name
        self.__doc__, self.arities = doc, arities
        table.BUILT_IN[name] = cast("Callee", self)

    def __repr__(self) -> str:
        return f"<function {self.name}>"

    def __reduce__(self) -> Reduced:
        return public(self.name).__reduce__()

    def _check_name(self) -> None:
        table.check_name(cast("Callee", self), False)

    def _check_count(self, arguments: Sequence[object]) -> None:
        if len(arguments) not in self.arities:
            wanted = " or ".join(map(str, self.arities))
            raise TypeError(f"{self.name} takes {wanted} arguments, not {len(arguments)}.")


class MultivariateFormula(Listed):
    """A formula in several numbers of any kind. `ball` gives it in floats."""

    def __init__(
        self,
        name: str,
        doc: str,
        formula: Callable[..., Number],
        arities: Sequence[int] = (2,),
        ball: BallRule | None = None,
    ) -> None:
        super().__init__(name, doc, arities)
        self._formula, self._ball = formula, ball

    @in_float_range("an argument")
    def __call__(self, *arguments: Number) -> Any:
        self._check_count(arguments)
        if any(map(has_mask, arguments)):
            return keeping_masks(self, *arguments)
        numbers = [int_if_whole(native(argument)) for argument in arguments]
        if any(map(is_array, numbers)) and not any(
            isinstance(n, Num) and n._takes_arrays() for n in numbers
        ):
            return inexact(each(self, *(inexact(n) if is_array(n) else n for n in numbers)))
        if self._ball and values.are_inexact_and_definite(numbers):
            return values.of_several(self.name, self._ball, self._formula, numbers)
        return int_if_whole(self._formula(*numbers))


class Family(Listed):
    """Functions of one argument, each singled out by constant indices: f(n, x)."""

    def __init__(
        self,
        name: str,
        doc: str,
        member: Callable[..., Function],
        arities: Sequence[int] = (2,),
        is_natural: bool = False,
        indices_last: bool = False,
        takes_lists: bool = False,
        varying: Callable[[Number, Exact], Number] | None = None,
    ) -> None:
        """`varying` is the rule for an index that is no constant, and an x that is."""
        super().__init__(name, doc, arities)
        self._member, self._is_natural, self._varying = member, is_natural, varying
        self._indices_last, self._takes_lists = indices_last, takes_lists
        self._members: WeakValueDictionary[Hashable, Function] = WeakValueDictionary()
        self._recent: deque[Function] = deque(maxlen=64)

    @overload
    def __call__(self, n: Exact, x: Exact, /) -> Exact: ...
    @overload
    def __call__(self, n: Exact, x: K, /) -> K: ...
    @overload
    def __call__(self, n: Exact, x: N, /) -> N: ...
    @overload
    def __call__(self, n: Exact, x: Number, /) -> Number: ...
    @overload
    def __call__(self, *arguments: object, **named: object) -> Any: ...
    @in_float_range("an argument")
    def __call__(self, *arguments: object, **named: object) -> Any:
        arguments += tuple(named.pop(key) for key in ("n", "x") if key in named)
        self._check_count(arguments + tuple(named))
        x, *given = arguments if self._indices_last else (arguments[-1], *arguments[:-1])
        if self._takes_lists and has_mask(x):
            return keeping_masks(partial(self, *given), x)
        if not self._takes_lists and any(map(has_mask, arguments)):
            return keeping_masks(self, *arguments)
        if not self._takes_lists and any(map(is_array, given)):
            return inexact(each(self, *arguments))
        if self._varying and isinstance(given[0], Local) and (fixed := try_to_exact(x)) is not None:
            return self._varying(given[0], in_this_case(fixed))
        if type(x) is not float and values.are_inexact_and_definite(
            [*map(native, collapse(given, levels=1)), x]
        ):
            x = cast(Number, x) * 1.0
        return self.member(*map(self._index, given))(cast(Number, x))

    def member(self, *indices: Index) -> Function:
        indices = _each_index(to_exact, indices)
        key = _each_index(form_of, indices)
        with locks.CACHES:
            if (found := self._members.get(key)) is None:
                found = self._members[key] = self._member(*indices)
                self._recent.append(found)
        return found

    def of(self, *indices: Index) -> Membership:
        return Membership(self, indices, self._indices_last)

    def _index(self, given: object) -> Index:
        if not self._takes_lists:
            return self._number(given)
        if not (isinstance(given, list | tuple) or is_array(given)):
            raise TypeError(
                f"{self.name} takes two lists and a number, as in {self.name}([1], [2], x)."
            )
        return tuple(map(self._number, given))

    def _number(self, given: object) -> Exact:
        given = native(given)
        if self._is_natural and (type(given) is not int or given < 0):
            raise DomainError(
                f"the first argument of {self.name} is a natural number, not {given!r}."
            )
        if (index := try_to_exact(given)) is None:
            index = try_to_exact(bridge_for(given).as_plain(cast(Number, given)))
        if index is None:
            raise UnsupportedError(
                f"the order of {self.name} must be a constant, and here it is {given}."
            )
        if is_rational(index) and not -MAX_INDEX <= index <= MAX_INDEX:
            raise TooLargeError(f"the order of {self.name} may be at most {MAX_INDEX:,}.")
        return in_this_case(index)


def _each_index(
    f: Callable[[Exact], T], indices: tuple[Index, ...]
) -> tuple[T | tuple[T, ...], ...]:
    return tuple(tuple(map(f, i)) if isinstance(i, tuple) else f(i) for i in indices)


class Member(InternalFunction):
    """One of a family. Its `ball` takes balls for the indices too, after that of the argument."""

    def __init__(self, of: Membership, traits: Traits, **rules: Unpack[Rules]) -> None:
        self._of = of
        indices = [
            n for index in of.indices for n in (index if isinstance(index, tuple) else [index])
        ]
        self._forms = list(map(form_of, indices))
        self._parameters = frozenset().union(*(form.parameters for form in self._forms))
        if slope := rules.get("derivative"):
            rules["derivative"] = partial(_in_floats, slope)
        traits = traits._replace(member_of=of, is_real=all(map(is_real, indices)))
        super().__init__(of.family.name, traits, **rules)

    def _check_name(self) -> None:
        table.check_name(self._of.family, False)

    def _with_forms(self, image: Callable[[SymbolicSum], SymbolicSum]) -> Function:
        indices = _each_index(lambda n: value_of(image(form_of(n))), self._of.indices)
        return cast(Family, self._of.family).member(*indices)

    def _enclose(self, z: acb, balls: Balls | None = None) -> acb:
        if self._ball is None:
            return super()._enclose(z)
        return acb(self._ball(z, *map((balls or Balls(ctx.prec)).of, self._forms)))


def _in_floats(slope: Binary, x: Number, y: Number) -> Number:
    """An array of floats times a Fraction is an array of objects."""
    result = slope(x, y)
    return inexact(result) if is_array(result) else result


class FixedPointFunction(InternalFunction, FixedPointRules):
    """An infinitesimal function of a large argument, given by a contraction y = equation(x, y)."""

    def __init__(self, name: str, equation: Binary, derivative: Binary, written: Unary) -> None:
        traits = Traits(on_local=lambda x: x._fixed_point(self), written=written)
        super().__init__(name, traits, derivative=derivative)
        self.equation = equation
