"""2-edge-connected spanning subgraphs with their branch vertices."""

from collections.abc import Iterator, Set

import networkx as nx

from facetlab.enumeration.blocks import Block
from facetlab.models.graphs import Edge, Node
from facetlab.problems.base import Problem
from facetlab.problems.branching import with_branch_flags
from facetlab.problems.k_edge_connected import KEdgeConnected


class TwoEdgeBranchVertices(Problem):
    """2-edge-connected spanning subgraphs x. y is 1 where the degree exceeds 2, free elsewhere.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each edge.
    y
        The letter that marks the branch vertices.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.TwoEdgeBranchVertices(nx.complete_graph(4)).count()
    73
    """

    name = "two-edge-branch-vertices"
    citation = "Laureana 2019, (5.2)-(5.5)"
    k = 2  # the edge connectivity of every solution

    def __init__(self, graph: nx.Graph) -> None:
        super().__init__(graph)
        self.x = self.edge_variables("x")
        self.y = self.node_variables("y")

    def is_feasible(self, x: Set[Edge], y: Set[Node]) -> bool:
        network = self.subgraph(x)
        return (
            all(v in y for v, degree in network.degree if degree > 2)
            and nx.is_connected(network)
            and not nx.has_bridges(network)
        )

    def generator(self) -> Iterator[Block]:
        return with_branch_flags(self, KEdgeConnected(self.graph, self.k).blocks())
