"""The inner loops of hulls, compiled by numba: the search for adjacent rays, and ranks.

``incidence[w, r]`` is word w of the set of rows on which ray r lies. The search works on the transpose,
a *table* with the set of the rays on each row, in blocks of 512 rays. Bit i of word l is its place 64 l + i.
"""

import numpy as np

from facetlab.polytopes.hulls.bitsets import (
    LANES,
    load,
    lowest_bit,
    occupied,
    popcount,
    repeated,
    store,
)
from facetlab.runtime.compiling import Kernel

_BLOCK = 64 * LANES
_FEW_MISSES, _MOST_HITS = 7, 32  # what counters of three and of five bits can tell
_SIZES = 256


@Kernel
def _arranged(
    incidence: np.ndarray, used: np.ndarray, signs: np.ndarray, side: int, least: int
) -> tuple[np.ndarray, int]:
    """The ray at each place or else -1, and the first block of those across from `side`.

    Rays on fewer than `least` of the `used` rows are left out, and those on the most come first.
    """
    sizes = np.zeros(len(signs), np.int64)
    for w in np.flatnonzero(used):
        word, line = used[w], incidence[w]
        for ray in range(len(signs)):
            sizes[ray] += popcount(line[ray] & word)

    # Sort by counting.
    keys, starts = np.empty(len(signs), np.int64), np.zeros(2 * _SIZES + 2, np.int64)
    for ray in range(len(signs)):
        key = _SIZES * (signs[ray] * side < 0) + max(_SIZES - 1 + least - sizes[ray], 0)
        keys[ray] = key if sizes[ray] >= least else 2 * _SIZES
        starts[keys[ray] + 1] += 1
    for key in range(1, 2 * _SIZES + 1):
        starts[key] += starts[key - 1]
        if key % _SIZES == 0:
            starts[key] += -starts[key] % _BLOCK
    end, first = starts[2 * _SIZES], starts[_SIZES] // _BLOCK
    rays = np.full(end + len(signs), -1)
    for ray in range(len(signs)):
        rays[starts[keys[ray]]] = ray
        starts[keys[ray]] += 1
    return rays[:end], first


