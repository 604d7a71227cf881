"""The nodes that have no children: given coefficients, and the user's iterables and functions."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..errors import IllFoundedError, LazySeriesError
from ..ground.scalars import is_number, native
from ..ground.stream import Stream
from .engine import ENDLESS, Need, Node, Store
from .kernels import Kernel, kernel_of


def coefficient(value: Any, ring: Any) -> Any:
    """A value from the user, checked and brought into the ring."""
    if type(value) is not int and not is_number(value := native(value)):
        raise TypeError(f"a coefficient must be a number, not {value!r}.")
    return value if ring is None else native(ring(value))


class Polynomial(Node):
    """Coefficients by position, with gaps of any length."""

    __slots__ = ("given",)

    def __init__(self, given: dict[int, Any]) -> None:
        super().__init__(max(given, default=-1) + 1)
        kernel = kernel_of(given.values())
        self.given = {k: kernel.element(value) for k, value in given.items()}
        self.store = Store(kernel, [])
        if 0 < self.size <= 64:
            self.store.items += self.elements(0, self.size, kernel)
            self.n = ENDLESS

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        return [self.given.get(k, kernel.zero) for k in range(low, high)]


class Source(Node):
    """Coefficients from the user, each asked for once, in order, and only when it is needed."""

    __slots__ = ("busy", "read", "ring")

    def __init__(self, read: Callable[[int], Any], ring: Any) -> None:
        super().__init__(ENDLESS)
        self.read, self.ring, self.pure, self.busy = read, ring, False, False

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        if self.busy:
            raise IllFoundedError(f"coefficient {self.n} of a series is needed to compute itself.")
        try:
            self.busy = True
            self.n = max(self.n, len(self.store.items))
            while self.n < n:
                if (value := self.read(self.n)) is ENDED:
                    self.size, self.n = self.n, ENDLESS
                    break
                value = coefficient(value, self.ring)
                store = self.widen(kernel_of((value,)))
                store.items.append(store.kernel.element(value))
                self.n += 1
            self.busy = False
        except BaseException as error:
            self.busy = False
            if isinstance(error, LazySeriesError):
                error.from_source = True  # type: ignore[attr-defined]
            raise
        return ()


ENDED = object()


class Reader:
    """An iterable as a function of the position, for positions that never go back."""

    def __init__(self, iterable: Iterable[Any]) -> None:
        self.place: tuple[int, Stream[Any]] = 0, Stream(iterable)

    def __call__(self, n: int) -> Any:
        position, rest = self.place
        if position < n:
            self.place = _, rest = n, rest.tail
        return rest.head if rest else ENDED
