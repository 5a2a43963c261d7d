"""PORTA's ``.ieq`` and ``.poi`` files (Christof and Löbel), and SMAPO's lists of classes."""

import re
from collections.abc import Iterator
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Sense, Variable
from facetlab.algebra.numbers import DECIMAL, Number, exact
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.descriptions import (
    Description,
    Generators,
    Rows,
    dimension,
    name_lines,
    recorded_space,
)
from facetlab.formats.text import FilePath, located, note

DIM = re.compile(r"^[ \t]*DIM[ \t]*=[ \t]*(\S*)", re.I | re.M)
_VECTORS = ("VALID", "LOWER_BOUNDS", "UPPER_BOUNDS", "ELIMINATION_ORDER", "INDEX")
_LISTS = ("INEQUALITIES_SECTION", "CONV_SECTION", "CONE_SECTION")
_LABEL = re.compile(r"\s*\(\s*([0-9]+)\s*\)")
_TERM = re.compile(rf"([-+]?)((?>{DECIMAL})(?:/[0-9]++)?)?\*?[xX]([0-9]{{1,9}})")
_SENSES: dict[str, Sense] = {"<=": "<=", "=<": "<=", ">=": ">=", "=>": ">=", "==": "==", "=": "=="}
Lines = list[tuple[int, str]]


def read_porta(text: str, path: FilePath) -> Description:
    """The rows or the points and rays. As in PORTA, bounds are no part of the polyhedron."""
    size, sections = _sections(text, path)
    vectors = {key: _vector(key, sections[key], size, path) for key in _VECTORS if key in sections}
    names = vectors.get("INDEX")
    space = Space(map(named, names)) if names else recorded_space(text, "columns:", size)
    if len(space.column) < size:
        raise InputError(f"{path}: INDEX has a name twice")
    ends = (vectors.get(key, [None] * size) for key in ("LOWER_BOUNDS", "UPPER_BOUNDS"))
    order = vectors.get("ELIMINATION_ORDER")
    onto = order and [variable for variable, place in zip(space.column, order) if not place]
    described = Description(space, box=dict(zip(space.column, zip(*ends))), onto=onto)
    if ("INEQUALITIES_SECTION" in sections) == (
        "CONV_SECTION" in sections or "CONE_SECTION" in sections
    ):
        raise InputError(
            f"{path} must have either INEQUALITIES_SECTION, or CONV_SECTION and CONE_SECTION"
        )
    if "INEQUALITIES_SECTION" not in sections:
        points, rays = (_points(sections.get(key, []), size, path) for key in _LISTS[1:])
        return described._replace(generators=Generators(points, rays, []))
    rows: Rows = []
    variables = space.variables
    for number, line in sections["INEQUALITIES_SECTION"]:
        with located(path, number):
            rows.append((str(len(rows) + 1), _row(_unlabelled(line), variables)))
    if "INDEX" in sections:
        note(
            path, "a SMAPO list has one row for each class of facets, and only those rows are read"
        )
    return described._replace(rows=rows)


def _sections(text: str, path: FilePath) -> tuple[int, dict[str, Lines]]:
    size, key, sections = None, "COMMENT", dict[str, Lines]()
    for number, line in enumerate(text.split("\n"), 1):
        head, rest = [*line.split(None, 1), "", ""][:2]
        if head.upper() == "END" and size is not None:
            return size, sections
        if match := DIM.match(line):
            with located(path, number):
                size, key = dimension(match[1]), "COMMENT"
        elif head.upper() in (*_VECTORS, *_LISTS):
            key = head.upper()
            sections.setdefault(key, []).extend([(number, rest)] if rest else [])
        elif head.upper() == "COMMENT":
            key = key if key in _LISTS else "COMMENT"
        elif head and key != "COMMENT":
            sections[key].append((number, line))
        elif re.fullmatch(r"[-+()0-9/x\s]*[<=>]+[-+0-9/\s]+|[-+()0-9/][-+()0-9/\s]*", line.strip()):
            raise InputError(f"{path}, line {number}: this stands before any section")
    cause = (
        "no line says END, so the file may be cut short"
        if size is not None
        else "no line says DIM = ..."
    )
    raise InputError(f"{path}: {cause}")


