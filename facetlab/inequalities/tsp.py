"""Combs. Subtours are with the spanning trees, and cuts with edge connectivity."""

from collections.abc import Iterable
from typing import Any

from facetlab.algebra.expressions import Inequality, total
from facetlab.enumeration.combinatorics import packings, subsets
from facetlab.inequalities.base import Family, Nodes, NodeSets, are_disjoint, require
from facetlab.problems import TSP, Problem


class Comb(Family):
    """x(E(H)) + Σ x(E(Ti)) ≤ |H| + Σ (|Ti| - 1) - (t + 1)/2 for a handle and t teeth."""

    name, citation, problems = "comb", "Grötschel and Padberg 1979", (TSP,)
    handle: Nodes
    teeth: NodeSets

    def validate(self) -> None:
        require(len(self.teeth) >= 3 and len(self.teeth) % 2, "an odd number of teeth, at least 3")
        require(are_disjoint(self.teeth), "disjoint teeth")
        crossing = all(T & self.handle and T - self.handle for T in self.teeth)
        require(crossing, "teeth with nodes inside and outside the handle")

    def inequality(self) -> Inequality:
        p, sets, t = self.problem, (self.handle, *self.teeth), len(self.teeth)
        return total(p.x(p.E(S)) for S in sets) <= sum(map(len, sets)) - (3 * t + 1) // 2

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        n = len(problem.nodes)
        for handle in subsets(problem.nodes, 3, n - 3):
            teeth = [T for T in subsets(problem.nodes, 2, n - 4) if T & handle and T - handle]
            yield from ((handle, chosen) for chosen in packings(teeth) if len(chosen) % 2)
