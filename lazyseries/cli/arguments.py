"""The commands and their options."""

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
_AT_A_POINT = "pos limit expand residue"
_WITH_NUMBERS = f"{_AT_A_POINT} series"
_WITH_VALUE = "at side order terms digits var assume file encoding mod emit name"


def _identifier(text: str) -> str:
    if not text.isidentifier():
        raise argparse.ArgumentTypeError(f"{text!r} is not a name")
    return text


def _add_options(name: str, command: argparse.ArgumentParser) -> None:
    def offered(commands: str) -> bool:
        return name in commands.split()

    add, flag = command.add_argument, partial(command.add_argument, action="store_true")
    source = command.add_mutually_exclusive_group(required=True)
    source.add_argument("formula", nargs="?", help="as text or LaTeX, such as '2x/sin(x)'")
    source.add_argument("--file", metavar="PATH", help="one formula a line; - is standard input")
    add("--encoding", metavar="NAME", help="of the file, if it is not Unicode")
    if offered(_AT_A_POINT):
        add("--at", default="0", metavar="POINT", help="such as 1, pi/2 or -oo (default 0)")
        add(
            "--var",
            type=_identifier,
            metavar="NAME",
            help="the variable; other names are then parameters",
        )
        add("--assume", metavar="FACTS", action="append", help="such as '0 < q < 1, n integer'")
    if offered("limit expand"):
        add("--side", help="+, -, +-, or a direction such as I")
        flag("--complex", help="with principal values throughout")
    if offered("limit"):
        flag("--integer", help="the limit of a sequence")
    if offered("expand"):
        add("--order", metavar="K", help="everything through the power K")
        add("--terms", type=int, metavar="N", help="N terms (default 6)")
    if offered("series"):
        add("--terms", type=int, default=10, metavar="N", help="N coefficients (default 10)")
        flag("--egf", help="coefficient n times n!")
        add("--mod", type=int, metavar="P", help="modulo P")
    if offered("stable"):
        add("--emit", choices=("c", "python"), default="python", help="the language")
        add("--name", default="f", help="of the function (default f)")
        add("--at", action="append", metavar="POINT", help="a point that the search might miss")
    if offered(_WITH_NUMBERS):
        add("--digits", type=int, metavar="N", help="in decimal, to N digits")
        flag("--latex", help="in LaTeX")
    flag("--json", help="as a JSON object")


def _parser() -> argparse.ArgumentParser:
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
    for name, summary in _COMMANDS.items():
        examples = [line for line in _EXAMPLES.splitlines() if f" {name} " in line or ":" in line]
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog="\n".join(examples),
            formatter_class=style,
            allow_abbrev=False,
        )
        _add_options(name, command)
    return parser


def _protected(arguments: Sequence[str]) -> list[str]:
    """The arguments, such that argparse takes no formula or point for an option."""
    result, rest = [], iter(arguments)
    for argument in rest:
        takes_value = argument[:2] == "--" and argument[2:] in _WITH_VALUE.split()
        is_option = argument[:2] == "--" and argument[2:4].isalpha() and len(argument) > 3
        if takes_value and (value := next(rest, None)) is not None:
            result.append(f"{argument}={value}")
        elif argument.startswith("-") and argument not in ("-h", "--") and not is_option:
            result.append(f" {argument}")
        else:
            result.append(argument)
    return result


def read_options(arguments: Sequence[str]) -> argparse.Namespace:
    return _parser().parse_args(_protected(arguments))
