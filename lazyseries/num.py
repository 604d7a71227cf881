"""What a number must offer, and how kinds of number nest.

When two kinds meet, the one of higher *level* is the outer, and takes the other as a scalar. A
level is a pair (tier, serial). Each run of a transform draws a fresh serial, so that nested runs
cannot confuse their perturbations, and a number always stands above those that it contains.
"""

from __future__ import annotations

import sys
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from itertools import count
from typing import Any, Self

from .bridges import numpy_bridge
from .errors import DomainError
from .names import FUNCTIONS
from .scalars import PLAIN, is_array, is_number, is_zero, native, sign, simplest, whole
from .text.latex import latex

Level = tuple[float, ...]
SCALAR, USER, POWER, DUAL, TRANSFORM, SERIES, EXPANSION, MATRIX = ((t, 0) for t in range(8))

_REQUIRED = ("add", "neg", "mul", "reciprocal", "lift")
_serials = count(1)
_floor: ContextVar[Level] = ContextVar("floor", default=TRANSFORM)


def level_above(default: Level, contents: Iterable[Any]) -> Level:
    """The level of a container: its kind's own, unless what it holds stands higher."""
    for item in contents:
        if isinstance(item, Num) and item._level >= default:
            default = (*item._level, 0)
    return default


def fresh_level(*points: Any) -> Level:
    """A level for one run of a transform: above its points, and above every enclosing run."""
    tier = _floor.get()[0]
    for point in points:
        if type(point) not in PLAIN and isinstance(point, Num):
            tier = max(tier, point._level[0])
    return tier, next(_serials)


@contextmanager
def outermost(*points: Any) -> Iterator[Level]:
    """A fresh level to which even a series is a scalar, as it is to the runs inside the block."""
    level = max(fresh_level(*points), (SERIES[0], next(_serials)))
    token = _floor.set(level)
    try:
        yield level
    finally:
        _floor.reset(token)


