"""Steiner trees."""

from collections.abc import Iterable, Set

import networkx as nx

from facetlab.enumeration.generators import trees
from facetlab.enumeration.isomorphism import Mark
from facetlab.enumeration.search import Backtracking
from facetlab.errors import InputError
from facetlab.models.graphs import Edge, Node
from facetlab.problems.base import Problem
from facetlab.problems.bits import arc_bits


class SteinerTree(Problem):
    """Trees that contain the terminals. A leaf need not be a terminal, and `root` is one more.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.
    terminals
        The nodes that every tree must contain.
    root
        A further terminal, at which directed formulations start. By default they start at the first
        terminal in the order of the nodes.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each edge.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.SteinerTree(nx.cycle_graph(4), terminals=[0, 2]).count()
    6
    """

    name = "steiner-tree"
    citation = "Rehfeldt, Franz and Koch 2020, section 1.3"

    def __init__(
        self, graph: nx.Graph, terminals: Iterable[Node], root: Node | None = None
    ) -> None:
        super().__init__(graph)
        self.terminals = self.node_set(terminals) | self.node_set([] if root is None else [root])
        if not self.terminals:
            raise InputError("a Steiner tree needs at least one terminal")
        self.root = self.ordered(self.terminals)[0] if root is None else self.node(root)
        self.x = self.edge_variables("x")

    def is_feasible(self, x: Set[Edge]) -> bool:
        tree = nx.Graph(list(x))
        tree.add_nodes_from(self.terminals)
        return nx.is_tree(tree)

    def generator(self) -> Backtracking:
        required = [1 << self.place[t] for t in self.terminals]
        return trees(arc_bits(self, self.x), {self.place[self.root]: 0}, required)

    def marks(self) -> Iterable[Mark]:
        return [("terminals", self.terminals)]
