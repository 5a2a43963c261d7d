"""Reading the LP format of CPLEX, as solvers and scripts write it."""

import json
import re
from collections.abc import Container, Iterator
from contextlib import suppress
from math import inf
from typing import Any, NoReturn

from facetlab.algebra.expressions import Expression, Sense, Variable
from facetlab.algebra.numbers import DECIMAL, exact
from facetlab.errors import InputError
from facetlab.formats.programs.builder import ProgramBuilder, misprint
from facetlab.formats.text import FilePath, error_at, located, note, numbered_lines
from facetlab.problems import IntegerProgram

_SECTIONS = {
    "max": "max(?:imi[sz]e|imum)?",
    "min": "min(?:imi[sz]e|imum)?",
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?"
    r"|lazy\s+constraints(?:[ \t]+-?[0-3](?=[ \t]*$))?|user\s+cuts",
    "bounds": "bounds?",
    "binary": "bin(?:ary|aries)?",
    "integer": "gen(?:erals?)?|integers?",
    "unsupported": r"semi-continuous|semis?|sos|pwlobj|pwl|general\s+constraints",
    "end": "end",
}
# A word is a keyword at the start of a line, unless it is a label or a variable there.
_ANY_SECTION = "|".join(f"(?P<{name}>{words})" for name, words in reversed(_SECTIONS.items()))
KEYWORD = re.compile(
    rf"[ \t]*+(?:{_ANY_SECTION})(?:[ \t]*+:?[ \t]*+$|[ \t]++(?![ \t:<=>]|free\b))", re.I
)
LITERAL = "\\ facetlab wrote this file, and its numbers are exact."
_SPACE = re.compile(r"\s*")
_LABEL = re.compile(r"([^\s:]{1,255}|[^\n:<=>]{1,255}?)[ \t]*:")
_NEXT_LABEL = re.compile(r"[ \t]+[^\s:]{1,255}[ \t]*:")
_SIGNS = re.compile(r"[-+−][-+−\s]*")
_NUMBER = re.compile(rf"{DECIMAL}(?:/[0-9]+)?")
_NAME = re.compile(r"[ \t]*(?:\*[ \t]*)?([^\s\d.*+−:<=>^\[\]≤≥-][^\s*+−:<=>^≤≥-]*)")
_SENSE = re.compile(r"\s*(<=|=<|>=|=>|==|[<>=≤≥])")
_BLANK = re.compile(r"[ \t]*")
# Most rows: a label, terms with a space before each name, a sense, and a number that ends the line.
_FACTOR = rf"\s*+(?:(?>{DECIMAL})\s++)?+(?!(?i:inf))[A-Za-z_][\w(),.#\[\]]*+"
_PLAIN_ROW = re.compile(
    rf"\s*+(?:([\w(),.#\[\]]{{1,255}}+):)?+(\s*+[-+]?+{_FACTOR}(?:\s*+[-+]{_FACTOR})*+)"
    rf"\s*+([<>]?=)\s*+([-+]?{DECIMAL})(?=\n|\Z)",
    re.A,
)
_PLAIN_NAME = re.compile(r"(?<![\w.])([A-Za-z_][^\s+-]*)")
_SENSES: dict[str, Sense] = {"<=": "<=", ">=": ">=", "=": "=="}
_EXPONENT = re.compile(r"(?<=[0-9.])(?:[eE][0-9]\w*|[dD][0-9]+)$|(?<=\.[0-9])[dD]$")
# 1.0D3 where only a number makes sense: before a name, or as a whole right-hand side
_FORTRAN = re.compile(
    r"(?<![\w.])([0-9]+\.[0-9]*)D([-+]?[0-9]+(?=[ \t]+[A-Za-z_]))"
    r"|([<=>] *[-+]?[0-9]+\.[0-9]*)D([-+]?[0-9]+)$"
)
_FREE = re.compile(r"(\S+)[ \t]+free\b", re.I)
# A lone $ is a variable, and opens no comment, if it ends a term or is compared with a number.
_DOLLAR_AS_NAME = re.compile(
    rf"^[^\n\\$<=>]*[-+:][ \t]*(?:{DECIMAL})?[ \t]+\$[ \t]*(?:$|[-+][ \t]*\w)"
    rf"|^[^\n\\$]*(?<!\S)\$[ \t]+(?:[<=>]{{1,2}}[ \t]*[-+]?{DECIMAL}|free)[ \t]*$"
    rf"|^[ \t]*\$[ \t]+[-+][^\n<=>]+[<=>]{{1,2}}[ \t]*[-+]?{DECIMAL}[ \t]*$",
    re.M,
)
_GLPK_CONSTANT = re.compile(rf"^[ \t]*\\\* constant term = ([-+]?{DECIMAL}) \*\\", re.M)
_OWN_NUMBER = re.compile(rf"^ *\\ facetlab: ({DECIMAL}) in the objective is ([0-9]+/[0-9]+)", re.M)
_OWN_FACTOR = re.compile(r"^\\ The objective is multiplied by ([1-9][0-9]*)\.", re.M)


