"""The proof that no facet is missing, without the ridges of the large facets. See docs/hulls.md.

A face is *described* if each of its facets is its intersection with a known facet of the cone. A small face
gets so when its facets are listed and lifted. A known facet is *settled* for a face if it meets that face, or
one above it on the flag, in a described facet. A large face is described if

(a) each of its facets that is its intersection with an unsettled facet is described, and
(b) at each of its ridges that is such an intersection, both facets lift to known ones.

In (a), facets with a common vertex may be skipped, or else fewer than the dimension, because the adjacency
graph of the others stays connected (Balinski 1961). Each class of faces is taken only once.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from facetlab.algebra.linear import distinct, product, spanning_columns
from facetlab.algebra.numbers import Row
from facetlab.algebra.signs import signs
from facetlab.polytopes.hulls.cones import incidences
from facetlab.polytopes.hulls.plain_edges import Effort
from facetlab.polytopes.hulls.ranks import nullities
from facetlab.polytopes.hulls.rotation import rotated
from facetlab.polytopes.symmetry.symmetric_cones import Classes, Flag, SymmetricCone

_COST_A_VERTEX = 1.25  # the factor by which one more vertex makes a face harder


class Subfaces(NamedTuple):
    """A class of facets of a face: its `key`, one `normal`, and the number of `vertices` of each.

    `members` are the positions of the large facets of the cone that cut them out, first that `normal`.
    """

    key: Row
    normal: Row
    vertices: int
    members: np.ndarray


class LargeFace(NamedTuple):
    """That of a `flag`: which generators are `on` it, and the packed bits of the `unsettled` facets."""

    flag: Flag
    on: np.ndarray
    unsettled: np.ndarray


class Intersections(NamedTuple):
    """The distinct ones of a `face` with some facets: the `words` of each, and their `normals`.

    `kinds` says which one each of the `tried` facets gives.
    """

    face: LargeFace
    words: np.ndarray
    normals: np.ndarray
    tried: np.ndarray
    kinds: np.ndarray


class CompletenessProof:
    """The proof for the `large` classes among the `known` ones. The others must be described already.

    `is_small` takes the numbers of a face's vertices and its rank. `run` calls functions on the cone,
    perhaps in other processes, and gives their results in order.
    """

    def __init__(
        self,
        cone: SymmetricCone,
        known: Classes,
        large: Classes,
        interior: np.ndarray,
        is_small: Callable[[int, int], bool],
        run: Callable[[Iterable[Any]], Iterable[Any]],
    ) -> None:
        self.cone, self.interior, self.is_small, self.run = cone, interior, is_small, run
        self.missing: Classes = {}
        members = [*run(partial(_members, orbit.normal) for orbit in large.values())]
        self.normals, self.incidence = map(np.vstack, zip(*members))
        ends = np.cumsum([0, *(len(normals) for normals, _ in members)])
        self._facets = [
            Subfaces(key, orbit.normal, orbit.vertices, np.arange(start, end))
            for (key, orbit), start, end in zip(large.items(), ends, ends[1:])
        ]
        self._known, self._taken = set(known), set[Row]()

    def small_faces(self) -> Iterator[tuple[Row, Flag]]:
        """With their keys. If they bring no new class, and none is `missing` at the end, all are known."""
        large: list[LargeFace] = []
        unsettled = np.packbits(np.ones(len(self.normals), bool))
        whole = LargeFace((), np.ones(len(self.cone.rows), bool), unsettled)
        yield from self._describe(whole, self._facets, large)

        # The large faces of one dimension are intersected side by side, and then treated in order.
        while large and not self.missing:
            faces, large = large, []
            results = self.run(partial(_examine, self._meet(face)) for face in faces)
            for (needed, classes), face in zip(results, faces):
                self._report(needed)
                if self.missing:
                    return
                yield from self._describe(face, classes, large)

    def _report(self, classes: Classes) -> None:
        self.missing |= {key: orbit for key, orbit in classes.items() if key not in self._known}

    def _describe(
        self, face: LargeFace, classes: list[Subfaces], large: list[LargeFace]
    ) -> Iterator[tuple[Row, Flag]]:
        """Condition (a) for a face. Smallest first, as each settles facets for the next.

        Its `large` facets are put off.
        """
        flag, unsettled = face.flag, _as_bits(face.unsettled, len(self.normals))
        for subfaces in classes:
            unsettled[subfaces.members] = subfaces.key not in self._taken
        for key, normal, vertices, members in self._not_skipped(flag, face.on, classes):
            if key not in self._taken:
                self._taken.add(key)
                if self.is_small(vertices, self.cone.width - len(flag) - 1):
                    yield key, (*flag, normal)
                else:
                    on = face.on & _as_bits(self.incidence[members[0]], len(face.on))
                    large.append(LargeFace((*flag, normal), on, np.packbits(unsettled)))
            unsettled[members] = False

    def _not_skipped(self, flag: Flag, face: np.ndarray, classes: list[Subfaces]) -> list[Subfaces]:
        """All but the costliest classes that Balinski's argument allows to skip together."""
        cone = self.cone
        classes = sorted(classes, key=lambda c: (c.key not in self._taken, c.vertices, c.key))
        sizes = np.array([c.vertices for c in classes], float)
        costs = _COST_A_VERTEX ** (sizes - sizes.max(initial=0))
        costs[: sum(c.key in self._taken for c in classes)] = 0

        # Skip those through the best vertex, or the largest ones while they are fewer than the dimension.
        common = [np.bitwise_and.reduce(self.incidence[c.members]) for c in classes]
        has = _as_bits(np.array(common, np.uint64).reshape(-1, self.incidence.shape[1]), len(face))
        vertex = int(np.flatnonzero(face)[(costs @ has[:, face]).argmax()])
        counts = np.cumsum([len(c.members) for c in classes[::-1]])[::-1]
        are_few = (counts < cone.width - len(flag) - 1) & (np.arange(len(classes)) > 0)
        is_skipped = are_few if costs @ are_few > costs @ has[:, vertex] else has[:, vertex]

        # The rest of the adjacency graph needs one facet that is known.
        if is_skipped.all():
            normal = cone.facet_without(flag, vertex, self.interior)
            self._report(cone.classes(cone.lifted(flag, normal)))
        return [c for c, skipped in zip(classes, is_skipped) if not skipped]

    def _meet(self, large: LargeFace) -> Intersections:
        """Those of a face with the unsettled facets, if they have enough vertices for a ridge."""
        face, rank = large.on, self.cone.width - len(large.flag)
        tried = np.flatnonzero(_as_bits(large.unsettled, len(self.normals)))
        meets = self.incidence[tried] & _as_words(np.packbits(face)[None])
        sizes = np.bitwise_count(meets).sum(axis=1)
        has_enough = (sizes >= rank - 2) & (sizes < face.sum())
        tried, meets = tried[has_enough], meets[has_enough]
        firsts, kinds = distinct(meets)
        work = len(firsts) * (2 + int(face.sum()) * rank / 100)
        self.cone.work += 1500 + len(self.normals) / 20 + work
        self.cone.pause()
        return Intersections(large, meets[firsts], self.normals[tried[firsts]], tried, kinds)


