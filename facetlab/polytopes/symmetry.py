"""Symmetries of 0/1 polytopes, and the orbits of rows under them."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from facetlab.algebra.linear import matrix, product
from facetlab.algebra.numbers import Row
from facetlab.algebra.quotient import Quotient
from facetlab.errors import InputError


class Symmetry(NamedTuple):
    """Coordinate i moves to ``images[i]``; if i is `flipped`, x becomes 1 - x on the way."""

    images: tuple[int, ...]
    flipped: frozenset[int] = frozenset()

    def on_points(self, points: np.ndarray) -> np.ndarray:
        """The images of the rows of `points`."""
        moved, flipped = np.empty_like(points), list(self.flipped)
        moved[:, list(self.images)] = points
        moved[:, [self.images[i] for i in flipped]] = 1 - points[:, flipped]
        return moved

    def on_rows(self, rows: np.ndarray) -> np.ndarray:
        """The rows that the images of points satisfy, when the points satisfy `rows`."""
        action = np.zeros((len(self.images) + 1,) * 2, np.int64)
        action[0, 0] = 1
        for i, image in enumerate(self.images):
            action[1 + i, 1 + image] = -1 if i in self.flipped else 1
            action[1 + i, 0] = i in self.flipped
        return product(rows, action)

    def preserves(self, points: np.ndarray) -> bool:
        """Whether it maps the 0/1 `points` onto themselves."""
        before, after = (np.packbits(p, axis=1) for p in (points, self.on_points(points)))
        return set(map(bytes, before)) == set(map(bytes, after))


def orbits(rows: list[Row], modulo: Quotient, symmetries: Sequence[Symmetry]) -> list[list[Row]]:
    """Group the facet `rows`, given in normal form, by the group that `symmetries` generate."""
    place = {row: i for i, row in enumerate(rows)}
    groups = nx.utils.UnionFind(range(len(rows)))
    array, equations = matrix(rows, modulo.width), matrix(modulo.basis.values(), modulo.width)
    for symmetry in symmetries:
        if sorted(symmetry.images) != list(range(modulo.width - 1)):
            raise InputError(f"{symmetry} does not permute the {modulo.width - 1} coordinates")
        images = [place.get(row) for row in modulo.normal_forms(symmetry.on_rows(array))]
        if None in images or any(map(any, modulo.normal_forms(symmetry.on_rows(equations)))):
            raise InputError(f"{symmetry} does not map the polytope onto itself")
        for i, image in enumerate(images):
            groups.union(i, image)
    return [[rows[i] for i in sorted(group)] for group in groups.to_sets()]
