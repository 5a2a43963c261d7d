"""k-node-connected spanning subgraphs."""

from collections.abc import Set
from itertools import combinations
from math import comb

import networkx as nx

from facetlab.enumeration.circuits import (
    FALSE,
    TRUE,
    Edges,
    Table,
    all_of,
    connected,
    require_gates,
)
from facetlab.enumeration.combinatorics import node_connectivity
from facetlab.models.graphs import Edge
from facetlab.problems.base import Problem, positive


class KNodeConnected(Problem):
    """Edge sets that hold k internally node-disjoint paths between any two nodes.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.
    k
        The node connectivity that is required, which is at least 1.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each edge.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.KNodeConnected(nx.complete_graph(5), k=2).count()
    238
    """

    name = "k-node-connected"
    citation = "Mahjoub 2017, section 2.1"
    closed = "upward"

    def __init__(self, graph: nx.Graph, k: int) -> None:
        super().__init__(graph)
        self.k = positive("k", k)
        self.x = self.edge_variables("x")

    def is_feasible(self, x: Set[Edge]) -> bool:
        return len(self.nodes) == 1 or node_connectivity(self.subgraph(x)) >= self.k

    def truth_table(self, x: Edges) -> Table:
        n = len(self.nodes)
        if n <= self.k:
            return TRUE if n == 1 else FALSE
        left = n - (self.k - 1)
        require_gates(comb(n, left) * left * min(left**2 // 3, len(x)))
        return all_of(connected(rest, x) for rest in combinations(self.nodes, left))
