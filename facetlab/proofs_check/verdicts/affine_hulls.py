"""A verdict from minima alone, with exact ranks (as in Walter's IPO, 2016)."""

from dataclasses import replace

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Coordinates, Row, dot
from facetlab.algebra.quotient import Quotient, weight
from facetlab.enumeration.span import Span
from facetlab.proofs_check.verdicts.oracle import Oracle, Unfinished
from facetlab.proofs_check.verdicts.verdict import Verdict, conclude, unfinished


def check_by_oracle(oracle: Oracle, inequality: Inequality) -> Verdict:
    """The verdict, or ``unknown`` with the bounds reached if the oracle's time or work runs out."""
    problem, row = oracle.problem, oracle.problem.row(inequality)
    whole, face = _AffineHull(oracle), _AffineHull(oracle, row)
    best, ray, optimal = None, None, False
    try:
        best, ray = oracle.least(row)
        optimal = True
        if best is not None:
            whole.complete(best, [])
            if dot(row, (1, *best)) == 0:
                face.complete(best, [*whole.confirmed, row])
    except Unfinished as stop:
        best = best if optimal else stop.point
        verdict = unfinished(problem, inequality, best, optimal, whole.bounds(), face.bounds())
    else:
        verdict = conclude(problem, inequality, best, whole.span, face.span, ray)
    return replace(verdict, proof=oracle.proof)


class _AffineHull:
    """That of the points, or of those that are tight for the valid row `face`, from both sides."""

    def __init__(self, oracle: Oracle, face: Row | None = None) -> None:
        self.oracle, self.face, self.width = oracle, face, oracle.size + 1
        self.span = Span(oracle.size)
        self.confirmed: list[Row] = []

    def bounds(self) -> list[int]:
        """The least and the greatest dimension that are still possible."""
        rank = len(Quotient(self.confirmed, self.width).basis)
        return [self.span.dimension, self.width - 1 - rank]

    def complete(self, start: Coordinates, known: list[Row]) -> None:
        """For one open equation after the other, find a point off it or show that there is none."""
        self.confirmed = known
        self.oracle.explore(self.span, start, self.face)
        while self.span.dimension < self.bounds()[1]:
            settled = Quotient(self.confirmed, self.width)
            equations = Quotient(self.span.equations, self.width).basis.values()
            for equation in sorted(equations, key=weight):
                if any(settled.normal(equation)):
                    if (point := self.oracle.off(equation, self.face)) is not None:
                        self.oracle.explore(self.span, point, self.face)
                        break
                    self.confirmed.append(equation)
                    settled = Quotient(self.confirmed, self.width)
