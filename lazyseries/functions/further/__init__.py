"""The entries that few formulas need, which load on first use."""

from .airy import airyai, airyaiprime, airybi, airybiprime
from .bessel import besseli, besselj, besselk, bessely
from .counting import beta, binomial, fibonacci, harmonic
from .hypergeometric import elliptic_e, elliptic_k, hyper
from .incomplete import expint, li, lowergamma, uppergamma
from .parts import arg, atan2, conjugate
from .piecewise import Piecewise
from .polylog import polylog
from .reciprocal import acot, acoth, acsc, acsch, asec, asech, coth, csch, sech, sinc
from .sine_integrals import Chi, Ci, Shi, Si, fresnelc, fresnels
from .steps import Heaviside, Mod, ceiling, floor, frac, sign

__all__ = [
    "Chi", "Ci", "Heaviside", "Mod", "Piecewise", "Shi", "Si", "acot", "acoth", "acsc", "acsch",
    "airyai", "airyaiprime", "airybi", "airybiprime", "arg", "asec", "asech", "atan2", "besseli",
    "besselj", "besselk", "bessely", "beta", "binomial", "ceiling", "conjugate", "coth", "csch",
    "elliptic_e", "elliptic_k", "expint", "fibonacci", "floor", "frac", "fresnelc", "fresnels",
    "harmonic", "hyper", "li", "lowergamma", "polylog", "sech", "sign", "sinc", "uppergamma",
]  # fmt: skip
