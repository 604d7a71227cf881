"""`Num`, the base class of every kind of number, with all that the library asks of one.

A kind states five *rules*: `add`, `neg`, `mul`, `reciprocal` and `lift`. The operators follow from
them. In `a + b`, `Num._combine` first decides which operand is the *outer* one (see `levels`),
lifts the other to that kind, and only then calls `add`. So a rule always sees two *peers*: values
of one kind, and of one run of a transform.

The methods with a leading underscore are *hooks*. Each has a default that suits a user's kind, and
the library's own kinds override them. Most code does not call a hook directly, but through the
function of `queries` that also handles plain and foreign numbers.

Subclasses add further hooks: `HasLimit` and `Perturbed` here, `ordered.Ordered`, and
`lazyseries.core.functions.local.Local`.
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
from lazyseries.core.number.polynomials import binary_power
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
_RULES = ("add", "neg", "mul", "reciprocal", "lift")

# A run at floats may be repeated on balls or exact numbers, to get every digit right. The floats
# inside the user's function, such as the 0.1 of `0.1 * x`, must then be converted too. This holds
# the function that converts them, or None outside such a run.
FLOATS_AS: ContextVar[Unary | None] = ContextVar("floats_as", default=None)


class Operator(NamedTuple):
    """One of the four arithmetic operations.

    Attributes:
        on_peers: The operation on two values of the same kind, by that kind's rule.
        on_numbers: The operation on any two numbers.
    """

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
    """Return a float or a complex as `FLOATS_AS` converts it, and any other value as it is."""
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
        our_name = name.replace("arc", "a")  # NumPy's arcsin is our asin
        self.method = lambda number: _call(our_name, number)

    def __get__(self, instance: object, owner: type) -> Callable[..., Number]:
        if self.name in inspect.get_annotations(owner):
            raise AttributeError(f"{self.name} is a field of {owner.__name__}.")
        return self.method if instance is None else MethodType(self.method, instance)


def _numpy_method() -> Any:
    """Return a `_NumPyMethod`, typed so that a user's field of any type may replace it."""
    return _NumPyMethod()