def _unlabelled(line: str) -> str:
    label = _LABEL.match(line)
    return line[label.end() :] if label else line


def _vector(key: str, lines: Lines, size: int, path: FilePath) -> list[Any]:
    words = [word for _, line in lines for word in line.split()]
    with located(path, lines[0][0] if lines else None):
        if len(words) != size:
            raise InputError(f"{key} has {len(words)} entries, and DIM is {size}")
        return words if key == "INDEX" else [*map(exact, words)]


def _numbers(line: str, size: int) -> list[Number]:
    words = re.sub(r"([-+/])\s+", r"\1", " ".join(line.split()).replace(" /", "/")).split()
    if len(words) != size:
        raise InputError(f"this has {len(words)} numbers, and DIM is {size}")
    return [*map(exact, words)]


def _points(lines: Lines, size: int, path: FilePath) -> list[list[Number]]:
    points = []
    for number, line in lines:
        with located(path, number):
            points.append(_numbers(_unlabelled(line), size))
    return points


def _row(line: str, variables: list[Variable]) -> Inequality:
    left, *rest = re.split("([<=>]+)", line)
    if len(rest) != 2 or rest[0] not in _SENSES:
        raise InputError("expected one of <=, >= and == between terms and a number")
    sense, rhs = (
        _SENSES[rest[0]],
        _numbers(rest[1], 1)[0] if len(rest[1].split()) < 2 else exact(_joined(rest[1])),
    )
    if "x" not in left.lower():
        coefficients = _numbers(left, len(variables)) if left.strip() not in ("", "0") else []
        return Expression(dict(zip(variables, coefficients))).compare(sense, rhs)
    text, position, terms = _joined(left), 0, dict[Variable, Number]()
    while position < len(text):
        if not (match := _TERM.match(text, position)) or (position and not match[1]):
            raise InputError(
                f"expected a term such as -4/15x2, found {text[position : position + 20]!r}"
            )
        if not 1 <= int(match[3]) <= len(variables):
            raise InputError(f"there is no x{match[3]}, since DIM is {len(variables)}")
        variable, position = variables[int(match[3]) - 1], match.end()
        terms[variable] = terms.get(variable, 0) + exact(match[1] + (match[2] or "1"))
    return Expression(terms).compare(sense, rhs)


def _joined(text: str) -> str:
    """Without white space, except where that would make one number of two."""
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(text.split()))


def ieq_lines(space: Space, rows: Rows, valid: Any = None) -> Iterator[str]:
    """Rows in integers. PORTA needs a `valid` point unless the origin is one."""
    yield f"DIM = {len(space.column)}\n"
    yield from [] if valid is None else ["VALID", " ".join(map(str, valid)) + "\n"]
    yield "INEQUALITIES_SECTION"
    for number, (_, stated) in enumerate(rows, 1):
        b, *a = space.row(stated)
        terms = "".join(f"{-c:+}x{j}" for j, c in enumerate(a, 1) if c) or "0x1" * bool(a)
        yield f"({number:3}) {terms} {'==' if stated.sense == '==' else '<='} {b}"
    yield "\nEND"
    yield from name_lines(space, "columns:")


def poi_lines(space: Space, generators: Generators) -> Iterator[str]:
    """A line is two opposite rays."""
    points, rays, lines = generators
    rays = [*rays, *lines, *([-a for a in line] for line in lines)]
    yield f"DIM = {len(space.column)}"
    for heading, vectors in [("CONV_SECTION", points), *[("CONE_SECTION", rays)] * bool(rays)]:
        yield f"\n{heading}"
        yield from (f"({i:3}) {' '.join(map(str, x))}" for i, x in enumerate(vectors, 1))
    yield "\nEND"
    yield from name_lines(space, "columns:")
