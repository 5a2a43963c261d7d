"""Subtour elimination, for trees and tours."""

from collections.abc import Iterable
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Family, Nodes, require
from facetlab.problems import TSP, Problem, SpanningTree, SteinerTree


class Subtour(Family):
    """x(E(S)) ≤ |S| - 1 for a proper subset S."""

    name, citation = "subtour", "Laureana 2019, (2.3)"
    problems = (SpanningTree, SteinerTree, TSP)
    nodes: Nodes

    def validate(self) -> None:
        require(2 <= len(self.nodes) < len(self.problem.nodes), "two or more nodes, but not all")

    def inequality(self) -> Inequality:
        return self.problem.x(self.problem.E(self.nodes)) <= len(self.nodes) - 1

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((S,) for S in subsets(problem.nodes, 2))