class Num(Nested, Printable):
    """The base class of a kind of number. State five rules, and inherit the rest.

    A subclass defines `add`, `neg`, `mul`, `reciprocal` and `lift`. It then has the operators `+`,
    `-`, `*`, `/` and `**`, mixes with Python's numbers on either side, and can be a coefficient of
    a series or an entry of a matrix. To let `exp` and the other functions act on it, also define
    `apply`.

    `add` and `mul` are only ever given two values of the same kind. Values should be immutable and
    have `==`, as those of a frozen dataclass do. `lazyseries.testing` checks the rules for you.

    Every number also has the elementary functions as methods, under NumPy's names: `x.exp()`,
    `x.arcsin()` and so on. A field of your own may take one of these names.

    Raises:
        TypeError: On making an instance of a subclass that lacks one of the five rules.

    Examples:
        >>> from dataclasses import dataclass
        >>> @dataclass(frozen=True)
        ... class Mod7(Num):
        ...     n: int
        ...     def add(self, other): return Mod7((self.n + other.n) % 7)
        ...     def neg(self): return Mod7(-self.n % 7)
        ...     def mul(self, other): return Mod7(self.n * other.n % 7)
        ...     def reciprocal(self): return Mod7(pow(self.n, -1, 7))
        ...     def lift(self, q): return Mod7(q.numerator * pow(q.denominator, -1, 7) % 7)
        >>> 1 - Mod7(3) ** 2 / 4
        Mod7(n=4)
        >>> (1 / (1 - Mod7(3) * Series.variable()))[5]
        Mod7(n=5)
    """

    __slots__ = ()

    exp, expm1, log, log1p, sqrt, cbrt = (_numpy_method() for _ in range(6))
    sin, cos, tan, arcsin, arccos, arctan = (_numpy_method() for _ in range(6))
    sinh, cosh, tanh, arcsinh, arccosh, arctanh = (_numpy_method() for _ in range(6))

    def __init_subclass__(cls, **options: object) -> None:
        """Make a subclass that lacks one of the five rules impossible to instantiate.

        `ABCMeta` would do so too, but it slows down `isinstance`, which every operation calls.
        CPython honours `__abstractmethods__` without it. Only the five rules are enforced: on a
        hook of a subclass, `@abstractmethod` is for readers and type checkers.
        """
        super().__init_subclass__(**options)

        def is_missing(name: str) -> bool:
            return getattr(getattr(cls, name, None), "__isabstractmethod__", False)

        cls.__abstractmethods__ = frozenset(filter(is_missing, _RULES))  # type: ignore[attr-defined]

    # The five rules

    @abstractmethod
    def add(self, other: Self) -> Number:
        """Return self + other. The operators `+` and `-` call this.

        Args:
            other: A value of the same kind. Any other operand has been through `lift` already.

        Examples:
            >>> Dual(1, 2).add(Dual(10, 20)) == Dual(11, 22)
            True
        """

    @abstractmethod
    def neg(self) -> Number:
        """Return -self. The operator `-` calls this, with one operand or two.

        Examples:
            >>> Dual(1, 2).neg() == Dual(-1, -2)
            True
        """

    @abstractmethod
    def mul(self, other: Self) -> Number:
        """Return self * other, which need not commute. `*`, `/` and integer powers call this.

        Args:
            other: The factor on the right, a value of the same kind.

        Examples:
            >>> Dual(3, 1).mul(Dual(3, 1)) == Dual(9, 6)
            True
        """

    @abstractmethod
    def reciprocal(self) -> Number:
        """Return 1 / self. The quotient `a / b` is `a.mul(b.reciprocal())`.

        Raises:
            ZeroDivisionError: If there is no inverse. The library's kinds raise `PoleError`, which
                is one.

        Examples:
            >>> Dual(1, 5).reciprocal() == Dual(1, -5)
            True
        """

    @abstractmethod
    def lift(self, scalar: Number) -> Num:
        """Return the scalar as a number of the same kind as self.

        The result must not depend on the value of self, which only supplies what the kind needs to
        know, such as a modulus or the size of a matrix.

        Args:
            scalar: An int, a Fraction, or any other number that meets this one in arithmetic. Raise
                an error for one that the kind cannot hold, and do not round it.

        Examples:
            >>> Dual(3, 1).lift(5) == Dual(5, 0)
            True
        """

    def apply(self, function: Any) -> Number:
        """Return function(self). Define this to let `exp`, `sin` and the rest act on a kind.

        Args:
            function: A `Function`. `function(x)` is its value at an inner number x, and
                `function.slope(x, y)` its derivative there, given y = function(x).

        Raises:
            DomainError: Unless the subclass overrides this method.

        Examples:
            >>> Dual(0, 3).apply(exp) == Dual(1, 3)
            True
        """
        kind = type(self).__name__
        raise DomainError(f"{function.name} is not defined on {kind}. Define {kind}.apply.")

    # Hooks: how it nests with other kinds

    def _is_peer(self, other: Num) -> bool:
        """Return whether `add` and `mul` can take `other` as it is, with no lifting.

        The operators ask this first. A kind that has a level for each run also compares the levels.
        """
        return isinstance(other, type(self)) or isinstance(self, type(other))

    def _is_inside(self, other: Num) -> bool:
        """Return whether `other`, which is not a peer, takes self as a scalar.

        The operators ask, to choose which operand to lift. So does `results.extract`.
        """
        return other._level > self._level

    def _scalar(self, value: Number) -> Number:
        """Return a plain or foreign number in the form in which this kind computes with it.

        The operators ask before they call `lift`. An exact kind turns a float into an exact number.
        """
        return value

    def _takes_arrays(self) -> bool:
        """Return whether this value stands for a whole array of points.

        If so, the operators lift an array as one scalar. If not, they combine this value with each
        element, and return an array of objects.
        """
        return False

    def _constant(self, value: Number) -> Number:
        """Return `value`, a number of another kind that is about to be lifted as a constant.

        The operators and `results.extract` pass every such value through here.

        Raises:
            UnsupportedError: If it is a user's number that holds this run's variable, and so is no
                constant. See `hidden`.
        """
        may_hide = not isinstance(value, Num) or value._level == USER
        if may_hide and is_of_a_run(self._level):
            check_not_hidden(value, lambda item: isinstance(item, Num) and self._is_peer(item))
        return value

    def _entries(self) -> Iterable[Number]:
        """Return the numbers that a dual or a matrix is made of. Other kinds have none.

        Callers look through them for floats, or for entries that do not commute.
        """
        return ()

    def _where(self, mask: Array, a: Number, b: Number) -> Number:
        """Return `a` where the mask holds, and `b` elsewhere, as `numpy.where` does.

        NumPy's bridge asks this of a kind that takes arrays.
        """
        raise TypeError(f"a {type(self).__name__} cannot choose among the points of an array.")

    def _map(self, f: Unary) -> Number:
        """Return this number with a linear function f applied to each inner number.

        A transform asks when its result comes wrapped in an outer kind: the derivative of a matrix
        is the matrix of the derivatives.
        """
        raise TypeError(f"the function cannot return a {type(self).__name__} here.")

    def _with_constants(self, f: Unary) -> Number:
        """Return this number with f applied to each number that it holds, exponents too.

        `substitute` gives a parameter its value in this way. Unlike `_map`, f need not be linear.
        """
        return self

    # Hooks: what is known of its value. A zero or sign test may be costly: it can read a user's
    # source, spend the budget, or split a computation with parameters into cases.

    def _is_zero(self) -> bool:
        """Return whether the value is zero. `queries.is_zero` asks, and so `==` and `bool`."""
        return bool(self == self.lift(0))

    def _sign(self) -> int | None:
        """Return -1, 0 or 1, or None if the value is not known to be real.

        `queries.sign` asks, and so the comparisons and `abs`.
        """
        return None

    def _looks_negative(self) -> bool:
        """Return whether the printers should treat it as negative, as an exponent for example."""
        return self._sign() == -1

    def _is_real(self) -> bool:
        """Return whether the value is real on its face. False claims nothing.

        `queries.is_real` asks, and expects a quick answer. A kind that knows nothing of i is real.
        """
        return True

    def _parts(self) -> tuple[Number, Number]:
        """Return the real and the imaginary part. `queries.parts` asks."""
        return self, 0

    def _conjugate(self) -> Number:
        """Return the complex conjugate. `queries.conjugate` asks."""
        return self if self._is_real() else 2 * self._parts()[0] - self

    def _imaginary_sign(self) -> int:
        """Return the sign of the imaginary part: the side of the real axis that the value is on.

        The dispatcher asks, to choose between the two sides of a branch cut.
        """
        return 0

    def _as_plain(self) -> Number | None:
        """Return the Python number that it is exactly equal to, if that takes no test to see.

        Otherwise return None. `FunctionRules.near` asks, to recognise a singular point.
        """
        return None

    def _limit(self) -> Number | None:
        """Return the value that it tends to. A number that does not move is its own limit.

        The dispatcher asks, to choose a function's rule. `HasLimit` says what a moving one returns.
        """
        return self

    def _may_not_commute(self) -> bool:
        """Return whether the order of factors may matter in a product with this number.

        `queries.commute` asks, and tests a product only if both its factors say yes.
        """
        if is_users_kind(self):
            return True
        return any(isinstance(c, Num) and c._may_not_commute() for c in self._entries())

    def _variables(self) -> frozenset[str]:
        """Return the names of the variables of the series that this number is known to hold.

        Series arithmetic asks, since a series in x must never have x in a coefficient.
        """
        return frozenset()

    def _leading(self) -> tuple[Exact, Number] | None:
        """Return the exponent and the coefficient of the dominant term, or None if there is none.

        Only a kind with orders of size has one. Gaussian elimination asks, to choose a pivot, and
        so do series and power numbers about the numbers inside them.
        """
        return None

    # Hooks: operations that follow from the five rules, which a kind may have a better way to do

    def _sub(self, other: Self) -> Number:
        """Return self - other, for a peer. The operator `-` asks."""
        return self.add(cast(Self, other.neg()))

    def _div(self, other: Self) -> Number:
        """Return self / other, for a peer, with the inverse on the right. The operator `/` asks."""
        return self.mul(cast(Self, other.reciprocal()))

    def _integer_power(self, n: int) -> Number:
        """Return self ** n, by repeated squaring. The operator `**` asks."""
        if n < 0:
            return self.reciprocal() ** -n
        return binary_power(self, n) if n else self.lift(1)

    def _power(self, exponent: Number) -> Number:
        """Return self ** exponent, for a constant that is not an integer. `**` asks."""
        return _call("exp", _call("log", self) * exponent)

    def _exponential(self, base: Number) -> Number:
        """Return base ** self. The operator `**` asks, if its exponent is not a constant."""
        return _call("exp", self * _call("log", self._scalar(base)))

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        """Return one of two numbers by the sign of self, or None if no single sign is known.

        `min` and `max` ask this of the difference of their arguments. On None they use the formula
        (a + b ± |a - b|)/2.
        """
        return None

    # The operators

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        """Return the operation on self and any number, by lifting the inner one to the outer kind.

        `flipped` says that self is the operand on the right. The result is NotImplemented if
        `other` is no number. Nearly all arithmetic passes through here, so the cases are written
        out in one function, with the commonest first.
        """
        check_time()
        mine: Num = self
        if type(other) not in PLAIN and not isinstance(other, Num):
            if has_mask(other) and not (is_array(other) and self._takes_arrays()):
                return cast(Number, keeping_masks(self._combine, other, operation, flipped))
            other = native(other)  # a scalar of NumPy or FLINT becomes a plain number
        if type(other) in PLAIN:
            other = self.lift(self._scalar(as_read(other)))
        elif isinstance(other, Num):
            if self._is_peer(other):
                pass  # there is nothing to lift
            elif self._is_inside(other):
                mine = other.lift(other._constant(self))
            else:
                other = self.lift(self._constant(other))
        elif is_array(other) and not self._takes_arrays():
            return holding_numbers(each(lambda c: self._combine(c, operation, flipped), other))
        elif is_number(other):  # a foreign number, or an array that is one scalar to this kind
            other = self.lift(self._scalar(self._constant(other)))
        else:
            return cast(Number, NotImplemented)
        return operation.on_peers(other, mine) if flipped else operation.on_peers(mine, other)

    # Levels exist only at run time. So type checkers get overloads that describe the usual nesting,
    # by the marker classes `OutermostKind` and `OuterKind`, and the real methods are in the `else`.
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
        """Return self ** exponent. A float exponent is read as a fraction, such as 1/3."""
        if type(exponent) is not int:
            if is_array(exponent):
                return cast(Self, holding_numbers(each(self.__pow__, exponent)))
            exponent = self._as_exponent(exponent)
        if type(exponent) is int:
            return cast(Self, self._integer_power(exponent))
        if isinstance(exponent, Num) and exponent._level > SCALAR:  # it is not a constant
            return cast(Self, exponent._exponential(self))
        return cast(Self, self._power(exponent) if is_number(exponent) else NotImplemented)

    def _as_exponent(self, value: Number) -> Number:
        """Return an exponent as an int or a Fraction, if it stands for a rational number."""
        if type(value) is not Fraction and isinstance(value, numbers.Rational):  # as SymPy's are
            value = rational(value, "an exponent")
        value = self._scalar(native(value))
        return simplest(value) if type(value) is float else int_if_whole(value)

    def __rpow__(self, base: Number) -> Self:
        """Return base ** self."""
        caller = sys._getframe(1)
        if caller.f_code is Fraction.__pow__.__code__:
            # Before Python 3.13, Fraction.__pow__ rounds itself to a float on the way here. The
            # exact base is still the first argument in its frame.
            base = caller.f_locals[caller.f_code.co_varnames[0]]
        if not is_number(base):
            return cast(Self, NotImplemented)
        return cast(Self, self._exponential(as_read(native(base))))

    # The protocols of Python, Jupyter, SymPy and NumPy

    def __float__(self) -> float:
        """Refuse to become a float, which would silently drop all but one part of the number."""
        raise TypeError(
            f"a {type(self).__name__} cannot become a float. Use lazyseries.sin, not math.sin, "
            "and likewise lazyseries.exp, lazyseries.log, lazyseries.sqrt and the rest."
        )

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _repr_latex_(self) -> str:
        """Return the LaTeX that a notebook shows."""
        return f"${latex(tree_of(self))}$"

    def _sympy_(self) -> object:
        # SymPy leaves `symbol * self` to us on this error, and on no other.
        raise sys.modules["sympy"].SympifyError(type(self).__name__)

    def __array_ufunc__(
        self, ufunc: Callable[..., object], method: str, *inputs: Number, **options: object
    ) -> object:
        """Answer a NumPy ufunc, such as `np.sin`, that has this number among its inputs."""
        return bridge_to("numpy").ufunc(ufunc, method, inputs, options)

    def __array_function__(
        self,
        function: Callable[..., object],
        types: Collection[type],
        args: Sequence[object],
        options: Mapping[str, object],
    ) -> object:
        """Answer any other NumPy function, such as `np.where`, that is given this number."""
        return bridge_to("numpy").array_function(function, types, args, options)


