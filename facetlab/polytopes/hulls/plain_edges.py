"""The search for adjacent rays in numpy, which serves until numba is worth loading."""

import sys

import numpy as np

_WORDS_AT_ONCE, _WORTH_TABLES = 2**15, 64
LOADING_WORDS = 3 * 10**8  # numpy gets through so many in the time that numba takes to load


class Effort:
    """The work of one hull without numba, in words. All its cones and faces count together."""

    def __init__(self, looks_ahead: bool = False) -> None:
        self.words, self.looks_ahead = 0, looks_ahead

    def affords(self, words: int, again: int = 0) -> bool:
        """Count so many more, and say whether loading numba would still cost more than all of them.

        A hull that is sure to be listed `looks_ahead`: it expects the same work `again` so many times.
        """
        is_long = self.looks_ahead and words * again >= LOADING_WORDS
        self.words += LOADING_WORDS if is_long else words
        return self.words < LOADING_WORDS and "facetlab.polytopes.hulls.kernels" not in sys.modules


def plain_edges(
    sets: np.ndarray, signs: np.ndarray, least: int, effort: Effort, left: int
) -> np.ndarray | None:
    """Two rays are adjacent if no third lies on all their common rows. None once numba is worth loading."""
    below, above = np.flatnonzero(signs < 0), np.flatnonzero(signs > 0)
    if not effort.affords(2 * len(below) * len(above) * len(sets), left):
        return None
    shares = np.zeros((len(below), len(above)), np.uint8 if len(sets) < 4 else np.uint32)
    for word in sets:
        shares += np.bitwise_count(word[below, None] & word[above])
    i, j = np.nonzero(shares >= least)
    pairs = np.array([below[i], above[j]])
    common = sets[:, pairs[0]] & sets[:, pairs[1]]
    if len(i) < _WORTH_TABLES:
        has_all = (common[:, :, None] & ~sets[:, None] == 0).all(axis=0)
        return pairs[:, has_all.sum(axis=1) == 2] if effort.affords(len(i) * sets.size) else None
    if not effort.affords((len(i) + 256) * sets.size // 8, left):
        return None

    # For each value of each byte of a set of rows, a table has the rays that lie on those eight.
    rays, common = (np.ascontiguousarray(a.T).view(np.uint8).T for a in (sets, common))
    used = np.flatnonzero(common.any(axis=1))
    on_row = _packed(np.unpackbits(rays[used, None], axis=1, bitorder="little"))
    everything = _packed(np.ones(len(signs), bool))
    tables = np.tile(everything, (len(used), 256, 1))
    for bit in range(8):
        tables[:, 1 << bit : 2 << bit] = tables[:, : 1 << bit] & on_row[:, bit, None]
    is_edge, step = np.empty(len(i), bool), max(_WORDS_AT_ONCE // len(everything), 1)
    for start in range(0, len(i), step):
        on_all = np.tile(everything, (min(step, len(i) - start), 1))
        for table, values in zip(tables, common[used, start : start + step]):
            on_all &= table.take(values, axis=0)
        is_edge[start : start + step] = np.bitwise_count(on_all).sum(axis=1) == 2
    return pairs[:, is_edge]


def _packed(bits: np.ndarray) -> np.ndarray:
    """The last axis as words."""
    words = np.zeros((*bits.shape[:-1], -(-bits.shape[-1] // 64) * 8), np.uint8)
    words[..., : -(-bits.shape[-1] // 8)] = np.packbits(bits, axis=-1)
    return words.view(np.uint64)
