"""The graphs that a claim is tested on."""

import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice

import networkx as nx

from facetlab.enumeration.combinatorics import (
    independence_number,
    is_series_parallel,
    node_connectivity,
)
from facetlab.enumeration.isomorphism import ATLAS_NODES, all_graphs
from facetlab.problems.edge_lists import read_edge_list
from facetlab.proofs_check.conjectures.ranges.base import Range
from facetlab.runtime import limits


class GraphClass(Range):
    """The graphs or digraphs that it `admits`: all up to `max_nodes`, and then larger random ones."""

    max_nodes: int
    min_nodes: int
    random_graphs: int
    random_nodes: int
    seed: int

    def _every(self, n: int) -> Iterator[nx.Graph]:
        raise NotImplementedError

    def _draw(self, n: int, rng: random.Random) -> nx.Graph:
        raise NotImplementedError

    def __iter__(self) -> Iterator[nx.Graph]:
        count, most = self.random_graphs, self.random_nodes
        work = f"{count:,} random graphs with up to {most:,} nodes are asked for"
        limits.require(count * most * (most - 1) // 2, limits.RANGE_STEPS, work, "fewer of either")
        for n in range(max(self.min_nodes, 1), self.max_nodes + 1):
            yield from filter(self.admits, self._every(n))
        yield from self._random

    def below(self, member: nx.Graph) -> Iterator[nx.Graph]:
        return filter(self.admits, minors(member) if len(member) > self.max_nodes else ())

    def drawn(self, n: int, tries: int) -> Iterator[nx.Graph]:
        """Of some seeded random ones with `n` nodes, those that pass the filters."""
        rng = random.Random(n)
        return filter(self.admits, (self._draw(n, rng) for _ in range(tries)))

    @cached_property
    def _random(self) -> list[nx.Graph]:
        """The filters may pass fewer than were asked for, in 100 tries for each."""
        rng, sizes = random.Random(self.seed), range(self.max_nodes + 1, self.random_nodes + 1)
        tries = range(100 * self.random_graphs if sizes else 0)
        drawn = (self._draw(rng.choice(sizes), rng) for _ in tries)
        return list(islice(filter(self.admits, drawn), self.random_graphs))

    def _with_random(self, text: str) -> str:
        if not self.random_graphs:
            return text
        count = len(self._random)
        return f"{text}, and {count} random ones up to {self.random_nodes} (seed {self.seed})"


@dataclass(frozen=True)
class Graphs(GraphClass):
    """All graphs up to isomorphism that pass the filters, by nodes and then by edges.

    This is a range for a `Claim`. Iterating over it gives networkx graphs on the nodes 0 to n - 1.

    Parameters
    ----------
    max_nodes, min_nodes
        The greatest and the least number of nodes. More than 9 are past the limit on work.
    max_edges
        The greatest number of edges, or None for no bound.
    connected
        Whether to keep only the connected graphs.
    node_connectivity, edge_connectivity
        The least connectivity of each kind that a graph must have.
    bipartite, planar, series_parallel, trees
        Whether to keep only the graphs of this class.
    max_independence
        The greatest size of a stable set, or None for no bound.
    random_graphs
        The number of larger random graphs that come last. They pass the same filters.
    random_nodes
        The greatest number of nodes of a random graph.
    seed
        The same seed gives the same random graphs.

    Examples
    --------
    >>> import facetlab as fl
    >>> small = fl.Graphs(max_nodes=4, node_connectivity=2)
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
    random_graphs: int = 0
    random_nodes: int = 14
    seed: int = 0

    def _filters(self) -> dict[str, Callable[[nx.Graph], bool]]:
        k, h = self.node_connectivity, self.edge_connectivity
        filters = {
            "connected": (self.connected and not (h or k or self.trees), nx.is_connected),
            f"{h}-edge-connected": (h, lambda g: len(g) > 1 and nx.is_k_edge_connected(g, h)),
            f"{k}-connected": (k, lambda g: is_k_connected(g, k)),
            "bipartite": (self.bipartite, nx.is_bipartite),
            "planar": (self.planar, nx.is_planar),
            "series-parallel": (self.series_parallel, is_series_parallel),
            "acyclic connected": (self.trees, nx.is_tree),
        }
        return {word: test for word, (wanted, test) in filters.items() if wanted}

    def admits(self, graph: nx.Graph) -> bool:
        """Whether `graph` passes the filters and is not too small. Arcs count as edges."""
        graph = graph.to_undirected() if graph.is_directed() else graph
        return (
            len(graph) >= max(self.min_nodes, 1)
            and (self.max_edges is None or graph.number_of_edges() <= self.max_edges)
            and all(test(graph) for test in self._filters().values())
            and (
                self.max_independence is None or independence_number(graph) <= self.max_independence
            )
        )

    def __iter__(self) -> Iterator[nx.Graph]:
        work = f"all graphs with {self.max_nodes} nodes are asked for"
        limits.require(
            self.max_nodes, limits.GRAPH_NODES, work, "random graphs, or a file from geng"
        )
        yield from super().__iter__()

    def _every(self, n: int) -> Iterator[nx.Graph]:
        return all_graphs(n)

    def drawn(self, n: int, tries: int) -> Iterator[nx.Graph]:
        """Those with `n` nodes in a seeded order or, where they are too many, some random ones."""
        rng = random.Random(n)
        if n <= ATLAS_NODES:
            every = list(all_graphs(n))
            return filter(self.admits, rng.sample(every, len(every)))
        if not self.trees:
            return super().drawn(n, tries)
        drawn = (nx.from_prufer_sequence(rng.choices(range(n), k=n - 2)) for _ in range(tries))
        return filter(self.admits, drawn)

    def _draw(self, n: int, rng: random.Random) -> nx.Graph:
        return nx.gnp_random_graph(n, rng.random(), rng)

    def __str__(self) -> str:
        nodes = size_text(self.min_nodes, self.max_nodes)
        text = " ".join([*self._filters(), f"graphs with {nodes} nodes"])
        if self.max_edges is not None:
            text += f", at most {self.max_edges} edges"
        if self.max_independence is not None:
            text += f", independence number at most {self.max_independence}"
        return self._with_random(text)


@dataclass(frozen=True)
class Listed(Range):
    """Given `graphs`, in their own order, that pass the `filters`."""

    graphs: Iterable[nx.Graph]
    filters: Range
    max_nodes: int | None = None

    def __iter__(self) -> Iterator[nx.Graph]:
        fitting = (graph for graph in self.graphs if len(graph) <= (self.max_nodes or len(graph)))
        return filter(self.filters.admits, fitting)

    def below(self, member: nx.Graph) -> Iterator[nx.Graph]:
        return filter(self.filters.admits, minors(member))

    def __str__(self) -> str:
        size = f" with at most {self.max_nodes} nodes" if self.max_nodes else ""
        return f"the given graphs{size} that pass the conjecture's filters"


@dataclass(frozen=True)
class Constructed(Range):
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
    return nx.is_biconnected(graph) if k == 2 else node_connectivity(graph) >= k


def example(edges: str) -> Constructed:
    """One graph, as an edge list: for a claim that an example exists."""
    graph = read_edge_list(edges)
    return Constructed(f"the graph {edges},", lambda _: [graph], len(graph))


def size_text(least: int, most: int) -> str:
    """As in "at most 7", "7" or "3 to 7"."""
    if 1 < least == most:
        return str(most)
    return f"{least} to {most}" if least > 1 else f"at most {most}"


def minors(graph: nx.Graph) -> Iterator[nx.Graph]:
    """What one deletion or contraction leaves."""

    def renumbered(nodes: Iterable[object], edges: Iterable[tuple[object, object]]) -> nx.Graph:
        minor = nx.empty_graph(list(nodes), nx.DiGraph if graph.is_directed() else nx.Graph)
        minor.add_edges_from(edges)
        return nx.convert_node_labels_to_integers(minor)

    for v in graph:
        rest = graph.subgraph(u for u in graph if u != v)
        yield renumbered(rest, rest.edges)
    for u, v in graph.edges:
        merged = nx.contracted_nodes(graph, u, v, self_loops=False)
        yield renumbered(merged, merged.edges)
    for gone in graph.edges:
        yield renumbered(graph, (edge for edge in graph.edges if edge != gone))
    for v in graph:  # two edges at once, which keeps the parity of cycles
        for u, w in combinations(graph[v], 2):
            merged = nx.contracted_nodes(graph, v, u, self_loops=False)
            merged = nx.contracted_nodes(merged, v, w, self_loops=False)
            yield renumbered(merged, merged.edges)
