"""`stable`, gradients and expansions on arrays, beside plain NumPy and autograd."""

from importlib.util import find_spec
from statistics import median
from time import perf_counter
from timeit import repeat
from typing import Any

import numpy as np

from lazyseries import expand, gradient, stable

from .harness import Report

FORMULAS = {
    "(exp(x) - 1)/x": (-5, 5),
    "(x - sin(x))/x**3": (-4, 4),
    "(1 - cos(x))/(x*x)": (-50, 50),
    "sqrt(x + 1) - sqrt(x)": (0, 1e4),
    "1/(x + 1) - 1/x": (1, 1e4),
    "1/tanh(x) - 1/x": (-10, 10),
    "log(1 + exp(x))": (-50, 50),
    "(x + 55)/(1 - exp(-(x + 55)/10))": (-100, 50),
    "((1 + x)**360 - 1)/x": (-0.01, 0.01),
    "(x*log(x) - x + 1)/(x - 1)**2": (0.1, 5),
    "x*x*exp(x)/(exp(x) - 1)**2": (-10, 10),
}


def _best(job: Any, number: int = 1) -> float:
    return min(repeat(job, number=number, repeat=5)) / number


@np.errstate(all="ignore")
def _stable(report: Report) -> None:
    print("\nstable on a million points, over the plain formula")
    costs: dict[str, list[float]] = {"in order": [], "shuffled": []}
    builds, singles = [], []
    stable("x*x")  # which loads the modules
    for formula, interval in FORMULAS.items():
        plain, began = eval(f"lambda x: {formula}", vars(np).copy()), perf_counter()
        g = stable(plain)
        builds.append(perf_counter() - began)
        grid = np.linspace(*interval, 10**6 + 1)
        for order, x in zip(costs, (grid, np.random.default_rng(0).permutation(grid))):
            costs[order].append(_best(lambda: g(x)) / _best(lambda: plain(x)))  # noqa: B023
        some = grid[::1000].tolist()
        singles.append(_best(lambda: list(map(g, some))) / len(some))  # noqa: B023
        ratios = "".join(f"{found[-1]:6.1f} {order}" for order, found in costs.items())
        print(f"  {formula:<36}{ratios}{builds[-1]:7.2f} s built{singles[-1] * 1e6:6.1f} µs each")
    for order, found in costs.items():
        middle, worst = median(found), max(found)
        print(f"  {order}: median {middle:.2g}{report.target('stable', middle, 5)}", end="")
        print(f", worst {worst:.2g}{report.target('stable at worst', worst, 20)}")
    print(f"  longest build {max(builds):.2f} s{report.target('building', max(builds), 1)}")


def _rosenbrock(module: Any) -> Any:
    return lambda v: module.sum(100 * (v[1:] - v[:-1] ** 2) ** 2 + (1 - v[:-1]) ** 2)


def run(report: Report) -> None:
    _stable(report)
    if find_spec("autograd"):
        import autograd.numpy

        point = np.random.default_rng(0).uniform(-2, 2, 1000)
        ours, theirs = gradient(_rosenbrock(np)), autograd.grad(_rosenbrock(autograd.numpy))
        report.compare(
            "gradient of Rosenbrock's function in 1,000 variables",
            lambda: float(ours(point).sum()),
            {"autograd": lambda: float(theirs(point).sum())},
            {"autograd": 200},
        )
    e, x = expand("exp(x)", terms=12), np.linspace(0, 1, 10**5)
    coefficients = [float(term.coefficient) for term in reversed(e.terms)]
    report.compare(
        "an expansion of 12 terms on 100,000 points",
        lambda: float(e(x)[-1]),
        {"np.polyval": lambda: float(np.polyval(coefficients, x)[-1])},
        {"np.polyval": 2},
    )
