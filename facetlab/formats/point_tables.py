"""Tables with one point to a row."""

import csv
import re
from collections.abc import Iterator
from io import StringIO

from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.descriptions import Description, Generators, dimension
from facetlab.formats.tables import Table, is_numeric, number_reader, read_table
from facetlab.formats.text import FilePath, located, note

_FORMULA = re.compile(r"'*[-+=@\t\r]|'*[.,−]?[0-9#%/]")  # for a spreadsheet, or for `read_table`


def read_point_table(text: str, path: FilePath) -> Description:
    """A title and a header may stand above the points, and a column of names before them."""
    table, delimiter = read_table(text, path)
    skipped = int(not any(is_numeric(cell) for _, cells in table for cell in cells[:1]))
    start = next((i for i, (_, cells) in enumerate(table) if _is_point(cells, skipped)), None)
    if start is None:
        raise InputError(
            f"{path} is in none of the formats for polyhedra: it has no row of numbers"
        )
    rows, width = table[start:], len(table[start][1])
    line, header = _header(table[:start], width, delimiter, path)
    if skipped := skipped or int(header[:1] == [""]):
        note(path, "the first column is taken to name the points")
    elif header and header[0].lower() in ("id", "index", "label", "name"):
        note(path, f"the column {header[0]} is read as a coordinate")
    if width == 1 and any(re.fullmatch("0[01]+", cell) for _, cells in rows for cell in cells):
        raise InputError(f"{path}: put spaces or commas between the digits of a 0/1 point")
    with located(path, line):
        space = _space(header[skipped:], width - skipped, numbered=header[:1] == [""])
    read, points = number_reader([c for _, cells in rows for c in cells[skipped:]], delimiter), []
    for line, cells in rows:
        with located(path, line):
            if len(cells) != width:
                raise InputError(f"this has {len(cells)} cells, and the first point has {width}")
            points.append([*map(read, cells[skipped:])])
    return Description(space, generators=Generators(points, [], []))


def _header(
    above: Table, width: int, delimiter: str, path: FilePath
) -> tuple[int | None, list[str]]:
    """The last of the rows `above` the points, if it has a cell for each column. The rest is a title."""
    line, header = above[-1] if above and len(above[-1][1]) == width else (None, [])
    for number, cells in above[: len(above) - bool(header)]:
        if delimiter != " " and len(cells) > 1:
            raise InputError(
                f"{path}, line {number}: this is neither a point nor a header of {width} columns "
                "right above the points; start a title with #"
            )
    return line, header


def _is_point(cells: list[str], skipped: int) -> bool:
    """Most cells are numbers, and the first is not the empty corner of a header."""
    numbers = sum(map(is_numeric, cells[skipped:]))
    return 2 * numbers > len(cells) - skipped and bool(cells and cells[0])


def _space(names: list[str], size: int, numbered: bool) -> Space:
    """The variables of a header. After an empty corner, its cells may be the columns' numbers."""
    unnamed = Space.unnamed(dimension(str(size)))
    if not names or (numbered and names == [*map(str, range(size))]):
        return unnamed
    if any(map(is_numeric, names)):
        raise InputError("this is neither all numbers nor all names")
    space = Space(named(name.removeprefix("'") if _FORMULA.match(name) else name) for name in names)
    if len(space.column) < size or not all(names):
        raise InputError("each column needs a name of its own")
    return space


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
