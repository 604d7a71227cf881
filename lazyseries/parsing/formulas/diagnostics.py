"""Errors that point into a formula."""

from lazyseries.errors import FormulaError

# How many characters are shown before and after the place, so that the excerpt fits on a line.
_BEFORE = 60
_AFTER = 30


def error_at(
    text: str, place: int, message: str, kind: type[FormulaError] = FormulaError
) -> FormulaError:
    """Return an error of three lines: the message, the formula, and a caret under the place."""
    start, stop = max(0, place - _BEFORE), place + _AFTER
    cut_before = "..." if start > 0 else ""
    cut_after = "..." if len(text) > stop else ""
    excerpt = "".join(c if c.isprintable() else " " for c in text[start:stop])
    indent = " " * (len(cut_before) + place - start)
    return kind(f"{message}\n  {cut_before}{excerpt}{cut_after}\n  {indent}^")
