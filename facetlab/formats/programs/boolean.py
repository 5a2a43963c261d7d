"""DIMACS CNF and OPB files, as 0/1 programs in the variables x1..xn."""

import re
from collections.abc import Iterable, Iterator

from facetlab.algebra.expressions import Expression, Variable, total
from facetlab.algebra.numbers import exact
from facetlab.errors import InputError
from facetlab.formats.polyhedra.content import Rows, numbered
from facetlab.formats.polyhedra.porta import SENSES
from facetlab.formats.text import FilePath, error_at, located, numbered_lines, term_matches
from facetlab.formats.titles import quoted
from facetlab.problems import IntegerProgram
from facetlab.runtime import limits

_TERM = re.compile(r"\s*([-+]?\s*[0-9]+)\s*\*?\s*(~?)([A-Za-z_]\w*)")
_ROW = re.compile(r"(?:@(\S+)\s)?([^<=>]*)([<=>]+)\s*([-+]?[0-9]+)")


def read_cnf(text: str, path: FilePath) -> IntegerProgram:
    """One row for each clause: its literals add up to at least 1."""
    size = count = None
    clauses: list[set[int]] = [set()]
    for number, line in numbered_lines(text):
        if line.strip() == "%":  # SATLIB's files end so, and with a further 0
            break
        if not (words := line.split()) or words[0].startswith("c"):
            continue
        with located(path, number):
            if size is None:
                if not (head := re.fullmatch("p cnf ([0-9]{1,18}) ([0-9]{1,18})", " ".join(words))):
                    raise InputError(f"expected 'p cnf VARIABLES CLAUSES', found {quoted(line)}")
                size, count = _declared(head[1]), int(head[2])
                continue
            for word in words:
                if not re.fullmatch("-?[0-9]{1,18}", word) or abs(int(word)) > size:
                    raise InputError(
                        f"{word[:20]!r} is no literal of the {size} declared variables"
                    )
                clauses[-1].add(int(word)) if int(word) else clauses.append(set())
    if size is None:
        raise InputError(f"{path}: no line says 'p cnf VARIABLES CLAUSES'")
    clauses = clauses if clauses[-1] else clauses[:-1]  # the last 0 may be missing
    if len(clauses) != count:
        raise InputError(f"{path}: it declares {count} clauses, and lists {len(clauses)}")
    sums = (total(_literal(f"x{abs(i)}", i < 0) for i in sorted(c, key=abs)) for c in clauses)
    return _program((f"x{i + 1}" for i in range(size)), numbered([lhs >= 1 for lhs in sums]))


def read_opb(text: str, path: FilePath) -> IntegerProgram:
    """The linear pseudo-Boolean program. ``~x`` is 1 - x."""
    head = re.search(r"^\*\s*#variable=\s*([0-9]{1,18})\s+#constraint=\s*([0-9]{1,18})", text, re.M)
    names: dict[str, None] = {}
    rows: Rows = []
    objective, maximizes = None, False
    for number, statement in _statements(text, path):
        with located(path, number):
            if (goal := re.match(r"(min|max)\s*:", statement)) and objective is None:
                objective, maximizes = _sum(statement[goal.end() :], names), goal[1] == "max"
            elif (row := _ROW.fullmatch(statement)) and row[3] in SENSES:
                stated = _sum(row[2], names).compare(SENSES[row[3]], exact(row[4]))
                rows.append((row[1] or str(len(rows) + 1), stated))
            else:
                raise InputError(
                    f"expected terms, >= or = and a whole number, found {quoted(statement)}"
                )
    if head:
        with located(path):
            declared = dict.fromkeys(f"x{i + 1}" for i in range(_declared(head[1])))
        names = declared if names.keys() <= declared.keys() else names
        if (len(names), len(rows)) != (int(head[1]), int(head[2])):
            raise InputError(
                f"{path}: it declares {head[1]} variables and {head[2]} constraints, "
                f"and has {len(names)} and {len(rows)}"
            )
    if not names:
        raise InputError(f"{path} has no variables")
    order = sorted(names, key=lambda name: (len(name), name))
    return _program(order, rows, Expression() if objective is None else objective, maximizes)


def _statements(text: str, path: FilePath) -> Iterator[tuple[int, str]]:
    start, pending = 0, list[str]()
    for number, line in numbered_lines(text):
        if line.lstrip().startswith("*"):
            continue
        for part in filter(str.strip, re.split("(;)", line)):
            start = start if pending else number
            if part == ";":
                yield start, " ".join(pending)
            pending = [] if part == ";" else [*pending, part.strip()]
    if pending:
        raise error_at(path, start, "no semicolon ends this, so the file may be cut short")


def _sum(text: str, names: dict[str, None]) -> Expression:
    terms, wanted = [], "a linear term such as +2 x1"
    for match in term_matches(text.strip(), _TERM, wanted) if text.strip() else ():
        names[match[3]] = None
        terms.append(exact("".join(match[1].split())) * _literal(match[3], bool(match[2])))
    return total(terms)


def _literal(name: str, negated: bool) -> Expression:
    return Expression({Variable(name): -1}, 1) if negated else Expression({Variable(name): 1})


def _declared(word: str) -> int:
    limits.require(int(word), limits.DECLARED_VARIABLES, f"it declares {int(word):,} variables")
    return int(word)


def _program(
    names: Iterable[str], rows: Rows, objective: Expression | str = "0", maximizes: bool = False
) -> IntegerProgram:
    return IntegerProgram(dict.fromkeys(names, (0, 1)), rows, (), objective, maximizes)
