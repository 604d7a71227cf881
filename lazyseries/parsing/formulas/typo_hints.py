"""Names that are more likely slips than variables or parameters."""

import re
import unicodedata

from lazyseries.core.trees.latex import GREEK
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.entry import Names
from lazyseries.parsing.formulas.spellings import BARE
from lazyseries.parsing.formulas.tokens import Token
from lazyseries.symbolic.functions.table import RESERVED

INFINITE = {"oo", "inf", "infinity", "infty", "nan"}
_WITH_I = re.compile(r"[ij](?:[xtzθφ]|theta|phi)")
_FOREIGN = {"lg": "log2(x) or log10(x)", "arc": "arctan as one word", "Degree": "pi/180"}
_FOREIGN |= {"GoldenRatio": "(1 + sqrt(5))/2", "M_PI": "pi", "M_E": "E"}


def check_parameters(text: str, names: Names, parameters: dict[str, int]) -> None:
    variable = names.variable or ""
    letters = {name for name in (*parameters, variable) if len(name) == 1}
    for name, place in parameters.items():
        if name in names.declared or name in GREEK:
            continue
        remedy = f'If it is a parameter, say so with assume="{name} real".'
        if name == "i":
            raise error_at(text, place, f"i is not a known name. The imaginary unit is I. {remedy}")
        unit = " The imaginary unit is I." * ("i" in name)
        has_variable = len(name) <= 3 and variable in (name[0], name[-1])
        if len(name) > 1 and name.isalpha() and (has_variable or set(name) <= letters):
            raise error_at(
                text, place, f"{name} may be a product. Write {'*'.join(name)}.{unit} {remedy}"
            )


def check_name(
    text: str, token: Token, tokens: list[Token], has_parameters: bool, has_variable: bool
) -> None:
    """Refuse what is surely not meant as one name."""
    name, place = token.text, token.place
    if name.lower() in INFINITE:
        raise error_at(text, place, f"{name} is not a number to compute with. Take a limit.")
    for known in (name[:-1], name[1:]):
        if known in ("pi", "e") and name.isalpha():
            product = f"{known}*{name[-1]}" if name.startswith(known) else f"{name[0]}*{known}"
            power = f" or e^{name[-1]}" * (name[0] == known)
            raise error_at(text, place, f"{name} is not a known name. Put * in: {product}{power}.")
        if known in (*RESERVED, "ln") and known not in ("Ei", "min", "max"):
            function = name if name in BARE else f"{name} is not a known name. {known}"
            raise error_at(text, place, f"{function} needs an argument in brackets.")
    if name in _FOREIGN and (
        has_parameters or has_variable or tokens[tokens.index(token) + 1].kind == "name"
    ):
        raise error_at(text, place, f"{name} is not a known name. Write {_FOREIGN[name]}.")
    if not has_parameters and name[0] in "ij":
        words = {token.text for token in tokens}
        is_phase = _WITH_I.fullmatch(name) or name == "i" and "pi" in words
        if is_phase and words & {"e", "E", "exp"}:
            remedy = f"Write {'*'.join(filter(None, ('I', name[1:])))}, or rename the variable."
            raise error_at(text, place, f"{name} may hold the imaginary unit, which is I. {remedy}")


def two_variables(first: str, second: str) -> str:
    message = f"a formula has one variable, but here are two: {first} and {second}."
    strange = [c for c in first + second if not c.isascii()]
    if strange and "GREEK" not in (called := unicodedata.name(strange[0], "")):
        return f"{message} {strange[0]} is the {called}."
    if "i" in (first, second):
        return f"{message} The imaginary unit is I."
    likely = second if second in ("x", "t", "n", "z") and first != "x" else first
    return f'{message} If one is a parameter, name the other, as with var="{likely}".'
