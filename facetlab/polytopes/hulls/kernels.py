"""The inner loops of hulls, compiled by numba: the search for adjacent rays, and ranks.

``incidence[w, r]`` is word w of the set of rows on which ray r lies.
"""

import numpy as np

from facetlab.polytopes.hulls.bitsets import BLOCK, lowest_bit, popcount, sharing
from facetlab.runtime.compiling import Kernel

_COVERS = 200


@Kernel
def _unions(incidence: np.ndarray, words: int, count: int) -> np.ndarray:
    """For each block of rays, the rows on which any of them lies."""
    unions = np.zeros((words, count // BLOCK + 1 + BLOCK), np.uint64)
    for w in range(words):
        for block in range(-(-count // BLOCK)):
            union = np.uint64(0)
            for i in range(BLOCK):
                union |= incidence[w, np.uint64(block * BLOCK + i)]
            unions[w, block] = union
    return unions


@Kernel
def _near(
    incidence: np.ndarray,
    unions: np.ndarray,
    count: int,
    source: int,
    used: np.ndarray,
    own: np.ndarray,
    least: int,
    near: np.ndarray,
    shares: np.ndarray,
) -> int:
    """List the other rays that share at least `least` rows with `source`. Most blocks have none."""
    found, totals = 0, np.empty(BLOCK, np.int64)
    for first in range(0, -(-count // BLOCK), BLOCK):
        blocks = sharing(unions, first, used, own, least, totals)
        while blocks:
            start = (first + lowest_bit(blocks)) * BLOCK
            rays = sharing(incidence, start, used, own, least, totals) if start < count else 0
            while rays:
                ray = start + lowest_bit(rays)
                near[found], shares[found] = ray, totals[ray - start]
                found += (ray != source) & (ray < count)
                rays &= rays - 1
            blocks &= blocks - 1
    return found


@Kernel
def crossing_edges(
    incidence: np.ndarray,
    words: int,
    signs: np.ndarray,
    least: int,
    sources: np.ndarray,
) -> np.ndarray:
    """The adjacent pairs (ray below, ray above) of which one ray is among `sources`.

    A ray's neighbours are the rays whose common incidence with it is maximal. Each shares at least
    `least` rows with it, and a ray on just one more row than that has no other candidates.
    """
    count = len(signs)
    near, shares = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    order, folded = np.empty(count, np.int64), np.empty(count, np.uint64)
    used, common = np.empty(words, np.int64), np.empty(words, np.uint64)
    own, places = np.empty(words, np.uint64), np.empty(64 * words + 2, np.int64)
    maximal = np.empty((count, words), np.uint64)
    pairs, unions = [], _unions(incidence, words, count)
    for source in sources:
        side = 1 if signs[source] > 0 else -1
        width = size = 0
        for w in range(words):
            used[width], own[width] = w, incidence[w, source]
            width += incidence[w, source] != 0
            size += popcount(incidence[w, source])
        found = _near(incidence, unions, count, source, used[:width], own, least, near, shares)

        fewest = size + 1  # of the rows shared with a candidate across
        places[: size + 2] = 0
        for i in range(found):
            places[size - shares[i] + 1] += 1
            if signs[near[i]] * side < 0:
                fewest = min(fewest, shares[i])
        if fewest > size:
            continue
        for i in range(size - fewest + 1):
            places[i + 1] += places[i]
        relevant = places[size - fewest + 1]
        for i in range(found):  # a counting sort: most shared rows first
            if shares[i] >= fewest:
                order[places[size - shares[i]]] = i
                places[size - shares[i]] += 1

        kept = 0
        for i in order[:relevant]:
            ray, across = near[i], signs[near[i]] * side < 0
            if shares[i] == fewest and not across:
                continue
            fold = np.uint64(0)
            for w in range(width):
                common[w] = own[w] & incidence[used[w], ray]
                fold |= common[w]
            covered = False
            tried = kept if across else min(kept, _COVERS)  # one that is kept in vain does no harm
            for other in range(tried if size > least + 1 else 0):
                if not fold & ~folded[other]:
                    covered = True
                    for w in range(width):
                        if common[w] & ~maximal[other, w]:
                            covered = False
                            break
                    if covered:
                        break
            if not covered:
                for w in range(width):
                    maximal[kept, w] = common[w]
                folded[kept] = fold
                kept += 1
                if across:
                    pairs.append(source if side < 0 else ray)
                    pairs.append(ray if side < 0 else source)
    return np.array(pairs, np.int64).reshape(-1, 2)


@Kernel
def eliminate(
    points: np.ndarray, subsets: np.ndarray, most: float, counts: np.ndarray, pairs: np.ndarray
) -> None:
    """Fill in what `nullities` returns, by exact division (Bareiss 1968) on whole numbers up to `most`.

    The count stays as it is where the numbers outgrow that. The normals are the columns of a table.
    """
    width = points.shape[1]
    table, values = np.empty((width, width)), np.empty(width)
    for s in range(len(subsets)):
        table[:] = 0
        for j in range(width):
            table[j, j] = 1
        count, divisor, largest = width, 1.0, 1.0
        for p in range(len(points)):
            if not subsets[s, p] or count == 1 or largest > most:
                continue
            values[:] = 0
            for j in range(width):
                if points[p, j]:
                    for i in range(count):
                        values[i] += points[p, j] * table[j, i]
            pivot = -1
            for i in range(count):
                largest = max(largest, abs(values[i]))
                if values[i] and (pivot < 0 or abs(values[i]) <= abs(values[pivot])):
                    pivot = i
            if pivot < 0:
                continue

            # The pivot's normal leaves, and its multiples make the others 0 on the point.
            count -= 1
            factor, values[pivot] = values[pivot], values[count]
            for j in range(width):
                line = table[j]
                entry, line[pivot] = line[pivot], line[count]
                if entry or factor != divisor:
                    for i in range(count):
                        line[i] = (factor * line[i] - values[i] * entry) / divisor
                    for i in range(count):
                        largest = max(largest, abs(line[i]))
            divisor = factor
        if largest <= most:
            counts[s] = count
            for i in range(min(count, 2)):
                for j in range(width):
                    pairs[s, i, j] = table[j, i]