def read_lp(text: str, path: FilePath, exact_digits: bool = False) -> IntegerProgram:
    """The program. Its variables are in the order of their first appearance."""
    builder, seen = (
        ProgramBuilder(path, exact_digits, _own_names(text), text.startswith(LITERAL)),
        set[str](),
    )
    exponents: dict[str, tuple[int, str]] = {}
    for section, line, body in _sections(text, path, builder.variables):
        reader = _Reader(body, builder, line, exponents)
        if section in ("max", "min"):
            if seen & {"max", "min"}:
                reader.fail("this is a second objective")
            builder.maximizes, builder.objective = section == "max", _objective(reader, text)
        elif section == "rows":
            reader.rows()
        elif section == "bounds":
            reader.bounds()
        elif section in ("binary", "integer"):
            reader.integers(binary=section == "binary")
        elif body.strip():
            reader.fail("semi-continuous variables, SOS and general constraints are not supported")
        seen.add(section)
    if not seen & {"max", "min", "rows"}:
        raise InputError(f"{path}: no line says 'Maximize', 'Minimize' or 'Subject To'")
    for name, (line, number) in exponents.items():
        if name in builder.variables and (name[0] in "eE" or text.count(name) == 1):
            raise error_at(
                path,
                line,
                f"{number} may be a number or a multiple of {name}; write a space, or no exponent",
            )
    del reader, body  # a large section's text need not outlast its rows
    return builder.program()


def _objective(reader: "_Reader", text: str) -> Expression:
    """The objective, with what comments say of it where the format cannot."""
    builder = reader.builder
    with located(builder.path):
        fractions = {word: exact(fraction) for word, fraction in _OWN_NUMBER.findall(text)}
    builder.numbers.update(fractions)
    objective = reader.objective()
    for word in fractions:
        del builder.numbers[word]

    # Release 0.2 cleared the denominators instead.
    if factor := builder.literal and _OWN_FACTOR.search(text):
        note(builder.path, f"the objective is divided by {factor[1]} again, as the comment says")
        with located(builder.path):
            objective /= exact(factor[1])
    if constant := _GLPK_CONSTANT.search(text):
        note(builder.path, f"the objective gets the constant {constant[1]} from GLPK's comment")
        with located(builder.path):
            objective += builder.numbers[constant[1]]
    return objective


def _own_names(text: str) -> dict[str, str]:
    """The names that facetlab had to change when it wrote the file."""
    names = {}
    for written, own in re.findall(r'\\ facetlab: (\S+) is (".*")', text):
        with suppress(ValueError):
            names[written] = json.loads(own)
    return names


def _in_plain_form(line: str, names: Container[str]) -> str:
    """The line without a comment after a lone $, and with 1D3 as 1E3, unless $ or D3 is a variable."""

    def plain(match: re.Match[str]) -> str:
        digits, exponent = filter(None, match.groups())
        return match[0] if re.split("[-+]", f"D{exponent}")[0] in names else f"{digits}E{exponent}"

    if "$" not in names:
        line = re.sub(r"(?:^|\s)\$(?:\s.*)?$", "", line).rstrip()
    return _FORTRAN.sub(plain, line)


