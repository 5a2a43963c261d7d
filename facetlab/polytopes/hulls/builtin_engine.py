"""The built-in engine: the methods that suit the input, and the part of the work that each one gets."""

from functools import partial
from math import inf

import numpy as np

from facetlab.algebra.linear import distinct, first_basis, magnitude
from facetlab.algebra.signs import signs
from facetlab.polytopes.hulls.dominants import by_dominant
from facetlab.polytopes.hulls.double_description import DoubleDescription
from facetlab.polytopes.hulls.plain_edges import Effort
from facetlab.polytopes.hulls.primal_dual import primal_dual
from facetlab.polytopes.hulls.races import Method, Runner, finished, race
from facetlab.polytopes.hulls.rays import Rays, comparable
from facetlab.polytopes.hulls.simplicial import Triangulation
from facetlab.runtime import limits

MANY_ROWS = 40  # for each column, from which most may be redundant or the rays may be few
_FEW_POINTS = 200  # with no more, a dominant saves little
_GENERIC = 16  # the size of entries from which rows may be in general position
_HEAD_START, _LONGEST_HEAD_START = (
    100,
    2 * 10**6,
)  # for each row, which a double description needs anyway
_LATE_START = 30_000  # of the second order, so that short hulls do without it
_DOMINANT_START = 250_000  # at most
_DOMINANT_LAG = 500_000  # it loses most short races, and wins many long ones
_ROWS_AT_ONCE, _SMALL_CONE = 256, 512
_ENTRIES_AT_ONCE = 2**18


def extreme_rays(rows: np.ndarray, threads: int = 1) -> np.ndarray:
    """The extreme rays of ``{y : rows·y >= 0}``, for primitive `rows` of full column rank.

    >>> sorted(extreme_rays(np.array([(0, 1), (1, -1), (1, 0)])).tolist())
    [[1, 0], [1, 1]]
    """
    return finished(listing(rows, threads, Effort(looks_ahead=True)), "hull: rows inserted")


def listing(rows: np.ndarray, threads: int, effort: Effort) -> Method:
    """The race for those rays."""
    # Sorted by their sparsest columns first, the rows stay in a low dimension for longest.
    columns = 1 + np.count_nonzero(rows[:, 1:], axis=0).argsort(kind="stable")
    first = rows[np.lexsort(rows.T[[*columns[::-1], 0]])]
    second = rows[np.lexsort([*-rows.T[columns], rows[:, 0]])]
    runners = [
        *_runners(first, threads, effort),
        Runner(in_order(second, threads, effort), 1 / 16, _LATE_START),
    ]
    if len(rows) > _FEW_POINTS:
        inner = partial(_race_as_given, threads=threads, effort=effort)
        start = min(head_start(len(rows)) / 3, _DOMINANT_START)
        runners.append(Runner(by_dominant(rows, inner), 1 / 8, -start, _DOMINANT_LAG))
    return (yield from race(runners))


def _race_as_given(rows: np.ndarray, threads: int, effort: Effort) -> Method:
    return race(_runners(rows, threads, effort))


def _runners(rows: np.ndarray, threads: int, effort: Effort) -> list[Runner]:
    size, (count, width) = magnitude(rows), rows.shape
    runners = [Runner(in_order(rows, threads, effort))]
    if count >= MANY_ROWS * width and size > 1:
        runners.append(Runner(farthest_first(DoubleDescription, rows)))
    if count >= MANY_ROWS * width and rows.dtype != object and rows[:, 0].min() > 0 and width > 2:
        runners.append(
            Runner(primal_dual(rows, threads, effort), 1, -head_start(count - MANY_ROWS * width))
        )
    if size >= _GENERIC and count > 2 * width > 4:
        runners.append(Runner(farthest_first(Triangulation, rows), 32, -32 * head_start(count)))
    return runners


def head_start(rows: int) -> int:
    """For a method that need not insert all `rows`: about the least work of one that does."""
    return min(_HEAD_START * rows, _LONGEST_HEAD_START)


def in_order(rows: np.ndarray, threads: int = 1, effort: Effort | None = None) -> Method:
    """The double description method on the rows as they come, which suits degenerate input."""
    basis = first_basis(rows)
    cone, rows = DoubleDescription(rows[basis], threads, effort), np.delete(rows, basis, axis=0)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        block = rows[start : start + _ROWS_AT_ONCE]
        if start and cone.rays.count <= _SMALL_CONE:
            yield 50 + cone.rays.count * len(block) / 200
            block = block[(cone.rays.signs(block) < 0).any(axis=0)]
        for i, row in enumerate(block):
            limits.require_time()
            cone.left = len(rows) - start - i
            yield cone.intersect(row)
    return cone.rays.listed


def farthest_first(kind: type[DoubleDescription | Triangulation], rows: np.ndarray) -> Method:
    """In rounds: drop the rows that all rays satisfy, and insert the one that each ray violates most."""
    basis, chance = first_basis(rows), np.random.default_rng(0)
    cone, rows = kind(rows[basis]), np.delete(rows, basis, axis=0)
    while len(rows):
        yield 100 + len(rows) * (0.1 + cone.rays.count / 500)
        is_left, chosen = _violated(cone.rays, rows)
        is_left[chosen] = False
        for row in rows[chance.permutation(chosen) if kind is Triangulation else chosen]:
            limits.require_time()
            cone.left = len(chosen)
            yield cone.intersect(row)
        rows = rows[is_left]
    rays = cone.rays.listed
    rays = rays[rays.any(axis=1)]
    return rays[distinct(rays)[0]]


def _violated(rays: Rays, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which rows some ray violates, and the positions of those that are the worst for one."""
    listed = rays.listed[rays.rough[: rays.count].any(axis=1)]
    rough, normals, noise = comparable(rows, listed)
    is_violated = np.zeros(len(rows), bool)
    lowest, worst = np.zeros(len(listed)), np.full(len(listed), -1)
    step = max(_ENTRIES_AT_ONCE // max(len(listed), 1), 1)
    for start in range(0, len(rows), step):
        limits.require_time()
        values = rough[start : start + step] @ normals
        least = values.min(axis=1, initial=inf)
        if len(unsure := np.flatnonzero(abs(least) <= noise)):
            values[unsure] = noise * signs(rows[start + unsure], listed)
            least[unsure] = values[unsure].min(axis=1)
        is_violated[start : start + step] = least < 0
        lower = np.flatnonzero(values.min(axis=0) < lowest)
        places = values[:, lower].argmin(axis=0)
        lowest[lower], worst[lower] = values[places, lower], start + places
    return is_violated, np.flatnonzero(np.bincount(worst[worst >= 0]))
