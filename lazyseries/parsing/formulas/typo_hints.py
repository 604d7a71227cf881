"""Refusing names that are more likely typing errors than variables or parameters.

Almost any word may be a variable, so a missing * or bracket would pass unnoticed: `2ex` would be
twice the variable ex. Each error here says what was probably meant.
"""

import re
import unicodedata

from lazyseries.core.trees.latex import GREEK
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.names import Names
from lazyseries.parsing.formulas.spellings import BARE
from lazyseries.parsing.formulas.tokens import Token
from lazyseries.symbolic.functions.table import RESERVED

INFINITE = {"oo", "inf", "infinity", "infty", "nan"}  # the names of what is no finite number
_IMAGINARY_PHASE = re.compile(r"[ij](?:[xtzθφ]|theta|phi)")  # such as the ix of e^(ix)
# What to write in place of some names from other systems.
_FOREIGN = {"lg": "log2(x) or log10(x)", "arc": "arctan as one word", "Degree": "pi/180"}
_FOREIGN |= {"GoldenRatio": "(1 + sqrt(5))/2", "M_PI": "pi", "M_E": "E"}
# The functions whose names, with one more letter, make a likely variable, such as xmax.
_PARTS_OF_NAMES = ("Ei", "min", "max")
_LONGEST_PRODUCT = 3  # a longer name that starts or ends with the variable is taken for a word


def check_parameters(text: str, names: Names, parameters: dict[str, int]) -> None:
    """Refuse an undeclared parameter that is i, or that looks like a product, as ax does.

    `parameters` has the place where each first stands.
    """
    variable = names.variable or ""
    letters = {name for name in (*parameters, variable) if len(name) == 1}
    for name, place in parameters.items():
        if name in names.declared or name in GREEK:
            continue
        remedy = f'If it is a parameter, say so with assume="{name} real".'
        if name == "i":
            raise error_at(text, place, f"i is not a known name. The imaginary unit is I. {remedy}")
        if len(name) == 1 or not name.isalpha():
            continue
        has_variable = len(name) <= _LONGEST_PRODUCT and variable in (name[0], name[-1])
        if has_variable or set(name) <= letters:
            unit = " The imaginary unit is I." if "i" in name else ""
            message = f"{name} may be a product. Write {'*'.join(name)}.{unit} {remedy}"
            raise error_at(text, place, message)


def check_name(
    text: str, token: Token, tokens: list[Token], has_parameters: bool, has_variable: bool
) -> None:
    """Refuse a name that is surely not meant as a variable or a parameter.

    Args:
        text: The formula.
        token: The name, which is no constant or function.
        tokens: All the tokens of the formula.
        has_parameters: Whether the formula may have parameters.
        has_variable: Whether another name is the variable already.
    """
    name, place = token.text, token.place
    if name.lower() in INFINITE:
        raise error_at(text, place, f"{name} is not a number to compute with. Take a limit.")
    _check_not_known_name_and_letter(text, token)
    # A foreign name may be the one variable, unless it stands as in lg x or arc tan x.
    may_be_variable = not (has_parameters or has_variable)
    if name in _FOREIGN and (not may_be_variable or _is_before_name(token, tokens)):
        raise error_at(text, place, f"{name} is not a known name. Write {_FOREIGN[name]}.")
    if not has_parameters and name[0] in "ij":
        _check_not_imaginary_phase(text, token, tokens)


def _is_before_name(token: Token, tokens: list[Token]) -> bool:
    return tokens[tokens.index(token) + 1].kind == "name"


def _check_not_known_name_and_letter(text: str, token: Token) -> None:
    """Refuse a constant or a function with one more character before or after it, such as ex."""
    name, place = token.text, token.place
    for known in (name[:-1], name[1:]):
        if known in ("pi", "e") and name.isalpha():
            product = f"{known}*{name[-1]}" if name.startswith(known) else f"{name[0]}*{known}"
            power = f" or e^{name[-1]}" if name[0] == known else ""
            raise error_at(text, place, f"{name} is not a known name. Put * in: {product}{power}.")
        if known in (*RESERVED, "ln") and known not in _PARTS_OF_NAMES:
            subject = name if name in BARE else f"{name} is not a known name. {known}"
            raise error_at(text, place, f"{subject} needs an argument in brackets.")


def _check_not_imaginary_phase(text: str, token: Token, tokens: list[Token]) -> None:
    """Refuse the ix of e^(ix), and the i of e^(i*pi), as the name of the variable."""
    name = token.text
    words = {other.text for other in tokens}
    is_phase = _IMAGINARY_PHASE.fullmatch(name) or (name == "i" and "pi" in words)
    if is_phase and words & {"e", "E", "exp"}:
        meant = "I" if name == "i" else f"I*{name[1:]}"
        cause = f"{name} may hold the imaginary unit, which is I."
        raise error_at(text, token.place, f"{cause} Write {meant}, or rename the variable.")


def two_variables(first: str, second: str) -> str:
    """Return the message for a second unknown name in a formula without parameters."""
    message = f"a formula has one variable, but here are two: {first} and {second}."
    # A letter of another alphabet, such as the Cyrillic х, may look just like the variable.
    not_ascii = [c for c in first + second if not c.isascii()]
    if not_ascii:
        description = unicodedata.name(not_ascii[0], "")
        if "GREEK" not in description:
            return f"{message} {not_ascii[0]} is the {description}."
    if "i" in (first, second):
        return f"{message} The imaginary unit is I."
    likely = second if second in ("x", "t", "n", "z") and first != "x" else first
    return f'{message} If one is a parameter, name the other, as with var="{likely}".'
