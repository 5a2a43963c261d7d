"""Beneath-beyond for rows in general position, which keeps adjacency in place of searching for it."""

import numpy as np

from facetlab.polytopes.hulls.races import Unsuitable
from facetlab.polytopes.hulls.rays import Rays, lengthened
from facetlab.runtime import limits

_LINEAR_WIDTH = 4  # up to which a triangulation is hardly longer than the list of rays
_FEW_COPIES = 50
_DEGENERATE = 512  # times its work counts, where many simplices share their rays


class Triangulation:
    """A simplex for each of the `rays`, with one inserted row at each of its `corners`.

    ``neighbours[s, i]`` is the simplex opposite corner i. A ray on more rows than it needs has several
    simplices. An unused place holds the ray 0.
    """

    def __init__(self, basis: np.ndarray) -> None:
        self.rays, self.left = Rays(basis), 0
        self.neighbours = np.array([np.delete(np.arange(len(basis)), i) for i in range(len(basis))])
        self._random = np.random.default_rng(0)
        self.corners = self._random.integers(2**63, size=len(basis))[self.neighbours]
        self._is_copy, self._unused = np.zeros((len(basis), 1), bool), np.zeros(0, np.int64)

    def intersect(self, row: np.ndarray) -> float:
        """Replace the simplices below `row` by one over each ridge of their border, and give the work."""
        signs = self.rays.signs(row[None])[:, 0]
        if not len(gone := np.flatnonzero(signs < 0)):
            return self.rays.work(0) / 6
        if signs.max() <= 0:
            raise Unsuitable  # the cone would lose a dimension
        which, slots = np.nonzero(signs[self.neighbours[gone]] >= 0)
        inner, every = gone[which], np.arange(len(which))
        outer = self.neighbours[inner, slots]
        back = (self.neighbours[outer] == inner[:, None]).argmax(axis=1)
        made, corners = self.rays.between(row, inner, outer), self.corners[inner]
        corners[every, slots] = self._random.integers(2**63)  # a row goes by a random number
        places = self._places(gone, len(made))

        # Each other ridge of a new simplex is in exactly one more, which the sum of its corners finds.
        i, j = np.nonzero(np.arange(corners.shape[1]) != slots[:, None])
        ridges = corners.sum(axis=1)[i] - corners[i, j]
        first, second = ridges.argsort().reshape(-1, 2).T
        if (ridges[first[1:]] == ridges[first[:-1]]).any():
            raise Unsuitable  # two sums agree by chance
        self.neighbours[places[i[first]], j[first]] = places[i[second]]
        self.neighbours[places[i[second]], j[second]] = places[i[first]]
        self.neighbours[places, slots], self.neighbours[outer, back] = outer, places
        self.corners[places], self._is_copy[places, 0] = corners, signs[outer] == 0
        self.rays.put(places, made)
        copies, work = int(np.count_nonzero(self._is_copy)), self.rays.work(2 * len(made))
        if self.rays.width <= _LINEAR_WIDTH or 3 * copies <= self.rays.count + _FEW_COPIES:
            return work
        limits.require(copies, limits.STORED_POINTS, f"the hull has {copies:,} simplices")
        return _DEGENERATE * work

    def _places(self, gone: np.ndarray, wanted: int) -> np.ndarray:
        """Free the places of those that are `gone`, and take so many."""
        rays = self.rays
        rays.exact[gone], rays.rough[gone], self._is_copy[gone] = 0, 0, False
        count = rays.count + max(wanted - len(gone) - len(self._unused), 0)
        free = np.concatenate([gone, self._unused, np.arange(rays.count, count)])
        rays.reserve(count, 16 * rays.width)
        if len(self.corners) < len(rays.exact):
            self.corners, self.neighbours, self._is_copy = (
                lengthened(a, len(rays.exact))
                for a in (self.corners, self.neighbours, self._is_copy)
            )
        rays.count, self._unused = count, free[wanted:]
        return free[:wanted]
