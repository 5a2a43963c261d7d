"""The cutting-plane method: solve the LP, add the cuts of one family, and repeat."""

from collections.abc import Callable, Iterator
from math import inf
from typing import NamedTuple

from facetlab.algebra.expressions import Inequality, Variable
from facetlab.separation.base import Violated
from facetlab.solver.model import Model
from facetlab.solver.precision import floating, scale


class Round(NamedTuple):
    """The optimum of one LP, and the cuts that remove its point. An infeasible LP has no point."""

    bound: float
    point: dict[Variable, float] | None
    cuts: list[Violated]


def cutting_planes(model: Model, stop: Callable[[], bool]) -> Iterator[Round]:
    """The rounds, until no separator finds a cut or `stop` says so."""
    lp = _LP(model)
    lp.add(model.rows)
    while True:
        bound, values = lp.solve()
        if values is None:
            yield Round(inf, None, [])
            return
        point = model.point(values)
        cuts = model.separate(point, model.separators)
        if not cuts and point.is_integral and not model.formulation.exact:
            cuts = model.enforce(frozenset(v for v in values if values[v] > 0.5))
        yield Round(bound, values, cuts)
        if not cuts or stop():
            return
        lp.add([cut.inequality for cut in cuts])
        model.cuts.update(cut.family for cut in cuts)


class _LP:
    """SCIP's LP solver, which starts each round from the last basis."""

    def __init__(self, model: Model) -> None:
        from pyscipopt import LP

        self.lp, self.offset = LP(), float(model.offset)
        self.scale = scale(model.costs.values())
        self.column = {variable: j for j, variable in enumerate(model.formulation.variables)}
        for variable in self.column:
            low, high = (
                (0, 1) if variable in model.problem.column else model.formulation.bounds(variable)
            )
            self.lp.addCol(
                [],
                float(model.costs.get(variable, 0) * self.scale),
                -self.lp.infinity() if low is None else low,
                self.lp.infinity() if high is None else high,
            )

    def add(self, rows: list[Inequality]) -> None:
        for terms, low, high in map(floating, rows):
            self.lp.addRow(
                [(self.column[variable], c) for variable, c in terms.items()],
                -self.lp.infinity() if low is None else low,
                self.lp.infinity() if high is None else high,
            )

    def solve(self) -> tuple[float, dict[Variable, float] | None]:
        value = self.lp.solve()
        if not self.lp.isPrimalFeasible():
            return inf, None
        return value / float(self.scale) + self.offset, {
            v: a for v, a in zip(self.column, self.lp.getPrimal()) if a > 1e-9
        }
