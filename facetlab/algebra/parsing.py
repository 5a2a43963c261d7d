"""Inequalities from text. Nothing is evaluated: this grammar is all there is.

::

    inequality = sum sense sum [ "where" word "=" set { "," word "=" set } ]
    sum        = signed product { signed product }
    product    = factor { ["*"] factor | "/" factor }
    factor     = number | "(" sum ")" | name | name "[" indices "]" | name "(" subset ")"
               | "sum(" sum loop { loop } ")"
    index      = label | "*" | values
    loop       = "for" word "in" values
    values     = set | integer ".." integer
    name       = word | a file's own name, such as x1,2 | any text in double quotes
    subset     = set | set ":" set | "V" | "E" | "A" | function "(" sets ")" | "N[" set "]"

Without "*", a later factor is never a number, bare or in brackets: that is a label gone astray.
``*`` or values as an index sum over the variables that there are, unless the set is itself an index.
The word of a loop stands for its value, as a factor or as an index, where
``t-1`` and ``t+1`` may follow from it.
"""

import re
from collections.abc import Hashable
from contextlib import suppress
from itertools import pairwise
from typing import Any, Protocol

from facetlab.algebra.expressions import (
    Expression,
    Inequality,
    Sense,
    Typed,
    TypedSet,
    Variable,
    total,
)
from facetlab.algebra.indices import IndexScanner, is_printed, selected
from facetlab.algebra.labels import PLAIN_NAME, holds_sets
from facetlab.algebra.numbers import DECIMAL, Number, exact
from facetlab.algebra.scanner import QUOTED, Scanner
from facetlab.errors import InputError

_SENSES: dict[str, Sense] = {">=|=>|≥|⩾": ">=", "<=|=<|≤|⩽": "<=", "==?": "=="}
_NAME = r"[^\W\d]\w*"
_CONTINUES = re.compile(r"\w|\s*\[")
_WHERE = re.compile(QUOTED + r"|(?<=[\s,])(where)\s+\w+\s*=\s*\{")
_SIGN = "[-+−]"
_TURNED: dict[Sense, Sense] = {"<=": ">=", ">=": "<=", "==": "=="}
_BRACKETED = r"\(\s*[-+−]?[0-9.]+\s*\)"
# (3) before a sign, or before the first of several terms of which no other has such brackets
_ROW_NUMBER = re.compile(
    rf"\s*(\(\s*[0-9][0-9.]*\s*\))(?:\s*{_SIGN}|\s+(?![<=>≤≥*·/])(?=[^<=>≤≥]*{_SIGN}))(?!.*{_BRACKETED})|\s*(\(\s+[0-9]+\))"
)


class Names(Protocol):
    """What gives the names in a text their meaning."""

    column: dict[Variable, int]

    def term(self, variable: Variable) -> Expression: ...

    def terms_of(self, name: str) -> dict[tuple[str, ...], Expression]: ...

    def shorthand(self, name: str, function: str, sets: list[list[Hashable]]) -> Expression: ...


def parse_inequality(text: str, names: Names) -> Inequality:
    """Read one inequality or equation, which remembers its text and its sets."""
    return _Parser(text, names).inequality()


def parse_chain(text: str, names: Names) -> list[Inequality]:
    """Read one inequality, or the several of a range such as ``0 <= x <= 1``."""
    return _Parser(text, names).chain()


def parse_expression(text: str, names: Names) -> Expression:
    """Read one side of an inequality."""
    parser = _Parser(text, names, "the expression")
    expression = parser.sum()
    parser.finish()
    return expression


def named(name: str) -> Variable:
    """The variable that a file calls `name`. One that reads like ``x[0,1]`` gets those indices."""
    if name.endswith("]"):
        text = Scanner(name, "a variable")
        with suppress(InputError):
            letter, _ = text.expect(_NAME, "a name"), text.expect(r"\[", "'['")
            variable = Variable(letter, tuple(text.until("]", text.label)))
            if sorted(str(variable)) == sorted(name):  # a set's members may come in any order
                return variable
    return Variable(name)


