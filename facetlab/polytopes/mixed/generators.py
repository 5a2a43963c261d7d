"""The generators of a mixed set's hull, and its points if those are finitely many.

A *fibre* is the polyhedron that is left when the integer coordinates are fixed. The hull is that of
the vertices of finitely many fibres, plus the rays of the relaxation (Meyer 1974).
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import inf, lcm

import numpy as np

from facetlab.algebra.linear import as_rows, echelon, matrix, primitive_rows, product, scaled
from facetlab.algebra.numbers import Row, coordinates, dot, primitive
from facetlab.enumeration.blocks import Block, RowBlock
from facetlab.enumeration.lattice import lattice_blocks
from facetlab.errors import LimitError
from facetlab.polytopes.conversion import Conversion
from facetlab.polytopes.hulls import estimates
from facetlab.polytopes.hulls.cones import Cone
from facetlab.polytopes.mixed.fibres import fibre_vertices
from facetlab.polytopes.mixed.systems import MixedSystem
from facetlab.polytopes.mixed.thinning import without_midpoints
from facetlab.polytopes.projection import generated
from facetlab.runtime import limits
from facetlab.runtime.progress import track

# With general integers, most points are no vertices, and beyond these counts minima find them sooner.
_LISTED_POINTS, _LISTED_FIBRES = 500_000, 10_000
_ADVICE = "check, which needs no hull"


def generators(points: MixedSystem, lowest: Callable[[Row], Row | None]) -> list[Row]:
    """Points (t, t·x) and rays (0, r): from a short list, or else from the minima that `lowest` gives."""
    if points.relaxation.is_empty:
        return []
    is_polyhedron = not points.integers and points.size + 1 == points.width
    rows = Cone([*points.signed, points.unit(0)], [*points.free], points.width)
    if is_polyhedron:
        estimate = estimates.excess(rows, True, limits.HULL_POINTS)
        estimates.refuse(estimate, "vertices", limits.HULL_POINTS, _ADVICE)
    try:
        return _listed(points)
    except LimitError as error:
        if points.accepts is not None or isinstance(error, limits.OutOfTime):
            raise
    if is_polyhedron:
        return _converted(rows)
    work = f"there are too many points to list, and a hull from minima has {points.size} variables"
    limits.require(points.size, limits.PROJECTED_VARIABLES, work, _ADVICE)
    return generated(lowest, points.size)


def is_finite(points: MixedSystem) -> bool:
    """Whether the integers are bounded, and the equations settle all other coordinates."""
    return points.has_bounded_integers and not _Split(points).open


def finite_blocks(points: MixedSystem) -> Iterator[Block]:
    """The points of a set that `is_finite`."""
    split, seen = _Split(points), set[Row]()
    for whole in split.assignments():
        vectors = product(whole, split.completion)[:, : points.size + 1]
        if points.size + 1 < points.width:
            fresh = [v for v in dict.fromkeys(as_rows(vectors)) if v not in seen]
            seen.update(fresh)
            vectors = matrix(fresh, points.size + 1)
        if vectors.dtype != object and not (vectors % vectors[:, :1]).any():
            yield from [RowBlock(vectors[:, 1:] // vectors[:, :1])] if len(vectors) else []
        elif len(vectors):
            yield RowBlock(np.array([*map(coordinates, as_rows(vectors))], object))


def _converted(rows: Cone) -> list[Row]:
    """The generators of a polyhedron with many vertices, which are counted by classes where they can be."""
    conversion = Conversion(rows, True, list, "builtin", 1)
    conversion.run()
    count = (
        conversion.decomposition.count if conversion.decomposition else len(conversion.dual().rays)
    )
    limits.require(count, limits.HULL_POINTS, f"the hull has {count:,} vertices", _ADVICE)
    return [*(v for v in conversion.dual().rays if v[0]), *conversion.dual().directions]


def _listed(points: MixedSystem) -> list[Row]:
    """The generators from the vertices of every fibre, or a `LimitError` if those are too many."""
    split = _Split(points)
    is_binary = all(values.stop - values.start <= 2 for values in points.domains)
    most: float = _LISTED_FIBRES if split.open else _LISTED_POINTS
    most = inf if is_binary or points.accepts is not None else most

    # List the values of the integer coordinates.
    arrays, count = [matrix([], 1 + len(points.integers))], 0
    for whole in split.assignments():
        if (count := count + len(whole)) > most:
            raise LimitError("there are too many points to list")
        work = f"the integer variables take at least {count:,} values"
        limits.require(count, limits.HULL_POINTS if most == inf else _LISTED_POINTS, work)
        arrays.append(whole)

    # Collect the vertices of their fibres, without the auxiliary coordinates.
    found, count = [matrix([], points.size + 1)], 0
    for vectors in split.vertices(np.vstack(arrays)):
        found.append(_without_ray_steps(points, vectors)[:, : points.size + 1])
        count += len(found[-1])
        limits.require(count, limits.STORED_POINTS, f"the fibres have at least {count:,} vertices")

    # Thin out repeats and midpoints, and add the rays of the relaxation.
    vectors = matrix(dict.fromkeys(as_rows(primitive_rows(np.vstack(found)))), points.size + 1)
    vectors = (
        vectors if is_binary and points.size + 1 == points.width else without_midpoints(vectors)
    )
    limits.require(
        len(vectors), limits.HULL_POINTS, f"the hull has up to {len(vectors):,} vertices"
    )
    rays = [ray[: points.size + 1] for ray in points.recession.directions]
    return [*as_rows(vectors), *filter(any, rays)] if len(vectors) else []


def _without_ray_steps(points: MixedSystem, vectors: np.ndarray) -> np.ndarray:
    """A point is no vertex if a step back along a ray stays in the set."""
    if points.has_bounded_integers:
        return vectors
    rows = matrix(points.signed, points.width)
    slacks = product(vectors, rows.T)
    for step in filter(any, map(points.step, points.recession.rays)):
        scale = lcm(*(a.denominator for a in step))
        used = matrix([[int(scale * dot(row, step)) for row in points.signed]], len(rows))
        kept = (scaled(slacks, matrix([[scale]], 1)) < scaled(vectors[:, :1], used)).any(axis=1)
        vectors, slacks = vectors[kept], slacks[kept]
    return vectors


class _Split:
    """The rows in the integer coordinates and the `open` ones, which no equation settles.

    `completion` takes a vector in those coordinates to a vector in all.
    """

    def __init__(self, points: MixedSystem) -> None:
        self.points, whole = points, [0, *points.integers]

        # Solve the equations for as many continuous coordinates as they settle.
        continuous = [j for j in range(points.width) if j not in whole]
        basis = echelon(points.free, [*continuous, *whole[::-1]])
        self.open = [j for j in continuous if j not in basis]
        solved = {j: basis[j] for j in continuous if j in basis}
        scale = lcm(*(row[j] for j, row in solved.items()))
        lifts = [
            [
                -solved[j][k] * scale // solved[j][j] if j in solved else scale * (j == k)
                for j in range(points.width)
            ]
            for k in [*whole, *self.open]
        ]
        self.completion = matrix(lifts, points.width)

        # Substitute those in the rows. An equation on integers alone stays, as two inequalities.
        halves = [
            tuple(s * a for a in row) for j, row in basis.items() if j in whole for s in (1, -1)
        ]
        rows = product(matrix([*halves, *points.signed], points.width), self.completion.T)
        self.rows = [*dict.fromkeys(as_rows(primitive_rows(rows)))]

    def assignments(self) -> Iterator[np.ndarray]:
        """Vectors (1, y) of integers, among which are all that have a fibre."""
        points = self.points
        if points.relaxation.is_empty:
            return
        if any(max(-values.start, values.stop) > 2**40 for values in points.domains):
            raise LimitError("too large: an integer variable reaches beyond 10^12")
        for block in lattice_blocks(self._pruning(), points.domains):
            for array in block.arrays():
                whole = np.column_stack([np.ones(len(array), np.int64), array])
                if points.accepts is not None:
                    tested = np.zeros((len(array), points.width), np.int64)
                    tested[:, [*points.integers]] = array
                    whole = whole[[*map(bool, map(points.accepts, tested[:, 1:].tolist()))]]
                yield whole

    def vertices(self, whole: np.ndarray) -> Iterator[np.ndarray]:
        """Those of the fibres over these assignments, in all coordinates."""
        cut = whole.shape[1]
        if not self.open:
            yield product(whole, self.completion)
            return

        def last_integer(row: Row) -> int:
            return max((j for j in range(1, cut) if row[j]), default=0)

        rows = sorted((row for row in self.rows if any(row[cut:])), key=last_integer)
        constants = product(whole, matrix((row[:cut] for row in rows), cut).T)
        fibres = fibre_vertices([row[cut:] for row in rows], constants, len(self.open))
        for places, corners in track(fibres, "fibres"):
            integers = np.repeat(whole[places], len(corners), axis=0)
            corners = np.tile(corners, (len(places), 1))
            vectors = np.hstack([scaled(integers, corners[:, :1]), corners[:, 1:]])
            yield product(vectors, self.completion)

    def _pruning(self) -> list[Row]:
        """The rows with each open coordinate at its most helpful end, if it has one; short ones first."""
        cut, rows = 1 + len(self.points.integers), []
        for row in self.rows:
            ends = [(c, self.points.ends_of(j)[c > 0]) for c, j in zip(row[cut:], self.open) if c]
            if all(end is not None for _, end in ends):
                room = sum((c * end for c, end in ends), Fraction(row[0]))
                rows.append(primitive([room, *row[1:cut]]))
        return sorted(rows, key=lambda row: sum(map(bool, row[1:])))
