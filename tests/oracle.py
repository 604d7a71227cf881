"""Random formulas, and their values by mpmath, which shares nothing with the package."""

import re

import mpmath as mp
from hypothesis import strategies as st

_SAME = (
    "exp log sqrt sin cos tan cot sec csc asin acos atan sinh cosh tanh asinh acosh atanh expm1 "
    "log1p gamma loggamma digamma polygamma factorial erf erfc zeta pi"
)
NAMES = {name: getattr(mp, name) for name in _SAME.split()}
NAMES |= {"E": mp.e, "EulerGamma": mp.euler, "I": mp.j, "Ei": mp.ei, "LambertW": mp.lambertw}
NAMES |= {"cbrt": lambda x: mp.cbrt(x) if mp.im(x) else mp.sign(x) * mp.cbrt(abs(x)), "mpf": mp.mpf}
NAMES |= {"stieltjes": mp.stieltjes, "zeta_derivative": lambda n, s: mp.zeta(s, 1, int(n))}
_FURTHER = (
    "coth sech csch acot asec acsc acoth asech acsch sinc erfi li besselj bessely besseli besselk "
    "airyai airybi fresnels fresnelc expint polylog hyper binomial beta fibonacci floor frac sign "
    "arg re im atan2"
)
NAMES |= {name: getattr(mp, name) for name in _FURTHER.split()}
NAMES |= {"Si": mp.si, "Ci": mp.ci, "Shi": mp.shi, "Chi": mp.chi, "ceiling": mp.ceil}
NAMES |= {"elliptic_k": mp.ellipk, "elliptic_e": mp.ellipe, "conjugate": mp.conj, "Mod": mp.fmod}
NAMES |= {"airyaiprime": lambda x: mp.airyai(x, 1), "airybiprime": lambda x: mp.airybi(x, 1)}
NAMES |= {"uppergamma": mp.gammainc, "lowergamma": lambda s, x: mp.gamma(s) - mp.gammainc(s, x)}
NAMES |= {"harmonic": lambda x, m=1: mp.harmonic(x) if m == 1 else mp.zeta(m) - mp.zeta(m, x + 1)}


def value(formula, x=None):
    """The value of a Python formula with integer literals, at mpmath's current precision."""
    return eval(re.sub(r"(?<![\w.])(\d+)", r"mpf('\1')", str(formula)), dict(NAMES), {"x": x})


def close(a, b, digits=12):
    return abs(a - b) <= mp.mpf(10) ** -digits * max(abs(a), abs(b), mp.mpf(10) ** -digits)


def formulas(leaves, unary, size=5):
    """Formulas from these leaves, these one-place templates, and the four operations."""

    def extend(inner):
        one = st.builds(str.format, st.sampled_from(unary), inner)
        return one | st.builds("({}){}({})".format, inner, st.sampled_from("+-*/"), inner)

    return st.recursive(st.sampled_from(leaves), extend, max_leaves=size)


rational_formulas = formulas(
    ["x", "1", "2", "x**2", "1+x", "1-x", "x-2", "1/x", "3+x**3"], ["-({})", "({})**2", "1/({})"], 7
)
