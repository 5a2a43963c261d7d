"""The built-in engine: the double description method (Motzkin et al. 1953; Fukuda, Prodon 1996).

Rays are integer vectors. They are int64 while a bound on the next step rules out overflow, and
Python integers from then on.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from flint import fmpz_mat

from facetlab import limits
from facetlab.algebra.linear import (
    INT64_SAFE,
    first_basis,
    magnitude,
    matrix,
    primitive_rows,
    product,
)
from facetlab.progress import track

_WORDS_A_CALL = 10**9  # a call stays short, so that Ctrl-C is seen
_WORDS_FOR_THREADS = 2 * 10**6
_ROWS_AT_ONCE = 256
_SMALL_CONE = 512
_WORTH_SORTING = 300  # rays on the smaller side of a row


def extreme_rays(rows: np.ndarray, threads: int = 1) -> np.ndarray:
    """The extreme rays of ``{y : rows·y >= 0}``, for `rows` of full column rank, inserted in order.

    >>> sorted(extreme_rays(np.array([(0, 1), (1, -1), (1, 0)])).tolist())
    [[1, 0], [1, 1]]
    """
    basis = first_basis(rows)
    others = np.delete(rows, basis, axis=0)
    pool = ThreadPoolExecutor(threads)
    cone = _Cone(rows[basis], len(rows), magnitude(rows), pool, threads)
    try:
        for row in track(cone.cutting(others), "hull", len(others)):
            limits.require_time()
            cone.intersect(row)
    finally:
        pool.shutdown(cancel_futures=True)
    return cone.rays[:, : cone.count].T.copy()


class _Cone:
    """The first `count` columns of `rays`, each with the set of inserted rows that it lies on."""

    def __init__(
        self, basis: np.ndarray, total: int, entries: int, pool: Any, threads: int
    ) -> None:
        from facetlab.polytopes import kernels

        self.kernels, self.pool, self.threads = kernels, pool, threads
        self.width = self.count = self.inserted = len(basis)
        self.left, self.compared, self.row_weight = total - len(basis), 0, entries * len(basis)
        inverse, _ = fmpz_mat(basis.tolist()).inv().numer_denom()
        rays = primitive_rows(
            matrix(([*map(int, ray)] for ray in inverse.transpose().tolist()), self.width)
        )
        self.rays, self.largest = np.ascontiguousarray(rays.T), magnitude(rays)
        self.values = np.empty(self.width, rays.dtype)
        self.incidence = np.zeros((total // 64 + 1, self.width + kernels.BLOCK), np.uint64)
        for i in range(self.width):
            self.incidence[i // 64, np.delete(np.arange(self.width), i)] |= np.uint64(1 << i % 64)

    def _arithmetic(self, kernel: Any, bound: int = 0) -> Any:
        """`kernel`, compiled unless a result of size `bound` could overflow, now or earlier."""
        if bound >= INT64_SAFE and self.rays.dtype != object:
            self.rays, self.values = self.rays.astype(object), self.values.astype(object)
        return kernel.py_func if self.rays.dtype == object else kernel

    def cutting(self, rows: np.ndarray) -> Iterator[np.ndarray]:
        """The `rows`, less many that are redundant by their turn. A small cone tests them in bulk."""
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            block = rows[start : start + _ROWS_AT_ONCE]
            self.left = len(rows) - start
            if start and self.count <= _SMALL_CONE:
                block = block[(product(block, self.rays[:, : self.count]) < 0).any(axis=1)]
            yield from block

    def intersect(self, row: np.ndarray) -> None:
        """Insert `row`: rays below it make way for one new ray on each edge that crosses it."""
        kernels, count = self.kernels, self.count
        evaluate = self._arithmetic(kernels.evaluate, self.row_weight * self.largest)
        below, above, size = evaluate(
            self.rays, count, row.astype(self.rays.dtype, copy=False), self.values
        )
        self.left -= 1
        if not below:
            return
        if min(below, above) >= _WORTH_SORTING:
            self._sort()
        signs = self.values[:count]
        signs = np.sign(signs).astype(np.int64) if signs.dtype == object else signs
        pairs = self._crossing_edges(signs, -1 if below <= above else 1)
        combine = self._arithmetic(kernels.combine, 2 * size * self.largest)
        self._reserve(count + len(pairs))
        self.largest = max(
            self.largest, combine(self.rays, self.values, pairs, self.rays[:, count:])
        )
        origin = np.empty((below, 2), np.int64)
        moves = kernels.replace(self.incidence, self.inserted, signs, pairs, origin)
        self._arithmetic(kernels.move)(self.rays, origin[:moves])
        self.count, self.inserted = count + len(pairs) - below, self.inserted + 1

    def _sort(self) -> None:
        """Put rays with similar rows side by side, so that whole blocks can be ruled out."""
        used = self.incidence[: self.inserted // 64 + 1, : self.count]
        order = np.lexsort(used)
        for array in (used, self.rays[:, : self.count], self.values[: self.count]):
            array[:] = array.take(order, axis=-1)

    def _crossing_edges(self, signs: np.ndarray, side: int) -> np.ndarray:
        words, sources = self.inserted // 64 + 1, np.flatnonzero(signs * side > 0)
        edges = partial(self.kernels.crossing_edges, self.incidence, words, signs, self.width - 2)
        cost = len(sources) * self.count * words
        self.compared += cost
        if cost < _WORDS_FOR_THREADS:
            return edges(sources)
        ahead = self.compared * self.left / self.inserted
        work = (
            f"the hull has {self.count:,} rays with {self.left:,} rows to go, "
            f"which is about {ahead:.0e} more comparisons"
        )
        limits.require(ahead, limits.HULL_COMPARISONS, work, "check, which needs no hull")
        found = []
        for part in np.array_split(sources, cost // (_WORDS_A_CALL * self.threads) + 1):
            limits.require_time()
            mine, *others = (part[i :: self.threads].copy() for i in range(self.threads))
            running = [self.pool.submit(edges, share) for share in others]
            found += [edges(mine), *(future.result() for future in running)]
        return np.vstack(found)

    def _reserve(self, count: int) -> None:
        if count > len(self.values):
            more = 2 * count - len(self.values)
            limits.require_memory(
                24 * count * (self.width + len(self.incidence)), f"a hull of {count:,} rays"
            )
            self.rays, self.incidence, self.values = (
                np.concatenate([a, np.zeros((*a.shape[:-1], more), a.dtype)], axis=-1)
                for a in (self.rays, self.incidence, self.values)
            )
