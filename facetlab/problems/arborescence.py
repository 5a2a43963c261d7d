"""Arborescences together with their nodes: the space of the arc formulations of connected sets."""

from collections.abc import Iterable, Set

import networkx as nx

from facetlab.enumeration.generators import trees
from facetlab.enumeration.isomorphism import Mark
from facetlab.enumeration.search import Backtracking
from facetlab.models.graphs import Edge, Node
from facetlab.problems.base import Problem
from facetlab.problems.bits import arc_bits, bit


class Arborescence(Problem):
    """Arcs y that form a tree directed away from the root, and its nodes x.

    Parameters
    ----------
    graph
        A simple networkx graph or digraph. An undirected edge counts as two opposite arcs.
    root
        The node at which every arborescence starts. The root alone is a solution too.

    Attributes
    ----------
    x
        The letter with a variable ``x[v]`` for each node.
    y
        The letter with a variable ``y[u, v]`` for each arc.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.Arborescence(nx.path_graph(3), root=1).count()
    4
    """

    name = "arborescence"
    citation = "Rehfeldt, Franz and Koch 2020, (26)-(30)"
    directed = True

    def __init__(self, graph: nx.Graph, root: Node) -> None:
        super().__init__(graph)
        self.root = self.node(root)
        self.x = self.node_variables("x")
        self.y = self.edge_variables("y")

    def is_feasible(self, x: Set[Node], y: Set[Edge]) -> bool:
        tree = nx.DiGraph(list(y))
        tree.add_node(self.root)
        return set(tree) == set(x) and nx.is_arborescence(tree) and not tree.in_degree(self.root)

    def generator(self) -> Backtracking:
        x, root = [bit(self, self.x, v) for v in self.nodes], self.place[self.root]
        arcs = [{v: bit | x[v] for v, bit in star.items()} for star in arc_bits(self, self.y)]
        return trees(arcs, {root: x[root]}, [])

    def marks(self) -> Iterable[Mark]:
        return [("root", [self.root])]
