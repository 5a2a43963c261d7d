"""Reading MPS files, with free or fixed fields."""

import re
from collections.abc import Callable
from math import inf
from typing import Any

from facetlab.algebra.expressions import Expression, Sense, Variable
from facetlab.algebra.numbers import Number, largest
from facetlab.errors import InputError
from facetlab.formats.programs.builder import INFINITE, LARGE, ProgramBuilder
from facetlab.formats.text import FilePath, located, note, numbered_lines
from facetlab.problems import IntegerProgram

_SENSES: dict[str, Sense | None] = {"N": None, "L": "<=", "G": ">=", "E": "=="}
_SECTIONS = "NAME OBJSENSE OBJNAME ROWS LAZYCONS USERCUTS COLUMNS RHS RANGES BOUNDS".split()  # noqa: SIM905
_UNSUPPORTED = "SOS QUADOBJ QMATRIX QSECTION QCMATRIX INDICATORS GENCONS PWLOBJ".split()  # noqa: SIM905
_FIELDS = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)]


def read_mps(text: str, path: FilePath, exact_digits: bool = False) -> IntegerProgram:
    """The program. Fixed fields, in which a name may have spaces, are tried if free ones fail."""
    failures = []
    for split in (str.split, _fixed_fields):
        reader = _Reader(path, exact_digits)
        try:
            return reader.read(text, split)
        except InputError as error:
            failures.append((reader.line, error))
    raise max(failures, key=lambda failure: failure[0])[1]


def _fixed_fields(line: str) -> list[str]:
    fields = [field for start, end in _FIELDS if (field := line[start:end].strip())]
    if "".join(line.split()) != "".join("".join(fields).split()):
        raise InputError("text stands between the fields")
    return fields


def _is_level(word: str) -> bool:
    """Whether it says how lazy a row is."""
    return word.lstrip("-").isdigit()


