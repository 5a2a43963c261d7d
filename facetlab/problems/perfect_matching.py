"""Perfect matchings."""

from collections.abc import Set

import networkx as nx

from facetlab.enumeration.generators import matchings
from facetlab.enumeration.search import Backtracking
from facetlab.models.graphs import Edge
from facetlab.problems.bits import arc_bits
from facetlab.problems.matching import Matching


class PerfectMatching(Matching):
    """Edge sets that meet each node exactly once.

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
    >>> fl.PerfectMatching(nx.complete_graph(6)).count()
    15
    """

    name = "perfect-matching"
    maximizes = False

    def is_feasible(self, x: Set[Edge]) -> bool:
        return nx.is_perfect_matching(self.graph, set(x))

    def generator(self) -> Backtracking:
        return matchings(arc_bits(self, self.x), perfect=True)
