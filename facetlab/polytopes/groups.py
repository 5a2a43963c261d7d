"""A group of symmetries as a table, with the canonical image and the stabiliser of a vector.

Symmetries act on vectors such as 2x - 1 by permuting the entries and changing signs. Element g maps
v to ``(v, -v)[table[g]]``. Elements that agree on their first entries stand together in the table.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import prod

import networkx as nx
import numpy as np

from facetlab import limits
from facetlab.polytopes.symmetry import Symmetry

_TABLE_ENTRIES = 2 * 10**8


class Group:
    """Its `order` is the length of its `table`."""

    def __init__(self, table: np.ndarray) -> None:
        self.table, self.order = table, len(table)
        runs = [self.order]
        for column in table.T:
            runs.append(int((column[: runs[-1]] == column[0]).sum()))
        self._runs = np.array(runs[1:], np.int64)

    def canonical(self, vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The greatest image of each vector, and the size of its orbit."""
        from facetlab.polytopes.orbit_kernels import greatest_images

        elements, ties = greatest_images(self.table, self._runs, _signed(vectors))
        return self.apply(elements, vectors), self.order // ties

    def canonising(self, vector: np.ndarray) -> np.ndarray:
        """An element that gives the greatest image, in an array of one."""
        from facetlab.polytopes.orbit_kernels import greatest_images

        return greatest_images(self.table, self._runs, _signed(vector[None]))[0]

    def apply(self, elements: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        """The image of each vector under its element."""
        return np.take_along_axis(_signed(vectors), self.table[elements], axis=1)

    def stabiliser(self, vector: np.ndarray) -> Group:
        """The elements that fix `vector`."""
        from facetlab.polytopes.orbit_kernels import fixing

        return Group(self.table[fixing(self.table, self._runs, _signed(vector))])


def _signed(vectors: np.ndarray) -> np.ndarray:
    return np.concatenate([vectors, -vectors], axis=-1)


@lru_cache(maxsize=1)
def generated(symmetries: Sequence[Symmetry], size: int) -> Group | None:
    """The group of `symmetries` on `size` coordinates, or None if its table would be too large.

    >>> generated((Symmetry((1, 0)), Symmetry((0, 1), frozenset({0}))), 2).order
    8
    """
    signed = [_on_literals(symmetry) for symmetry in symmetries]
    if size * _least_order(signed) > _TABLE_ENTRIES:
        return None
    levels = _transversals(signed, size) if signed else []
    entries, kind = size * prod(map(len, levels)), np.min_scalar_type(2 * size)
    if entries > _TABLE_ENTRIES:
        return None
    limits.require_memory(2 * entries * kind.itemsize, "the table of the symmetries")
    table = np.arange(size, dtype=kind)[None]
    for level in reversed(levels):
        table = np.concatenate([np.array(element, kind)[table] for element in level])
    return Group(table)


def _on_literals(symmetry: Symmetry) -> list[int]:
    size = len(symmetry.images)
    images = [j + size * (i in symmetry.flipped) for i, j in enumerate(symmetry.images)]
    return images + [(j + size) % (2 * size) for j in images]


def _least_order(generators: list[list[int]]) -> int:
    """A quick lower bound: an orbit's length, times the same for the generators that fix a point of it."""
    order = 1
    while moves := [(i, j) for g in generators for i, j in enumerate(g) if i != j]:
        point = Counter(i for i, _ in moves).most_common()[-1][0]
        order *= len(nx.node_connected_component(nx.Graph(moves), point))
        generators = [g for g in generators if g[point] == point]
    return order


def _transversals(generators: list[list[int]], size: int) -> list[list[list[int]]]:
    """For each coordinate, one element to each of its images, among those that fix the earlier ones."""
    from sympy.combinatorics import Permutation, PermutationGroup

    group = PermutationGroup([Permutation(images) for images in generators])
    _, strong = group.schreier_sims_incremental(base=list(range(size)))
    levels = []
    for i in range(size):
        if strong:
            reached = PermutationGroup(strong).orbit_transversal(i)
            levels.append([element.array_form for element in reached])
        strong = [element for element in strong if element.array_form[i] == i]
    return levels
