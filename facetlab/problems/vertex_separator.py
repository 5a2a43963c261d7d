"""Multi-terminal vertex separators."""

from collections.abc import Iterable, Mapping, Set

import networkx as nx

from facetlab.algebra.labels import label_text
from facetlab.enumeration.circuits import TRUE, Table, separated
from facetlab.enumeration.isomorphism import Mark
from facetlab.errors import InputError
from facetlab.models.graphs import Node
from facetlab.problems.base import Problem


class VertexSeparator(Problem):
    """Sets of non-terminals, minimal or not, that meet every path between two terminals.

    Parameters
    ----------
    graph
        A simple undirected networkx graph, whose nodes may be any hashable values.
    terminals
        The nodes that are to be separated. There must be at least two, and no two may be adjacent.

    Attributes
    ----------
    x
        The letter with a variable ``x[v]`` for each node that is not a terminal.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.VertexSeparator(nx.path_graph(4), terminals=[0, 3]).count()
    3
    """

    name = "vertex-separator"
    citation = "Cornaz et al. 2019, section 3.2"
    closed = "upward"

    def __init__(self, graph: nx.Graph, terminals: Iterable[Node]) -> None:
        super().__init__(graph)
        self.terminals = self.node_set(terminals)
        if len(self.terminals) < 2:
            raise InputError("a vertex separator needs at least two terminals")
        for edge in self.E(self.terminals):
            ends = " and ".join(map(label_text, edge))
            raise InputError(f"terminals {ends} are adjacent, so nothing separates them")
        self.x = self.node_variables("x", self.others(self.terminals))

    def is_feasible(self, x: Set[Node]) -> bool:
        rest = nx.restricted_view(self.graph, x, [])
        return all(len(part & self.terminals) <= 1 for part in nx.connected_components(rest))

    def truth_table(self, x: Mapping[Node, Table]) -> Table:
        kept = {v: ~x[v] if v in x else TRUE for v in self.nodes}
        return separated(self.terminals, x, {(u, v): kept[u] & kept[v] for u, v in self.edges})

    def marks(self) -> Iterable[Mark]:
        return [("terminals", self.terminals)]
