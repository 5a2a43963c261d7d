"""Graphs from tables with one edge to a row: two nodes, and perhaps a weight."""

import csv
import re
import unicodedata

import networkx as nx

from facetlab.algebra.labels import word_label
from facetlab.algebra.numbers import exact
from facetlab.errors import InputError
from facetlab.formats.text import FilePath, located

_HEADERS = re.compile(
    r"(source|from|tail|start|src|origin) (target|to|head|end|dst|dest|destination)"
    r"|(node|vertex|end)[ _]?[1au] \3[ _]?[2bv]"
)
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
    rows = _without_heading(rows, path)
    graph = nx.Graph()
    for i, cells in rows:
        with located(path, i):
            _add_edge(graph, cells, len(rows[0][1]), decimal_comma=delimiter != ",")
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


def _without_heading(rows: Table, path: FilePath) -> Table:
    """Drop what stands above the edges: it has words where they have numbers, or known names."""

    def shape(cells: list[str]) -> list[bool]:
        return [bool(re.fullmatch(r"[-+−]?[0-9.,][-+0-9.,/eE]*", cell)) for cell in cells]

    top = [" ".join(cells[:2]).lower() for _, cells in rows[:10]]
    start = next((i + 1 for i, names in enumerate(top) if _HEADERS.fullmatch(names)), 0)
    if not start and any(shape(rows[-1][1])):
        while not any(shape(rows[start][1])):
            start += 1
        if start and not all(any(shape(cells)) for _, cells in rows[start:]):
            start = 0  # nodes are named by words too
    elif not start and top[0] in ("u v", "i j"):
        raise InputError(
            f"{path}, line {rows[0][0]}: {top[0]!r} could be a header or an edge; "
            "put the header 'source, target' above the edges"
        )
    if start == len(rows):
        raise InputError(f"{path} holds no edges")
    return rows[start:]


def _add_edge(graph: nx.Graph, cells: list[str], width: int, decimal_comma: bool) -> None:
    if len(cells) not in (2, 3) or not all(cells):
        raise InputError(f"expected two nodes and perhaps a weight, found {cells[:5]}")
    if len(cells) != width:
        raise InputError("some edges have a weight and some do not")
    u, v = map(word_label, cells[:2])
    if graph.has_edge(u, v):
        raise InputError(f"the edge {u}-{v} is listed twice, and parallel edges are not supported")
    graph.add_edge(u, v)
    for weight in cells[2:]:
        graph[u][v]["weight"] = exact(weight.replace(",", ".") if decimal_comma else weight)
