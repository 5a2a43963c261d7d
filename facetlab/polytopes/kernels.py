"""The bitset work of the double description method, compiled by numba. No arithmetic is here."""

from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic


@intrinsic
def _popcount(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


@njit(cache=True, nogil=True)
def neighbours(
    incidence: np.ndarray, words: int, wanted: np.ndarray, sources: np.ndarray, least: int
) -> np.ndarray:
    """The adjacent pairs (source, ray) in which the ray is `wanted`.

    ``incidence[w, r]`` is word w of the set of rows on which ray r lies. A ray's neighbours are the
    rays whose common incidence with it is maximal; each shares at least `least` rows with it.
    """
    count = len(wanted)
    shared = np.empty(count, np.int64)
    near = np.empty(count, np.int64)
    used = np.empty(words, np.int64)
    common = np.empty(words, np.uint64)
    pairs = []
    for source in sources:
        shared[:] = 0
        width = 0
        for w in range(words):
            word = incidence[w, source]
            if word:
                used[width] = w
                width += 1
                line = incidence[w]
                for ray in range(count):
                    shared[ray] += _popcount(word & line[ray])
        shared[source] = least - 1
        found = 0
        for ray in range(count):
            if shared[ray] >= least:
                near[found] = ray
                found += 1
        candidates = near[:found][np.argsort(-shared[near[:found]])]

        maximal = np.empty((found, width), np.uint64)
        kept = 0
        for ray in candidates:
            for i in range(width):
                common[i] = incidence[used[i], source] & incidence[used[i], ray]
            covered = False
            for other in range(kept):
                covered = True
                for i in range(width):
                    if common[i] & ~maximal[other, i]:
                        covered = False
                        break
                if covered:
                    break
            if not covered:
                for i in range(width):
                    maximal[kept, i] = common[i]
                kept += 1
                if wanted[ray]:
                    pairs.append(source)
                    pairs.append(ray)
    return np.array(pairs, np.int64).reshape(-1, 2)
