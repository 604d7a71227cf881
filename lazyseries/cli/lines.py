"""The formulas in a file, however an editor has saved it."""

import codecs
import re
import sys
from collections.abc import Callable
from pathlib import Path

from lazyseries.errors import FormulaError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16", codecs.BOM_UTF8: "utf-8",
}  # fmt: skip
_LEGACY = "cp1252"
_BREAK = re.compile("\r*\n|[\r\x85\u2028\u2029]")


def _marked(data: bytes) -> str | None:
    """By its byte-order mark, or else by where the zero bytes of its ASCII letters fall."""
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None):
        return marked
    zeros = [data[k::4].count(0) for k in range(4)]
    if 8 * sum(zeros) <= len(data):
        return None
    is_wide = len(data) in (4 * min(zeros[:2]), 4 * min(zeros[2:]))
    is_little = zeros[3] > zeros[0] if is_wide else sum(zeros[1::2]) > sum(zeros[::2])
    return f"utf-{32 if is_wide else 16}-{'le' if is_little else 'be'}"


def _decoded(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> str:
    if encoding := encoding or _marked(data):
        try:
            return data.decode(encoding, "replace")
        except (LookupError, UnicodeError):
            raise FormulaError(f"{encoding} is not a known encoding.") from None
    lines = []
    for number, line in enumerate(re.split(b"\r*\n|\r", data), 1):
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            lines.append(guess := line.decode(_LEGACY, "replace"))
            warn(
                f"line {number} is not Unicode, and is read in {_LEGACY} as {guess.strip()}. "
                "If that is wrong, give --encoding."
            )
    return "\n".join(lines)


def formulas_in(
    path: str, encoding: str | None, warn: Callable[[str], None]
) -> list[tuple[int, str]]:
    """With their line numbers. Blank lines, and those that start with #, are left out."""
    if path == "-" and not sys.stdin:
        raise FormulaError("cannot read standard input: it is closed.")
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise FormulaError(f"cannot read {path}: {error.strerror}.") from None
    text = _decoded(data, encoding, warn).removesuffix("\x1a")
    lines = (line.replace("\ufeff", "").strip() for line in _BREAK.split(text))
    return [(k, line) for k, line in enumerate(lines, 1) if line and not line.startswith("#")]
