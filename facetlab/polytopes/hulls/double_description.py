"""The double description method (Motzkin et al. 1953; Fukuda and Prodon 1996)."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from facetlab.polytopes.hulls.plain_edges import Effort, plain_edges
from facetlab.polytopes.hulls.rays import Rays
from facetlab.runtime import limits

_LOPSIDED = (
    8  # the search starts from the rays below, which lie on fewer rows, unless they are far more
)
_PAIRS_A_CALL = 10**9  # a call stays short, so that Ctrl-C is seen
_PAIRS_FOR_THREADS = 2 * 10**6


class DoubleDescription:
    """A pointed cone by its `rays`, each with the set of the inserted rows that it lies on.

    ``incidence[w, r]`` is word w of that set for ray r. `left` is the caller's guess at the rows to come.
    """

    def __init__(self, basis: np.ndarray, threads: int = 1, effort: Effort | None = None) -> None:
        self.rays, self.threads, self.effort = Rays(basis), threads, effort or Effort()
        self.inserted, self.left, self.compared = len(basis), 0, 0.0
        self.incidence = np.zeros((len(basis) // 64 + 1, len(basis)), np.uint64)
        for i in range(len(basis)):
            self.incidence[i // 64, : len(basis)] |= np.uint64(1 << i % 64)
            self.incidence[i // 64, i] ^= np.uint64(1 << i % 64)

    def intersect(self, row: np.ndarray) -> float:
        """Insert `row`, and give the work. Rays below it make way for one on each edge that crosses it."""
        rays, signs = self.rays, self.rays.signs(row[None])[:, 0]
        if not (cut_off := int(np.count_nonzero(signs < 0))):
            return rays.work(0) / 6
        kept = int(np.count_nonzero(signs > 0))

        # A new ray lies on this row, and on those that both ends of its edge lie on.
        sources = np.flatnonzero(signs < 0 if cut_off <= _LOPSIDED * kept else signs > 0)
        below, above = self._crossing_edges(signs, sources)
        work = rays.work(len(below)) + self._search_work(sources)
        made, count = rays.between(row, below, above), rays.count - cut_off + len(below)
        self._reserve(count)
        sets, bit = self.incidence[: self.inserted // 64 + 1], np.uint64(1 << self.inserted % 64)
        common: np.ndarray = sets[:, below] & sets[:, above]
        common[-1] |= bit
        sets[-1, np.flatnonzero(signs == 0)] |= bit

        # The gaps are filled with the new rays, and then with the last of the old ones.
        gaps = np.concatenate([np.flatnonzero(signs[:count] < 0), np.arange(rays.count, count)])
        if len(last := count + np.flatnonzero(signs[count:] >= 0)):
            rays.move(gaps[len(made) :], last)
            sets[:, gaps[len(made) :]] = sets[:, last]
        rays.put(gaps[: len(made)], made)
        sets[:, gaps[: len(made)]] = common
        rays.count, self.inserted = count, self.inserted + 1
        return work

    def rows_of(self, ray: int) -> np.ndarray:
        """The numbers of the inserted rows that a ray lies on."""
        words = self.incidence[:, ray].astype("<u8")
        return np.flatnonzero(np.unpackbits(words.view(np.uint8), bitorder="little"))

    def _search_work(self, sources: np.ndarray) -> float:
        """It grows with the rows that a ray lies on beyond those that it needs. A sample tells how many."""
        sample, count = self.incidence[:, sources[:: len(sources) // 16 + 1]], self.rays.count
        spare = int(np.bitwise_count(sample).sum()) / max(sample.shape[1], 1) - self.rays.width + 2
        return count * len(sample) / 300 + len(sources) * min(spare, 40) * (0.08 + count / 80_000)

    def _crossing_edges(self, signs: np.ndarray, sources: np.ndarray) -> np.ndarray:
        """Two rows: the ends below and the ends above. `sources` are the rays on one side."""
        words, least = (self.inserted - 1) // 64 + 1, self.rays.width - 2
        pairs = len(sources) * len(signs)
        self.compared += pairs * max(words / 8, 1)
        if not pairs:
            return np.zeros((2, 0), np.int64)
        if self.effort.affords(0):
            sets = self.incidence[:words, : len(signs)]
            if (found := plain_edges(sets, signs, least, self.effort, self.left)) is not None:
                return found
        from facetlab.polytopes.hulls.kernels import crossing_edges, tabulate

        incidence = self.incidence.view(np.int64)
        table = tabulate(incidence, words, signs, sources, least)
        edges = partial(crossing_edges, incidence, least, *table)
        side = int(signs[sources[0]])
        if pairs < _PAIRS_FOR_THREADS:
            return edges(sources).T[::-side]
        ahead = self.compared * self.left / self.inserted
        work = (
            f"the hull has {len(signs):,} rays with {self.left:,} rows to go, "
            f"which is about {ahead:.0e} more comparisons"
        )
        limits.require(ahead, limits.HULL_COMPARISONS, work, "check, which needs no hull")
        parts = []
        with ThreadPoolExecutor(self.threads) as pool:
            for part in np.array_split(sources, pairs // (_PAIRS_A_CALL * self.threads) + 1):
                limits.require_time()
                mine, *others = np.array_split(part, self.threads)
                running = [pool.submit(edges, share) for share in others]
                parts += [edges(mine), *(future.result() for future in running)]
        return np.vstack(parts).T[::-side]

    def _reserve(self, count: int) -> None:
        words, room = self.incidence.shape
        self.rays.reserve(count, 8 * words)
        shape = max(words, self.inserted // 64 + 1), len(self.rays.exact)
        if shape != (words, room):
            old, self.incidence = self.incidence, np.zeros(shape, np.uint64)
            self.incidence[:words, :room] = old
