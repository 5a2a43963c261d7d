"""Steiner arborescences."""

from collections.abc import Iterable, Set

import networkx as nx

from facetlab.enumeration.isomorphism import Mark
from facetlab.models.graphs import Edge
from facetlab.problems.steiner_tree import SteinerTree


class SteinerArborescence(SteinerTree):
    """Steiner trees whose arcs point away from the root: by default, the first terminal.

    Parameters
    ----------
    graph
        A simple networkx graph or digraph. An undirected edge counts as two opposite arcs.
    terminals
        The nodes that the root must reach.
    root
        The node at which every arborescence starts. It counts as a terminal.

    Attributes
    ----------
    x
        The letter with a variable ``x[u, v]`` for each arc.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.SteinerArborescence(nx.cycle_graph(4), terminals=[2], root=0).count()
    6
    """

    name = "steiner-arborescence"
    directed = True
    generator = SteinerTree.generator

    def is_feasible(self, x: Set[Edge]) -> bool:
        tree = nx.DiGraph(list(x))
        tree.add_nodes_from(self.terminals)
        return nx.is_arborescence(tree) and tree.in_degree(self.root) == 0

    def marks(self) -> Iterable[Mark]:
        return [("terminals", self.terminals), ("root", [self.root])]
