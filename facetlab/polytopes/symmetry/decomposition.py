"""The facet classes of a symmetric cone, without listing the facets (Christof and Reinelt 2001).

Adjacency decomposition takes one facet of each class, finds its ridges, and turns around them. That is
cheap for facets with few vertices, and finds nearly all classes. The large facets are left to the proof in
`completeness`. Its rivals get fixed parts of the work: the whole hull, and the cone at one vertex of
each orbit.
"""

import random
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice, tee
from math import inf
from typing import Any

import numpy as np

from facetlab.algebra.linear import as_rows, matrix, narrowed
from facetlab.algebra.numbers import Row
from facetlab.errors import LimitError
from facetlab.polytopes.hulls.races import Method, Runner, advance, finished, race
from facetlab.polytopes.symmetry.completeness import CompletenessProof
from facetlab.polytopes.symmetry.groups import orbit_labels
from facetlab.polytopes.symmetry.symmetric_cones import Classes, Flag, SymmetricCone
from facetlab.runtime import limits

Task = Flag | int
"""A flag asks for a facet over each facet of its face, and a vertex for the facets through it."""
Run = Callable[[Iterable[Any]], Iterable[Any]]
Keep = Callable[[Task, list[Row]], None]

_SURPLUS = 18  # a face is small with at most so many more vertices than its rank
_MANY_VERTICES = 16  # for each dimension, from which the cones at the vertices are the favourite
_ORBIT_LENGTH = 6  # on average, from which those cones beat the whole hull
_PROOF_BITS = 2 * 10**8  # the incidences of large facets that the proof may hold
_WEAK_GROUP = 48  # with fewer elements, a rival is the favourite
_STEPS, _WALKED_POINTS = 60, 50_000  # of a walk, and its steps times the points
_FAVOURITE, _OUTSIDER = 8, 1 / 4  # a rival's work, for each unit that the faces get
_WORK_A_FACET = 30  # that a rival needs, so that it can wait until it is owed as much


class _Overtaken(Exception):
    """A rival has found all classes."""


