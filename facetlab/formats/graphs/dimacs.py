"""DIMACS ``.col`` and SteinLib ``.stp`` files. Nodes keep their numbers, from 1."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from facetlab.algebra.numbers import exact
from facetlab.errors import InputError
from facetlab.formats.decimals import Decimals
from facetlab.formats.text import FilePath, located, note, numbered_lines
from facetlab.runtime.limits import require_graph

MAX_NODES = 2_000_000


def read_col(text: str, path: FilePath, decimals: Decimals) -> nx.Graph:
    """The graph. An edge may be listed, and counted, in both directions."""
    graph, declared, listed = nx.Graph(), None, 0
    for number, (key, *words) in _lines(text):
        with located(path, number):
            if key == "p" and len(words) == 3:
                graph, declared = _nodes(words[1], nx.Graph), exact(words[2])
            elif key == "e" and len(words) == 2:
                graph.add_edge(*(_node(graph, word) for word in words))
                listed += 1
            elif key == "n" and len(words) == 2:
                graph.nodes[_node(graph, words[0])]["weight"] = decimals.number(words[1])
            elif key != "c":
                raise InputError("expected 'c ...', 'p edge N M', 'e U V' or 'n V WEIGHT'")
    if declared not in (listed, graph.size(), 2 * graph.size()):
        raise InputError(f"{path}: its 'p' line must declare the {listed} edges that it lists")
    return graph


def read_stp(text: str, path: FilePath, decimals: Decimals) -> nx.Graph:
    """The graph with its weights, and with ``terminals`` and ``root`` if the file has them."""
    directed = any(
        words[0] == "a" and len(words) > 2 and words[1].isdigit() for _, words in _lines(text)
    )
    graph, section = nx.Graph(), ""
    counts = {"edges": 0, "arcs": 0, "terminals": 0}
    declared = {}
    for number, (key, *words) in _lines(text):
        with located(path, number):
            if key in ("section", "end"):
                section = " ".join(words)
                if section not in ("", "comment", "comments", "graph", "terminals", "coordinates"):
                    note(path, f"the section {section} in line {number} is not used")
            elif section not in ("graph", "terminals") or key.startswith("#"):
                continue
            elif key == "nodes" and len(words) == 1:
                graph = _nodes(words[0], nx.DiGraph if directed else nx.Graph)
            elif key in counts and len(words) == 1:
                declared[key] = exact(words[0])
            elif key in ("e", "a") and len(words) in (2, 3):
                _add_link(graph, words, decimals, both_ways=directed and key == "e")
                counts["edges" if key == "e" else "arcs"] += 1
            elif key == "t" and len(words) in (1, 2):
                counts["terminals"] += 1
                if words[1:]:
                    graph.nodes[_node(graph, words[0])]["weight"] = decimals.number(words[1])
                else:
                    graph.graph.setdefault("terminals", []).append(_node(graph, words[0]))
            elif key == "root" and len(words) == 1:
                graph.graph["root"] = _node(graph, words[0])
            elif key in ("tp", "rootp"):
                raise InputError(
                    "it has prizes, and facetlab has no prize-collecting Steiner problem"
                )
            else:
                raise InputError(f"{key!r} with {len(words)} values is not a line of this section")

    # What was read must agree with what the file declares.
    counts["edges"] += 0 if "arcs" in declared else counts["arcs"]
    for key, count in declared.items():
        if count != counts[key]:
            raise InputError(f"{path}: it declares {count} {key}, and lists {counts[key]}")
    if not directed and (repeated := counts["edges"] - graph.size()) > 0:
        note(path, f"{repeated:,} lines repeat an edge with its cost, and each edge is taken once")
    if not graph:
        raise InputError(f"{path}: no 'SECTION Graph' declares any nodes")
    return graph


def _add_link(graph: nx.Graph, words: list[str], decimals: Decimals, both_ways: bool) -> None:
    u, v = (_node(graph, word) for word in words[:2])
    data = {"weight": decimals.number(words[2])} if words[2:] else {}
    if graph.get_edge_data(u, v, data) != data:
        raise InputError(f"{u}-{v} is listed with two costs, and parallel edges are not supported")
    graph.add_edges_from([(u, v), (v, u)] if both_ways else [(u, v)], **data)


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    return ((i, words) for i, line in numbered_lines(text) if (words := line.lower().split()))


def _nodes(word: str, kind: Any) -> nx.Graph:
    count = exact(word)
    if not isinstance(count, int) or not 1 <= count <= MAX_NODES:
        raise InputError(f"the number of nodes must be between 1 and {MAX_NODES:,}")
    require_graph(count, 0)
    return nx.empty_graph(range(1, count + 1), kind)


def _node(graph: nx.Graph, word: str) -> Any:
    if (node := exact(word)) not in graph:
        raise InputError(f"node {word} is not among the {len(graph)} that are declared")
    return node