class OuterKind(Num):
    """A marker for type checkers: a kind that usually takes others as scalars, as series do."""

    __slots__ = ()


class OutermostKind(OuterKind):
    """A marker for type checkers: a kind to which even a series is a scalar, as to a matrix."""

    __slots__ = ()


class HasLimit(Num):
    """A number that stands for a varying quantity near its limit, as a series does near 0."""

    __slots__ = ()

    @abstractmethod
    def _limit(self) -> Number | None:
        """Return the limit: `math.inf` if it is infinite in any direction, None if only bounded."""

    @abstractmethod
    def _direction(self, in_root: bool = False) -> Number | None:
        """Return the coefficient of the dominant term, or None if it is zero or cannot be read yet.

        This is the only way in which a number shows from which side it comes, so a kind records the
        question in its run's `Side`. `in_root` says that a root asks, which by convention takes the
        variable as positive.
        """

    def _described(self) -> str:
        """Return words for the value, for the message that its logarithm or root is not real."""
        return "a negative value"


class Perturbed(Num):
    """A number plus something nilpotent, as the dual a + b·ε is, where ε² = 0."""

    __slots__ = ()

    @abstractmethod
    def _unperturbed(self) -> Number:
        """Return the number without its nilpotent part. `queries.standard_part` asks."""

    def _with_constants(self, f: Unary) -> Number:
        return self._map(f)

    @abstractmethod
    def _substitute_into(self, series: Any) -> Number:
        """Return the value of a `Series` at self, which needs only finitely many terms."""
