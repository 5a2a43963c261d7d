"""A feasible set that is given by rows and bounds alone."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import filterfalse
from math import ceil, floor
from typing import Any, Self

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
from facetlab.models.base import Bounds, FeasibleSet
from facetlab.models.definitions import built_in_kind, is_built_in
from facetlab.models.listings import MAX_VALUE
from facetlab.models.printing import program_lines
from facetlab.models.row_symmetries import row_symmetries
from facetlab.polytopes.mixed import MixedSet
from facetlab.polytopes.polytope import Polytope


class Program(FeasibleSet):
    """The points that satisfy `rows` within `bounds`, and are integers where not `continuous`."""

    def __init__(
        self,
        bounds: Mapping[Any, Sequence[Any]],
        rows: Iterable[Any] = (),
        continuous: Iterable[Any] = (),
        objective: Expression | str = "0",
        maximizes: bool = False,
    ) -> None:
        FeasibleSet.__init__(self)
        self.bounds: dict[Variable, Any] = {
            _variable(name): _ends(*ends) for name, ends in bounds.items()
        }
        if len(self.bounds) < len(bounds):
            raise InputError("two of the names in the bounds stand for the same variable")
        rows = rows.items() if isinstance(rows, Mapping) else rows
        self.column = {variable: j for j, variable in enumerate(self.bounds)}
        pairs = (row if isinstance(row, tuple) else (str(i), row) for i, row in enumerate(rows, 1))
        self.rows: Sequence[tuple[str, Inequality]] = (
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
        variables += f" ({len(self.continuous):,} continuous)" * bool(self.continuous)
        return f"<{type(self).__name__} in {variables}, with {counted(len(self.rows), 'row')}>"

    def __str__(self) -> str:
        lines = program_lines(self._objective, self.maximizes, self.rows)
        return "\n  ".join([repr(self)[1:-1], *lines])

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
        """Drop the integrality of the variables.

        Parameters
        ----------
        **options
            Keywords for `Polytope`, such as ``engine``.

        Returns
        -------
        Polytope
            The polyhedron of the rows and the bounds.

        Examples
        --------
        >>> import facetlab as fl
        >>> fl.IntegerProgram({"a": (0, None)}, ["2 a <= 3"]).relaxation().is_integral()
        False
        """
        return Polytope.of_rows(self.stated, Space(self.column), **options)

    def relaxed(self) -> Self:
        """The same with every variable continuous."""
        kind: Any = next(filter(is_built_in, type(self).__mro__))
        return kind(self.bounds, self.rows, self.bounds, self._objective, self.maximizes)

    def objective(self) -> Expression:
        return self._objective

    def contains(self, point: Sequence[Number]) -> bool:
        values = dict(zip(self.column, point, strict=True))
        whole = all(a.denominator == 1 or v in self.continuous for v, a in values.items())
        return whole and all(row.violation(values) <= 0 for _, row in self.stated)

    def bounds_of(self, variable: Variable) -> Bounds:
        return self.bounds[variable]

    def continuous_variables(self) -> Collection[Variable]:
        return self.continuous

    def stated_rows(self) -> Sequence[tuple[str, Inequality]]:
        return self.stated

    def outer_program(self) -> "Program | None":
        return self if built_in_kind(self) else None

    as_program = outer_program

    def polytope(self, engine: str = "auto", threads: int = 1, symmetry: bool = True) -> Polytope:
        """The hull. Its symmetries are those of 0/1 points, and for a mixed set those of the rows."""
        options: Any = {"engine": engine, "threads": threads}
        if (points := points_for_hull(self)) is None:
            return self.hull_of(self.whole_set, self, symmetry, **options)
        return Polytope(
            points.tolist(), space=self, symmetries="detect" if symmetry else (), **options
        )

    def hull_of(self, points: MixedSet, space: Space, symmetry: bool, **options: Any) -> Polytope:
        """The hull of `points`, which are those of the program or, with a predicate, some of them."""
        vectors = points.generators
        found = row_symmetries(self, points.size) if symmetry and vectors else []
        if points.accepts is not None:
            array = matrix(vectors, points.size + 1)
            found = [s for s in found if set(as_rows(s.on_rows(array))) == set(vectors)]
        return Polytope.of_vectors(vectors, space, symmetries=found, **options)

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

    def mixed_set(self) -> MixedSet | None:
        is_mixed = self.as_program() and (self.continuous or self.has_unbounded_integer)
        return self.whole_set if is_mixed else None

    @cached_property
    def has_unbounded_integer(self) -> bool:
        """Whether neither bounds nor rows limit some integer variable."""
        open_ = (v for v, ends in self.bounds.items() if None in ends and v not in self.continuous)
        return any(None in self.whole_set.ends_of(1 + self.column[v]) for v in open_)

    def stream(self) -> Iterator[Block]:
        return lattice_blocks(self.pruning_rows(), self.domains())

    def pruning_rows(self) -> list[Row]:
        """Equations and short rows go first: they are decided soonest, and prune most."""
        rows = sorted((row for _, row in self.rows), key=lambda r: (r.sense != "==", len(r.terms)))
        return [self.row(half) for row in rows for half in row.halves()]

    def domains(self) -> list[range]:
        return self._domains

    @cached_property
    def _domains(self) -> list[range]:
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


def require_integer(continuous: Collection[Variable]) -> None:
    """Refuse to list points if some variables are `continuous`."""
    if continuous:
        raise InputError(
            f"a list of solutions or a test of whole points needs integer variables, and these are "
            f"continuous: {_listing(continuous)}"
        )


def points_for_hull(problem: FeasibleSet) -> np.ndarray | None:
    """All its points; None if they are not finite, or are too many general integers of a program."""
    if problem.mixed_set() is not None:
        return None
    try:
        return problem._stored(limits.HULL_POINTS, "check, which needs no hull")
    except LimitError as error:
        if problem.is_binary or not problem.as_program() or isinstance(error, limits.OutOfTime):
            raise
    return None


def _variable(name: Any) -> Variable:
    return name if isinstance(name, Variable) else named(str(name))


@lru_cache(16, typed=True)  # most variables share their bounds
def _ends(low: Any, high: Any) -> tuple[Any, ...]:
    return tuple(None if end is None else exact(end) for end in (low, high))


def _listing(variables: Iterable[Variable]) -> str:
    names = [*map(str, variables)]
    return ", ".join(names[:10]) + (f" and {len(names) - 10:,} more" if names[10:] else "")
