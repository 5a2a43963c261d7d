"""The search for a polytope's facet classes: which method, where it runs, and what is kept."""

import hashlib
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import count
from math import inf
from typing import Any

import numpy as np

from facetlab import limits
from facetlab.algebra.numbers import Row
from facetlab.algebra.quotient import Quotient, weight
from facetlab.errors import InputError, LimitError
from facetlab.polytopes.decomposition import Task, decompose, perform
from facetlab.polytopes.faces import Classes, Face, Orbit
from facetlab.polytopes.groups import generated
from facetlab.polytopes.symmetry import Symmetry, orbit, orbits
from facetlab.progress import track
from facetlab.store import Store
from facetlab.workers import Workers

METHODS = ("auto", "direct", "adjacency")
_LEAST_DIMENSION = 12  # below it, listing all facets is over before a group is set up
_MEMBERS_LISTED = 500
_MEMBERS_COMPARED = 30
_SPARSE_FORMS = 2000  # about as many members are compared in all classes together


class ClassSearch:
    """`points` are the polytope's vertices if those are 0/1, and otherwise None."""

    def __init__(
        self,
        points: np.ndarray | None,
        modulo: Quotient,
        symmetries: list[Symmetry],
        engine: str,
        threads: int,
    ) -> None:
        self.points, self.modulo, self.symmetries = points, modulo, tuple(symmetries)
        self.engine, self.threads = "builtin" if engine == "auto" else engine, threads
        self.dimension = modulo.width - 1 - len(modulo.basis)
        self.is_done = False
        self._found: Classes = {}
        self._grouped: list[tuple[Row, int]] | None = None

    @cached_property
    def _face(self) -> Face | None:
        if self.points is None or self.dimension < 1:
            return None
        for symmetry in self.symmetries:
            if not symmetry.preserves(self.points):
                raise InputError(f"{symmetry} does not map the polytope onto itself")
        return _face(self.points, self.symmetries, self.engine, self.threads)

    def pays(self, long_run: bool = False) -> bool:
        """Whether to decompose. With no symmetry, that only serves to have something to show early."""
        if self.engine == "cdd":  # the reference engine gets the whole hull, in one call
            return False
        wanted = bool(self.symmetries) or long_run or limits.remaining()[0] < inf
        large = self.points is not None and len(self.points) >= 2 * self.dimension
        return wanted and large and self.dimension >= _LEAST_DIMENSION and self._face is not None

    def run(
        self, listed: Callable[[], list[Row]], method: str, jobs: int, scheduler: Any, store: Any
    ) -> None:
        """Find all classes, unless that is done. `listed` gives all facets."""
        if method not in METHODS:
            raise InputError(f"unknown method {method!r}: choose {', '.join(METHODS)}")
        if self.is_done:
            return
        long_run = store is not None or scheduler is not None
        with Workers(jobs, scheduler) as workers, Store(store, self._fingerprint()) as kept:
            if method == "adjacency" and self.dimension >= 1:
                self._decompose(False, workers, kept)
            elif method == "auto" and self.pays(long_run):
                self._decompose(True, workers, kept)
            elif self.symmetries:
                groups = orbits(listed(), self.modulo, self.symmetries)
                self._grouped = [(rows[0], len(rows)) for rows in groups]
            else:
                self._grouped = [(row, 1) for row in listed()]
        self.is_done = True

    def _fingerprint(self) -> str:
        points = np.zeros((0, 0), int) if self.points is None else self.points
        content = repr((points.shape, [(s.images, sorted(s.flipped)) for s in self.symmetries]))
        return (
            f"hull {hashlib.sha256(content.encode() + np.packbits(points).tobytes()).hexdigest()}"
        )

    def _decompose(self, finish: bool, workers: Workers, store: Store) -> None:
        if self.points is None:
            raise InputError("the method adjacency needs a polytope that is given by 0/1 points")
        if (face := self._face) is None:
            raise LimitError("the group is too large for a table; try the method direct")
        remote = partial(_perform, self.points, self.symmetries, self.engine, self.threads)
        ticks = iter(track(count(), "facet classes and vertices"))

        work = partial(perform, face) if workers.jobs == 1 and workers.scheduler is None else remote

        def run(tasks: list[Task]) -> Iterator[Classes]:
            kept = {task: store.get(repr(task)) for task in tasks}
            for rows in filter(None, kept.values()):
                yield {tuple(key): Orbit(tuple(row), size, key[0]) for key, row, size in rows}
            left = [task for task in tasks if not kept[task]]
            for task, classes in zip(left, workers.map(work, left)):
                store.put([(repr(task), [(k, o.normal, o.size) for k, o in classes.items()])])
                next(ticks)
                yield classes

        decompose(face, self._found, run, 1 if workers.jobs == 1 else 8 * workers.jobs, finish)

    def classes(self) -> list[tuple[Row, int]]:
        """For each class so far, the normal form of a member, and the size."""
        if self._grouped is not None:
            return self._grouped
        return [(self.modulo.normal(found.normal), found.size) for found in self._found.values()]

    def simplest(self, row: Row, size: int) -> Row:
        """A sparse form of a member of the class, the same from whichever member one starts."""
        members = partial(orbit, modulo=self.modulo, symmetries=self.symmetries)
        if size > _MEMBERS_LISTED:
            face = self._face
            row = members(row)[0] if face is None else self.modulo.normal(face.canonical(row))
        rows = members(row, enough=min(size, _MEMBERS_LISTED))
        compared = min(_SPARSE_FORMS // len(self._grouped or self._found) + 1, _MEMBERS_COMPARED)
        step = -(-len(rows) // compared) if self.modulo.basis else 1
        return min(map(self.modulo.sparse, rows[::step]), key=weight)


def _face(points: np.ndarray, symmetries: Any, engine: str, threads: int) -> Face | None:
    group = generated(symmetries, points.shape[1])
    return None if group is None else Face(points, group, engine, threads)


def _perform(points: np.ndarray, symmetries: Any, engine: str, threads: int, task: Task) -> Classes:
    """A task in another process, which keeps its own table of the group."""
    face = _face(points, symmetries, engine, threads)
    assert face is not None
    return perform(face, task)
