"""The commands and their options, as `argparse` reads them.

A formula or a point may start with a minus sign, as -1/x and -oo do, and `argparse` would take it
for an option. So the arguments are rewritten a little before it sees them (`_protected`).
"""

import argparse
from collections.abc import Sequence
from functools import partial

from lazyseries import __version__

_EXAMPLES = """examples:
  lazyseries pos "1/(x+x^2) - 1/(x+2x^2)"
  lazyseries pos "exp(x)/x^2" --at 1 --digits 30
  lazyseries limit "(1 + 1/n)^n" --at oo
  lazyseries limit "x/abs(x)" --side -
  lazyseries limit "x^a/(1 + x^b)" --at oo --var x --assume "0 < a < b"
  lazyseries limit --file formulas.txt --json
  lazyseries expand "tan(x)" --order 7 --latex
  lazyseries expand "gamma(x)" --at oo --terms 3 --json
  lazyseries residue "1/(1 + x^2)" --at I
  lazyseries series "T = 1 + x*T^3" --terms 6
  lazyseries series "exp(exp(x) - 1)" --egf --mod 1000003
  lazyseries stable "(1 - cos(x))/x^2" --emit c"""
_COMMANDS = {
    "pos": "the formula less its principal part at 0, evaluated at a point",
    "limit": "the limit at a point",
    "expand": "the asymptotic expansion at a point",
    "residue": "the residue at a point",
    "series": "the coefficients of a generating function, given by a formula or by equations",
    "stable": "code that evaluates the formula accurately at every float",
}
_AT_A_POINT = ("pos", "limit", "expand", "residue")
_WITH_NUMBERS = (*_AT_A_POINT, "series")  # the commands whose results are numbers
_OPTIONS_WITH_VALUE = (
    "--at", "--side", "--order", "--terms", "--digits", "--var", "--assume", "--file", "--encoding",
    "--mod", "--emit", "--name",
)  # fmt: skip


def _identifier(text: str) -> str:
    """Return the value of --var, which must be a name."""
    if not text.isidentifier():
        raise argparse.ArgumentTypeError(f"{text!r} is not a name")
    return text


def _add_options(name: str, command: argparse.ArgumentParser) -> None:
    """Give the parser of the command with this name its arguments."""
    add = command.add_argument
    flag = partial(command.add_argument, action="store_true")
    source = command.add_mutually_exclusive_group(required=True)
    source.add_argument("formula", nargs="?", help="as text or LaTeX, such as '2x/sin(x)'")
    source.add_argument("--file", metavar="PATH", help="one formula a line; - is standard input")
    add("--encoding", metavar="NAME", help="of the file, if it is not Unicode")
    if name in _AT_A_POINT:
        add("--at", default="0", metavar="POINT", help="such as 1, pi/2 or -oo (default 0)")
        add(
            "--var",
            type=_identifier,
            metavar="NAME",
            help="the variable; other names are then parameters",
        )
        add("--assume", metavar="FACTS", action="append", help="such as '0 < q < 1, n integer'")
    if name in ("limit", "expand"):
        add("--side", help="+, -, +-, or a direction such as I")
        flag("--complex", help="with principal values throughout")
    if name == "limit":
        flag("--integer", help="the limit of a sequence")
    if name == "expand":
        add("--order", metavar="K", help="everything through the power K")
        add("--terms", type=int, metavar="N", help="N terms (default 6)")
    if name == "series":
        add("--terms", type=int, default=10, metavar="N", help="N coefficients (default 10)")
        flag("--egf", help="coefficient n times n!")
        add("--mod", type=int, metavar="P", help="modulo P")
    if name == "stable":
        add("--emit", choices=("c", "python"), default="python", help="the language")
        add("--name", default="f", help="of the function (default f)")
        add("--at", action="append", metavar="POINT", help="a point that the search might miss")
    if name in _WITH_NUMBERS:
        add("--digits", type=int, metavar="N", help="in decimal, to N digits")
        flag("--latex", help="in LaTeX")
    flag("--json", help="as a JSON object")


def _parser() -> argparse.ArgumentParser:
    """Return the parser of the whole command line. Each command's help has its own examples."""
    style = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        "lazyseries",
        description="Series, limits, expansions, and values through poles.",
        epilog=_EXAMPLES,
        formatter_class=style,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lazyseries {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    heading, *examples = _EXAMPLES.splitlines()
    for name, summary in _COMMANDS.items():
        own_examples = [line for line in examples if f" {name} " in line]
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog="\n".join([heading, *own_examples]),
            formatter_class=style,
            allow_abbrev=False,
        )
        _add_options(name, command)
    return parser


def _protected(arguments: Sequence[str]) -> list[str]:
    """Return the arguments in a form in which argparse takes no formula or point for an option.

    An option is joined to its value, as in --at=-oo. A formula that starts with a minus sign gets a
    space before it, which `program` takes off again.
    """
    result = []
    remaining = iter(arguments)
    for argument in remaining:
        value = next(remaining, None) if argument in _OPTIONS_WITH_VALUE else None
        if value is not None:
            result.append(f"{argument}={value}")
        elif argument.startswith("-") and not _is_option(argument):
            result.append(f" {argument}")
        else:
            result.append(argument)
    return result


def _is_option(argument: str) -> bool:
    """Return whether an argument is meant for argparse. --x is a formula, and --xy is an option."""
    if argument in ("-h", "--"):
        return True
    return argument.startswith("--") and len(argument) > 3 and argument[2:4].isalpha()


def read_options(arguments: Sequence[str]) -> argparse.Namespace:
    """Return the command and its options. For --help or a wrong option, print a text and exit."""
    return _parser().parse_args(_protected(arguments))
