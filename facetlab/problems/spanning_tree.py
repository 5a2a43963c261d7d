"""Spanning trees."""

from collections.abc import Set

import networkx as nx

from facetlab.enumeration.generators import trees
from facetlab.enumeration.search import Backtracking
from facetlab.models.graphs import Edge
from facetlab.problems.base import Problem
from facetlab.problems.bits import arc_bits


class SpanningTree(Problem):
    """Edge sets that connect all the nodes and hold no cycle.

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
    >>> fl.SpanningTree(nx.complete_graph(5)).count()
    125
    """

    name = "spanning-tree"
    citation = "Laureana 2019, section 2.1"
    k = 1  # the edge connectivity of every solution

    def __init__(self, graph: nx.Graph) -> None:
        super().__init__(graph)
        self.x = self.edge_variables("x")

    def is_feasible(self, x: Set[Edge]) -> bool:
        return nx.is_tree(self.subgraph(x))

    def generator(self) -> Backtracking:
        return trees(arc_bits(self, self.x), {0: 0}, [1 << i for i in self.place.values()])
