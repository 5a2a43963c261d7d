"""`MixedSet`: the points of a polyhedron that are integer in some coordinates."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from facetlab.algebra.linear import matrix, product
from facetlab.algebra.numbers import Coordinates, Number, Row, dot, exact, primitive
from facetlab.polytopes.mixed.bounded_forms import BoundedForms
from facetlab.polytopes.mixed.generators import generators
from facetlab.polytopes.mixed.rational_tree import RationalTree
from facetlab.polytopes.mixed.systems import MixedSystem
from facetlab.runtime import limits


class MixedSet(MixedSystem):
    """The solutions of a system, with their minima and the generators of their hull.

    >>> rounding = MixedSet([(0, 1, 0), (-3, 2, 2)], [], 3, [2], 2)
    >>> rounding.lowest((0, 1, 1)), rounding.lowest((0, 0, 1))
    ((2, 1, 2), (0, 1, -1))
    """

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

    def tree(self, row: Row, cutoff: Any = inf) -> RationalTree:
        """The search for a minimum, which has yet to be run. It does not ask `accepts`."""
        return RationalTree(
            self.relaxation, self.integers, self._padded(row), self._bounded, cutoff
        )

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
        return generators(self, self.lowest)

    def _bounded(self, more: list[Row]) -> BoundedForms | None:
        if self.has_bounded_integers:
            return None
        return BoundedForms([*self.signed, *more], self.free, self.integers, self.width)

    def _padded(self, row: Row) -> Row:
        return (*row, *[0] * (self.width - len(row)))
