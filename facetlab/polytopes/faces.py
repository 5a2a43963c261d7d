"""A face of a 0/1 polytope with its stabiliser, and the steps that lead to its own facets.

The mean of a face's vertices lies in its relative interior, so it identifies the face. Two facets are
in one class exactly if the group maps the one mean to the other.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from facetlab import limits
from facetlab.algebra.linear import independent, matrix, nullspace, primitive_rows, product, scaled
from facetlab.algebra.numbers import Row
from facetlab.polytopes.cones import extreme_rays, lexicographic
from facetlab.polytopes.groups import Group

_ENTRIES_AT_ONCE = 2**21


class Orbit(NamedTuple):
    """A class of `size` facets: the `normal` of one, and the number of `vertices` on it."""

    normal: Row
    size: int
    vertices: int


Classes = dict[Row, Orbit]
"""By the canonical image of the sum of 2x - 1 over a facet's vertices, after their number."""


class Face:
    """The hull of distinct 0/1 `points`, which `group` permutes.

    A normal (b, a) means b + a·x >= 0. It is 0 outside the `columns`, which are independent.
    """

    def __init__(self, points: np.ndarray, group: Group, engine: str, threads: int) -> None:
        self.points, self.group, self.engine, self.threads = points, group, engine, threads
        self.rows = np.column_stack([np.ones(len(points), np.int64), points])
        self.signs = 2 * points - 1
        self.columns = independent(product(self.rows.T, self.rows).tolist())
        self.dimension = len(self.columns) - 1

    def slack(self, normal: Row) -> np.ndarray:
        """The value of `normal` at each point."""
        return product(self.rows, matrix([normal], len(normal))[0])

    def facet(self, normal: Row) -> Face:
        """The face on which `normal` is 0."""
        on = self.slack(normal) == 0
        stabiliser = self.group.stabiliser(self.signs[on].sum(axis=0))
        return Face(self.points[on], stabiliser, self.engine, self.threads)

    def classes(self, normals: np.ndarray) -> Classes:
        """The classes of some facets."""
        found: Classes = {}
        for part in self._parts(normals):
            on = product(part, self.rows.T) == 0
            images, sizes = self.group.canonical(product(on, self.signs).astype(np.int64))
            keys = np.column_stack([on.sum(axis=1), images])
            for i in np.unique(keys.view(f"V{keys[0].nbytes}"), return_index=True)[1]:
                key = tuple(keys[i].tolist())
                found.setdefault(key, Orbit(tuple(part[i].tolist()), int(sizes[i]), key[0]))
        return found

    @cached_property
    def vertex_classes(self) -> list[int]:
        """The position of one vertex of each orbit."""
        images = self.group.canonical(self.signs)[0].astype(np.int8)
        return np.unique(images.view(f"V{images[0].nbytes}"), return_index=True)[1].tolist()

    def all_facets(self) -> np.ndarray:
        """The normals, by the double description method."""
        rows = lexicographic(self.rows[:, self.columns])
        return self._widened(extreme_rays(rows, self.engine, self.threads))

    def facets_through(self, vertex: int) -> np.ndarray:
        """The normals of the facets of the cone at a vertex.

        The order is lexicographic after reflecting that vertex into the origin.
        """
        points = self.rows[:, self.columns[1:]]
        apex = points[vertex]
        rows = lexicographic(points ^ apex)[1:] * (1 - 2 * apex)
        rays = extreme_rays(rows, self.engine, self.threads)
        return self._widened(np.column_stack([-product(rays, apex), rays]))

    def rotate(self, normal: Row, ridges: np.ndarray) -> np.ndarray:
        """For each ridge r, the row r + t·normal with the least t that is valid."""
        slack, turned = self.slack(normal), []
        levels = [(int(s), self.rows[slack == s]) for s in np.unique(slack) if s]
        for part in self._parts(ridges):
            low = high = np.zeros(0, np.int64)  # -t is the least ratio low / high so far
            for level, rows in levels:
                least, same = (
                    product(part, rows.T).min(axis=1),
                    matrix([[level]] * len(part), 1)[:, 0],
                )
                keep = scaled(low, same) <= scaled(least, high) if len(low) else None
                low = least if keep is None else np.where(keep, low, least)
                high = same if keep is None else np.where(keep, high, same)
            along = scaled(low[:, None], matrix([normal], len(normal)))
            turned.append(primitive_rows(scaled(high[:, None], part) - along))
        return np.vstack(turned)

    def some_facet(self, chance: random.Random) -> Row:
        """A normal: a random supporting row, rotated so that its face grows as slowly as it can."""
        a = [
            chance.randint(1, 9) * chance.choice((1, -1)) * (j in self.columns)
            for j in range(1, self.rows.shape[1])
        ]
        normal = (-int(self.slack((0, *a)).min()), *a)
        while True:
            tight = self.rows[self.slack(normal) == 0][:, self.columns]
            free = self._widened(matrix(nullspace(tight, len(self.columns)), len(self.columns)))
            if len(free) == 1:
                return normal
            others = [i - 1 for i in independent([normal, *free.tolist()])[1:]]
            turned = self.rotate(normal, np.vstack([free[others], -free[others]]))
            sizes = (product(turned, self.rows.T) == 0).sum(axis=1)
            normal = tuple(turned[chance.choice(np.flatnonzero(sizes == sizes.min()))].tolist())

    def canonical(self, normal: Row) -> Row:
        """The normal of the same member of its class, whichever member is given."""
        element = self.group.canonising(self.signs[self.slack(normal) == 0].sum(axis=0))
        moved = self.group.apply(element, matrix([normal[1:]], len(normal) - 1))[0].tolist()
        return (normal[0] + (sum(normal[1:]) - sum(moved)) // 2, *moved)

    def _widened(self, normals: np.ndarray) -> np.ndarray:
        wide = np.zeros((len(normals), self.rows.shape[1]), normals.dtype)
        wide[:, self.columns] = normals
        return wide

    def _parts(self, normals: np.ndarray) -> Iterator[np.ndarray]:
        step = max(_ENTRIES_AT_ONCE // len(self.points), 1)
        for start in range(0, len(normals), step):
            limits.require_time()
            yield normals[start : start + step]
