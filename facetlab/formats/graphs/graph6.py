"""nauty's graph6, sparse6 and digraph6 (McKay)."""

import re
from collections.abc import Iterator
from contextlib import suppress

import networkx as nx

from facetlab.errors import InputError
from facetlab.formats.graphs.attributed_graphs import without_parallels
from facetlab.formats.graphs.dimacs import MAX_NODES
from facetlab.formats.readings import record
from facetlab.formats.text import FilePath, located, numbered_lines, read_text
from facetlab.runtime import limits

_HEADER = re.compile(">>((di)?graph|sparse)6<<")


def read_graph6_list(path: FilePath) -> Iterator[nx.Graph]:
    """The graphs of a file, one to a line, as geng and directg write them."""
    text = _HEADER.sub("", read_text(path))
    count = sum(bool(line.strip()) for _, line in numbered_lines(text))
    record(path, format="graph6", graphs=count)
    for number, line in numbered_lines(text):
        if line.strip():
            with located(path, number):
                graph = from_graph6(line.strip())
            yield graph


def read_graph6(text: str, path: FilePath) -> nx.Graph:
    """The one graph of a file."""
    lines = _HEADER.sub("", text).split()
    with located(path):
        if len(lines) != 1:
            raise InputError(
                f"it holds {len(lines)} graphs, and one is needed; search --graphs takes a list"
            )
        return from_graph6(lines[0])


def from_graph6(text: str) -> nx.Graph:
    """The graph of one line.

    >>> list(from_graph6("&DI?AO?").edges)
    [(0, 2), (0, 4), (3, 1), (3, 4)]
    """
    if text.startswith(";"):
        raise InputError("incremental sparse6 is not supported")
    with suppress(nx.NetworkXError, IndexError):
        if match := re.fullmatch("([:&]?)([?-~]+)", text):
            size, rest = nx.readwrite.graph6.data_to_n([ord(c) - 63 for c in match[2][:8]])
            if size > MAX_NODES:
                raise InputError(f"the graph declares more than {MAX_NODES:,} nodes")
            limits.require_graph(size, len(text) // 6)
            if match[1] == ":":
                return without_parallels(nx.from_sparse6_bytes(text.encode()))
            if not match[1]:
                return nx.from_graph6_bytes(text.encode())
            body = match[2][len(match[2][:8]) - len(rest) :]
            if len(body) == (size * size + 5) // 6:  # the matrix by rows, six bits a character
                bits = "".join(f"{ord(c) - 63:06b}" for c in body)[: size * size]
                graph = nx.empty_graph(size, nx.DiGraph)
                graph.add_edges_from(divmod(i, size) for i, bit in enumerate(bits) if bit == "1")
                return graph
    raise InputError(f"{text[:40]!r} is not a graph in graph6, sparse6 or digraph6")
