"""The hypergraphs that a claim is tested on."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from math import comb

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.enumeration.hypergraphs import Hypergraph, grown, hypergraph_form, require_reach
from facetlab.proofs_check.conjectures.ranges.base import Range
from facetlab.proofs_check.conjectures.ranges.graphs import size_text


@dataclass(frozen=True)
class Hypergraphs(Range):
    """All hypergraphs with distinct, non-empty edges up to isomorphism, by nodes and then by edges.

    Each is a `Hypergraph`, with `nodes` and `edges`.

    Parameters
    ----------
    max_nodes, min_nodes
        The greatest and the least number of nodes.
    max_edges
        The greatest number of edges, or None for no bound.
    min_size, max_size
        The least and the greatest number of nodes in an edge.
    clutters
        Whether to leave out those in which one edge contains another.
    connected
        Whether to keep only those in which edges link all nodes.

    Examples
    --------
    >>> import facetlab as fl
    >>> list(fl.Hypergraphs(max_nodes=3, min_nodes=3, min_size=2, clutters=True, connected=True))
    [{0,1,2}, {0,1},{0,2}, {0,1},{0,2},{1,2}]
    """

    max_nodes: int = 4
    min_nodes: int = 1
    max_edges: int | None = None
    min_size: int = 1
    max_size: int | None = None
    clutters: bool = False
    connected: bool = False

    def __iter__(self) -> Iterator[Hypergraph]:
        for n in range(max(self.min_nodes, 1), self.max_nodes + 1):
            layers = (comb(n, size) for size in self._sizes(n))
            require_reach(n, layers, self.max_edges, "hypergraphs")
            sets = list(subsets(range(n), max(self.min_size, 1), self.max_size))
            for edges in grown(n, sets, self._may_join, partial(hypergraph_form, n), "hypergraphs"):
                if not self.connected or _links(n, edges):
                    yield Hypergraph(tuple(range(n)), edges)

    def drawn(self, n: int, tries: int) -> Iterator[Hypergraph]:
        """Of some seeded random ones with `n` nodes, those that pass the filters."""
        rng, sizes = random.Random(n), self._sizes(n)
        for _ in range(tries if sizes else 0):
            edges: tuple[frozenset[int], ...] = ()
            for _ in range(rng.randint(1, 3 * n)):
                new = frozenset(rng.sample(range(n), rng.choice(sizes)))
                if new not in edges and self._may_join(edges, new):
                    edges += (new,)
            if not self.connected or _links(n, edges):
                yield Hypergraph(tuple(range(n)), edges)

    def _sizes(self, n: int) -> range:
        most = n if self.max_size is None else min(n, self.max_size)
        return range(max(self.min_size, 1), most + 1)

    def _may_join(self, edges: tuple[frozenset[int], ...], new: frozenset[int]) -> bool:
        is_nested = self.clutters and any(edge < new or new < edge for edge in edges)
        return len(edges) != self.max_edges and not is_nested

    def __str__(self) -> str:
        kind = "clutters" if self.clutters else "hypergraphs"
        text = f"{kind} with {size_text(self.min_nodes, self.max_nodes)} nodes"
        if self.connected:
            text = f"connected {text}"
        if self.max_edges is not None:
            text += f", at most {self.max_edges} edges"
        if self.min_size > 1 or self.max_size is not None:
            text += f", edges of {size_text(self.min_size, self.max_size or self.max_nodes)} nodes"
        return text


def _links(n: int, edges: tuple[frozenset[int], ...]) -> bool:
    graph = nx.empty_graph(n)
    graph.add_edges_from((min(edge), v) for edge in edges for v in edge)
    return nx.is_connected(graph)
