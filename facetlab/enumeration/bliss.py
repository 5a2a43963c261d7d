"""The automorphisms of coloured graphs, by individualisation and refinement (McKay 1981).

igraph has BLISS, which does this far faster. But importing igraph takes up to a second, since it loads
matplotlib where that is installed. So a short search is done here, and BLISS gets those that prove long.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

_MOST_WORK = 6 * 10**7  # entries that refinement may touch, which takes less than that import
_WORK_A_ROUND = 4000  # what the calls of numpy are worth


def generators(colours: Sequence[int], edges: Any, directed: bool = False) -> list[list[int]]:
    """Those of the permutations of the nodes 0, 1, ... that keep the `colours` and the `edges`.

    >>> generators([0, 0, 0], [(0, 1), (1, 2)])
    [[2, 1, 0]]
    """
    if 200 * (len(colours) + len(edges)) <= _MOST_WORK:  # then hashes fit into 64 bits, too
        with suppress(_TooLong):
            return _SearchTree(colours, edges, directed).generators()
    return core_graph(len(colours), edges, directed).automorphism_group(color=colours)


def core_graph(size: int, edges: Any, directed: bool = False) -> Any:
    """The igraph graph on the nodes 0, 1, ...

    >>> core_graph(3, [(0, 1), (1, 2)]).articulation_points()
    [1]
    """
    import igraph

    return igraph.Graph(size, edges, directed)


class _TooLong(Exception):
    pass


class _SearchTree:
    """Its nodes are colourings with the colours 0, 1, ..., and its leaves give each node its own."""

    def __init__(self, colours: Sequence[int], edges: Any, directed: bool) -> None:
        self.size, self.work = len(colours), 0
        ends = np.array(edges, np.int64).reshape(-1, 2)
        self.tails, self.heads = np.vstack([ends, ends[:, ::-1]]).T.copy()
        self.counted = slice(len(ends) if directed else None)
        self.arcs = self._arcs(np.arange(self.size))

        # The neighbours of a node are hashed by a sum. Arcs that enter it have other summands.
        self.offsets = np.repeat([0, self.size * directed], len(ends))
        scattered = np.arange(1, 2 * self.size + 1) * 0x9E3779B1 % 2**31
        scattered ^= scattered >> 13  # or else sums of squares would often agree
        self.summands = (scattered**2 // 2**19 % 2**23).astype(float)
        self.path = [self._refined(np.unique(colours, return_inverse=True)[1])]

    def generators(self) -> list[list[int]]:
        # Go down to a first leaf, fixing one node after another.
        fixed = []
        while len(cell := self._target(self.path[-1][0])):
            fixed.append(cell)
            if len(fixed) ** 2 * _WORK_A_ROUND > 2 * _MOST_WORK:
                raise _TooLong  # each level would take a descent of its own
            self.path.append(self._child(self.path[-1][0], cell[0]))

        # From the bottom up, seek an automorphism that takes the fixed node to each new one in its cell.
        found, orbits = [], np.arange(self.size)
        for depth, (first, *others) in reversed([*enumerate(fixed)]):
            failed: list[int] = []
            for node in others:
                if orbits[node] in orbits[[first, *failed]]:
                    continue
                if (moved := self._automorphism(self.path[depth][0], node, depth + 1)) is None:
                    failed.append(node)
                    continue
                found.append(moved.tolist())
                while (orbits != orbits[moved]).any():  # join the orbits under their least nodes
                    ends = np.sort([orbits, orbits[moved]], axis=0)
                    np.minimum.at(orbits, ends[1], ends[0])
                    while (orbits != orbits[orbits]).any():
                        orbits = orbits[orbits]
        return found

    def _automorphism(self, parent: np.ndarray, node: int, depth: int) -> np.ndarray | None:
        """One that takes the first leaf to a leaf below this child. The arcs decide, and no hash."""
        colours, invariant = self._child(parent, node)
        if not np.array_equal(invariant, self.path[depth][1]):
            return None
        if depth + 1 == len(self.path):
            moved = colours.argsort()[self.path[-1][0]]
            keeps_colours = np.array_equal(self.path[0][0][moved], self.path[0][0])
            return moved if keeps_colours and np.array_equal(self._arcs(moved), self.arcs) else None
        below = (self._automorphism(colours, v, depth + 1) for v in self._target(colours))
        return next((moved for moved in below if moved is not None), None)

    def _target(self, colours: np.ndarray) -> np.ndarray:
        """The nodes of the first colour that several have."""
        shared = np.flatnonzero(np.bincount(colours) > 1)
        return np.flatnonzero(colours == shared[0]) if len(shared) else shared

    def _child(self, colours: np.ndarray, node: int) -> tuple[np.ndarray, np.ndarray]:
        colours = colours + (colours >= colours[node])
        colours[node] -= 1
        return self._refined(colours)

    def _refined(self, colours: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Split colours by those of the neighbours while that helps. The sorted hashes are an invariant."""
        while True:
            self.work += _WORK_A_ROUND + len(self.tails) + 8 * self.size
            if self.work > _MOST_WORK:
                raise _TooLong
            sums = np.bincount(
                self.tails, self.summands[colours[self.heads] + self.offsets], self.size
            )
            hashes, finer = np.unique((colours << 42) + sums.astype(np.int64), return_inverse=True)
            if len(hashes) in (self.size, colours.max(initial=0) + 1):
                return finer, hashes
            colours = finer

    def _arcs(self, moved: np.ndarray) -> np.ndarray:
        return np.sort((moved[self.tails] * self.size + moved[self.heads])[self.counted])
