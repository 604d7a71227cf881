"""Everything that the library asks of a number.

`Num` declares it all: five rules that a kind must state, and hooks with defaults, which the
library's own kinds refine. `HasLimit` and `Perturbed` here, `Ordered` and `Local` add to it.
"""

from __future__ import annotations

import inspect
import numbers
import operator
import sys
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextvars import ContextVar
from fractions import Fraction
from types import MethodType
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar, cast, overload

from lazyseries.core.algebra import algebra
from lazyseries.core.number.arrays import Array, each, holding_numbers, is_array
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.float_reading import rational, simplest
from lazyseries.core.number.foreign import bridge_to
from lazyseries.core.number.hidden import check_not_hidden, is_users_kind
from lazyseries.core.number.levels import SCALAR, USER, Nested, is_of_a_run
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.scalars import (
    PLAIN,
    Number,
    Unary,
    divide,
    int_if_whole,
    is_number,
    native,
)
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.trees.latex import latex
from lazyseries.core.trees.layout import Printable, tree_of
from lazyseries.errors import DomainError

Outermost = TypeVar("Outermost", bound="OutermostKind")
Outer = TypeVar("Outer", bound="OuterKind")
_REQUIRED = ("add", "neg", "mul", "reciprocal", "lift")
# While a run at floats is done again more precisely, how it reads the floats that it meets.
FLOATS_AS: ContextVar[Unary | None] = ContextVar("floats_as", default=None)


class Operator(NamedTuple):
    on_peers: Callable[[Num, Num], Number]
    on_numbers: Callable[[Number, Number], Number]


PLUS = Operator(lambda a, b: a.add(b), operator.add)
MINUS = Operator(lambda a, b: a._sub(b), operator.sub)
TIMES = Operator(lambda a, b: a.mul(b), operator.mul)
OVER = Operator(lambda a, b: a._div(b), divide)


def is_being_redone_precisely() -> bool:
    """Return whether an enclosing run reads floats as exact numbers, and will do the rounding."""
    return FLOATS_AS.get() is not None


def as_read(value: Number) -> Number:
    read = FLOATS_AS.get() if type(value) is float or type(value) is complex else None
    return value if read is None else read(value)


def _call(name: str, x: Number) -> Number:
    """Return one of the library's functions of x."""
    return algebra().function(name)(x)


class _NumPyMethod:
    """A method such as `x.exp()`, which NumPy calls on each item of an array of objects.

    A subclass that declares a field of the same name does not inherit it. A dataclass would
    otherwise take the method for the default value of that field.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.method = lambda number: _call(name.replace("arc", "a"), number)

    def __get__(self, instance: object, owner: type) -> Callable[..., Number]:
        if self.name in inspect.get_annotations(owner):
            raise AttributeError(f"{self.name} is a field of {owner.__name__}.")
        return self.method if instance is None else MethodType(self.method, instance)


def _numpy_method() -> Any:
    """Return a `_NumPyMethod`, typed so that a user's field of any type may replace it."""
    return _NumPyMethod()


