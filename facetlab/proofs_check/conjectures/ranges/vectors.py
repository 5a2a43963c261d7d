"""The vectors of weights that a claim is tested on."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, product
from math import comb, inf
from typing import Any

from facetlab.algebra.numbers import exact
from facetlab.errors import InputError
from facetlab.proofs_check.conjectures.ranges.base import Given, Range
from facetlab.proofs_check.conjectures.ranges.graphs import size_text
from facetlab.runtime import limits

Vector = tuple[Any, ...]
_LONGEST, _ADVICE = 10_000, "sorted=True, or random vectors"


@dataclass(frozen=True)
class Vectors(Range):
    """All tuples of numbers, by their length, then by their largest entry, and then by their sum.

    Parameters
    ----------
    max_length, min_length
        The greatest and the least number of entries.
    values
        The numbers that an entry may be.
    sorted
        Whether to take only the tuples that never decrease, because the order is irrelevant.
    random_vectors
        The number of longer random tuples that come last.
    random_length
        The greatest length of a random tuple.
    seed
        The same seed gives the same random tuples.

    Examples
    --------
    >>> import facetlab as fl
    >>> list(fl.Vectors(max_length=2, values=[1, 2], sorted=True))
    [(1,), (2,), (1, 1), (1, 2), (2, 2)]
    """

    max_length: int = 4
    values: Iterable[Any] = range(1, 5)
    min_length: int = 1
    sorted: bool = False
    random_vectors: int = 0
    random_length: int = 10
    seed: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.max_length, int) or not isinstance(self.values, Iterable):
            raise InputError("write Vectors(max_length=4, values=range(1, 6)), or the like")
        if isinstance(self.values, range) and self.values[limits.STORED_POINTS :]:
            work = f"the entries of the vectors run from {self.values[0]:,} to {self.values[-1]:,}"
            limits.require(inf, limits.STORED_POINTS, work, "fewer values")
        object.__setattr__(self, "values", tuple(sorted({*map(exact, self.values)})))

    def __iter__(self) -> Iterator[Vector]:
        values = list(self.values)
        if self.random_vectors:
            work = f"a random vector may have {self.random_length:,} entries"
            limits.require(self.random_length, limits.DECLARED_VARIABLES, work, "shorter ones")
        for n in range(self.min_length, self.max_length + 1):
            limits.require(n, _LONGEST, f"all vectors with {n:,} entries are asked for", _ADVICE)
            count = comb(len(values) + n - 1, n) if self.sorted else len(values) ** n
            shown = f"{count:,}" if count < 10**18 else "over 10^18"
            work = f"there are {shown} vectors of length {n}"
            limits.require(count, limits.STORED_POINTS, work, _ADVICE)
            limits.require(n * count, limits.DENSE_ENTRIES, f"{work}, with too many entries")
            every = (
                combinations_with_replacement(values, n)
                if self.sorted
                else product(values, repeat=n)
            )
            yield from sorted(every, key=lambda v: (max(map(abs, v), default=0), sum(map(abs, v))))
        rng, lengths = random.Random(self.seed), range(self.max_length + 1, self.random_length + 1)
        for _ in range(self.random_vectors if lengths and values else 0):
            yield self._arranged(rng.choices(values, k=rng.choice(lengths)))

    def below(self, member: Vector) -> Iterator[Vector]:
        """Without one entry, or with one that is closer to 0."""
        places = range(len(member) if len(member) > self.max_length else 0)
        for i in places if len(member) > self.min_length else ():
            yield member[:i] + member[i + 1 :]
        for i, value in product(places, sorted(self.values, key=abs)):
            if abs(value) < abs(member[i]):
                yield self._arranged([*member[:i], value, *member[i + 1 :]])

    def _arranged(self, entries: list[Any]) -> Vector:
        return tuple(sorted(entries) if self.sorted else entries)

    def __str__(self) -> str:
        values = list(self.values)
        run = range(int(values[0]), int(values[-1]) + 1) if values else range(0)
        entries = Given(run if len(run) == len(values) and [*run] == values else values)
        length = size_text(self.min_length, self.max_length)
        kind = "sorted vectors" if self.sorted else "vectors"
        text = f"{kind} with {length} entries from {entries}"
        if self.random_vectors and self.random_length > self.max_length:
            text += f", and {self.random_vectors} random ones up to {self.random_length} (seed {self.seed})"
        return text
