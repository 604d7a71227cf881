"""Limits and expansions, beside SymPy and, if they are installed, Giac and Maxima."""

import math
import re
import select
import shutil
import subprocess
import time
from fractions import Fraction
from functools import partial
from statistics import median
from typing import Any

import sympy
from sympy.core.cache import clear_cache

from lazyseries import LazySeriesError, Series, expand, for_sympy, limit, parse, substitute, tan

from .harness import Report
from .limit_cases import AS_IN_SYMPY, EVERYDAY, GRUNTZ, WITH_PARAMETERS

_WARM_UP = "sin(2*x)/(exp(x)-1)"
# How to start each system, and how to make it print the limit between two marks.
_SYSTEMS = {
    "Giac": (["giac"], '"<"+"<"+string(limit({f},x,{at},{side}))+">"+">";\n', "inf", "pi", "1"),
    "Maxima": (
        ["maxima", "--very-quiet"],
        'print(sconcat("<","<",string(limit({f},x,{at},{side})),">",">"))$\n',
        "inf",
        "%pi",
        "plus",
    ),
}


def _external(name: str, f: str, at: str, timeout: float) -> tuple[float, str] | None:
    """The time of one round trip to a process that has started up and done one other limit."""
    command, template, infinity, pi, plus = _SYSTEMS[name]
    pipes: dict[str, Any] = {
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
    }

    def ask(f: str, at: str) -> tuple[float, str] | None:
        text = template.format(
            f=f.replace("**", "^").replace("pi", pi), at=at.replace("oo", infinity), side=plus
        )
        start, seen = time.perf_counter(), b""
        process.stdin.write((text.replace(f",{plus})", ")") if at == "oo" else text).encode())
        while not (found := re.search(rb"<<(.*)>>", seen)):
            if not select.select([process.stdout], [], [], timeout)[0] or not (
                more := process.stdout.read(4096)
            ):
                return None
            seen += more
        return time.perf_counter() - start, found[1].decode()

    with subprocess.Popen(command, bufsize=0, **pipes) as process:
        try:
            return ask(_WARM_UP, "0") and ask(f, at)
        finally:
            process.kill()


def _value(text: str) -> float | None:
    infinities = {"+infinity": math.inf, "-infinity": -math.inf, "inf": math.inf, "minf": -math.inf}
    try:
        return infinities.get(text) or float(parse(text.replace("%", ""))())
    except LazySeriesError:
        return None


def _one_set(report: Report, title: str, cases: list[tuple[str, str]]) -> None:
    x = sympy.Symbol("x")
    systems = [name for name, (command, *_) in _SYSTEMS.items() if shutil.which(command[0])]
    times: dict[str, list[float]] = {name: [] for name in ("lazyseries", "SymPy", *systems)}
    right, one_shots = dict.fromkeys(times, 0), []
    for text, at in cases:
        f, expression, point = parse(text), sympy.sympify(text), sympy.sympify(at)
        ours = report.measure(lambda: float(limit(f, at, "+")), seconds=0.1)  # noqa: B023
        theirs = report.measure(lambda: float(sympy.limit(expression, x, point)), clear_cache, 0.3)  # noqa: B023
        from_text = partial(limit, text, at, "+")
        one_shots.append(report.measure(from_text, partial(limit, _WARM_UP), seconds=0).seconds)
        results = {"lazyseries": ours and (ours.seconds, ours.answer)}
        results["SymPy"] = theirs and (theirs.seconds, theirs.answer)
        for name in systems:
            found = _external(name, text, at, min(report.timeout, 5))
            results[name] = found and (found[0], _value(found[1]))
        for name, result in results.items():
            times[name].append(result[0] if result else report.timeout)
            right[name] += bool(
                result and result[1] is not None and math.isclose(result[1], ours.answer)
            )
    print(f"\n{title}: {len(cases)} limits, {median(one_shots) * 1e3:.2f} ms once from text")
    for name, seconds in times.items():
        alike = one_shots if name in systems else times["lazyseries"]
        ratios = [a / b for a, b in zip(alike, seconds)]
        line = f"  {name:<12} median {median(seconds) * 1e3:8.2f} ms, {right[name]} agree"
        if name != "lazyseries":
            line += f"   ours/theirs: median {median(ratios):.3g}, worst {max(ratios):.3g}"
        if name == "SymPy":
            line += report.target(f"{title}, median", median(ratios), 1 / 20)
            line += report.target(f"{title}, worst", max(ratios), 1)
            if right[name] < len(cases):
                report.faults.append(f"{title}: SymPy disagrees or timed out")
        print(line)


