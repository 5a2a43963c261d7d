"""SCIP picks a program's integers, and each answer is held to its exact value."""

from collections.abc import Mapping
from fractions import Fraction
from math import inf
from time import perf_counter
from typing import Any, NamedTuple

import pyscipopt as scip

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.algebra.numbers import Coordinates, Number, Row, absolute, coordinates, exact
from facetlab.algebra.space import Space
from facetlab.models.programs import Program
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.solver.numerics.big_m import Switch, implied_bounds
from facetlab.solver.numerics.conditioning import carried
from facetlab.solver.numerics.precision import agrees, is_fine, scale
from facetlab.solver.scip.model import constraint, declare_carries
from facetlab.solver.task import Stop


class Unreliable(Exception):
    """SCIP has failed, or has said what exact arithmetic contradicts."""


class _Answer(NamedTuple):
    """What SCIP says: a status, a bound, and the integer variables of its best solution, unrounded."""

    status: str
    bound: float
    integers: dict[Variable, float] | None


class _Part(NamedTuple):
    """The points with some `added` rows and `fixed` integers, of which none costs less than `bound`."""

    bound: float
    added: list[Inequality]
    fixed: dict[Variable, int]


class GuidedSearch:
    """It has the attributes of `ExactTree`. The points are exact, and the bounds are SCIP's.

    Rounding SCIP's integers may spoil its solution, and then its bound belongs to no real point.
    The search then branches on the variable whose rounding mattered most, and asks again.
    """

    def __init__(
        self, program: Program, costs: Expression, rows: list[Inequality], deadline: float
    ) -> None:
        self.program, self.costs, self.rows, self.deadline = program, costs, rows, deadline
        self.best: Coordinates | None = None
        self.value: Any = inf
        self.ray: Row | None = None
        self.nodes = 0
        self._binary = {v for v, ends in program.bounds.items() if ends == (0, 1)} - {
            *program.continuous
        }
        self._open = [_Part(-inf, [], {})]

    @property
    def finished(self) -> bool:
        """Whether no better point is left."""
        return not self._open

    @property
    def bound(self) -> Any:
        """No point costs less."""
        return -inf if self.ray else min([self.value, *(part.bound for part in self._open)])

    def run(self, stop: Stop) -> None:
        """Go on until it is finished or `stop` says so."""
        while self._open and not stop():
            bound, added, fixed = self._open.pop()
            if self._settles(bound):
                continue
            if len(fixed) + len(self.program.continuous) == len(self.program.column):
                self._complete(fixed)
                continue

            # Ask SCIP, and make an exact point of its rounded integers.
            status, proved, integers = self._ask([*self.rows, *added], fixed, stop)
            if status in ("unbounded", "inforunbd"):
                self._take_ray()
                self._open = [_Part(-inf, [], {})]
                continue
            if integers is not None:
                self._complete(fixed | {v: round(a) for v, a in integers.items()})

            # If that point falls short of the bound, one variable splits the part in three.
            bound = max(bound, proved)
            if status not in ("optimal", "infeasible"):
                self._open.append(_Part(bound, added, fixed))
                if status != "nodelimit":
                    return
            elif integers is not None and not self._settles(bound):
                variable = self._offending(integers)
                x, a = Expression({variable: 1}), round(integers[variable])
                self._open += [
                    _Part(bound, [*added, row], fixed) for row in (x <= a - 1, x >= a + 1)
                ]
                self._open.append(_Part(bound, added, fixed | {variable: a}))

    def _settles(self, bound: float) -> bool:
        return self.best is not None and agrees(
            self.costs, dict(zip(self.program.column, self.best)), bound
        )

    def _offending(self, integers: dict[Variable, float]) -> Variable:
        weights: dict[Variable, Number] = dict.fromkeys(integers, 0)
        for terms in (self.costs.terms, *(row.terms for row in self.rows)):
            for variable in weights.keys() & terms.keys():
                weights[variable] = max(weights[variable], absolute(terms[variable]))
        return max(
            integers, key=lambda v: (abs(integers[v] - round(integers[v])) * weights[v], weights[v])
        )

    def _take_ray(self) -> None:
        """Confirm that the costs fall on a ray. Then any point shows the program to be unbounded."""
        lp = LinearProgram(len(self.program.column), *self.program.system(self.rows))
        vector = lp.lowest(self.program.row(self.costs >= 0))
        if vector is None or vector[0]:
            raise Unreliable
        self.ray, self.costs = vector[1:], Expression()

    def _complete(self, integers: Mapping[Variable, Number]) -> None:
        """Solve exactly for the continuous variables, and keep the point if it is the best."""
        values = {**integers, **_forced([_fixed_row(row, integers) for row in self.rows])}
        rest = Space(v for v in self.program.column if v not in values)
        rows = dict.fromkeys(_fixed_row(row, values) for row in self.rows)
        lp = LinearProgram(len(rest.column), *rest.system(rows))
        if (vector := lp.lowest(rest.row(_fixed(self.costs, values) >= 0))) is None:
            return
        if not vector[0]:
            steps = dict(zip(rest.column, vector[1:]))
            self.ray = tuple(steps.get(v, 0) for v in self.program.column)
            self.costs, self._open, vector = Expression(), [], lp.point()
        values |= zip(rest.column, coordinates(vector))
        if (value := self.costs.value(values)) < self.value or self.ray:
            self.best, self.value = tuple(values[v] for v in self.program.column), value

    def _switched(
        self, rows: list[Inequality], costs: Expression
    ) -> tuple[list[Inequality], list[Switch]]:
        """The plain rows, and the switches with an M that suits the points as good as the best."""
        found = [Switch.of(row, self._binary, self.program.continuous) for row in rows]
        cutoff = [] if self.best is None else [costs <= self.value]
        bounds = implied_bounds([*rows, *cutoff]) if any(found) else {}
        plain = [row for row, switch in zip(rows, found) if switch is None]
        return plain, [switch.tightened(bounds) for switch in found if switch is not None]

    def _ask(self, rows: list[Inequality], fixed: dict[Variable, int], stop: Stop) -> _Answer:
        continuous, binary, costs = self.program.continuous, self._binary, _fixed(self.costs, fixed)
        rows, switches = self._switched([_fixed_row(row, fixed) for row in rows], costs)
        rows, carries = carried(rows, continuous)
        fine = any(is_fine(row.terms.values()) for row in rows)
        rows += [switch.row() for switch in switches]
        model, factor = scip.Model(), scale(costs.terms.values())
        model.hideOutput()
        model.setParam("misc/catchctrlc", False)  # SCIP would report it on standard output
        model.includeEventhdlr(_Watch(stop), "watch", "")
        model.setParam("limits/time", min(max(self.deadline - perf_counter(), 0), 1e20))
        if fine:  # presolving such rows may ignore the time limit
            model.setPresolve(scip.SCIP_PARAMSETTING.OFF)
        variables = {
            v: model.addVar(
                "",
                "C" if v in continuous else "B" if v in binary else "I",
                *((0, 1) if v in binary else (None, None)),
                float(factor * costs.terms.get(v, 0)),
            )
            for v in self.program.column
            if v not in fixed
        }
        variables = declare_carries(model, carries, variables)
        model.addConss([constraint(row, variables) for row in rows])
        for variable, value, rest, _ in switches:
            model.addConsIndicator(
                constraint(rest <= 0, variables), variables[variable], bool(value)
            )
        if not self.nodes and any(switch.is_huge for switch in switches):
            model.setParam("limits/nodes", 1)  # for a first solution, whose cost may tighten M
        try:
            model.optimize()
        except Exception:  # PySCIPOpt has no narrower class for a failed LP
            raise Unreliable from None
        self.nodes += max(model.getNTotalNodes(), 1)
        bound, integers = model.getDualbound(), None
        if model.getNSols():
            best = model.getBestSol()
            open_ = (v for v in self.program.column if v not in continuous and v not in fixed)
            integers = {v: best[variables[v]] for v in open_}
        if model.isInfinity(abs(bound)):
            return _Answer(model.getStatus(), bound * inf, integers)
        return _Answer(model.getStatus(), bound / float(factor) + float(costs.constant), integers)


