"""What stands above the edges of a table, and which columns hold their ends and weights."""

import re
from collections.abc import Collection, Iterable
from itertools import chain
from typing import NamedTuple

from facetlab.errors import InputError
from facetlab.formats.tables.cells import INDEX, Sheet, SheetLine, counts_up, is_numeric
from facetlab.formats.titles import drop_title, quoted
from facetlab.runtime.limits import require_graph

_ENDS = [
    re.compile("source|from|tail|start|src|origin|(node|vertex|end)[ _]?[1au]"),
    re.compile("target|to|head|end|dst|dest|destination|(node|vertex|end)[ _]?[2bv]"),
]
_LETTERS = ("uv", "ij")
_WEIGHTS = ("w", "weight", "cost", "length", "distance")
_TELLING = "directed|digraph|arcs|adjacency|matrix|neighbou?rs"
_TELLS = re.compile(rf"\b({_TELLING})\b", re.I)
_FLAGS = "give --header or --no-header"


class Layout(NamedTuple):
    """The edges follow the first `start` rows, and `nodes` are declared there.

    Under a header of `width` cells, the ends and the weight are in `columns`; otherwise they come first.
    """

    start: int
    columns: list[int] | None = None
    width: int = 0
    has_index: bool = False
    nodes: Iterable[int] = ()


def layout_of(
    table: Sheet, header: bool | None, index: bool | None, values: Collection[str]
) -> Layout:
    """Find the header, if there is one, and drop the titles above it."""
    # Find the first edge: below a header with known names, below a count of nodes, or by its look.
    known = None if header is False else header_place(table)
    may_count = known is None and header is not False
    if may_count and (declared := _declared_nodes(table, bool(header))) is not None:
        return Layout(1, nodes=declared)
    start = _first_edge(table, header) if known is None else known + 1
    above, width = table.top[:start], len(next(table.below(start), table.last).cells)

    # The width of the line above it tells a header from a title, and hints at an index column.
    may_head = bool(above) and header is not False
    full = may_head and len(above[-1].cells) >= width
    short = may_head and len(above[-1].cells) == width - 1 > 1
    if index is None and width > 2 and not full and _has_index(table, start, short):
        index = True
        table.note("the first column is taken to number the edges; --no-index makes it a node")
    heads = may_head and (
        known is not None or header or (short and index) or len(above[-1].cells) == width
    )
    names = above.pop() if heads else None
    for row in above:
        drop_title(table.path, row.number, row.line, _TELLING)
    if names is None:
        if header is None:
            _note_column_numbers(table, start)
        return Layout(start, [], 1, True) if index else Layout(start)

    # Say what was a guess, and match the names with the columns.
    if known is None or _meets(names, table, start):
        if header is None and table.delimiter == " " and _TELLS.search(names.line):
            drop_title(table.path, names.number, names.line, _TELLING)
        table.note(f"line {names.number} is read as a header: {quoted(names.line)}")
    if short and index is None:
        table.note(
            "the header is one cell short, and the last column is read as the weight; "
            "--index takes the first for the rows' names instead"
        )
    cells = ([""] if short and index else []) + [name.lower() for name in names.cells]
    return _columns(cells, index, values, table)._replace(start=start)


def _note_column_numbers(table: Sheet, start: int) -> None:
    """pandas heads unnamed columns with 0,1 or 0,1,2. The first is a common edge between known nodes."""
    row = table.top[start] if start < len(table.top) else table.last
    if table.delimiter != " " and row.cells in (["0", "1"], ["0", "1", "2"]):
        nodes = {cell for other in table.below(start + 1) for cell in other.cells[:2]}
        if row.cells[2:] or not {"0", "1"} <= nodes:
            table.note(f"{row.cited} is read as an edge; if it numbers the columns, give --header")


def _has_index(table: Sheet, start: int, below_a_short_header: bool) -> bool:
    """R quotes the numbers of the rows. Without quotes they may be the first nodes of a path."""
    if not below_a_short_header:
        firsts = (row.cells[0] for row in table.below(start))
        return table.has_named_rows(start) and all(map(str.isdigit, firsts))
    if all(re.match(r'\s*"[0-9]+"', row.line) for row in table.below(start)):
        return True
    numbers = ("".join(row.cells[:1]) for row in table.below(start))
    if counts_up(chain("0", numbers)):
        cause = "the first column may number the rows, or hold nodes; give --index or --no-index"
        raise table.fail(table.top[start - 1], cause)
    return False


def header_place(table: Sheet) -> int | None:
    """The row that names the two ends, unless it stands among edges or is one, as node1, node2 may be."""
    for start, row in enumerate(table.top[:-1]):
        if ends := end_columns([name.lower() for name in row.cells]):
            doubtful = table.top[: start + row.cells[ends[0]].endswith("1")]
            if not any(_meets(other, table, start + 1) for other in doubtful):
                return start
    return None


