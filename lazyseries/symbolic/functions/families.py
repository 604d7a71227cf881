"""Entries of the table that take several arguments, or that are given by a fixed point.

The kinds of number only know how to apply a function of one argument. So a function of several is
one of two things. A `MultivariateFormula`, such as beta(a, b), is a formula in functions of one
argument, and all its arguments may vary. A `Family`, such as besselj(ν, x), has constant arguments,
called *indices*, which single out a `Member`: an ordinary `Function` of the remaining argument.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from inspect import cleandoc
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, cast, overload
from weakref import WeakValueDictionary

from flint import acb, ctx

from lazyseries.core.functions.dispatch import cut_through
from lazyseries.core.functions.local import Local
from lazyseries.core.functions.rules import BallRule, FixedPointRules
from lazyseries.core.functions.traits import Binary, Index, Membership, Traits
from lazyseries.core.number.arrays import each, inexact, is_array
from lazyseries.core.number.exact import Exact, has_parameters, in_this_case
from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import (
    Number,
    Unary,
    int_if_whole,
    is_infinite,
    is_rational,
    native,
)
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.errors import (
    DomainError,
    TooLargeError,
    UndecidedError,
    UnsupportedError,
    in_float_range,
)
from lazyseries.symbolic.assumptions.assumptions import may_split, without_splitting
from lazyseries.symbolic.constants.constant import form_of, to_exact, try_to_exact, value_of
from lazyseries.symbolic.constants.deciding import is_whole, known_sign, sign_by_cases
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
MAX_INDEX = 10_000  # the size of a rational index, with which the work of many rules grows
_RECENT_MEMBERS = 64  # members of each family that are kept though no value refers to them


def _entries_of(index: object) -> Iterable[object]:
    """Return the numbers of an index that is a list, as those of `hyper` are, or else itself."""
    return index if isinstance(index, Iterable) and not isinstance(index, str | Num) else [index]


def is_nonpositive_integer(n: Exact) -> bool:
    """Return whether n is 0, -1, -2, ...

    If that is open, it splits into cases. Where there are none, False means "not known to be".
    """
    if not has_parameters(n):
        return type(n) is int and n <= 0
    form = form_of(n)
    if known_sign(form) == 1:  # which saves a split into cases
        return False
    return is_whole(form) and sign_by_cases(form) in (0, -1)


class TableCallable:
    """A callable of the table that is not a `Function` of one argument.

    Creating one enters it under its name. `doc` becomes its docstring, and `arities` lists the
    numbers of arguments that it takes.
    """

    def __init__(self, name: str, doc: str, arities: Sequence[int]) -> None:
        self.name = self.__name__ = name
        self.__doc__ = cleandoc(doc)
        self.arities = arities
        table.BUILT_IN[name] = cast("Callee", self)

    def __repr__(self) -> str:
        return f"<function {self.name}>"

    def __reduce__(self) -> Reduced:
        return public(self.name).__reduce__()

    def _check_name(self) -> None:
        """Raise TypeError if a user's function hides this one, which then cannot be pickled."""
        table.check_name(cast("Callee", self), is_users=False)

    def _check_count(self, arguments: Sequence[object]) -> None:
        """Raise TypeError if the number of arguments is wrong."""
        if len(arguments) not in self.arities:
            wanted = " or ".join(map(str, self.arities))
            raise TypeError(f"{self.name} takes {wanted} arguments, not {len(arguments)}.")


class MultivariateFormula(TableCallable):
    """A function that is a formula in its arguments, each of which may be any kind of number.

    If there is a `ball`, which takes a `flint.acb` for each argument, floats go by that instead.
    In floats the formula might overflow or cancel.
    """

    def __init__(
        self,
        name: str,
        doc: str,
        formula: Callable[..., Number],
        arities: Sequence[int] = (2,),
        ball: BallRule | None = None,
    ) -> None:
        super().__init__(name, doc, arities)
        self._formula = formula
        self._ball = ball

    @in_float_range("an argument")
    def __call__(self, *arguments: Number) -> Any:
        self._check_count(arguments)
        if any(map(has_mask, arguments)):
            return keeping_masks(self, *arguments)
        numbers = [int_if_whole(native(argument)) for argument in arguments]
        if _needs_loop_over_arrays(numbers):
            return inexact(each(self, *(inexact(n) if is_array(n) else n for n in numbers)))
        if self._ball and values.are_inexact_and_definite(numbers):
            return values.inexact_value_of_several(self.name, self._ball, self._formula, numbers)
        return int_if_whole(self._formula(*numbers))


