"""The ``.ine`` and ``.ext`` files of cdd and lrs."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Number, absolute, exact
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.polyhedra.content import (
    MAX_COLUMNS,
    Generators,
    PolyhedronFile,
    Rows,
    name_lines,
    numbered,
    recorded_space,
)
from facetlab.formats.text import FilePath, error_at, located, note

_LINEARITY = ("linearity", "equality", "partial_enum")
_INTEGERS = re.compile(r"(?:-?[0-9]{1,99}+(?: |$))*+")
_SIZES = re.compile(r"([0-9]{1,18}|\*+) [0-9]{1,18} (integer|rational|real)")
_COMMENT = re.compile(r"[#%]|\*(?!\*\*)")
Lines = list[tuple[int, list[str]]]


def read_cdd(text: str, path: FilePath, decimals: Decimals) -> PolyhedronFile:
    """The polyhedron. The content says whether it has rows or generators."""
    split = (line.lower().split() for line in text.split("\n"))
    lines = [(i, words) for i, words in enumerate(split, 1) if words]
    begin = _find("begin", lines, 0, path)
    end = _find("end", lines, begin, path)
    rows, width = _rows(lines[begin + 1 : end], path, decimals)
    before, outside = lines[:begin], _unwrapped(lines[:begin] + lines[end + 1 :])
    if any(words[0] in ("maximize", "minimize") for _, words in lines[end + 1 :]):
        note(path, "its objective is not used")
    for number, _ in [line for line in lines[end:] if line[1] == ["begin"]][:1]:
        note(path, f"a second matrix begins in line {number}, and is not used")

    # The options outside the matrix
    linear = {i for line in outside for i in _listed(_LINEARITY, *line, len(rows), path)}
    space = recorded_space(text, "* columns:", width - 1)
    projections = [_listed(("project",), *line, width - 1, path) for line in outside]
    onto = next(filter(None, reversed(projections)), None)
    content = PolyhedronFile(space, onto=[space.variables[j] for j in onto] if onto else None)

    # The matrix holds rows, unless the last such line before it says otherwise.
    kinds = [words[0][0] for _, words in before if re.fullmatch("[hv]-representation", words[0])]
    if kinds[-1:] != ["v"]:
        stated = [
            (space.equation if i in linear else space.inequality)(row) for i, row in enumerate(rows)
        ]
        if any(words == ["nonnegative"] for _, words in before):
            stated += [space.term(variable) >= 0 for variable in space.column]
        return content._replace(rows=numbered(stated))
    signed = [row for i, row in enumerate(rows) if i not in linear]
    free = [row for i, row in enumerate(rows) if i in linear]
    if any(t < 0 for t, *_ in signed) or any(t for t, *_ in free):
        raise InputError(f"{path}: a point starts with 1, and a ray or a line starts with 0")
    points = [x if t == 1 else [Fraction(a) / t for a in x] for t, *x in signed if t]
    rays = [x for t, *x in signed if not t]
    return content._replace(generators=Generators(points, rays, [x for _, *x in free]))


def _find(keyword: str, lines: Lines, start: int, path: FilePath) -> int:
    for position in range(start, len(lines)):
        if lines[position][1] == [keyword]:
            return position
    raise InputError(f"{path}: no line says '{keyword}', as one does in a cdd or lrs file")


def _unwrapped(lines: Lines) -> Lines:
    """A line of whole numbers continues an option above it."""
    joined: Lines = []
    for number, words in lines:
        if joined and joined[-1][1][0] in (*_LINEARITY, "project") and "".join(words).isdigit():
            joined[-1][1].extend(words)
        else:
            joined.append((number, list(words)))
    return joined


def _rows(lines: Lines, path: FilePath, decimals: Decimals) -> tuple[list[Any], int]:
    """The matrix between ``begin`` and ``end``. Rows may wrap, and the row count may be stars."""
    lines = [(i, words) for i, words in lines if not _COMMENT.match(words[0])]
    if not lines or not _SIZES.fullmatch(" ".join(lines[0][1][:3])):
        raise InputError(f"{path}: 'begin' must be followed by a line such as '6 4 integer'")
    header, (count, columns, _, *rest) = lines[0]
    width = int(columns)
    if not 1 <= width <= MAX_COLUMNS:
        raise error_at(path, header, f"the columns must number 1 to {MAX_COLUMNS}")
    numbers: list[Number] = []
    try:
        for line, words in [(header, rest), *lines[1:]]:  # noqa: B007 (the error names it)
            numbers += map(int if _INTEGERS.fullmatch(" ".join(words)) else decimals.number, words)
    except InputError as error:
        raise error_at(path, line, error) from None
    if len(numbers) % width or ("*" not in count and len(numbers) != int(count) * width):
        whole, spare = divmod(len(numbers), width)
        found = f"{len(numbers)} numbers" if spare else f"{whole} rows"
        raise error_at(path, header, f"it declares {count} rows of {width} numbers; {found} follow")
    return [numbers[i : i + width] for i in range(0, len(numbers), width)], width


def _listed(
    options: tuple[str, ...], line: int, words: list[str], count: int, path: FilePath
) -> list[int]:
    """The rows or columns that this line lists, if it is one of `options`."""
    if words[0] not in options or not "".join(words[1:2]).isdigit():
        return []
    with located(path, line):
        declared, *places = map(exact, words[1:])
        if declared != len(places) or not all(type(i) is int and 1 <= i <= count for i in places):
            raise InputError(f"{words[0]} needs {declared} numbers between 1 and {count}")
    return [int(place) - 1 for place in places]


def ine_lines(space: Space, rows: Rows) -> Iterator[str]:
    """cdd needs a row, so the whole space is ``1 >= 0``."""
    listed = [row for _, row in rows] or [Inequality({}, "<=", 1)]
    linear = [
        i for i, row in enumerate(listed, 1) if row.sense == "==" and (row.terms or not row.rhs)
    ]
    # An equation without variables that fails is the row -1 >= 0, which lrs takes too.
    halves = (
        row if row.terms or row.sense != "==" else Inequality({}, ">=", absolute(row.rhs))
        for row in listed
    )
    return _lines("H", space, [*map(space.row, halves)], linear)


def ext_lines(space: Space, generators: Generators) -> Iterator[str]:
    """The lines, points and rays."""
    points, rays, lines = generators
    rows = [(t, *x) for t, vectors in ((0, lines), (1, points), (0, rays)) for x in vectors]
    return _lines("V", space, rows, range(1, len(lines) + 1))


def _lines(kind: str, space: Space, rows: list[Any], linear: Sequence[int]) -> Iterator[str]:
    yield from name_lines(space, "* columns:")
    yield f"{kind}-representation"
    if linear:
        yield " ".join(map(str, ["linearity", len(linear), *linear]))
    yield "begin"
    yield f"{len(rows)} {len(space.column) + 1} rational"
    yield from (" ".join(map(str, row)) for row in rows)
    yield "end"