def _sections(text: str, path: FilePath, known: Container[str]) -> Iterator[tuple[str, int, str]]:
    """Each section with its first line. A comment runs from a backslash to the end of its line."""
    section, start, lines = "", 0, list[str]()
    numbered = ((i, line.partition("\\")[0].rstrip()) for i, line in numbered_lines(text))
    if "$" in text or re.search(r"D(?<=[0-9.]D)", text):
        names = set(re.findall(r"(?<![\w.])D[0-9]*\b", text))
        names.update(["$"] if "$" in text and _DOLLAR_AS_NAME.search(text) else [])
        numbered = ((i, _in_plain_form(line, names)) for i, line in numbered)
    for number, line in numbered:
        match = KEYWORD.match(line)
        if match and section in ("binary", "integer") and (word := line.split()[0]) in known:
            if line.startswith(word):
                raise error_at(
                    path,
                    number,
                    f"{word} could be a keyword or the variable; "
                    "indent the variable, or change the keyword's case",
                )
            match = None
        # Only an objective or a list of names commonly goes on after its keyword.
        if match and match.lastgroup == "end" and line[match.end() :]:
            match = None
        is_in_rows = match and section == "rows" and match.lastgroup not in ("rows", "bounds")
        if match and is_in_rows and re.search("[-+<=>]", line[match.end() :]):
            match = None
        if match:
            body, lines = "\n".join(lines), [line[match.end() :]]
            yield from [(section, start, body)] if section else []
            section, start = str(match.lastgroup), number
            if section == "end":
                if any(line for _, line in numbered):
                    note(path, f"the text after the End in line {number} is not used")
                return
        elif section:
            lines.append(line)
        elif line:
            raise error_at(path, number, "expected 'Maximize', 'Minimize' or a comment after \\")
    yield from [(section, start, "\n".join(lines))] if section else []


