"""All the special functions. Importing this module enters each of them in the table."""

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

__all__ = [
    "Chi", "Ci", "Heaviside", "Mod", "Piecewise", "Shi", "Si", "acot", "acoth", "acsc", "acsch",
    "airyai", "airyaiprime", "airybi", "airybiprime", "arg", "asec", "asech", "atan2", "besseli",
    "besselj", "besselk", "bessely", "beta", "binomial", "ceiling", "conjugate", "coth", "csch",
    "elliptic_e", "elliptic_k", "expint", "fibonacci", "floor", "frac", "fresnelc", "fresnels",
    "harmonic", "hyper", "li", "lowergamma", "polylog", "sech", "sign", "sinc", "uppergamma",
]  # fmt: skip
