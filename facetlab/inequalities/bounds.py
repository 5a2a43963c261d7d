"""The bounds of the variables."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.inequalities.base import Family, require
from facetlab.models.instances import Instance, described
from facetlab.models.model import Model
from facetlab.problems import IntegerProgram, Problem


class Bound(Family):
    """The lower bound of a variable if `value` is 0, and its upper bound if it is 1."""

    name = "bound"
    variable: Variable
    value: int

    def validate(self) -> None:
        problem = described(self.problem)
        require(self.variable in problem.column and self.value in (0, 1), "a variable, 0 or 1")
        require(problem.bounds_of(self.variable)[self.value] is not None, "a bound")

    def inequality(self) -> Inequality:
        x = Expression({self.variable: 1})
        end = described(self.problem).bounds_of(self.variable)[self.value]
        return x <= end if self.value else x >= end

    @classmethod
    def applies_to(cls, kind: type) -> bool:
        """Those of a program or a polyhedron are among its rows."""
        return issubclass(kind, Problem | Model) and not issubclass(kind, IntegerProgram)

    @classmethod
    def candidates(cls, problem: Instance) -> Iterable[Any]:
        return product(described(problem).variables, (0, 1))
