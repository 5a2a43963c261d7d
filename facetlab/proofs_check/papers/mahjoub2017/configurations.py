"""Graphs for hypotheses on several highly connected parts, which no small graph meets.

A construction only proposes a graph. The claim still tests its hypothesis on it.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, cycle, islice, product
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import ring
from facetlab.proofs_check.papers.constructions import cliques, distinct


def matched_cliques(k: int, more: int) -> Iterator[nx.Graph]:
    """Two cliques of k + 2 nodes, with a matching of k + 1 edges and up to `more` further links."""
    base, sides = cliques([k + 2, k + 2])
    base.add_edges_from(list(zip(*sides))[1:])
    level = [described(base, k, sides)]
    for _ in range(more):
        yield from level
        level = distinct(h for graph in level for h in with_one_of(graph, product(*sides)))
    yield from level


def described(graph: nx.Graph, k: int, *witness: Any) -> nx.Graph:
    """`graph`, carrying the connectivity and the witness that it was built for."""
    graph.graph.update(k=k, witness=witness)
    return graph


def complete_on(sizes: Sequence[int], deleted: int, k: int) -> nx.Graph:
    """A complete graph, with parts of these `sizes` and a set Z of `deleted` nodes."""
    graph, (*parts, Z) = cliques([*sizes, deleted])
    return described(nx.complete_graph(graph), k, parts, Z)


def changed(graph: nx.Graph, add: Iterable[Any] = (), remove: Iterable[Any] = ()) -> nx.Graph:
    """A copy with other edges, which carries the same witness."""
    copy = graph.copy()
    copy.remove_edges_from(remove)
    copy.add_edges_from(add)
    return copy


def with_one_of(graph: nx.Graph, edges: Iterable[Any]) -> list[nx.Graph]:
    """`graph` with one of the `edges` that it lacks, in every way up to isomorphism."""
    return distinct(changed(graph, [edge]) for edge in edges if not graph.has_edge(*edge))


def hollow(graph: nx.Graph) -> nx.Graph:
    """A copy without the edges inside the parts of its witness."""
    parts = graph.graph["witness"][0]
    return changed(graph, remove=(edge for part in parts for edge in combinations(part, 2)))


def halved(graph: nx.Graph, links: Iterable[Any]) -> nx.Graph:
    """A copy in which only the `links` join the two halves of the first part."""
    part = graph.graph["witness"][0][0]
    left, right = part[: len(part) // 2], part[len(part) // 2 :]
    return changed(graph, links, product(left, right))


def wheel(k: int, sizes: Sequence[int], near: Sequence[int], seed: int = 0) -> nx.Graph:
    """The configuration of F-node-partitions: cliques V0, ..., Vp of these `sizes`, and a clique Z.

    All of V0 is adjacent to Z. The others form a ring, and Vi has edges to `near[i - 1]` nodes of Z,
    and as F to k - 1 - `near[i - 1]` nodes of V0. With seed 0 they take the nodes of V0 in turn, and
    otherwise at random. The edges that leave a Vi start at different nodes, as far as it has them.
    """
    graph, (hub, *rim, Z) = cliques([*sizes, max(near)])
    rng, turn, spokes = random.Random(seed), cycle(hub), []
    for part, z in zip(rim, near):
        ends = rng.sample(hub, k - z - 1) if seed else list(islice(turn, k - z - 1))
        own = cycle(part)
        spokes += list(zip(ends, own))
        graph.add_edges_from(zip(Z[:z], own))
    links = [(part[-1], following[-2:][0]) for part, following in ring(rim)]
    graph.add_edges_from([*links, *spokes, *product(Z, hub)])
    return described(graph, k, [hub, *rim], Z, spokes)


def ring_of_cliques(k: int, sizes: Sequence[int], deleted: int) -> nx.Graph:
    """The configuration of SP-node-partitions: cliques in a ring, each matched to a clique Z.

    Neighbours are joined by ⌈(k - |Z|)/2⌉ edges, and no two of all these edges meet outside Z.
    """
    graph, (*parts, Z) = cliques([*sizes, deleted])
    width = (k - deleted + 1) // 2
    for part, following in ring(parts):
        graph.add_edges_from([*zip(part[width:], Z), *zip(part[-width:], following)])
    return described(graph, k, parts, Z)


def rewired_rings(k: int, p: int) -> list[nx.Graph]:
    """Such rings with |Z| = k - 1 and two edges between neighbours, which are alike all round."""
    plain = ring_of_cliques(k, [k + 2] * p, k - 1)
    pairs = ring(plain.graph["witness"][0])
    bare = changed(plain, remove=[(part[-1], following[0]) for part, following in pairs])
    return distinct(
        changed(bare, [(part[i], following[j]) for part, following in pairs for i, j in places])
        for places in combinations(product(range(k + 2), repeat=2), 2)
    )