def _with_parameters(report: Report) -> None:
    """Each side gets the parsed expression. SymPy answers only where it is told the signs."""
    x, ratios, times, agreed = sympy.Symbol("x"), [], [], 0
    for text, at, positive in WITH_PARAMETERS:
        symbols = {name: sympy.Symbol(name, positive=True) for name in positive}
        expression, point = (sympy.sympify(s, symbols) for s in (text, at))
        f, assume = parse(text, "x"), ", ".join(f"{name} > 0" for name in positive)
        ours = report.measure(lambda: limit(f, at, "+", "x", assume), seconds=0.1)  # noqa: B023
        theirs = report.measure(lambda: sympy.limit(expression, x, point), clear_cache, 0.3)  # noqa: B023
        values = {name: Fraction(k + 2, 7) for k, name in enumerate("abckmquvw")}
        plain = limit(substitute(f, **values), substitute(point, **values), "+")
        if substitute(ours.answer, **values) != plain:
            report.faults.append(f"{text}: the limit with the values put in first disagrees")
        answer = substitute(theirs.answer, **values)
        is_value = not answer.has(sympy.Limit, sympy.nan, sympy.oo)
        agreed += is_value and math.isclose(float(answer), float(plain))
        ratios.append(ours.seconds / theirs.seconds)
        times.append(ours.seconds)
    print(
        f"\nWith parameters: {len(ratios)} limits, {agreed} agree\n"
        f"  median {median(times) * 1e3:.2f} ms, "
        f"over SymPy {median(ratios):.3g}, worst {max(ratios):.3g}"
        + report.target("With parameters, median", median(ratios), 1 / 10)
    )


def _swapped(report: Report) -> None:
    """Both take a SymPy expression and give one back, with SymPy's cache cleared each time."""
    x, ratios, times, same = sympy.Symbol("x"), [], [], 0
    for text, at, n in AS_IN_SYMPY:
        arguments = (sympy.sympify(text), x, sympy.sympify(at), *[n] * (n is not None))
        calls = (
            partial(m.limit if n is None else m.series, *arguments) for m in (for_sympy, sympy)
        )
        ours, theirs = (report.measure(call, clear_cache, 0.3) for call in calls)
        same += sympy.expand(ours.answer.removeO()) == sympy.expand(theirs.answer.removeO())
        ratios.append(ours.seconds / theirs.seconds)
        times.append(ours.seconds)
    print(
        f"\nfor_sympy: {len(ratios)} limits and series, {same} written alike\n"
        f"  median {median(times) * 1e3:.2f} ms, over SymPy {median(ratios):.3g}, "
        f"worst {max(ratios):.3g}" + report.target("for_sympy, median", median(ratios), 1 / 5)
    )


def run(report: Report) -> None:
    limit("sin(x)/x"), sympy.limit("sin(x)/x", "x", 0)  # imports on first use are not timed
    _one_set(report, "Gruntz", [(text, "oo") for text in GRUNTZ])
    _one_set(report, "Everyday", EVERYDAY)
    _with_parameters(report)
    _swapped(report)
    report.compare(
        "expand(tan, terms=200)",
        lambda: [term.coefficient for term in expand(tan, terms=200).terms],
        {"Series": lambda: tan(Series.variable()).coefficients(400)[1::2]},
        {"Series": 5},
    )
