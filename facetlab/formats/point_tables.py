"""Tables with one point to a row."""

import csv
import re
from collections.abc import Iterator
from io import StringIO
from itertools import chain

from facetlab.algebra.numbers import Number
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.decorations import DIMENSION, drop_title, quoted, require_dimension
from facetlab.formats.descriptions import Description, Generators, dimension
from facetlab.formats.tables import (
    INDEX,
    Numbers,
    Sheet,
    SheetLine,
    counts_up,
    is_numeric,
    unbracketed,
)
from facetlab.formats.text import FilePath, located, note

# A spreadsheet would evaluate such a name, or reading would take it for a number, a comment or an index.
_FORMULA = re.compile(rf"'*[-+=@\t\r]|'*[.,−]?[0-9#%/]|'*(?i:{INDEX.pattern[1:]})$")
_TELLING = (
    "rays?|lines|lineality|cone|inequalit(?:y|ies)|equations?|facets|constraints|homogene?ous|maps"
)
_NO_COORDINATE = re.compile("rhs|sense|type|constant", re.I)


def read_point_table(
    text: str,
    path: FilePath,
    decimals: Decimals,
    header: bool | None = None,
    index: bool | None = None,
) -> Description:
    """A title and a header may stand above the points, and a column of names before them.

    `header` and `index` say whether those two are there, where that is not to be found out.
    """
    table = Sheet(unbracketed(text, path, one_a_line=False), path)
    wordy = not any(
        is_numeric(cell) for row in chain([table.last], table) for cell in row.cells[:1]
    )
    start = next((i for i, row in enumerate(table.top) if _is_point(row, wordy)), None)
    if start is None:
        raise table.fail(
            table.top[0], f"{quoted(table.top[0].line)} is not followed by rows of numbers"
        )
    start += bool(header and not start)
    above = [row for row in table.top[:start] if not DIMENSION.fullmatch(row.line)]
    if (first := next(table.below(start), None)) is None:
        raise InputError(f"{path} holds no points below its header")
    width = len(first.cells)
    names = (
        above.pop()
        if above and header is not False and _is_header(above[-1], first, table, start)
        else None
    )
    if header and names is None and above:
        above.pop()
    for row in sorted(
        above, key=lambda row: not any(map(is_numeric, row.cells))
    ):  # a spoilt point first
        _drop(row, table)
    if index is None:
        index = _has_index(table, start, names, first, wordy)
    space = _space(table, names, width, index)
    for row in table.top[:start]:
        if stated := DIMENSION.fullmatch(row.line):
            require_dimension(path, row.number, stated[1], len(space.column))
    points = _points(table, start, width, index, decimals)
    if header is None and not start and points[0] == [len(points) - 1, 2]:
        note(
            path,
            f"line {first.number}, {quoted(first.line)}, is read as a point; --header drops it as counts",
        )
    return Description(space, generators=Generators(points, [], []))


def _is_point(row: SheetLine, wordy: bool) -> bool:
    """Most cells are numbers, and the first is not the empty corner of a header."""
    cells = row.cells[wordy:]
    fits = row.cells[:1] != [""] and not DIMENSION.fullmatch(row.line)
    return fits and 2 * sum(map(is_numeric, cells)) > len(cells)


def _is_header(row: SheetLine, first: SheetLine, table: Sheet, start: int) -> bool:
    """It has a cell for each column, or for each but a first one that plainly names the rows."""
    if row.line.rstrip().endswith(":") or (
        table.delimiter == " " and re.search(rf"(?i)\b({_TELLING})\b", row.line)
    ):
        return False
    if len(row.cells) != len(first.cells) - 1:
        return len(row.cells) == len(first.cells)
    return table.has_named_rows(start) or not is_numeric(first.cells[0]) or _counts(table, start)


def _counts(table: Sheet, start: int) -> bool:
    return counts_up("".join(row.cells[:1]) for row in table.below(start))


