"""Graphs by name, as text, or from a file: everything that ``--graph`` takes."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress

import networkx as nx

from facetlab.errors import InputError, LimitError
from facetlab.formats.attributed_graphs import read_gml, read_graphml, without_parallels
from facetlab.formats.dimacs import MAX_NODES, read_col, read_stp
from facetlab.formats.edge_tables import read_edge_table
from facetlab.formats.sndlib import read_sndlib
from facetlab.formats.text import FilePath, located, read_text, suffix
from facetlab.formats.tsplib import read_tsplib
from facetlab.problems.options import read_edge_list

MAX_SIZE = 200_000
_HEADER = re.compile(">>(graph|sparse)6<<")
_TABLES = (".csv", ".tsv", ".txt", ".edges", ".edgelist", "")
_N = "([0-9]{1,18})"
# Pattern, least argument, number of nodes and edges, and the graph.
_NAMED: list[tuple[str, int, Callable[..., int], Callable[..., nx.Graph]]] = [
    (f"k{_N}", 1, lambda n: n * (n + 1) // 2, nx.complete_graph),
    (f"k{_N},{_N}", 1, lambda a, b: a * b + a + b, nx.complete_bipartite_graph),
    (f"c{_N}", 3, lambda n: 2 * n, nx.cycle_graph),
    (f"p{_N}", 1, lambda n: 2 * n, nx.path_graph),
    (f"w{_N}", 3, lambda n: 3 * n, lambda n: nx.wheel_graph(n + 1)),
    (f"grid{_N}x{_N}", 1, lambda a, b: 3 * a * b, nx.grid_2d_graph),
    ("petersen", 0, lambda: 25, nx.petersen_graph),
]


def read_graph(source: FilePath, directed: bool = False) -> nx.Graph:
    """A named graph, ``g6:TEXT``, an edge list such as ``0-1,1-2``, or a file.

    With `directed`, the rows of a table are arcs. Every other format says so itself.

    >>> sorted(read_graph("grid2x2").edges), len(read_graph("W5"))
    ([(0, 1), (0, 2), (1, 3), (2, 3)], 6)
    """
    graph = _read(source, directed)
    if directed and not graph.is_directed():
        raise InputError(f"--directed is for a table of arcs, and {source} is an undirected graph")
    return graph


def _read(source: FilePath, directed: bool) -> nx.Graph:
    text = os.fspath(source)
    for pattern, least, size, make in _NAMED if isinstance(source, str) else ():
        if match := re.fullmatch(pattern, text.strip().lower()):
            arguments = [int(group) for group in match.groups()]
            if min(arguments, default=least) < least:
                raise InputError(f"there is no graph {text}: the least size is {least}")
            if size(*arguments) > MAX_SIZE:
                raise LimitError(f"too large: {text} has over {MAX_SIZE:,} nodes and edges")
            return nx.convert_node_labels_to_integers(make(*arguments))
    if text.startswith(("g6:", "s6:")):
        return _graph6(text[3:])
    if os.path.exists(text) or text == "-" or re.search(r"^[^\"]*(/|\.[a-zA-Z]\w*$)", text):
        return _read_file(text, directed)
    if not re.search("[->,]", text) and not text.isdigit():
        raise InputError(
            f"unknown graph {text!r}: it is not a file, an edge list such as 0-1,1-2, or a name "
            "such as K5, K2,3, C7, P4, W5, petersen, grid3x4 or g6:TEXT"
        )
    return read_edge_list(text)


def read_graph6_list(path: FilePath) -> Iterator[nx.Graph]:
    """The graphs of a graph6 or sparse6 file, one to a line, as geng writes them."""
    for number, line in enumerate(_HEADER.sub("", read_text(path)).split("\n"), 1):
        if line.strip():
            with located(path, number):
                graph = _graph6(line.strip())
            yield graph


def graph_reader(text: str, path: FilePath) -> Callable[[str, FilePath], nx.Graph] | None:
    """The reader that the start of the text or the file's name asks for; None for a table."""
    start = text[:10_000].lstrip()
    marked = (read for _, pattern, read in _FORMATS if re.search(pattern, start, re.I | re.M))
    named = (read for endings, _, read in _FORMATS if suffix(path) in endings)
    return next(named, None) or next(marked, None)


def _read_file(path: str, directed: bool) -> nx.Graph:
    text = read_text(path)
    if (read := graph_reader(text, path)) is not None:
        return read(text, path)
    if suffix(path) not in _TABLES:
        endings = [ending for endings, _, _ in _FORMATS for ending in endings]
        raise InputError(f"{path}: a graph's file ends in {' '.join([*endings, *_TABLES])}")
    return read_edge_table(text, path, directed)


def _read_one_graph6(text: str, path: FilePath) -> nx.Graph:
    lines = _HEADER.sub("", text).split()
    with located(path):
        if len(lines) != 1:
            raise InputError(
                f"it holds {len(lines)} graphs, and one is needed; search --graphs takes a list"
            )
        return _graph6(lines[0])


def _graph6(text: str) -> nx.Graph:
    if text.startswith(("&", ";")):
        raise InputError("digraph6 and incremental sparse6 are not supported")
    with suppress(nx.NetworkXError, IndexError):
        if re.fullmatch("[?-~]+", text):
            return nx.from_graph6_bytes(text.encode())
        if re.fullmatch(":[?-~]+", text):
            if nx.readwrite.graph6.data_to_n([ord(c) - 63 for c in text[1:9]])[0] > MAX_NODES:
                raise InputError(f"the graph declares more than {MAX_NODES:,} nodes")
            return without_parallels(nx.from_sparse6_bytes(text.encode()))
    raise InputError(f"{text[:40]!r} is not a graph in graph6 or sparse6")


# Endings, what marks the format in a file with any other name, and the reader.
_FORMATS: list[tuple[tuple[str, ...], str, Callable[[str, FilePath], nx.Graph]]] = [
    (
        (".g6", ".graph6", ".s6", ".sparse6"),
        r"\A(>>(graph|sparse)6<<|:?[?-~]++\s*\Z)",
        _read_one_graph6,
    ),
    ((".graphml",), "<graphml", read_graphml),
    ((".gml",), r"^graph\s*\[", read_gml),
    ((), r"\A\?SNDlib", read_sndlib),
    ((".stp",), r"\A33D32945", read_stp),
    ((".col",), r"^p (edge|col) ", read_col),
    ((".tsp", ".atsp"), r"^DIMENSION\s*:\s*[0-9]", read_tsplib),
]
