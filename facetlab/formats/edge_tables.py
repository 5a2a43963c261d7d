"""Graphs from tables with one edge to a row: two nodes, and perhaps a weight."""

import csv
import re
import unicodedata

import networkx as nx

from facetlab.algebra.labels import word_label
from facetlab.algebra.numbers import exact
from facetlab.errors import InputError
from facetlab.formats.text import FilePath, located

_ROLES = [
    re.compile("source|from|tail|start|src|origin|(node|vertex|end)[ _]?[1au]"),
    re.compile("target|to|head|end|dst|dest|destination|(node|vertex|end)[ _]?[2bv]"),
    re.compile("w|weight|cost|length|distance"),
]
Table = list[tuple[int, list[str]]]


def read_edge_table(text: str, path: FilePath) -> nx.Graph:
    """The graph in `text`. A title and a header may stand above the edges."""
    lines = [
        (i, line)
        for i, line in enumerate(unicodedata.normalize("NFC", text).split("\n"), 1)
        if line.strip(" \t,;\xa0") and not re.match(r'\s*"?(#|%|//|sep=)', line)
    ]
    if not lines:
        raise InputError(f"{path} holds no edges")
    unquoted = re.sub('"[^"]*"', "", lines[-1][1].strip())
    delimiter = next((mark for mark in "\t;|," if mark in unquoted), " ")
    rows = []
    for i, line in lines:
        with located(path, i):
            rows.append((i, _cells(line, delimiter)))
    rows = _by_header(rows) or _without_heading(rows, path)
    commas = delimiter != "," and any("," in cell for _, cells in rows for cell in cells[2:])
    graph = nx.Graph()
    for i, cells in rows:
        with located(path, i):
            _add_edge(graph, cells, len(rows[0][1]), commas)
    return graph


def _cells(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"\s+#.*", "", line) if '"' not in line else line
    line = re.sub(r"\s", " ", line).strip() if delimiter == " " else line
    try:
        (cells,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise InputError(str(error)) from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _by_header(rows: Table) -> Table:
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
    numeric = [any(re.match(r"[-+−.]?[0-9]", cell) for cell in cells) for _, cells in rows]
    line, first = rows[0]
    if any(numeric) and all(numeric[(start := numeric.index(True)) :]):
        return rows[start:]
    if [name.lower() for name in first[:2]] in (["u", "v"], ["i", "j"]) or _by_header(rows[:1] * 2):
        raise InputError(
            f"{path}, line {line}: this could be a header or an edge; "
            "put the header 'source, target' above the edges"
        )
    return rows


def _add_edge(graph: nx.Graph, cells: list[str], width: int, decimal_commas: bool) -> None:
    if len(cells) not in (2, 3) or not all(cells):
        raise InputError(f"expected two nodes and perhaps a weight, found {cells[:5]}")
    if len(cells) != width:
        raise InputError("some edges have a weight and some do not")
    u, v = (word_label(re.sub(r"^(-?[0-9]+)\.0$", r"\1", cell)) for cell in cells[:2])
    if graph.has_edge(u, v):
        raise InputError(f"the edge {u}-{v} is listed twice, and parallel edges are not supported")
    graph.add_edge(u, v)
    for weight in cells[2:]:
        if decimal_commas and "." in weight:
            raise InputError(f"{weight} has a point among decimal commas; remove thousands marks")
        graph[u][v]["weight"] = exact(weight.replace(",", ".") if decimal_commas else weight)
