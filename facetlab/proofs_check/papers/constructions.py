"""Graphs for hypotheses on several highly connected parts, which no small graph meets.

A construction only proposes a graph. The claim still tests its hypothesis on it.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, combinations, pairwise, product
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import ring
from facetlab.enumeration.isomorphism import canonical_form


def cliques(sizes: Iterable[int]) -> tuple[nx.Graph, list[range]]:
    """Disjoint cliques, and their node sets."""
    parts = [range(start, stop) for start, stop in pairwise(accumulate(sizes, initial=0))]
    graph = nx.empty_graph(parts[-1].stop)
    graph.add_edges_from(edge for part in parts for edge in combinations(part, 2))
    return graph, parts


def joined_cliques(size: int, links: Iterable[int]) -> Iterator[nx.Graph]:
    """Two cliques with a number of `links` between them, in every way up to isomorphism."""
    base, sides = cliques([size, size])
    seen = set()
    for chosen in (c for count in links for c in combinations(product(*sides), count)):
        degrees = [sorted(sum(v in edge for edge in chosen) for v in side) for side in sides]
        if all([sum(v in e for e in chosen) for v in side] == d for side, d in zip(sides, degrees)):
            graph = nx.Graph([*base.edges, *chosen])
            if (form := canonical_form(graph)) not in seen:
                seen.add(form)
                yield graph


def described(graph: nx.Graph, k: int, *witness: Any) -> nx.Graph:
    """`graph`, carrying the connectivity and the witness that it was built for."""
    graph.graph.update(k=k, witness=witness)
    return graph


def complete_on(sizes: Sequence[int], deleted: int, k: int) -> nx.Graph:
    """A complete graph, with parts of these `sizes` and a set Z of `deleted` nodes."""
    graph, (*parts, Z) = cliques([*sizes, deleted])
    return described(nx.complete_graph(graph), k, parts, Z)


def wheel(k: int, p: int, deleted: int, seed: int, spare: int = 0) -> nx.Graph:
    """The configuration of F-node-partitions: a clique V0, and a cycle of p single nodes.

    Each of those is adjacent to all of Z and to k - |Z| - 1 nodes of V0. With seed 0 they take the
    nodes of V0 in turn, and otherwise at random. V0 and Z together are a clique.
    """
    graph, (hub, *singles, Z) = cliques([k + 2 + spare, *[1] * p, deleted])
    rim, count, rng = [part[0] for part in singles], k - deleted - 1, random.Random(seed)
    spokes = [
        (u, v)
        for i, v in enumerate(rim)
        for u in (
            rng.sample(hub, count) if seed else [(i * count + j) % len(hub) for j in range(count)]
        )
    ]
    graph.add_edges_from([*ring(rim), *spokes, *product(Z, [*hub, *rim])])
    return described(graph, k, [hub, *singles], Z, spokes)


def wheels_with_a_clique(k: int) -> Iterator[nx.Graph]:
    """The same with p = 3, Z empty and a clique as V1: alone, and with each further edge to V0."""
    base, (hub, first, (second,), (third,)) = cliques([3 * (k - 1), k + 2, 1, 1])
    spokes = list(zip(hub, [*first[2:], *[second] * (k - 1), *[third] * (k - 1)][1:]))
    base.add_edges_from([*spokes, (first[0], second), (second, third), (third, first[1])])
    graphs = (nx.Graph([*base.edges, edge]) for edge in product(hub, first))
    for graph in {canonical_form(graph): graph for graph in graphs}.values():
        yield described(graph, k, [hub, first, [second], [third]], [], spokes)


def rings_of_cliques(k: int, p: int, deleted: int) -> Iterator[nx.Graph]:
    """The configuration of SP-node-partitions: p cliques in a ring, each matched to Z.

    It comes alone, and with each further edge between two neighbouring cliques.
    """
    base, (*parts, Z) = cliques([*[k + 2] * p, deleted])
    width = (k - deleted + 1) // 2
    for part, following in ring(parts):
        base.add_edges_from([*zip(part[:width], following[width:]), *zip(part[2 * width :], Z)])
    graphs = (nx.Graph([*base.edges, edge]) for edge in product(parts[0], parts[1]))
    for graph in {canonical_form(graph): graph for graph in graphs}.values():
        yield described(graph, k, parts, Z)