def _members(normal: Row, cone: SymmetricCone) -> tuple[np.ndarray, np.ndarray]:
    """The normals in a class, and the words of the generators on each."""
    normals = cone.members(normal)
    return normals, _as_words(incidences(normals, cone.rows))


def _examine(meets: Intersections, cone: SymmetricCone) -> tuple[Classes, list[Subfaces]]:
    """The classes that (b) needs to be known, and the facets of the face among the intersections."""
    (flag, face, _), words, normals, tried, kinds = meets
    points, on = cone.rows[face], _as_bits(words, len(face))[:, face]
    columns = spanning_columns(points)
    codimensions, equations = _codimensions(points[:, columns], on, cone.effort)

    # Condition (b): lift the two facets at each ridge, unless both are among the intersections.
    needed: Classes = {}
    if len(ridges := np.flatnonzero(codimensions == 2)):
        spanning = cone.widened(equations[ridges].reshape(-1, len(columns)), columns)
        needed = cone.classes(cone.lifted(flag, _around(points, normals[ridges], spanning)))

    # Group the facets of the face by their classes.
    facets, by_key = np.flatnonzero(codimensions == 1), dict[Row, list[int]]()
    for i, key in zip(facets.tolist(), cone.keys(product(on[facets], points))[0]):
        by_key.setdefault(key, []).append(i)
    order = kinds.argsort(kind="stable")
    tried, starts = tried[order], np.searchsorted(kinds[order], np.arange(len(words) + 1))
    return needed, [
        Subfaces(
            key,
            tuple(normals[own[0]].tolist()),
            int(on[own[0]].sum()),
            np.hstack([tried[starts[i] : starts[i + 1]] for i in own]),
        )
        for key, own in by_key.items()
    ]


def _codimensions(
    points: np.ndarray, faces: np.ndarray, effort: Effort
) -> tuple[np.ndarray, np.ndarray]:
    """As `nullities` for distinct `faces`, but with 0 for one that lies in two facets or a lower face there.

    Such a face is less than a ridge, or a ridge with both its facets among the `faces`. Most are.
    """
    sizes, inside = faces.sum(axis=1), faces.astype(np.float32)
    counts, depths = np.zeros(len(faces), int), np.zeros(len(faces), int)
    pairs = np.zeros((len(faces), 2, points.shape[1]), np.int64)
    for size in np.unique(sizes)[::-1]:
        new = np.flatnonzero((sizes == size) & (depths < 2))
        counts[new], equations = nullities(points, faces[new], effort)
        pairs = pairs.astype(np.result_type(pairs, equations), copy=False)
        pairs[new] = equations
        left = np.flatnonzero((sizes < size) & (depths < 2))
        depths[left] += (inside[left] @ (1 - inside[new]).T == 0) @ counts[new]
    return counts, pairs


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
    return np.unpackbits(words.view(np.uint8), axis=-1, count=count).view(bool)