class Decomposition:
    """The classes `found` so far. `interior` is a normal that is above 0 on all generators of the `cone`."""

    def __init__(self, cone: SymmetricCone, interior: np.ndarray) -> None:
        self.cone, self.interior = cone, interior
        self.found: Classes = {}
        self.count = 0  # of the facets in them
        self._done, self._kept = set[Row | int](), 0
        self._orbits = orbit_labels(cone.group.generators)
        self._rivals: list[tuple[Runner, bool]] = []  # each with whether it lists all facets
        self._at_vertices = 0  # about as many of the facets found are in the cones at the vertices
        self._run: Run
        self._keep: Keep

    def resume(self, tasks: Iterable[Task], normals: list[Row]) -> None:
        """Take over `tasks` that are done, with `normals` of all classes that they have found."""
        self.add_facets(matrix(normals, self.cone.width))
        self._done.update(map(self._key, tasks))

    def finish(self, run: Run, keep: Keep, whole: Runner | None = None) -> None:
        """Find all classes. `run` does tasks in order, and `keep` gets each that is done.

        It comes with a normal of each class found that `keep` has not had, wherever that class came from.
        `whole` lists all facets, and may have begun. Without it, the faces have no rival.
        """
        self._run, self._keep = run, keep
        if self.is_complete:
            return
        self._rivals = self._chosen_rivals(whole) if whole else []
        self.cone.pause = self._let_rivals_run
        try:
            with suppress(_Overtaken):
                self._by_faces()
        except LimitError as error:
            favourites = [rival for rival, _ in self._rivals if rival.part > 1]
            if isinstance(error, limits.OutOfTime) or not favourites:
                raise
            finished(race(favourites))
        finally:
            self._rivals = []

    def _by_faces(self) -> None:
        # Find first classes by a random walk.
        self._walk()

        # A rival shows nothing before its end, so beside a favourite a wider choice of facets goes first.
        if any(rival.part > 1 for rival, _ in self._rivals):
            self._decompose_small(self.cone.width // 2)
            while limits.remaining()[0] < inf and self._walk():
                self._decompose_small(self.cone.width // 2)

        # Alternate adjacency decomposition of the small facets with the proof for the large ones.
        while not self._prove():
            pass
        self._record(self._key(()), ())  # so that a later run need not prove it again

    def _chosen_rivals(self, whole: Runner) -> list[tuple[Runner, bool]]:
        cone, vertices = self.cone, np.unique(self._orbits).tolist()
        is_weak = cone.group.order < _WEAK_GROUP
        are_many = len(cone.rows) >= _MANY_VERTICES * cone.width
        listing = Runner(self._listing(whole.method), _OUTSIDER, whole.spent)
        if cone.width <= 2 or len(vertices) * _ORBIT_LENGTH > len(cone.rows):
            listing.part = _FAVOURITE if is_weak or are_many else 1
            return [(listing, True)]
        cones = Runner(self._cones(vertices), _FAVOURITE if is_weak or are_many else _OUTSIDER)
        listing.part = _FAVOURITE if is_weak else _OUTSIDER
        return [(cones, False), (listing, True)]

    def _listing(self, method: Method) -> Method:
        normals = yield from method
        self.add_facets(narrowed(normals))
        self._record(self._key(()), ())
        return normals

    def _cones(self, vertices: list[int]) -> Method:
        """Incidence decomposition: each class has a facet at one of the `vertices`."""
        for vertex in vertices:
            if vertex not in self._done:
                self.add_facets((yield from self.cone.facets_through(vertex)))
                self._record(vertex, vertex)
        return self.cone.rows[:0]

    def _let_rivals_run(self) -> None:
        """Each gets its part of the work so far. One that meets a limit leaves it to the others."""
        for rival, lists_all in [*self._rivals]:
            owed, before = rival.part * self.cone.work, self.cone.work
            if owed < _WORK_A_FACET * (self.count if lists_all else self._at_vertices):
                continue
            try:
                if advance(rival, owed) is not None:
                    raise _Overtaken
            except LimitError as error:
                if isinstance(error, limits.OutOfTime):
                    raise
                self._rivals.remove((rival, lists_all))
                if not self._rivals and self.cone.group.order < _WEAK_GROUP:
                    raise  # the classes are too many as well
            self.cone.work, rival.spent = before, rival.spent + self.cone.work - before

    @property
    def is_complete(self) -> bool:
        """Whether the whole cone is done, or the cone at a vertex of each orbit."""
        return self._key(()) in self._done or self._done >= set(self._orbits.tolist())

    def add_facets(self, normals: np.ndarray) -> None:
        """Add the classes of some facets."""
        self._add(self.cone.classes(normals))

    def _add(self, classes: Classes) -> None:
        for key, orbit in classes.items():
            if key not in self.found:
                self.found[key] = orbit
                self.count += orbit.size
                self._at_vertices += orbit.size * orbit.vertices // len(self.cone.rows)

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
            cone.pause()
            flag = (as_rows(normals)[0],)
        return False

    def _decompose_small(self, more: int = 0) -> None:
        """Do all classes with at most `more` vertices too many to be small."""
        while True:
            untreated = self._untreated().items()
            small = [
                (key, (o.normal,))
                for key, o in untreated
                if _is_small(o.vertices - more, self.cone.width - 1)
            ]
            if not small:
                return
            self._do(small)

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
        proof = CompletenessProof(self.cone, self.found, large, self.interior, _is_small, self._run)
        self._do(proof.small_faces(), most=known)
        if len(self.found) == known:  # else it depends on the workers how far the proof has come
            self._add(proof.missing)
        return len(self.found) == known

    def _do(self, tasks: Iterable[tuple[Row, Flag]], most: float = inf) -> None:
        """In order, until more than `most` classes are found."""
        left, ahead = tee(entry for entry in tasks if entry[0] not in self._done)
        for classes, (key, task) in zip(self._run(task for _, task in ahead), left):
            self._add(classes)
            self._record(key, task)

            # The work of another process is not counted here, so the rivals get a guess at it too.
            surplus = self.found[key].vertices - self.cone.width if key in self.found else 0
            self.cone.work += 1000 + 100 * 1.25 ** min(surplus, 60)
            self.cone.pause()
            if len(self.found) > most:
                return

    def _record(self, key: Row | int, task: Task) -> None:
        self._done.add(key)
        fresh = islice(reversed(self.found.values()), len(self.found) - self._kept)
        self._keep(task, [orbit.normal for orbit in fresh])
        self._kept = len(self.found)

    def _key(self, task: Task) -> Row | int:
        return int(self._orbits[task]) if isinstance(task, int) else self.cone.key(task)


def perform(cone: SymmetricCone, task: Flag | Callable[[SymmetricCone], Any]) -> Any:
    """The classes that one task finds, or the result of a step of the proof."""
    if callable(task):
        return task(cone)
    return cone.classes(cone.lifted(task, cone.facets_of(task)))


def _is_small(vertices: int, rank: int) -> bool:
    return vertices <= rank + _SURPLUS or rank <= 3
