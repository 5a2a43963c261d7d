"""The proof that no facet is missing, without the ridges of the large facets. See docs/hulls.md.

A face is *described* if each of its facets is its intersection with a known facet of the cone. A small face
gets so when its facets are listed and lifted. A known facet is *settled* for a face if it meets that face, or
one above it on the flag, in a described facet. A large face is described if

(a) each of its facets that is its intersection with an unsettled facet is described, and
(b) at each of its ridges that is such an intersection, both facets lift to known ones.

In (a), facets with a common vertex may be skipped, or else fewer than the dimension, because the adjacency
graph of the others stays connected (Balinski 1961). Described faces are remembered by their class.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from facetlab.algebra.linear import distinct, product, spanning_columns
from facetlab.algebra.numbers import Row
from facetlab.algebra.signs import signs
from facetlab.polytopes.hulls.cones import incidences
from facetlab.polytopes.hulls.ranks import nullities
from facetlab.polytopes.hulls.rotation import rotated
from facetlab.polytopes.symmetry.symmetric_cones import Flag, Orbit, SymmetricCone

_COST_A_VERTEX = 1.25  # the factor by which one more vertex makes a face harder


class Subfaces(NamedTuple):
    """A class of facets of a face: its `key`, one `normal`, and the number of `vertices` of each.

    `members` are the positions of the large facets of the cone that cut them out.
    """

    key: Row
    normal: Row
    vertices: int
    members: np.ndarray


class CompletenessProof:
    """The proof for the `large` classes of facets. All other known ones must be described already.

    `is_small` takes the numbers of a face's vertices and its rank. `report` is told the facets that turn up.
    """

    def __init__(
        self,
        cone: SymmetricCone,
        large: dict[Row, Orbit],
        interior: np.ndarray,
        is_small: Callable[[int, int], bool],
        report: Callable[[np.ndarray], None],
    ) -> None:
        self.cone, self.interior, self.is_small, self.report = cone, interior, is_small, report
        members = [cone.members(orbit.normal) for orbit in large.values()]
        self.normals = np.vstack(members)
        self.incidence = _as_words(incidences(self.normals, cone.rows))
        ends = np.cumsum([0, *map(len, members)])
        self._facets = [
            Subfaces(key, orbit.normal, orbit.vertices, np.arange(start, end))
            for (key, orbit), start, end in zip(large.items(), ends, ends[1:])
        ]
        self._described = set[Row]()

    def small_faces(self) -> Iterator[tuple[Row, Flag]]:
        """With their keys. If describing them brings no new class, and none is reported, none is missing."""
        return self._describe((), self._facets, np.ones(len(self.normals), bool))

    def _describe(
        self, flag: Flag, classes: list[Subfaces], unsettled: np.ndarray
    ) -> Iterator[tuple[Row, Flag]]:
        """Condition (a) for the face of a `flag`. Smallest first, as each settles facets for the next."""
        unsettled = unsettled.copy()
        for subfaces in classes:
            unsettled[subfaces.members] = subfaces.key not in self._described
        for key, normal, vertices, members in self._not_skipped(flag, classes):
            if key not in self._described:
                inner = (*flag, normal)
                if self.is_small(vertices, self.cone.width - len(inner)):
                    yield key, inner
                else:
                    yield from self._describe(inner, self._intersect(inner, unsettled), unsettled)
                self._described.add(key)
            unsettled[members] = False

    def _not_skipped(self, flag: Flag, classes: list[Subfaces]) -> list[Subfaces]:
        """All but the costliest classes that Balinski's argument allows to skip together."""
        cone, face = self.cone, self.cone.faces(flag)[-1]
        classes = sorted(classes, key=lambda c: (c.key not in self._described, c.vertices, c.key))
        sizes = np.array([c.vertices for c in classes], float)
        costs = _COST_A_VERTEX ** (sizes - sizes.max(initial=0))
        costs[: sum(c.key in self._described for c in classes)] = 0

        # Skip those through the best vertex, or the largest ones while they are fewer than the dimension.
        common = [np.bitwise_and.reduce(self.incidence[c.members]) for c in classes]
        has = _as_bits(np.array(common, np.uint64).reshape(-1, self.incidence.shape[1]), len(face))
        vertex = int(np.where(face, costs @ has, -1).argmax())
        counts = np.cumsum([len(c.members) for c in classes[::-1]])[::-1]
        are_few = (counts < cone.width - len(flag) - 1) & (np.arange(len(classes)) > 0)
        is_skipped = are_few if costs @ are_few > costs @ has[:, vertex] else has[:, vertex]

        # The rest of the adjacency graph needs one facet that is known.
        if is_skipped.all():
            self.report(cone.lifted(flag, cone.facet_without(flag, vertex, self.interior)))
        return [c for c, skipped in zip(classes, is_skipped) if not skipped]

    def _intersect(self, flag: Flag, unsettled: np.ndarray) -> list[Subfaces]:
        """Intersect a face with the `unsettled` facets. Return its facets among those, and check (b)."""
        cone, face, rank = self.cone, self.cone.faces(flag)[-1], self.cone.width - len(flag)

        # Find the distinct intersections with enough vertices for a ridge, and their codimensions.
        tried = np.flatnonzero(unsettled)
        meets = self.incidence[tried] & _as_words(np.packbits(face)[None])
        sizes = np.bitwise_count(meets).sum(axis=1)
        has_enough = (sizes >= rank - 2) & (sizes < face.sum())
        tried, meets = tried[has_enough], meets[has_enough]
        firsts, kinds = distinct(meets)
        on, normals = _as_bits(meets[firsts], len(face)), self.normals[tried[firsts]]
        points, columns = cone.rows[face], spanning_columns(cone.rows[face])
        codimensions, equations = nullities(points[:, columns], on[:, face], cone.effort)
        cone.work += 1500 + unsettled.size / 20 + len(firsts) * (2 + len(points) * rank / 100)
        cone.pause()

        # Condition (b): lift the two facets at each ridge.
        if len(ridges := np.flatnonzero(codimensions == 2)):
            spanning = cone.widened(equations[ridges].reshape(-1, len(columns)), columns)
            self.report(cone.lifted(flag, _around(points, normals[ridges], spanning)))

        # Group the facets of the face by their classes.
        facets, by_key = np.flatnonzero(codimensions == 1), dict[Row, list[int]]()
        for i, key in zip(facets.tolist(), cone.keys(product(on[facets], cone.rows))[0]):
            by_key.setdefault(key, []).append(i)
        order = kinds.argsort()
        members = np.split(tried[order], np.searchsorted(kinds[order], np.arange(1, len(firsts))))
        return [
            Subfaces(
                key,
                tuple(normals[i].tolist()),
                int(on[i].sum()),
                np.hstack([members[j] for j in (i, *rest)]),
            )
            for key, (i, *rest) in by_key.items()
        ]


def _around(points: np.ndarray, normals: np.ndarray, spanning: np.ndarray) -> np.ndarray:
    """The two facets at each ridge that a normal cuts out. Two `spanning` rows give its equations.

    One of those two is no multiple of the normal, and turns about it to either facet.
    """
    others = np.stack([spanning, -spanning], axis=1).reshape(-1, points.shape[1])
    turned = rotated(points, normals.repeat(4, axis=0), others)
    return turned[signs(turned, points).any(axis=1)]


def _as_words(packed: np.ndarray) -> np.ndarray:
    return np.pad(packed, [(0, 0), (0, -packed.shape[1] % 8)]).view(np.uint64)


def _as_bits(words: np.ndarray, count: int) -> np.ndarray:
    return np.unpackbits(words.view(np.uint8), axis=1, count=count).view(bool)
