"""The command line."""

import json
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from lazyseries.cli.answers import Record, answer, as_read, flag_for, for_the_shell
from lazyseries.cli.arguments import read_options
from lazyseries.cli.lines import formulas_in
from lazyseries.cli.terminal import Terminal, say_interrupted, supervised
from lazyseries.errors import LazySeriesError


def _run_one(formula: str, line: int | None, options: Namespace, terminal: Terminal) -> bool:
    """Whether the formula had an answer."""
    prefix = "lazyseries: " + f"line {line}: " * (line is not None)
    place: Record = {} if line is None else {"line": line}
    try:
        if terminal.is_seen:
            terminal.tell(f"read as {as_read(formula, options)}")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            rest = answer(formula, options, terminal, place)
    except LazySeriesError as error:
        terminal.tell(prefix + (message := for_the_shell(str(error)) + flag_for(error, options)))
        if place and options.json:
            record = {**place, "command": options.command, "formula": formula}
            terminal.write(json.dumps(record | {"error": message.partition("\n")[0]}) + "\n")
        return False
    terminal.write(rest + "\n")
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        terminal.tell(f"{prefix}warning: {for_the_shell(message)}")
    return True


def _run_all(options: Namespace, terminal: Terminal) -> bool:
    if options.file is None:
        return _run_one(options.formula.removeprefix(" "), None, options, terminal)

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
    if not sys.stdout:
        print("lazyseries: cannot write the result: the output is closed.", file=sys.stderr)
        return 1
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        with Terminal() as terminal:
            return 0 if _run_all(options, terminal) else 1
    except KeyboardInterrupt:
        return say_interrupted()
    except OSError as error:
        sys.stdout = None  # or a last flush would complain again
        if isinstance(error, BrokenPipeError):
            return 0
        print(f"lazyseries: cannot write the result: {error.strerror}.", file=sys.stderr)
        return 1


def main(arguments: Sequence[str] | None = None) -> int:
    """Given no arguments, it is the whole program."""
    job = partial(_run, read_options(sys.argv[1:] if arguments is None else arguments))
    return supervised(job) if arguments is None else job()