class _Reader:
    def __init__(self, path: FilePath, exact_digits: bool) -> None:
        self.path, self.builder, self.in_markers = path, ProgramBuilder(path, exact_digits), False
        self.senses: dict[str, Sense | None] = {}
        self.terms: dict[str, dict[Variable, Number]] = {}
        self.vectors: dict[str, dict[str, Number]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}
        self.objective: str | None = None
        self.line = 0

    def read(self, text: str, split: Callable[[str], list[str]]) -> IntegerProgram:
        section = ""
        lines = numbered_lines(text)
        for number, line in lines:
            if line.upper().startswith("*SENSE:MAX"):  # as PuLP writes it
                self.builder.maximizes = True
            line = self.uncommented(line, section) if "$" in line or "*" in line[1:] else line
            if not line.strip() or line.startswith("*"):
                continue
            self.line = number
            with located(self.path, number):
                head, *rest = line.split()
                if head.upper() == "ENDATA" and not rest:
                    if any(rest.strip() and rest[0] != "*" for _, rest in lines):
                        note(self.path, f"the text after the ENDATA in line {number} is not used")
                    break
                # Free fields need no indentation, so a record may start with a keyword, as RHS does.
                opens = not line[0].isspace() and (len(rest) < 2 or not section)
                if opens and head.upper() in _UNSUPPORTED:
                    raise InputError(
                        f"the section {head} is not supported: the program must be linear"
                    )
                if opens and head.upper() in _SECTIONS:
                    section = head.upper()
                    if rest and section not in ("NAME", "LAZYCONS"):
                        self.record(section, rest)
                else:
                    self.record(section, split(line))
        else:
            raise InputError(f"{self.path}: no line says ENDATA, so the file may be cut short")
        return self.program()

    def uncommented(self, line: str, section: str) -> str:
        """A field that starts with $ or * starts a comment, unless a name must stand there or is known."""
        is_heading = not line[0].isspace() and line.split()[0].upper() in (*_SECTIONS, "ENDATA")
        name_at = None if is_heading else 0 if section == "COLUMNS" else 1
        for place, word in enumerate(re.finditer(r"\S+", line)):
            declares = place == name_at and len(word[0]) > 1
            known = word[0] in self.senses or word[0] in self.builder.variables
            if word[0].startswith(("$", "*")) and not declares and not known:
                return line[: word.start()]
        return line

    def record(self, section: str, fields: list[str]) -> None:
        if section == "OBJSENSE" and fields[0].upper()[:3] in ("MAX", "MIN"):
            self.builder.maximizes = fields[0].upper().startswith("MAX")
        elif section == "OBJNAME":
            self.objective = fields[0]
        elif section == "LAZYCONS" and len(fields) == 2 and fields[1] in self.senses:
            if not _is_level(fields[0]) and _SENSES.get(fields[0]) != self.senses[fields[1]]:
                raise InputError(f"the row {fields[1]} has another type in ROWS")
        elif section in ("ROWS", "LAZYCONS", "USERCUTS"):
            if section == "LAZYCONS" and len(fields) == 3:  # Gurobi adds how lazy the row is
                fields = fields[1:] if _is_level(fields[0]) else fields[: 3 - fields[2].isdigit()]
            if len(fields) != 2 or fields[0].upper() not in _SENSES or fields[1] in self.senses:
                raise InputError("expected N, L, G or E, and a new row's name")
            self.senses[fields[1]], self.terms[fields[1]] = _SENSES[fields[0].upper()], {}
        elif section == "COLUMNS":
            self.column(fields)
        elif section in self.vectors:
            self.one_set(section, fields[: len(fields) % 2])
            for row, value in self.pairs(fields[len(fields) % 2 :]):
                is_no_side = self.senses[row] == ("<=" if value > 0 else ">=")
                if section == "RHS" and abs(value) == inf and not is_no_side:
                    raise InputError(f"the row {row} cannot have {value} as its right-hand side")
                self.vectors[section][row] = value
        elif section == "BOUNDS":
            self.bound(fields[0].upper(), fields[1:])
        else:
            raise InputError("expected a section such as ROWS or COLUMNS")

    def one_set(self, section: str, names: list[str]) -> None:
        for name in names:
            if self.set_names.setdefault(section, name) != name:
                raise InputError(f"{section} has a second set, {name}; keep the one to use")

    def pairs(self, fields: list[str]) -> list[tuple[str, Any]]:
        if not fields or len(fields) % 2:
            raise InputError("expected pairs of a row and a number")
        for row in (row for row in fields[::2] if row not in self.senses):
            raise InputError(f"the row {row} is not in ROWS")
        return list(zip(fields[::2], map(self.number, fields[1::2])))

    def number(self, word: str) -> Any:
        if word in ("+", "-"):
            raise InputError(f"{word!r} is not a number")
        if word[-1] in "fFyY" and re.fullmatch("[-+]?inf(inity)?", word, re.I):
            return float(word)
        return self.builder.numbers[word]

    def column(self, fields: list[str]) -> None:
        words = [field.strip("'").upper() for field in fields[1:]]
        if words in (["MARKER", "INTORG"], ["MARKER", "INTEND"]):
            self.in_markers = words[1] == "INTORG"
            return
        variable = self.builder.variable(fields[0])
        self.builder.integer.update([variable] if self.in_markers else [])
        for row, value in self.pairs(fields[1:]) if fields[1:] else ():
            if type(value) is float:
                raise InputError(f"the coefficient in the row {row} is infinite")
            self.terms[row][variable] = self.terms[row].get(variable, 0) + value

    def bound(self, kind: str, fields: list[str]) -> None:
        builder, value = self.builder, None
        if kind not in ("UP", "UI", "LO", "LI", "FX", "FR", "MI", "PL", "BV"):
            raise InputError(f"the bound type {kind} is not supported")
        valued = len(fields) == 3 or (len(fields) == 2 and fields[1] not in builder.variables)
        if fields and (valued or kind in ("UP", "UI", "LO", "LI", "FX")):
            *fields, word = fields
            value = self.number(word)
        if len(fields) not in (1, 2) or fields[-1] not in builder.variables:
            raise InputError(
                "expected a bound's type, its set, a variable of COLUMNS and perhaps a number"
            )
        self.one_set("BOUNDS", fields[:-1])
        variable = builder.variables[fields[-1]]
        ends: dict[str, list[tuple[Sense, Any]]] = {
            "FR": [(">=", -inf), ("<=", inf)],
            "MI": [(">=", -inf)],
            "PL": [("<=", inf)],
            "BV": [(">=", 0), ("<=", 1)],
            "FX": [("==", value)],
        }
        for sense, end in ends.get(kind, [("<=" if kind[0] == "U" else ">=", value)]):
            builder.bound(variable, sense, end)
        builder.integer.update([variable] if kind in ("UI", "LI", "BV") else [])

    def add_range(self, row: str, sense: Sense, side: Any, width: Any) -> None:
        """The width's sign counts only in an equation."""
        if abs(side) == inf:
            raise InputError(f"{self.path}: the row {row} has a range, and an infinite side")
        lhs = Expression(self.terms[row])
        step = {"==": width, ">=": abs(width), "<=": -abs(width)}[sense]
        is_endless = abs(step) >= (INFINITE if largest(lhs.terms.values()) < LARGE else inf)
        other = step if is_endless else self.builder.other_end(side, step)
        self.builder.add(row, lhs, ">=", min(side, other))
        self.builder.add(row, lhs, "<=", max(side, other))

    def program(self) -> IntegerProgram:
        builder, rhs, ranges = self.builder, self.vectors["RHS"], self.vectors["RANGES"]
        free = [row for row, sense in self.senses.items() if sense is None]
        for row in [self.objective] if self.objective in free else free[:1]:
            builder.objective = Expression(self.terms[row], -rhs.get(row, 0))
        for row, sense in self.senses.items():
            if sense is not None and row in ranges:
                self.add_range(row, sense, rhs.get(row, 0), ranges[row])
            elif sense is not None:
                builder.add(row, Expression(self.terms[row]), sense, rhs.get(row, 0))
        plain = [v for v in builder.integer if v not in builder.lower and v not in builder.upper]
        negative = [
            v for v, high in builder.upper.items() if (high or 0) < 0 and v not in builder.lower
        ]
        builder.binary.update(plain)
        builder.lower.update(dict.fromkeys(negative))
        program = builder.program()
        for variables, reading in [
            (plain, "an integer variable without bounds is read as 0/1"),
            (negative, "a variable with only a negative upper bound is read as unbounded below"),
        ]:
            if variables:
                note(self.path, f"{reading}, such as {min(map(str, variables))}")
        return program
