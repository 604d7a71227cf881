"""Write an ordinary function once, and run it on another kind of number."""

from math import inf as oo

from .asymptotics import dominant_term, expand, limit
from .constants import Constant, E, EulerGamma, I, pi
from .errors import (
    DomainError, FormulaError, IllFoundedError, LazySeriesError, NoLimitError, PoleError,
    PrecisionError, TooLargeError, UndecidedError, UnprovenWarning,
)
from .expansion import Expansion, Term
from .functions import Function
from .functions.elementary import (
    acos, acosh, asin, asinh, atan, atanh, cbrt, cos, cosh, cot, csc, exp, expm1, log, log1p, sec,
    sin, sinh, sqrt, tan, tanh,
)
from .functions.special import (
    Ei, LambertW, digamma, erf, erfc, factorial, gamma, loggamma, polygamma, zeta,
)
from .limits import budget
from .num import Num
from .poles import Partial, finite_part, pos, principal_part, residue
from .series import Series, Zmod, fix
from .stream import Stream
from .text.formula import parse

__version__ = "0.1.0"