class _Watch(scip.Eventhdlr):
    """Lets Python see Ctrl-C while SCIP runs."""

    def __init__(self, stop: Stop) -> None:
        self.stop = stop

    def eventinit(self) -> None:
        events = scip.SCIP_EVENTTYPE
        for event in (events.PRESOLVEROUND, events.LPEVENT, events.NODEFOCUSED):
            self.model.catchEvent(event, self)

    def eventexec(self, event: Any) -> None:
        if self.stop():
            self.model.interruptSolve()


def _fixed(expression: Expression, values: Mapping[Variable, Number]) -> Expression:
    terms = {variable: c for variable, c in expression.terms.items() if variable not in values}
    return Expression(terms, expression.value(values))


def _fixed_row(row: Inequality, values: Mapping[Variable, Number]) -> Inequality:
    return _fixed(row.lhs, values).compare(row.sense, row.rhs)


def _forced(rows: list[Inequality]) -> dict[Variable, Number]:
    """The variables that bounds leave one value. Taking them out keeps the exact LP small."""
    bounds = {
        (variable, exact(Fraction(half.rhs, c)), (c > 0) == (half.sense == ">="))
        for row in rows
        if len(row.terms) == 1
        for half in row.halves()
        for variable, c in half.terms.items()
    }
    return {v: a for v, a, is_lower in bounds if is_lower and (v, a, False) in bounds}
