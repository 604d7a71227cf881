"""Rewording the library's errors and warnings, which advise in terms of Python, for the shell."""

import re
from argparse import Namespace

from lazyseries.errors import LazySeriesError, NotRealError

# A pattern for each piece of advice that has a counterpart in the shell, and its replacement.
_FLAGS = {
    r'\bside="([^"]*)"': r"--side \1",
    r'\bvar="([^"]*)"': r"--var \1",
    r"\bassume=": "--assume ",
    r"\bvar=": "--var",
    r"\b(integer|complex)=True": r"--\1",
    r"`(side|var|assume|at)`": r"--\1",
    r"Read it with s\.terms\(\) or s\[k\]": "Use expand",
}
# The signs of a sentence that can be followed only in Python.
_PYTHON_ONLY = re.compile(
    r"""
    lazyseries\.                                                    # a name in the package
  | \b(?: s\.\w+ | finite_part | implicit | fix | Series\.\w+ )\(   # a call
  | `                                                               # any other code
  | Pass[ ]a[ ]c                                                    # "Pass a complex ..."
    """,
    re.VERBOSE,
)
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z]|finite_part)")


def for_the_shell(message: str) -> str:
    """Return a message with flags in place of arguments, and no advice that needs Python.

    Only the first line changes, since any others show the user's formula.
    """
    first_line, newline, other_lines = message.partition("\n")
    for argument, flag in _FLAGS.items():
        first_line = re.sub(argument, flag, first_line)
    cause, *advice = _BETWEEN_SENTENCES.split(first_line)
    usable = [sentence for sentence in advice if not _PYTHON_ONLY.search(sentence)]
    return " ".join([cause, *usable]) + newline + other_lines


def flag_advice(error: LazySeriesError, options: Namespace) -> str:
    """Return the sentences to add to an error about flags that might avoid it, or ""."""
    could_add_complex = not getattr(options, "complex", True)  # some commands have no such flag
    if not (isinstance(error, NotRealError) and could_add_complex):
        return ""
    advice = " For complex values, add --complex."
    if options.command == "limit" and not options.integer and "oo" in options.at:
        advice += " For a sequence, add --integer."
    return advice
