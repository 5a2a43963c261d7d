"""The built-in engine. The methods that suit the input take turns, and the first to finish wins.

All give the same rays, and each gives up by its own counted work, so the clock decides only how soon.
"""

from collections.abc import Generator, Iterator
from itertools import count
from math import inf
from time import perf_counter

import numpy as np

from facetlab.algebra.linear import distinct, first_basis, magnitude, narrowed
from facetlab.algebra.signs import approximate
from facetlab.errors import LimitError
from facetlab.polytopes.hulls.double_description import DoubleDescription
from facetlab.polytopes.hulls.plain_edges import Effort
from facetlab.polytopes.hulls.primal_dual import primal_dual
from facetlab.polytopes.hulls.rays import Rays
from facetlab.polytopes.hulls.simplicial import Triangulation, Unsuitable
from facetlab.runtime import limits
from facetlab.runtime.progress import track

_FEW_FACETS = 12  # for each column
MANY_ROWS = 40  # for each column, from which most may be redundant or the rays may be few
_HEAD_START = 2e-4  # seconds for each row, which the primal-dual method gets before the others
_LONGEST_HEAD_START = 3
_GENERIC = 16  # the size of entries from which rows may be in general position
_ATTEMPT = 4 * 10**7  # words that a run with `most` may compare, so that it seldom loads numba
_ROWS_AT_ONCE, _SMALL_CONE = 256, 512
_ENTRIES_AT_ONCE = 2**21
Method = Generator[None, None, np.ndarray]
"""It yields between its steps, and returns the rays."""


def extreme_rays(rows: np.ndarray, threads: int = 1, most: float = inf) -> np.ndarray:
    """The extreme rays of ``{y : rows·y >= 0}``, for primitive `rows` of full column rank.

    With `most`, it raises `Unsuitable` where that takes more rays or steps, unless the result is small.

    >>> sorted(extreme_rays(np.array([(0, 1), (1, -1), (1, 0)])).tolist())
    [[1, 0], [1, 1]]
    """
    size, are_many = magnitude(rows), len(rows) >= MANY_ROWS * rows.shape[1]
    waits = {in_order(rows, threads, most): 0.0}
    if are_many and size > 1:
        waits[farthest_first(DoubleDescription, rows, most)] = 0.0
    if are_many and rows.dtype != object and rows[:, 0].min() > 0 and rows.shape[1] > 2:
        facets = inf if most == inf else min(_FEW_FACETS * max(rows.shape[1], 16), len(rows) / 12)
        waits[primal_dual(rows, threads, facets, 4 * most)] = -min(
            _HEAD_START * len(rows), _LONGEST_HEAD_START
        )
    if size >= _GENERIC and len(rows) > 2 * rows.shape[1] > 4:
        waits[farthest_first(Triangulation, rows, most)] = -inf
    return narrowed(_race(waits))


def in_order(
    rows: np.ndarray, threads: int = 1, most: float = inf, effort: Effort | None = None
) -> Method:
    """The double description method on the rows as they come, which suits degenerate input."""
    basis = first_basis(rows)
    words = inf if most == inf else _ATTEMPT
    cone, rows = DoubleDescription(rows[basis], threads, effort), np.delete(rows, basis, axis=0)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        block = rows[start : start + _ROWS_AT_ONCE]
        if start and cone.rays.count <= _SMALL_CONE:
            block = block[(cone.rays.signs(block) < 0).any(axis=0)]
        for i, row in enumerate(block):
            cone.left = len(rows) - start - i
            if cone.inserted > most or cone.compared > words:
                raise Unsuitable
            yield from _step(cone, row, most)
    return cone.rays.listed


def farthest_first(
    kind: type[DoubleDescription | Triangulation], rows: np.ndarray, most: float = inf
) -> Method:
    """In rounds: drop the rows that all rays satisfy, and insert the one that each ray violates most."""
    basis, chance = first_basis(rows), np.random.default_rng(0)
    cone, rows = kind(rows[basis]), np.delete(rows, basis, axis=0)
    while len(rows):
        is_left, chosen = _violated(cone.rays, rows)
        is_left[chosen] = False
        for row in rows[chance.permutation(chosen) if kind is Triangulation else chosen]:
            cone.left = len(chosen)
            yield from _step(cone, row, most)
        rows = rows[is_left]
    rays = cone.rays.listed
    rays = rays[rays.any(axis=1)]
    return rays[distinct(rays)[0]]


def finished(method: Method) -> np.ndarray:
    """The result of one method."""
    try:
        while True:
            next(method)
    except StopIteration as end:
        return narrowed(end.value)


def _step(cone: DoubleDescription | Triangulation, row: np.ndarray, most: float) -> Iterator[None]:
    limits.require_time()
    cone.intersect(row)
    if cone.rays.count > most:
        raise Unsuitable
    yield


def _violated(rays: Rays, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which rows some ray violates, and the positions of those that are the worst for one."""
    is_violated = np.zeros(len(rows), bool)
    lowest, worst = np.full(rays.count, inf), np.full(rays.count, -1)
    step = max(_ENTRIES_AT_ONCE // max(rays.count, 1), 1)
    for start in range(0, len(rows) * bool(rays.count), step):
        limits.require_time()
        broken = rays.signs(rows[start : start + step]) < 0
        is_violated[start : start + step] = is_broken = broken.any(axis=0)
        if len(some := start + np.flatnonzero(is_broken)):
            rough, hit = approximate(rows[some]), np.flatnonzero(broken.any(axis=1))
            rough /= np.where(
                rough[:, :1] >= 1, rough[:, :1], abs(rough).max(axis=1, keepdims=True)
            )
            values = rays.rough[hit] @ rough.T
            is_lower = values.min(axis=1) < lowest[hit]
            lowest[hit[is_lower]] = values.min(axis=1)[is_lower]
            worst[hit[is_lower]] = some[values.argmin(axis=1)[is_lower]]
    return is_violated, np.flatnonzero(np.bincount(worst[worst >= 0]))


def _race(seconds: dict[Method, float]) -> np.ndarray:
    """Always advance the method that has had the least time. A limit counts once all have met one."""
    failures: dict[Method, LimitError | None] = dict.fromkeys(seconds)
    for _ in track(count(), "hull: rows inserted"):
        if not seconds:
            break
        limits.require_time()
        method, start = min(seconds, key=seconds.__getitem__), perf_counter()
        try:
            next(method)
        except StopIteration as end:
            return end.value
        except (Unsuitable, LimitError) as error:
            failures[method] = error if isinstance(error, LimitError) else None
            del seconds[method]
        else:
            seconds[method] += perf_counter() - start
    raise next(filter(None, failures.values()), Unsuitable())  # whichever of them ended first
