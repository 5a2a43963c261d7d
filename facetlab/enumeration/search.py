"""Enumeration by backtracking, for solutions that are sparse among the candidates."""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from facetlab.enumeration.blocks import Block, RowBlock, unpack
from facetlab.runtime import limits
from facetlab.runtime.progress import track

_BATCH = 8192
_SAMPLE = 100


class Backtracking(NamedTuple):
    """A search tree. An inner node is a tuple; a leaf is a solution, one bit to a variable."""

    roots: list[Any]
    children: Callable[..., Iterable[Any]]


def solutions(search: Backtracking) -> Iterator[int]:
    """The leaves, depth first."""
    stack = list(search.roots)
    while stack:
        state = stack.pop()
        if isinstance(state, int):
            yield state
        else:
            stack.extend(search.children(*state))


def search_blocks(size: int, search: Backtracking) -> Iterator[Block]:
    """The solutions as points of length `size`."""
    _require_small(size, search)
    yield from code_blocks(size, solutions(search))


def code_blocks(size: int, codes: Iterator[int]) -> Iterator[Block]:
    """Integers as 0/1 points of length `size`."""
    for batch in track(iter(lambda: list(islice(codes, _BATCH)), []), "enumerating"):
        yield RowBlock(unpack(batch, size))


def _require_small(size: int, search: Backtracking) -> None:
    """Estimate the tree level by level, from a seeded sample of each level."""
    sampler = random.Random(0)
    level, weight, steps = search.roots, 1.0, 0.0
    while level := [state for state in level if not isinstance(state, int)]:
        steps += weight * len(level)
        work = f"enumerating {size} variables takes an estimated {steps:.1e} steps or more"
        limits.require(steps, limits.SEARCH_STEPS, work)
        if len(level) > _SAMPLE:
            weight *= len(level) / _SAMPLE
            level = sampler.sample(level, _SAMPLE)
        level = [child for state in level for child in search.children(*state)]
