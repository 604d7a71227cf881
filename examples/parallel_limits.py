"""Limits on several processes. A Dask client's `get_executor()` has the same interface."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

from lazyseries import limit, oo, parse

if __name__ == "__main__":
    formulas = [parse(f"n*((1 + {k}/n)^n - e^{k})") for k in range(1, 5)]
    with ProcessPoolExecutor(2) as pool:
        for formula, value in zip(formulas, pool.map(partial(limit, at=oo), formulas)):
            print(formula, "->", value)
