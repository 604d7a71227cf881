"""`map`, `filter` and `zip_with` over a million elements, beside generators.

Both sides read the same source, call the same function on each element, and sum the results.
"""

from collections.abc import Callable, Iterable

from lazyseries import Stream

from .harness import Report

SIZE = 10**6
Source = Callable[[], Iterable[int]]


def double(n: int) -> int:
    return 2 * n


def is_odd(n: int) -> bool:
    return n % 2 == 1


def add(a: int, b: int) -> int:
    return a + b


def _compare_on(report: Report, kind: str, source: Source) -> None:
    jobs = {
        "map": (
            lambda: sum(iter(Stream(source()).map(double))),
            lambda: sum(double(n) for n in source()),
        ),
        "filter": (
            lambda: sum(iter(Stream(source()).filter(is_odd))),
            lambda: sum(n for n in source() if is_odd(n)),
        ),
        "zip_with": (
            lambda: sum(iter(Stream(source()).zip_with(add, source()))),
            lambda: sum(add(a, b) for a, b in zip(source(), source())),
        ),
    }
    # `sum` is given an iterator, since as its argument the stream would keep every element.
    for name, (ours, theirs) in jobs.items():
        title = f"{name} over {SIZE:,} elements of {kind}"
        report.compare(title, ours, {"a generator": theirs}, {}, lean=True)


def run(report: Report) -> None:
    _compare_on(report, "a range", lambda: range(SIZE))
    _compare_on(report, "a generator", lambda: (n for n in range(SIZE)))
