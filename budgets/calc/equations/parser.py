"""The grammar of an equation.

equation = symbol "=" sum
sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = {"+" | "-"} atom ["^" signed | superscript]
atom     = number ["[" unit "]"] | "pi" | symbol | function "(" sum ")" | "(" sum ")"
"""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from budgets.calc.equations.tree import MAX_DEPTH, Call, Constant, Equation, Negation, Node, Power, Product, Sum, Symbol
from labunc.calc.numerals import read_number
from labunc.calc.refusal import Fault, Refusal, quoted
from labunc.calc.schema import LARGEST

MAX_LENGTH = 5000
MAX_SYMBOL_LENGTH = 60

FUNCTIONS = ("sqrt", "exp", "ln", "log10", "abs", "sin", "cos", "tan", "asin", "acos", "atan")
_FUNCTION_NAMED = {name: name for name in FUNCTIONS} | {"arcsin": "asin", "arccos": "acos", "arctan": "atan"}
_PI = ("pi", "π")

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻⁺", "0123456789-+")
_OPERATORS = {"**": "^", "−": "-", "–": "-", "÷": "/", "∕": "/"} | dict.fromkeys("×·⋅∙∗", "*")
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eE][+\-−]?[0-9]+)?)
       | (?P<raised>[⁻⁺]?[{_RAISED}]+)
       | (?P<unit>\[[^\[\]]*\])
       | (?P<operator>\*\*|[-+*/^()=−–÷∕×·⋅∙∗])""",
    re.VERBOSE,
)


class _Token(NamedTuple):
    kind: str  # "name", "end", or a group of _TOKEN
    value: str
    start: int
    end: int


def _continues_symbol(char: str) -> bool:
    """Return whether a symbol can hold this: a letter, mark or digit of any script, an underscore or a prime."""
    if char in _RAISED:  # a superscript is a power
        return False
    return char in "_'′" or unicodedata.category(char)[0] in "LMN"


def _starts_symbol(char: str) -> bool:
    return char == "_" or char.isalpha()


def canonical(symbol: str) -> str:
    """Return one spelling for symbols that look the same: the micro sign is mu, and é is one character."""
    return unicodedata.normalize("NFC", symbol.strip()).replace("µ", "μ")


def _is_spelt_as_a_symbol(text: str) -> bool:
    if text.isascii() and text.isidentifier():  # the usual case, and quick
        return True
    if not text or not _starts_symbol(text[0]):
        return False
    return all(_continues_symbol(char) for char in text)


def why_not_a_symbol(text: str) -> str | None:
    """Return the reason why a text cannot be a symbol, or None if it can."""
    if not _is_spelt_as_a_symbol(text):
        return f"{quoted(text)} cannot be a symbol. Use a letter, then letters, digits or _, as in V_flask."
    if len(text) > MAX_SYMBOL_LENGTH:
        return f"A symbol can be at most {MAX_SYMBOL_LENGTH} characters long."
    if text in _PI or text in _FUNCTION_NAMED:
        return f"{quoted(text)} has a fixed meaning in equations. Choose another symbol."
    return None


def _require_symbol(text: str) -> None:
    reason = why_not_a_symbol(text)
    if reason:
        raise Refusal("", reason)


def _tokens(text: str) -> list[_Token]:
    tokens = []
    at = 0
    while at < len(text):
        end = at + 1
        if text[at].isspace():
            pass
        elif _starts_symbol(text[at]):
            while end < len(text) and _continues_symbol(text[end]):
                end += 1
            tokens.append(_Token("name", canonical(text[at:end]), at, end))
        elif match := _TOKEN.match(text, at):
            end = match.end()
            value = _OPERATORS.get(match[0], match[0])
            tokens.append(_Token(str(match.lastgroup), value, at, end))
        elif unicodedata.category(text[at]) != "Cf":  # invisible characters, as pasted text has, are passed over
            hint = " Write a percentage as 5[%]." if text[at] == "%" else ""
            raise Refusal("", f"An equation cannot hold {quoted(text[at])} (character {at + 1}).{hint}")
        at = end
    return [*tokens, _Token("end", "", at, at)]


class _Parser:
    """A recursive-descent parser, with a method for each rule of the grammar."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = _tokens(text)
        self.index = 0
        self.next = self.tokens[0]
        self.depth = 0

    def advance(self) -> _Token:
        """Return the next token, and move past it."""
        passed = self.next
        self.index += 1
        self.next = self.tokens[self.index]
        return passed

    def at(self, *operators: str) -> bool:
        """Return whether one of these operators comes next."""
        return self.next.kind == "operator" and self.next.value in operators

    def since(self, start: int) -> str:
        """Return the text from `start` to the end of the last token that was read."""
        return self.text[start : self.tokens[self.index - 1].end]

    def unexpected(self, wanted: str) -> Refusal:
        token = self.next
        if token.kind == "end":
            return Refusal("", f"The equation ends too soon: {wanted} should follow.")
        typed = quoted(self.text[token.start : token.end])
        message = f"The equation has {typed} (character {token.start + 1}) where {wanted} should be."
        if token.kind == "unit":
            message += " Square brackets hold a number's unit, as in 20[°C]."
        return Refusal("", message)

    def equation(self) -> Equation:
        if self.next.kind != "name" or self.tokens[1].value != "=":
            raise Refusal("", "An equation starts with a symbol and =, as in c = m / V.")
        symbol = self.advance().value
        _require_symbol(symbol)
        self.advance()  # the =
        expression = self.sum()
        if self.next.kind != "end":
            raise self.unexpected("an operator such as * or +")
        return Equation(symbol, expression, self.text)

    def sum(self) -> Node:
        start = self.next.start
        first = self.product()
        terms = [("+", first)]
        while self.at("+", "-"):
            sign = self.advance().value
            terms.append((sign, self.product()))
        if len(terms) == 1:
            return first
        return Sum(self.since(start), tuple(terms))

    def product(self) -> Node:
        start = self.next.start
        first = self.signed()
        factors = [("*", first)]
        while self.at("*", "/"):
            sign = self.advance().value
            factors.append((sign, self.signed()))
        if len(factors) == 1:
            return first
        return Product(self.since(start), tuple(factors))

    def signed(self) -> Node:
        if self.depth > MAX_DEPTH:
            raise Refusal("", f"The equation is nested more than {MAX_DEPTH} levels deep.")
        self.depth += 1
        sign_start = self.next.start
        negative = False
        while self.at("+", "-"):
            if self.advance().value == "-":
                negative = not negative
        start = self.next.start
        node = self.atom()
        if self.next.kind == "raised":
            raised = self.advance()
            exponent = self.constant(raised.value.translate(_LOWERED), raised.start)
            node = Power(self.since(start), node, exponent)
        elif self.at("^"):
            self.advance()
            power = self.signed()
            node = Power(self.since(start), node, power)
        self.depth -= 1
        if negative:
            return Negation(self.since(sign_start), node)
        return node

    def atom(self) -> Node:
        if self.at("("):
            return self.bracketed()
        if self.next.kind not in ("number", "name"):
            raise self.unexpected("a number, a symbol or a bracket")
        token = self.advance()
        if token.kind == "number":
            bracketed_unit = ""
            if self.next.kind == "unit":
                bracketed_unit = self.advance().value
            return self.constant(token.value, token.start, bracketed_unit)
        if token.value in _PI:
            return Constant(token.value, math.pi, "π")
        if self.at("("):
            function = _function(token.value)
            argument = self.bracketed()
            return Call(self.since(token.start), function, argument, start=token.start)
        if token.value in _FUNCTION_NAMED:
            raise self.unexpected(f"the bracket of {token.value}(…)")
        _require_symbol(token.value)
        return Symbol(self.since(token.start), token.value)

    def bracketed(self) -> Node:
        self.advance()
        inner = self.sum()
        if not self.at(")"):
            raise self.unexpected("a closing bracket or an operator")
        self.advance()
        return inner

    def constant(self, digits: str, start: int, bracketed_unit: str = "") -> Constant:
        try:
            value = float(read_number(digits))
        except ValueError as error:
            raise Refusal("", f"In the equation, {error}") from None
        if abs(value) > LARGEST:
            raise Refusal("", f"In the equation, {quoted(digits)} is too large.")
        unit = bracketed_unit[1:-1].strip()
        return Constant(digits + bracketed_unit, value, digits, unit, start=start)


