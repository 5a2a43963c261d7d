"""What an assertion is given, and what it answers: `Facts` on an instance, and a `Failure`."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.linear import matrix, product, rank
from facetlab.algebra.numbers import Row
from facetlab.enumeration.blocks import RowBlock, unpack
from facetlab.errors import LimitError
from facetlab.models.instances import Instance, described
from facetlab.proofs_check.verdicts.check import check
from facetlab.proofs_check.verdicts.oracle import Unfinished
from facetlab.proofs_check.verdicts.verdict import Verdict

_KEPT_POINTS = 2_000_000
_TABLED_VARIABLES = 24
TRIVIAL = Inequality({}, ">=", 0)


class Failure(NamedTuple):
    """Why a case fails, with an `inequality` whose verdict shows it, if it passes `shown_by`.

    By default any verdict does, and it is on the claim's own `instance`.
    """

    reason: str
    witness: str = ""
    inequality: Inequality = TRIVIAL
    shown_by: Callable[[Verdict], bool] = bool
    instance: Instance | None = None
    member: Any = None
    hypotheses: Mapping[str, str] = {}

    @classmethod
    def violated(cls, reason: str, witness: str, row: Inequality, on: Any = None) -> "Failure":
        """One that shows in a `row` that is not valid."""
        return cls(reason, witness, row, lambda verdict: not verdict.is_valid, on)

    @classmethod
    def implied(cls, reason: str, witness: str, row: Inequality, on: Any = None) -> "Failure":
        """One that shows in a `row` that is valid."""
        return cls(reason, witness, row, lambda verdict: verdict.is_valid, on)


class Facts:
    """The answers of `check` without evidence, from points that are listed once, or else from `check`.

    It also tells an assertion which cases are wanted: those that miss just the hypothesis `without`,
    and those whose witness passes `only`. In return it learns the `witness` of the current case.
    """

    def __init__(
        self,
        problem: Instance,
        method: str = "auto",
        without: str | None = None,
        only: Any = None,
        listed: np.ndarray | None = None,
    ) -> None:
        self.without, self.only = without, only
        self.witness: Any = None
        self.problem: Any = problem
        self.space = described(problem)
        self.by_solver = False
        self._method = method
        self._valid: dict[Row, bool] = {}
        self._facet: dict[Row, bool] = {}
        if listed is not None:
            vars(self)["_vectors" if self.is_infinite else "_points"] = listed

    @property
    def listed(self) -> np.ndarray | None:
        """The points, or the generators of an infinite set, which another `Facts` can start from."""
        return self._vectors if self.is_infinite else self._points

    @cached_property
    def is_infinite(self) -> bool:
        """Whether it lists vectors (t, t·x) that generate a cone, and not points."""
        return self.space.polyhedron is not None or self.space.mixed is not None

    @cached_property
    def _vectors(self) -> np.ndarray | None:
        """The generators of a polyhedron or a mixed set, unless they are too many."""
        if self._method == "oracle" or not self.is_infinite:
            return None
        try:
            cone = self.space.polytope(symmetry=False).generators
        except LimitError:
            return None
        return matrix([*cone.rays, *cone.directions], cone.width)

    @cached_property
    def _points(self) -> np.ndarray | None:
        if self._method == "oracle" or self.is_infinite:
            return None
        arrays, count = [unpack([], len(self.space.column))], 0
        try:
            for block in self.space.blocks():
                count += block.count()
                if count > _KEPT_POINTS:
                    return None
                arrays += block.arrays()
        except LimitError:
            return None
        return np.asfortranarray(np.vstack(arrays))

    @cached_property
    def _minimal(self) -> np.ndarray | None:
        """If the points are closed upward, those in which no 1 can be lowered; else all of them."""
        points, size = self._points, len(self.space.column)
        if points is None or self.space.closure != "upward" or size > _TABLED_VARIABLES:
            return points
        codes = RowBlock(points).values([1 << j for j in range(size)]).astype(np.int32)
        feasible = np.zeros(1 << size, bool)
        feasible[codes] = True
        for bit in (1 << j for j in range(size)):
            codes = codes[(codes & bit == 0) | ~feasible[codes ^ bit]]
        return np.asfortranarray(unpack(codes.tolist(), size))

    @cached_property
    def dimension(self) -> int:
        """The dimension of the polytope."""
        if self._vectors is not None:
            return _rank(self._vectors) - 1
        if self._points is None:
            return self._check("0 >= 0").dimension  # type: ignore[return-value]
        return _dimension(self._points)

    def _check(self, inequality: Inequality | str) -> Verdict:
        verdict = check(self.problem, inequality, self._method)
        if verdict.bounds is not None:
            raise Unfinished
        self.by_solver |= verdict.proof == "solver"
        return verdict

    def is_valid(self, inequality: Inequality) -> bool:
        """Whether every point satisfies `inequality`."""
        if inequality.sense == "==":
            lhs, rhs = inequality.lhs, inequality.rhs
            return self.is_valid(lhs >= rhs) and self.is_valid(lhs <= rhs)
        row = self.space.row(inequality)
        if row not in self._valid and self._vectors is not None:
            values = product(self._vectors, matrix([row], len(row))[0])
            tight, self._valid[row] = self._vectors[values == 0], bool((values >= 0).all())
            self._facet[row] = bool(tight[:, 0].any()) and _rank(tight) == self.dimension
        if row not in self._valid:
            points = self._minimal if min(row[1:], default=0) >= 0 else self._points
            if points is None:
                verdict = self._check(inequality)
                self._valid[row], self._facet[row] = verdict.is_valid, verdict.is_facet
            else:
                self._valid[row] = not len(points) or _least(points, row) >= 0
        return self._valid[row]

    def is_facet(self, inequality: Inequality) -> bool:
        """Whether `inequality` is valid and defines a facet."""
        if inequality.sense == "==" or not self.is_valid(inequality):
            return False
        row = self.space.row(inequality)
        if row not in self._facet:
            assert self._points is not None
            tight = self._points[RowBlock(self._points).values(row[1:]) == -row[0]]
            self._facet[row] = (
                0 < self.dimension <= len(tight) and _dimension(tight) == self.dimension - 1
            )
        return self._facet[row]


def _least(points: np.ndarray, row: Row) -> int:
    return int(RowBlock(points).values(row[1:]).min()) + row[0]


def _rank(rows: np.ndarray) -> int:
    return rank(product(rows.T, rows).tolist())


def _dimension(points: np.ndarray) -> int:
    """The matrix M of rows (1, x) has the rank of MᵀM. For 0/1 points that counts common ones."""
    if points.dtype != np.int8:
        return _rank(np.hstack([np.ones((len(points), 1), points.dtype), points])) - 1
    columns = np.zeros((1 + points.shape[1], -(-len(points) // 64) * 64), bool)
    columns[0, : len(points)], columns[1:, : len(points)] = True, points.T
    words = np.packbits(columns, axis=1).view(np.uint64)
    return rank([np.bitwise_count(words & column).sum(axis=1).tolist() for column in words]) - 1