@Kernel
def tabulate(
    incidence: np.ndarray, words: int, signs: np.ndarray, sources: np.ndarray, least: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """The table of the rows that `sources` lie on, those rows as a set, and what `_arranged` gives.

    ``table[b, j]`` is block b for the j-th of these rows. One more row is on all rays.
    """
    used, height = np.zeros(words, np.int64), 1
    for word in range(words):
        for source in sources:
            used[word] |= incidence[word, source]
        height += popcount(used[word])
    rays, first = _arranged(incidence, used, signs, signs[sources[0]], min(least, _MOST_HITS))
    blocks = len(rays) // _BLOCK
    table, square = np.zeros((blocks, height, LANES), np.int64), np.empty((64, LANES), np.int64)
    for place in range(len(rays)):
        table[place // _BLOCK, -1, place // 64 % LANES] |= (rays[place] >= 0) << place % 64
    row = 0
    for w in np.flatnonzero(used):
        line = incidence[w]
        for block in range(blocks):
            for lane in range(LANES):
                for i in range(64):
                    ray = rays[np.uint64(block * _BLOCK + 64 * lane + i)]
                    square[i, lane] = line[np.uint64(max(ray, 0))]

            # Transpose eight squares of bits at once, by swapping ever smaller quarters.
            step, mask = 32, 2**32 - 1
            while step:
                shift, half = repeated(step), repeated(mask)
                for k in range(32):
                    i = k + (k & -step)
                    low, high = load(square, i), load(square, i + step)
                    swapped = ((low >> shift) ^ high) & half
                    store(square, i, low ^ (swapped << shift))
                    store(square, i + step, high ^ swapped)
                step >>= 1
                mask ^= mask << step
            left, present = used[w], load(table, block * height + height - 1)
            for j in range(row, row + popcount(left)):
                store(table, block * height + j, load(square, lowest_bit(left)) & present)
                left &= left - 1
        row += popcount(used[w])
    return table, used, rays, first


@Kernel
def _candidates(
    table: np.ndarray, first: int, own: np.ndarray, least: int, alive: np.ndarray, live: np.ndarray
) -> int:
    """Put the rays across that are on `least` of the rows `own` in `alive`, and their blocks in `live`.

    Each ray has a binary counter, which is spread over one set for each digit and starts short of overflow.
    """
    height, found, spare = table.shape[1], 0, len(own) - least
    start = _FEW_MISSES - spare if spare <= _FEW_MISSES else max(_MOST_HITS - least, 0)
    for block in range(first, len(table)):
        a, b, c = repeated(-(start & 1)), repeated(-(start >> 1 & 1)), repeated(-(start >> 2 & 1))
        enough = load(table, block * height + height - 1)
        if spare <= _FEW_MISSES:
            for i in range(len(own)):
                carry = ~load(table, block * height + own[i])
                a, carry = a ^ carry, a & carry
                b, carry = b ^ carry, b & carry
                c, enough = c ^ carry, enough & ~(c & carry)
                if i % 4 == 3 and not occupied(enough):
                    break
        elif least > 0:
            d, e, enough = repeated(-(start >> 3 & 1)), repeated(-(start >> 4 & 1)), repeated(0)
            for i in range(len(own)):
                carry = load(table, block * height + own[i])
                a, carry = a ^ carry, a & carry
                b, carry = b ^ carry, b & carry
                c, carry = c ^ carry, c & carry
                d, carry = d ^ carry, d & carry
                e, enough = e ^ carry, enough | (e & carry)
        store(alive, block, enough)
        live[found] = block
        found += occupied(enough) != 0
    return found


@Kernel
def crossing_edges(
    incidence: np.ndarray,
    least: int,
    table: np.ndarray,
    used: np.ndarray,
    rays: np.ndarray,
    first: int,
    sources: np.ndarray,
) -> np.ndarray:
    """The adjacent pairs of one of the `sources` and a ray across, from what `tabulate` gives.

    Two rays are adjacent if no third lies on all their common rows, which must be `least` or more.
    """
    blocks, height = table.shape[:2]
    own, chosen = np.empty(height, np.int64), np.empty(height, np.int64)
    alive, live = np.empty((blocks, LANES), np.int64), np.empty(blocks + 1, np.int64)
    words, pairs = np.empty(LANES, np.int64), []
    for source in sources:
        size = row = 0
        for w in range(len(used)):
            left = incidence[w, source]
            while left:
                own[size] = row + popcount(used[w] & ((left & -left) - 1))
                size, left = size + 1, left & (left - 1)
            row += popcount(used[w])
        for i in range(size // 2):  # the latest rows tell rays apart soonest
            own[i], own[size - 1 - i] = own[size - 1 - i], own[i]
        count = _candidates(table, first, own[:size], least, alive, live)

        for k in range(count):
            block = live[k]
            while occupied(load(alive, block)):
                lane = lowest_bit(occupied(load(alive, block)))
                bit = lowest_bit(alive[block, lane])
                alive[block, lane] ^= 1 << bit
                place = witness = block * _BLOCK + 64 * lane + bit

                # Look for a third ray. If the source has no row to spare, there is none.
                common = 0
                for i in range(size if size > least + 1 else 0):
                    chosen[common] = own[i]
                    common += table[block, own[i], lane] >> bit & 1
                for other in range(blocks if size > least + 1 else 0):
                    on_all = load(table, other * height + height - 1)
                    for i in range(common):
                        on_all = on_all & load(table, other * height + chosen[i])
                        if i % 8 == 7 and not occupied(on_all):
                            break
                    lanes = occupied(on_all)
                    store(words, 0, on_all)
                    while lanes and witness == place:
                        word = lowest_bit(lanes)
                        third = other * _BLOCK + 64 * word + lowest_bit(words[word])
                        witness = place if rays[third] == source else third
                        words[word] &= words[word] - 1
                        lanes ^= (words[word] == 0) << word
                    if witness != place:
                        break
                if witness == place:
                    pairs.append(source)
                    pairs.append(rays[place])
                if size <= least + 1:
                    continue

                # That ray, or else the neighbour, rules out all others that share no more with the source.
                home, lane, bit, missed = witness // _BLOCK, witness // 64 % LANES, witness % 64, 0
                for i in range(size):
                    chosen[missed] = own[i]
                    missed += ~table[home, own[i], lane] >> bit & 1
                itself = alive[home, lane] & (1 << bit)
                for later in range(k, count):
                    other, beyond = live[later], repeated(0)
                    if occupied(load(alive, other)):
                        for i in range(missed):
                            beyond = beyond | load(table, other * height + chosen[i])
                        store(alive, other, load(alive, other) & beyond)
                alive[home, lane] |= itself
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
