"""Branch-and-cut: SCIP's tree, with one constraint handler that serves every problem."""

from collections.abc import Mapping
from math import inf
from typing import Any

import pyscipopt as scip
from pyscipopt import SCIP_HEURTIMING, SCIP_RESULT

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.separation.base import Violated
from facetlab.solver.cycles.master import CycleMaster
from facetlab.solver.heuristics import best_guess
from facetlab.solver.numerics.conditioning import carried, weakened
from facetlab.solver.numerics.precision import floating, scale
from facetlab.solver.results import Outcome
from facetlab.solver.scip.callbacks import guarded
from facetlab.solver.task import Ones, Stop, Task

# SCIP sees only the rows so far. These steps would take them for the whole problem.
_UNSOUND_WITH_LAZY_ROWS = {
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
}
# These cost more than they gain on long rows of ones.
_TUNED = {
    "constraints/knapsack/sepafreq": -1,
    "separating/aggregation/freq": -1,
    "heuristics/farkasdiving/freq": -1,
    "propagating/probing/maxprerounds": 0,
}
# Substituting for a carry would bring back the long row that it stands in for. With that
# forbidden, SCIP 10's dual reductions cut off optima.
_KEEP_CARRIES = {
    "presolving/donotaggr": True,
    "presolving/donotmultaggr": True,
    "misc/allowstrongdualreds": False,
}
_STRENGTHENED_DEPTH = 4
_ROWS_IN_FIRST_LP = (
    10_000  # of more rows than this, the LP gets the inequalities only once violated
)


def branch_and_cut(
    task: Task, seconds: float, stop: Stop, seed: Ones | None, ceiling: Any = inf
) -> Outcome:
    """Minimise over `task`, for at most `seconds` and until `stop` says so, from a solution `seed`.

    Solutions that cost `ceiling` or more may be passed over.
    """
    tree = _Tree(task, stop)
    solver = tree.solver
    solver.setParam("limits/time", min(max(seconds, 0), 1e20))
    if seed is not None:
        tree.ceiling = task.cost(seed)
    if seed is not None and task.formulation.listed is None and not task.long_rows:
        solver.addSol(tree.solution(seed, None))
    elif (ceiling := min(ceiling, tree.ceiling)) < inf:
        solver.setObjlimit(float((ceiling - task.offset) * tree.scale))
    try:
        solver.optimize()
        if tree.error is not None:
            raise tree.error
        best = tree.ones(solver.getBestSol()) if solver.getNSols() else None
        finished = solver.getStatus() in ("optimal", "infeasible")
        bound = tree.unscaled(solver.getDualbound())
        root = min(bound, tree.unscaled(solver.getDualboundRoot()))
        return Outcome(finished, best, bound, root, solver.getNTotalNodes())
    finally:
        solver.freeProb()


class _Tree:
    """The SCIP model, and the passage between its solutions and rows and ours."""

    def __init__(self, task: Task, stop: Stop) -> None:
        self.task, self.stop = task, stop
        self.error: BaseException | None = None
        self.ceiling: Any = inf  # the cost of the first solution: no worse one is worth a test
        self.solver = solver = scip.Model()
        solver.hideOutput()
        solver.setParam("misc/catchctrlc", False)
        self.scale = scale(task.costs.values())
        self.variables = {
            variable: self._declare(variable) for variable in task.formulation.variables
        }
        many = len(task.rows) > _ROWS_IN_FIRST_LP
        rows, carries = carried(task.rows, task.continuous)
        self.columns = declare_carries(solver, carries, self.variables)
        for row in rows:
            self.add_constraint(row, initial=not many or row.sense == "==")
        lazy = bool(task.checking or task.long_rows) or not task.formulation.exact
        solver.setParams(_UNSOUND_WITH_LAZY_ROWS if lazy else {})
        solver.setHeuristics(scip.SCIP_PARAMSETTING.FAST)
        solver.setParams(_TUNED)
        if task.formulation.listed is not None:
            solver.includePricer(CycleMaster(self), "cycles", "")
        handler = _Handler(self, lazy)
        solver.includeConshdlr(
            handler, "families", "", 100, -4_000_000, -4_000_000, sepafreq=1, needscons=False
        )
        if task.formulation.listed is None:
            solver.includeHeur(
                _Heuristic(self), "own", "", "Y", timingmask=SCIP_HEURTIMING.AFTERLPNODE
            )

    def _declare(self, variable: Variable) -> Any:
        if variable in self.task.continuous:
            return self.solver.addVar("", "C", *self.task.formulation.ranges[variable])
        return self.solver.addVar(
            vtype="B", obj=float(self.task.costs.get(variable, 0) * self.scale)
        )

    def unscaled(self, bound: float) -> float:
        if self.solver.isInfinity(abs(bound)):
            return inf if bound > 0 else -inf
        return bound / float(self.scale) + float(self.task.offset)

    def values(self, solution: Any = None) -> dict[Variable, float]:
        """The non-zero values in `solution`, by default that of the current LP."""
        read = self.solver.getSolVal
        return {v: a for v, own in self.variables.items() if (a := read(solution, own)) > 1e-9}

    def ones(self, solution: Any = None) -> Ones:
        return frozenset(
            variable for variable, value in self.values(solution).items() if value > 0.5
        )

    def solution(self, ones: Ones, source: Any) -> Any:
        solution = self.solver.createOrigSol(source)
        for variable in self.task.formulation.extend(ones):
            self.solver.setSolVal(solution, self.variables[variable], 1)
        return solution

    def add_constraint(self, row: Inequality, initial: bool = True) -> None:
        self.solver.addCons(constraint(row, self.columns), initial=initial, removable=not initial)

    def add_cuts(self, cuts: list[Violated], forced: bool) -> Any:
        """Add `cuts` to the LP and to the pool, and return SCIP's word for the result."""
        solver, infeasible = self.solver, False
        self.task.cuts.update(cut.family for cut in cuts)
        for terms, *sides in (floating(row) for cut in cuts for row in weakened(cut.inequality)):
            row = solver.createEmptyRowUnspec("", *sides, local=False)
            solver.cacheRowExtensions(row)
            for variable, c in terms.items():
                solver.addVarToRow(row, self.variables[variable], c)
            solver.flushRowExtensions(row)
            infeasible |= solver.addCut(row, forced)
            solver.addPoolCut(row)
            solver.releaseRow(row)
        return SCIP_RESULT.CUTOFF if infeasible else SCIP_RESULT.SEPARATED