def _needs_loop_over_arrays(numbers: Sequence[Number]) -> bool:
    """Return whether one of the numbers is an array, and none takes an array as one scalar."""
    if not any(map(is_array, numbers)):
        return False
    return not any(isinstance(n, Num) and n._takes_arrays() for n in numbers)


class Family(TableCallable):
    """Functions of one argument x, each singled out by constant indices, as in f(n, x).

    Args:
        name: The name in formulas.
        doc: The docstring.
        member: `member(*indices)` makes the `Function` that has those exact indices.
        arities: The numbers of arguments that a call may have, x included.
        is_natural: Whether the index must be a natural number.
        indices_last: Whether the indices come after x, as in harmonic(x, m).
        takes_lists: Whether each index is a list of numbers, as in hyper([1, 2], [3], x).
        varying: `varying(n, x)` is the value for an index that tends to a limit and a constant x.
            Without this rule such an index is refused.
        check: `check(*indices)` raises an error if the member cannot serve for the values that
            the parameters have in the case at hand. It runs at each call, since members are shared.
    """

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
        check: Callable[..., None] | None = None,
    ) -> None:
        super().__init__(name, doc, arities)
        self._make_member = member
        self._is_natural = is_natural
        self._indices_last = indices_last
        self._takes_lists = takes_lists
        self._varying = varying
        self._check = check
        # Atoms compare their functions by identity, so equal indices must give the same member
        # for as long as anything refers to it.
        self._members: WeakValueDictionary[Hashable, Function] = WeakValueDictionary()
        self._recent: deque[Function] = deque(maxlen=_RECENT_MEMBERS)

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
        """Return the value at x of the member that the indices single out."""
        # An index and the argument may also be given by name, as in polygamma(n=1, x=2).
        arguments += tuple(named.pop(key) for key in ("n", "x") if key in named)
        self._check_count(arguments + tuple(named))
        if self._indices_last:
            x, *indices = arguments
        else:
            *indices, x = arguments

        if self._takes_lists:  # then an array of indices is one list, and not many calls
            if has_mask(x):
                return keeping_masks(partial(self, *indices), x)
        elif any(map(has_mask, arguments)):
            return keeping_masks(self, *arguments)
        elif any(map(is_array, indices)):
            return inexact(each(self, *arguments))

        if self._varying and isinstance(indices[0], Local):
            constant_x = try_to_exact(x)
            if constant_x is not None:
                return self._varying(indices[0], in_this_case(constant_x))
        if type(x) not in (float, complex):
            numbers = [*(native(n) for index in indices for n in _entries_of(index)), x]
            if values.are_inexact_and_definite(numbers):
                x = cast(Number, x) * 1.0  # a float among the indices makes the result a float
        exact_indices = list(map(self._read_index, indices))
        if self._check:
            self._check(*exact_indices)
        return self.member(*exact_indices)(cast(Number, x))

    def member(self, *indices: Index) -> Function:
        """Return the function of one argument that has these exact indices."""
        indices = _map_indices(to_exact, indices)
        key = _map_indices(form_of, indices)  # forms, since comparing them needs no zero test
        with locks.CACHES:
            found = self._members.get(key)
            if found is None:
                found = self._members[key] = self._make_member(*indices)
                self._recent.append(found)
        return found

    def membership(self, *indices: Index) -> Membership:
        """Return the record by which a member knows its family and its indices."""
        return Membership(self, indices, self._indices_last)

    def _read_index(self, given: object) -> Index:
        """Return an index as the caller gave it, checked and made exact."""
        if not self._takes_lists:
            return self._read_number(given)
        if not (isinstance(given, list | tuple) or is_array(given)):
            raise TypeError(
                f"{self.name} takes two lists and a number, as in {self.name}([1], [2], x)."
            )
        return tuple(map(self._read_number, given))

    def _read_number(self, given: object) -> Exact:
        """Return one number of an index, checked and made exact."""
        given = native(given)
        if self._is_natural and has_parameters(given):
            given = in_this_case(cast(Exact, given))
            if has_parameters(given):
                raise UndecidedError(f"{self.name} needs the value of its order {given}.")
        if self._is_natural and (type(given) is not int or given < 0):
            raise DomainError(
                f"the first argument of {self.name} is a natural number, not {given!r}."
            )
        index = try_to_exact(given)
        if index is None:  # it may be a number of SymPy's or of mpmath's
            index = try_to_exact(bridge_for(given).as_plain(cast(Number, given)))
        if index is None:
            raise UnsupportedError(
                f"the order of {self.name} must be a constant, and here it is {given}."
            )
        if is_rational(index) and not -MAX_INDEX <= index <= MAX_INDEX:
            raise TooLargeError(f"the order of {self.name} may be at most {MAX_INDEX:,}.")
        return in_this_case(index)


