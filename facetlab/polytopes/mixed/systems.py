"""`MixedSystem`: rows with some integer coordinates, and what their linear relaxation tells."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor, gcd
from typing import Any

from facetlab.algebra.numbers import Row
from facetlab.algebra.sparse import SparseRow, as_stored, sparse
from facetlab.errors import InputError
from facetlab.polytopes.hulls.cones import Cone, dual
from facetlab.polytopes.lp.simplex import LinearProgram


@dataclass(frozen=True)
class MixedSystem:
    """`signed` and `free` rows, whose solutions are seen in their first `size` coordinates.

    Rows and vectors (t, t·x) have `width` entries, of which those in `integers` are whole at a point.
    `accepts` is a further test. It gets all coordinates, of which only the integer ones are filled in.
    """

    signed: Sequence[Row]
    free: Sequence[Row]
    width: int
    integers: Sequence[int]
    size: int
    accepts: Callable[[Sequence[int]], bool] | None = None

    @cached_property
    def relaxation(self) -> LinearProgram:
        """The polyhedron, with each row on integers alone rounded."""
        signed, free = ([*map(sparse, as_stored(rows))] for rows in (self.signed, self.free))
        free = [row if row[0] % self._divisor(row) == 0 else {0: 1} for row in free]  # or 1 = 0
        return LinearProgram(self.width - 1, map(self._rounded, signed), map(self._rounded, free))

    def ends_of(self, j: int) -> list[Any]:
        """The least and the greatest value of coordinate `j` there, with None for no end."""
        if j not in self._ends:
            vectors = (self.relaxation.lowest(self.unit(j, s)) or self.unit(0) for s in (1, -1))
            self._ends[j] = [Fraction(v[j], v[0]) if v[0] else None for v in vectors]
        return self._ends[j]

    @cached_property
    def _ends(self) -> dict[int, list[Any]]:
        return {}

    @cached_property
    def has_bounded_integers(self) -> bool:
        """Whether the integer coordinates take finitely many values."""
        return all(None not in self.ends_of(j) for j in self.integers)

    @cached_property
    def recession(self) -> Cone:
        """The rays and lines of the polyhedron, which the hull shares if it is not empty (Meyer 1974)."""
        if all(None not in self.ends_of(j) for j in range(1, self.width)):
            return Cone([], [], self.width)
        return dual(Cone([*self.signed], [*self.free, self.unit(0)], self.width))

    def step(self, direction: Row) -> list[Fraction]:
        """The shortest step along `direction` that keeps integers whole; none if it moves no integer."""
        divisor = gcd(*(direction[j] for j in self.integers))
        return [Fraction(a, divisor) if divisor else Fraction(0) for a in direction]

    @cached_property
    def domains(self) -> list[range]:
        """For each integer coordinate, values among which every vertex of the hull has its own.

        A point is a point of the hull of the polyhedron's vertices, plus multiples of at most as many
        rays as there are coordinates, and of the lines. Whole steps can be taken off those.
        """
        ends = {j: self.ends_of(j) for j in self.integers}
        rays: Any
        lines: Any
        if not self.has_bounded_integers:
            if self.accepts is not None:
                raise InputError("a model with a predicate needs bounds on its integer variables")
            whole = dual(Cone([*self.signed, self.unit(0)], [*self.free], self.width))
            rays, lines = (
                [self.step(v) for v in vectors if not v[0]] for vectors in (whole.rays, whole.lines)
            )
            for j, known in ends.items():
                values = [Fraction(v[j], v[0]) for v in whole.rays if v[0]]
                down, up = (
                    max(sign * a for a in values)
                    + sum(sorted(max(sign * r[j], 0) for r in rays)[-self.width :])
                    + sum(max(sign * line[j], 0) for line in lines)
                    for sign in (-1, 1)
                )
                ends[j] = [b if a is None else a for a, b in zip(known, (-down, up))]
        return [range(ceil(low), floor(high) + 1) for low, high in ends.values()]

    def unit(self, j: int, sign: int = 1) -> Row:
        """The row that reads entry `j` of a vector."""
        return tuple(sign * (i == j) for i in range(self.width))

    def _rounded(self, row: SparseRow) -> SparseRow:
        divisor = self._divisor(row)
        return row if divisor == 1 else {j: a // divisor for j, a in row.items()}

    def _divisor(self, row: SparseRow) -> int:
        """The common divisor of the coefficients of a row on integers alone, and 1 for any other."""
        divisor = gcd(*(a for j, a in row.items() if j))
        return divisor if divisor > 1 and row.keys() <= {0, *self.integers} else 1
