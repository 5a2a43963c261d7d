"""The vertices of many polyhedra that differ only in the constants of their rows.

Each is built by the double description method, row by row. Those that agree in their first
constants share those steps, and one that is empty by then takes all such with it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from facetlab.algebra.linear import matrix, primitive_rows, product, scaled
from facetlab.algebra.numbers import Row
from facetlab.runtime import limits

_ENTRIES = 2**22  # of one table of comparisons


class _Cone(NamedTuple):
    """Vectors (t, t·x). ``tight[i, k]`` says whether ray i lies on the row that came k-th."""

    rays: np.ndarray
    lines: np.ndarray
    tight: np.ndarray

    def cut(self, row: np.ndarray) -> "_Cone":
        """The part on which `row` is not negative."""
        values, slopes = product(self.rays, row), product(self.lines, row)
        if slopes.any():
            return self._without_line(values, slopes)
        below, above = self._edges(np.flatnonzero(values < 0), np.flatnonzero(values > 0))
        crossings = scaled(self.rays[below], values[above, None])
        crossings = primitive_rows(crossings - scaled(self.rays[above], values[below, None]))
        kept = values >= 0
        tight = np.vstack([self.tight[kept], self.tight[below] & self.tight[above]])
        on_row = np.concatenate([values[kept] == 0, np.ones(len(crossings), bool)])
        rays = np.vstack([self.rays[kept], crossings])
        return _Cone(rays, self.lines, np.column_stack([tight, on_row]))

    def _without_line(self, values: np.ndarray, slopes: np.ndarray) -> "_Cone":
        """Everything slides along one line onto the row. Half of that line is left as a ray."""
        i = int(np.flatnonzero(slopes)[0])
        half = self.lines[[i]] * (1 if slopes[i] > 0 else -1)
        rays, lines = (
            primitive_rows(scaled(vectors, abs(slopes[[i]])) - scaled(heights[:, None], half))
            for vectors, heights in ((self.rays, values), (self.lines, slopes))
        )
        tight = np.ones((len(rays) + 1, self.tight.shape[1] + 1), bool)
        tight[:-1, :-1], tight[-1, -1] = self.tight, False
        return _Cone(np.vstack([rays, half]), np.delete(lines, i, 0), tight)

    def _edges(self, below: np.ndarray, above: np.ndarray) -> np.ndarray:
        """The pairs across on whose common rows no third ray lies. The floats only count rows."""
        tight, pairs = self.tight.astype(np.float32), [np.zeros((0, 2), int)]
        least, step = self.rays.shape[1] - len(self.lines) - 2, _ENTRIES // (len(tight) + 1) + 1
        for start in range(0, len(below), step):
            limits.require_time()
            i, j = np.nonzero(tight[below[start : start + step]] @ tight[above].T >= least)
            near = np.column_stack([below[start + i], above[j]])
            for some in (near[k : k + step] for k in range(0, len(near), step)):
                missed = (tight[some[:, 0]] * tight[some[:, 1]]) @ (1 - tight).T
                pairs.append(some[(missed == 0).sum(axis=1) == 2])
        return np.vstack(pairs).T


def fibre_vertices(
    normals: Sequence[Row], constants: np.ndarray, size: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each distinct row b of `constants`, its places, and the vertices (t, t·x) of its polyhedron.

    That is ``b[k] + normals[k]·x >= 0`` in `size` variables.
    Empty ones are left out. Where there are lines, a vertex is a point of a minimal face.

    >>> intervals = fibre_vertices([(1,), (-2,)], np.array([[0, 3], [0, -1]]), 1)
    >>> [(places.tolist(), vertices.tolist()) for places, vertices in intervals]
    [([0], [[1, 0], [2, 3]])]
    """
    units = np.eye(size + 1, dtype=np.int64)
    space = _Cone(units[:1], units[1:], np.zeros((1, 1), bool))  # with the one row t >= 0
    pending = [(space, 0, np.arange(len(constants)))] if len(constants) else []
    while pending:
        cone, k, places = pending.pop()
        count = len(cone.rays)
        limits.require(count, limits.FIBRE_VERTICES, f"one fibre has {count:,} vertices")
        if k == len(normals):
            yield places, cone.rays[cone.rays[:, 0] > 0]
            continue
        column = constants[places, k]
        for b in sorted(set(column.tolist())):
            part = cone.cut(matrix([(b, *normals[k])], size + 1)[0])
            if part.rays[:, 0].any():
                pending.append((part, k + 1, places[column == b]))