def printed(text: str) -> Variable:
    """The variable that prints as `text`."""
    return named(str(Scanner(text, "a variable").label()) if text.startswith('"') else text)


def parse_variables(text: str, names: Names) -> list[Variable]:
    """Read variables between commas. A letter, or a sum such as ``x(E)``, stands for all of its own."""
    parser = _Parser(text, names, "the variables")
    letters = {v.name for v in names.column if v.indices} - {*map(str, names.column)}

    def factor() -> Expression:
        for letter in letters:
            if parser.take(rf"{re.escape(letter)}(?=\s*(?:[,;]|$))"):
                return Expression({v: 1 for v in names.column if v.name == letter})
        return parser.factor()

    factors = parser.separated(factor, "[,;]")
    parser.finish()
    if not all(factor.terms for factor in factors):
        parser.fail("expected variables, not numbers,")
    return [variable for factor in factors for variable in factor.terms]


def parse_fixings(text: str, names: Names) -> dict[str, Number]:
    """Read variables between commas, each perhaps with a value such as ``=1``. The default is 0."""
    parser, fixings = _Parser(text, names, "the variables"), {}

    def fixing() -> None:
        variable = str(parser.factor())
        if variable in fixings:
            parser.fail(f"{variable} is listed twice")
        value = parser.expect(rf"-?{DECIMAL}(?:/[0-9]+)?", "a number") if parser.take("=") else 0
        fixings[variable] = exact(value)

    parser.separated(fixing, "[,;]")
    parser.finish()
    return fixings


