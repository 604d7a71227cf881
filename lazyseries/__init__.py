"""Write an ordinary function once, and run it on another kind of number."""

from math import inf as oo

from .asymptotics import dominant_term, expand, limit
from .budgets import budget
from .constants import Constant, E, EulerGamma, I, pi
from .errors import (
    DomainError,
    FormulaError,
    IllFoundedError,
    LazySeriesError,
    NoLimitError,
    PoleError,
    PrecisionError,
    TooLargeError,
    UndecidedError,
    UnprovenWarning,
)
from .expansion import Expansion, Term
from .functions import Function
from .functions.elementary import (
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atanh,
    cbrt,
    cos,
    cosh,
    cot,
    csc,
    exp,
    expm1,
    log,
    log1p,
    sec,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)
from .functions.special import (
    Ei,
    LambertW,
    digamma,
    erf,
    erfc,
    factorial,
    gamma,
    loggamma,
    polygamma,
    zeta,
)
from .num import Num
from .plotting import plot
from .poles import Partial, finite_part, pos, principal_part, residue
from .power_numbers import LogNumber, PowerNumber, eps
from .series import Series, Zmod, fix
from .stream import Stream
from .text.formula import parse
from .transforms import (
    Automaton,
    Dual,
    Matrix,
    derivative,
    divided_difference,
    even,
    gradient,
    multisection,
    odd,
)

__version__ = "0.1.0"

__all__ = [
    "Automaton",
    "Constant",
    "DomainError",
    "Dual",
    "E",
    "Ei",
    "EulerGamma",
    "Expansion",
    "FormulaError",
    "Function",
    "I",
    "IllFoundedError",
    "LambertW",
    "LazySeriesError",
    "LogNumber",
    "Matrix",
    "NoLimitError",
    "Num",
    "Partial",
    "PoleError",
    "PowerNumber",
    "PrecisionError",
    "Series",
    "Stream",
    "Term",
    "TooLargeError",
    "UndecidedError",
    "UnprovenWarning",
    "Zmod",
    "acos",
    "acosh",
    "asin",
    "asinh",
    "atan",
    "atanh",
    "budget",
    "cbrt",
    "cos",
    "cosh",
    "cot",
    "csc",
    "derivative",
    "digamma",
    "divided_difference",
    "dominant_term",
    "eps",
    "erf",
    "erfc",
    "even",
    "exp",
    "expand",
    "expm1",
    "factorial",
    "finite_part",
    "fix",
    "gamma",
    "gradient",
    "limit",
    "log",
    "log1p",
    "loggamma",
    "multisection",
    "odd",
    "oo",
    "parse",
    "pi",
    "plot",
    "polygamma",
    "pos",
    "principal_part",
    "residue",
    "sec",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
    "zeta",
]

# Pickles and tracebacks name what is public by this place, and not by where it is written.
for _value in [globals()[_name] for _name in __all__]:
    if isinstance(_value, type | type(parse)):
        _value.__module__ = __name__
