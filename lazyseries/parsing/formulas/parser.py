"""The last layer of the parser: its loop, and the steps for operators, commas and brackets.

The loop hands each token to `operand` or to `operator`, according to the state. Each step returns
the next state: True if an operand must come next, and False if one has just ended. `shunting_yard`
explains the method, and `operands` has the steps for numbers, names and calls.
"""

from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Head, Tree
from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.ambiguity import Readings
from lazyseries.parsing.formulas.brackets import after_exponent
from lazyseries.parsing.formulas.names import Names
from lazyseries.parsing.formulas.operands import OperandParser
from lazyseries.parsing.formulas.operator_stack import StackEntry, WrittenCall
from lazyseries.parsing.formulas.pasting import Pasted, cleaned, without_definition
from lazyseries.parsing.formulas.shunting_yard import CLOSER, COMPARISONS, STRENGTH
from lazyseries.parsing.formulas.spellings import PI, reserved
from lazyseries.parsing.formulas.tex import translated
from lazyseries.parsing.formulas.tokens import CLOSE, CLOSING, STARTS_VALUE, Token, tokens
from lazyseries.parsing.formulas.type_check import check_types
from lazyseries.parsing.formulas.typo_hints import check_parameters
from lazyseries.parsing.formulas.words import in_words
from lazyseries.symbolic.functions.extrema import absolute
from lazyseries.symbolic.functions.gamma_zeta import factorial

# The operator that each symbol or word stands for inside a condition.
_IN_CONDITIONS = {"&": "and", "|": "or", "and": "and", "or": "or", "=": "=="}
_IN_CONDITIONS |= {comparison: comparison for comparison in COMPARISONS}
_ROOT_INDICES = {"√": 2, "∛": 3, "∜": 4}


def tokens_of(pasted: Pasted, names: Names | None) -> list[Token]:
    """Return the tokens that the parser reads: free of LaTeX, in words, and with "end" last."""
    text = pasted.text
    end = len(text.rstrip())
    raw = [*tokens(text, 0, end), Token("end", "", end, end)]
    plain = translated(text, raw, pasted.is_tex)
    if names is None:
        return in_words(text, plain, None, frozenset())
    return in_words(text, plain, names.variable, names.declared)


