"""The facet classes of a symmetric cone, without listing the facets (Christof and Reinelt 2001).

Adjacency decomposition takes one facet of each class, finds its ridges, and turns around them. That is
cheap for facets with few vertices, and finds nearly all classes. The large facets are left to the proof in
`closing`, or, where the vertices far outnumber the dimensions, to the cone at one vertex of each orbit.
"""

import random
from collections.abc import Callable, Iterable
from itertools import islice, takewhile, tee
from math import inf

import numpy as np

from facetlab.algebra.linear import as_rows, matrix
from facetlab.algebra.numbers import Row
from facetlab.errors import LimitError
from facetlab.polytopes.symmetry.completeness import CompletenessProof
from facetlab.polytopes.symmetry.groups import orbit_labels
from facetlab.polytopes.symmetry.symmetric_cones import Classes, Flag, SymmetricCone
from facetlab.runtime import limits

Task = Flag | int
"""A flag asks for a facet over each facet of its face, and a vertex for the facets through it."""
Run = Callable[[Iterable[Task]], Iterable[Classes]]
Keep = Callable[[Task, list[Row]], None]

_SURPLUS = 18  # a face is small with at most so many more vertices than its rank
_MANY_VERTICES = 16  # for each dimension, from which the cones at the vertices are tried first
_ORBIT_LENGTH = 6  # on average, from which those cones beat the whole hull
_PROOF_BITS = 2 * 10**8  # the incidences of large facets that the proof may hold
_WEAK_GROUP = 48  # with fewer elements, the whole hull is tried first
_STEPS, _WALKED_POINTS = 60, 50_000  # of a walk, and its steps times the points


