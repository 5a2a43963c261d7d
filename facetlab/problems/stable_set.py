"""Stable sets."""

from collections.abc import Mapping, Set

import networkx as nx

from facetlab.enumeration.circuits import Table, any_of
from facetlab.enumeration.generators import stable_sets
from facetlab.enumeration.search import Backtracking
from facetlab.enumeration.tables import QUICK_BITS
from facetlab.models.graphs import Node
from facetlab.problems.base import Problem
from facetlab.problems.bits import neighbour_masks


class StableSet(Problem):
    """Node sets with no edge inside.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.

    Attributes
    ----------
    x
        The letter with a variable ``x[v]`` for each node.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.StableSet(nx.cycle_graph(5)).count()
    11
    """

    name = "stable-set"
    maximizes = True
    closed = "downward"

    def __init__(self, graph: nx.Graph) -> None:
        super().__init__(graph)
        self.x = self.node_variables("x")

    def is_feasible(self, x: Set[Node]) -> bool:
        return self.graph.subgraph(x).number_of_edges() == 0

    def truth_table(self, x: Mapping[Node, Table]) -> Table:
        return ~any_of(x[u] & x[v] for u, v in self.edges)

    def generator(self) -> Backtracking | None:
        return stable_sets(neighbour_masks(self)) if len(self.nodes) > QUICK_BITS else None
