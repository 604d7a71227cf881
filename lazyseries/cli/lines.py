"""Reading the formulas in a file, however an editor has saved it.

The encoding is the one that the user names, or else the one that a byte-order mark or the pattern
of zero bytes shows. Failing those, each line is read as UTF-8 if it can be, and otherwise in the
Western encoding of Windows, with a warning.
"""

import codecs
import re
import sys
from collections.abc import Callable
from pathlib import Path

from lazyseries.errors import FormulaError

# The mark of UTF-32-LE starts with that of UTF-16-LE, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16", codecs.BOM_UTF8: "utf-8",
}  # fmt: skip
_LEGACY = "cp1252"
_END_OF_FILE = "\x1a"  # Ctrl-Z, which some programs of DOS and Windows append
_LINE_BREAK = re.compile("\r*\n|[\r\x85\u2028\u2029]")


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the zero bytes show, or None.

    Formulas are mostly ASCII, and an ASCII character has one zero byte in UTF-16 and three in
    UTF-32. The zeros come after the character's own byte if the order is little-endian.
    """
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    zeros = [data[k::4].count(0) for k in range(4)]  # by their offset modulo 4
    if 8 * sum(zeros) <= len(data):  # one byte in eight is too few for either
        return None
    # In UTF-32, the two high bytes of every character are zero.
    is_utf32 = len(data) in (4 * min(zeros[:2]), 4 * min(zeros[2:]))
    if is_utf32:
        return "utf-32-le" if zeros[3] > zeros[0] else "utf-32-be"
    return "utf-16-le" if sum(zeros[1::2]) > sum(zeros[::2]) else "utf-16-be"


def _decoded(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> str:
    """Return the text of a file, and warn of each line whose encoding is a guess."""
    encoding = encoding or _evident_encoding(data)
    if encoding:
        try:
            return data.decode(encoding, "replace")
        except (LookupError, UnicodeError):
            raise FormulaError(f"{encoding} is not a known encoding.") from None
    lines = []
    for number, line in enumerate(re.split(b"\r*\n|\r", data), 1):
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            guess = line.decode(_LEGACY, "replace")
            lines.append(guess)
            warn(
                f"line {number} is not Unicode, and is read in {_LEGACY} as {guess.strip()}. "
                "If that is wrong, give --encoding."
            )
    return "\n".join(lines)


def formulas_in(
    path: str, encoding: str | None, warn: Callable[[str], None]
) -> list[tuple[int, str]]:
    """Return the formulas of a file, or of standard input for "-", each after its line number.

    Blank lines, and those that start with #, are left out.

    Raises:
        FormulaError: If the file cannot be read, or the encoding is not known.
    """
    if path == "-" and not sys.stdin:
        raise FormulaError("cannot read standard input: it is closed.")
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise FormulaError(f"cannot read {path}: {error.strerror}.") from None
    text = _decoded(data, encoding, warn).removesuffix(_END_OF_FILE)
    # Files that have been joined may have a byte-order mark on any line.
    lines = (line.replace("\ufeff", "").strip() for line in _LINE_BREAK.split(text))
    return [(k, line) for k, line in enumerate(lines, 1) if line and not line.startswith("#")]
