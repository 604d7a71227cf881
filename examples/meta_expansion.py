"""The examples of section 7 of van der Hoeven, "Meta-expansion of transseries"."""

from lazyseries import exp, log
from lazyseries.transseries import Transseries, fixed_point

x = Transseries.variable()
logs = fixed_point(lambda f: log(x) + f(log(x)))
rate = logs.derivative()

EXAMPLES = {
    "1/(x + 1)": 1 / (x + 1),
    "1/(x + log x + log log x)": 1 / (x + log(x) + log(log(x))),
    "1/(1 + 1/x + e^-x)": 1 / (1 + 1 / x + exp(-x)),
    "the same, less 1/(1 + 1/x)": 1 / (1 + 1 / x + exp(-x)) - 1 / (1 + 1 / x),
    "exp(x + exp(-e^x)) - e^x": exp(x + exp(-exp(x))) - exp(x),
    "exp(e^x/(x + 1))": exp(exp(x) / (x + 1)),
    "its derivative": exp(exp(x) / (x + 1)).derivative(),
    "integral of exp(x^2)": exp(x**2).integral(),
    "integral of x^x": (x**x).integral(),
    "sum of x^4": (x**4).sum(),
    "product of x": x.product(),
    "product of log x": log(x).product(),
    "f = log x + f(log x)": logs,
    "r = f'": rate,
    "r^2 + 2r'": rate**2 + 2 * rate.derivative(),
    "f = 1/x + f(x^2) + f(x^x)": fixed_point(lambda f: 1 / x + f(x**2) + f(x**x)),
    "inverse of x e^x": (x * exp(x)).inverse(),
}

for title, f in EXAMPLES.items():
    print(f"{title}:\n    {f.expand(4)}")
print(
    "product of x, eight steps on:\n   ", x.product().lengthen(8).stabilize(9).approximations().head
)