def end_columns(names: list[str]) -> list[int]:
    """The places of the two ends, if `names` has the usual words for them."""
    found = [[j for j, name in enumerate(names) if end.fullmatch(name)] for end in _ENDS]
    if len(found[0]) == len(found[1]) == 1:
        return [*found[0], *found[1]]
    wide = len(names) > 2 and not any(map(is_numeric, names))
    return next(([*map(names.index, two)] for two in _LETTERS if wide and {*two} <= {*names}), [])


def _columns(names: list[str], index: bool | None, values: Collection[str], table: Sheet) -> Layout:
    weights = [j for j, name in enumerate(names) if name in values]
    weights = weights or [j for j, name in enumerate(names) if name in _WEIGHTS]
    labels = {j for j, name in enumerate(names) if INDEX.fullmatch(name) or name == "edge"}
    if index is not None:
        labels = labels | {0} if index else set()
    others = [j for j in range(len(names)) if j not in weights and j not in labels]
    ends = end_columns(names) or (others[:2] if others[1:] else [0, 1])
    if not set(ends).isdisjoint(weights) and len(names[weights[0]]) > 1:
        raise InputError(
            f"{table.path}: its header {', '.join(names)} has no two columns for the ends"
        )
    if not weights:
        weights = [j for j in others if j not in ends]
        if len(weights) == 1:
            table.note(f"the column {names[weights[0]]} is read as the weight")
    return Layout(0, [*ends, *(j for j in weights if j not in ends)], len(names), not names[0])


def _meets(row: SheetLine, table: Sheet, start: int) -> bool:
    """Whether `row` has the shape of those from `start` on, and shares a node with them."""
    ends = set(row.cells[:2])
    fits = len(row.cells) == len(table.last.cells) and "" not in ends
    fits = fits and all(map(is_numeric, row.cells[2:]))
    return fits and any(not ends.isdisjoint(other.cells[:2]) for other in table.below(start))


def _first_edge(table: Sheet, header: bool | None) -> int:
    """The number of rows at the top that are no edges. It asks if the next one may be a header."""
    last, start = table.last.cells, 0
    numeric = any(map(is_numeric, last[:2]))
    for start, row in enumerate(table.top):
        cells = row.cells
        shaped = len(cells) == len(last) and all(cells) and all(map(is_numeric, cells[2:]))
        is_like_them = not numeric or any(map(is_numeric, cells))
        if shaped and (is_like_them or _meets(row, table, start + 1)):
            break
    has_header = start > 0 and len(table.top[start - 1].cells) in (len(last), max(len(last) - 1, 2))
    if header is not None or has_header:
        return start + bool(header and not has_header)
    row = table.top[start]
    if _may_be_header(row, table, start):
        raise table.fail(row, f"{quoted(row.line)} could be a header or an edge; {_FLAGS}")
    return start


def _may_be_header(row: SheetLine, table: Sheet, start: int) -> bool:
    """Words that occur in no other row, and that do not look like the other nodes."""
    names, nodes = [name.lower() for name in row.cells], table.last.cells[:2]
    if any(map(is_numeric, names[:2])):  # such as "Table 1"
        words = {cell for cell in row.cells[:2] if cell.isalpha() and len(cell) > 2}
        others = (cell for other in table.below(start + 1) for cell in other.cells[:2])
        are_alike = is_numeric(nodes[0]) == is_numeric(nodes[-1])
        return bool(words) and are_alike and words.isdisjoint(others)
    if len(names) != 2:
        return False
    if tuple(names) in map(tuple, _LETTERS) or len(table.top) == start + 1:
        return len(table.top) > start + 1 or bool(end_columns(names)) or "".join(names) in _LETTERS
    initials = {cell[:1] for cell in [*row.cells, *nodes]}
    alike = max(map(len, [*names, *nodes])) == 1 or len(initials) == 1
    return not alike and not _meets(row, table, start + 1)


def _declared_nodes(table: Sheet, certain: bool) -> range | None:
    """The nodes, if the first row is ``n m``: m rows follow, whose nodes are numbered up to n."""
    row = table.top[0]
    if len(row.cells) != 2 or not all(re.fullmatch("[1-9][0-9]{0,6}", cell) for cell in row.cells):
        return None
    n, m = map(int, row.cells)
    if m > table.text.count("\n") or sum(1 for _ in table.below(1)) != m:
        return None
    ends = {cell for other in table.below(1) for cell in other.cells[:2]}
    nodes = range(n) if "0" in ends else range(1, n + 1)
    if not all(re.fullmatch("[0-9]{1,7}", end) and int(end) in nodes for end in ends):
        return None
    listed = ({*other.cells[:2]} for other in table.below(1))
    may_be_edge = {*row.cells} <= ends and len(table.last.cells) == 2
    if not certain and n != m and may_be_edge and {*row.cells} not in listed:
        raise table.fail(
            row, f"{quoted(row.line)} could count the nodes and edges, or be an edge; {_FLAGS}"
        )
    require_graph(n, m)
    table.note(
        f"{row.cited} is read as the numbers of nodes and edges; --no-header makes it an edge"
    )
    return nodes
