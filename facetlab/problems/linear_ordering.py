"""Linear orders of the nodes."""

from collections.abc import Set

import networkx as nx

from facetlab.enumeration.generators import orderings
from facetlab.enumeration.search import Backtracking
from facetlab.errors import InputError
from facetlab.models.graphs import Edge
from facetlab.problems.base import Problem
from facetlab.problems.bits import arc_bits
from facetlab.problems.variables import Variables


class LinearOrdering(Problem):
    """``x[u,v]`` is 1 if u comes before v. It is a variable for u < v; ``x[v,u]`` is 1 minus it.

    Parameters
    ----------
    graph
        A complete networkx graph on the things that are to be ordered.

    Attributes
    ----------
    x
        The letter with a variable for each pair of nodes.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.LinearOrdering(nx.complete_graph(3)).parse("x[0,1] + x[1,2] + x[2,0] <= 2")
    x[0,1] + x[1,2] - x[0,2] <= 1
    """

    name = "linear-ordering"
    maximizes = True

    def __init__(self, graph: nx.Graph) -> None:
        super().__init__(graph)
        if any(True for _ in nx.non_edges(self.graph)):
            raise InputError(f"linear ordering needs a complete graph, such as K{len(self.nodes)}")
        self.x = self._facetlab.declare(Variables("x", self.edges, "arc", reverse="complement"))

    def is_feasible(self, x: Set[Edge]) -> bool:
        before = nx.DiGraph([(u, v) if (u, v) in x else (v, u) for u, v in self.edges])
        return nx.is_directed_acyclic_graph(before)

    def generator(self) -> Backtracking:
        return orderings(arc_bits(self, self.x))
