"""Rehfeldt, Franz and Koch (2020): graphs on which relaxations have gaps, as few small ones do."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from math import isqrt

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, Graphs
from facetlab.proofs_check.papers.constructions import distinct

# Flows from the root 0 to the terminals 1 and 2 rejoin at node 5. Without flow balance there is a gap.
REJOINING = [(0, 3), (0, 4), (3, 1), (4, 2), (3, 5), (4, 5), (5, 6), (6, 1), (6, 2)]
# A cube without a corner: each neighbour of 0 leads to two of 1, 2 and 3, and half of each will do.
CUBE = [(0, 4), (0, 5), (0, 6), (4, 1), (4, 2), (5, 2), (5, 3), (6, 1), (6, 3)]


def around_rejoining(kind: type[nx.Graph]) -> Constructed:
    """Graphs or digraphs for the root 0."""

    def build(_: int) -> Iterator[nx.Graph]:
        yield from (nx.complete_graph(n, kind) for n in (3, 4))
        for graph in (nx.complete_graph(n, kind) for n in (3, 4, 5)):
            graph.remove_edges_from((v, 0) for v in range(1, 5) if graph.is_directed())
            yield from [graph] if graph.is_directed() or len(graph) == 5 else []
        yield kind(CUBE)
        for added in subsets(nx.non_edges(kind(REJOINING)), 0, 1):
            yield kind([*REJOINING, *added])

    words = "complete graphs to 5 nodes"
    if kind is nx.DiGraph:
        words += " without arcs into the root, and to 4 with them"
    words += ", a cube without a corner, and a graph in which two flows rejoin, "
    words += f"plus any one {'arc' if kind is nx.DiGraph else 'edge'},"
    return Constructed(words, build, 7)


def around_cube(small: Graphs, words: str) -> Constructed:
    """The `small` graphs, and those near one with independence number 4 that has gaps."""

    def build(max_nodes: int) -> Iterator[nx.Graph]:
        yield from (graph for graph in small if len(graph) <= max_nodes)
        additions = subsets(nx.non_edges(nx.Graph(CUBE)), 0, 2)
        yield from distinct(nx.Graph([*CUBE, *added]) for added in additions)

    return Constructed(f"{words}, and a cube without a corner plus up to two edges,", build, 7)


def _hubs(max_nodes: int) -> list[nx.Graph]:
    graphs = list(Graphs(min(max_nodes, 5), connected=True))
    for count in range(3, max_nodes - 2):
        for stars in combinations_with_replacement(subsets(range(3), 2), count):
            graph = nx.Graph([(hub, v) for v, star in enumerate(stars, 3) for hub in star])
            graphs += [graph] if len(set(stars)) >= 3 else []
    return distinct(graphs)


def _rings(max_nodes: int) -> Iterator[nx.Graph]:
    return (nx.cycle_graph(k * k + k) for k in range(3, isqrt(max_nodes) + 1))


HUBS = Constructed("connected graphs to 5 nodes, and nodes around three hubs,", _hubs, 7)
HUBS_AND_LEAF = Constructed(
    "connected graphs to 5 nodes, nodes around three hubs, and a cube without a corner plus a leaf,",
    lambda max_nodes: [*_hubs(min(max_nodes, 7)), nx.Graph([*CUBE, (4, 7)])],
    8,
)
RINGS = Constructed("the instances I_k", _rings, 56)
