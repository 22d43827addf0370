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
_FUNCTION_NAMED = {name: name for name in FUNCTIONS} | {f"arc{f}": f"a{f}" for f in ("sin", "cos", "tan")}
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
    kind: str
    value: str
    start: int
    end: int


def _continues_symbol(char: str) -> bool:
    """Letters, marks and digits of any script, subscripts and primes; a superscript is a power."""
    return char not in _RAISED and (char in "_'′" or unicodedata.category(char)[0] in "LMN")


def _starts_symbol(char: str) -> bool:
    return char == "_" or char.isalpha()


def canonical(symbol: str) -> str:
    """One spelling for symbols that look the same: the micro sign is mu, and é is one character."""
    return unicodedata.normalize("NFC", symbol.strip()).replace("µ", "μ")


def why_not_a_symbol(text: str) -> str | None:
    is_ordinary = text.isascii() and text.isidentifier()
    if not (is_ordinary or (text and _starts_symbol(text[0]) and all(map(_continues_symbol, text)))):
        return f"{quoted(text)} cannot be a symbol. Use a letter, then letters, digits or _, as in V_flask."
    if len(text) > MAX_SYMBOL_LENGTH:
        return f"A symbol can be at most {MAX_SYMBOL_LENGTH} characters long."
    if text in _PI or text in _FUNCTION_NAMED:
        return f"{quoted(text)} has a fixed meaning in equations. Choose another symbol."
    return None


def _tokens(text: str) -> list[_Token]:
    tokens, at = [], 0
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
            tokens.append(_Token(str(match.lastgroup), _OPERATORS.get(match[0], match[0]), at, end))
        elif unicodedata.category(text[at]) != "Cf":
            hint = " Write a percentage as 5[%]." if text[at] == "%" else ""
            raise Refusal("", f"An equation cannot hold {quoted(text[at])} (character {at + 1}).{hint}")
        at = end
    return [*tokens, _Token("end", "", at, at)]


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.index, self.depth = text, _tokens(text), 0, 0
        self.next = self.tokens[0]

    def advance(self) -> _Token:
        self.index += 1
        passed, self.next = self.next, self.tokens[self.index]
        return passed

    def at(self, *operators: str) -> bool:
        return self.next.kind == "operator" and self.next.value in operators

    def since(self, start: int) -> str:
        return self.text[start : self.tokens[self.index - 1].end]

    def unexpected(self, wanted: str) -> Refusal:
        token = self.next
        if token.kind == "end":
            return Refusal("", f"The equation ends too soon: {wanted} should follow.")
        found = f"{quoted(self.text[token.start : token.end])} (character {token.start + 1})"
        hint = " Square brackets hold a number's unit, as in 20[°C]." if token.kind == "unit" else ""
        return Refusal("", f"The equation has {found} where {wanted} should be.{hint}")

    def equation(self) -> Equation:
        if [(token.kind == "name", token.value == "=") for token in self.tokens[:2]] != [(1, 0), (0, 1)]:
            raise Refusal("", "An equation starts with a symbol and =, as in c = m / V.")
        symbol = self.advance().value
        if reason := why_not_a_symbol(symbol):
            raise Refusal("", reason)
        self.advance()
        expression = self.sum()
        if self.next.kind != "end":
            raise self.unexpected("an operator such as * or +")
        return Equation(symbol, expression, self.text)

    def sum(self) -> Node:
        start, terms = self.next.start, [("+", self.product())]
        while self.at("+", "-"):
            terms.append((self.advance().value, self.product()))
        return Sum(self.since(start), tuple(terms)) if len(terms) > 1 else terms[0][1]

    def product(self) -> Node:
        start, factors = self.next.start, [("*", self.signed())]
        while self.at("*", "/"):
            factors.append((self.advance().value, self.signed()))
        return Product(self.since(start), tuple(factors)) if len(factors) > 1 else factors[0][1]

    def signed(self) -> Node:
        if self.depth > MAX_DEPTH:
            raise Refusal("", f"The equation is nested more than {MAX_DEPTH} levels deep.")
        self.depth += 1
        sign_start, negative = self.next.start, False
        while self.at("+", "-"):
            negative ^= self.advance().value == "-"
        start, node = self.next.start, self.atom()
        if self.next.kind == "raised":
            raised = self.advance()
            exponent = self.constant(raised.value.translate(_LOWERED), raised.start)
            node = Power(self.since(start), node, exponent)
        elif self.at("^"):
            self.advance()
            power = self.signed()
            node = Power(self.since(start), node, power)
        self.depth -= 1
        return Negation(self.since(sign_start), node) if negative else node

    def atom(self) -> Node:
        if self.at("("):
            return self.bracketed()
        if self.next.kind not in ("number", "name"):
            raise self.unexpected("a number, a symbol or a bracket")
        token = self.advance()
        if token.kind == "number":
            return self.constant(token.value, token.start, self.advance().value if self.next.kind == "unit" else "")
        if token.value in _PI:
            return Constant(token.value, math.pi, "π")
        if self.at("("):
            function, argument = _function(token.value), self.bracketed()
            return Call(self.since(token.start), function, argument, start=token.start)
        if token.value in _FUNCTION_NAMED:
            raise self.unexpected(f"the bracket of {token.value}(…)")
        if reason := why_not_a_symbol(token.value):
            raise Refusal("", reason)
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
        return Constant(digits + bracketed_unit, value, digits, bracketed_unit[1:-1].strip(), start=start)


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
    if len(text) > MAX_LENGTH:
        raise Refusal("", f"An equation can be at most {MAX_LENGTH:,} characters long.")
    return _Parser(text).equation()


def parse_equations(lines: list[str]) -> list[Equation]:
    """Refuse every line that cannot be read, not just the first."""
    equations, faults = [], []
    for index, line in enumerate(lines):
        try:
            equations.append(parse_equation(line))
        except Refusal as refusal:
            faults += [Fault(f"equations.{index}", fault.message) for fault in refusal.faults]
    if faults:
        raise Refusal.of(faults)
    return equations
