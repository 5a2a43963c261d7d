"""The primal-dual method, for many points with few facets (Bremner, Fukuda and Marzetta 1998).

It keeps the vertices of a polytope around the points. One that is none of the points shows a missing facet.
"""

import numpy as np

from facetlab.algebra.linear import matrix, nullspace, product, spanning_columns
from facetlab.algebra.signs import signs
from facetlab.polytopes.hulls.double_description import DoubleDescription
from facetlab.polytopes.hulls.plain_edges import Effort
from facetlab.polytopes.hulls.races import Method, Unsuitable
from facetlab.polytopes.hulls.rotation import facet_from, rotated
from facetlab.polytopes.mixed.thinning import PointSet, without_midpoints

_WORTH_THINNING = 50_000
_NOISE = 1e-7
_VERTICES_A_POINT, _FEW_FACETS = 4, 12  # of the outer polytope; the facets are for each column
_FEW_VERTICES = 6000  # beyond which it should have no more than there are points
_UNLIKELY = 16  # times its work counts beyond these


def primal_dual(points: np.ndarray, threads: int = 1, effort: Effort | None = None) -> Method:
    """The facets of the `points` (t, t·x), which are primitive and span the space."""
    most = min(_VERTICES_A_POINT * len(points), max(len(points), _FEW_VERTICES))
    width = points.shape[1]
    few = min(_FEW_FACETS * max(width, 16), len(points) / 12)
    points = without_midpoints(points) if len(points) > _WORTH_THINNING else points
    known, (one, *units) = PointSet(points), np.eye(width, dtype=np.int64)
    rough = np.asfortranarray(points / points[:, :1])

    # The start is a simplex: the lower bounds, and an upper bound on the sum.
    rows = [*rotated(points, one, np.array([*units, -sum(units)]))]
    outer, chance = DoubleDescription(np.array(rows), threads, effort), np.random.default_rng(0)
    work = 0.0
    while True:
        vertices = outer.rays.listed
        work += 300 + width * (40 + points.size / 2500 + len(vertices) / 100)
        is_likely = len(vertices) <= most and len(rows) <= few
        outer.left = 0 if is_likely else len(points)  # so that it meets the limit like the others
        yield work if is_likely else _UNLIKELY * work
        if vertices.dtype == object:
            raise Unsuitable
        if not len(outside := np.flatnonzero(~known.has(vertices))):
            break

        # The rows through a vertex add up to one that is tight there alone, so it can be moved inwards.
        vertex = vertices[place := chance.choice(outside)]
        through = np.array([rows[i] for i in outer.rows_of(place)])
        summed = product(np.ones((1, len(through)), np.int64), through)
        if (facet := _guessed(points, rough, summed[0], vertex)) is None:
            cut = rotated(points, one, summed)[0]
            if product(vertex, cut) >= 0:
                raise Unsuitable  # it is one of the points, and its hash was taken
            facet = facet_from(points, cut, vertex)
        rows.append(facet)
        work = outer.intersect(facet)

    tight = (points[signs(points, row[None])[:, 0] == 0] for row in rows[:width])
    facets = [row for row, on in zip(rows, tight) if len(spanning_columns(on)) == width - 1]
    return np.array([*facets, *rows[width:]])


def _guessed(
    points: np.ndarray, rough: np.ndarray, normal: np.ndarray, vertex: np.ndarray
) -> np.ndarray | None:
    """What `facet_from` does, in floats. The points that it meets must then span a facet that cuts."""
    slack, free = rough @ normal.astype(float), np.eye(points.shape[1])
    met = [int(slack.argmin())]
    slack -= slack[met[0]]
    with np.errstate(all="ignore"):
        for fixed in (vertex.astype(float), rough[met[0]]):
            free = _orthogonal(free, fixed)
        while len(free):
            heights = rough @ free[0]
            heights = heights if heights.max() >= -heights.min() else -heights
            ratios = np.where(heights > _NOISE * heights.max(), slack / heights, np.inf)
            met.append(int(ratios.argmin()))
            slack -= ratios[met[-1]] * heights
            free = _orthogonal(free, rough[met[-1]])
    if len(normals := nullspace(points[met], points.shape[1])) != 1:
        return None
    facet = matrix(normals, points.shape[1])
    side = int(np.sign(product(facet, vertex)[0]))
    return -side * facet[0] if side and (side * signs(points, facet)).max() <= 0 else None


def _orthogonal(basis: np.ndarray, vector: np.ndarray) -> np.ndarray:
    """An orthonormal basis of the part of the span that is orthogonal to `vector`, by one reflection."""
    mirror = basis @ vector
    mirror[0] += np.copysign(np.linalg.norm(mirror), mirror[0])
    return (basis - np.outer(2 * mirror / (mirror @ mirror), mirror @ basis))[1:]
