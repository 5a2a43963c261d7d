"""Dominants and submissives by their points (t, t·x) and rays (0, x), and hulls by way of a dominant."""

import numpy as np

from facetlab.algebra.linear import as_rows, matrix, primitive_rows, product
from facetlab.algebra.numbers import Row, primitive
from facetlab.algebra.quotient import Quotient
from facetlab.polytopes.hulls.cones import Cone, dual
from facetlab.polytopes.mixed.thinning import PointSet, on_one_scale
from facetlab.runtime import limits

_FEW_POINTS = 200


def dominant_vectors(generators: Cone) -> list[Row]:
    """Those of the polyhedron plus the non-negative orthant."""
    points = matrix((vector for vector in generators.rays if vector[0]), generators.width)
    rays = [*generators.directions, *_units(generators.width)[1:]]
    return [*as_rows(without_raised(points)), *rays] if len(points) else []


def without_raised(vectors: np.ndarray) -> np.ndarray:
    """The points, less those that arise from another when a coordinate rises by 1."""
    if vectors.dtype == object or not len(vectors):
        return vectors
    known = PointSet(vectors)
    for j in range(1, vectors.shape[1]):
        lowered = vectors.copy()
        lowered[:, j] -= vectors[:, 0]
        vectors = vectors[~known.has(lowered)]
    return vectors


def submissive_vectors(generators: Cone) -> list[Row]:
    """Those of the points x with 0 <= x <= y for some y of the polyhedron.

    They are the generators of its non-negative part, with any of their coordinates put to 0.
    """
    width, vectors = generators.width, [*generators.rays, *generators.directions]
    if any(min(vector) < 0 for vector in vectors):
        rows = dual(generators)
        vectors = dual(Cone([*rows.rays, *_units(width)], rows.lines, width)).rays
    found = dict.fromkeys(vectors)
    for j in range(1, width):
        found |= dict.fromkeys(primitive((*v[:j], 0, *v[j + 1 :])) for v in found if v[j])
        work = f"the submissive has at least {len(found):,} points"
        limits.require(len(found), limits.HULL_POINTS, work)
    return [*filter(any, found)] if any(vector[0] for vector in found) else []


def dual_by_dominant(generators: Cone, engine: str, threads: int) -> Cone | None:
    """`dual` from fewer points, if a coordinate can always be moved to one of its ends; or else None.

    If each point stays a point with x_j raised to its maximum u, the hull is the part with x_j <= u of
    its sum with the ray e_j. That sum needs none of the raised points. Set-up variables are like that.
    """
    if len(generators.rays) <= _FEW_POINTS:
        return None
    width, vectors = generators.width, matrix(generators.rays, generators.width)
    points = on_one_scale(vectors[vectors[:, 0] > 0])
    if points is None or not len(points):
        return None

    # Find those coordinates, each with the row of its bound.
    known, needed, bounds = PointSet(points), np.ones(len(points), bool), {}
    for j in (j for j in range(1, width) if not any(d[j] for d in generators.directions)):
        for sign, end in ((1, points[:, j].max()), (-1, points[:, j].min())):
            moved = points[points[:, j] != end]
            moved[:, j] = end
            if len(moved) and known.has(moved[:_FEW_POINTS]).all() and known.has(moved).all():
                needed &= ~PointSet(moved).has(points)
                ray = [sign * a for a in _units(width)[j]]
                bounds[j] = primitive([sign * int(end), *(-int(points[0, 0]) * a for a in ray[1:])])
                break
    if 2 * needed.sum() > len(points):
        return None

    # The sum stays smallest with its rays first, and then the points by those coordinates.
    points, ends = np.unique(points[needed], axis=0), matrix(bounds.values(), width)
    points = primitive_rows(points[np.lexsort(points[:, [*bounds]].T[::-1])])
    rays = [primitive([0, *(-a for a in row[1:])]) for row in bounds.values()]
    rays += [*(ray for ray in generators.rays if not ray[0]), *as_rows(points)]
    facets, equations, _ = dual(Cone(rays, generators.lines, width), engine, threads, in_order=True)

    # A facet of the sum that runs along e_j is lost if all its points have x_j = u.
    inside, kept = (product(points, ends.T) > 0).astype(np.int64), []
    for start in range(0, len(facets), _FEW_POINTS):
        rows = matrix(facets[start : start + _FEW_POINTS], width)
        reaches = product((product(rows, points.T) == 0).astype(np.int64), inside) > 0
        kept += as_rows(rows[(reaches | (rows[:, [*bounds]] != 0)).all(axis=1)])
    return Cone(sorted([*kept, *Quotient(equations, width).normal_forms(ends)]), equations, width)


def _units(width: int) -> list[Row]:
    return [tuple(int(i == j) for j in range(width)) for i in range(width)]
