"""Node sets in which a root reaches every node."""

from collections.abc import Iterable, Mapping, Set

import networkx as nx

from facetlab.enumeration.circuits import FALSE, Table, all_of, any_of
from facetlab.enumeration.isomorphism import Mark
from facetlab.models.graphs import Node
from facetlab.problems.base import Problem


class DirectedConnectedSubgraph(Problem):
    """Node sets with the root and the terminals, inside which the root reaches every node.

    Parameters
    ----------
    graph
        A simple networkx graph or digraph. An undirected edge counts as two opposite arcs.
    root
        The node from which a directed path of chosen nodes must lead to every chosen node.
    terminals
        Further nodes that every solution must contain.

    Attributes
    ----------
    x
        The letter with a variable ``x[v]`` for each node.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.DirectedConnectedSubgraph(nx.cycle_graph(4, nx.DiGraph), root=0).count()
    4
    """

    name = "directed-connected-subgraph"
    citation = "Rehfeldt, Franz and Koch 2020, section 2.2"
    directed = maximizes = True

    def __init__(self, graph: nx.Graph, root: Node, terminals: Iterable[Node] = ()) -> None:
        super().__init__(graph)
        self.root = self.node(root)
        self.roots = frozenset([self.root])
        self.terminals = self.node_set(terminals) | self.roots
        self.x = self.node_variables("x")

    def is_feasible(self, x: Set[Node]) -> bool:
        inside = self.graph.subgraph(x)
        return self.terminals.issubset(x) and len(nx.descendants(inside, self.root)) == len(x) - 1

    def truth_table(self, x: Mapping[Node, Table]) -> Table:
        reached = dict.fromkeys(self.nodes, FALSE) | {self.root: x[self.root]}
        before = None
        while before != reached:
            before = dict(reached)
            for v in self.nodes:
                reached[v] |= x[v] & any_of(reached[u] for u in self.graph.pred[v])
        return all_of(x[t] for t in self.terminals) & all_of(~x[v] | reached[v] for v in x)

    def marks(self) -> Iterable[Mark]:
        return [("terminals", self.terminals), ("root", self.roots)]
