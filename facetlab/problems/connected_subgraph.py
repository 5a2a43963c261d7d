"""Node sets that induce a connected subgraph."""

from collections.abc import Iterable, Mapping, Set

import networkx as nx

from facetlab.enumeration.circuits import Table, all_of, induces_connected
from facetlab.enumeration.generators import connected_sets, mask
from facetlab.enumeration.isomorphism import Mark
from facetlab.enumeration.search import Backtracking
from facetlab.enumeration.tables import QUICK_BITS
from facetlab.models.graphs import Node
from facetlab.problems.base import Problem
from facetlab.problems.bits import neighbour_masks


class ConnectedSubgraph(Problem):
    """Connected node sets that contain the `roots`. Without roots, the empty set is one.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values. The attribute
        ``weight`` of a node is what `solve` gains by choosing it.
    roots
        The nodes that every solution must contain.

    Attributes
    ----------
    x
        The letter with a variable ``x[v]`` for each node.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.ConnectedSubgraph(nx.path_graph(4)).count()
    11
    """

    name = "connected-subgraph"
    maximizes = True
    citation = "Rehfeldt, Franz and Koch 2020, sections 1.3 and 3"

    def __init__(self, graph: nx.Graph, roots: Iterable[Node] = ()) -> None:
        super().__init__(graph)
        self.roots = self.node_set(roots)
        self.x = self.node_variables("x")

    def is_feasible(self, x: Set[Node]) -> bool:
        return self.roots.issubset(x) and (not x or nx.is_connected(self.graph.subgraph(x)))

    def truth_table(self, x: Mapping[Node, Table]) -> Table:
        return all_of(x[root] for root in self.roots) & induces_connected(x, self.edges)

    def generator(self) -> Backtracking | None:
        if len(self.nodes) <= QUICK_BITS:
            return None
        return connected_sets(neighbour_masks(self), mask(self.place[v] for v in self.roots))

    def marks(self) -> Iterable[Mark]:
        return [("roots", self.roots)]
