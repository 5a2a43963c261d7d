"""`Program`: rows, bounds and integrality; and the description of the points that they define."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import filterfalse
from math import ceil, floor
from typing import Any

import numpy as np

from facetlab import limits
from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.linear import as_rows, matrix
from facetlab.algebra.numbers import Number, Row, counted, exact
from facetlab.algebra.packed_rows import PackedRows
from facetlab.algebra.parsing import named
from facetlab.algebra.space import Space
from facetlab.enumeration.blocks import Block
from facetlab.enumeration.lattice import lattice_blocks
from facetlab.errors import InputError, LimitError
from facetlab.models.definitions import built_in_kind
from facetlab.models.description import Bounds, Description, Rows
from facetlab.models.listings import MAX_VALUE
from facetlab.models.row_symmetries import row_symmetries
from facetlab.polytopes.mixed import MixedSet
from facetlab.polytopes.polytope import Polytope
from facetlab.polytopes.symmetry import Symmetry


class Program(Space):
    """The points that satisfy `rows` within `bounds`, and are integers where not `continuous`."""

    def __init__(
        self,
        bounds: Mapping[Any, Sequence[Any]],
        rows: Iterable[Any] = (),
        continuous: Iterable[Any] = (),
        objective: Expression | str = "0",
        maximizes: bool = False,
    ) -> None:
        super().__init__()
        self.bounds: dict[Variable, Any] = {
            _variable(name): _ends(*ends) for name, ends in bounds.items()
        }
        if len(self.bounds) < len(bounds):
            raise InputError("two of the names in the bounds stand for the same variable")
        rows = rows.items() if isinstance(rows, Mapping) else rows
        self.column = {variable: j for j, variable in enumerate(self.bounds)}
        pairs = (row if isinstance(row, tuple) else (str(i), row) for i, row in enumerate(rows, 1))
        self.rows: Rows = (
            rows
            if isinstance(rows, PackedRows)
            else [(label, self.parse(row)) for label, row in pairs]
        )
        self.continuous = dict.fromkeys(map(_variable, continuous))
        for variable in filterfalse(self.column.__contains__, self.continuous):
            raise self.unknown(variable)
        self._objective, self.maximizes = self.expression(objective), maximizes
        self.is_linear = len(self.continuous) == len(self.column)
        self.is_binary = not self.continuous and all(
            None not in (low, high) and low > -1 and high < 2 for low, high in self.bounds.values()
        )

    def __repr__(self) -> str:
        variables = counted(len(self.column), "variable")
        if self.continuous:
            variables += f" ({len(self.continuous):,} continuous)"
        return f"<Program in {variables}, with {counted(len(self.rows), 'row')}>"

    @cached_property
    def stated(self) -> list[tuple[str, Inequality]]:
        """The rows and then the bounds, each with its label."""
        rows = list(self.rows)
        for variable, (low, high) in self.bounds.items():
            x = Expression({variable: 1})
            rows += [] if low is None else [(f"lower({variable})", x >= low)]
            rows += [] if high is None else [(f"upper({variable})", x <= high)]
        return rows

    def relaxation(self, **options: Any) -> Polytope:
        """The polyhedron of the rows and the bounds."""
        return Polytope.of_rows(self.stated, Space(self.column), **options)

    def relaxed(self) -> "Program":
        """The same with every variable continuous."""
        return Program(self.bounds, self.rows, self.bounds, self._objective, self.maximizes)

    def objective(self) -> Expression:
        """What `solve` optimises by default."""
        return self._objective

    def symmetries(self) -> list[Symmetry]:
        """None is declared."""
        return []

    def describe(self, point: Sequence[Number]) -> str:
        return self.spelled(point)

    def contains(self, point: Sequence[Number]) -> bool:
        """Whether `point` is one of its points."""
        values = dict(zip(self.column, self.coordinates(point)))
        whole = all(a.denominator == 1 or v in self.continuous for v, a in values.items())
        return whole and all(row.violation(values) <= 0 for _, row in self.stated)

    def set_of(self, rows: Iterable[Inequality]) -> MixedSet:
        """The points that satisfy `rows`, and are integer where the program is."""
        integers = [1 + j for variable, j in self.column.items() if variable not in self.continuous]
        return MixedSet(*self.system(rows), len(self.column) + 1, integers, len(self.column))

    @cached_property
    def whole_set(self) -> MixedSet:
        """`set_of` its own rows and bounds."""
        fixed = [v for v, (low, high) in self.bounds.items() if low is not None and low == high]
        equations = (Expression({v: 1}) == self.bounds[v][0] for v in fixed)
        return self.set_of([*equations, *(row for _, row in self.stated)])

    @property
    def is_mixed(self) -> bool:
        """Whether a variable is continuous, or an integer one is not bounded."""
        return bool(self.continuous) or self.has_unbounded_integer

    @cached_property
    def has_unbounded_integer(self) -> bool:
        """Whether neither bounds nor rows limit some integer variable."""
        open_ = (v for v, ends in self.bounds.items() if None in ends and v not in self.continuous)
        return any(None in self.whole_set.ends_of(1 + self.column[v]) for v in open_)

    def pruning_rows(self) -> list[Row]:
        """Equations and short rows go first: they are decided soonest, and prune most."""
        rows = sorted((row for _, row in self.rows), key=lambda r: (r.sense != "==", len(r.terms)))
        return [self.row(half) for row in rows for half in row.halves()]

    @cached_property
    def domains(self) -> list[range]:
        """The values that each variable may take, if all are integers."""
        require_integer(self.continuous)
        return self.integer_domains(self.column)

    def integer_domains(self, variables: Iterable[Variable]) -> list[range]:
        """Their values. A missing or distant bound is taken from the relaxation."""
        ends = {v: list(self.bounds[v]) for v in variables}
        for variable, pair in ends.items():
            for side in (0, 1):
                if pair[side] is None or abs(pair[side]) > MAX_VALUE:
                    if self.whole_set.relaxation.is_empty:
                        return [range(0)] * len(ends)
                    pair[side] = self.whole_set.ends_of(1 + self.column[variable])[side]
        if unbounded := [variable for variable, pair in ends.items() if None in pair]:
            raise InputError(
                f"neither bounds nor rows limit these integer variables: {_listing(unbounded)}. "
                "A definition that is more than rows needs such bounds"
            )
        if huge := [variable for variable, pair in ends.items() if max(map(abs, pair)) > MAX_VALUE]:
            raise LimitError(f"too large: these variables reach beyond 10^12: {_listing(huge)}")
        return [range(ceil(low), floor(high) + 1) for low, high in ends.values()]


class ProgramDescription(Description):
    """The points of a `Program`. A `source` that has replaced `contains` keeps only some of them."""

    def __init__(self, source: Any, program: Program) -> None:
        super().__init__(source)
        self.given, self.column, self.is_binary = program, program.column, program.is_binary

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

    def polytope(self, engine: str = "auto", threads: int = 1, symmetry: bool = True) -> Polytope:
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


def require_integer(continuous: Collection[Variable]) -> None:
    """Refuse to list points if some variables are `continuous`."""
    if continuous:
        raise InputError(
            f"a list of solutions or a test of whole points needs integer variables, and these are "
            f"continuous: {_listing(continuous)}"
        )


def _variable(name: Any) -> Variable:
    return name if isinstance(name, Variable) else named(str(name))


@lru_cache(16, typed=True)  # most variables share their bounds
def _ends(low: Any, high: Any) -> tuple[Any, ...]:
    return tuple(None if end is None else exact(end) for end in (low, high))


def _listing(variables: Iterable[Variable]) -> str:
    names = [*map(str, variables)]
    return ", ".join(names[:10]) + (f" and {len(names) - 10:,} more" if names[10:] else "")
