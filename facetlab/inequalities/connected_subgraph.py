"""The families of Rehfeldt, Franz and Koch (2020) on node variables."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations, permutations, product
from typing import Any, ClassVar

import networkx as nx

from facetlab.algebra.expressions import Inequality, total
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Family, Nodes, OneNode, Problems, require
from facetlab.models.graphs import Edge, Node
from facetlab.problems import ConnectedSubgraph, DirectedConnectedSubgraph

PAPER = "Rehfeldt et al. 2020"


class NodeSeparator(Family):
    """x_v + x_w - x(C) ≤ 1 for a set C that separates v from w."""

    name, citation = "node-separator", f"{PAPER}, (47)"
    problems: ClassVar[Problems] = (ConnectedSubgraph,)
    rooted_ends: ClassVar[int] = 0
    v: OneNode
    w: OneNode
    separator: Nodes

    def validate(self) -> None:
        ends, graph = (self.v, self.w), self.problem.graph
        require(self.takes(self.problem, ends), "ends that are roots")
        require(self.separator.isdisjoint(ends), "a separator without the two ends")
        apart = not nx.has_path(nx.restricted_view(graph, self.separator, []), *ends)
        require(apart, "a separator that meets every path between the two ends")

    def inequality(self) -> Inequality:
        """A root's variable is 1, which gives the rooted and the terminal form."""
        x, free = self.problem.x, (self.v, self.w)[self.rooted_ends :]
        return x(free) - x(self.problem.ordered(self.separator)) <= 1 - self.rooted_ends

    @classmethod
    def takes(cls, problem: Any, ends: tuple[Node, Node]) -> bool:
        """Whether as many of the `ends` are roots as the family asks for."""
        return problem.roots.issuperset(ends[: cls.rooted_ends])

    @classmethod
    def candidates(cls, problem: ConnectedSubgraph) -> Iterable[Any]:
        pairs: Any = permutations if cls.rooted_ends == 1 else combinations
        for ends in pairs(problem.nodes, 2):
            if cls.takes(problem, ends) and ends not in problem.graph.edges:
                yield from ((*ends, C) for C in subsets(problem.others(ends)))


class RootedSeparator(NodeSeparator):
    """x(C) ≥ x_w for a set C that separates the root v from w."""

    name, citation, rooted_ends = "rooted-separator", f"{PAPER}, (32)", 1
    problems = (ConnectedSubgraph, DirectedConnectedSubgraph)


class FirstRootSeparator(RootedSeparator):
    """The members that RNCut has: it takes one root as r."""

    @classmethod
    def takes(cls, problem: Any, ends: tuple[Node, Node]) -> bool:
        return [ends[0]] == problem.ordered(problem.roots)[:1]


class TerminalSeparator(NodeSeparator):
    """x(C) ≥ 1 for a set C that separates two roots."""

    name, citation, rooted_ends = "terminal-separator", f"{PAPER}, (39)", 2


class Indegree(Family):
    """Σ (1 - d_v) x_v ≤ 1, where d is the indegree in an orientation, given by its `heads`."""

    name, citation, problems = "indegree", f"{PAPER}, (57)", (ConnectedSubgraph,)
    heads: tuple[Node, ...]

    def validate(self) -> None:
        edges: list[Edge] = self.problem.edges
        fits = len(self.heads) == len(edges) and all(v in e for v, e in zip(self.heads, edges))
        require(fits, "one end of each edge, in the order of the edges")

    def inequality(self) -> Inequality:
        indegree = Counter(self.heads)
        return total((1 - indegree[v]) * self.problem.x[v] for v in self.problem.nodes) <= 1

    @classmethod
    def candidates(cls, problem: ConnectedSubgraph) -> Iterable[Any]:
        return ((heads,) for heads in product(*problem.edges))