def _map_indices(
    f: Callable[[Exact], T], indices: tuple[Index, ...]
) -> tuple[T | tuple[T, ...], ...]:
    """Return the indices with f applied to each number, in lists too."""
    return tuple(tuple(map(f, i)) if isinstance(i, tuple) else f(i) for i in indices)


class Member(InternalFunction):
    """The function of one argument that a `Family` has for given indices.

    Its rule `ball` takes the ball of the argument, and then one for each number of the indices.

    Some indices leave a function without its cut, as a whole order does `besselj`. The rule
    `lacks_cut()` says whether these do. It runs once without splitting into cases, and again,
    with splitting, only when a point lies on the cut.
    """

    def __init__(
        self,
        membership: Membership,
        traits: Traits,
        lacks_cut: Callable[[], bool] = lambda: False,
        **rules: Unpack[Rules],
    ) -> None:
        self._membership = membership
        self._lacks_cut = lacks_cut
        with without_splitting():
            if lacks_cut():
                traits = traits._replace(cuts=())
        numbers: list[Exact] = []
        for index in membership.indices:
            numbers.extend(index if isinstance(index, tuple) else [index])
        self._index_forms = list(map(form_of, numbers))
        self._parameters = frozenset().union(*(form.parameters for form in self._index_forms))
        derivative = rules.get("derivative")
        if derivative:
            rules["derivative"] = partial(_keeping_float_arrays, derivative)
        traits = traits._replace(member_of=membership, is_real=all(map(is_real, numbers)))
        super().__init__(membership.family.name, traits, **rules)

    def near(self, point: Number) -> Unary | None:
        """Return the rewriting near a point. On the cut, first settle whether there is a cut."""
        if self._parameters and may_split() and self._is_along_cut(point):
            self._lacks_cut()  # each case then has a member of its own
        return super().near(point)

    def _is_along_cut(self, point: Number) -> bool:
        """Return whether the point lies on a cut, or is the infinite end of one."""
        cuts = self._traits.cuts or ()
        if is_infinite(point):
            return any(point in (cut.low, cut.high) for cut in cuts)
        return cut_through(cuts, point) is not None

    def _check_name(self) -> None:
        table.check_name(self._membership.family, is_users=False)

    def _with_forms(self, image: Callable[[SymbolicSum], SymbolicSum]) -> Function:
        indices = _map_indices(lambda n: value_of(image(form_of(n))), self._membership.indices)
        return cast(Family, self._membership.family).member(*indices)

    def _enclose(self, z: acb, balls: Balls | None = None) -> acb:
        if self._ball is None:
            return super()._enclose(z)
        balls = balls or Balls(ctx.prec)
        return acb(self._ball(z, *map(balls.of, self._index_forms)))


def _keeping_float_arrays(derivative: Binary, x: Number, y: Number) -> Number:
    """Return derivative(x, y), with an array converted to floats.

    The rule may multiply by an index, and an array of floats times a Fraction is one of objects.
    """
    result = derivative(x, y)
    return inexact(result) if is_array(result) else result


class FixedPointFunction(InternalFunction, FixedPointRules):
    """An infinitesimal function y of a large x, given by a contraction y = equation(x, y).

    Iterating the equation gives its expansion. `derivative` is the rule of `Function`, and
    `written` is a formula for it in terms of named functions, by which it is printed.
    """

    def __init__(self, name: str, equation: Binary, derivative: Binary, written: Unary) -> None:
        traits = Traits(on_local=lambda x: x._fixed_point(self), written=written)
        super().__init__(name, traits, derivative=derivative)
        self.equation = equation
