"""Oracles: minima of rows over points that are not listed, by an exact search or by the solver."""

import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from math import inf
from time import perf_counter
from typing import Any, Literal

import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.linear import matrix, product
from facetlab.algebra.numbers import Coordinates, Row, dot
from facetlab.enumeration.blocks import RowBlock
from facetlab.enumeration.span import Span
from facetlab.errors import LimitError
from facetlab.models import routes
from facetlab.models.description import Description
from facetlab.polytopes.mixed.sets import MixedSet
from facetlab.polytopes.projection import point_at
from facetlab.polytopes.symmetry.permutations import Symmetry
from facetlab.runtime import limits

Proof = Literal["exact", "solver"]
_MISSES_A_POINT = 8
_LEAST_STEP = 1000  # the work that a step of the solver counts as, however few the variables are
_PRIME = 2**31 - 1
_PROBE = 100  # the largest coefficient of a rounded equation


class Unfinished(LimitError):
    """Time or work ran out. `point` is the best feasible point by then, if any."""

    def __init__(self, point: Coordinates | None = None) -> None:
        super().__init__(
            "the time limit or the limit on work was reached; allow more with --time-limit"
        )
        self.point = point


class Oracle:
    """What a verdict needs to know of the points. A `face` is a valid row, which must then be tight.

    A user's `seconds` take the place of the limits on work. Past either, it raises `Unfinished`.
    """

    proof: Proof

    def __init__(self, problem: Description, seconds: float | None = None) -> None:
        self.problem, self.size = problem, len(problem.column)
        self.deadline = inf if seconds is None else perf_counter() + seconds

    def least(self, row: Row) -> tuple[Coordinates | None, Row | None]:
        """A point with the least value of `row`; or a negative one, and a ray on which it falls."""
        raise NotImplementedError

    def below(self, row: Row, face: Row | None) -> Coordinates | None:
        """A point at which `row` is negative, or None."""
        raise NotImplementedError

    def off(self, equation: Row, face: Row | None) -> Coordinates | None:
        """A point at which `equation` is not zero, or None."""
        point = self.below(equation, face)
        return self.below(tuple(-a for a in equation), face) if point is None else point

    def explore(self, span: Span, start: Coordinates, face: Row | None) -> None:
        """Add `start` to `span`, and then the near points that extend it, and theirs."""
        raise NotImplementedError


class MixedOracle(Oracle):
    """By exact branch-and-bound, for a set with continuous or unbounded variables."""

    proof = "exact"

    def __init__(self, problem: Description, seconds: float | None = None) -> None:
        super().__init__(problem, seconds)
        self._sets: dict[Row | None, Any] = {None: problem.mixed}

    def least(self, row: Row) -> tuple[Coordinates | None, Row | None]:
        with self._on(None) as points:
            if (vector := points.lowest(row)) is None:
                return None, None
            return point_at(points.lowest, row, vector), None if vector[0] else vector[1:]

    def below(self, row: Row, face: Row | None) -> Coordinates | None:
        with self._on(face) as points:
            vector = points.below(row)
            return None if vector is None else point_at(points.lowest, row, vector)

    def explore(self, span: Span, start: Coordinates, face: Row | None) -> None:
        def is_open(j: int) -> bool:
            return any(equation[1 + j] for equation in span.equations)

        span.add(start)
        queue = [start]
        with self._on(face) as points:
            while queue:
                limits.require_time()
                for point in points.neighbours(queue.pop(), is_open):
                    span.add(point)
                    queue.append(point)

    @contextmanager
    def _on(self, face: Row | None) -> Iterator[MixedSet]:
        """The points of a face, until the deadline."""
        if face not in self._sets:
            self._sets[face] = self._sets[None].within(free=[face])
        try:
            with limits.budget(self.deadline - perf_counter()):
                yield self._sets[face]
        except limits.OutOfTime:
            raise Unfinished from None


class LinearOracle(MixedOracle):
    """By exact linear programs, for a polyhedron of rows. It finds just the vertices that are needed."""

    def __init__(self, problem: Description, seconds: float | None = None) -> None:
        super().__init__(problem, seconds)
        signed, free, width = problem.polytope().given
        self._sets[None] = MixedSet(signed, free, width, [], self.size)

    def below(self, row: Row, face: Row | None) -> Coordinates | None:
        with self._on(face) as points:
            vector: Any = points.relaxation.lowest(row)
            return point_at(points.lowest, row, vector) if dot(row, vector) < 0 else None

    def explore(self, span: Span, start: Coordinates, face: Row | None) -> None:
        span.add(start)
        holding = 0  # so many of the last equations, which a new point leaves as they are
        while holding < len(span.equations):
            if (point := self.off(span.equations[-1 - holding], face)) is None:
                holding += 1
            else:
                span.add(point)


