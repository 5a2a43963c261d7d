"""The capacity row and covers."""

from collections.abc import Iterable
from typing import Any

from facetlab.algebra.expressions import Inequality, total
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Family, Nodes, require
from facetlab.problems import Knapsack, Problem


class Capacity(Family):
    """w·x ≤ c."""

    name, problems = "capacity", (Knapsack,)

    def inequality(self) -> Inequality:
        p = self.problem
        return total(weight * p.x[i] for i, weight in enumerate(p.weights)) <= p.capacity

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return [()]


class Cover(Family):
    """x(C) ≤ |C| - 1 for items C that do not fit together, whatever else is taken."""

    name, citation, problems = "cover", "Balas 1975", (Knapsack,)
    items: Nodes

    def validate(self) -> None:
        weights = enumerate(self.problem.weights)
        lightest = sum(weight for i, weight in weights if i in self.items or weight < 0)
        require(lightest > self.problem.capacity, "items that are too heavy together")

    def inequality(self) -> Inequality:
        return self.problem.x(i for i in self.problem.x if i in self.items) <= len(self.items) - 1

    @classmethod
    def candidates(cls, problem: Knapsack) -> Iterable[Any]:
        return ((C,) for C in subsets(list(problem.x), 1))
