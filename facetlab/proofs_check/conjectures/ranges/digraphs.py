"""The digraphs that a claim is tested on."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import permutations

import networkx as nx

from facetlab.enumeration.hypergraphs import grown, require_reach
from facetlab.enumeration.isomorphism import canonical_edges
from facetlab.errors import InputError
from facetlab.proofs_check.conjectures.ranges.graphs import GraphClass, size_text

Arc = tuple[int, int]


@dataclass(frozen=True)
class Digraphs(GraphClass):
    """All digraphs without loops up to isomorphism that pass the filters, by nodes and then by arcs.

    Parameters
    ----------
    max_nodes, min_nodes
        The greatest and the least number of nodes.
    max_arcs
        The greatest number of arcs, or None for no bound.
    connected
        Whether to keep only those that are connected if directions are ignored.
    strongly_connected
        Whether to keep only those in which each node reaches every other.
    acyclic
        Whether to keep only those without a directed cycle.
    oriented
        Whether to leave out those with two opposite arcs.
    tournaments
        Whether to keep only those with exactly one arc between any two nodes.
    random_graphs
        The number of larger random digraphs that come last. They pass the same filters.
    random_nodes
        The greatest number of nodes of a random digraph.
    seed
        The same seed gives the same random digraphs.

    Examples
    --------
    >>> import facetlab as fl
    >>> small = fl.Digraphs(max_nodes=3, strongly_connected=True)
    >>> print(small, len(list(small)))
    strongly connected digraphs with at most 3 nodes 7
    """

    max_nodes: int = 4
    min_nodes: int = 1
    max_arcs: int | None = None
    connected: bool = False
    strongly_connected: bool = False
    acyclic: bool = False
    oriented: bool = False
    tournaments: bool = False
    random_graphs: int = 0
    random_nodes: int = 8
    seed: int = 0

    def _filters(self) -> dict[str, Callable[[nx.DiGraph], bool]]:
        filters = {
            "connected": (self.connected, nx.is_weakly_connected),
            "strongly connected": (self.strongly_connected, nx.is_strongly_connected),
            "acyclic": (self.acyclic, nx.is_directed_acyclic_graph),
            "oriented": (self.oriented, lambda g: not any(g.has_edge(v, u) for u, v in g.edges)),
            "tournament": (self.tournaments, nx.is_tournament),
        }
        return {word: test for word, (wanted, test) in filters.items() if wanted}

    def admits(self, graph: nx.DiGraph) -> bool:
        """Whether `graph` passes the filters and is not too small."""
        if not graph.is_directed():
            raise InputError("the conjecture is on digraphs, and a given graph is undirected")
        return (
            len(graph) >= max(self.min_nodes, 1)
            and (self.max_arcs is None or graph.size() <= self.max_arcs)
            and all(test(graph) for test in self._filters().values())
        )

    def _every(self, n: int) -> Iterator[nx.DiGraph]:
        require_reach(n, [n * (n - 1) // 2], self.max_arcs, "digraphs")
        pairs = sorted(permutations(range(n), 2), key=max)
        every = grown(
            n, pairs, self._may_join, partial(canonical_edges, n, directed=True), "digraphs"
        )
        return (_digraph(n, arcs) for arcs in every)

    def _may_join(self, arcs: tuple[Arc, ...], new: Arc) -> bool:
        is_one_way = self.oriented or self.tournaments
        if len(arcs) == self.max_arcs or (is_one_way and new[::-1] in arcs):
            return False
        return not self.acyclic or nx.is_directed_acyclic_graph(nx.DiGraph([*arcs, new]))

    def _draw(self, n: int, rng: random.Random) -> nx.DiGraph:
        pairs, arcs = list(permutations(range(n), 2)), tuple[Arc, ...]()
        count = len(pairs) if self.tournaments else rng.randint(0, len(pairs))
        for arc in rng.sample(pairs, count):
            if self._may_join(arcs, arc):
                arcs += (arc,)
        return _digraph(n, arcs)

    def __str__(self) -> str:
        nodes = size_text(self.min_nodes, self.max_nodes)
        text = " ".join([*self._filters(), f"digraphs with {nodes} nodes"])
        if self.max_arcs is not None:
            text += f", at most {self.max_arcs} arcs"
        return self._with_random(text)


def _digraph(n: int, arcs: tuple[Arc, ...]) -> nx.DiGraph:
    graph = nx.empty_graph(n, nx.DiGraph)
    graph.add_edges_from(sorted(arcs))
    return graph
