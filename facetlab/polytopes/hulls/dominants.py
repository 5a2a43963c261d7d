"""A hull from fewer points, where a coordinate can always be moved to one of its ends.

If each point stays a point with x_j raised to its maximum u, the hull is the part with x_j <= u of its
sum with the ray e_j. That sum needs none of the raised points. Set-up variables and packings are like that.
"""

from collections.abc import Callable

import numpy as np

from facetlab.algebra.linear import matrix, primitive_rows, product
from facetlab.algebra.signs import signs
from facetlab.polytopes.hulls.races import Method, Unsuitable
from facetlab.polytopes.mixed.thinning import PointSet, on_one_scale

_AT_ONCE = 200


def by_dominant(rows: np.ndarray, listing: Callable[[np.ndarray], Method]) -> Method:
    """The facets of points (t, t·x) and rays (0, x) that span the space. `listing` gives those of the sum."""
    width, directions = rows.shape[1], rows[rows[:, 0] == 0]
    points = on_one_scale(rows[rows[:, 0] > 0]) if rows[:, 0].min() >= 0 else None
    if points is None or not len(points):
        raise Unsuitable

    # Find those coordinates, each with the row of its bound.
    known, needed, bounds = PointSet(points), np.ones(len(points), bool), {}
    for j in (j for j in range(1, width) if not directions[:, j].any()):
        for sign, end in ((1, points[:, j].max()), (-1, points[:, j].min())):
            moved = points[points[:, j] != end]
            moved[:, j] = end
            if len(moved) and known.has(moved[:_AT_ONCE]).all() and known.has(moved).all():
                needed &= ~PointSet(moved).has(points)
                bounds[j] = [
                    sign * end,
                    *(-sign * points[0, 0] * (i == j) for i in range(1, width)),
                ]
                break
    if 2 * needed.sum() > len(points):
        raise Unsuitable
    yield points.size / 10

    # The sum stays smallest with its rays first, and then the points by those coordinates.
    moves = sorted(bounds, key=np.count_nonzero(points, axis=0).__getitem__)
    fewer, ends = points[needed], primitive_rows(matrix(bounds.values(), width))
    points = primitive_rows(fewer[np.lexsort(fewer[:, moves].T[::-1])])
    rays = -np.sign(ends)
    rays[:, 0] = 0
    facets = yield from listing(np.vstack([rays, directions, points]))

    # A facet of the sum that runs along e_j is lost if all its points have x_j = u.
    inside, kept = signs(points, ends) > 0, [ends]
    for start in range(0, len(facets), _AT_ONCE):
        some = facets[start : start + _AT_ONCE]
        reaches = product(signs(some, points) == 0, inside) > 0
        kept.append(some[(reaches | (some[:, [*bounds]] != 0)).all(axis=1)])
    return np.vstack(kept)
