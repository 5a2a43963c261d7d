"""A cone with a group that permutes its generators, and the classes of its faces.

The sum of a face's generators lies in its relative interior, so it identifies the face. Two faces are in
one class exactly if the group maps the one sum to the other.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from facetlab.algebra.linear import (
    as_rows,
    distinct,
    first_basis,
    inverse,
    magnitude,
    matrix,
    narrowed,
    nullspace,
    primitive_rows,
    product,
    row_keys,
    scaled,
    spanning_columns,
)
from facetlab.algebra.numbers import Row
from facetlab.algebra.signs import signs
from facetlab.polytopes.hulls import builtin_engine, cdd_engine
from facetlab.polytopes.hulls.cones import lexicographic
from facetlab.polytopes.hulls.plain_edges import Effort
from facetlab.polytopes.hulls.primal_dual import primal_dual
from facetlab.polytopes.hulls.races import Method, Runner, Unsuitable, advance, race
from facetlab.polytopes.hulls.rotation import facet_from, rotated
from facetlab.polytopes.symmetry.automorphisms import Form
from facetlab.polytopes.symmetry.groups import Group, orbit_labels
from facetlab.runtime import limits

_ENTRIES_AT_ONCE = 2**17
_TINY_ORBIT = 1000
_CLOUD = 256
_TURN = 20_000  # work between two pauses
_SMALL_ORBIT, _REMEMBERED = 20_000, 300_000  # faces with large stabilisers are slow, and recur
Flag = tuple[Row, ...]
"""The normals of a facet, of a facet of that, and so on. It stands for the last of those faces."""


class Orbit(NamedTuple):
    """A class of `size` facets: the `normal` of one, and the number of `vertices` on it."""

    normal: Row
    size: int
    vertices: int


Classes = dict[Row, Orbit]


class SymmetricCone:
    """The pointed cone of distinct `rows` that span the space, which linear maps permute by `generators`.

    It counts its `work`, and calls `pause` between the steps of a face's hull.
    """

    def __init__(
        self, rows: np.ndarray, generators: np.ndarray, engine: str = "builtin", threads: int = 1
    ) -> None:
        self.rows, self.engine, self.threads = rows, engine, threads
        self.width, self.effort = rows.shape[1], Effort()
        self.group = Group(generators, first_basis(rows))
        self._form = Form(rows, 2 * len(rows) * magnitude(rows))
        self._points, self._duals = (a[self.group.domain] for a in (rows, self._form.duals))
        self.work = 0.0
        self.pause: Callable[[], None] = lambda: None
        self._listed = set[Row]()
        self._small_orbits: dict[Any, tuple[Row, int]] = {}

    def on(self, normals: np.ndarray) -> np.ndarray:
        """For each normal, which generators it is 0 on."""
        return signs(normals, self.rows) == 0

    def keys(self, sums: np.ndarray) -> tuple[list[Row], list[int]]:
        """For sums of generators: what two share exactly if they are in one orbit, and its size."""
        names = row_keys(sums)
        found: list[Any] = [*map(self._small_orbits.get, names)]
        new = [i for i, entry in enumerate(found) if entry is None]
        self.work += (
            300 + len(sums) * len(self.rows) / 100 + len(new) * (20 + len(self._points) / 4)
        )
        for part in self._parts(np.array(new, np.int64)):
            images, sizes = self.group.greatest_images(self._colours(sums[part]))
            for i, key, size in zip(part.tolist(), as_rows(images), sizes):
                found[i] = entry = key, size
                if size <= _SMALL_ORBIT and len(self._small_orbits) < _REMEMBERED:
                    self._small_orbits[names[i]] = entry
        return [entry[0] for entry in found], [entry[1] for entry in found]

    def key(self, flag: Flag) -> Row:
        """That of a face."""
        return self.keys(product(self.faces(flag)[-1][None], self.rows))[0][0] if flag else ()

    def classes(self, normals: np.ndarray) -> Classes:
        """The classes of some facets, by their keys."""
        found: Classes = {}
        normals = normals[distinct(normals)[0]]
        for part in self._parts(normals[np.lexsort(normals.T)]):  # their order differs by process
            on = self.on(part)
            keys, sizes = self.keys(product(on, self.rows))
            for key, i in dict(zip(keys[::-1], range(len(keys))[::-1])).items():
                if key not in found:
                    found[key] = Orbit(tuple(part[i].tolist()), sizes[i], int(on[i].sum()))

        # The members of a very small class are quicker to list than to recognise one by one.
        for key, orbit in found.items():
            if orbit.size <= min(_TINY_ORBIT, self.group.order // 100) and key not in self._listed:
                self._listed.add(key)
                sums = product(self.on(self.members(orbit.normal)), self.rows)
                self._small_orbits |= dict.fromkeys(row_keys(sums), (key, orbit.size))
        return found

    def members(self, normal: Row, enough: float = inf) -> np.ndarray:
        """The normals in a class, breadth first until there are `enough`."""
        layers = [matrix([normal], self.width)]
        seen = set(row_keys(layers[0].astype(self._kind(layers[0]))))
        while len(layers[-1]) and len(seen) < enough:
            fresh = [layers[0][:0]]
            for part in self._parts(layers[-1]):
                for action in self._actions:
                    images = narrowed(primitive_rows(product(part, action)))
                    keys = row_keys(images.astype(self._kind(layers[0])))
                    fresh.append(images[[key not in seen for key in keys]])
                    seen.update(keys)
            layers.append(np.vstack(fresh))
        self.work += len(seen) * len(self._actions)
        return np.vstack(layers)

    def random_members(self, normal: Row) -> Iterator[np.ndarray]:
        """The normal, and then batch after batch of random members of its class."""
        cloud, chance = matrix([normal], self.width), np.random.default_rng(0)
        while True:
            yield cloud
            cloud = np.tile(cloud, (_CLOUD // len(cloud), 1))
            for _ in range(8):
                parts = np.array_split(chance.permutation(cloud), len(self._actions) + 1)
                moved = np.vstack([*map(product, parts, self._actions), parts[-1]])
                cloud = narrowed(primitive_rows(moved))

    def canonical(self, normal: Row) -> Row:
        """The same member of its class, whichever is given."""
        slack = product(matrix([normal], self.width), self.rows[self.group.domain].T)
        values = self.group.greatest_images(slack)[0]
        return as_rows(primitive_rows(product(values, self._inverse.T)))[0]

    @cached_property
    def has_only_vertices(self) -> bool:
        """True if each point is the only one to maximise its product with itself, as on a sphere."""
        adjugate = inverse(product(self.rows.T, self.rows))[0]
        for i in np.unique(orbit_labels(self.group.generators)):
            values = product(self.rows, product(adjugate, self.rows[i]))
            if np.count_nonzero(values >= values[i]) > 1:
                return False
        return True

    def faces(self, flag: Flag) -> list[np.ndarray]:
        """The generators of the whole cone, and of each face on the way down."""
        everything = np.ones((1, len(self.rows)), bool)
        on_each = np.vstack([everything, self.on(matrix(flag, self.width))])
        return [*np.logical_and.accumulate(on_each)]

    def facets_of(self, flag: Flag) -> np.ndarray:
        """The normals of a face's facets, by the double description method."""
        rows = self.rows[self.faces(flag)[-1]]
        columns = spanning_columns(rows)
        return self.widened(self._extreme_rays(lexicographic(rows[:, columns])), columns)

    def facets_through(self, vertex: int) -> Method:
        """The normals of the facets at one generator. The others are inserted by how they differ from it."""
        apex = self.rows[vertex]
        j = int(np.flatnonzero(apex)[0])
        projection = np.eye(self.width, dtype=apex.dtype) * abs(apex[j])
        projection[j] -= apex if apex[j] > 0 else -apex
        projection = np.delete(projection, j, axis=1)
        rows = primitive_rows(product(self.rows, projection))
        rows = rows[rows.any(axis=1)]
        ordered = rows[np.lexsort(abs(rows).T[::-1])]
        runners = [Runner(builtin_engine.in_order(ordered, self.threads, self.effort))]
        is_only = not orbit_labels(self.group.generators).any()
        if is_only and len(rows) >= builtin_engine.MANY_ROWS * self.width:
            runners.append(Runner(self._few_rays(rows), 1 / 4, -100 * len(rows)))
        rays = yield from race(runners)
        return narrowed(primitive_rows(product(rays, projection.T)))

    def _few_rays(self, rows: np.ndarray) -> Method:
        """By the primal-dual method, if no column has both signs, so that their sizes add up to a lead."""
        change = np.eye(rows.shape[1], dtype=np.int64)
        change[:, 0] = np.where(rows.min(axis=0) < 0, -1, 1)
        points = product(rows, change)
        if points.dtype == object or points[:, 0].min() <= 0:
            raise Unsuitable
        return product((yield from primal_dual(points, self.threads, self.effort)), change.T)

    def facet_without(
        self, flag: Flag, vertex: int, interior: np.ndarray, chance: random.Random | None = None
    ) -> np.ndarray:
        """The normal of one facet of a face that lacks a `vertex`, in an array of one.

        `interior` is a normal that is above 0 on all generators.
        """
        points = self.rows[self.faces(flag)[-1]]
        columns = spanning_columns(points)
        table = np.column_stack([product(points, interior), points[:, columns]])
        start = -matrix(nullspace(table, len(columns) + 1), len(columns) + 1)[0, 1:]
        self.work += len(columns) * (1000 + points.size / 20)
        normal = facet_from(points[:, columns], start, self.rows[vertex, columns], chance)
        return self.widened(normal[None], columns)

    def lifted(self, flag: Flag, normals: np.ndarray) -> np.ndarray:
        """For facets of a face, facets of the cone that meet it in them: each is turned up the flag."""
        for face, axis in zip(self.faces(flag)[-2::-1], matrix(flag[::-1], self.width)):
            self.work += 200 + len(normals) * (1 + int(face.sum()) / 200)
            normals = rotated(self.rows[face], axis, normals)
        return normals

    def widened(self, normals: np.ndarray, columns: Sequence[int]) -> np.ndarray:
        """Normals that were found in some `columns`, with zeros in the others."""
        wide = np.zeros((len(normals), self.width), normals.dtype)
        wide[:, columns] = normals
        return wide

    def _colours(self, sums: np.ndarray) -> np.ndarray:
        """The product of each sum with each generator, after a hash that tells more generators apart."""
        own = mixed = self._form.reduced(product(sums, self._duals.T))
        for _ in range(2):
            weights = (mixed * (mixed ^ 0x9E3779B1) >> 3) & 1023
            mixed = self._form.reduced(product(product(weights, self._points), self._duals.T))
        return scaled(mixed & 255, matrix([[2 * self._form.bound + 1]], 1)) + own

    def _extreme_rays(self, rows: np.ndarray) -> np.ndarray:
        if self.engine == "cdd":
            return cdd_engine.extreme_rays(rows)
        runner, rays = Runner(builtin_engine.in_order(rows, self.threads, self.effort)), None
        while rays is None:
            self.pause()
            runner.spent = 0
            rays = advance(runner, _TURN)
            self.work += runner.spent
        return rays

    @cached_property
    def _inverse(self) -> np.ndarray:
        """It takes the values of a normal on the base to a multiple of the normal."""
        return inverse(self.rows[self.group.base])[0]

    @cached_property
    def _actions(self) -> list[np.ndarray]:
        """For each generator of the group, the matrix that takes a normal to a multiple of an image."""
        found = (
            product(self._inverse, self.rows[moved[self.group.base]]).T
            for moved in self.group.generators
        )
        return [narrowed(primitive_rows(a.reshape(1, -1))).reshape(a.shape) for a in found]

    def _kind(self, normal: np.ndarray) -> np.dtype:
        """A type for all images of a normal. They have the same values on the generators."""
        slack = magnitude(scaled(normal, np.array([magnitude(self.rows) * self.width], object)))
        return np.dtype(np.int64 if slack * self._growth < 2**62 else object)

    @cached_property
    def _growth(self) -> int:
        return magnitude(self._inverse) * self.width

    def _parts(self, array: np.ndarray) -> Iterator[np.ndarray]:
        step = max(_ENTRIES_AT_ONCE // len(self.rows), 64)
        for start in range(0, len(array), step):
            limits.require_time()
            yield array[start : start + step]
