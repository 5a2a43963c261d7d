"""The description of the points that a `Program` defines, and the hull of any instance with rows."""

from collections.abc import Callable, Collection, Iterator
from copy import copy
from typing import Any, Self

import numpy as np

from facetlab.algebra.expressions import Variable
from facetlab.algebra.linear import as_rows, matrix
from facetlab.enumeration.blocks import Block
from facetlab.enumeration.lattice import lattice_blocks
from facetlab.errors import LimitError
from facetlab.models.definitions import built_in_kind
from facetlab.models.description import Description
from facetlab.models.programs import Bounds, Program, Rows
from facetlab.models.row_symmetries import row_symmetries
from facetlab.polytopes.mixed.sets import MixedSet
from facetlab.polytopes.polytope import Polytope
from facetlab.runtime import limits


class ProgramDescription(Description):
    """The points of a `Program`. A `source` that has replaced `contains` keeps only some of them."""

    def __init__(self, source: Any, program: Program) -> None:
        super().__init__(source)
        self.given, self.column = program, program.column

    def __copy__(self) -> Self:
        twin = super().__copy__()
        twin.given = copy(self.given)
        return twin

    @property
    def is_binary(self) -> bool:  # type: ignore[override]
        return self.given.is_binary

    def bounds_of(self, variable: Variable) -> Bounds:
        return self.given.bounds[variable]

    def domains(self) -> list[range]:
        return self.given.domains

    @property
    def continuous(self) -> Collection[Variable]:
        return self.given.continuous

    @property
    def program(self) -> Program | None:
        return self.given if built_in_kind(self.source) else None

    @property
    def whole_program(self) -> Program | None:
        return self.program

    @property
    def stated(self) -> Rows:
        return self.given.stated

    @property
    def mixed(self) -> MixedSet | None:
        return self.given.whole_set if self.program and self.given.is_mixed else None

    def _enumerated(self) -> Iterator[Block]:
        if self.program is None:
            return super()._enumerated()
        return lattice_blocks(self.given.pruning_rows(), self.domains())

    def hull(self, engine: str, threads: int, symmetry: bool) -> Polytope:
        return hull_of(self, self.given.whole_set, lambda _: "detect", symmetry, engine, threads)


def hull_of(
    problem: Description,
    whole: MixedSet,
    detect: Callable[[np.ndarray], Any],
    symmetry: bool,
    engine: str,
    threads: int,
) -> Polytope:
    """The hull of a description with rows: of its list of points if that is short, or else of `whole`.

    The symmetries are those that `detect` finds in the points, or else those of the rows.
    """
    options: Any = {"space": problem, "engine": engine, "threads": threads}
    linear = problem.whole_program
    if linear and linear.is_linear and len(linear.column) == whole.size:  # its rows are the hull
        found = row_symmetries(linear, whole.size) if symmetry else []
        return Polytope.of_rows(linear.stated, symmetries=found, **options)
    try:
        if problem.mixed is None:
            points = problem.points(for_hull=True)
            return Polytope(
                points.tolist(), symmetries=detect(points) if symmetry else (), **options
            )
    except LimitError as error:
        if problem.is_binary or not problem.whole_program or isinstance(error, limits.OutOfTime):
            raise
    vectors, program = whole.generators, problem.program
    found = row_symmetries(program, whole.size) if program and symmetry and vectors else []
    if whole.accepts is not None:
        array = matrix(vectors, whole.size + 1)
        found = [s for s in found if set(as_rows(s.on_rows(array))) == set(vectors)]
    return Polytope.of_vectors(vectors, symmetries=found, **options)
