"""Duality of cones. Both directions of a hull come down to this; engines see only its core."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from facetlab.algebra.linear import as_rows, matrix, narrowed, nullspace, primitive_rows, product
from facetlab.algebra.numbers import Row
from facetlab.algebra.quotient import Quotient
from facetlab.algebra.signs import approximate, signs
from facetlab.errors import InputError
from facetlab.polytopes.hulls import builtin_engine, cdd_engine
from facetlab.polytopes.hulls.rays import comparable
from facetlab.runtime import limits

ENGINES = {"builtin": builtin_engine.extreme_rays, "cdd": cdd_engine.extreme_rays}
_ENTRIES_AT_ONCE = 2**23
_SHORT_SIDE = 2000  # with no more rays or normals, all incidences fit in a table


class Cone(NamedTuple):
    """The non-negative combinations of `rays` plus the span of `lines`, all of length `width`."""

    rays: list[Row]
    lines: list[Row]
    width: int

    @property
    def directions(self) -> list[Row]:
        """Of generators: the rays (0, x), and both ways along each line."""
        opposite = (tuple(-a for a in line) for line in self.lines)
        return [*(ray for ray in self.rays if not ray[0]), *self.lines, *opposite]


class Core(NamedTuple):
    """The `rows` whose dual is a pointed cone. Its rays times `basis`, with the `lines`, are the dual."""

    rows: np.ndarray
    basis: np.ndarray
    lines: list[Row]

    @classmethod
    def of(cls, cone: Cone) -> "Core":
        """The rows are distinct and sorted."""
        width, given = cone.width, matrix(cone.rays + cone.lines, cone.width)
        lines = nullspace(given, width)
        # Fixing the pivot coordinates of the lines at zero leaves a pointed cone.
        pivots = Quotient(lines, width).basis
        fixed = [tuple(int(j == pivot) for j in range(width)) for pivot in pivots]
        basis = matrix(nullspace(cone.lines + fixed, width), width)
        rows = primitive_rows(product(given[: len(cone.rays)], basis.T))
        rows = narrowed(rows[rows.any(axis=1)])
        return cls(lexicographic(rows) if len(rows) else rows, basis, lines)

    def widened(self, rays: np.ndarray) -> list[Row]:
        """Rays of the pointed cone as those of the dual."""
        return as_rows(primitive_rows(product(rays, self.basis)))

    def dual(self, rays: np.ndarray) -> Cone:
        """From all rays of the pointed cone."""
        return Cone(sorted(self.widened(rays)), self.lines, self.basis.shape[1])


def dual(cone: Cone, engine: str = "auto", threads: int = 1) -> Cone:
    """The vectors that are non-negative on `cone`, irredundant and in canonical form.

    >>> dual(Cone([(1, 0)], [], 2))
    Cone(rays=[(1, 0)], lines=[(0, 1)], width=2)
    """
    core = Core.of(cone)
    return core.dual(extreme_rays(core.rows, engine, threads))


def extreme_rays(rows: np.ndarray, engine: str, threads: int) -> np.ndarray:
    """The extreme rays of ``{y : rows·y >= 0}``, for `rows` of full column rank."""
    if not len(rows):
        return rows
    if engine == "auto":
        engine = "cdd" if cdd_engine.is_small(rows) and cdd_engine.available() else "builtin"
    return ENGINES[engine](rows, threads)


def lexicographic(rows: np.ndarray) -> np.ndarray:
    """The distinct rows in the order that keeps the intermediate cones small."""
    rows = rows[np.lexsort(rows.T[::-1])]
    return rows[np.concatenate([[True], (rows[1:] != rows[:-1]).any(axis=1)])]


def irredundant(cone: Cone, its_dual: Cone) -> Cone:
    """`cone` as `dual` would write it. A ray is extreme if no other lies on all that it lies on."""
    width = cone.width
    lines = nullspace(its_dual.rays + its_dual.lines, width)
    rays = sorted(
        set(Quotient(lines, width).normal_forms(matrix(cone.rays, width))) - {(0,) * width}
    )
    array, normals = matrix(rays, width), matrix(its_dual.rays, width)
    least = width - len(lines) - len(its_dual.lines) - 1
    find = _extreme_by_table if min(len(array), len(normals)) <= _SHORT_SIDE else _extreme_by_lists
    return Cone([rays[i] for i in find(array, normals, least)], lines, width)


def _extreme_by_table(rays: np.ndarray, normals: np.ndarray, least: int) -> list[int]:
    on = incidences(rays, normals)
    likely = np.flatnonzero(np.bitwise_count(on).sum(axis=1) >= least)
    on = np.unpackbits(on[likely], axis=1, count=len(normals)).view(bool)
    sets = np.packbits(np.ascontiguousarray(on.T), axis=1)
    everything = np.packbits(np.ones(len(likely), bool))
    companions = (np.bitwise_and.reduce(sets[own]) & everything for own in on)
    return likely[[np.bitwise_count(together).sum() == 1 for together in companions]].tolist()


def _extreme_by_lists(rays: np.ndarray, normals: np.ndarray, least: int) -> list[int]:
    """The same in memory that follows the number of incidences."""
    rough, columns, noise = comparable(rays, normals)
    through, members = {}, defaultdict[int, set[int]](set)
    for i, ray in enumerate(rough):
        limits.require_time()
        if len(near := np.flatnonzero(ray @ columns <= noise)) >= least:
            through[i] = near[product(normals[near], rays[i]) == 0].tolist()
            for j in through[i]:
                members[j].add(i)
    sets = ((i, sorted((members[j] for j in own), key=len)) for i, own in through.items() if own)
    return [i for i, own in sets if len(own[0].intersection(*own[1:])) == 1]


def incidences(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """For each row of `left`, the packed bits of the rows of `right` that it is orthogonal to."""
    found = np.zeros((len(left), -(-len(right) // 8)), np.uint8)
    step, rough = 8 * max(_ENTRIES_AT_ONCE // max(8 * len(left), 1), 1), approximate(left)
    for start in range(0, len(right), step):
        limits.require_time()
        on = signs(left, right[start : start + step], rough) == 0
        found[:, start // 8 : (start + step) // 8] = np.packbits(on, axis=1)
    return found


def require_engine(engine: str, threads: int) -> None:
    """Check the arguments that choose an engine."""
    if engine != "auto" and engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}: choose auto, {' or '.join(ENGINES)}")
    if threads < 1:
        raise InputError(f"threads must be at least 1, not {threads}")
    if engine == "cdd":
        cdd_engine.require_available()
