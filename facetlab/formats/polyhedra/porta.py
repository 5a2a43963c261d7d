"""PORTA's ``.ieq`` and ``.poi`` files (Christof and Löbel), and SMAPO's lists of classes."""

import re
from array import array
from collections.abc import Iterator, Sequence
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Sense, Variable
from facetlab.algebra.numbers import DECIMAL, Number, exact
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.polyhedra.content import (
    Generators,
    PolyhedronFile,
    Rows,
    dimension,
    name_lines,
    recorded_space,
)
from facetlab.formats.text import FilePath, error_at, located, note, numbered_lines, term_matches
from facetlab.formats.titles import unnumbered

DIM = re.compile(r"^[ \t]*DIM[ \t]*=[ \t]*(\S*)", re.I | re.M)
_VECTORS = ("VALID", "LOWER_BOUNDS", "UPPER_BOUNDS", "ELIMINATION_ORDER", "INDEX")
_LISTS = ("INEQUALITIES_SECTION", "CONV_SECTION", "CONE_SECTION")
_DATA = frozenset("(+-0123456789x")
_STRAY = re.compile(r"[-+()0-9./x\s]*+[<=>]+[-+0-9./\s]+|[-+()./\s]*+[0-9][-+()0-9./\s]*")
_PLAIN_ROW = re.compile(
    r"(?: *+\( *+[0-9]++\))?+( *+[-+]?+ *+[0-9]*+ *+x[0-9]++(?: *+[-+] *+[0-9]*+ *+x[0-9]++)*+)"
    r" *+([<>=]=) *+(-?[0-9]++) *+"
)
_PLAIN_SPLIT = re.compile("x([0-9]+)")
_TERM = re.compile(rf"([-+]|^)((?>{DECIMAL})(?:/[0-9]++)?)?\*?[xX]([0-9]{{1,9}})")
SENSES: dict[str, Sense] = {"<=": "<=", "=<": "<=", ">=": ">=", "=>": ">=", "==": "==", "=": "=="}
Lines = list[tuple[int, str]]


def read_porta(text: str, path: FilePath, decimals: Decimals) -> PolyhedronFile:
    """The rows or the points and rays. As in PORTA, bounds are no part of the polyhedron."""
    size, sections = _sections(text, path)
    if "#" in text or "." in text:
        for key in [key for key in sections if key != "INDEX"]:
            sections[key] = _plain_lines(sections[key], decimals, path)

    # The names, the bounds and the order of elimination
    vectors = {key: _vector(key, sections[key], size, path) for key in _VECTORS if key in sections}
    names = vectors.get("INDEX")
    space = Space(map(named, names)) if names else recorded_space(text, "columns:", size)
    if len(space.column) < size:
        raise InputError(f"{path}: INDEX has a name twice")
    ends = (vectors.get(key, [None] * size) for key in ("LOWER_BOUNDS", "UPPER_BOUNDS"))
    order = vectors.get("ELIMINATION_ORDER")
    onto = order and [variable for variable, place in zip(space.column, order) if not place]
    content = PolyhedronFile(space, box=dict(zip(space.column, zip(*ends))), onto=onto)

    # The generators, or the rows
    has_generators = "CONV_SECTION" in sections or "CONE_SECTION" in sections
    if ("INEQUALITIES_SECTION" in sections) == has_generators:
        raise InputError(
            f"{path} must have either INEQUALITIES_SECTION, or CONV_SECTION and CONE_SECTION"
        )
    if has_generators:
        points, rays = (_points(sections.get(key, []), size, path) for key in _LISTS[1:])
        return content._replace(generators=Generators(points, rays, []))
    rows = _Rows(sections["INEQUALITIES_SECTION"], space, bool(names), path)
    if "INDEX" in sections:
        note(
            path, "a SMAPO list has one row for each class of facets, and only those rows are read"
        )
    return content._replace(rows=rows)


class _Rows(Sequence[tuple[str, Inequality]]):
    """The rows, each parsed when it is asked for. A polytope keeps only their numbers."""

    def __init__(self, lines: Lines, space: Space, has_names: bool, path: FilePath) -> None:
        self.numbers, self.lines = array("q", (n for n, _ in lines)), [line for _, line in lines]
        self.space, self.has_names, self.path = space, has_names, path
        self.variables = {str(j): variable for j, variable in enumerate(space.column, 1)}
        self.values = Decimals(exact_digits=True)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, i: Any) -> Any:
        line = self.lines[i]
        try:
            row = self._plain(line)
            return str(i + 1), self._any(unnumbered(line)) if row is None else row
        except InputError as error:
            raise error_at(self.path, self.numbers[i], f"{error}") from None

    def _plain(self, line: str) -> Inequality | None:
        """The quick way, for a row in distinct variables with whole coefficients."""
        if self.has_names or not (match := _PLAIN_ROW.fullmatch(line)):
            return None
        words = _PLAIN_SPLIT.split(match[1])
        values = map(self.values.__getitem__, words[:-1:2])
        terms = dict(zip(map(self.variables.get, words[1::2]), values))
        fits = len(terms) == len(words) // 2 and None not in terms and 0 not in terms.values()
        return Inequality(terms, SENSES[match[2]], self.values[match[3]]) if fits else None  # type: ignore[arg-type]

    def _any(self, line: str) -> Inequality:
        words = re.findall(r"[^\W\d]\w*", line) if self.has_names else []
        if words and all(Variable(word) in self.space.column for word in words):
            return self.space.parse(line)
        return _row(line, self.space.variables)


