"""An order has no directed triangle."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import ring
from facetlab.inequalities.base import Family, Path, require
from facetlab.problems import LinearOrdering, Problem


class Dicycle(Family):
    """x_uv + x_vw + x_wu ≤ 2."""

    name, citation = "3-dicycle", "Grötschel, Jünger and Reinelt 1985"
    problems = (LinearOrdering,)
    cycle: Path

    def validate(self) -> None:
        require(len(self.cycle) == 3, "three nodes")

    def inequality(self) -> Inequality:
        return self.problem.x(ring(self.cycle)) <= 2

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((cycle,) for C in combinations(problem.nodes, 3) for cycle in (C, C[::-1]))
