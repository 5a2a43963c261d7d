"""`check` on a set with continuous or unbounded variables, from exact minima and without a hull."""

from dataclasses import replace

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Coordinates, Row, coordinates, dot, exact
from facetlab.algebra.quotient import Quotient, weight
from facetlab.enumeration.span import Span
from facetlab.models.description import Description
from facetlab.polytopes.mixed.sets import MixedSet
from facetlab.proofs_check.verdicts.verdict import Verdict, conclude, unfinished
from facetlab.runtime import limits


def check_mixed(
    problem: Description, points: MixedSet, inequality: Inequality, seconds: float | None
) -> Verdict:
    """The verdict, or ``unknown`` with the bounds reached if time runs out."""
    row, whole, face = problem.row(inequality), _Hull(points), _Hull(points)
    best, ray, optimal = None, None, False
    try:
        with limits.budget(limits.oracle_seconds(seconds)):
            if (vector := points.lowest(row)) is not None:
                best, ray = _point_at(points, row, vector), None if vector[0] else vector[1:]
            optimal = True
            if best is not None:
                whole.complete(best, [])
            if best is not None and dot(row, (1, *best)) == 0:
                face = _Hull(points.within(free=[row]))
                face.complete(best, [*whole.confirmed, row])
    except limits.OutOfTime:
        ranges = whole.bounds(), face.bounds()
        return unfinished(problem, inequality, best, optimal, *ranges)
    verdict = conclude(problem, inequality, best, whole.span, face.span)
    return verdict if ray is None else replace(verdict, best_rhs=None, ray=ray)


def _point_at(points: MixedSet, row: Row, vector: Row) -> Coordinates:
    """The point of `vector`; for a ray, a point far enough along it that `row` is negative."""
    if vector[0]:
        return coordinates(vector)
    start = coordinates(points.some_point or ())
    steps = max(dot(row, (1, *start)) // -dot(row, vector) + 1, 0)
    return tuple(exact(a + steps * d) for a, d in zip(start, vector[1:]))


class _Hull:
    """The affine hull of `points`, from both sides."""

    def __init__(self, points: MixedSet) -> None:
        self.points, self.span = points, Span(points.size)
        self.confirmed: list[Row] = []

    def bounds(self) -> list[int]:
        """The least and the greatest dimension that are still possible."""
        width = self.points.size + 1
        return [self.span.dimension, width - 1 - len(Quotient(self.confirmed, width).basis)]

    def complete(self, start: Coordinates, known: list[Row]) -> None:
        """For one open equation after the other, find a point off it or prove that there is none."""
        width, self.confirmed = self.points.size + 1, known
        self._explore(start)
        while self.span.dimension < self.bounds()[1]:
            settled = Quotient(self.confirmed, width)
            equations = Quotient(self.span.equations, width).basis.values()
            equation = min((e for e in equations if any(settled.normal(e))), key=weight)
            for row in (equation, tuple(-a for a in equation)):
                if (vector := self.points.below(row)) is not None:
                    self._explore(_point_at(self.points, row, vector))
                    break
            else:
                self.confirmed.append(equation)

    def _explore(self, start: Coordinates) -> None:
        """Add `start`, and then the neighbours that extend the span, and theirs."""
        self.span.add(start)
        queue = [start]
        while queue:
            limits.require_time()
            for point in self.points.neighbours(queue.pop(), self._is_open):
                self.span.add(point)
                queue.append(point)

    def _is_open(self, j: int) -> bool:
        return any(equation[1 + j] for equation in self.span.equations)