def _function(name: str) -> str:
    """Return the function that a name before a bracket means, in any letter case."""
    if name.lower() in _FUNCTION_NAMED:
        return _FUNCTION_NAMED[name.lower()]
    if name.lower() == "log":
        raise Refusal("", f"In an equation, {quoted(name)} is ambiguous. Write ln or log10.")
    advice = f"To multiply, write {name[:MAX_SYMBOL_LENGTH]} * (…). The functions are {', '.join(FUNCTIONS)}."
    raise Refusal("", f"An equation has no function {quoted(name)}. {advice}")


@lru_cache(maxsize=512)
def parse_equation(text: str) -> Equation:
    """Parse one equation into a tree, or refuse it with the reason.

    "c = m / V" gives the symbol c, and a `Product` of the symbols m and V.
    """
    if len(text) > MAX_LENGTH:
        raise Refusal("", f"An equation can be at most {MAX_LENGTH:,} characters long.")
    return _Parser(text).equation()


def parse_equations(lines: list[str]) -> list[Equation]:
    """Parse each line. A refusal names every line that cannot be read, not just the first."""
    equations = []
    faults = []
    for index, line in enumerate(lines):
        try:
            equations.append(parse_equation(line))
        except Refusal as refusal:
            faults += [Fault(f"equations.{index}", fault.message) for fault in refusal.faults]
    if faults:
        raise Refusal.of(faults)
    return equations
