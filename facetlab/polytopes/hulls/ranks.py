"""The equations of many subsets of the same points."""

import numpy as np

from facetlab.algebra.linear import magnitude, matrix, narrowed, nullspace, rank
from facetlab.polytopes.hulls.plain_edges import Effort

_EXACT = 2.0**25  # sums of a few hundred products of such numbers are doubles
_WORDS_A_SUBSET = 75_000  # what a rank by FLINT is worth


def nullities(
    points: np.ndarray, subsets: np.ndarray, effort: Effort
) -> tuple[np.ndarray, np.ndarray]:
    """For each subset: how many independent normals are 0 on it, and those if they are two.

    The points span the space, and each subset lies in a hyperplane.

    >>> subsets = np.array([[True, True, False], [True, False, False]])
    >>> nullities(np.eye(3, dtype=int), subsets, Effort())[0]
    array([1, 2])
    """
    width = points.shape[1]
    counts, pairs = np.full(len(subsets), -1), np.zeros((len(subsets), 2, width), np.int64)
    if not effort.affords(_WORDS_A_SUBSET * len(subsets)) and magnitude(points) * width < _EXACT:
        from facetlab.polytopes.hulls.kernels import eliminate

        eliminate(points.astype(float), np.ascontiguousarray(subsets), _EXACT, counts, pairs)
    if len(left := np.flatnonzero(counts < 0)):
        pairs = pairs.astype(object)
    for i in left:
        counts[i] = width - rank(points[subsets[i]].tolist())
        if counts[i] == 2:
            pairs[i] = matrix(nullspace(points[subsets[i]], width), width)
    return counts, narrowed(pairs)
