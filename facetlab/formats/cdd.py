"""The ``.ine`` and ``.ext`` files of cdd and lrs."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from facetlab.algebra.numbers import Number, exact
from facetlab.algebra.quotient import weight
from facetlab.errors import InputError
from facetlab.formats.text import FilePath, located, read_text
from facetlab.polytopes.polytope import Polytope

MAX_COLUMNS = 2000
Lines = list[tuple[int, list[str]]]


def read_cdd(path: FilePath, **options: Any) -> Polytope:
    """The polyhedron in a file. Its content says whether it holds rows or generators."""
    numbered = enumerate(read_text(path).split("\n"), 1)
    lines = [(i, words) for i, line in numbered if (words := line.lower().split())]
    begin = _find("begin", lines, 0, path)
    end = _find("end", lines, begin, path)
    rows, width = _rows(lines[begin + 1 : end], path)
    before, outside = lines[:begin], lines[:begin] + lines[end + 1 :]
    linear = {i for line in outside for i in _linearity(*line, len(rows), path)}
    signed = [row for i, row in enumerate(rows) if i not in linear]
    free = [row for i, row in enumerate(rows) if i in linear]

    kinds = [words[0][0] for _, words in before if re.fullmatch("[hv]-representation", words[0])]
    if kinds[-1:] != ["v"]:
        if any(words == ["nonnegative"] for _, words in before):
            signed += [[int(i == j) for j in range(width)] for i in range(1, width)]
        return Polytope(inequalities=signed, equations=free, space=width - 1, **options)
    if any(t < 0 for t, *_ in signed) or any(t for t, *_ in free):
        raise InputError(f"{path}: a point starts with 1, and a ray or a line starts with 0")
    points = [x if t == 1 else [Fraction(a) / t for a in x] for t, *x in signed if t]
    rays = [x for t, *x in signed if not t]
    return Polytope(points, rays, [x for _, *x in free], space=width - 1, **options)


def _find(keyword: str, lines: Lines, start: int, path: FilePath) -> int:
    for position in range(start, len(lines)):
        if lines[position][1] == [keyword]:
            return position
    raise InputError(f"{path}: no line says '{keyword}', as one does in a cdd or lrs file")


def _rows(lines: Lines, path: FilePath) -> tuple[list[list[Number]], int]:
    """The matrix between ``begin`` and ``end``. Rows may wrap, and the row count may be stars."""
    lines = [(i, words) for i, words in lines if not re.match(r"[#%]|\*(?!\*\*)", words[0])]
    if not lines or not re.fullmatch(
        r"([0-9]{1,18}|\*+) [0-9]{1,18} (integer|rational|real)", " ".join(lines[0][1][:3])
    ):
        raise InputError(f"{path}: 'begin' must be followed by a line such as '6 4 integer'")
    header, (count, columns, _, *rest) = lines[0]
    width = int(columns)
    if not 1 <= width <= MAX_COLUMNS:
        raise InputError(f"{path}, line {header}: the columns must number 1 to {MAX_COLUMNS}")
    numbers: list[Number] = []
    for line, words in [(header, rest), *lines[1:]]:
        with located(path, line):
            numbers += map(exact, words)
    if len(numbers) % width or ("*" not in count and len(numbers) != int(count) * width):
        found = (
            f"{len(numbers)} numbers" if len(numbers) % width else f"{len(numbers) // width} rows"
        )
        raise InputError(
            f"{path}, line {header}: it declares {count} rows of {width} numbers; {found} follow"
        )
    return [numbers[i : i + width] for i in range(0, len(numbers), width)], width


def _linearity(line: int, words: list[str], count: int, path: FilePath) -> list[int]:
    """The rows that this line, if it is a ``linearity`` option, makes equations or lines."""
    if (
        words[0] not in ("linearity", "equality", "partial_enum")
        or not "".join(words[1:2]).isdigit()
    ):
        return []
    with located(path, line):
        declared, *rows = map(exact, words[1:])
        if declared != len(rows) or not all(row in range(1, count + 1) for row in rows):
            raise InputError(f"linearity needs {declared} row numbers between 1 and {count}")
    return [int(row) - 1 for row in rows]


def ine_lines(polytope: Polytope) -> Iterator[str]:
    """The equations and facets. The empty polytope is the row ``-1 >= 0``."""
    width = polytope.modulo.width
    if polytope.dimension() < 0:
        return _lines("H", polytope, [], [(-1,) + (0,) * (width - 1)])
    equations = polytope.modulo.equations
    facets = sorted(map(polytope.modulo.sparse, polytope.facet_rows), key=weight)
    whole_space = [] if equations or facets else [(1,) + (0,) * (width - 1)]
    return _lines("H", polytope, equations, facets + whole_space)


def ext_lines(polytope: Polytope) -> Iterator[str]:
    """The lines, vertices and rays."""
    signed = [(1, *x) for x in polytope.vertices()] + [(0, *x) for x in polytope.rays()]
    return _lines("V", polytope, [(0, *x) for x in polytope.lines()], signed)


def _lines(kind: str, polytope: Polytope, free: list[Any], signed: list[Any]) -> Iterator[str]:
    # cdd reads keywords inside comments too, so the names go without white space.
    names = ",".join(str(variable) for variable in polytope.space.variables)
    for start in range(0, len(names), 70):
        yield "* columns:" + re.sub(r"\s", "_", names[start : start + 70])
    yield f"{kind}-representation"
    if free:
        yield " ".join(map(str, ["linearity", len(free), *range(1, len(free) + 1)]))
    yield "begin"
    yield f"{len(free) + len(signed)} {polytope.modulo.width} rational"
    for row in free + signed:
        yield " ".join(map(str, row))
    yield "end"