def _sections(text: str, path: FilePath) -> tuple[int, dict[str, Lines]]:
    """After an END, text is passed over until a further section starts."""
    size, key, sections = None, "COMMENT", dict[str, Lines]()
    for number, line in numbered_lines(text):
        if key in _LISTS and line[:1] in _DATA:  # most lines
            sections[key].append((number, line))
            continue
        head, rest = [*line.split(None, 1), "", ""][:2]
        if (head := head.upper().removesuffix(":")) == "END" and size is not None:
            key = head
        elif match := DIM.match(line):
            with located(path, number):
                if size not in (None, dimension(match[1])):
                    raise InputError(f"DIM is {size} above")
                size, key = dimension(match[1]), "COMMENT"
        elif head in _LISTS or (head in _VECTORS and not (key == "END" and rest[:1].isalpha())):
            key = head
            sections.setdefault(key, []).extend([(number, rest)] if rest else [])
        elif head == "COMMENT":
            key = key if key in (*_LISTS, "END") else "COMMENT"
        elif head.endswith("_SECTION"):
            raise error_at(path, number, f"PORTA has no {head}")
        elif head and key not in ("COMMENT", "END"):
            sections[key].append((number, line))
        elif _STRAY.fullmatch(line.strip()):
            where = "after END, in no section" if key == "END" else "before any section"
            raise error_at(path, number, f"this stands {where}")
        elif key == "END" and "validity table" in line:  # traf -v appends it to the file
            break
    if size is None or key != "END":
        cause = "DIM = ..." if size is None else "END at the end, so the file may be cut short"
        raise InputError(f"{path}: no line says {cause}")
    return size, sections


def _plain_lines(lines: Lines, decimals: Decimals, path: FilePath) -> Lines:
    """Without rounded fractions, and without the statistics that ``traf -s`` puts after ``#``."""
    plain = []
    for number, line in lines:
        if "#" in line or "." in line:
            with located(path, number):
                line = decimals.formula(line.partition("#")[0])
        if line.strip():
            plain.append((number, line))
    return plain


def _vector(key: str, lines: Lines, size: int, path: FilePath) -> list[Any]:
    words = [word for _, line in lines for word in line.split()]
    with located(path, lines[0][0] if lines else None):
        if len(words) != size:
            raise InputError(f"{key} has {len(words)} entries, and DIM is {size}")
        return words if key == "INDEX" else [*map(exact, words)]


def numbers_in(line: str, size: int) -> list[Number]:
    """The `size` numbers of a line, in which a sign or a slash may stand apart."""
    words = re.sub(r"([-+/])\s+", r"\1", " ".join(line.split()).replace(" /", "/")).split()
    if len(words) != size:
        raise InputError(f"this has {len(words)} numbers, and needs {size}")
    return [*map(exact, words)]


def _points(lines: Lines, size: int, path: FilePath) -> list[list[Number]]:
    points = []
    for number, line in lines:
        with located(path, number):
            points.append(numbers_in(unnumbered(line), size))
    return points


def _row(line: str, variables: list[Variable]) -> Inequality:
    left, *rest = re.split("([<=>]+)", line)
    if len(rest) != 2 or rest[0] not in SENSES:
        raise InputError("expected one of <=, >= and == between terms and a number")
    sense = SENSES[rest[0]]
    rhs = numbers_in(rest[1], 1)[0] if len(rest[1].split()) < 2 else exact(_joined(rest[1]))
    if "x" not in left.lower():
        coefficients = numbers_in(left, len(variables)) if left.strip() not in ("", "0") else []
        return Expression(dict(zip(variables, coefficients))).compare(sense, rhs)
    terms: dict[Variable, Number] = {}
    for match in term_matches(_joined(left), _TERM, "a term such as -4/15x2"):
        if not 1 <= int(match[3]) <= len(variables):
            raise InputError(f"there is no x{match[3]}, since DIM is {len(variables)}")
        variable = variables[int(match[3]) - 1]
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
        terms = "".join(f"{-c:+}x{j}" for j, c in enumerate(a, 1) if c) or ("0x1" if a else "")
        yield f"({number:3}) {terms} {'==' if stated.sense == '==' else '<='} {b}"
    yield "\nEND"
    yield from name_lines(space, "columns:")


def poi_lines(space: Space, generators: Generators) -> Iterator[str]:
    """The points, and the rays if there are any."""
    sections = [("CONV_SECTION", generators.points), ("CONE_SECTION", generators.all_rays())]
    yield f"DIM = {len(space.column)}"
    for heading, vectors in sections if generators.rays or generators.lines else sections[:1]:
        yield f"\n{heading}"
        yield from (f"({i:3}) {' '.join(map(str, x))}" for i, x in enumerate(vectors, 1))
    yield "\nEND"
    yield from name_lines(space, "columns:")
