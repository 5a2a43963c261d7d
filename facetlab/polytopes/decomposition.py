"""The facet classes of a 0/1 polytope, without listing the facets (Christof and Reinelt 2001).

Adjacency decomposition takes one facet of each class, finds its ridges, which is the same problem one
dimension lower, and rotates around them. Facets with few vertices go first. When only facets with
many are left, it is cheaper to finish with the cone at one vertex of each orbit.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from facetlab.algebra.linear import matrix
from facetlab.algebra.numbers import Row
from facetlab.polytopes.faces import Classes, Face

Task = Row | int | None
"""A facet's normal asks for its neighbours, a vertex for the facets through it, and None for all."""
Run = Callable[[list[Task]], Iterable[Classes]]

_LIGHT = 2.5  # vertices of a facet for each dimension
_SURPLUS = 12  # a face with at most this many more vertices than dimensions is solved directly
_LONG_RUN = 18  # the dimension from which a first light facet is worth a search
_STEPS = 30
_ORBIT_LENGTH = 6  # on average, from which the cones at the vertices pay


def decompose(face: Face, found: Classes, run: Run, batch: int = 1, finish: bool = True) -> None:
    """Add the classes of `face` to `found` as they turn up. `run` does up to `batch` tasks at once.

    Without `finish`, adjacency alone is used.
    """
    _gather(found, _walk(face))
    done: set[Row] = set()
    while waiting := sorted(found.keys() - done):
        # The facets' graph stays connected without fewer than `dimension` of them (Balinski 1961).
        if done and sum(found[key].size for key in waiting) < face.dimension:
            return
        light = [key for key in waiting if found[key].vertices <= _LIGHT * face.dimension]
        if finish and (not light or len(done) > face.group.order):
            return _gather(found, run(_finishing(face)))
        chosen = (light or waiting)[:batch]
        _gather(found, run([found[key].normal for key in chosen]))
        done.update(chosen)


def perform(face: Face, task: Task) -> Classes:
    """The classes that one task finds."""
    if task is None:
        return face.classes(face.all_facets())
    if isinstance(task, int):
        return face.classes(face.facets_through(task))
    ridges = [orbit.normal for orbit in _ridges(face.facet(task)).values()]
    return face.classes(face.rotate(task, matrix(ridges, len(task))))


def _ridges(facet: Face) -> Classes:
    found: Classes = {}
    run = partial(map, partial(perform, facet))
    if len(facet.points) <= facet.dimension + _SURPLUS:
        _gather(found, run([None]))
    elif len(facet.points) <= _LIGHT * (facet.dimension + 1):
        _gather(found, run(_finishing(facet)))
    else:
        decompose(facet, found, run)
    return found


def _walk(face: Face) -> Iterator[Classes]:
    """A seeded walk from facet to facet, up to the first light one."""
    chance, width = random.Random(0), face.rows.shape[1]
    normal = face.some_facet(chance)
    for _ in range(_STEPS):
        yield face.classes(matrix([normal], width))
        facet = face.facet(normal)
        if face.dimension < _LONG_RUN or len(facet.points) <= _LIGHT * face.dimension:
            return
        ridge = matrix([facet.some_facet(chance)], width)
        normal = tuple(face.rotate(normal, ridge)[0].tolist())


def _finishing(face: Face) -> list[Task]:
    """Tasks that find all classes between them."""
    vertices = face.vertex_classes
    few = face.dimension > 1 and len(vertices) * _ORBIT_LENGTH <= len(face.points)
    return [*vertices] if few else [None]


def _gather(found: Classes, results: Iterable[Classes]) -> None:
    for classes in results:
        found.update({key: orbit for key, orbit in classes.items() if key not in found})
