"""`MixedSet`: the points of a polyhedron that are integer in some coordinates."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil, floor, gcd, inf
from typing import Any

import numpy as np

from facetlab.algebra.linear import matrix, product
from facetlab.algebra.numbers import Coordinates, Number, Row, dot, exact, primitive
from facetlab.errors import InputError
from facetlab.polytopes.hulls.cones import Cone, dual
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.polytopes.mixed.bounded_forms import BoundedForms
from facetlab.polytopes.mixed.integer_tree import IntegerTree
from facetlab.runtime import limits


@dataclass(frozen=True)
class MixedSet:
    """The solutions of `signed` and `free` rows, as seen in their first `size` coordinates.

    Rows and vectors (t, t·x) have `width` entries, of which those in `integers` are whole at a point.
    `accepts` is a further test. It gets all coordinates, of which only the integer ones are filled in.

    >>> rounding = MixedSet([(0, 1, 0), (-3, 2, 2)], [], 3, [2], 2)
    >>> rounding.lowest((0, 1, 1)), rounding.lowest((0, 0, 1))
    ((2, 1, 2), (0, 1, -1))
    """

    signed: Sequence[Row]
    free: Sequence[Row]
    width: int
    integers: Sequence[int]
    size: int
    accepts: Callable[[Sequence[int]], bool] | None = None

    def within(self, signed: Iterable[Row] = (), free: Iterable[Row] = ()) -> MixedSet:
        """The part that satisfies further rows."""
        more = [[*map(self._padded, rows)] for rows in (signed, free)]
        return replace(self, signed=[*self.signed, *more[0]], free=[*self.free, *more[1]])

    def fixing(self, values: dict[int, Number]) -> MixedSet:
        """The part in which some coordinates, counted from 0, have these values."""
        rows = [primitive([-a, *self.unit(1 + j)[1:]]) for j, a in values.items()]
        return self.within(free=rows) if rows else self

    def contains(self, point: Sequence[Number]) -> bool:
        """Whether `point` is in the set."""
        return self.fixing(dict(enumerate(point))).some_point is not None

    def neighbours(
        self, point: Coordinates, wanted: Callable[[int], bool]
    ) -> Iterator[Coordinates]:
        """Some points of the set that differ from `point` in one coordinate, which must be `wanted`."""
        if self.accepts is not None or self.size + 1 < self.width:
            return
        vector, rows = primitive((1, *point)), self._matrix
        slacks = product(rows, matrix([vector], self.width)[0])
        for j in (
            j for j in range(1, self.width) if wanted(j - 1) and not any(r[j] for r in self.free)
        ):
            for sign in (1, -1):
                limiting = np.flatnonzero(sign * rows[:, j] < 0)
                ratios = zip(slacks[limiting].tolist(), rows[limiting, j].tolist())
                room = min((Fraction(slack, vector[0] * abs(a)) for slack, a in ratios), default=2)
                step: Any = int(room >= 1) if j in self.integers else min(room / Fraction(2), 1)
                if step:
                    yield (*point[: j - 1], exact(point[j - 1] + sign * step), *point[j:])
                    break

    @cached_property
    def _matrix(self) -> np.ndarray:
        return matrix(self.signed, self.width)

    # Minima

    def lowest(self, row: Row) -> Row | None:
        """A minimum of `row` as (t, t·x), or (0, r) for a ray on which it falls; None if empty.

        A whole step along r leads from any point of the set to another.
        """
        return self._search(row, inf)

    def below(self, row: Row) -> Row | None:
        """The same for any point at which `row` is negative, which is found sooner; None if none is."""
        return self._search(row, 0)

    @cached_property
    def some_point(self) -> Row | None:
        """One point, or None if the set is empty."""
        return self.lowest((0,) * (self.size + 1))

    def tree(self, row: Row, cutoff: Any = inf) -> IntegerTree:
        """The search for a minimum, which has yet to be run. It does not ask `accepts`."""
        return IntegerTree(self.relaxation, self.integers, self._padded(row), self._bounded, cutoff)

    def _search(self, row: Row, cutoff: Any) -> Row | None:
        if self.accepts is not None:
            return self._least_listed(row, cutoff)
        tree = self.tree(row, cutoff)

        def stop() -> bool:
            work = f"an exact search has taken {tree.nodes:,} nodes"
            limits.require(tree.nodes, limits.TREE_NODES, work)
            return cutoff < inf and tree.best is not None

        tree.run(stop)
        if tree.best is not None and tree.ray is not None:
            return tree.ray[: self.size + 1]
        return tree.best and primitive(tree.best[: self.size + 1])

    def _least_listed(self, row: Row, cutoff: Any) -> Row | None:
        points = [(Fraction(dot(row, v), v[0]), v) for v in self.generators if v[0]]
        rays = [(-inf, v) for v in self.generators if not v[0] and dot(row, v) < 0]
        value, vector = min([*points, *rays], default=(inf, None))
        return vector if value < cutoff else None

    @cached_property
    def generators(self) -> list[Row]:
        """Points (t, t·x) and rays (0, r) that generate the hull."""
        from facetlab.polytopes.mixed.generators import generators

        return generators(self)

    # The relaxation

    @cached_property
    def relaxation(self) -> LinearProgram:
        """The polyhedron, with each row on integers alone rounded."""
        signed, free = [*map(self._rounded, self.signed)], []
        for row in map(primitive, self.free):
            is_whole = self._rounded(row) == row
            free.append(row if is_whole else self.unit(0))  # which is 1 = 0
        return LinearProgram(self.width - 1, signed, free)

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

    def _bounded(self, more: list[Row]) -> BoundedForms | None:
        if self.has_bounded_integers:
            return None
        return BoundedForms([*self.signed, *more], self.free, self.integers, self.width)

    def _rounded(self, row: Row) -> Row:
        divisor = gcd(*row[1:])
        if divisor < 2 or sum(map(bool, row[1:])) > sum(bool(row[j]) for j in self.integers):
            return row
        return tuple(a // divisor for a in row)

    def _padded(self, row: Row) -> Row:
        return (*row, *[0] * (self.width - len(row)))