class Num(Nested, Printable):
    """A kind of number. State `add`, `neg`, `mul`, `reciprocal` and `lift`, and inherit the rest.

    `add` and `mul` are only ever given two values of the same kind. Values should be immutable
    and have `==`, as those of a frozen dataclass do.

    Every number also has the elementary functions as methods, under NumPy's names: `x.exp()`,
    `x.arcsin()` and so on. A field of your own may take one of these names.
    """

    __slots__ = ()

    exp, expm1, log, log1p, sqrt, cbrt = (_numpy_method() for _ in range(6))
    sin, cos, tan, arcsin, arccos, arctan = (_numpy_method() for _ in range(6))
    sinh, cosh, tanh, arcsinh, arccosh, arctanh = (_numpy_method() for _ in range(6))

    def __init_subclass__(cls, **options: object) -> None:
        # What ABCMeta would do, less its isinstance check, which is slow on every operation.
        super().__init_subclass__(**options)
        lacks = lambda name: getattr(getattr(cls, name, None), "__isabstractmethod__", False)
        cls.__abstractmethods__ = frozenset(filter(lacks, _REQUIRED))  # type: ignore[attr-defined]

    @abstractmethod
    def add(self, other: Self) -> Number:
        """self + other."""

    @abstractmethod
    def neg(self) -> Number:
        """-self."""

    @abstractmethod
    def mul(self, other: Self) -> Number:
        """self * other, which need not commute."""

    @abstractmethod
    def reciprocal(self) -> Number:
        """1 / self."""

    @abstractmethod
    def lift(self, scalar: Number) -> Num:
        """The scalar as a number of the same kind as self."""

    def apply(self, function: Any) -> Number:
        """function(self), for a `Function` such as `exp` or `sin`. Optional."""
        kind = type(self).__name__
        raise DomainError(f"{function.name} is not defined on {kind}. Define {kind}.apply.")

    # How it nests

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, type(self)) or isinstance(self, type(other))

    def _is_inside(self, other: Num) -> bool:
        return other._level > self._level

    def _scalar(self, value: Number) -> Number:
        """How this kind reads a plain number."""
        return value

    def _takes_arrays(self) -> bool:
        """Whether an array is one scalar to this value, and not many."""
        return False

    def _constant(self, value: Number) -> Number:
        """Return a value of another kind, once it is known not to hide this run's variable."""
        may_hide = not isinstance(value, Num) or value._level == USER
        if may_hide and is_of_a_run(self._level):
            check_not_hidden(value, lambda item: isinstance(item, Num) and self._is_peer(item))
        return value

    def _entries(self) -> Iterable[Number]:
        """Return the numbers that a dual or a matrix is made of. Other kinds have none."""
        return ()

    def _where(self, mask: Array, a: Number, b: Number) -> Number:
        """For a kind that takes arrays: a where the mask holds, and b elsewhere."""
        raise TypeError(f"a {type(self).__name__} cannot choose among the points of an array.")

    def _map(self, f: Unary) -> Number:
        """f of each inner number that this one holds, for a linear f."""
        raise TypeError(f"the function cannot return a {type(self).__name__} here.")

    def _with_constants(self, f: Unary) -> Number:
        """f of each number that it holds, exponents too: how a parameter gets its value."""
        return self

    # What is known of it

    def _is_zero(self) -> bool:
        return bool(self == self.lift(0))

    def _sign(self) -> int | None:
        """-1, 0 or 1, or None if the value is not known to be real."""
        return None

    def _looks_negative(self) -> bool:
        return self._sign() == -1

    def _is_real(self) -> bool:
        """Whether it is real on its face. A kind that knows nothing of i is."""
        return True

    def _parts(self) -> tuple[Number, Number]:
        """The real and the imaginary part."""
        return self, 0

    def _conjugate(self) -> Number:
        return self if self._is_real() else 2 * self._parts()[0] - self

    def _imaginary_sign(self) -> int:
        """The sign of the imaginary part: the side of the real axis that the value is on."""
        return 0

    def _as_plain(self) -> Number | None:
        """Return the Python number that it is exactly equal to, if that takes no test to see."""
        return None

    def _limit(self) -> Number | None:
        """Return the value that it tends to. A number that does not move is its own limit."""
        return self

    def _may_not_commute(self) -> bool:
        """Return whether the order of factors may matter in a product with this number."""
        if is_users_kind(self):
            return True
        return any(isinstance(c, Num) and c._may_not_commute() for c in self._entries())

    def _variables(self) -> frozenset[str]:
        """The variables of the series that it is known to hold."""
        return frozenset()

    def _leading(self) -> tuple[Exact, Number] | None:
        """The exponent and coefficient of the dominant term, in a kind that has orders of size."""
        return None

    # Operations that follow from the five rules, for a kind that has a better way

    def _sub(self, other: Self) -> Number:
        return self.add(cast(Self, other.neg()))

    def _div(self, other: Self) -> Number:
        return self.mul(cast(Self, other.reciprocal()))

    def _integer_power(self, n: int) -> Number:
        if n < 0:
            return self.reciprocal() ** -n
        result: Number = self if n else self.lift(1)
        for bit in f"{n:b}"[1:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def _power(self, exponent: Number) -> Number:
        """self to a constant power that is not an integer."""
        return _call("exp", _call("log", self) * exponent)

    def _exponential(self, base: Number) -> Number:
        """base ** self."""
        return _call("exp", self * _call("log", self._scalar(base)))

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        """One of the two, by the sign of self. None if it has no single sign that is known."""
        return None

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        """The operation on self and any number, once the inner is lifted to the outer."""
        check_time()
        mine: Num = self
        if type(other) not in PLAIN and not isinstance(other, Num):
            if has_mask(other) and not (is_array(other) and self._takes_arrays()):
                return cast(Number, keeping_masks(self._combine, other, operation, flipped))
            other = native(other)
        if type(other) in PLAIN:
            other = self.lift(self._scalar(as_read(other)))
        elif isinstance(other, Num):
            if self._is_peer(other):
                pass
            elif self._is_inside(other):
                mine = other.lift(other._constant(self))
            else:
                other = self.lift(self._constant(other))
        elif is_array(other) and not self._takes_arrays():
            return holding_numbers(each(lambda c: self._combine(c, operation, flipped), other))
        elif is_number(other):
            other = self.lift(self._scalar(self._constant(other)))
        else:
            return cast(Number, NotImplemented)
        return operation.on_peers(other, mine) if flipped else operation.on_peers(mine, other)

    # The operators are typed by the usual nesting: matrix, expansion, series, and then self.
    if TYPE_CHECKING:

        @overload
        def __add__(self: Outermost, other: Number) -> Outermost: ...  # type: ignore[misc]
        @overload
        def __add__(self, other: Outer) -> Outer: ...
        @overload
        def __add__(self, other: Number) -> Self: ...
        def __add__(self, other: Number) -> Number: ...
        def __radd__(self, other: Number) -> Self: ...
        @overload
        def __sub__(self: Outermost, other: Number) -> Outermost: ...  # type: ignore[misc]
        @overload
        def __sub__(self, other: Outer) -> Outer: ...
        @overload
        def __sub__(self, other: Number) -> Self: ...
        def __sub__(self, other: Number) -> Number: ...
        def __rsub__(self, other: Number) -> Self: ...
        @overload
        def __mul__(self: Outermost, other: Number) -> Outermost: ...  # type: ignore[misc]
        @overload
        def __mul__(self, other: Outer) -> Outer: ...
        @overload
        def __mul__(self, other: Number) -> Self: ...
        def __mul__(self, other: Number) -> Number: ...
        def __rmul__(self, other: Number) -> Self: ...
        @overload
        def __truediv__(self: Outermost, other: Number) -> Outermost: ...  # type: ignore[misc]
        @overload
        def __truediv__(self, other: Outer) -> Outer: ...
        @overload
        def __truediv__(self, other: Number) -> Self: ...
        def __truediv__(self, other: Number) -> Number: ...
        def __rtruediv__(self, other: Number) -> Self: ...
        def __neg__(self) -> Self: ...

    else:

        def __add__(self, other):
            return self._combine(other, PLUS)

        def __radd__(self, other):
            return self._combine(other, PLUS, True)

        def __sub__(self, other):
            return self._combine(other, MINUS)

        def __rsub__(self, other):
            return self._combine(other, MINUS, True)

        def __mul__(self, other):
            return self._combine(other, TIMES)

        def __rmul__(self, other):
            return self._combine(other, TIMES, True)

        def __truediv__(self, other):
            return self._combine(other, OVER)

        def __rtruediv__(self, other):
            return self._combine(other, OVER, True)

        def __neg__(self):
            return self.neg()

    def __pos__(self) -> Self:
        return self

    def __pow__(self, exponent: Number) -> Self:
        if type(exponent) is not int:
            if is_array(exponent):
                return cast(Self, holding_numbers(each(self.__pow__, exponent)))
            if type(exponent) is not Fraction and isinstance(exponent, numbers.Rational):  # SymPy's
                exponent = rational(exponent, "an exponent")
            exponent = self._scalar(native(exponent))
            exponent = simplest(exponent) if type(exponent) is float else int_if_whole(exponent)
        if type(exponent) is int:
            return cast(Self, self._integer_power(exponent))
        if isinstance(exponent, Num) and exponent._level > SCALAR:
            return cast(Self, exponent._exponential(self))
        return cast(Self, self._power(exponent) if is_number(exponent) else NotImplemented)

    def __rpow__(self, base: Number) -> Self:
        caller = sys._getframe(1)
        if caller.f_code is Fraction.__pow__.__code__:
            # Before Python 3.13, Fraction.__pow__ rounds itself to a float on the way here.
            base = caller.f_locals[caller.f_code.co_varnames[0]]
        return cast(
            Self, self._exponential(as_read(native(base))) if is_number(base) else NotImplemented
        )

    def __float__(self) -> float:
        raise TypeError(
            f"a {type(self).__name__} cannot become a float. Use lazyseries.sin, not math.sin, "
            "and likewise lazyseries.exp, lazyseries.log, lazyseries.sqrt and the rest."
        )

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _repr_latex_(self) -> str:
        return f"${latex(tree_of(self))}$"

    def _sympy_(self) -> object:
        # SymPy leaves `symbol * self` to us on this error, and on no other.
        raise sys.modules["sympy"].SympifyError(type(self).__name__)

    def __array_ufunc__(
        self, ufunc: Callable[..., object], method: str, *inputs: Number, **options: object
    ) -> object:
        return bridge_to("numpy").ufunc(ufunc, method, inputs, options)

    def __array_function__(
        self,
        function: Callable[..., object],
        types: Collection[type],
        args: Sequence[object],
        options: Mapping[str, object],
    ) -> object:
        return bridge_to("numpy").array_function(function, types, args, options)


class OuterKind(Num):
    """For type checkers: a kind that usually takes any other operand as a scalar, as series do."""

    __slots__ = ()


class OutermostKind(OuterKind):
    """For type checkers: a kind to which even a series is a scalar, as it is to a matrix."""

    __slots__ = ()


class HasLimit(Num):
    """A quantity near its limit."""

    __slots__ = ()

    @abstractmethod
    def _limit(self) -> Number | None:
        """The limit; math.inf if it is infinite in any direction; None if it is only bounded."""

    @abstractmethod
    def _direction(self, in_root: bool = False) -> Number | None:
        """The coefficient of the dominant term, or None if that is zero or cannot be read yet.

        `in_root` says that a root asks, which by convention takes a variable as positive.
        """

    def _described(self) -> str:
        """For a message."""
        return "a negative value"


class Perturbed(Num):
    """A number plus something nilpotent."""

    __slots__ = ()

    @abstractmethod
    def _unperturbed(self) -> Number:
        """The number alone."""

    def _with_constants(self, f: Unary) -> Number:
        return self._map(f)

    @abstractmethod
    def _substitute_into(self, series: Any) -> Number:
        """Return the value of a `Series` at self, which needs only finitely many terms."""
