"""The cutting-plane method: solve the LP, add the cuts of one family, and repeat."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import inf
from typing import NamedTuple

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import coordinates
from facetlab.algebra.space import Space
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.separation.base import Point, Violated
from facetlab.solver.numerics.conditioning import weakened
from facetlab.solver.numerics.precision import floating, scale
from facetlab.solver.task import Task


class Round(NamedTuple):
    """The optimum of one LP, and the cuts that remove its point. An infeasible LP has no point."""

    bound: float
    point: dict[Variable, float] | None
    cuts: list[Violated]


def cutting_planes(task: Task, stop: Callable[[], bool]) -> Iterator[Round]:
    """The rounds, until no separator finds a cut or `stop` says so."""
    lp = _LP(task)
    lp.add(task.rows)
    while True:
        bound, values = lp.solve()
        if values is None:
            yield Round(inf, None, [])
            return
        point = task.point(values)
        cuts = task.separate(point, task.separators)
        cuts = [cut for cut in cuts if _bites(cut.inequality, point)]
        if not cuts and point.is_integral and (task.long_rows or not task.formulation.exact):
            cuts = task.enforce(frozenset(v for v in values if values[v] > 0.5))
        yield Round(bound, values, cuts)
        if not cuts or stop():
            return
        lp.add([cut.inequality for cut in cuts])
        task.cuts.update(cut.family for cut in cuts)


def _bites(row: Inequality, point: Point) -> bool:
    """Whether the form of `row` that the LP gets still cuts off `point`."""
    return any(point.violation(short) > point.tolerance for short in weakened(row))


class _LP:
    """SCIP's LP solver, which starts each round from the last basis."""

    def __init__(self, task: Task) -> None:
        from pyscipopt import LP

        self.lp, self.costs = LP(), Expression(task.costs, task.offset)
        self.rows: list[Inequality] = []
        self.bounds = {
            v: (0, 1) if v in task.problem.column else task.formulation.bounds(v)
            for v in task.formulation.variables
        }
        self.scale = scale(task.costs.values())
        self.column = {variable: j for j, variable in enumerate(task.formulation.variables)}
        for variable, (low, high) in self.bounds.items():
            self.lp.addCol(
                [],
                float(task.costs.get(variable, 0) * self.scale),
                -self.lp.infinity() if low is None else low,
                self.lp.infinity() if high is None else high,
            )

    def add(self, rows: list[Inequality]) -> None:
        self.rows += rows
        for terms, low, high in (floating(short) for row in rows for short in weakened(row)):
            self.lp.addRow(
                [(self.column[variable], c) for variable, c in terms.items()],
                -self.lp.infinity() if low is None else low,
                self.lp.infinity() if high is None else high,
            )

    def solve(self) -> tuple[float, dict[Variable, float] | None]:
        """The optimum. An LP is infeasible only with a dual ray; one that fails is solved exactly."""
        with suppress(Exception):  # PySCIPOpt has no narrower class for a failed LP
            value = self.lp.solve()
            if self.lp.isPrimalFeasible() and self.lp.isOptimal():
                point = {v: a for v, a in zip(self.column, self.lp.getPrimal()) if a > 1e-9}
                return value / float(self.scale) + float(self.costs.constant), point
            if self.lp.getDualRay():
                return inf, None
        return self._solve_exactly()

    def _solve_exactly(self) -> tuple[float, dict[Variable, float] | None]:
        space, rows = Space(self.column), list(self.rows)
        for variable, (low, high) in self.bounds.items():
            rows += [] if low is None else [space.term(variable) >= low]
            rows += [] if high is None else [space.term(variable) <= high]
        lp = LinearProgram(len(self.column), *space.system(rows))
        if (vector := lp.lowest(space.row(self.costs >= 0))) is None:
            return inf, None
        values = dict(zip(self.column, coordinates(vector)))
        return float(self.costs.value(values)), {v: float(a) for v, a in values.items() if a}
