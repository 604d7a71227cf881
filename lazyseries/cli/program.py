"""The program: it runs a command on one formula, or on each line of a file.

An error in one formula is reported, and the rest of the file is still run.
"""

import json
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from lazyseries.cli.answers import Record, answer, as_read
from lazyseries.cli.arguments import read_options
from lazyseries.cli.lines import formulas_in
from lazyseries.cli.messages import flag_advice, for_the_shell
from lazyseries.cli.supervisor import say_interrupted, supervised
from lazyseries.cli.terminal import Terminal
from lazyseries.errors import LazySeriesError


def _run_one(formula: str, line: int | None, options: Namespace, terminal: Terminal) -> bool:
    """Print the answer for a formula, or its error, and return whether it had an answer.

    `line` is its number in the file, or None if the formula was an argument.
    """
    prefix = "lazyseries: "
    heading: Record = {"command": options.command, "formula": formula}
    if line is not None:
        prefix += f"line {line}: "
        heading = {"line": line, **heading}
    try:
        if terminal.is_interactive:
            terminal.tell(f"read as {as_read(formula, options)}")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            unprinted = answer(formula, options, terminal, heading)
    except LazySeriesError as error:
        message = for_the_shell(str(error)) + flag_advice(error, options)
        terminal.tell(prefix + message)
        if line is not None and options.json:  # every line of a file has its object
            first_line = message.partition("\n")[0]
            terminal.write(json.dumps(heading | {"error": first_line}) + "\n")
        return False
    terminal.write(unprinted + "\n")
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        terminal.tell(f"{prefix}warning: {for_the_shell(message)}")
    return True


def _run_all(options: Namespace, terminal: Terminal) -> bool:
    """Run the command on each formula, and return whether all had answers."""
    if options.file is None:
        formula = options.formula.removeprefix(" ")  # which hid a minus sign from argparse
        return _run_one(formula, None, options, terminal)

    def warn(message: str) -> None:
        terminal.tell(f"lazyseries: warning: {message}")

    try:
        formulas = formulas_in(options.file, options.encoding, warn)
    except LazySeriesError as error:
        terminal.tell(f"lazyseries: {error}")
        return False
    if not formulas:
        warn(f"{options.file} holds no formula.")
    outcomes = []
    for done, (line, formula) in enumerate(formulas):
        terminal.count("lines", done, len(formulas))
        outcomes.append(_run_one(formula, line, options, terminal))
    return all(outcomes)


def _run(options: Namespace) -> int:
    """Run the command and return the exit status, even if the output fails or Ctrl-C comes."""
    if not sys.stdout:
        print("lazyseries: cannot write the result: the output is closed.", file=sys.stderr)
        return 1
    for stream in (sys.stdout, sys.stderr):
        # A character that the stream's encoding lacks, such as Θ, must not lose the result.
        reconfigure = getattr(stream, "reconfigure", None)
        if reconfigure:
            reconfigure(errors="backslashreplace")
    try:
        with Terminal() as terminal:
            return 0 if _run_all(options, terminal) else 1
    except KeyboardInterrupt:
        return say_interrupted()
    except OSError as error:
        sys.stdout = None  # or a last flush would complain again
        if isinstance(error, BrokenPipeError):  # the reader has all that it wants, as `head` does
            return 0
        print(f"lazyseries: cannot write the result: {error.strerror}.", file=sys.stderr)
        return 1


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status.

    Args:
        arguments: The words after `lazyseries`. If they are given, the command runs in this
            process. By default they are those of `sys.argv`, and it runs in a supervised child.
    """
    if arguments is not None:
        return _run(read_options(arguments))
    options = read_options(sys.argv[1:])
    return supervised(partial(_run, options))
