"""Graphs by name, as text, or from a file: everything that ``--graph`` takes."""

import os
import re
from collections.abc import Callable
from typing import Any

import networkx as nx

from facetlab.errors import InputError, LimitError
from facetlab.formats.graphs.graph6 import from_graph6
from facetlab.formats.sources import read_file
from facetlab.formats.text import FilePath
from facetlab.problems.edge_lists import read_edge_list

MAX_SIZE = 200_000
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


def read_graph(
    source: FilePath,
    directed: bool = False,
    *,
    format: str | None = None,
    header: bool | None = None,
    index: bool | None = None,
    exact_digits: bool = False,
) -> nx.Graph:
    """Read a graph from anything that the option ``--graph`` takes.

    Parameters
    ----------
    source
        A name such as ``K5`` or ``petersen``, ``g6:TEXT``, an edge list such as ``0-1,1-2``, or the
        path of a file.
    directed
        Whether the rows of a table are arcs. Every other format says so itself.
    format
        The name of the file's format. By default it is detected.
    header
        Whether a table has a header. By default that is detected.
    index
        Whether the first column of a table numbers its rows. By default that is detected.
    exact_digits
        Whether a file's weight 0.333333333333 is read as it stands, and not as 1/3.

    Returns
    -------
    networkx.Graph
        The graph, which is a ``DiGraph`` if the source has arcs.

    Examples
    --------
    >>> import facetlab as fl
    >>> sorted(fl.read_graph("grid2x2").edges), len(fl.read_graph("W5"))
    ([(0, 1), (0, 2), (1, 3), (2, 3)], 6)
    """
    options = {"header": header, "index": index, "exact_digits": exact_digits}
    graph = _read(source, format=format, directed=directed, **options)
    if directed and not graph.is_directed():
        raise InputError(f"--directed is for a table of arcs, and {source} is an undirected graph")
    return graph


def _read(source: FilePath, **options: Any) -> nx.Graph:
    text = os.fspath(source)
    for pattern, least, size, make in _NAMED if isinstance(source, str) else ():
        if match := re.fullmatch(pattern, text.strip().lower()):
            arguments = [int(group) for group in match.groups()]
            if min(arguments, default=least) < least:
                raise InputError(f"there is no graph {text}: the least size is {least}")
            if size(*arguments) > MAX_SIZE:
                raise LimitError(f"too large: {text} has over {MAX_SIZE:,} nodes and edges")
            return nx.convert_node_labels_to_integers(make(*arguments))
    if text.startswith(("g6:", "s6:", "d6:")):
        return from_graph6(text[3:])
    if os.path.exists(text) or text == "-" or re.search(r"^[^\"]*(/|\.[a-zA-Z]\w*$)", text):
        return read_file(text, "graph", **options)
    if not re.search("[->,]", text) and not text.isdigit():
        raise InputError(
            f"unknown graph {text!r}: it is not a file, an edge list such as 0-1,1-2, or a name "
            "such as K5, K2,3, C7, P4, W5, petersen, grid3x4 or g6:TEXT"
        )
    return read_edge_list(text)
