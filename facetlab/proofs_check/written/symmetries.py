"""The symmetries that entitle a written proof to say "likewise".

A map is an array that permutes the 2n literals: a point x goes to ``[*x, *(1 - x)][map][:n]``.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from facetlab.algebra.numbers import Coordinates, Row
from facetlab.models.definitions import is_built_in
from facetlab.models.description import Description
from facetlab.models.row_symmetries import row_symmetries
from facetlab.polytopes.symmetry.permutations import Symmetry, checked, detect_permutations
from facetlab.proofs_check.written.points import directions

_DETECTED_POINTS, _CONJUGATES, _ORBIT, _PRODUCTS = 2000, 500, 300, 20


def image(point: Coordinates, moved: np.ndarray) -> Coordinates:
    """Where a map takes `point`."""
    literals = [*point, *(1 - a for a in point)]
    return tuple(literals[k] for k in moved[: len(point)].tolist())


def likely_maps(problem: Description) -> list[np.ndarray]:
    """Those that may lead to further feasible points."""
    return _maps(problem.likely_symmetries() or _of_rows(problem), len(problem.column))


def true_maps(problem: Description, listed: np.ndarray | None) -> list[np.ndarray]:
    """Generators that are known to keep the instance. A user's must keep the `listed` points."""
    size = len(problem.column)
    is_tested = problem.polyhedron is None and is_built_in(type(problem.source))
    if is_tested and (given := problem.symmetries() or _of_rows(problem)):
        return _maps(given, size)
    if listed is None:
        return []
    rays = np.array([vector[1:] for vector in directions(problem)], object).reshape(-1, size)

    def keeps(moved: np.ndarray) -> bool:
        images = np.hstack([listed, 1 - listed]), np.hstack([rays, -rays])
        return all(_rows(a[:, moved[:size]]) == _rows(a[:, :size]) for a in images)

    kept = list(filter(keeps, likely_maps(problem)))
    if kept or len(listed) > _DETECTED_POINTS:
        return kept
    return list(filter(keeps, _maps(detect_permutations(listed), size)))


def stabiliser(generators: list[np.ndarray], row: Row) -> list[np.ndarray]:
    """Products of the `generators` that keep `row`. In a large group they may not generate all such."""
    signed = np.array([*row[1:], *(-a for a in row[1:])], object)
    colours = np.unique(signed, return_inverse=True)[1]
    conjugates = islice(_conjugates(generators), _CONJUGATES)
    kept = [moved for moved in conjugates if (colours[moved] == colours).all()]
    identity = np.arange(len(colours))
    products = _distinct(_schreier_generators(generators, colours))
    products.sort(key=lambda moved: (moved != identity).sum())
    return _distinct([identity, *kept, *products[:_PRODUCTS]])[1:]


def _of_rows(problem: Description) -> list[Symmetry]:
    program = None if problem.polyhedron else problem.whole_program
    return [] if program is None else row_symmetries(program, len(problem.column))


def _conjugates(generators: list[np.ndarray]) -> Iterator[np.ndarray]:
    """From some exchanges of two nodes, these are all exchanges."""
    queue, seen = list(generators), {moved.tobytes() for moved in generators}
    inverses = [np.argsort(moved) for moved in generators]
    for moved in queue:
        yield moved
        for other, inverse in zip(generators, inverses):
            if (conjugate := other[moved[inverse]]).tobytes() not in seen:
                seen.add(conjugate.tobytes())
                queue.append(conjugate)


def _schreier_generators(generators: list[np.ndarray], colours: np.ndarray) -> Iterator[np.ndarray]:
    """Two ways to the same image of `colours` give a map that keeps them."""
    queue = [np.arange(len(colours))]
    ways_back = {colours.tobytes(): queue[0]}
    for way in queue:
        for longer in (way[moved] for moved in generators):
            if (key := colours[longer].tobytes()) in ways_back:
                yield longer[ways_back[key]]
            elif len(queue) < _ORBIT:
                ways_back[key] = np.argsort(longer)
                queue.append(longer)


def _maps(symmetries: Iterable[Symmetry], size: int) -> list[np.ndarray]:
    found = []
    for images, flipped in (checked(symmetry, size) for symmetry in symmetries):
        moved = np.empty(size, np.intp)
        moved[list(images)] = [i + size * (i in flipped) for i in range(size)]
        found.append(np.concatenate([moved, (moved + size) % (2 * size)]))
    return _distinct(found)


def _distinct(maps: Iterable[np.ndarray]) -> list[np.ndarray]:
    return list({moved.tobytes(): moved for moved in maps}.values())


def _rows(array: np.ndarray) -> set[object]:
    if array.dtype == object:
        return set(map(tuple, array.tolist()))
    return set(map(bytes, np.ascontiguousarray(array)))
