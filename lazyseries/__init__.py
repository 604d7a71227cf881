"""Write an ordinary function once, and run it on another kind of number."""

from math import inf as oo
from typing import TYPE_CHECKING

from .constants import Constant, E, EulerGamma, I, Parameter, pi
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
from .formulas.formula import parse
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
from .functions.gamma_zeta import digamma, factorial, gamma, loggamma, polygamma, zeta
from .functions.integrals import Ei, erf, erfc, erfi
from .functions.lambert import LambertW
from .ground.budgets import budget
from .ground.locks import load as _load
from .ground.num import Num
from .ground.pickling import publish as _publish
from .ground.stream import Stream
from .series import Series, Zmod, fix

if TYPE_CHECKING:
    from .asymptotics import dominant_term, expand, limit
    from .bridges.plotting import plot
    from .floats import stable
    from .functions.further import (
        Chi,
        Ci,
        Heaviside,
        Mod,
        Piecewise,
        Shi,
        Si,
        acot,
        acoth,
        acsc,
        acsch,
        airyai,
        airyaiprime,
        airybi,
        airybiprime,
        arg,
        asec,
        asech,
        atan2,
        besseli,
        besselj,
        besselk,
        bessely,
        beta,
        binomial,
        ceiling,
        conjugate,
        coth,
        csch,
        elliptic_e,
        elliptic_k,
        expint,
        fibonacci,
        floor,
        frac,
        fresnelc,
        fresnels,
        harmonic,
        hyper,
        li,
        lowergamma,
        polylog,
        sech,
        sign,
        sinc,
        uppergamma,
    )
    from .poles import Partial, finite_part, pos, principal_part, residue
    from .power_numbers import LogNumber, PowerNumber, eps
    from .running.cases import Cases, substitute
    from .series.implicit import implicit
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

__version__ = "0.2.0"

__all__ = [
    "Automaton", "Cases", "Chi", "Ci", "Constant", "DomainError", "Dual", "E", "Ei", "EulerGamma",
    "Expansion", "FormulaError", "Function", "Heaviside", "I", "IllFoundedError", "LambertW",
    "LazySeriesError", "LogNumber", "Matrix", "Mod", "NoLimitError", "Num", "Parameter",
    "Partial", "Piecewise", "PoleError", "PowerNumber", "PrecisionError", "Series", "Shi", "Si",
    "Stream", "Term", "TooLargeError", "UndecidedError", "UnprovenWarning", "Zmod", "acos",
    "acosh", "acot", "acoth", "acsc", "acsch", "airyai", "airyaiprime", "airybi", "airybiprime",
    "arg", "asec", "asech", "asin", "asinh", "atan", "atan2", "atanh", "besseli", "besselj",
    "besselk", "bessely", "beta", "binomial", "budget", "cbrt", "ceiling", "conjugate", "cos",
    "cosh", "cot", "coth", "csc", "csch", "derivative", "digamma", "divided_difference",
    "dominant_term", "elliptic_e", "elliptic_k", "eps", "erf", "erfc", "erfi", "even", "exp",
    "expand", "expint", "expm1", "factorial", "fibonacci", "finite_part", "fix", "floor", "frac",
    "fresnelc", "fresnels", "gamma", "gradient", "harmonic", "hyper", "implicit", "li", "limit",
    "log", "log1p", "loggamma", "lowergamma", "multisection", "odd", "oo", "parse", "pi", "plot",
    "polygamma", "polylog", "pos", "principal_part", "residue", "sec", "sech", "sign", "sin",
    "sinc", "sinh", "sqrt", "stable", "substitute", "tan", "tanh", "uppergamma", "zeta",
]  # fmt: skip

_publish(*[value for name, value in globals().items() if name in __all__])

# The upper layers load on first use, which keeps `import lazyseries` quick.
_LAYERS = {
    "asymptotics": "dominant_term expand limit",
    "bridges.plotting": "plot",
    "floats": "stable",
    "poles": "Partial finite_part pos principal_part residue",
    "power_numbers": "LogNumber PowerNumber eps",
    "running.cases": "Cases substitute",
    "series.implicit": "implicit",
    "transforms": "Automaton Dual Matrix derivative divided_difference "
    "even gradient multisection odd",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name in ("curried", "for_sympy"):
            return _load(f"{__name__}.{name}")
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        layers = (layer for layer, names in _LAYERS.items() if name in names.split())
        layer = next(layers, "functions.further")
        globals()[name] = value = getattr(_load(f"{__name__}.{layer}"), name)
        return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
