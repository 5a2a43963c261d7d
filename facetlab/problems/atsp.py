"""The asymmetric travelling salesman problem."""

from collections.abc import Set

import networkx as nx

from facetlab.models.graphs import Edge
from facetlab.problems.tsp import TSP


class ATSP(TSP):
    """The arc sets of directed Hamiltonian cycles.

    Parameters
    ----------
    graph
        A simple networkx graph or digraph. An undirected edge counts as two opposite arcs.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each arc.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.ATSP(nx.complete_graph(5)).count()
    24
    """

    name = "atsp"
    directed = True
    generator = TSP.generator

    def is_feasible(self, x: Set[Edge]) -> bool:
        tour = self.subgraph(x)
        return len(x) == len(self.nodes) and nx.is_strongly_connected(tour)
