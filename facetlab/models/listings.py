"""Solutions that a user yields directly."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from facetlab.algebra.numbers import Coordinates
from facetlab.enumeration.blocks import Block, RowBlock
from facetlab.errors import InputError
from facetlab.models.letters.space import LetterSpace
from facetlab.runtime import limits

MAX_VALUE = 10**12


class Listing:
    """Distinct integer points."""

    def __init__(self, points: Iterable[Coordinates]) -> None:
        self.points = dict.fromkeys(limits.capped(points, limits.STORED_POINTS, "solutions"))

    @classmethod
    def of(cls, space: LetterSpace, solutions: Any, within: Callable[[Any], bool]) -> "Listing":
        """The points of `solutions` in `space`. Each must lie `within` the variables' domains."""
        if not isinstance(solutions, Iterable):
            raise InputError(f"the solutions must be an iterable, and are {solutions!r}")
        solutions = limits.capped(solutions, limits.STORED_POINTS, "solutions")
        listing = cls(_point(space, solution) for solution in solutions)
        for point in listing.points:
            if not within(point) or not all(-MAX_VALUE <= a <= MAX_VALUE for a in point):
                raise InputError(f"the solution {space.spelled(point)} lies outside the domains")
        return listing

    def __contains__(self, point: Any) -> bool:
        return tuple(point) in self.points

    def blocks(self) -> Iterator[Block]:
        """All the points."""
        if self.points:
            yield RowBlock(self._array)

    @cached_property
    def _array(self) -> np.ndarray:
        array = np.array([*self.points], np.int64)
        return array.astype(np.int8) if np.isin(array, (0, 1)).all() else array


def _point(space: LetterSpace, solution: Any) -> Coordinates:
    letters = space.letters
    if len(letters) == 1:
        ((name, letter),) = letters.items()
        by_name = isinstance(solution, Mapping) and [*solution] == [name] and name not in letter
        return space.point(solution[name] if by_name else solution)
    if isinstance(solution, Mapping) and solution.keys() == letters.keys():
        return space.point(*map(solution.__getitem__, letters))
    if isinstance(solution, tuple | list) and len(solution) == len(letters):
        return space.point(*solution)
    raise InputError(
        f"a solution must be a dict or a tuple with a value for each of {', '.join(letters)}, "
        f"and one is {solution!r}"
    )
