"""The bounds of 0/1 variables."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.inequalities.base import Family, require
from facetlab.problems import IntegerProgram, Problem


class Bound(Family):
    """x ≥ 0 if `value` is 0, and x ≤ 1 if it is 1."""

    name = "bound"
    variable: Variable
    value: int

    def validate(self) -> None:
        require(self.variable in self.problem.column and self.value in (0, 1), "a variable, 0 or 1")

    def inequality(self) -> Inequality:
        x = Expression({self.variable: 1})
        return x <= 1 if self.value else x >= 0

    @classmethod
    def applies_to(cls, kind: type[Problem]) -> bool:
        return not issubclass(kind, IntegerProgram)

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return product(problem.variables, (0, 1))
