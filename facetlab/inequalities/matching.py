"""Edmonds' description of the matching polytope."""

from collections.abc import Iterable
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Family, Nodes, OneNode, require
from facetlab.problems import Matching, Problem


class Degree(Family):
    """x(δ(v)) ≤ 1."""

    name, citation, problems = "degree", "Edmonds 1965", (Matching,)
    node: OneNode

    def inequality(self) -> Inequality:
        return self.problem.x(self.problem.graph.edges(self.node)) <= 1

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((v,) for v in problem.nodes)


class Blossom(Family):
    """x(E(S)) ≤ (|S| - 1)/2 for an odd set S."""

    name, citation, problems = "blossom", "Edmonds 1965", (Matching,)
    nodes: Nodes

    def validate(self) -> None:
        require(len(self.nodes) >= 3 and len(self.nodes) % 2, "an odd number of nodes, at least 3")

    def inequality(self) -> Inequality:
        return self.problem.x(self.problem.E(self.nodes)) <= len(self.nodes) // 2

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((S,) for S in subsets(problem.nodes, 3))
