"""The command line."""

import argparse
import json
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from . import __version__
from .asymptotics import expand, limit
from .constants import exact, form_of
from .constants.decimals import decimal
from .errors import LazySeriesError
from .expansion import Expansion
from .expressions import layout
from .expressions.latex import latex
from .expressions.text import text
from .expressions.tree import Head, Tree, leaf
from .ground.scalars import Number, is_infinite
from .poles import pos

_EXAMPLES = """examples:
  lazyseries pos "1/(x+x^2) - 1/(x+2x^2)"
  lazyseries pos "exp(x)/x^2" --at 1 --digits 30
  lazyseries limit "(1 + 1/n)^n" --at oo
  lazyseries limit "x/abs(x)" --side -
  lazyseries expand "tan(x)" --order 7 --latex
  lazyseries expand "gamma(x)" --at oo --terms 3 --json"""
_COMMANDS = {
    "pos": "the formula less its principal part at 0, evaluated at a point",
    "limit": "the limit at a point",
    "expand": "the asymptotic expansion at a point",
}
_WITH_VALUE = ("--at", "--side", "--order", "--terms", "--digits")


def _parser() -> argparse.ArgumentParser:
    style: dict[str, Any] = {
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,
    }
    parser = argparse.ArgumentParser(
        "lazyseries",
        description="Values through poles, limits and expansions.",
        epilog=_EXAMPLES,
        **style,
    )
    parser.add_argument("--version", action="version", version=f"lazyseries {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in _COMMANDS.items():
        examples = [line for line in _EXAMPLES.splitlines() if f" {name} " in line or ":" in line]
        command = commands.add_parser(
            name, help=summary, description=summary, epilog="\n".join(examples), **style
        )
        command.add_argument("formula", help="in one variable, such as '2x/sin(x)'")
        command.add_argument(
            "--at", default="0", metavar="POINT", help="such as 1, pi/2 or -oo (default 0)"
        )
        if name != "pos":
            command.add_argument("--side", help="+, -, +-, or a direction such as I")
        if name == "expand":
            command.add_argument("--order", metavar="K", help="everything through the power K")
            command.add_argument("--terms", type=int, metavar="N", help="N terms (default 6)")
        command.add_argument("--digits", type=int, metavar="N", help="in decimal, to N digits")
        command.add_argument("--latex", action="store_true", help="in LaTeX")
        command.add_argument("--json", action="store_true", help="as a JSON object")
    return parser


def _protected(arguments: Sequence[str]) -> list[str]:
    """The arguments, such that argparse takes no formula or point for an option."""
    result, rest = [], iter(arguments)
    for argument in rest:
        if argument in _WITH_VALUE and (value := next(rest, None)) is not None:
            result.append(f"{argument}={value}")
        elif (
            argument.startswith("-")
            and argument not in ("-h", "--")
            and not (argument[:2] == "--" and argument[2:4].isalpha() and len(argument) > 3)
        ):
            result.append(f" {argument}")
        else:
            result.append(argument)
    return result


@contextmanager
def _progress() -> Iterator[None]:
    """On a terminal, show that a long job is alive."""
    done, start = threading.Event(), time.monotonic()

    def show() -> None:
        if not done.wait(1):
            while not done.is_set():
                print(
                    f"\rworking, {time.monotonic() - start:.0f} s (Ctrl-C stops)",
                    end="",
                    file=sys.stderr,
                    flush=True,
                )
                done.wait(0.25)
            print("\r\033[K", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        thread.start()
    try:
        yield
    finally:
        done.set()
        if thread.is_alive():
            thread.join()


def _tree(value: Number, digits: int | None) -> Tree:
    show = layout.tree_of
    if digits is not None:
        show = lambda value: layout.from_printout(decimal(form_of(exact(value)), digits))
    if is_infinite(value):
        infinity = leaf(Head.VERBATIM, "oo")
        return infinity if value > 0 else layout.negated(infinity)
    return value._tree(show) if isinstance(value, Expansion) else show(value)


def _answer(options: argparse.Namespace) -> str:
    formula = options.formula.removeprefix(" ")
    if options.command == "pos":
        value = pos(formula, options.at)
    elif options.command == "limit":
        value = limit(formula, options.at, options.side)
    else:
        value = expand(formula, options.at, options.order, options.terms, options.side)
    tree = _tree(value, options.digits)
    if not options.json:
        return latex(tree) if options.latex else text(tree)
    record: dict[str, object] = {"command": options.command, "formula": formula, "at": options.at}
    record["result"] = text(_tree(value, None))
    if isinstance(value, Expansion):
        record |= {"terms": list(map(str, value.terms)), "exact": value.exact}
    if options.digits is not None:
        record["decimal"] = text(tree)
    if options.latex:
        record["latex"] = latex(tree)
    return json.dumps(record)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(_protected(sys.argv[1:] if arguments is None else arguments))
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(record=True) as caught, _progress():
            warnings.simplefilter("always")
            answer = _answer(options)
        for message in dict.fromkeys(str(warning.message) for warning in caught):
            print(f"lazyseries: warning: {message}", file=sys.stderr)
        print(answer, flush=True)
    except LazySeriesError as error:
        print(f"lazyseries: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("lazyseries: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        sys.stdout = None  # the reader has gone, and a last flush would complain of it
    return 0
