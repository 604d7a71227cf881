"""The types that mypy infers for the methods of a stream, in a user's program."""

import subprocess
import sys
from pathlib import Path

PROGRAM = """
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import accumulate, groupby, islice, pairwise
from typing import Any, assert_type

from more_itertools import chunked, ichunked, ilen

from lazyseries import Stream

def doubled(numbers: Iterator[int]) -> Iterator[float]:
    return (2.0 * n for n in numbers)

def runs(numbers: Iterator[int]) -> Iterator[tuple[bool, Iterator[int]]]:
    return groupby(numbers, bool)

def halves(n: int, rest: Callable[[], Stream[float]]) -> Stream[float]:
    return Stream.cons(n / 2, rest)

s = Stream.count()
words = Stream(["a", "b"])
assert_type(s, Stream[int])
assert_type(Stream.count(0.5), Stream[float])
assert_type(Stream.count(0, 0.5), Stream[float])
assert_type(Stream.count(Fraction(1, 2), 2), Stream[Fraction])
assert_type(Stream.repeat("a"), Stream[str])
assert_type(s.cycle(), Stream[int])
assert_type(s.zip(), Stream[tuple[int]])
assert_type(s.zip(words), Stream[tuple[int, str]])
assert_type(s.zip(words, [0.5]), Stream[tuple[int, str, float]])
assert_type(s.zip(words, [0.5], s, "a"), Stream[tuple[int, str, float, int, str]])
assert_type(s.zip(s, s, s, s, s), Stream[tuple[Any, ...]])
assert_type(s.flat_map(lambda n: [str(n)]), Stream[str])
assert_type(s.tails(), Stream[Stream[int]])
assert_type(s.interleave(s, [1]), Stream[int])
assert_type(s.interleave(words), Stream[int | str])
assert_type(s.tails().diagonal(), Stream[int])
assert_type(Stream([[0.5]]).diagonal(), Stream[float])
assert_type(words.fold(lambda n, word: n + len(word), 0), int)
assert_type(words.fold_right(lambda word, rest: len(word) + rest(), 0), int)
assert_type(s.fold_right(halves, Stream[float]()), Stream[float])
assert_type(s.agrees(words, 3), bool)
assert_type(s.through(doubled), Stream[float])
assert_type(s.through(lambda it: map(str, it)), Stream[str])
assert_type(s.through(pairwise), Stream[tuple[int, int]])
assert_type(s.through(chunked, 2), Stream[list[int]])
assert_type(s.through(ichunked, 2), Stream[Stream[int]])
assert_type(s.through(islice, 2), Stream[int])
assert_type(s.through(runs), Stream[tuple[bool, Stream[int]]])
assert_type(s.through(groupby), Stream[tuple[int, Stream[int]]])
assert_type(s.through(accumulate, max), Stream[int])
assert_type(s.through(sorted, reverse=True), Stream[int])
assert_type(s.through(enumerate), Stream[tuple[int, int]])
assert_type(s.through(ilen), Stream[int])
wider: Stream[object] = s

# Under --strict, an ignore that is not needed is an error.
s.diagonal()  # type: ignore[misc]
s.flat_map(lambda n: n)  # type: ignore[arg-type, return-value]
s.zip(3)  # type: ignore[call-overload]
"""


def test_mypy_infers_the_type_of_each_method(tmp_path):
    (tmp_path / "user.py").write_text(PROGRAM, encoding="utf-8")
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent"]
    root = Path(__file__).parents[2]
    result = subprocess.run([*command, tmp_path / "user.py"], cwd=root, capture_output=True)
    assert result.returncode == 0, result.stdout.decode()
