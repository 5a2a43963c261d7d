"""From one representation of a cone to the other: the choice of method, the workers and the store."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from facetlab.algebra.linear import (
    as_rows,
    matrix,
    narrowed,
    primitive_rows,
    product,
    row_keys,
    spanning_columns,
)
from facetlab.algebra.numbers import Row
from facetlab.algebra.signs import signs
from facetlab.errors import InputError, LimitError
from facetlab.polytopes.hulls import builtin_engine, estimates
from facetlab.polytopes.hulls.cones import Cone, Core, extreme_rays
from facetlab.polytopes.hulls.plain_edges import Effort
from facetlab.polytopes.hulls.races import Runner, advance, finished
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.polytopes.mixed.thinning import with_one_lead
from facetlab.polytopes.symmetry.automorphisms import linear_symmetries
from facetlab.polytopes.symmetry.decomposition import Decomposition, Task, perform
from facetlab.polytopes.symmetry.permutations import Symmetry
from facetlab.polytopes.symmetry.symmetric_cones import Classes, Flag, SymmetricCone
from facetlab.runtime import limits
from facetlab.runtime.progress import track

if TYPE_CHECKING:
    from facetlab.runtime.store import Store
    from facetlab.runtime.workers import Workers

METHODS = ("auto", "direct", "adjacency")
_LEAST_DIMENSION = 12  # below it, listing all facets is over before a group is set up
_LEAST_ORDER = 6  # of a group that repays the work on classes
_QUICK_WORK = 30_000  # a hull that needs no more is simply listed
_QUICK_WORDS = 3 * 10**7  # the same for its work in numpy, which is slower on large cones
_COMPARED_POINTS = 6000  # with more, the symmetries of the coordinates serve for speed


class Conversion:
    """The dual of `given`, which are generators or else rows. `known` gives symmetries of 0/1 points.

    After `run` it is `listed`, or else a `decomposition` has its rays by classes. With `needs_whole_group`,
    all symmetries are detected even where that takes longer than it saves.
    """

    def __init__(
        self,
        given: Cone,
        from_rows: bool,
        known: Callable[[], list[Symmetry]],
        engine: str,
        threads: int,
        needs_whole_group: bool = False,
    ) -> None:
        self.given, self.from_rows, self.known = given, from_rows, known
        self.engine, self.threads, self.needs_whole_group = engine, threads, needs_whole_group
        self.listed: Cone | None = None
        self.decomposition: Decomposition | None = None
        self.is_done, self.has_whole_group = False, True

    @cached_property
    def core(self) -> Core:
        """What the engines see."""
        return Core.of(self.given)

    def dual(self) -> Cone:
        """All of it."""
        self.run(lists_all=True)
        if self.listed is None:
            search = self.decomposition
            assert search is not None
            work = f"the list has {search.count:,} {self._what}"
            limits.require(search.count, limits.STORED_POINTS, work, self._advice)
            members = [search.cone.members(orbit.normal) for orbit in search.found.values()]
            self.listed = self.core.dual(np.vstack(members))
        return self.listed

    def run(
        self,
        method: str = "auto",
        jobs: int = 1,
        scheduler: Any = None,
        store: Any = None,
        lists_all: bool = False,
    ) -> None:
        """Do the work, unless it is done. A caller that `lists_all` has no use for the classes alone."""
        if method not in METHODS:
            raise InputError(f"unknown method {method!r}: choose {', '.join(METHODS)}")
        if self.is_done:
            return

        # A short start at listing settles most cases. The others take it up again.
        is_batch_job, effort = store is not None or scheduler is not None, Effort()
        whole = Runner(builtin_engine.listing(self.core.rows, self.threads, effort))
        if method == "auto" and self.engine != "cdd" and not is_batch_job and self._is_large:
            count, width = self.core.rows.shape
            more = builtin_engine.head_start(max(count - builtin_engine.MANY_ROWS * width, 0))
            rays = None
            while rays is None and whole.spent < _QUICK_WORK + more and effort.words < _QUICK_WORDS:
                rays = advance(whole, whole.spent + 1)
            self.listed = None if rays is None else self.core.dual(rays)

        # Refuse a hopeless list, unless the classes that are found on the way are wanted.
        is_for_show = is_batch_job or limits.remaining()[0] < inf
        if self.from_rows or (lists_all and not is_for_show):
            self.require_listable()

        # Search class by class where the group repays that, and else list everything.
        self.decomposition = search = (
            self._decomposition(method, is_batch_job) if self.listed is None else None
        )
        if search is not None or is_batch_job or jobs < 1:
            from facetlab.runtime.store import Store
            from facetlab.runtime.workers import Workers

            with Workers(jobs, scheduler) as workers, Store(store) as kept:
                if search is not None:
                    search.cone.effort = effort
                    self._decompose(search, whole if method == "auto" else None, workers, kept)
        if search is None and self.listed is None:
            self.require_listable()
            effort.looks_ahead = True
            self.listed = self._list_all(whole)
        self.is_done = True

    @cached_property
    def excess(self) -> int:
        """The estimated size of a dual that is far too large to list, and 0 for any other."""
        if self.listed is not None:
            return 0
        return estimates.excess(self.given, self.from_rows, limits.STORED_POINTS)

    def require_listable(self) -> None:
        """Refuse such a dual before any of it is built."""
        estimates.refuse(self.excess, self._what, limits.STORED_POINTS, self._advice)

    @property
    def _what(self) -> str:
        return "vertices" if self.from_rows else "facets"

    @property
    def _advice(self) -> str:
        return "a smaller instance" if self.from_rows else "the classes, with --symmetry affine"

    def places(self, vectors: list[Row]) -> np.ndarray:
        """Where some of the given vectors are among the rows of the `core`."""
        rows = primitive_rows(product(matrix(vectors, self.given.width), self.core.basis.T))
        place = {row: i for i, row in enumerate(as_rows(self.core.rows))}
        return np.array([place[row] for row in as_rows(rows)])

    @property
    def _is_large(self) -> bool:
        count, width = self.core.rows.shape
        return width > _LEAST_DIMENSION and count >= 2 * (width - 1)

    def _list_all(self, whole: Runner) -> Cone:
        if whole.spent:
            return self.core.dual(finished(whole.method, "hull: rows inserted"))
        return self.core.dual(extreme_rays(self.core.rows, self.engine, self.threads))

    def _decomposition(self, method: str, is_batch_job: bool) -> Decomposition | None:
        """With little symmetry, a decomposition only serves to have something to show early."""
        is_asked = method == "adjacency" and self.core.rows.shape[1] > 1
        if not (is_asked or (method == "auto" and self.engine != "cdd" and self._is_large)):
            return None
        rows = self.core.rows if self.from_rows else with_one_lead(self.core.rows)
        if (interior := _interior(rows)) is None:
            return None
        try:
            generators = linear_symmetries(
                rows, inf if self.needs_whole_group else _COMPARED_POINTS
            )
        except LimitError:
            limits.require_time()
            generators, self.has_whole_group = self._known_generators(), False
        engine = "builtin" if self.engine == "auto" else self.engine
        is_wanted = is_asked or is_batch_job or limits.remaining()[0] < inf
        if not (is_wanted or len(generators)):
            return None
        cone = SymmetricCone(rows, generators, engine, self.threads)
        return (
            Decomposition(cone, interior) if is_wanted or cone.group.order >= _LEAST_ORDER else None
        )

    def _known_generators(self) -> np.ndarray:
        rows, moves = self.core.rows, []
        if symmetries := self.known():
            points, place = self._points, dict(zip(row_keys(rows), range(len(rows))))
            for images in (np.insert(s.on_points(points), 0, 1, axis=1) for s in symmetries):
                moves.append([place[key] for key in row_keys(product(images, self.core.basis.T))])
        return np.array(moves, np.int64).reshape(len(moves), len(rows))

    @property
    def _points(self) -> np.ndarray:
        return matrix(sorted(set(self.given.rays)), self.given.width)[:, 1:]

    def _decompose(
        self, search: Decomposition, whole: Runner | None, workers: Workers, store: Store
    ) -> None:
        cone = search.cone
        is_shared = store.path is not None or not workers.is_alone
        digest = _digest(cone, self.has_whole_group) if is_shared else ""
        if store.path is not None:
            store.fingerprint = f"facts {digest}"
            facts = [*map(json.loads, store.keys())]
            tasks = [_as_task(task) for kind, task in facts if kind == "done"]
            search.resume(tasks, [normal for kind, normal in facts if kind == "facet"])
            if not search.is_complete:
                search.add_facets(self._released_facets(cone, store))
        parts = _compact(cone.rows), _compact(cone.group.generators), cone.engine, cone.threads
        work = partial(perform, cone) if workers.is_alone else partial(_perform, digest, parts)

        def run(tasks: Iterable[Flag]) -> Iterable[Classes]:
            return track(workers.map(work, tasks), "hull: faces")

        def keep(task: Task, normals: list[Row]) -> None:
            """A task is marked only together with all classes that are known, and no fact is ever lost."""
            facts = [*(("facet", normal) for normal in normals), ("done", task)]
            store.put((json.dumps(fact), True) for fact in facts)

        search.finish(run, keep, whole)

    def _released_facets(self, cone: SymmetricCone, store: Store) -> np.ndarray:
        """The rows that versions 0.1 and 0.2 have stored and that are facets. Their marks are ignored.

        Two runs of 0.2 could overwrite each other's classes, and leave the mark that all are found.
        """
        first = [row for entries in store.values_of("hull *") for _, row, _ in entries]
        wide = matrix((row for row in first if len(row) == self.given.width), self.given.width)
        rows = product(wide, self.core.basis.T).tolist()
        rows += [row for normals in store.values_of("classes *") for row in normals]
        normals = matrix({tuple(row): 0 for row in rows if len(row) == cone.width}, cone.width)

        def is_facet(normal: np.ndarray) -> bool:
            sides = signs(cone.rows, normal[None])[:, 0]
            return (
                sides.min() >= 0 and len(spanning_columns(cone.rows[sides == 0])) == cone.width - 1
            )

        return narrowed(primitive_rows(normals[[*map(is_facet, normals)]]))


def _interior(rows: np.ndarray) -> np.ndarray | None:
    """A normal that is above 0 on all `rows`, unless their cone has a line."""
    if rows[:, 0].min() > 0:
        return np.eye(rows.shape[1], dtype=np.int64)[0]
    program = LinearProgram(rows.shape[1], [(-1, *row) for row in rows.tolist()])
    return None if program.is_empty else matrix([program.point()[1:]], rows.shape[1])[0]


def _digest(cone: SymmetricCone, has_whole_group: bool) -> str:
    """The rows determine their whole group. Any other is told by its generators."""
    group = cone.group.order if has_whole_group else cone.group.generators.tolist()
    return hashlib.sha256(repr((cone.rows.tolist(), group)).encode()).hexdigest()


def _as_task(stored: Any) -> Task:
    return stored if isinstance(stored, int) else tuple(map(tuple, stored))


def _compact(array: np.ndarray) -> np.ndarray:
    return array.astype(np.min_scalar_type(-int(abs(array).max(initial=0)) - 1))


_last: dict[str, SymmetricCone] = {}


def _perform(digest: str, parts: Any, task: Flag) -> Classes:
    """A task in another process, which keeps the cone from one to the next."""
    if (cone := _last.get(digest)) is None:
        rows, generators, *options = parts
        cone = SymmetricCone(narrowed(rows.astype(object)), generators.astype(np.int64), *options)
        _last.clear()
        _last[digest] = cone
    return perform(cone, task)
