"""Graphs for hypotheses that no small graph meets.

A construction only proposes a graph. The claim still tests its hypothesis on it.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import (
    combinations,
    combinations_with_replacement,
    cycle,
    islice,
    permutations,
    product,
)
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import ring
from facetlab.enumeration.isomorphism import canonical_form, up_to_symmetry
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs, is_k_connected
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


# Graphs with a node set W to contract, for section 2.5. Each carries its connectivity k, its set W, and
# the edges `ones` on which x is held at 1 so that the extreme points stay few.


def marked(graph: nx.Graph, k: int, W: Iterable[Any], ones: Iterable[Any] = ()) -> nx.Graph:
    """`graph` with its nodes in order, carrying what it was built for."""
    made = nx.empty_graph(sorted(graph))
    made.add_edges_from(sorted(map(sorted, graph.edges)))
    made.graph.update(k=k, W=frozenset(W), ones=[sorted(edge) for edge in ones])
    return made


def replaced(graph: nx.Graph, k: int, w: int, inner: nx.Graph, ends: Sequence[int]) -> nx.Graph:
    """`graph` with `inner`, at 1, in the place of w. The edges of w go to its nodes `ends`."""
    W = [w, *range(len(graph), len(graph) + len(inner) - 1)]
    inside = [(W[u], W[v]) for u, v in inner.edges]
    outside = [edge for edge in graph.edges if w not in edge]
    links = [(W[end], v) for end, v in zip(ends, graph[w])]
    return marked(nx.Graph([*inside, *outside, *links]), k, W, inside)


def nodes_of_degree(graphs: Iterable[nx.Graph], degree: int) -> Iterator[tuple[nx.Graph, int]]:
    """Each graph with each such node, up to symmetry."""
    for graph in graphs:
        fitting = (v for v in graph if len(graph[v]) == degree)
        yield from ((graph, w) for w in up_to_symmetry(graph, fitting, lambda v: [("w", [v])]))


def with_a_clique(k: int, max_nodes: int) -> Iterator[nx.Graph]:
    """k-connected graphs in which a node of degree k has become a clique of k nodes."""
    for graph, w in nodes_of_degree(Graphs(max_nodes, node_connectivity=k), k):
        yield replaced(graph, k, w, nx.complete_graph(k), range(k))


def three_cliques(k: int) -> Iterator[nx.Graph]:
    """Cliques of k, k, and k or k + 1 nodes, with 1 to k - 1 edges between any two, dealt in turn.

    x is free only inside the last one.
    """
    for last, widths in product((k, k + 1), combinations_with_replacement(range(1, k), 3)):
        graph, parts = cliques([k, k, last])
        for (left, right), width in zip(ring([cycle(part) for part in parts]), widths):
            graph.add_edges_from((next(left), next(right)) for _ in range(width))
        if is_k_connected(graph, k):
            yield marked(graph, k, parts[0], (e for e in graph.edges if min(e) not in parts[2]))


def with_cycles() -> Iterator[nx.Graph]:
    """For k = 2: a node of degree 4 has become a cycle, or two triangles that touch or have a bridge."""
    shapes = [
        (nx.cycle_graph(3), (0, 0, 1, 2)),
        (nx.cycle_graph(4), (0, 1, 2, 3)),
        (nx.windmill_graph(2, 3), (1, 2, 3, 4)),
        (nx.barbell_graph(3, 0), (0, 1, 4, 5)),
    ]
    bases = nodes_of_degree(Graphs(6, node_connectivity=3, max_edges=10), 4)
    made = (
        replaced(graph, 2, w, inner, order)
        for (graph, w), (inner, ends) in product(bases, shapes)
        for order in sorted({*permutations(ends)})
    )
    yield from {canonical_form(g, [("W", g.graph["W"])]): g for g in made}.values()


def windmills(k: int) -> Iterator[nx.Graph]:
    """W is matched to 2k blades, which are disjoint edges, or a 4-cycle and disjoint edges.

    W is a clique, or two cliques that share k - 1 nodes. Each blade gets the degree k + 1 by edges at 1
    to k - 1 hubs. Condition 2 of Lemma 4 asks that all of δ(W) be fractional, and here it can be 1/2.
    """
    spine = range(4, k + 3)
    shapes = [[[*range(2 * k)]], [[0, 1, *spine], [2, 3, *spine]]]
    for shape, closed in product(shapes, (False, True)):
        inside = [edge for clique in shape for edge in combinations(clique, 2)]
        graph = nx.Graph(inside)
        W, blades = sorted(graph), range(len(graph), len(graph) + 2 * k)
        graph.add_edges_from([*zip(W, blades), *zip(blades[::2], blades[1::2])])
        graph.add_edges_from(ring(blades[:4]) if closed else ())
        hubs = cycle(range(len(graph), len(graph) + k - 1))
        spokes = [(v, next(hubs)) for v in blades for _ in range(k + 1 - len(graph[v]))]
        yield marked(nx.Graph([*graph.edges, *spokes]), k, W, [*inside, *spokes])
