"""A formula as a function that runs on every kind of number."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from ..errors import DomainError, FormulaTooLargeError, LazySeriesError, TooLargeError
from ..ground.arrays import inexact, is_array
from ..ground.late import late
from ..ground.names import CONSTANTS, FUNCTIONS
from ..ground.scalars import divide, int_if_whole, native
from .latex import latex
from .parser import Parser, Step
from .tokens import error_at

MAX_CONSTANT_BITS = 4_000_000  # all the exact numbers that one formula's own arithmetic makes

OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": divide,
    "neg": operator.neg,
    "^": lambda base, exponent: late.power(base, exponent),
}


def run(program: Iterable[Step], perform: Callable[..., Any]) -> Any:
    """Run a postfix program, with `perform(step, *operands)` for each step."""
    stack: list[Any] = []
    for step in program:
        start = len(stack) - step.arity
        stack[start:] = [perform(step, *stack[start:])]
    return stack[0]


def _operate(step: Step, *operands: Any) -> Any:
    if step.kind == "number":
        return step.value
    if step.kind == "constant":
        return CONSTANTS[step.value]
    return (FUNCTIONS[step.value] if step.kind == "call" else OPERATORS[step.kind])(*operands)


class Formula:
    """What `parse` returns. Call it on a number; one with no variable needs no argument."""

    __slots__ = ("_program", "_text", "_variable")

    def __init__(self, text: str, program: Iterable[Step], variable: str | None) -> None:
        self._text, self._variable = text, variable
        self._program = tuple(self._folded(program))

    def _folded(self, program: Iterable[Step]) -> list[Step]:
        """The program with its constant parts evaluated, so that a huge one is refused now."""
        steps: list[Step] = []
        bits = 0
        for step in program:
            start = len(steps) - step.arity
            if step.kind != "variable" and all(s.kind == "number" for s in steps[start:]):
                try:
                    value = int_if_whole(_operate(step, *(s.value for s in steps[start:])))
                    bits += _bits(value) - sum(_bits(s.value) for s in steps[start:])
                    if bits > MAX_CONSTANT_BITS and step.arity:
                        raise TooLargeError(f"its numbers pass {MAX_CONSTANT_BITS:,} bits.")
                except TooLargeError as error:
                    message = f"the formula is too large: {error}"
                    raise error_at(self._text, step.place, message, FormulaTooLargeError) from None
                except LazySeriesError:
                    pass  # such as 1/0, which is an error of the call and not of the text
                else:
                    steps[start:] = [Step("number", value, 0, step.place)]
                    continue
            steps.append(step)
        return steps

    @property
    def variable(self) -> str | None:
        """The name of the variable, if the formula has one."""
        return self._variable

    def __call__(self, x: Any = None) -> Any:
        if x is None and self._variable:
            raise DomainError(f"{self._text} needs a value for {self._variable}.")
        x = inexact(x) if is_array(x) else native(x)
        on_arrays = is_array(x) and x.dtype.kind != "O" or getattr(x, "_takes_arrays", bool)()

        def perform(step: Step, *operands: Any) -> Any:
            if step.kind == "variable":
                return x
            if on_arrays and step.kind == "number" and type(step.value) is not int:
                return complex(step.value) if complex(step.value).imag else float(step.value)
            return _operate(step, *operands)

        return int_if_whole(run(self._program, perform))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula):
            return NotImplemented
        return [s[:3] for s in self._program] == [s[:3] for s in other._program]

    def __hash__(self) -> int:
        return hash(tuple(step[:3] for step in self._program))

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"parse({self._text!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return parse, (self._text,)

    def _repr_latex_(self) -> str:
        return f"${latex(run(self._program, _as_python))}$"


def _bits(value: Any) -> int:
    if type(value) not in (int, Fraction):
        return 0
    return int(value.numerator.bit_length() + value.denominator.bit_length())


def _as_python(step: Step, *operands: str) -> str:
    if step.kind == "call":
        return f"{step.value}({', '.join(operands)})"
    if step.kind == "neg":
        return f"-({operands[0]})"
    symbol = step.kind.replace("^", "**")
    return symbol.join(f"({text})" for text in operands) if operands else str(step.value)


def parse(text: str) -> Formula:
    """The function that a formula in one variable stands for.

    >>> parse("2x² + 1/3")(1)
    Fraction(7, 3)
    """
    if not isinstance(text, str):
        raise TypeError(f"parse takes text, not {type(text).__name__}.")
    parser = Parser(text)
    return Formula(text, parser.program, parser.variable)
