"""Cuts of a graph."""

from collections.abc import Set

import networkx as nx

from facetlab.enumeration.generators import bits, xor_sums
from facetlab.enumeration.search import Backtracking
from facetlab.models.graphs import Edge
from facetlab.polytopes.symmetry.permutations import Symmetry
from facetlab.problems.base import Problem
from facetlab.problems.bits import arc_bits


class Cut(Problem):
    """The edge sets δ(S), the empty one included. Switching along a cut is a symmetry.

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
    >>> cuts = fl.Cut(nx.complete_graph(3))
    >>> cuts.count(), fl.check(cuts, "x(E) <= 2").verdict
    (4, 'facet')
    """

    name = "cut"
    maximizes = True

    def __init__(self, graph: nx.Graph) -> None:
        super().__init__(graph)
        self.x = self.edge_variables("x")

    def is_feasible(self, x: Set[Edge]) -> bool:
        cut = self.subgraph(x)
        return all(
            sum(cut.has_edge(u, v) for u, v in nx.utils.pairwise(cycle, cyclic=True)) % 2 == 0
            for cycle in nx.cycle_basis(self.graph)
        )

    def generator(self) -> Backtracking:
        return xor_sums(self._stars())

    def symmetries(self) -> list[Symmetry]:
        identity = tuple(range(len(self.x)))
        switchings = [Symmetry(identity, frozenset(bits(star))) for star in self._stars()]
        return super().symmetries() + switchings

    def _stars(self) -> list[int]:
        """A basis of the cuts: δ(v) for all but one node of each component."""
        stars = arc_bits(self, self.x)
        parts = nx.connected_components(self.graph)
        return [
            sum(stars[self.place[v]].values()) for part in parts for v in self.ordered(part)[1:]
        ]
