"""The rows of a program or a model."""

from collections.abc import Iterable
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.inequalities.base import Family, require
from facetlab.models.instances import Instance, described
from facetlab.models.model import Model
from facetlab.models.programs import Program, Rows
from facetlab.problems import IntegerProgram


class StatedRow(Family):
    """A row of a model, or a row or a bound that an LP or MPS file states."""

    name, problems = "row", (IntegerProgram, Model, Program)
    place: int

    def validate(self) -> None:
        require(self.place in range(len(_rows(self.problem))), "the place of a row")

    def inequality(self) -> Inequality:
        return _rows(self.problem)[self.place][1]

    def witness(self) -> dict[str, str]:
        return {"label": _rows(self.problem)[self.place][0]}

    @classmethod
    def candidates(cls, problem: Any) -> Iterable[Any]:
        return ((place,) for place in range(len(_rows(problem))))


def _rows(problem: Instance) -> Rows:
    return described(problem).stated or ()
