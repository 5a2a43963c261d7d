"""Automorphisms of graphs with marked node sets, by igraph's BLISS."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import networkx as nx

Mark = tuple[Hashable, Collection[Hashable]]


def automorphisms(graph: nx.Graph, marks: Iterable[Mark] = ()) -> list[dict[Hashable, Hashable]]:
    """Generators of the automorphisms that map each marked set to one of the same kind.

    >>> automorphisms(nx.cycle_graph(4), [("root", {0})])
    [{0: 0, 1: 3, 2: 2, 3: 1}]
    """
    nodes = list(graph)
    coloured, colours = _coloured(graph, list(marks))
    return [
        {node: nodes[image] for node, image in zip(nodes, images)}
        for images in coloured.automorphism_group(color=colours)
    ]


def _coloured(graph: nx.Graph, marks: Sequence[Mark]) -> tuple[Any, list[int]]:
    """The graph with one more node for each mark, coloured by its kind."""
    import igraph

    place = {node: i for i, node in enumerate(graph)}
    kinds = sorted({kind for kind, _ in marks}, key=repr)
    edges = [(place[u], place[v]) for u, v in graph.edges]
    edges += [(i, place[v]) for i, (_, nodes) in enumerate(marks, len(place)) for v in set(nodes)]
    colours = [0] * len(place) + [1 + kinds.index(kind) for kind, _ in marks]
    return igraph.Graph(len(colours), edges, directed=graph.is_directed()), colours
