"""Tables with one point to a row."""

import re
from collections.abc import Iterator

from facetlab.algebra.expressions import unquoted
from facetlab.algebra.numbers import Number
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.polyhedra.content import Generators, PolyhedronFile, dimension
from facetlab.formats.tables.cells import (
    INDEX,
    Numbers,
    Sheet,
    SheetLine,
    counts_up,
    is_numeric,
    quoted_csv,
)
from facetlab.formats.tables.data_rows import data_sheet, split_footer
from facetlab.formats.tables.pasted_matrices import plain_table
from facetlab.formats.text import FilePath, located, note
from facetlab.formats.titles import DIMENSION, METADATA, drop_title, quoted, require_dimension

# A spreadsheet would evaluate such a name, or reading would take it for a number, a comment or an index.
_FORMULA = re.compile(rf"'*[-+=@\t\r]|'*[.,−]?[0-9#%/]|'*(?i:{INDEX.pattern[1:]})$")
_TELLING = (
    "rays?|lines|lineality|cone|inequalit(?:y|ies)|equations?|facets|constraints|homogene?ous|maps"
)
_NO_COORDINATE = re.compile("rhs|sense|type|constant", re.I)
# Values that are missing, or that are numbers of a kind.
_NO_LABEL = re.compile(
    r"[\W\d_]+|#.*[!?]|#?n/?a|nan|null|none|[-+]?inf(?:inity)?|true|false|.*(?:sqrt|√).*", re.I
)
_NUMBER = re.compile(r"[-+−]?[.,]?[0-9][-+−0-9.,/eE]*")
_KIND = re.compile("ray|line|direction|[lg]eq?|eq", re.I)


def read_point_table(
    text: str,
    path: FilePath,
    decimals: Decimals,
    header: bool | None = None,
    index: bool | None = None,
) -> PolyhedronFile:
    """A title and a header may stand above the points, a footer below, and columns of text anywhere.

    `header` and `index` say whether there are a header and a first column that names the rows, where
    that is not to be found out.
    """
    text, footer = split_footer(text)
    for number, line in footer:
        drop_title(path, number, line, f"{_TELLING}|integers?|continued", "footer")
    table = data_sheet(plain_table(text, path, one_a_line=False), path)

    # Find the first point, below any counts.
    start = next((i for i, row in enumerate(table.top) if _is_point(row, table.last)), None)
    if start is None:
        raise table.misfit(table.top[0], "no rows of numbers follow soon")
    # A remark may follow the dimension.
    at = start - 1 if start and len(table.top[start].cells) == 1 else start
    if header is not False and (counts := _qhull_lines(table, at)):
        start, above = at + counts, table.top[:at]
    else:
        if header is None and _numbers_columns(table, start):
            header = True
        start += bool(header and (not start or _numbers_columns(table, start)))
        above = table.top[:start]
    above = [row for row in above if not DIMENSION.fullmatch(row.line)]
    if (first := next(table.below(start), None)) is None:
        raise InputError(f"{path} holds no points below its header")
    for row in [*table.top[start:], table.last]:  # the first point's label may be empty
        if row.cells[len(first.cells) :] and all(map(_is_label, row.cells[len(first.cells) :])):
            first = first._replace(cells=first.cells + row.cells[len(first.cells) :])
    width = len(first.cells)

    # Tell the header from the titles.
    has_header = above and header is not False and _is_header(above[-1], first, table, start)
    names = above.pop() if has_header else None
    if names and above and _is_second_header(above[-1], width, table):
        cause = f"this is no point, and line {above[-1].number} looks like the header"
        raise table.misfit(names, cause)
    if header and names is None and above:
        above.pop()
    spoilt_points_first = sorted(above, key=lambda row: not any(map(is_numeric, row.cells)))
    for row in spoilt_points_first:
        _drop(row, table)
    if header is None and names is None:
        _note_first_point(table, start, first)

    # Tell the coordinates from the labels.
    labels = _label_columns(table, start, first)
    if index is None:
        index = _has_index(table, start, names, first, 0 in labels)
    columns = [j for j in range(index, width) if j not in labels or not j]
    for j in sorted({*labels} - {0}):
        note(path, f"column {j + 1} holds text such as {labels[j]!r}, and is taken for labels")
    space = _space(table, names, width, columns, bool(header))
    for row in table.top[:start]:
        if stated := DIMENSION.fullmatch(row.line):
            require_dimension(path, row.number, stated[1], len(space.column))
    points = _points(table, start, width, columns, decimals)
    return PolyhedronFile(space, generators=Generators(points, [], []))


