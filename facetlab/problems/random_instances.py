"""Seeded instances like those of the papers' experiments."""

import math
import random
from collections.abc import Hashable
from itertools import combinations, product

import networkx as nx

from facetlab.errors import InputError
from facetlab.problems import GeneralizedBranchVertices, HopConstrained, VertexSeparator


def random_separator(
    graph: nx.Graph, terminals: int, degree: int, seed: int = 0
) -> VertexSeparator:
    """`graph` with new terminals t0, t1, ..., each adjacent to 2 to `degree` nodes of its own.

    This follows Cornaz et al. (2019), section 7.
    """
    rng, grown = random.Random(seed), nx.Graph(graph)
    free = rng.sample(list(graph), len(graph))
    names: list[Hashable] = [f"t{i}" for i in range(terminals)]
    if degree < 2 or 2 * terminals > len(free) or any(name in graph for name in names):
        raise InputError("each terminal needs a new name, and at least two neighbours of its own")
    for i, name in enumerate(names):
        count = min(rng.randint(2, degree), len(free) - 2 * (terminals - 1 - i))
        grown.add_edges_from((name, free.pop()) for _ in range(count))
    return VertexSeparator(grown, names)


def random_clustered(k: int, n: int, density: int, seed: int = 0) -> GeneralizedBranchVertices:
    """k clusters, n nodes, and ⌊n - 1 + density·⌈√n⌉/2⌋ edges (Laureana 2019, section 4.7.1).

    The thesis does not say how it places the edges. Here the nodes form layers with one node of each
    cluster, each layer gets a random tree, and the other edges are random. So there is a solution.
    """
    rng, size = random.Random(seed), math.floor(n - 1 + density * math.ceil(math.sqrt(n)) / 2)
    pairs = [(u, v) for u, v in combinations(range(n), 2) if (u - v) % max(k, 1)]
    if not 2 <= k <= n or size > len(pairs):
        raise InputError(f"{k} clusters on {n} nodes have no room for {size} edges")
    graph = nx.empty_graph(n)
    for start in range(0, n, k):
        layer = range(start, min(start + k, n))
        order = rng.sample(layer, len(layer))
        graph.add_edges_from((v, rng.choice(order[:i])) for i, v in enumerate(order) if i)
    for pair in rng.sample(pairs, len(pairs)):
        if graph.size() >= size:
            break
        graph.add_edge(*pair)
    return GeneralizedBranchVertices(graph, [range(i, n, k) for i in range(k)])


def random_non_hamiltonian(clique: int, added: int, groups: int, seed: int = 0) -> nx.Graph:
    """A 3-connected graph without a Hamiltonian cycle (Laureana 2019, Algorithm 1).

    The `added` nodes form `groups` of three or more, each adjacent to its own triple of the clique.
    """
    if groups < 1 or clique <= 3 * groups or added < 3 * groups:
        raise InputError(
            "each group needs three added nodes and three of the clique, with one to spare"
        )
    rng, graph = random.Random(seed), nx.complete_graph(clique)
    triples = rng.sample(range(clique), 3 * groups)
    sizes = [rng.randint(3, added // groups) for _ in range(groups - 1)]
    for i, size in enumerate([*sizes, added - sum(sizes)]):
        graph.add_edges_from(
            product(range(len(graph), len(graph) + size), triples[3 * i : 3 * i + 3])
        )
    return graph


def random_demands(
    graph: nx.Graph, k: int, hops: int, demands: int, rooted: bool = True, seed: int = 0
) -> HopConstrained:
    """Random demands, which all start at the first node if `rooted` (Mahjoub 2017, section 6.1.3)."""
    nodes = list(graph)
    pairs = [(nodes[0], v) for v in nodes[1:]] if rooted else list(combinations(nodes, 2))
    if not 1 <= demands <= len(pairs):
        raise InputError(f"there is room for 1 to {len(pairs)} demands")
    return HopConstrained(graph, k, hops, random.Random(seed).sample(pairs, demands))
