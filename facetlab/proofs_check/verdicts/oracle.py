"""`check` beyond enumeration: the solver optimises, and ranks stay exact (as in Walter's IPO, 2016).

A point is used only after it has passed ``is_feasible``. What rests on floating point is every
statement that there is no further point.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from time import perf_counter

import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.linear import matrix, product
from facetlab.algebra.numbers import Coordinates, Row, dot
from facetlab.algebra.quotient import Quotient, weight
from facetlab.enumeration.blocks import RowBlock
from facetlab.enumeration.span import Span
from facetlab.errors import LimitError
from facetlab.models.description import Description
from facetlab.polytopes.symmetry.permutations import Symmetry
from facetlab.proofs_check.verdicts.verdict import Verdict, conclude, unfinished
from facetlab.runtime import limits
from facetlab.solver.numerics.conditioning import SAFE_SUM
from facetlab.solver.solve import minimum

_MISSES_A_POINT = 8
_PRIME = 2**31 - 1
_PROBE = 100  # the largest coefficient of a rounded equation


class Unfinished(LimitError):
    """Time ran out. `point` is the best feasible point by then, if any."""

    def __init__(self, point: Coordinates | None = None) -> None:
        super().__init__("the time limit was reached; raise it with --time-limit")
        self.point = point


class Oracle:
    """Minima of integer rows over a problem, until a deadline."""

    def __init__(self, problem: Description, seconds: float | None = None) -> None:
        self.domains = problem.domains()
        self.problem, self.size = problem, problem.require_enumerable()
        self.deadline = perf_counter() + limits.oracle_seconds(seconds)

    @cached_property
    def symmetries(self) -> list[Symmetry]:
        """Maps that may lead to further points."""
        return self.problem.likely_symmetries()

    def lowest(self, row: Row, subject_to: Sequence[Inequality] = ()) -> Coordinates | None:
        """A point with the least value of `row`, or None if there is no point."""
        result = minimum(self.problem, self.problem.form(row), list(subject_to), self.deadline)
        if result.status == "limit":
            raise (
                Unfinished(result.solution)
                if perf_counter() >= self.deadline
                else KeyboardInterrupt
            )
        return result.solution

    def off(self, equation: Row, subject_to: Sequence[Inequality] = ()) -> Coordinates | None:
        """A point at which `equation` is not zero, or None.

        An equation through arbitrary points grows with each of them, and is rarely one of the
        polytope. So the solver first gets it rounded: any point off the true one will do.
        """
        if sum(map(abs, equation[1:])) > SAFE_SUM:
            most = max(map(abs, equation[1:]))
            for sign in (1, -1):
                rounded = (0, *(round(Fraction(sign * _PROBE * a, most)) for a in equation[1:]))
                point = self.lowest(rounded, subject_to)
                if point is None or dot(equation, (1, *point)):
                    return point
        for sign in (1, -1):
            row = tuple(sign * a for a in equation)
            point = self.lowest(row, [*subject_to, self.problem.form(row) <= -1])
            if point is not None:
                return point
        return None


def check_by_oracle(oracle: Oracle, inequality: Inequality) -> Verdict:
    """The verdict, or ``unknown`` with the bounds reached if time runs out."""
    problem, row = oracle.problem, oracle.problem.row(inequality)
    whole, face = _Hull(oracle), _Hull(oracle, row)
    best, optimal = None, False
    try:
        best, optimal = oracle.lowest(row), True
        if best is not None:
            whole.complete([best], [])
            if dot(row, (1, *best)) == 0:
                face.complete([best], [*whole.confirmed, row])
    except Unfinished as stop:
        best = best if optimal else stop.point
        verdict = unfinished(problem, inequality, best, optimal, whole.bounds(), face.bounds())
        return replace(verdict, proof="solver")
    return replace(conclude(problem, inequality, best, whole.span, face.span), proof="solver")


class _Hull:
    """The affine hull of the points, or of those that are tight for `row`, from both sides."""

    def __init__(self, oracle: Oracle, row: Row | None = None) -> None:
        self.oracle, self.problem, self.row = oracle, oracle.problem, row
        self.span = Span(oracle.size)
        self._test = np.ones(oracle.size + 1, np.int64)
        self.kind = np.int8 if self.problem.is_binary else np.int64
        self.confirmed: list[Row] = []

    def bounds(self) -> list[int]:
        """The least and the greatest dimension that are still possible."""
        width = self.oracle.size + 1
        return [self.span.dimension, width - 1 - len(Quotient(self.confirmed, width).basis)]

    def complete(self, start: list[Coordinates], known: list[Row]) -> None:
        """Alternate cheap neighbours with a call of the solver for one open equation."""
        width, self.confirmed = self.oracle.size + 1, known
        on_face = [] if self.row is None else [self.problem.form(self.row) == 0]
        self._explore(start)
        while self.span.dimension < self.bounds()[1]:
            settled = Quotient(self.confirmed, width)
            for equation in sorted(Quotient(self.span.equations, width).basis.values(), key=weight):
                if any(settled.normal(equation)):
                    if (point := self.oracle.off(equation, on_face)) is not None:
                        self._explore([point])
                        break
                    self.confirmed.append(equation)
                    settled = Quotient(self.confirmed, width)

    def _explore(self, queue: list[Coordinates]) -> None:
        """Add `queue`, and then the near points that extend the span, and theirs."""
        for point in queue:
            self._add(point)
        while queue:
            for candidates in self._near(np.array(queue.pop(), self.kind)):
                misses = 0
                while misses < _MISSES_A_POINT and len(candidates := self._useful(candidates)):
                    if perf_counter() > self.oracle.deadline:
                        raise Unfinished
                    point, candidates = tuple(candidates[0].tolist()), candidates[1:]
                    if self.problem.contains(point):
                        self._add(point)
                        queue.append(point)
                    else:
                        misses += 1

    def _add(self, point: Coordinates) -> None:
        self.span.add(point)
        # One random sum of the equations, modulo a prime, stands for them all.
        rng, width = random.Random(0), self.oracle.size + 1
        residues = (matrix(self.span.equations, width) % _PRIME).astype(np.int64)
        factors = matrix([[rng.randrange(2**20) for _ in residues]], len(residues))[0]
        self._test = (product(factors, residues) % _PRIME).astype(np.int64)

    def _useful(self, points: np.ndarray) -> np.ndarray:
        """Those that are off the span, by a test that rarely misses one. The solver finds any other."""
        return points[(product(points, self._test[1:]) + self._test[0]) % _PRIME != 0]

    def _near(self, point: np.ndarray) -> Iterator[np.ndarray]:
        """The tight points among its symmetric images, and with one value raised or lowered."""
        steps, domains = np.eye(len(point), dtype=point.dtype), self.oracle.domains
        up = (point + steps)[point < [values.stop - 1 for values in domains]]
        down = (point - steps)[point > [values.start for values in domains]]
        images = [symmetry.on_points(point[None]) for symmetry in self.oracle.symmetries]
        for points in (np.vstack([steps[:0], *images]), up, down):
            if self.row is not None:
                points = points[RowBlock(points).values(self.row[1:]) == -self.row[0]]
            yield points