def _is_point(row: SheetLine, last: SheetLine) -> bool:
    """Most cells are numbers where the `last` row has no text, and the first is no corner of a header."""
    text = {j for j, cell in enumerate(last.cells) if not is_numeric(cell)}
    cells = [cell for j, cell in enumerate(row.cells) if j not in text]
    corner = "".join(row.cells[:1])
    is_corner = corner.lower() in ("", "name", "label", "id") and row != last
    if is_corner or DIMENSION.fullmatch(row.line):
        return False
    if METADATA.fullmatch(row.line) and len(row.cells) != len(last.cells):
        return False
    cells = cells[: len(last.cells) - len(text)] if is_numeric(corner) else cells
    return 2 * sum(map(is_numeric, cells)) > len(cells)


def _qhull_lines(table: Sheet, start: int) -> int:
    """How many lines state the dimension and then the number of points, as in Qhull's files."""
    width = len(table.last.cells)
    first, second = [*table.top[start:], table.last][:2]
    if first.cells[:1] != [str(width)] or width < 2 or table.delimiter != " ":
        return 0
    lines = 2 if len(second.cells) == 1 else 1
    stated = second.cells if lines == 2 else first.cells[1:]
    if stated != [str(sum(1 for _ in table.below(start + lines)))]:
        return 0
    if lines == 1 and str(width) in ("2", *stated):  # a point, or the size of any matrix
        return 0
    table.note(f"{first.cited} starts Qhull's header: {stated[0]} points in dimension {width}")
    return lines


def _numbers_columns(table: Sheet, start: int) -> bool:
    """Whether row `start` is 0, 1, ... above all columns but an index, as pandas prints it."""
    cells = table.top[start].cells
    fits = cells[0] == "0" and counts_up(cells) and len(cells) + 1 == len(table.last.cells)
    return fits and table.counts_its_rows(start + 1)


def _note_first_point(table: Sheet, start: int, first: SheetLine) -> None:
    cells, role = first.cells, ""
    if len(cells) > 1 and cells[0] == "0" and counts_up(cells):
        role = "numbers the columns"
    elif len(cells) == 2 and {*cells} == {"2", str(sum(1 for _ in table.below(start + 1)))}:
        role = "gives the dimension and the number of points"
    if role:
        table.note(f"{first.cited} is read as a point; if it {role}, give --header")


def _is_label(cell: str) -> bool:
    return not is_numeric(cell) and not _NO_LABEL.fullmatch(cell)


def _label_columns(table: Sheet, start: int, first: SheetLine) -> dict[int, str]:
    """The columns that hold nothing but text, each with an example."""
    labels = {}
    for j in (j for j, cell in enumerate(first.cells) if not _NUMBER.fullmatch(cell)):
        cells = [cell for row in table.below(start) for cell in row.cells[j : j + 1] if cell]
        words = [cell for cell in cells if _is_label(cell) or not (j or is_numeric(cell))]
        if 2 * len(words) > len(cells) and not any(map(_NUMBER.fullmatch, cells)):
            kinds = {cell.lower() for cell in cells} - {"vertex", "point"}
            if kinds and all(map(_KIND.fullmatch, kinds)):
                raise table.fail(
                    first,
                    f"column {j + 1} tells kinds of rows, such as {cells[-1]!r}, and a table holds only "
                    "points; write rays in a cdd or PORTA file, and inequalities one to a line",
                )
            labels[j] = words[0]
    return labels


def _is_header(row: SheetLine, first: SheetLine, table: Sheet, start: int) -> bool:
    """It has a cell for each column, or for each but a first one that plainly names the rows."""
    ends_in_colon = row.line.rstrip().endswith(":") or "".join(row.cells[:1]).endswith(":")
    if ends_in_colon or (table.delimiter == " " and re.search(rf"(?i)\b({_TELLING})\b", row.line)):
        return False
    if len(row.cells) != len(first.cells) - 1:
        return len(row.cells) == len(first.cells)
    return (
        table.has_named_rows(start)
        or not is_numeric(first.cells[0])
        or table.counts_its_rows(start)
    )


