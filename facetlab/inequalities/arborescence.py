"""Directed cuts towards a node that may or may not be chosen."""

from collections.abc import Iterable
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Family, Nodes, OneNode, require
from facetlab.problems import Arborescence


class ArborescenceCut(Family):
    """y(δ⁻(U)) ≥ x_v for a set U with the node v and without the root."""

    name, citation = "arborescence-cut", "Rehfeldt et al. 2020, (27) and (60)"
    problems = (Arborescence,)
    nodes: Nodes
    v: OneNode

    def validate(self) -> None:
        apart = self.v in self.nodes and self.problem.root not in self.nodes
        require(apart, "a set with v and without the root")

    def inequality(self) -> Inequality:
        return self.problem.y(self.problem.delta_in(self.nodes)) >= self.problem.x[self.v]

    @classmethod
    def candidates(cls, problem: Arborescence) -> Iterable[Any]:
        sets = subsets(problem.others([problem.root]), 1)
        return ((U, v) for U in sets for v in problem.ordered(U))