class Num:
    """A kind of number. State `add`, `neg`, `mul`, `reciprocal` and `lift`, and inherit the rest.

    `add` and `mul` are only ever given two values of the same kind. Values should be immutable
    and have `==`, as those of a frozen dataclass do.
    """

    __slots__ = ()
    _level: Level = USER

    def __init_subclass__(cls, **options: Any) -> None:
        # What ABCMeta would do, less its isinstance check, which is slow on every operation.
        super().__init_subclass__(**options)
        lacks = lambda name: getattr(getattr(cls, name, None), "__isabstractmethod__", False)
        cls.__abstractmethods__ = frozenset(filter(lacks, _REQUIRED))  # type: ignore[attr-defined]

    @abstractmethod
    def add(self, other: Self) -> Any:
        """self + other."""

    @abstractmethod
    def neg(self) -> Any:
        """-self."""

    @abstractmethod
    def mul(self, other: Self) -> Any:
        """self * other, which need not commute."""

    @abstractmethod
    def reciprocal(self) -> Any:
        """1 / self."""

    @abstractmethod
    def lift(self, scalar: Any) -> Any:
        """The scalar as a number of the same kind as self."""

    def apply(self, function: Any) -> Any:
        """function(self), for `exp`, `sin` and the rest. Optional."""
        kind = type(self).__name__
        raise DomainError(f"{function.name} is not defined on {kind}. Define {kind}.apply.")

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, type(self)) or isinstance(self, type(other))

    def _is_inside(self, other: Num) -> bool:
        return other._level > self._level

    def _scalar(self, value: Any) -> Any:
        """How this kind reads a plain number."""
        return value

    def _is_zero(self) -> bool:
        return bool(self == self.lift(0))

    def _takes_arrays(self) -> bool:
        """Whether an array is one scalar to this value, and not many."""
        return False

    def _sub(self, other: Self) -> Any:
        return self.add(other.neg())

    def _div(self, other: Self) -> Any:
        return self.mul(other.reciprocal())

    def _integer_power(self, n: int) -> Any:
        if n < 0:
            return self.reciprocal() ** -n
        result: Any = self if n else self.lift(1)
        for bit in f"{n:b}"[1:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def _power(self, exponent: Any) -> Any:
        """self to a constant power that is not an integer."""
        return FUNCTIONS["exp"](FUNCTIONS["log"](self) * exponent)

    def _exponential(self, base: Any) -> Any:
        """base ** self."""
        return FUNCTIONS["exp"](self * FUNCTIONS["log"](self._scalar(base)))

    def _combine(self, other: Any, operation: str, flipped: bool = False) -> Any:
        mine: Any = self
        if type(other) not in PLAIN and not isinstance(other, Num):
            other = native(other)
        if type(other) in PLAIN:
            other = self.lift(self._scalar(other))
        elif isinstance(other, Num):
            if self._is_peer(other):
                pass
            elif self._is_inside(other):
                mine = other.lift(self)
            else:
                other = self.lift(other)
        elif is_array(other) and not self._takes_arrays():
            return numpy_bridge.each(lambda item: self._combine(item, operation, flipped), other)
        elif is_number(other):
            other = self.lift(self._scalar(other))
        else:
            return NotImplemented
        return getattr(other, operation)(mine) if flipped else getattr(mine, operation)(other)

    def __add__(self, other: Any) -> Any:
        return self._combine(other, "add")

    def __radd__(self, other: Any) -> Any:
        return self._combine(other, "add", True)

    def __sub__(self, other: Any) -> Any:
        return self._combine(other, "_sub")

    def __rsub__(self, other: Any) -> Any:
        return self._combine(other, "_sub", True)

    def __mul__(self, other: Any) -> Any:
        return self._combine(other, "mul")

    def __rmul__(self, other: Any) -> Any:
        return self._combine(other, "mul", True)

    def __truediv__(self, other: Any) -> Any:
        return self._combine(other, "_div")

    def __rtruediv__(self, other: Any) -> Any:
        return self._combine(other, "_div", True)

    def __neg__(self) -> Any:
        return self.neg()

    def __pos__(self) -> Self:
        return self

    def __pow__(self, exponent: Any) -> Any:
        if type(exponent) is not int:
            if is_array(exponent):
                return numpy_bridge.each(self.__pow__, exponent)
            exponent = self._scalar(native(exponent))
            exponent = simplest(exponent) if type(exponent) is float else whole(exponent)
        if type(exponent) is int:
            return self._integer_power(exponent)
        if isinstance(exponent, Num) and exponent._level > SCALAR:
            return exponent._exponential(self)
        return self._power(exponent) if is_number(exponent) else NotImplemented

    def __rpow__(self, base: Any) -> Any:
        caller = sys._getframe(1)
        if caller.f_code is Fraction.__pow__.__code__:
            # Before Python 3.13, Fraction.__pow__ rounds itself to a float on the way here.
            base = caller.f_locals[caller.f_code.co_varnames[0]]
        return self._exponential(native(base)) if is_number(base) else NotImplemented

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
        return f"${latex(str(self))}$"

    def _sympy_(self) -> Any:
        # SymPy leaves `symbol * self` to us on this error, and on no other.
        raise sys.modules["sympy"].SympifyError(type(self).__name__)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return numpy_bridge.call(self._takes_arrays(), ufunc, method, inputs, options)


# np.sin on an array of objects calls the method .sin() of each.
for _theirs, _ours in numpy_bridge.OUR_NAME.items():
    setattr(Num, _theirs, lambda self, name=_ours: FUNCTIONS[name](self))


class ZeroTested(Num):
    """A number that is equal to another if their difference passes its zero test."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        if not is_number(other):
            return NotImplemented
        return self is other or is_zero(self - other)

    def __bool__(self) -> bool:
        return not self._is_zero()


class Ordered(ZeroTested):
    """A number with a sign, and so with comparisons and `abs`."""

    __slots__ = ()

    @abstractmethod
    def _sign(self) -> int | None:
        """-1, 0 or 1, or None if the value is not real."""

    def _order(self, other: Any, holds: Callable[[int], bool]) -> Any:
        if isinstance(other, float) and abs(other) == float("inf"):
            return holds(-1 if other > 0 else 1)
        if not is_number(other):
            return NotImplemented
        difference = self - other
        if is_array(difference):
            return numpy_bridge.each(lambda d: holds(real_sign(d)), difference).astype(bool)
        return holds(real_sign(difference))

    def __lt__(self, other: Any) -> bool:
        return self._order(other, lambda s: s < 0)  # type: ignore[no-any-return]

    def __le__(self, other: Any) -> bool:
        return self._order(other, lambda s: s <= 0)  # type: ignore[no-any-return]

    def __gt__(self, other: Any) -> bool:
        return self._order(other, lambda s: s > 0)  # type: ignore[no-any-return]

    def __ge__(self, other: Any) -> bool:
        return self._order(other, lambda s: s >= 0)  # type: ignore[no-any-return]

    def __abs__(self) -> Any:
        return -self if real_sign(self) < 0 else self


def real_sign(value: Any) -> int:
    if (result := sign(value)) is None:
        raise DomainError(f"{value} is not a real number, so it has no sign or order.")
    return result


def standard_part(value: Any) -> Any:
    """The value with every perturbation set to zero."""
    while strip := getattr(value, "_unperturbed", None):
        value = strip()
    return value