def _is_second_header(row: SheetLine, width: int, table: Sheet) -> bool:
    fits = table.delimiter != " " and len(row.cells) == width > 1
    return fits and not any(map(is_numeric, row.cells)) and not METADATA.fullmatch(row.line)


def _drop(row: SheetLine, table: Sheet) -> None:
    if table.delimiter != " " and len(row.cells) > 1 and not METADATA.fullmatch(row.line):
        raise table.fail(
            row,
            f"{quoted(row.line)} is neither a point nor a header of {len(table.last.cells)} columns "
            "right above the points; start a title with # to skip it",
        )
    drop_title(table.path, row.number, row.line, _TELLING)


def _has_index(
    table: Sheet, start: int, names: SheetLine | None, first: SheetLine, wordy: bool
) -> bool:
    width = len(first.cells)
    is_short = names is not None and len(names.cells) < width
    if names and is_short and not (wordy or table.has_named_rows(start) or _is_plain(names)):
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
        table.note("the first column is taken to name the points; --no-index makes it a coordinate")
        return True
    if width > 1 and len(table.top) > start + 2 and table.counts_its_rows(start):
        table.note(
            "the first column counts the rows, and is read as a coordinate; --index drops it"
        )
    return False


def _is_plain(header: SheetLine) -> bool:
    """Whether its cells can only be names: in quotes, or one letter and an index each."""
    return '"' in header.line or all(re.fullmatch(r"\w[\W\d_]*", cell) for cell in header.cells)


def _space(
    table: Sheet, names: SheetLine | None, width: int, columns: list[int], is_certain: bool
) -> Space:
    """The variables of a header, whose cells may also be the columns' numbers."""
    with located(table.path):
        size = dimension(str(len(columns)))
    cells = [] if names is None else [["", *names.cells][j - width] for j in columns]
    if names is None or counts_up(cells):
        return Space.unnamed(size)
    if all(map(is_numeric, cells)) and (is_certain or names.cells[0]):
        table.note(f"line {names.number} is read as a header: {quoted(names.line)}")
        return Space.unnamed(size)
    if any(map(is_numeric, cells)):
        raise table.misfit(names, "this is neither all numbers nor all names")
    space = Space(named(name.removeprefix("'") if _FORMULA.match(name) else name) for name in cells)
    if len(space.column) < size or not all(cells):
        raise table.fail(names, "each column needs a name of its own")
    if not names.line.startswith('"'):
        for name in filter(_NO_COORDINATE.fullmatch, cells):
            raise table.fail(
                names, f"the column {name} is hardly a coordinate; if it is, quote the names"
            )
        table.note(
            f"line {names.number} is read as the names of the coordinates: {quoted(names.line)}"
        )
    return space


def _points(
    table: Sheet, start: int, width: int, columns: list[int], decimals: Decimals
) -> list[list[Number]]:
    numbers, points = Numbers(table, decimals), list[list[Number]]()
    for row in table.below(start):
        cells = row.cells
        if not columns[-1] < len(cells) <= width:
            first = table.top[start] if start < len(table.top) else row
            counts = ", and --header drops a first line of counts" if len(points) == 1 else ""
            raise table.misfit(
                row,
                f"this has {len(cells)} cells, and the first point, {quoted(first.line)}, "
                f"has {width}{counts}",
            )
        if width == 1 and re.fullmatch("0[01]+", cells[0]):
            raise table.fail(row, "put spaces or commas between the digits of a 0/1 point")
        try:
            points.append([numbers[cells[j]] for j in columns])
        except InputError as error:
            raise table.misfit(row, error) from None
    numbers.finish()
    return points


def csv_lines(space: Space, generators: Generators) -> Iterator[str]:
    """A header and the points. A name that a spreadsheet would evaluate gets an apostrophe."""
    if generators.rays or generators.lines or not generators.points or not space.column:
        raise InputError(
            "a table holds the points of a polytope that is bounded and not empty; try .ext"
        )
    names = (f"'{name}" if _FORMULA.match(name) else name for name in map(unquoted, space.column))
    yield quoted_csv([[" ".join(name.splitlines()) for name in names]]).removesuffix("\n")
    yield from (",".join(map(str, point)) for point in generators.points)
