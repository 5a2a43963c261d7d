"""A cut meets a cycle in an even number of edges."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import cycles, ring, subsets
from facetlab.inequalities.base import Edges, Family, Path, require, require_cycle
from facetlab.problems import Cut, Problem


class Cycle(Family):
    """x(F) - x(C - F) ≤ |F| - 1 for an odd number of edges F of a cycle C."""

    name, citation, problems = "cycle", "Barahona and Mahjoub 1986", (Cut,)
    cycle: Path
    F: Edges

    def validate(self) -> None:
        require_cycle(self.problem, self.cycle)
        on_cycle = self.F.issubset(map(self.problem.edge, ring(self.cycle)))
        require(on_cycle and len(self.F) % 2, "an odd number of the cycle's edges")

    def inequality(self) -> Inequality:
        x = self.problem.x
        return -x(ring(self.cycle)) + 2 * x(self.F) <= len(self.F) - 1

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((C, F) for C in cycles(problem.graph) for F in subsets(ring(C)) if len(F) % 2)


class Triangle(Cycle):
    """The four cycle inequalities of a triangle."""

    name = "triangle"

    def validate(self) -> None:
        super().validate()
        require(len(self.cycle) == 3, "three nodes")

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        triangles = nx.simple_cycles(problem.graph, length_bound=3)
        return ((C, F) for C in triangles for F in subsets(ring(C)) if len(F) % 2)
