"""The built-in engine: the double description method (Motzkin et al. 1953; Fukuda, Prodon 1996).

Rays are integer vectors. They are int64 while a bound on the next step rules out overflow, and
Python integers from then on.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from facetlab import limits
from facetlab.algebra.linear import (
    INT64_SAFE,
    as_rows,
    independent,
    magnitude,
    matrix,
    nullspace,
    primitive_rows,
    product,
)
from facetlab.algebra.numbers import Row, dot
from facetlab.progress import track

_WORDS_A_CALL = 2 * 10**7  # a call stays short, so that Ctrl-C is seen


def extreme_rays(rows: list[Row], threads: int = 1) -> list[Row]:
    """The extreme rays of ``{y : row·y >= 0}``, for `rows` of full column rank.

    >>> sorted(extreme_rays([(1, 0), (0, 1), (1, -1)]))
    [(1, 0), (1, 1)]
    """
    basis = [rows[i] for i in independent(rows)]
    others = matrix(sorted(set(rows) - set(basis)), len(basis))
    cone = _Cone(basis, len(rows))
    pool = ThreadPoolExecutor(threads)
    try:
        for row in track(others, "hull", len(others)):
            cone.intersect(row, pool.map if threads > 1 else map, threads)
    finally:
        pool.shutdown(cancel_futures=True)
    return as_rows(cone.rays[: cone.count])


class _Cone:
    """The first `count` entries of `rays`, each with the set of inserted rows that it lies on."""

    def __init__(self, basis: list[Row], total: int) -> None:
        self.width = self.count = self.inserted = len(basis)
        self.total, self.compared = total, 0
        self.incidence = np.zeros((total // 64 + 1, self.width), np.uint64)
        rays = []
        for i, row in enumerate(basis):
            (ray,) = nullspace(basis[:i] + basis[i + 1 :], self.width)
            rays.append(ray if dot(ray, row) > 0 else [-a for a in ray])
            self._mark(i, np.arange(self.width) != i)
        self.rays = matrix(rays, self.width)

    def _mark(self, row: int, rays: np.ndarray) -> None:
        self.incidence[row // 64, : len(rays)] |= rays.astype(np.uint64) << np.uint64(row % 64)

    def intersect(self, row: np.ndarray, apply: Callable[..., Any], threads: int) -> None:
        """Insert `row`: rays below it make way for one new ray on each edge that crosses it."""
        values = product(self.rays[: self.count], row)
        below = np.flatnonzero(values < 0)
        if not len(below):
            self.total -= 1
            return
        old, new = self._crossing_edges(below, values > 0, apply, threads).T
        if 2 * magnitude(values) * magnitude(self.rays[: self.count]) >= INT64_SAFE:
            self.rays, values = self.rays.astype(object), values.astype(object)
        rays = primitive_rows(
            values[new, None] * self.rays[old] - values[old, None] * self.rays[new]
        )
        self._mark(self.inserted, values <= 0)
        words = self.inserted // 64 + 1
        incidence = self.incidence[:words, old] & self.incidence[:words, new]
        incidence[-1] |= np.uint64(1 << self.inserted % 64)
        self._replace(below, rays, incidence)
        self.inserted += 1

    def _crossing_edges(
        self, below: np.ndarray, above: np.ndarray, apply: Callable[..., Any], threads: int
    ) -> np.ndarray:
        from facetlab.polytopes.kernels import neighbours

        sources, wanted = below, above
        if swapped := np.count_nonzero(above) < len(below):
            sources, wanted = np.flatnonzero(above), np.isin(np.arange(self.count), below)
        words, left = self.inserted // 64 + 1, self.total - self.inserted
        self.compared += len(sources) * self.count * words
        ahead = self.compared * left / self.inserted
        work = (
            f"the hull has {self.count:,} rays with {left:,} rows to go, "
            f"which is about {ahead:.0e} more comparisons"
        )
        limits.require(ahead, limits.HULL_COMPARISONS, work, "check, which needs no hull")
        calls = len(sources) * self.count * words * threads // _WORDS_A_CALL + 1
        found = (apply if calls > 1 else map)(
            lambda part: neighbours(self.incidence, words, wanted, part, self.width - 2),
            np.array_split(sources, calls),
        )
        return np.vstack(list(found))[:, :: -1 if swapped else 1]

    def _replace(self, gone: np.ndarray, rays: np.ndarray, incidence: np.ndarray) -> None:
        """Put new rays in the places `gone` and at the end, and close any gaps."""
        count, words = self.count - len(gone) + len(rays), len(incidence)
        if count > len(self.rays):
            self.rays = np.vstack([self.rays, np.zeros((count, self.width), self.rays.dtype)])
            self.incidence = np.pad(self.incidence, ((0, 0), (0, count)))
        places = np.concatenate([gone[: len(rays)], np.arange(self.count, count)])
        self.rays[places], self.incidence[:words, places] = rays, incidence
        gaps = gone[len(rays) :]
        movers, gaps = np.setdiff1d(np.arange(count, self.count), gaps), gaps[gaps < count]
        self.rays[gaps], self.incidence[:words, gaps] = (
            self.rays[movers],
            self.incidence[:words, movers],
        )
        self.count = count
