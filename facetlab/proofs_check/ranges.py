"""The graphs that a claim is tested on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

import networkx as nx

from facetlab.enumeration.combinatorics import independence_number, is_series_parallel
from facetlab.enumeration.isomorphism import all_graphs


class Range(Protocol):
    """A source of graphs, smallest first. It is a frozen dataclass with a field `max_nodes`."""

    @property
    def max_nodes(self) -> int: ...

    def __iter__(self) -> Iterator[nx.Graph]: ...


@dataclass(frozen=True)
class Graphs:
    """All graphs up to isomorphism that pass the filters, by nodes and then by edges.

    >>> small = Graphs(max_nodes=4, node_connectivity=2)
    >>> print(small, len(list(small)))
    2-connected graphs with at most 4 nodes 4
    """

    max_nodes: int = 7
    min_nodes: int = 1
    max_edges: int | None = None
    connected: bool = False
    node_connectivity: int = 0
    edge_connectivity: int = 0
    bipartite: bool = False
    planar: bool = False
    series_parallel: bool = False
    trees: bool = False
    max_independence: int | None = None

    def _filters(self) -> dict[str, Callable[[nx.Graph], bool]]:
        k, h = self.node_connectivity, self.edge_connectivity
        filters = {
            "connected": (self.connected, nx.is_connected),
            f"{h}-edge-connected": (h, lambda g: len(g) > 1 and nx.is_k_edge_connected(g, h)),
            f"{k}-connected": (k, lambda g: is_k_connected(g, k)),
            "bipartite": (self.bipartite, nx.is_bipartite),
            "planar": (self.planar, nx.is_planar),
            "series-parallel": (self.series_parallel, is_series_parallel),
            "acyclic connected": (self.trees, nx.is_tree),
        }
        return {word: test for word, (wanted, test) in filters.items() if wanted}

    def admits(self, graph: nx.Graph) -> bool:
        """Whether `graph` passes the filters and is not too small."""
        return (
            len(graph) >= max(self.min_nodes, 1)
            and (self.max_edges is None or graph.number_of_edges() <= self.max_edges)
            and all(test(graph) for test in self._filters().values())
            and (
                self.max_independence is None or independence_number(graph) <= self.max_independence
            )
        )

    def __iter__(self) -> Iterator[nx.Graph]:
        for n in range(max(self.min_nodes, 1), self.max_nodes + 1):
            yield from filter(self.admits, all_graphs(n))

    def __str__(self) -> str:
        nodes = f"{self.min_nodes} to" if self.min_nodes > 1 else "at most"
        text = " ".join([*self._filters(), f"graphs with {nodes} {self.max_nodes} nodes"])
        if self.max_edges is not None:
            text += f", at most {self.max_edges} edges"
        if self.max_independence is not None:
            text += f", independence number at most {self.max_independence}"
        return text


@dataclass(frozen=True)
class Constructed:
    """The graphs that `build` makes from `max_nodes`, for hypotheses that few graphs meet."""

    description: str
    build: Callable[[int], Iterable[nx.Graph]]
    max_nodes: int

    def __iter__(self) -> Iterator[nx.Graph]:
        fitting = (graph for graph in self.build(self.max_nodes) if len(graph) <= self.max_nodes)
        return iter(sorted(fitting, key=lambda graph: (len(graph), graph.number_of_edges())))

    def __str__(self) -> str:
        return f"{self.description} with at most {self.max_nodes} nodes"


def complete_graphs(max_nodes: int) -> Constructed:
    """K2 and upward."""
    return Constructed(
        "complete graphs", lambda n: map(nx.complete_graph, range(2, n + 1)), max_nodes
    )


def is_k_connected(graph: nx.Graph, k: int) -> bool:
    """Whether there are k node-disjoint paths between any two of at least two nodes."""
    if len(graph) <= k or min(degree for _, degree in graph.degree) < k:
        return False
    return nx.is_biconnected(graph) if k == 2 else nx.node_connectivity(graph) >= k
