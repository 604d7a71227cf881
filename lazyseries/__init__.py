"""Write an ordinary function once, and run it on another kind of number.

A function that is written with `+`, `*`, `/` and this package's `exp`, `sin` and so on does not
care what its argument is. On a `Series` it gives its Taylor series, and on a `Dual` its derivative.
`limit`, `expand` and `pos` run it on further kinds of number, to find its limits, its asymptotic
expansions and what is left of it without a pole.

>>> f = lambda x: sin(x) / x
>>> f(Series.variable()).coefficients(3)
[1, 0, Fraction(-1, 6)]
>>> limit(f, 0)
1

The public names are those of `__all__`, with the modules `curried`, `for_sympy`, `testing` and
`transseries`. To read the source, start at `lazyseries.core`, which has a map of the packages.
"""

from math import inf as oo
from typing import TYPE_CHECKING

from lazyseries.core.number.num import Num
from lazyseries.core.runtime.budgets import budget
from lazyseries.core.runtime.locks import load as _load
from lazyseries.core.runtime.moved import register_old_modules as _register_old_modules
from lazyseries.core.runtime.pickling import publish as _publish
from lazyseries.core.streams.stream import Stream
from lazyseries.errors import (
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
from lazyseries.series.equations.fix import fix
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.terms import Term
from lazyseries.series.rings.residues import Zmod
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.constant import Constant, E, EulerGamma, I, pi
from lazyseries.symbolic.constants.parameters import Parameter
from lazyseries.symbolic.functions import extrema as _extrema  # noqa: F401 (registers abs, min, max)
from lazyseries.symbolic.functions.elementary import (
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
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.gamma_zeta import (
    digamma,
    factorial,
    gamma,
    loggamma,
    polygamma,
    zeta,
)
from lazyseries.symbolic.functions.integrals import Ei, erf, erfc, erfi
from lazyseries.symbolic.functions.lambert import LambertW
from lazyseries.symbolic.rings import parameters as _rings  # noqa: F401 (registers its rings)

# Type checkers see these names here. At run time `__getattr__` loads each on its first use.
if TYPE_CHECKING:
    from lazyseries.api.automaton import Automaton
    from lazyseries.api.bridges.plotting import plot
    from lazyseries.api.derivatives import derivative
    from lazyseries.api.differences import divided_difference
    from lazyseries.api.gradients import gradient
    from lazyseries.api.laurent import finite_part, pos, principal_part, residue
    from lazyseries.api.sections import even, multisection, odd
    from lazyseries.asymptotics.cases.cases import Cases, substitute
    from lazyseries.asymptotics.expand import dominant_term, expand
    from lazyseries.asymptotics.limit import limit
    from lazyseries.numerics.stable.stable import stable
    from lazyseries.parsing.formulas.formula import parse
    from lazyseries.series.equations.implicit import implicit
    from lazyseries.symbolic.special.airy import airyai, airyaiprime, airybi, airybiprime
    from lazyseries.symbolic.special.bessel import besseli, besselj, besselk, bessely
    from lazyseries.symbolic.special.counting import beta, binomial, fibonacci, harmonic
    from lazyseries.symbolic.special.hypergeometric import elliptic_e, elliptic_k, hyper
    from lazyseries.symbolic.special.incomplete import expint, li, lowergamma, uppergamma
    from lazyseries.symbolic.special.parts import arg, atan2, conjugate
    from lazyseries.symbolic.special.piecewise import Piecewise
    from lazyseries.symbolic.special.polylog import polylog
    from lazyseries.symbolic.special.reciprocal import (
        acot,
        acoth,
        acsc,
        acsch,
        asec,
        asech,
        coth,
        csch,
        sech,
        sinc,
    )
    from lazyseries.symbolic.special.sine_integrals import Chi, Ci, Shi, Si, fresnelc, fresnels
    from lazyseries.symbolic.special.steps import Heaviside, Mod, ceiling, floor, frac, sign
    from lazyseries.transforms.automata.matrix import Matrix
    from lazyseries.transforms.duals.dual import Dual
    from lazyseries.transforms.partial_sums.partial import Partial
    from lazyseries.transforms.power_numbers.logs import LogNumber
    from lazyseries.transforms.power_numbers.numbers import PowerNumber, eps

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

# Pickles must name functions and errors by their public path, and find classes by their old ones.
_publish(*[value for name, value in globals().items() if name in __all__])
_register_old_modules()

# These modules load when one of their names is first used, which keeps the import quick.
# Any other name that is not imported above is a special function.
_LOADED_ON_USE = {
    "parsing.formulas.formula": "parse",
    "api.automaton": "Automaton",
    "api.bridges.plotting": "plot",
    "api.derivatives": "derivative",
    "api.gradients": "gradient",
    "api.laurent": "finite_part pos principal_part residue",
    "asymptotics.cases.cases": "Cases substitute",
    "asymptotics.expand": "dominant_term expand",
    "asymptotics.limit": "limit",
    "numerics.stable.stable": "stable",
    "series.equations.implicit": "implicit",
    "api.differences": "divided_difference",
    "transforms.automata.matrix": "Matrix",
    "api.sections": "even multisection odd",
    "transforms.duals.dual": "Dual",
    "transforms.partial_sums.partial": "Partial",
    "transforms.power_numbers.logs": "LogNumber",
    "transforms.power_numbers.numbers": "PowerNumber eps",
}

if not TYPE_CHECKING:  # a type checker that saw `__getattr__` would accept any misspelt name

    def __getattr__(name):
        """Load a public name on its first use, and keep it as an ordinary attribute."""
        if name in ("curried", "for_sympy"):
            return _load(f"{__name__}.{name}")
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        homes = (module for module, names in _LOADED_ON_USE.items() if name in names.split())
        home = next(homes, "symbolic.special.entries")
        value = getattr(_load(f"{__name__}.{home}"), name)
        _publish(value)
        globals()[name] = value
        return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
