"""Graphs from tables with one edge to a row: two nodes, and perhaps a weight."""

import re
from collections.abc import Callable

import networkx as nx

from facetlab.algebra.labels import word_label
from facetlab.algebra.numbers import Number
from facetlab.errors import InputError
from facetlab.formats.tables import Table, is_numeric, number_reader, read_table
from facetlab.formats.text import FilePath, located, note

_ROLES = [
    re.compile("source|from|tail|start|src|origin|(node|vertex|end)[ _]?[1au]"),
    re.compile("target|to|head|end|dst|dest|destination|(node|vertex|end)[ _]?[2bv]"),
    re.compile("w|weight|cost|length|distance"),
]


def read_edge_table(text: str, path: FilePath, directed: bool = False) -> nx.Graph:
    """The graph in `text`. A title and a header may stand above the edges."""
    table, delimiter = read_table(text, path)
    rows = by_header(table) or _without_heading(table, path)
    if len(rows[0][1]) < max(len(cells) for _, cells in table[-len(rows) :]):
        note(path, "only the columns of the two ends and the weight are used")
    read = number_reader([cell for _, cells in rows for cell in cells[2:]], delimiter)
    graph = nx.DiGraph() if directed else nx.Graph()
    for i, cells in rows:
        with located(path, i):
            _add_edge(graph, cells, len(rows[0][1]), read)
    return graph


def by_header(rows: Table) -> Table:
    """The rows below a header that names the two ends, with the columns put in order."""
    for start, (_, names) in enumerate(rows[:10]):
        found = [[j for j, name in enumerate(names) if r.fullmatch(name.lower())] for r in _ROLES]
        if len(found[0]) == len(found[1]) == 1:
            columns = [*found[0], *found[1], *found[2]]
            if not found[2]:
                columns += [j for j in range(len(names)) if j not in columns]
            columns += range(len(names), max(len(cells) for _, cells in rows))
            return [(i, [c[j] for j in columns if j < len(c)]) for i, c in rows[start + 1 :]]
    return []


def _without_heading(rows: Table, path: FilePath) -> Table:
    """Drop the rows at the top that have only words, if all the others have a number."""
    numeric = [any(is_numeric(cell) for cell in cells) for _, cells in rows]
    line, first = rows[0]
    if any(numeric) and all(numeric[(start := numeric.index(True)) :]):
        return rows[start:]
    if [name.lower() for name in first[:2]] in (["u", "v"], ["i", "j"]) or by_header(rows[:1] * 2):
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
