"""Errors that point into a formula."""

from lazyseries.errors import FormulaError


def error_at(
    text: str, place: int, message: str, kind: type[FormulaError] = FormulaError
) -> FormulaError:
    """An error that shows the formula, with a caret under the place."""
    start = max(0, place - 60)
    lead, rest = "..." * (start > 0), "..." * (len(text) > place + 30)
    line = "".join(c if c.isprintable() else " " for c in text[start : place + 30])
    return kind(f"{message}\n  {lead}{line}{rest}\n  {' ' * (len(lead) + place - start)}^")
