"""The tight solutions from which a written proof chooses: all of them, or neighbours of the verdict's."""

from collections.abc import Iterator, Sequence
from contextvars import Context
from fractions import Fraction
from itertools import combinations
from math import lcm
from typing import Any

import numpy as np

from facetlab.algebra.linear import magnitude, matrix, product
from facetlab.algebra.numbers import Coordinates, Number, Row, coordinates, exact
from facetlab.errors import LimitError
from facetlab.models.description import Description
from facetlab.models.instances import described
from facetlab.proofs_check.verdicts.verdict import Verdict

_LISTED_POINTS, _LISTED_VARIABLES = 100_000, 64
_LISTED_DIMENSION = 12  # of rows whose vertices are listed
_POINTS, _PAIRS = 20_000, 2_000_000  # of a pool
_MOVES, _REJECTIONS = 3000, 2000


def listed_points(problem: Description) -> np.ndarray | None:
    """All feasible points if they are few, and of a polyhedron those that generate it."""
    if problem.polyhedron is not None:
        if problem.polyhedron.from_rows and len(problem.column) > _LISTED_DIMENSION:
            return None
        points: list[Any] = [coordinates(v) for v in problem.polyhedron.generators.rays if v[0]]
        is_whole = all(type(a) is int for point in points for a in point)
        return matrix(points, len(points[0])) if is_whole else np.array(points, object)
    if len(problem.column) > _LISTED_VARIABLES or not problem.is_finite:
        return None
    try:
        return Context().run(_all_points, problem)  # where the limits are not lifted
    except LimitError:
        return None


def _all_points(problem: Description) -> np.ndarray | None:
    arrays: list[np.ndarray] = []
    count = 0
    for block in problem.blocks():
        if (count := count + block.count()) > _LISTED_POINTS:
            return None
        arrays += block.arrays()
    return np.vstack(arrays)


class Pool:
    """Tight `points`, times a common denominator. A neighbour is tested only when it is wanted.

    The first `spanning` points are the verdict's. `distances` says in how many variables each of the
    first few points differs from each other point.
    """

    def __init__(
        self, verdict: Verdict, row: Row, listed: np.ndarray | None, maps: Sequence[np.ndarray]
    ) -> None:
        self.problem, self.spanning = described(verdict.instance), len(verdict.tight_points)
        self._random, self._rejections = np.random.default_rng(0), 0
        tight = [] if listed is None else listed[_values(listed, row) == 0].tolist()
        is_complete = 0 < len(tight) <= _POINTS and not directions(self.problem)
        known = [*verdict.tight_points, *map(tuple, tight[:: 1 + len(tight) // (_POINTS + 1)])]
        known = list(dict.fromkeys(known))
        self.denominator = lcm(*{a.denominator for point in known for a in point})
        self.points = self._scaled(known)
        if not is_complete:
            self._add_neighbours([row, *map(self.problem.row, verdict.equations)], maps)
        self._tested = dict.fromkeys(range(len(known)), True)
        self._bases = max(self.spanning, _PAIRS // len(self.points))
        self._codes = [
            np.unique(values, return_inverse=True)[1].astype(np.int16) for values in self.points.T
        ]
        self.distances = np.zeros(self.differing(0).shape, np.int16)
        for column in range(len(self._codes)):
            self.distances += self.differing(column)

    def differing(self, column: int) -> np.ndarray:
        """For each pair that `distances` has, whether it differs in `column`."""
        codes = self._codes[column]
        return codes[: self._bases, None] != codes

    def point(self, i: int) -> Coordinates:
        """The true coordinates of a point."""
        return coordinates((self.denominator, *self.points[i].tolist()))

    def is_feasible(self, i: int) -> bool:
        """Whether a point is known to be feasible. After many rejections, no more are tested."""
        if i not in self._tested:
            self._tested[i] = self._rejections < _REJECTIONS and self.problem.contains(
                self.point(i)
            )
            self._rejections += not self._tested[i]
        return self._tested[i]

    def _scaled(self, points: Sequence[Sequence[Number]]) -> np.ndarray:
        if self.denominator > 1 or any(Fraction in map(type, point) for point in points):
            points = [[exact(a * self.denominator) for a in point] for point in points]
        array = np.array(points, object)
        is_small = max(magnitude(array), self.denominator) < 2**30
        return array.astype(np.int64) if is_small else array

    def _add_neighbours(self, rows: list[Row], maps: Sequence[np.ndarray]) -> None:
        """Of each spanning point, the nearest images and results of moves that satisfy the `rows`."""
        normals = matrix((row[1:] for row in rows), self.points.shape[1]).T
        moves, size = self._moves(normals), len(normals)
        images = np.array(maps, int).reshape(len(maps), 2 * size)[:, :size]
        share = min(_POINTS, _PAIRS // self.spanning) // self.spanning + 1
        found = dict.fromkeys(map(tuple, self.points.tolist()))
        for point in self.points[: self.spanning]:
            moved = np.concatenate([point, self.denominator - point])[images]
            near = np.vstack([moved[~product(moved - point, normals).any(axis=1)], point + moves])
            if self.problem.is_binary:
                near = near[((near == 0) | (near == 1)).all(axis=1)]
            order = np.argsort((near != point).sum(axis=1) + self._random.random(len(near)))
            found |= dict.fromkeys(map(tuple, near[order[:share]].tolist()))
        self.points = np.array(list(found), self.points.dtype)

    def _moves(self, normals: np.ndarray) -> np.ndarray:
        """Changes that keep the rows: of one or two variables by 1, and between near spanning points."""
        spanning = self.points[: self.spanning]
        units = self.denominator * np.eye(len(normals), dtype=spanning.dtype)
        moves = [*units[~normals.any(axis=1)]]
        for i, point in enumerate(spanning):
            nearest = np.argsort((spanning != point).sum(axis=1), kind="stable")[1:3]
            moves += [spanning[k] - spanning[i] for k in nearest]
        exchanges = list(_exchanges(normals))
        for k in self._random.permutation(len(exchanges))[: _MOVES // 2]:
            i, j, sign = exchanges[k]
            moves.append(units[i] + sign * units[j])
        array = np.array(moves, spanning.dtype).reshape(len(moves), len(normals))
        return np.vstack([array, -array])


def _exchanges(normals: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """Two columns and a sign, such that the first plus the signed second is 0."""
    columns, negated = normals.tolist(), (-normals).tolist()
    for i, j in combinations(range(len(columns)), 2):
        if columns[i] == columns[j]:
            yield i, j, -1
        elif columns[i] == negated[j]:
            yield i, j, 1


def _values(points: np.ndarray, row: Row) -> np.ndarray:
    if points.dtype == object:
        return points @ np.array(row[1:], object) + row[0]
    return product(np.insert(points, 0, 1, axis=1), matrix([row], len(row))[0])


def directions(problem: Description) -> list[Row]:
    """The rays and the lines of a polyhedron, which its `listed_points` leave out."""
    return [] if problem.polyhedron is None else problem.polyhedron.generators.directions
