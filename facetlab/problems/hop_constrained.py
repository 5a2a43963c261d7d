"""Networks with k node-disjoint paths of bounded length for each demand."""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cached_property
from itertools import pairwise

import networkx as nx

from facetlab.enumeration.circuits import FALSE, Edges, Table, all_of, disjoint
from facetlab.enumeration.isomorphism import Mark
from facetlab.errors import InputError
from facetlab.models.graphs import Edge, Node
from facetlab.problems.base import Problem, positive
from facetlab.runtime import limits


class HopConstrained(Problem):
    """Edge sets that hold, for each demand, k node-disjoint paths of at most `hops` edges.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.
    k
        The number of paths that each demand needs. They may share only their ends.
    hops
        The greatest number of edges on a path.
    demands
        The pairs of nodes that are to be joined.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each edge.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.HopConstrained(nx.complete_graph(4), k=2, hops=2, demands=[(0, 1)]).count()
    16
    """

    name = "hop-constrained"
    citation = "Mahjoub 2017, chapter 5"
    closed = "upward"

    def __init__(self, graph: nx.Graph, k: int, hops: int, demands: Iterable[Edge]) -> None:
        super().__init__(graph)
        self.k, self.hops = positive("k", k), positive("hops", hops)
        if isinstance(demands, Mapping):
            raise InputError("the demands are a list of pairs, which all need k paths")
        pairs = [self.ordered(self.node_set(demand)) for demand in demands]
        if not pairs or any(len(pair) != 2 for pair in pairs):
            raise InputError("there must be a demand, and each must join two different nodes")
        self.demands = list(dict.fromkeys((s, t) for s, t in pairs))
        self.terminals = self.node_set(v for demand in self.demands for v in demand)
        self.x = self.edge_variables("x")

    def is_feasible(self, x: Set[Edge]) -> bool:
        network = self.subgraph(x)
        return all(
            _has_disjoint(
                self.k, [set(p[1:-1]) for p in nx.all_simple_paths(network, s, t, self.hops)]
            )
            for s, t in self.demands
        )

    def truth_table(self, x: Edges) -> Table:
        both_ways = {**x, **{(v, u): table for (u, v), table in x.items()}}

        def served(paths: list[list[Node]]) -> Table:
            through: dict[frozenset[Node], Table] = {}
            for path in paths:
                inner = frozenset(path[1:-1])
                present = all_of(both_ways[edge] for edge in pairwise(path))
                through[inner] = through.get(inner, FALSE) | present
            return disjoint(self.k, through)

        return all_of(map(served, self._paths))

    @cached_property
    def _paths(self) -> list[list[list[Node]]]:
        found: list[list[list[Node]]] = [[] for _ in self.demands]
        for paths, (s, t) in zip(found, self.demands):
            for path in nx.all_simple_paths(self.graph, s, t, self.hops):
                paths.append(path)
                limits.require(len(paths), limits.PATHS, "a demand has too many paths to list")
        return found

    def marks(self) -> Iterable[Mark]:
        return [("demand", demand) for demand in self.demands]


def _has_disjoint(k: int, sets: Sequence[Set[Node]]) -> bool:
    return k == 0 or any(
        _has_disjoint(k - 1, [other for other in sets[i + 1 :] if other.isdisjoint(first)])
        for i, first in enumerate(sets[: max(len(sets) - k + 1, 0)])
    )
