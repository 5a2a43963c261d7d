"""The rows of an integer program."""

from collections.abc import Iterable
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.inequalities.base import Family, require
from facetlab.problems import IntegerProgram


class StatedRow(Family):
    """A row or a bound that an LP or MPS file states."""

    name, problems = "row", (IntegerProgram,)
    place: int

    def validate(self) -> None:
        require(self.place in range(len(self.problem.stated)), "the place of a row")

    def inequality(self) -> Inequality:
        return self.problem.stated[self.place][1]

    def witness(self) -> dict[str, str]:
        return {"label": self.problem.stated[self.place][0]}

    @classmethod
    def candidates(cls, problem: IntegerProgram) -> Iterable[Any]:
        return ((place,) for place in range(len(problem.stated)))