class _Reader:
    """The text of one section, which starts at `line`.

    `exponents` collects the names that end a number, as e1 ends 2e1, each with its line and that number.
    """

    def __init__(
        self, text: str, builder: ProgramBuilder, line: int, exponents: dict[str, tuple[int, str]]
    ) -> None:
        self.text, self.builder, self.line, self.position = text, builder, line, 0
        self.exponents = exponents

    def here(self) -> int:
        return self.line + self.text.count("\n", 0, self.position)

    def fail(self, cause: str) -> NoReturn:
        raise error_at(self.builder.path, self.here(), f"{cause}")

    def unexpected(self, wanted: str) -> NoReturn:
        self.take(_SPACE)
        rest = self.peek(20).partition("\n")[0]
        if rest.startswith(("[", "^", "*")):
            self.fail("quadratic terms are not supported")
        self.fail(f"expected {wanted}, found {rest!r}" if rest else f"expected {wanted}")

    def peek(self, count: int = 1) -> str:
        return self.text[self.position : self.position + count]

    def is_at(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.match(self.text, self.position))

    def take(self, pattern: re.Pattern[str]) -> str | None:
        if not (match := pattern.match(self.text, self.position)):
            return None
        self.position = match.end()
        return match[match.lastindex or 0]

    def more(self) -> bool:
        self.take(_SPACE)
        return self.position < len(self.text)

    def variable(self, name: str) -> Variable:
        builder = self.builder
        new = name not in builder.variables and name not in builder.own_names
        if new and (why := misprint(name, builder.variables)):
            self.fail(f"{name!r} is hardly a variable: {why}")
        return builder.variable(name)

    def term(self, wraps: bool) -> tuple[Variable | None, Any]:
        """Signs, a number and a name, of which one of the last two must be there."""
        signs, number = self.take(_SIGNS) or "", self.take(_NUMBER)
        end = self.position
        if wraps and number is not None:
            self.take(_SPACE)
        labelled = not wraps and number is not None and self.is_at(_NEXT_LABEL)
        name = None if labelled else self.take(_NAME)
        if name is None and number is None:
            if self.text.startswith("->", self.position - 1):
                self.fail("indicator constraints are not supported")
            self.unexpected("a number or a variable")
        sign = -1 if (signs.count("-") + signs.count("−")) % 2 else 1
        if name is not None and name.lower() in ("inf", "infinity"):
            return None, sign * inf
        glued = number is not None and name is not None and self.text.startswith(name, end)
        spelled = (number or "") + (name if name and glued else "")
        tail = _EXPONENT.search(spelled) if glued or name is None else None
        if tail and tail[0] not in self.exponents:
            self.exponents[tail[0]] = self.here(), spelled
        variable = None if name is None else self.variable(name)
        try:
            return variable, sign * self.builder.numbers[number or "1"]
        except InputError as error:
            self.fail(str(error))

    def side(self, wraps: bool) -> Expression:
        """A sum. The right-hand side of a row ends with its line."""
        terms: dict[Any, Any] = {}
        self.take(_SPACE)
        while True:
            variable, value = self.term(wraps)
            if abs(value) == inf and terms:
                self.fail("infinity must stand alone")
            terms[variable] = terms[variable] + value if variable in terms else value
            self.take(_SPACE if wraps else _BLANK)
            if abs(value) == inf or not self.is_at(_SIGNS):
                constant = terms.pop(None, 0)
                return Expression(terms, constant)

    def sense(self) -> Sense | None:
        found = self.take(_SENSE)
        return found and (">=" if {*found} & {*">≥"} else "<=" if {*found} & {*"<≤"} else "==")  # type: ignore[return-value]

    def relations(self) -> list[tuple[Expression, Sense, Any]]:
        """One comparison, or the two of a range, each as variables, sense and a number."""
        left = Expression() if self.is_at(_SENSE) else self.side(wraps=True)
        sense, middle = self.sense() or self.unexpected("+, -, <=, >= or ="), self.side(wraps=False)
        chain = [(left, sense, middle)]
        if self.peek() != "\n" and (second := self.sense()):
            right = self.side(wraps=False)
            chain.append((middle, second, right))
            if left.terms or right.terms or sense != second or sense == "==":
                self.fail("a range reads 1 <= x + y <= 2; otherwise start each row on a new line")
        if self.peek() not in ("", "\n") and not self.is_at(_LABEL):
            self.unexpected("the end of the row")
        return [self.normal(*relation) for relation in chain]

    def normal(
        self, left: Expression, sense: Sense, right: Expression
    ) -> tuple[Expression, Sense, Any]:
        if right.terms and not left.terms:
            turned: dict[Sense, Sense] = {"<=": ">=", ">=": "<=", "==": "=="}
            left, sense, right = right, turned[sense], left
        unreachable = {"<=": [-inf], ">=": [inf], "==": [inf, -inf]}[sense]
        if abs(left.constant) == inf or right.constant in unreachable:
            self.fail("nothing satisfies this comparison with infinity")
        if abs(right.constant) == inf:
            return Expression(left.terms), sense, right.constant
        row = left.compare(sense, right)
        return row.lhs, sense, row.rhs

    def objective(self) -> Expression:
        self.take(_SPACE)
        self.take(_LABEL)
        objective = self.side(wraps=True) if self.more() else Expression()
        if self.more() or abs(objective.constant) == inf:
            self.unexpected("+, - or 'Subject To'")
        return objective

    def plain_rows(self) -> None:
        """Read on while the rows are plain, which is several times faster than term by term."""
        builder, known, number = (
            self.builder,
            self.builder.variables.get,
            self.builder.numbers.__getitem__,
        )
        while match := _PLAIN_ROW.match(self.text, self.position):
            words = _PLAIN_NAME.split(match[2])
            names, self.position = words[1::2], match.start(2)
            try:
                coefficients, rhs = tuple(map(number, words[:-1:2])), number(match[4])
            except InputError as error:
                self.fail(str(error))
            if len(set(names)) < len(names) or 0 in coefficients:
                self.position = match.start()
                return
            variables = [known(name) or self.variable(name) for name in names]
            builder.add_row(match[1], variables, coefficients, _SENSES[match[3]], rhs)
            self.position = match.end()

    def rows(self) -> None:
        self.plain_rows()
        while self.more():
            if self.text.startswith(("# ", "//"), self.position):
                self.fail("a comment starts with \\")
            label = self.take(_LABEL)
            self.take(_SPACE)
            if re.match(r"[0-9]+\.\s*[-+]", self.peek(30)):
                self.fail("write the number of a row with a colon, and a constant on the right")
            for lhs, sense, rhs in self.relations():
                self.builder.add(label, lhs, sense, rhs)
            self.plain_rows()

    def bounds(self) -> None:
        while self.more():
            if (name := self.take(_FREE)) is not None:
                self.builder.bound(self.builder.variable(name), ">=", -inf)
                self.builder.bound(self.builder.variable(name), "<=", inf)
                continue
            for lhs, sense, rhs in self.relations():
                if [*lhs.terms.values()] != [1]:
                    self.fail("a bound is on one variable, as in 0 <= x <= 4")
                self.builder.bound(next(iter(lhs.terms)), sense, rhs)

    def integers(self, binary: bool) -> None:
        while self.more():
            variable = self.variable(self.take(_NAME) or self.unexpected("a variable's name"))
            self.builder.integer.add(variable)
            self.builder.binary.update([variable] if binary else [])
