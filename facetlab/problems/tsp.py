"""The symmetric travelling salesman problem."""

from collections.abc import Set

import networkx as nx

from facetlab.enumeration.generators import tours
from facetlab.enumeration.search import Backtracking
from facetlab.models.graphs import Edge
from facetlab.problems.base import Problem
from facetlab.problems.bits import arc_bits


class TSP(Problem):
    """The edge sets of Hamiltonian cycles.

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
    >>> tours = fl.TSP(nx.complete_graph(5))
    >>> tours.count(), tours.dimension()
    (12, 5)
    """

    name = "tsp"
    k = 2  # the edge connectivity of every solution

    def __init__(self, graph: nx.Graph) -> None:
        super().__init__(graph)
        self.x = self.edge_variables("x")

    def is_feasible(self, x: Set[Edge]) -> bool:
        tour = self.subgraph(x)
        return all(degree == 2 for _, degree in tour.degree) and nx.is_connected(tour)

    def generator(self) -> Backtracking:
        return tours(arc_bits(self, self.x), self.directed)
