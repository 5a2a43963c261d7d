"""Matchings."""

from collections.abc import Set

import networkx as nx

from facetlab.enumeration.generators import matchings
from facetlab.enumeration.search import Backtracking
from facetlab.models.graphs import Edge
from facetlab.problems.base import Problem
from facetlab.problems.bits import arc_bits


class Matching(Problem):
    """Edge sets that meet each node at most once.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each edge.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.Matching(nx.complete_graph(4)).count()
    10
    """

    name = "matching"
    maximizes = True

    def __init__(self, graph: nx.Graph) -> None:
        super().__init__(graph)
        self.x = self.edge_variables("x")

    def is_feasible(self, x: Set[Edge]) -> bool:
        return nx.is_matching(self.graph, set(x))

    def generator(self) -> Backtracking:
        return matchings(arc_bits(self, self.x), perfect=False)
