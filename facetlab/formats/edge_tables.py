"""Graphs from tables with one edge to a row: two nodes, and perhaps a weight."""

import re
from collections.abc import Callable, Collection

import networkx as nx

from facetlab.algebra.labels import word_label
from facetlab.algebra.numbers import Number
from facetlab.errors import InputError
from facetlab.formats.tables import Table, is_numeric, number_reader, read_table
from facetlab.formats.text import FilePath, located, note

_ENDS = [
    re.compile("source|from|tail|start|src|origin|(node|vertex|end)[ _]?[1au]"),
    re.compile("target|to|head|end|dst|dest|destination|(node|vertex|end)[ _]?[2bv]"),
]
_LETTERS = ("uv", "ij")
_WEIGHTS = ("w", "weight", "cost", "length", "distance")
_NO_WEIGHTS = ("", "id", "key", "index", "edge", "name", "label")
_NETWORKX = re.compile(r" \{(?:'weight': ([^\s,{}]+))?\}$", re.M)  # as write_edgelist has it


def read_edge_table(
    text: str, path: FilePath, directed: bool = False, values: Collection[str] = ()
) -> nx.Graph:
    """The graph in `text`, perhaps below a title and a header. A column in `values` outranks weights."""
    table, delimiter = read_table(_NETWORKX.sub(lambda m: f" {m[1] or ''}", text), path)
    start = header_place(table)
    rows = _without_title(table, path) if start is None else _columns(table[start:], values, path)
    if len(rows[0][1]) < max(len(cells) for _, cells in table[-len(rows) :]):
        note(path, "only the columns of the two ends and the weight are used")
    read = number_reader([cell for _, cells in rows for cell in cells[2:]], delimiter)
    graph = nx.DiGraph() if directed else nx.Graph()
    for i, cells in rows:
        with located(path, i):
            _add_edge(graph, cells, len(rows[0][1]), read)
    return graph


def _end_columns(names: list[str]) -> list[int]:
    """The places of the two ends, if `names` is a header."""
    names = [name.lower() for name in names]
    found = [[j for j, name in enumerate(names) if end.fullmatch(name)] for end in _ENDS]
    if len(found[0]) == len(found[1]) == 1:
        return [*found[0], *found[1]]
    wide = len(names) > 2 and not any(map(is_numeric, names))
    return next(([*map(names.index, two)] for two in _LETTERS if wide and {*two} <= {*names}), [])


def _meets(row: list[str], rows: Table) -> bool:
    """Whether `row` has the shape of `rows` and shares a node with them, as an edge would."""
    ends = set(row[:2])
    return len(row) == len(rows[-1][1]) and any(ends & {*cells[:2]} for _, cells in rows)


def header_place(rows: Table) -> int | None:
    """The row that names the two ends, unless it stands among edges or is one, as node1, node2 may be."""
    for start, (_, names) in enumerate(rows[: min(10, len(rows) - 1)]):
        if ends := _end_columns(names):
            doubtful = rows[: start + names[ends[0]].endswith("1")]
            if not any(_meets(cells, rows[start + 1 :]) for _, cells in doubtful):
                return start
    return None


def _columns(table: Table, values: Collection[str], path: FilePath) -> Table:
    """The rows below the header, with the ends first and then the weight."""
    (line, header), *rows = table
    columns, names = _end_columns(header), [name.lower() for name in header]
    if _meets(header, rows):
        note(path, f"line {line} is read as a header, although it names a node")
    weights = [j for j, name in enumerate(names) if name in values] or [
        j for j, name in enumerate(names) if name in _WEIGHTS
    ]
    if not weights:
        weights = [
            j for j, name in enumerate(names) if j not in columns and name not in _NO_WEIGHTS
        ]
        if len(weights) == 1:
            note(path, f"the column {header[weights[0]]} is read as the weight")
    columns += [*weights, *range(len(names), max(len(cells) for _, cells in rows))]
    return [(i, [cells[j] for j in columns if j < len(cells)]) for i, cells in rows]


def _without_title(rows: Table, path: FilePath) -> Table:
    """Drop the rows at the top that have only words and are no edges, if all the others have a number."""
    numeric = [any(is_numeric(cell) for cell in cells) for _, cells in rows]
    line, first = rows[0]
    if any(numeric) and all(numeric[(start := numeric.index(True)) :]):
        return rows[
            next((i for i in range(start) if i > 9 or _meets(rows[i][1], rows[start:])), start) :
        ]
    if [name.lower() for name in first[:2]] in map(list, _LETTERS) or (
        len(rows) == 1 and _end_columns(first)
    ):
        raise InputError(
            f"{path}, line {line}: this could be a header or an edge; "
            "put the header 'source, target' above the edges"
        )
    return rows


def _add_edge(graph: nx.Graph, cells: list[str], width: int, read: Callable[[str], Number]) -> None:
    if len(cells) not in (2, 3) or not all(cells):
        raise InputError(f"expected two nodes and perhaps a weight, found {cells[:5]}")
    if len(cells) != width:
        raise InputError("some edges have a weight and some do not")
    u, v = (word_label(re.sub(r"^(-?[0-9]+)\.0$", r"\1", cell)) for cell in cells[:2])
    if graph.has_edge(u, v):
        hint = "" if graph.is_directed() else "; --directed reads the rows as arcs"
        raise InputError(
            f"the edge {u}-{v} is listed twice, and parallel edges are not supported{hint}"
        )
    graph.add_edge(u, v)
    for weight in cells[2:]:
        graph[u][v]["weight"] = read(weight)
