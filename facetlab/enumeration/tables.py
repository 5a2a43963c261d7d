"""Enumeration by truth tables.

A chunk holds 2^18 candidates. Each variable is one big integer whose bit *i* is its value in
candidate *i*, so one ``&`` or ``|`` works on the whole chunk. The first 18 variables run through
all their values inside a chunk; the others, its *prefix*, are constant there.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import Literal

import numpy as np

from facetlab.algebra.numbers import Coordinates, Number
from facetlab.enumeration.blocks import Block, RowBlock, pack, sum_type, unpack
from facetlab.enumeration.circuits import FALSE, TRUE, Table
from facetlab.runtime import limits
from facetlab.runtime.progress import track

Circuit = Callable[[Sequence[Table]], Table]
Closure = Literal["upward", "downward"] | None
CHUNK_BITS = 18
QUICK_BITS = 28  # up to here a truth table takes seconds, however few candidates it accepts
_FEW = 2048


def table_blocks(size: int, circuit: Circuit, closed: Closure = None) -> Iterator[Block]:
    """The 0/1 points of length `size` that `circuit` accepts.

    If they are `closed` upward or downward, chunks without any are skipped unseen.

    >>> [block.count() for block in table_blocks(3, lambda x: x[0] | x[1] & ~x[2])]
    [5]
    """
    low = min(size, CHUNK_BITS)
    everything = (1 << (1 << low)) - 1
    prefixes = _prefixes(size, low, circuit, closed)
    for prefix in track(prefixes, "enumerating", len(prefixes)):
        fixed = [prefix >> j & 1 for j in range(size - low)]
        tables = [*_patterns(low), *(everything if bit else FALSE for bit in fixed)]
        if accepted := circuit(tables) & everything:
            yield ChunkBlock(accepted, low, fixed)


@cache
def _patterns(low: int) -> list[Table]:
    return [pack(np.arange(1 << low) >> j & 1) for j in range(low)]


def _prefixes(size: int, low: int, circuit: Circuit, closed: Closure) -> Sequence[int]:
    """The prefixes worth a chunk. A closed set has a point in a chunk if it has the extreme one."""
    work = f"{size} variables give 2^{size} candidates to enumerate"
    if closed is None:
        limits.require(1 << size, limits.TABLE_CANDIDATES, work)
        return range(1 << (size - low))
    undecided = TRUE if closed == "upward" else FALSE
    prefixes = [0]
    for decided in range(1, size - low + 1):
        prefixes += [prefix | 1 << (decided - 1) for prefix in prefixes]
        columns = [pack(column) for column in unpack(prefixes, decided).T]
        alive = circuit([undecided] * low + columns + [undecided] * (size - low - decided))
        kept = unpack([alive & ((1 << len(prefixes)) - 1)], len(prefixes))[0]
        prefixes = [prefix for prefix, keep in zip(prefixes, kept) if keep]
        if not prefixes:
            break
        limits.require(len(prefixes) << low, limits.TABLE_CANDIDATES, work)
    return prefixes


class ChunkBlock:
    """The candidates of one chunk whose bit is set in `table`."""

    def __init__(self, table: Table, low: int, fixed: list[int]) -> None:
        self.table, self.low, self.fixed = table, low, fixed

    @cached_property
    def _members(self) -> np.ndarray:
        return np.flatnonzero(unpack([self.table], 1 << self.low)[0].view(bool))

    def _rows(self, members: np.ndarray) -> np.ndarray:
        rows = np.empty((len(members), self.low + len(self.fixed)), np.int8, order="F")
        for j in range(self.low):
            rows[:, j] = members >> j & 1
        rows[:, self.low :] = self.fixed
        return rows

    def count(self) -> int:
        return self.table.bit_count()

    def first(self) -> Coordinates:
        return RowBlock(self._rows(self._members[:1])).first()

    def lowest(self, costs: Sequence[int]) -> tuple[Number, Block]:
        offset = sum(cost * bit for cost, bit in zip(costs[self.low :], self.fixed))
        if not any(costs[: self.low]):
            return offset, self
        sums = np.zeros(1, sum_type(costs))
        for cost in costs[: self.low]:
            sums = np.concatenate([sums, sums + cost])
        values = sums[self._members]
        attained = self._members[values == (least := values.min())]
        if len(attained) <= _FEW:
            return int(least) + offset, RowBlock(self._rows(attained))
        table = self.table & pack(sums == least)
        return int(least) + offset, ChunkBlock(table, self.low, self.fixed)

    def arrays(self) -> Iterator[np.ndarray]:
        yield self._rows(self._members)
