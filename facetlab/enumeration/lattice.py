"""The integer points of a system of rows in a box, by backtracking on many branches at once.

A branch keeps, for each row, the slack that is left if every open variable takes its best value. That
bounds the next variable from both sides, so no branch is made that one row alone rules out.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from facetlab.algebra.linear import INT64_SAFE
from facetlab.algebra.numbers import Row
from facetlab.enumeration.blocks import Block, RowBlock
from facetlab.runtime import limits
from facetlab.runtime.progress import track

_ENTRIES, _SAMPLE = 2**20, 200
Branches = tuple[np.ndarray, np.ndarray]  # the values so far, and the slacks


def lattice_blocks(rows: Sequence[Row], domains: Sequence[range]) -> Iterator[Block]:
    """The points in `domains` with ``b + a·x >= 0`` for all `rows`, whose order guides the search.

    >>> sum(block.count() for block in lattice_blocks([(2, -1, -1)], [range(9)] * 2))
    6
    """
    if all(domains):
        tree = _Tree(rows, domains)
        if (tree.root[1] >= 0).all():
            tree.require_small()
            yield from map(RowBlock, track(tree.leaves(0, tree.root), "enumerating"))


class _Tree:
    def __init__(self, rows: Sequence[Row], domains: Sequence[range]) -> None:
        self.domains, size = domains, len(domains)
        best = [b + sum(c * d[-1 if c > 0 else 0] for c, d in zip(a, domains)) for b, *a in rows]
        largest = max((*map(abs, best), *(abs(c) for row in rows for c in row)), default=0)
        kind: Any = np.int16 if largest < 2**15 else np.int64 if largest < INT64_SAFE else object
        self.columns = np.array([row[1:] for row in rows], kind).reshape(len(rows), size).T
        met = (j for row in rows for j, c in enumerate(row[1:]) if c)
        self.order = list(dict.fromkeys([*met, *range(size)]))
        binary = all(d[0] >= 0 and d[-1] <= 1 for d in domains)
        self.root = np.zeros((1, size), np.int8 if binary else np.int64), np.array([best], kind)
        self.piece = max(_ENTRIES // (size + len(rows) + 1), 16)

    def leaves(self, depth: int, branches: Branches) -> Iterator[np.ndarray]:
        if depth == len(self.order):
            yield branches[0]
            return
        lows, ends = self.ranges(depth, branches)
        for start in range(0, ends[-1], self.piece):
            limits.require_time()
            numbers = np.arange(start, min(start + self.piece, ends[-1]))
            yield from self.leaves(depth + 1, self.children(depth, branches, lows, ends, numbers))

    def ranges(self, depth: int, branches: Branches) -> tuple[np.ndarray, np.ndarray]:
        """For each branch the least value of the next variable, and the children up to its own."""
        column, domain = self.columns[self.order[depth]], self.domains[self.order[depth]]
        room = []
        for rows in (column > 0, column < 0):
            steps = branches[1][:, rows] // abs(column[rows])
            wide = steps if steps.dtype == object else steps.astype(np.int64)
            room.append(wide.min(axis=1, initial=len(domain) - 1).astype(np.int64))
        lows, highs = domain[-1] - room[0], domain[0] + room[1]
        return lows, np.cumsum(np.maximum(highs - lows + 1, 0))

    def children(
        self,
        depth: int,
        branches: Branches,
        lows: np.ndarray,
        ends: np.ndarray,
        numbers: np.ndarray,
    ) -> Branches:
        j, parents = self.order[depth], np.searchsorted(ends, numbers, side="right")
        values = lows[parents] + numbers - np.concatenate([[0], ends])[parents]
        points, slacks = branches[0][parents], branches[1][parents]
        points[:, j] = values
        for i in np.flatnonzero(self.columns[j]):
            c = self.columns[j, i]
            slacks[:, i] -= abs(values - self.domains[j][-1 if c > 0 else 0]).astype(
                slacks.dtype
            ) * abs(c)
        return points, slacks

    def require_small(self) -> None:
        """Estimate the tree level by level, from a seeded sample of each level."""
        rng, branches, width, steps = np.random.default_rng(0), self.root, 1.0, 0.0
        for depth in range(len(self.order)):
            lows, ends = self.ranges(depth, branches)
            if not ends[-1]:
                return
            width *= ends[-1] / len(ends)
            steps += width
            work = f"enumerating {len(self.order)} variables takes an estimated {steps:.1e} steps or more"
            limits.require(steps, limits.LATTICE_STEPS, work)
            numbers = rng.choice(ends[-1], min(ends[-1], _SAMPLE), replace=False)
            branches = self.children(depth, branches, lows, ends, numbers)