class SolverOracle(Oracle):
    """By the solver, for bounded integers. A point is used only after it has passed ``is_feasible``.

    What rests on floating point is every statement that there is no further point.
    """

    proof: Proof = "solver"

    def __init__(self, problem: Description, seconds: float | None = None) -> None:
        super().__init__(problem, seconds)
        self.domains = problem.domains()
        problem.require_enumerable()
        self.is_counted = seconds is None and not limits.lifted()
        self.work = routes.SOLVER_WORK if self.is_counted else inf

    def lowest(self, row: Row, subject_to: Sequence[Inequality] = ()) -> Coordinates | None:
        """A point with the least value of `row`, or None if there is no point."""
        from facetlab.solver.solve import minimum

        costs = self.problem.form(row)
        result = minimum(self.problem, costs, [*subject_to], self.deadline, self._is_spent)
        if result.status != "limit":
            return result.solution
        if perf_counter() >= self.deadline or self.work < 0:
            raise Unfinished(result.solution)
        raise KeyboardInterrupt

    def _is_spent(self) -> bool:
        """The solver asks at each of its steps."""
        self.work -= max(self.size**2, _LEAST_STEP)
        return self.work < 0

    def least(self, row: Row) -> tuple[Coordinates | None, None]:
        return self.lowest(row), None

    def below(self, row: Row, face: Row | None) -> Coordinates | None:
        return self.lowest(row, [*self._tight(face), self.problem.form(row) <= -1])

    def off(self, equation: Row, face: Row | None) -> Coordinates | None:
        from facetlab.solver.numerics.conditioning import SAFE_SUM

        # An equation through arbitrary points grows with each of them, and is rarely one of the
        # polytope. So the solver first gets it rounded: any point off the true one will do.
        if sum(map(abs, equation[1:])) > SAFE_SUM:
            most = max(map(abs, equation[1:]))
            for sign in (1, -1):
                rounded = (0, *(round(Fraction(sign * _PROBE * a, most)) for a in equation[1:]))
                point = self.lowest(rounded, self._tight(face))
                if point is None or dot(equation, (1, *point)):
                    return point
        return super().off(equation, face)

    def _tight(self, face: Row | None) -> list[Inequality]:
        return [] if face is None else [self.problem.form(face) == 0]

    def explore(self, span: Span, start: Coordinates, face: Row | None) -> None:
        span.add(start)
        queue, test = [start], _fingerprint(span, self.size)
        while queue:
            for candidates in self._near(queue.pop(), face):
                misses = 0
                while misses < _MISSES_A_POINT:
                    # This test rarely misses a point off the span. The solver finds any other.
                    candidates = candidates[(product(candidates, test[1:]) + test[0]) % _PRIME != 0]
                    if not len(candidates):
                        break
                    if perf_counter() > self.deadline:
                        raise Unfinished
                    point, candidates = tuple(candidates[0].tolist()), candidates[1:]
                    if self.problem.contains(point):
                        span.add(point)
                        queue.append(point)
                        test = _fingerprint(span, self.size)
                    else:
                        misses += 1

    @cached_property
    def _symmetries(self) -> list[Symmetry]:
        return self.problem.likely_symmetries()

    def _near(self, start: Coordinates, face: Row | None) -> Iterator[np.ndarray]:
        """The tight points among its symmetric images, and with one value raised or lowered."""
        point: Any = np.array(start, np.int8 if self.problem.is_binary else np.int64)
        steps = np.eye(len(point), dtype=point.dtype)
        up = (point + steps)[point < [values.stop - 1 for values in self.domains]]
        down = (point - steps)[point > [values.start for values in self.domains]]
        images = [symmetry.on_points(point[None]) for symmetry in self._symmetries]
        for points in (np.vstack([steps[:0], *images]), up, down):
            yield points if face is None else points[RowBlock(points).values(face[1:]) == -face[0]]


def _fingerprint(span: Span, size: int) -> np.ndarray:
    """One random sum of its equations, modulo a prime, which stands for them all."""
    rng = random.Random(0)
    residues = (matrix(span.equations, size + 1) % _PRIME).astype(np.int64)
    factors = matrix([[rng.randrange(2**20) for _ in residues]], len(residues))[0]
    return (product(factors, residues) % _PRIME).astype(np.int64)
