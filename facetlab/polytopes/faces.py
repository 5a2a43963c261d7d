"""The faces of a polyhedron, from which generators lie on which facets."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from facetlab.algebra.linear import product
from facetlab.enumeration.blocks import pack, unpack
from facetlab.runtime import limits


class Face(NamedTuple):
    """A face, by positions in the lists of its polytope.

    Attributes
    ----------
    dimension
        Its dimension.
    vertices, rays
        The positions in ``vertices()`` and ``rays()`` of those that generate it, with the lines.
    facets
        The positions in ``facets()`` of those that contain it.

    Examples
    --------
    >>> from facetlab import Polytope
    >>> Polytope([(0, 0), (2, 0), (0, 1)]).faces(1)[0]
    Face(dimension=1, vertices=(0, 1), rays=(), facets=(0,))
    """

    dimension: int
    vertices: tuple[int, ...]
    rays: tuple[int, ...]
    facets: tuple[int, ...]


class Lattice(NamedTuple):
    """`on` says which facets each of the `vertices`, and then each ray, lies on."""

    on: np.ndarray
    vertices: int
    lines: int
    dimension: int

    def faces(self, dimension: int) -> list[Face]:
        """Those of one dimension, from the nearer end of the lattice."""
        above, below = self.dimension - 1 - dimension, dimension - self.lines
        if dimension in (-1, self.dimension):
            inside = np.full((1, len(self.on)), dimension >= 0)
        elif min(above, below) < 0:
            return []
        else:
            sets = next(islice(self._levels(below < above), min(above, below), None))
            inside = unpack(sets, self.on.shape[below < above]).astype(bool)
            inside = product(inside, ~self.on.T) == 0 if below < above else inside
        parts = (
            (own[: self.vertices], own[self.vertices :], self.on[own].all(axis=0)) for own in inside
        )
        return sorted(Face(dimension, *map(_places, part)) for part in parts)

    def f_vector(self) -> tuple[int, ...]:
        """From the smaller side."""
        if self.dimension < 0:
            return (1,)
        from_below = len(self.on) < self.on.shape[1]
        counts = [*map(len, islice(self._levels(from_below), self.dimension - self.lines))]
        return (1, *[0] * self.lines, *counts[:: 1 if from_below else -1], 1)

    def _levels(self, from_below: bool) -> Iterator[list[int]]:
        """The proper faces by dimension, as bit sets of their generators, or `from_below` of their facets.

        From below, faces without a vertex are followed too. They get one more bit, and are not reported.
        """
        is_ray, far = np.arange(len(self.on)) >= self.vertices, 1 << self.on.shape[1]
        sets = [*map(pack, np.column_stack([self.on, is_ray]) if from_below else self.on.T)]
        level = dict.fromkeys(sets, sets)
        while level:
            found = [s for s in level if (not s & far if from_below else s % (1 << self.vertices))]
            yield found

            # The next faces at one are the largest of its intersections with the faces beside it.
            following: dict[int, list[int]] = {}
            for face in level if from_below else found:
                limits.require_time()
                sides = _maximal({face & other for other in level[face]} - {face, 0})
                following |= dict.fromkeys(sides, sides)
                count = len(following)
                limits.require(count, limits.STORED_POINTS, f"there are at least {count:,} faces")
            level = following


def _places(bits: np.ndarray) -> tuple[int, ...]:
    return tuple(np.flatnonzero(bits).tolist())


def _maximal(sets: set[int]) -> list[int]:
    kept: list[int] = []
    for candidate in sorted(sets, key=int.bit_count, reverse=True):
        if not any(candidate & other == candidate for other in kept):
            kept.append(candidate)
    return kept
