"""Cheap ways to drop points that are no vertices, before a hull is computed."""

from math import lcm

import numpy as np

from facetlab.algebra.linear import magnitude, matrix, narrowed, scaled

_FEW = 50
_SAMPLE, _NEIGHBOURS = 8, 6


class PointSet:
    """Integer points in which many can be looked up at once. A hash proposes, and equality decides."""

    def __init__(self, points: np.ndarray) -> None:
        self._factors = np.random.default_rng(0).integers(2**62, size=points.shape[1])
        keys = points @ self._factors
        order = keys.argsort()
        self._points, self._keys = points[order], keys[order]

    def has(self, points: np.ndarray) -> np.ndarray:
        """For each, whether it was found. One that is in the set is missed only if hashes collide."""
        places = np.searchsorted(self._keys, points @ self._factors) % len(self._keys)
        return (self._points[places] == points).all(axis=1)


def on_one_scale(vectors: np.ndarray) -> np.ndarray | None:
    """The points (t, t·x) with one t for all, if machine integers leave room for sums of them."""
    scale = lcm(*set(vectors[:, 0].tolist()))
    if scale * magnitude(vectors) * vectors.shape[1] >= 2**60:
        return None
    return (vectors * (scale // vectors[:, :1])).astype(np.int64)


def with_one_lead(vectors: np.ndarray) -> np.ndarray:
    """The points (t, t·x) with one t for all, however large, and the rays as they are."""
    leads = vectors[:, 0].tolist()
    scale = lcm(*set(leads) - {0})
    return narrowed(scaled(vectors, matrix(([scale // (t or scale)] for t in leads), 1)))


def without_midpoints(vectors: np.ndarray) -> np.ndarray:
    """The distinct `vectors` (t, t·x), less many whose points lie halfway between two others.

    The steps that are tried lead from a few of the points to their nearest neighbours.

    >>> grid = np.array([(1, i, j) for i in range(10) for j in range(10)])
    >>> without_midpoints(grid).tolist()
    [[1, 0, 0], [1, 0, 9], [1, 9, 0], [1, 9, 9]]
    """
    if len(vectors) <= _FEW or (points := on_one_scale(vectors)) is None:
        return vectors
    known, left, rng = PointSet(points), np.arange(len(points)), np.random.default_rng(0)
    while True:
        before, steps = len(left), set()
        for start in points[rng.choice(left, _SAMPLE)]:
            nearest = abs(points - start).sum(axis=1).argsort()[1 : 1 + _NEIGHBOURS]
            steps |= {max(tuple(step), tuple(-step)) for step in points[nearest] - start}
        for step in map(np.array, sorted(steps)):
            ahead = left[known.has(points[left] + step)]
            left = np.setdiff1d(left, ahead[known.has(points[ahead] - step)], assume_unique=True)
        if 10 * len(left) > 9 * before:
            return vectors[left]