class _Parser(IndexScanner):
    def __init__(self, text: str, names: Names, what: str = "the inequality") -> None:
        super().__init__(text, what)
        self.names, self.sets = names, dict[str, list[Hashable]]()
        self.used: list[TypedSet] = []
        if clause := next((m for m in _WHERE.finditer(text) if m[1]), None):
            self.position = clause.end(1)
            self.separated(self.definition, "[,;]|and\\b")
            self.finish()
            self.text, self.position = text[: clause.start(1)], 0

    def definition(self) -> None:
        name = self.expect(_NAME, "the name of a set")
        if name in self.sets or name in ("V", "E", "A", "N", "delta", "δ"):
            self.fail(f"{name} has a meaning already")
        self.expect("=", "'='"), self.expect(r"\{", "'{'")
        self.sets[name] = self.until("}", self.label)

    def inequality(self) -> Inequality:
        if label := _ROW_NUMBER.match(self.text):
            self.fail(
                f"{label[1] or label[2]} looks like the number of a row; leave out it or its brackets"
            )
        left, sense, right = self.sum(), self.sense(), self.sum()
        if self.sees("[<>=≤≥]"):
            self.fail("give one inequality at a time, but there is a second comparison")
        self.finish()
        typed = Typed(self.text.strip(), tuple(dict.fromkeys(self.used)))
        return left.compare(sense, right).typed_as(typed)

    def chain(self) -> list[Inequality]:
        left, sense = self.sum(), self.sense()
        sides = [left, self.sum()]
        while self.sees("[<>=≤≥⩽⩾]"):
            if self.sense() != sense:
                self.fail("the comparisons of a range must agree, and they differ")
            sides.append(self.sum())
        self.finish()
        if len(sides) > 2 and not left.terms:  # 0 <= x prints as x >= 0
            return [
                sides[1].compare(_TURNED[sense], left),
                *(a.compare(sense, b) for a, b in pairwise(sides[1:])),
            ]
        return [a.compare(sense, b) for a, b in pairwise(sides)]

    def sense(self) -> Sense:
        for pattern, sense in _SENSES.items():
            if self.take(pattern):
                return sense
        self.fail("expected >=, <= or =")

    def sum(self) -> Expression:
        summands = [self.signed_product()]
        while self.sees(_SIGN):
            summands.append(self.signed_product())
        return total(summands)

    def signed_product(self) -> Expression:
        sign = 1
        while found := self.take(_SIGN):
            sign *= 1 if found == "+" else -1
        product = self.factor()
        while True:
            if self.take("/"):
                product /= self.factor()
            elif self.sees(_BRACKETED):
                self.fail(
                    "a number in brackets multiplies only after *; leave out an equation's number"
                )
            elif self.take("[*·]") or (self.sees(rf'{_NAME}|["(]') and not self.ends_body()):
                product *= self.factor()
            else:
                return sign * product

    def factor(self) -> Expression:
        if number := self.take(DECIMAL):
            self.require_no_name_in(number)
            return Expression(constant=exact(number))
        if self.take(r"\("):
            with self.nested():
                inner = self.sum()
            self.expect(r"\)", "')'")
            return inner
        if self.sees_loop():
            return total(self.repeated(self.sum))
        if (value := self.bound_number()) is not None:
            return Expression(constant=value)
        if (variable := self.own_name()) is not None:
            return self.names.term(variable)
        name = self.expect(_NAME, "a number or a variable")
        if name == "sum" and all(variable.name != name for variable in self.names.column):
            self.fail("write x[*] for the sum of all x, or a loop such as sum(x[i] for i in 1..4),")
        if self.take(r"\("):
            function, sets = self.subset()
            self.expect(r"\)", "')'")
            return self.names.shorthand(name, function, sets)
        indices = self.until("]", self.index) if self.take(r"\[") else []
        if any(index is None or type(index) is list for index in indices):
            return selected(name, indices, self.names.terms_of(name))
        variable = Variable(name, tuple(indices))
        if holds_sets(indices) and not is_printed(variable, self.names.column):
            return selected(name, indices, self.names.terms_of(name))
        return self.names.term(variable)

    def require_no_name_in(self, number: str) -> None:
        """Refuse ``2e1`` where e1 is a variable."""
        if exponent := re.search("[eE].*", number):
            word: Any = PLAIN_NAME.match(self.text, self.position - len(exponent[0]))
            for name in (word[0][:end] for end in range(1, len(word[0]) + 1)) if word else ():
                if Variable(name) in self.names.column and not word[0][len(name) :][:1].isalnum():
                    self.fail(
                        f"{number} may be a number or a multiple of {name}; write a space, or no exponent,"
                    )

    def own_name(self) -> Variable | None:
        """A name in quotes, or the longest name without indices that stands here."""
        if self.sees('"'):
            return named(str(self.label()))
        match = PLAIN_NAME.match(self.text, self.position)
        for end in range(match.end(), self.position, -1) if match else ():
            variable = Variable(self.text[self.position : end])
            if variable in self.names.column and not _CONTINUES.match(self.text, end):
                self.position = end
                return variable
        return None

    def subset(self) -> tuple[str, list[list[Hashable]]]:
        if self.sees(r"\{") or self.sees_set():
            sets = self.separated(self.node_set, ":")
            return ":" if len(sets) > 1 else "", sets
        if opener := self.take(r"N[\[(]"):
            sets = [self.node_set()]
            self.expect(*((r"\]", "']'") if opener == "N[" else (r"\)", "')'")))
            return "N[]" if opener == "N[" else "N", sets
        function = self.expect(
            r"(delta|δ)(\^?[-+]|[⁻⁺])?|[EAV]", "a set in braces, delta(...), E(...), E or V"
        )
        function = function.replace("δ", "delta").translate(str.maketrans("⁻⁺", "-+", "^"))
        if function in "EAV" and self.sees(r"\)"):
            return function, []
        self.expect(r"\(", "'('")
        sets = self.separated(self.node_set)
        self.expect(r"\)", "')'")
        return function, sets

    def sees_set(self) -> bool:
        return any(self.sees(rf"{name}(?!\w)") for name in self.sets)

    def node_set(self) -> list[Hashable]:
        if name := self.expect(_NAME, "a set") if self.sees_set() else "":
            labels = self.sets[name]
        else:
            labels = self.until("}", self.label) if self.take(r"\{") else [self.label()]
        self.used.append(TypedSet(name, tuple(labels)))
        return labels
