"""Graphs from tables with one edge to a row: two nodes, and perhaps a weight."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Any

import networkx as nx

from facetlab.algebra.labels import word_label
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.graphs.edge_headers import Layout, layout_of
from facetlab.formats.tables.cells import Numbers, Sheet, SheetLine
from facetlab.formats.tables.data_rows import data_sheet, split_footer
from facetlab.formats.tables.pasted_matrices import plain_table
from facetlab.formats.text import FilePath, error_at
from facetlab.formats.titles import quoted

_NETWORKX = re.compile(r" \{(?:'weight': ([^\s,{}]+))?\}$", re.M)  # as write_edgelist has it
_NODE = r'("[^"]*"|[\w.]+)'
_LINK = re.compile(
    rf"^[ \t]*(?:\(\s*[0-9]+\s*\)|[0-9]+[.)][ \t])?[ \t]*{_NODE}[ \t]*"
    rf"(<->|--?>|→|--|[–—]|(?<=\S)-|- )[ \t]*{_NODE}"
    r"(?:[ \t]*[ \t:][ \t]*([-+]?[0-9][0-9./]*(?:[eE][-+]?[0-9]+)?))?[ \t]*[,;]?[ \t]*(?:#.*)?$",
    re.M,
)
_HYPHENATED = re.compile(r"(\s*[^\W\d]+-[^\W\d]+\s+\S+|#.*|)\s*")
_NO_NODE = re.compile(r"--|->|[,;:=]$|\s[0-9]+\s+[0-9]|^[0-9]+\s+[0-9]+$")
_ARROWS = ("->", "-->", "→")


def read_edge_table(
    text: str,
    path: FilePath,
    decimals: Decimals,
    directed: bool = False,
    header: bool | None = None,
    index: bool | None = None,
    values: Collection[str] = (),
) -> nx.Graph:
    """The graph in `text`, perhaps below a title and a header. A column in `values` outranks weights.

    `header` and `index` say whether there are a header and a column that numbers the rows.
    """
    text = _NETWORKX.sub(lambda m: f" {m[1] or ''}", text) if "}" in text else text
    text, has_arrows = _unlinked(plain_table(text, path, one_a_line=True), path)
    for number, line in split_footer(text)[1]:
        raise error_at(
            path,
            number,
            f"{quoted(line)} has not the form of the edges above it; "
            "if it is a footer, start it with '# '",
        )
    table = data_sheet(text, path)
    if table.numbered and re.match(r"\s*[0-9]+:", table.last.line):
        raise table.fail(
            table.last, f"{quoted(table.last.line)} may list neighbours; give one edge a line"
        )
    layout = layout_of(table, header, index, values)
    graph = nx.empty_graph(layout.nodes, nx.DiGraph if directed or has_arrows else nx.Graph)
    _add_edges(graph, table, layout, decimals)
    words = [node for node in graph if isinstance(node, str)]
    if words == table.last.cells[:2] and len(graph) > 3:
        table.note(
            f"{table.last.cited} is read as the one edge between "
            "names; if it is a footer, start it with '# '"
        )
    return graph


def _unlinked(text: str, path: FilePath) -> tuple[str, bool]:
    """`text` with ``1 -- 2``, ``1 -> 2`` and ``1-2`` as plain rows, and whether they are arcs."""
    ending = reversed(text[-2000:].split("\n"))
    last = next((line for line in ending if line.strip() and line[0] != "#"), "")
    if not (link := _LINK.match(last)):
        return text, False
    if link[2] == "-" and link[4] and not link[1].isdigit():  # the hyphen may be part of a name
        if all(map(_HYPHENATED.fullmatch, text.split("\n"))):
            raise InputError(
                f"{path}: {quoted(last)} may be an edge with a weight, or a name with a hyphen; "
                "write a -- b, or quote the name"
            )
        return text, False
    kinds = set()

    def plain(match: re.Match[str]) -> str:
        kinds.add(match[2] in _ARROWS)
        if len(kinds) > 1:
            number = text.count("\n", 0, match.start()) + 1
            raise error_at(path, number, "there are both edges and arcs; write an edge as two arcs")
        return " ".join(filter(None, match.group(1, 3, 4)))

    return _LINK.sub(plain, text), True in kinds


class _Weighted:
    """Its attributes are an edge's data. Copies of them share their keys, which halves their size.

    CPython leaves room for further attributes until it has seen some thirty instances without any.
    """

    def __init__(self) -> None:
        self.weight = 0


def _add_edges(graph: nx.Graph, table: Sheet, layout: Layout, decimals: Decimals) -> None:
    """It fills the graph's own dicts, which is several times faster than ``add_edge``."""
    nodes = graph._node
    after = graph._adj
    before = graph._pred if graph.is_directed() else graph._adj
    numbers = Numbers(table, decimals)
    weighted = [vars(_Weighted()) for _ in range(40)][-1]
    columns = layout.columns
    width, unused, node = None, False, lru_cache(2**16)(_number)  # one object for each node
    for row in table.below(layout.start):
        cells = row.cells if columns is None else _picked(row.cells, columns, layout.width)
        unused = unused or len(cells) < len(row.cells) - layout.has_index
        if len(cells) != width or "" in cells:
            width = _checked_width(row, cells, width, table)
        u = node(cells[0]) or _node(cells[0], row, table)
        v = node(cells[1]) or _node(cells[1], row, table)
        for end in (u, v):
            if end not in nodes:
                nodes[end], after[end] = {}, {}
                before.setdefault(end, {})
        if v in after[u]:
            hint = "" if graph.is_directed() else "; --directed reads the rows as arcs"
            raise table.fail(
                row, f"the edge {u}-{v} is listed twice, and parallel edges are not supported{hint}"
            )
        after[u][v] = before[v][u] = data = weighted.copy() if width == 3 else {}
        try:
            if data:
                data["weight"] = numbers[cells[2]]
        except InputError as error:
            raise table.misfit(row, error) from None
    numbers.finish()
    if width == 2 and columns is not None and columns[2:]:
        table.note("the column of the weights is empty, so the edges have none")
    if unused:
        table.note("only the columns of the two ends and the weight are used")


def _picked(cells: list[str], columns: Iterable[int], width: int) -> list[str]:
    return [*(cells[j] for j in columns if j < len(cells)), *cells[width:]]


def _checked_width(row: SheetLine, cells: list[str], width: int | None, table: Sheet) -> int:
    if len(cells) not in (2, 3) or not all(cells):
        raise table.misfit(row, f"expected two nodes and perhaps a weight, found {cells[:5]}")
    if width is not None:
        raise table.misfit(row, "some edges have a weight and some do not")
    return len(cells)


def _number(cell: str) -> int | None:
    is_plain = cell.isdigit() and cell.isascii() and cell[0] != "0" and len(cell) < 19
    return int(cell) if is_plain else None


def _node(cell: str, row: SheetLine, table: Sheet) -> Any:
    if not cell.isalnum() and f'"{cell}"' not in row.line:
        unpaired = any(cell.count(a) != cell.count(b) for a, b in ("()", "[]", "{}"))
        if unpaired or not re.search(r"\w", cell) or _NO_NODE.search(cell):
            raise table.fail(
                row, f"{cell!r} is hardly a node; if it is one, put it in double quotes"
            )
    return word_label(re.sub(r"^(-?[0-9]+)\.0$", r"\1", cell))
