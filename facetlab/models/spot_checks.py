"""Seeded tests that a user's truth table, and its claim to be monotone, agree with its definition."""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np

from facetlab.enumeration.blocks import pack, unpack
from facetlab.enumeration.tables import Circuit

Contains = Callable[[Sequence[int]], bool]
_SAMPLED = 1024
_LEAST_CHAINS = 8


def disagreement(size: int, circuit: Circuit, contains: Contains) -> list[int] | None:
    """A point on which a truth table and the definition differ: among all, or in a sample."""
    rng = np.random.default_rng(0)
    points = unpack(range(min(1 << size, _SAMPLED)), size)
    if 1 << size > _SAMPLED:
        points = (rng.random(points.shape) < rng.random((_SAMPLED, 1))).astype(np.int8)
    table = circuit([pack(column) for column in points.T])
    return next((x for i, x in enumerate(points.tolist()) if table >> i & 1 != contains(x)), None)


def broken_closure(
    size: int, towards: int, contains: Contains
) -> tuple[list[int], list[int]] | None:
    """A feasible point, and an infeasible one that has more of its values at `towards`."""
    if 1 << size <= _SAMPLED:
        feasible = {x for x in product((0, 1), repeat=size) if contains(x)}
        steps = ((x, (*x[:j], towards, *x[j + 1 :])) for x in sorted(feasible) for j in range(size))
        return next(((list(x), list(y)) for x, y in steps if y not in feasible), None)
    rng = random.Random(0)
    for _ in range(chains := max(_SAMPLED // (2 * size), _LEAST_CHAINS)):
        # Along a chain, the points must stay feasible once they are. So must the first one's neighbours.
        first, length = None, _SAMPLED // (2 * chains)
        for point in _chain(size, towards, length, rng):
            if contains(point):
                first = first or point
            elif first:
                return first, point
        movable = [j for j, value in enumerate(first or ()) if value != towards]
        for j in rng.sample(movable, min(length, len(movable))):
            assert first is not None
            if not contains(point := [*first[:j], towards, *first[j + 1 :]]):
                return first, point
    return None


def _chain(size: int, towards: int, length: int, rng: random.Random) -> Iterator[list[int]]:
    """Points from one corner of the cube to the opposite one. The steps are short near both."""
    order, ends = rng.sample(range(size), size), length // 3
    counts = {
        *range(ends),
        *range(size - ends, size + 1),
        *rng.sample(range(size), min(ends, size)),
    }
    for count in sorted(c for c in counts if 0 <= c <= size):
        yield [towards if place < count else 1 - towards for place in order]
