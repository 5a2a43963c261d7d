"""Dominants and submissives by their points (t, t·x) and rays (0, x)."""

import numpy as np

from facetlab.algebra.linear import as_rows, matrix
from facetlab.algebra.numbers import Row, primitive
from facetlab.polytopes.hulls.cones import Cone, dual
from facetlab.polytopes.mixed.thinning import PointSet
from facetlab.runtime import limits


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


def _units(width: int) -> list[Row]:
    return [tuple(int(i == j) for j in range(width)) for i in range(width)]
