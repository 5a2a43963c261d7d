"""Graphs by name, as text, or from a file: everything that ``--graph`` takes."""

import os
import re
from collections.abc import Callable, Iterator

import networkx as nx

from facetlab.errors import InputError, LimitError
from facetlab.formats.dimacs import read_col, read_stp
from facetlab.formats.edge_tables import read_edge_table
from facetlab.formats.sndlib import read_sndlib
from facetlab.formats.text import FilePath, located, read_text, suffix
from facetlab.formats.tsplib import read_tsplib
from facetlab.problems.options import read_edge_list

MAX_SIZE = 200_000
_READERS = {".tsp": read_tsplib, ".atsp": read_tsplib, ".col": read_col, ".stp": read_stp}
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


def read_graph(source: FilePath) -> nx.Graph:
    """A named graph, ``g6:TEXT``, an edge list such as ``0-1,1-2``, or a file.

    >>> sorted(read_graph("grid2x2").edges), len(read_graph("W5"))
    ([(0, 1), (0, 2), (1, 3), (2, 3)], 6)
    """
    text = os.fspath(source)
    for pattern, least, size, make in _NAMED if isinstance(source, str) else ():
        if match := re.fullmatch(pattern, text.strip().lower()):
            arguments = [int(group) for group in match.groups()]
            if min(arguments, default=least) < least:
                raise InputError(f"there is no graph {text}: the least size is {least}")
            if size(*arguments) > MAX_SIZE:
                raise LimitError(f"too large: {text} has over {MAX_SIZE:,} nodes and edges")
            return nx.convert_node_labels_to_integers(make(*arguments))
    if text.startswith("g6:"):
        return _graph6(text[3:])
    if os.path.exists(text) or text == "-" or re.search(r"^[^\"]*(/|\.[a-zA-Z]\w*$)", text):
        return _read_file(text)
    if not re.search("[->,]", text) and not text.isdigit():
        raise InputError(
            f"unknown graph {text!r}: it is not a file, an edge list such as 0-1,1-2, or a name "
            "such as K5, K2,3, C7, P4, W5, petersen, grid3x4 or g6:TEXT"
        )
    return read_edge_list(text)


def read_graph6_list(path: FilePath) -> Iterator[nx.Graph]:
    """The graphs of a graph6 file, one to a line, as geng writes them."""
    for number, line in enumerate(read_text(path).replace(">>graph6<<", "").split("\n"), 1):
        if line.strip():
            with located(path, number):
                graph = _graph6(line.strip())
            yield graph


def _read_file(path: str) -> nx.Graph:
    text, kind = read_text(path), suffix(path)
    if kind in (".g6", ".graph6") or text.startswith(">>graph6<<"):
        lines = text.replace(">>graph6<<", "").split()
        with located(path):
            if len(lines) != 1:
                raise InputError(f"it holds {len(lines)} graphs, and one is needed")
            return _graph6(lines[0])
    if text.startswith("?SNDlib"):
        return read_sndlib(text, path)
    if kind in _READERS:
        return _READERS[kind](text, path)
    if kind not in _TABLES:
        raise InputError(f"{path}: a graph's file ends in {' '.join(['.g6', *_READERS, *_TABLES])}")
    return read_edge_table(text, path)


def _graph6(text: str) -> nx.Graph:
    try:
        if re.fullmatch("[?-~]+", text):
            return nx.from_graph6_bytes(text.encode())
    except (nx.NetworkXError, ValueError, IndexError):
        pass
    raise InputError(f"{text[:40]!r} is not a graph in graph6")