class Parser(OperandParser):
    """The reading of one formula, which is done when the object is made.

    The results are `tree`, `variable` and `places`. A subclass that has tokens of its own calls
    `start` and `read` in place of this constructor, and overrides the steps that it extends.

    Attributes:
        tree: The tree of the formula.
        readings: The checks for ambiguity, which look at the parser's position.

    Raises:
        FormulaError: If the text is not a formula, or can be read in two ways.
    """

    def __init__(self, text: str, names: Names | None = None) -> None:
        pasted = without_definition(cleaned(text))
        self.start(text, pasted, names, tokens_of(pasted, names))
        self.variable = self.variable or pasted.variable
        self._check_not_equation(pasted)
        self.tree = self.read()
        if names and not names.takes_any:
            check_parameters(text, names, self.parameters)

    def start(self, text: str, pasted: Pasted, names: Names | None, given: list[Token]) -> None:
        """Prepare to read the given tokens, of which the last is "end". Errors will show `text`."""
        self.start_stacks(text, given)
        self.start_names(pasted, names)
        self.readings = Readings(pasted.text, given, self)

    def _check_not_equation(self, pasted: Pasted) -> None:
        """Refuse x = x^2 and sin(x) = x, whose left sides only look like that of a definition."""
        if pasted.defined and (reserved(pasted.defined) or pasted.defined in self.factors):
            right_side = pasted.text.index(pasted.text.strip())
            raise self.error(right_side - 1, "this is an equation. Give the expression alone.")

    def read(self) -> Tree:
        """Take all the tokens, and return their tree."""
        expects_operand = True
        while self.position < len(self.tokens):
            token = self.next()
            expects_operand = self.operand(token) if expects_operand else self.operator(token)
        if self.has_lists:
            check_types(self.values[0], self._error_at_node)
        return self.values[0]

    def _error_at_node(self, node: Tree, message: str) -> FormulaError:
        return self.error(self.places.get(node, 0), message)

    def _as_typed(self, token: Token) -> str:
        """Return the characters that the token came from, and at least one."""
        return self.text[token.place : max(token.end, token.place + 1)]

    def _is_before_radical(self) -> bool:
        """Return whether the superscript that has just opened is followed by √, as in ³√x."""
        return self.tokens[after_exponent(self.tokens, self.position - 1)].kind == "√"

    # Where an operand must come

    def operand(self, token: Token) -> bool:
        """Take a token where an operand must start, and return whether one still must."""
        kind = token.kind
        if kind == "number":
            return self.number(token)
        if kind == "name":
            return self.name(token)
        if kind == "raised":
            if not self._is_before_radical():
                raise self.error(token.place, "this exponent has nothing to stand on.")
            self.open(token, role="index")
        elif kind == "|":
            self.open(token, WrittenCall(absolute, token))
        elif kind in CLOSER:
            self.open(token)
        elif kind == "-":
            self.wait("neg")
        elif kind in _ROOT_INDICES:
            self.values.append(tree_of(_ROOT_INDICES[kind]))
            self.wait("root", 2)
        elif kind in CLOSING and self.in_list() and self.waiting[-1].kind in CLOSER:
            return self._close(token, lacks_last_item=True)
        elif kind == "end":
            raise self.error(token.place, "a value is missing at the end of the formula.")
        elif kind != "+":  # a leading + does nothing
            message = f"expected a number, a name or a bracket, not {self._as_typed(token)!r}."
            raise self.error(token.place, message)
        return True

    # After an operand

    def operator(self, token: Token) -> bool:
        """Take a token that follows an operand, and return whether another operand must start."""
        kind, before = token.kind, self.tokens[self.position - 2]
        relation = _IN_CONDITIONS.get(token.text if kind == "name" else kind)
        if relation and self.in_condition():
            self.flush(STRENGTH[relation])
            return self.wait(relation, 2)
        if kind in ("+", "-", "*", "/", "^"):
            return self._take_arithmetic(token)
        if kind == "raised" and not self._starts_root_index(token, before):
            self.open(token, role="exponent")
            return True
        if kind in ("!", "°"):
            return self._take_postfix(token, before)
        if kind == ",":
            return self._take_comma(token, before)
        if kind in (*CLOSING, "end") or (kind == "|" and self.in_bars()):
            return self._close(token)
        if kind in STARTS_VALUE or kind == "raised":
            self.juxtapose(token, before)
            return self.operand(token)
        remedy = "Give the expression alone." if kind in ("=", "==") else "Use + - * / or ^."
        message = f"{self._as_typed(token)!r} has no meaning in a formula. {remedy}"
        raise self.error(token.place, message)

    def _take_arithmetic(self, token: Token) -> bool:
        """Take one of the binary operators + - * / ^."""
        kind = token.kind
        if kind in ("*", "/"):
            self.readings.check_end_of_argument(kind)
        self.readings.check_power(token)
        if kind != "^":  # nothing binds more tightly than ^, and a^b^c is a^(b^c)
            self.flush(STRENGTH[kind])
        return self.wait(kind, 2)

    def _starts_root_index(self, raised: Token, before: Token) -> bool:
        """Return whether a superscript is a radical's index, as in 2 ³√x but not in x³√x."""
        is_spaced = raised.place > before.end
        return is_spaced and not self.is_tex and self._is_before_radical()

    def _take_postfix(self, token: Token, before: Token) -> bool:
        """Take ! or °, which applies at once to the last value."""
        if token.kind == "°":
            degree = Tree(Head.QUOTIENT, PI, tree_of(180))
            self.values.append(Tree(Head.PRODUCT, self.values.pop(), degree))
        elif before.kind == "!":
            raise self.error(token.place, "the double factorial is not known.")
        else:
            self.emit(StackEntry("!", self.position, 1, WrittenCall(factorial, token)))
        return False

    def juxtapose(self, token: Token, before: Token) -> None:
        """Push the product that is implied where `token` starts an operand straight after one."""
        self._check_no_operator_is_missing(token, before)
        self.readings.check_end_of_exponent(token, before)
        bare = self.bare_call()
        if bare and self.readings.continues_argument(bare, token):
            self.wait("beside", 2)
            return
        self.flush(STRENGTH["bare"])
        if self.waiting and self.waiting[-1].kind == "/":
            raise self.readings.unclear_denominator(self.waiting[-1])
        self.flush(STRENGTH["*"])
        self.wait("*", 2)

    def _check_no_operator_is_missing(self, token: Token, before: Token) -> None:
        """Refuse a factor that is unlikely to be one: a number, or the start of a new line."""
        follows_tex_group = self.is_tex and before.kind in (CLOSE, ")")  # as in 2^{x} 3^{x}
        if token.kind == "number" and not follows_tex_group:
            signs = "+ in a mixed number, or *" if before.kind == "number" else "* or ^"
            raise self.error(token.place, f"an operator is missing before this number: {signs}.")
        gap = self.text[before.end : token.place]
        if not self.is_tex and ("\n" in gap or "\r" in gap):
            message = "a new line starts here with no operator. Give one formula, or write *."
            raise self.error(token.place, message)

    # Commas and closing brackets

    def _take_comma(self, token: Token, before: Token) -> bool:
        """End an argument or an item of a list. Refuse any other comma, such as a decimal one."""
        self.flush()
        if not self.in_list():
            function = self.waiting[-1].callee if self.waiting else None
            after = self.tokens[self.position]
            is_between_numbers = before.kind == "number" and after.kind == "number"
            if function is None or (is_between_numbers and function.arities == (1,)):
                message = "a comma only separates arguments. Write numbers as 0.5 and 1000."
                raise self.error(token.place, message)
        bracket = self.waiting[-1]
        self.waiting[-1] = bracket._replace(arity=bracket.arity + 1)
        return True

    def _close(self, token: Token, lacks_last_item: bool = False) -> bool:
        """Take a closing bracket or the end. The lists () and (1,) lack their last item."""
        self.flush()
        if not self.waiting:
            if token.kind != "end":
                raise self.error(token.place, f"this {token.kind} closes nothing. Remove it.")
            return False
        may_be_list = self.in_list()
        bracket = self.waiting.pop()
        self._check_closes(token, bracket)
        self.depth -= 1
        if self.is_tex and bracket.kind == "{" and bracket.callee:
            self.readings.check_braces(bracket)

        if bracket.role == "exponent":
            self.emit(StackEntry("^", bracket.position, 2))
        elif bracket.role == "index":
            self.next()  # the √
            return self.wait("root", 2)
        elif bracket.call and bracket.role:
            return self.with_script(bracket.call, bracket.role)
        elif lacks_last_item:
            self.emit(bracket._replace(arity=bracket.arity - 1))
        elif bracket.call or (may_be_list and self._makes_a_list(bracket)):
            self.emit(bracket)
        # Any other bracket only groups, and its value is on the stack already.
        return False

    def _makes_a_list(self, bracket: StackEntry) -> bool:
        """Return whether a bracket, where a list may stand, is one. (a) and LaTeX's {a} are not."""
        if bracket.arity > 1 or bracket.kind == "[":
            return True
        return bracket.kind == "{" and not self.is_tex

    def _check_closes(self, token: Token, bracket: StackEntry) -> None:
        """Raise unless the token closes the bracket. No message names CLOSE, which nobody types."""
        closer = CLOSER[bracket.kind]
        expects_implicit = closer == CLOSE
        found_implicit = token.kind == CLOSE
        if token.kind == "end" or expects_implicit != found_implicit:
            opener = self.tokens[bracket.position - 1]
            remedy = "" if expects_implicit else f" Add {closer}."
            raise self.error(opener.place, f"this bracket is never closed.{remedy}")
        if token.kind != closer:
            raise self.error(token.place, f"expected {closer} to close {bracket.kind}.")