class Decomposition:
    """The classes `found` so far. `interior` is a normal that is above 0 on all generators of the `cone`."""

    def __init__(self, cone: SymmetricCone, interior: np.ndarray) -> None:
        self.cone, self.interior = cone, interior
        self.found: Classes = {}
        self._done, self._kept = set[Row | int](), 0
        self._orbits = orbit_labels(cone.group.generators)
        self._run: Run
        self._keep: Keep

    def resume(self, tasks: Iterable[Task], normals: list[Row]) -> None:
        """Take over `tasks` that are done, with `normals` of all classes that they have found."""
        self.add_facets(matrix(normals, self.cone.width))
        self._done.update(map(self._key, tasks))

    def finish(self, run: Run, keep: Keep, may_switch: bool = True) -> None:
        """Find all classes. `run` does tasks in order, and `keep` gets each that is done.

        It comes with a normal of each class found that `keep` has not had, wherever that class came from.
        Unless it `may_switch`, neither the whole hull nor the cones at the vertices are tried.
        """
        self._run, self._keep = run, keep
        if self.is_complete:
            return

        # Find first classes by a random walk.
        self._walk()

        # Where it pays, list the whole hull or the cones at the vertices (incidence decomposition).
        is_weak = self.cone.group.order < _WEAK_GROUP
        if may_switch and (is_weak or len(self.cone.rows) >= _MANY_VERTICES * self.cone.width):
            # These show nothing before their end, so a wider choice of facets goes first.
            most, more = self.cone.group.order if is_weak else None, self.cone.width // 2
            self._decompose_small(most, more)
            while not is_weak and limits.remaining()[0] < inf and self._walk():
                self._decompose_small(most, more)
            try:
                return self._do(self._covering_tasks())
            except LimitError as error:
                if is_weak or isinstance(error, limits.OutOfTime):
                    raise

        # Alternate adjacency decomposition of the small facets with the proof for the large ones.
        while not self._prove():
            pass
        self._record(self._key(()), ())  # so that a later run need not prove it again

    @property
    def is_complete(self) -> bool:
        """Whether the whole cone is done, or the cone at a vertex of each orbit."""
        return self._key(()) in self._done or self._done >= set(self._orbits.tolist())

    @property
    def count(self) -> int:
        """The number of facets found."""
        return sum(orbit.size for orbit in self.found.values())

    def add_facets(self, normals: np.ndarray) -> None:
        """Add the classes of some facets."""
        self._add(self.cone.classes(normals))

    def _add(self, classes: Classes) -> None:
        self.found.update({key: orbit for key, orbit in classes.items() if key not in self.found})

    def _untreated(self) -> Classes:
        """The classes whose ridges are not known, with the fewest vertices first."""
        count = len(self.found)
        limits.require(count, limits.HULL_CLASSES, f"there are at least {count:,} classes")
        left = sorted(self.found.keys() - self._done, key=lambda k: (self.found[k].vertices, k))
        return {key: self.found[key] for key in left}

    def _walk(self) -> bool:
        """A seeded walk from facet to facet. It says whether it has come to a small one that is new."""
        cone, chance = self.cone, random.Random(len(self.found))
        flag: Flag = ()
        for step in range(min(_STEPS, 3 + _WALKED_POINTS // len(cone.rows))):
            untreated = [*self._untreated().values()]
            if untreated and _is_small(untreated[0].vertices, cone.width - 1):
                return True
            if step > 2 * len(self.found) or (step and cone.width <= 2):
                break  # it meets the same classes again
            if step % 4 == 0:
                flag = ()
            elif step % 4 == 2 and untreated:
                flag = (chance.choice(untreated[:3]).normal,)
            vertex = chance.choice(np.flatnonzero(cone.faces(flag)[-1]))
            normals = cone.lifted(flag, cone.facet_without(flag, vertex, self.interior, chance))
            self.add_facets(normals)
            flag = (as_rows(normals)[0],)
        return False

    def _decompose_small(self, most: int | None = None, more: int = 0) -> None:
        """Do about `most` classes or all, among those with at most `more` vertices too many to be small."""
        while most is None or len(self._done) <= most:
            untreated = self._untreated().items()
            small = [
                (key, (o.normal,))
                for key, o in untreated
                if _is_small(o.vertices - more, self.cone.width - 1)
            ]
            if not small:
                return
            self._do(small[:most])

    def _covering_tasks(self) -> list[tuple[Row | int, Task]]:
        """Tasks that find all classes between them."""
        vertices = np.unique(self._orbits).tolist()
        are_few = self.cone.width > 2 and len(vertices) * _ORBIT_LENGTH <= len(self._orbits)
        return [(self._key(task), task) for task in (vertices if are_few else [()])]

    def _prove(self) -> bool:
        """One attempt at the proof that no class is missing. It fails if a further one turns up."""
        self._decompose_small()
        if not (large := self._untreated()):
            return True
        if sum(orbit.size for orbit in large.values()) * len(self.cone.rows) > _PROOF_BITS:
            key, smallest = next(iter(large.items()))
            self._do([(key, (smallest.normal,))])
            return False
        known = len(self.found)
        faces = CompletenessProof(
            self.cone, large, self.interior, _is_small, self.add_facets
        ).small_faces()
        self._do(takewhile(lambda _: len(self.found) == known, faces))
        return len(self.found) == known

    def _do(self, tasks: Iterable[tuple[Row | int, Task]]) -> None:
        left, ahead = tee(entry for entry in tasks if entry[0] not in self._done)
        for classes, (key, task) in zip(self._run(task for _, task in ahead), left):
            self._add(classes)
            self._record(key, task)

    def _record(self, key: Row | int, task: Task) -> None:
        self._done.add(key)
        fresh = islice(reversed(self.found.values()), len(self.found) - self._kept)
        self._keep(task, [orbit.normal for orbit in fresh])
        self._kept = len(self.found)

    def _key(self, task: Task) -> Row | int:
        return int(self._orbits[task]) if isinstance(task, int) else self.cone.key(task)


def perform(cone: SymmetricCone, task: Task) -> Classes:
    """The classes that one task finds."""
    if isinstance(task, int):
        return cone.classes(cone.facets_through(task))
    return cone.classes(cone.lifted(task, cone.facets_of(task)))


def _is_small(vertices: int, rank: int) -> bool:
    return vertices <= rank + _SURPLUS or rank <= 3
