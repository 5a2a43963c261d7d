"""Directed cuts."""

from facetlab.algebra.expressions import Inequality
from facetlab.inequalities.steiner_tree import SteinerCut
from facetlab.problems import SteinerArborescence


class DirectedCut(SteinerCut):
    """x(δ⁻(U)) ≥ 1 for a set U with a terminal and without the root."""

    name, citation = "directed-cut", "Rehfeldt et al. 2020, (2)"
    problems = (SteinerArborescence,)

    def inequality(self) -> Inequality:
        return self.problem.x(self.problem.delta_in(self.nodes)) >= 1