def declare_carries(
    solver: Any, carries: Mapping[Variable, Expression], variables: Mapping[Variable, Any]
) -> dict[Variable, Any]:
    """`variables` and the carries. SCIP branches on those last, since the others determine them."""
    solver.setParams(_KEEP_CARRIES if carries else {})
    declared = dict(variables)
    for carry, value in carries.items():
        ends = [
            (float(c) * declared[v].getLbOriginal(), float(c) * declared[v].getUbOriginal())
            for v, c in value.terms.items()
        ]
        low, high = (float(value.constant) + sum(map(pick, ends)) for pick in (min, max))
        bounds = (end if abs(end) < 2**50 else None for end in (low, high))
        declared[carry] = solver.addVar("", "I", *bounds)
        solver.chgVarBranchPriority(declared[carry], -1)
    return declared


def constraint(row: Inequality, variables: Mapping[Variable, Any]) -> Any:
    """`row` over SCIP's `variables`."""
    terms, low, high = floating(row)
    return scip.ExprCons(scip.quicksum(c * variables[v] for v, c in terms.items()), low, high)


class _Handler(scip.Conshdlr):
    def __init__(self, tree: _Tree, lazy: bool) -> None:
        self.tree, self.lazy = tree, lazy
        self.added: set[Inequality] = set()

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        """Rounding a variable either way may break a lazy row, unless the points are closed."""
        problem = self.tree.task.problem
        down, up = {"upward": (positive, negative), "downward": (negative, positive)}.get(
            self.tree.task.closure or "", (positive + negative,) * 2
        )
        for variable in problem.column if self.lazy else ():
            own = self.model.getTransformedVar(self.tree.variables[variable])
            self.model.addVarLocksType(own, kind, down, up)

    @guarded(SCIP_RESULT.INFEASIBLE)
    def conscheck(self, constraints: Any, solution: Any, *flags: Any) -> Any:
        task, ones = self.tree.task, self.tree.ones(solution)
        accepted = not self.lazy or (task.cost(ones) <= self.tree.ceiling and task.accepts(ones))
        return SCIP_RESULT.FEASIBLE if accepted else SCIP_RESULT.INFEASIBLE

    @guarded(SCIP_RESULT.CUTOFF)
    def consenfolp(self, *arguments: Any) -> Any:
        cuts = self.tree.task.enforce(self.tree.ones())
        return self.tree.add_cuts(cuts, forced=True) if cuts else SCIP_RESULT.FEASIBLE

    @guarded(SCIP_RESULT.CUTOFF)
    def consenfops(self, *arguments: Any) -> Any:
        cuts = self.tree.task.enforce(self.tree.ones(), 1)
        for row in {cut.inequality for cut in cuts} - self.added:
            self.added.add(row)
            self.tree.add_constraint(row)
            return SCIP_RESULT.CONSADDED
        return SCIP_RESULT.INFEASIBLE if cuts else SCIP_RESULT.FEASIBLE  # then SCIP branches

    @guarded(SCIP_RESULT.DIDNOTRUN)
    def conssepalp(self, *arguments: Any) -> Any:
        task, deep = self.tree.task, self.model.getDepth() > _STRENGTHENED_DEPTH
        separators = [s for s in task.separators if not deep or s.exact]
        cuts = task.separate(task.point(self.tree.values()), separators) if separators else []
        return self.tree.add_cuts(cuts, forced=False) if cuts else SCIP_RESULT.DIDNOTFIND


class _Heuristic(scip.Heur):
    """It runs at the root, and at ever longer intervals after that."""

    def __init__(self, tree: _Tree) -> None:
        self.tree, self.calls, self.due = tree, 0, 1.0

    @guarded(SCIP_RESULT.DIDNOTRUN)
    def heurexec(self, timing: Any, infeasible: bool) -> Any:
        tree, self.calls = self.tree, self.calls + 1
        solved = self.model.getLPSolstat() == scip.SCIP_LPSOLSTAT.OPTIMAL
        if self.calls < self.due or infeasible or not solved or tree.task.restricted:
            return SCIP_RESULT.DIDNOTRUN
        self.due = 1.3 * self.calls
        ones = best_guess(tree.task, tree.values(), tree.stop)
        found = ones is not None and self.model.trySol(tree.solution(ones, self), printreason=False)
        return SCIP_RESULT.FOUNDSOL if found else SCIP_RESULT.DIDNOTFIND
