"""A permutation group as a stabiliser chain (Sims 1970), and the greatest images of vectors (Linton 2004).

A permutation is an array of images. A base is a list of points that only the identity fixes.
"""

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from facetlab.runtime import limits

_ENTRIES_AT_ONCE = 2**15


class Group:
    """The group that the rows of `generators` generate. It has this `base`, and knows its `order`.

    >>> square = Group(np.array([(1, 2, 3, 0), (0, 3, 2, 1)]), [0, 1])
    >>> square.order, square.greatest_images(np.array([(0, 0, 5, 7)]))
    (8, (array([[7, 5]]), [8]))
    """

    def __init__(self, generators: np.ndarray, base: Sequence[int]) -> None:
        self.generators, self.base = generators, np.array(base, np.int64)
        trees = _stabiliser_chain(generators, self.base)
        self.order = prod(len(tree.orbit) for tree in trees)

        # Below each level, only the orbits of the base points under its stabiliser are looked at again.
        labels = [orbit_labels(tree.generators) for tree in trees]
        domains = [np.flatnonzero(np.isin(own, own[self.base])) for own in labels]
        domains.append(np.sort(self.base))
        self.domain = domains[0]
        self._levels = [tree.level(*domains[i : i + 2]) for i, tree in enumerate(trees)]
        self._last = np.searchsorted(domains[-1], self.base)

    def greatest_images(self, vectors: np.ndarray, unit: int = 1) -> tuple[np.ndarray, list[int]]:
        """For each vector, the greatest values on the base that an image has, and the orbit's size.

        Vectors are given on the `domain`, and their images must differ on the base.
        What an entry has below `unit` is carried along and not compared.
        """
        step = max(_ENTRIES_AT_ONCE // vectors.shape[1], 1)
        parts = [self._search(vectors[i : i + step], unit) for i in range(0, len(vectors), step)]
        images = np.vstack([vectors[:0, : len(self.base)], *(images for images, _ in parts)])
        return images, [self.order // ties for _, some in parts for ties in some.tolist()]

    def _search(self, rivals: np.ndarray, unit: int) -> tuple[np.ndarray, np.ndarray]:
        """Level by level, keep the partial images that are greatest so far, and count their ways."""
        count = len(rivals)
        owners, ways = np.arange(count), np.ones(count, np.int64 if self.order < 2**63 else object)
        for orbit, table in self._levels:
            if table is None and len(rivals) == count:
                continue
            limits.require_time()
            values = rivals.take(orbit, axis=1)
            values = values if unit == 1 else values // unit
            starts = np.searchsorted(owners, np.arange(count))
            best = np.maximum.reduceat(values.reshape(-1), starts * len(orbit))
            which, point = np.nonzero(values == best[owners, None])
            owners, ways = owners[which], ways[which]
            if table is None:
                rivals = rivals[which]
                continue
            _require_memory(24 * len(which) * table.shape[1], "the images of a face")
            rivals = rivals.take(table[point] + (which * rivals.shape[1])[:, None])
            if len(rivals) > 16 * count:
                rivals, owners, ways = _merged(rivals, owners, ways)
        return rivals[np.searchsorted(owners, np.arange(count))][:, self._last], _sums(
            ways, owners, count
        )


def orbit_labels(generators: np.ndarray) -> np.ndarray:
    """For each point, the least one in its orbit."""
    labels = np.arange(generators.shape[1])
    while True:
        before = labels
        for moved in generators:
            labels = np.minimum(labels, labels[moved])
            labels[moved] = np.minimum(labels[moved], labels)
        labels = labels[labels]
        if (labels == before).all():
            return labels


def orbits_of(generators: Any, size: int) -> list[list[int]]:
    """The orbits on so many points, each in order, and by their least points."""
    labels = orbit_labels(np.array(generators, np.int64).reshape(len(generators), size))
    found: dict[int, list[int]] = {}
    for point, label in enumerate(labels.tolist()):
        found.setdefault(label, []).append(point)
    return [*found.values()]


class _Level(NamedTuple):
    """Places in a level's domain: of its `orbit`, and where each way to a point takes the next domain."""

    orbit: np.ndarray
    table: np.ndarray | None


class _Tree:
    """The `orbit` of a `root`, breadth first. Generator ``steps[p]`` leads to p, and the root has -1."""

    def __init__(self, root: int, generators: np.ndarray) -> None:
        self.root, self.generators, size = root, generators, generators.shape[1]
        self.inverses = np.vstack([generators.argsort(axis=1), np.arange(size)])
        self.steps, self._kind = np.full(size, -2), np.int16 if size < 2**15 else np.int32
        self.steps[root], self.layers = -1, [np.array([root])]
        while len(images := generators[:, self.layers[-1]]):
            step, i = np.nonzero(self.steps[images] == -2)
            if not len(step):
                break
            points, firsts = np.unique(images[step, i], return_index=True)
            self.steps[points] = step[firsts]
            self.layers.append(points)
        self.orbit = np.concatenate(self.layers)

    def images(self, points: np.ndarray) -> np.ndarray:
        """For each point of the orbit, the images of `points` under the tree's way to it."""
        _require_memory(16 * len(self.orbit) * len(points), "the table of the symmetries")
        found = np.empty((len(self.orbit), len(points)), self._kind)
        place = np.empty_like(self.steps)
        found[0], place[self.orbit] = points, np.arange(len(self.orbit))
        for layer in self.layers[1:]:
            steps = self.steps[layer]
            before = found[place[self.inverses[steps, layer]]]
            found[place[layer]] = self.generators[steps[:, None], before]
        return found

    def way_to(self, point: int) -> np.ndarray:
        """The permutation that the tree has from the root to `point`."""
        back = self.inverses[-1]
        while back[point] != self.root:
            back = self.inverses[self.steps[back[point]]][back]
        return back.argsort()

    def undone(self, elements: np.ndarray, column: int) -> np.ndarray:
        """Each element, followed by the way back from the root's image in `column`, if there is one."""
        while (steps := self.steps[elements[:, column]]).max() >= 0:
            elements = self.inverses[np.maximum(steps, -1)[:, None], elements]
        return elements

    def level(self, domain: np.ndarray, below: np.ndarray) -> _Level:
        place = np.empty(len(self.steps), self._kind)
        place[domain] = np.arange(len(domain))
        return _Level(place[self.orbit], place[self.images(below)] if self.layers[1:] else None)


def _stabiliser_chain(generators: np.ndarray, base: np.ndarray) -> list[_Tree]:
    """From the last level up, each Schreier generator must be undone by the trees. Base images show that."""
    keeps = np.logical_and.accumulate(generators[:, base] == base, axis=1)
    moves = ~keeps[:, -1]
    trees = [
        _Tree(root, generators[moves & keeps[:, i - 1]] if i else generators[moves])
        for i, root in enumerate(base)
    ]
    i = len(base) - 1
    while i >= 0:
        limits.require_time()
        if (missing := _missing(trees, i, base)) is None:
            i -= 1
            continue
        last = int((missing[base] != base).argmax())
        for j in range(i + 1, last + 1):
            trees[j] = _Tree(base[j], np.vstack([trees[j].generators, missing]))
        i = last
    return trees


def _missing(trees: list[_Tree], i: int, base: np.ndarray) -> np.ndarray | None:
    """An element that fixes the root of tree i and that the later trees lack."""
    tree = trees[i]
    if not tree.layers[1:] and (i + 1 == len(trees) or len(tree.generators) == 0):
        return None
    ways = tree.images(base)
    for generator in tree.generators:
        left = generator[ways]
        for j in (j for j in range(i, len(base)) if trees[j].layers[1:]):
            left = trees[j].undone(left, j)
        if (is_left := (left != base).any(axis=1)).any():
            element = generator[tree.way_to(tree.orbit[is_left.argmax()])][None]
            for later in trees[i:]:
                element = later.undone(element, later.root)
                if element[0, later.root] != later.root:
                    return element[0]
    return None


def _merged(rivals: np.ndarray, owners: np.ndarray, ways: np.ndarray) -> tuple[np.ndarray, ...]:
    """Equal rivals of one owner as one. A hash brings them side by side."""
    factors = np.random.default_rng(0).integers(2**62, size=rivals.shape[1])
    order = np.lexsort([rivals @ factors, owners])
    rivals = rivals[order]
    is_new = (rivals[1:] != rivals[:-1]).any(axis=1) | (owners[1:] != owners[:-1])
    firsts = np.flatnonzero(np.concatenate([[True], is_new]))
    return rivals[firsts], owners[firsts], np.add.reduceat(ways[order], firsts)


def _require_memory(size: int, work: str) -> None:
    if size > 2**20:  # less is no reason to stop a search before its first class
        limits.require_memory(size, work)


def _sums(values: np.ndarray, groups: np.ndarray, count: int) -> np.ndarray:
    sums = np.zeros(count, values.dtype)
    np.add.at(sums, groups, values)
    return sums