def _drop(row: SheetLine, table: Sheet) -> None:
    if table.delimiter != " " and len(row.cells) > 1:
        raise table.fail(
            row,
            f"{quoted(row.line)} is neither a point nor a header of {len(table.last.cells)} columns "
            "right above the points; start a title with #",
        )
    drop_title(table.path, row.number, row.line, _TELLING)


def _has_index(
    table: Sheet, start: int, names: SheetLine | None, first: SheetLine, wordy: bool
) -> bool:
    path, width = table.path, len(first.cells)
    if (
        names is not None
        and len(names.cells) < width
        and not (wordy or table.has_named_rows(start) or _is_plain(names))
    ):
        raise table.fail(
            names,
            f"{quoted(names.line)} is a title, or a header beside a column that numbers the points; "
            "give --no-header or --index",
        )
    headed = names is not None and (len(names.cells) < width or not names.cells[0])
    if names is not None and INDEX.fullmatch(names.cells[0]):
        firsts = [row.cells[:1] for row in table.below(start)]
        headed |= len({*map(tuple, firsts)}) == len(firsts)
    if width > 1 and (wordy or headed or table.has_named_rows(start)):
        note(path, "the first column is taken to name the points; --no-index makes it a coordinate")
        return True
    if width > 1 and len(table.top) > start + 2 and _counts(table, start):
        note(
            path, "the first column counts the rows, and is read as a coordinate; --index drops it"
        )
    return False


def _is_plain(header: SheetLine) -> bool:
    """Whether its cells can only be names: in quotes, or one letter and an index each."""
    return '"' in header.line or all(re.fullmatch(r"\w[\W\d_]*", cell) for cell in header.cells)


def _space(table: Sheet, names: SheetLine | None, width: int, index: bool) -> Space:
    """The variables of a header, whose cells may also be the columns' numbers."""
    with located(table.path):
        size = dimension(str(width - index))
    cells = [] if names is None else names.cells[-size:]
    if names is None or counts_up(cells):
        return Space.unnamed(size)
    if any(map(is_numeric, cells)):
        raise table.fail(names, "this is neither all numbers nor all names")
    space = Space(named(name.removeprefix("'") if _FORMULA.match(name) else name) for name in cells)
    if len(space.column) < size or not all(cells):
        raise table.fail(names, "each column needs a name of its own")
    if not names.line.startswith('"'):
        for name in filter(_NO_COORDINATE.fullmatch, cells):
            raise table.fail(
                names, f"the column {name} is hardly a coordinate; if it is, quote the names"
            )
        note(
            table.path,
            f"line {names.number} is read as the names of the coordinates: {quoted(names.line)}",
        )
    return space


def _points(
    table: Sheet, start: int, width: int, index: bool, decimals: Decimals
) -> list[list[Number]]:
    numbers, points = Numbers(table, decimals), []
    for row in table.below(start):
        if len(row.cells) != width:
            raise table.fail(
                row, f"this has {len(row.cells)} cells, and the first point has {width}"
            )
        if width == 1 and re.fullmatch("0[01]+", row.cells[0]):
            raise table.fail(row, "put spaces or commas between the digits of a 0/1 point")
        try:
            points.append([*map(numbers.__getitem__, row.cells[index:])])
        except InputError as error:
            raise table.fail(row, error) from None
    numbers.finish()
    return points


def csv_lines(space: Space, generators: Generators) -> Iterator[str]:
    """A header and the points. A name that a spreadsheet would evaluate gets an apostrophe."""
    if generators.rays or generators.lines or not generators.points or not space.column:
        raise InputError(
            "a table holds the points of a polytope that is bounded and not empty; try .ext"
        )
    names = [str(v) if v.indices else v.name for v in space.column]
    header = StringIO()
    writer = csv.writer(header, quoting=csv.QUOTE_ALL, lineterminator="")
    writer.writerow(
        "'" * bool(_FORMULA.match(name)) + " ".join(name.splitlines()) for name in names
    )
    yield header.getvalue()
    yield from (",".join(map(str, point)) for point in generators.points)
