"""Laureana (2019), section 3.2: 3-connected graphs without a Hamiltonian cycle."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product

import networkx as nx

from facetlab.problems import TSP
from facetlab.proofs_check.conjectures.assertions import valid
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.laureana2019 import CITATION


def with_stable_sets(size: int, counts: tuple[int, ...]) -> nx.Graph:
    """A clique V' of this `size`. For each of `counts`, a set T of that many nodes sees a triple W."""
    graph = nx.complete_graph(size)
    for i, count in enumerate(counts):
        graph.add_edges_from(
            product(range(len(graph), len(graph) + count), range(3 * i, 3 * i + 3))
        )
    graph.graph.update(size=size, counts=counts)
    return graph


def built(most: int, max_nodes: int) -> Iterator[nx.Graph]:
    """All with up to `most` triples, also those whose V' or T is too small."""
    for q in range(1, most + 1):
        for counts in combinations_with_replacement(range(1, max_nodes), q):
            sizes = range(3 * q, max_nodes - sum(counts) + 1)
            yield from (with_stable_sets(size, counts) for size in sizes)


NO_TOUR = valid(lambda p: [p.x(p.edges) <= 0])
PAPER = CITATION.continued(
    instances=TSP,
    measures=lambda p, _: {"q": len(p.graph.graph["counts"])},
    assumes={
        "the clique has a node outside the triples": lambda p: (
            p.graph.graph["size"] > 3 * len(p.graph.graph["counts"])
        ),
        "each set T has at least three nodes": lambda p: min(p.graph.graph["counts"]) >= 3,
    },
)
PAPER.claim(
    "prop-3.2.1",
    "A clique of four or more nodes, with three or more new nodes that are each adjacent to the same "
    "three of them, has no Hamiltonian cycle.",
    NO_TOUR,
    graphs=Constructed("cliques with a stable set on a triple,", lambda n: built(1, n), 10),
)
PAPER.claim(
    "prop-3.2.2",
    "Nor has a clique of more than 3q nodes with such a set of new nodes on each of q disjoint triples.",
    NO_TOUR,
    graphs=Constructed(
        "cliques with stable sets on disjoint triples,", lambda n: built(n // 6, n), 13
    ),
)
