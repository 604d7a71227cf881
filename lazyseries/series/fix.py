"""`fix`: the unknowns, their names and their ring."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, overload

from ..errors import DomainError
from ..ground.scalars import rational
from .arithmetic import Operation
from .loops import System, unknowns_of
from .series import Series


@overload
def fix(f: Callable[[Series], Any], valuation: Any = 0, name: str | None = None) -> Series: ...


@overload
def fix(
    f: Callable[..., Any], valuation: Any = 0, name: str | None = None
) -> tuple[Series, ...]: ...


def fix(f: Callable[..., Any], valuation: Any = 0, name: str | None = None) -> Any:
    """The series s with s = f(s); for a function of several series, the tuple that solves them.

    `valuation` promises that no term is lower; a system may give one for each unknown.

    >>> x = Series.variable()
    >>> fix(lambda c: 1 + x * c * c).coefficients(6)
    [1, 1, 2, 5, 14, 42]
    """
    n = unknowns_of(f)
    starts = list(valuation) if isinstance(valuation, tuple | list) else [valuation] * n
    if len(starts) != n:
        raise DomainError(f"{n} unknowns need {n} valuations, not {len(starts)}.")
    model = Series()
    model._name = name
    system = System(f, model, [rational(start, "a valuation") for start in starts])
    bodies = system.attempt[2]
    names = {b._name for b in bodies if b._name}.union(*(b._inner for b in bodies))
    if name is None and len(names) > 1:
        return fix(f, valuation, min(names))
    results = tuple(body._derive(Operation(system.solution), i) for i, body in enumerate(bodies))
    for result in results:
        result._name = name or min(names, default="x")
        result._ring = next((b._ring for b in bodies if b._ring), None)
    return results if system.is_tuple else results[0]
