"""Solving a 0/1 problem: reductions, a first solution, one of the two methods, and the final check."""

from collections.abc import Collection
from itertools import takewhile
from math import inf, ulp
from time import perf_counter
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import Number, Row, exact
from facetlab.inequalities.base import Family
from facetlab.models.description import Description
from facetlab.models.instances import described
from facetlab.separation.base import Separator
from facetlab.solver.cutting_planes import Round, cutting_planes
from facetlab.solver.formulations import built_in_builders, formulate
from facetlab.solver.heuristics import best_guess
from facetlab.solver.numerics.precision import tolerance, unit
from facetlab.solver.reductions import presolve
from facetlab.solver.reductions.base import Reduced
from facetlab.solver.results import Outcome, Result
from facetlab.solver.task import Infeasible, Ones, Stop, Task

METHODS = ("branch-and-cut", "cutting-planes")


class Choices(NamedTuple):
    """The keywords of `solve` that choose how to solve. It is `plain` if none was given."""

    method: str = METHODS[0]
    formulation: str | None = None
    families: Collection[str] | None = None
    without: Collection[str] = ()
    extra: Collection[Separator | type[Family]] = ()
    plain: bool = True


def solve_binary(
    problem: Description,
    sign: int,
    costs: Expression,
    rows: list[Inequality],
    choices: Choices,
    deadline: float,
    stop: Stop,
) -> Result:
    """Minimise `costs`, which are `sign` times the objective, subject to further `rows`."""
    method, formulation, families, without, extra, plain = choices

    def cost(ones: Ones) -> Number:
        return exact(costs.value(dict.fromkeys(ones, 1)))

    reduced, branches = Reduced(problem.source, costs), method == METHODS[0]
    # What a reduction leaves is a built-in problem, which has none of the user's parts.
    is_own = formulation is not None and formulation.lower() not in built_in_builders(problem)
    if branches and not (extra or rows or is_own):
        reduced = presolve(problem, costs, stop, may_choose=plain)
    found = [] if reduced.best is None else [reduced.best]
    ceiling = min(map(cost, found), default=inf)
    if reduced.problem is None:
        run, work = Outcome(True, None, inf, inf, 0), {}
    else:
        chosen = reduced.formulation or formulate(
            described(reduced.problem), formulation, None if rows else reduced.costs
        )
        chosen = chosen.completed() if branches else chosen.explicit()
        task = Task(chosen, reduced.costs, families, without, extra)
        task.restrict(rows)
        task.stop = stop
        run, trace = _branch(task, deadline, stop, ceiling) if branches else _cut(task, stop)
        if run.best is not None:
            found.append(reduced.restore(frozenset(chosen.project(dict.fromkeys(run.best, 1)))))
        work = {
            "cuts_by_family": dict(task.cuts),
            "seconds_separating": task.seconds_separating,
            "trace": [Round(sign * b, x and chosen.project(x), cuts) for b, x, cuts in trace],
            "columns": task.columns,
            "first_rows": task.rows if trace and chosen.variables == problem.variables else None,
        }
    best = min(found, key=cost, default=None)
    least = inf if best is None else float(cost(best))
    bound, root = (min(max(b, reduced.bound), least) for b in (run.bound, run.root_bound))
    solution = None if best is None else _checked(problem, best, rows)
    hidden = 0.0 if solution is None else tolerance(costs, problem.column, solution)
    # Costs are whole multiples of a unit, so a bound within less than that leaves no better point.
    agreed = best is None or least - bound < max(hidden, unit(costs.terms.values())) + 4 * ulp(
        least
    )
    return Result(
        problem.source,
        "limit" if not (run.finished and agreed) else "infeasible" if best is None else "optimal",
        None if best is None else sign * cost(best),
        sign * bound if abs(bound) < inf else None,
        solution,
        run.nodes,
        sign * root if abs(root) < inf else None,
        tolerance=hidden,
        **work,  # type: ignore[arg-type]
    )


def _branch(task: Task, deadline: float, stop: Stop, ceiling: Any) -> tuple[Outcome, list[Round]]:
    from facetlab.solver.scip.model import branch_and_cut

    seed = None if task.restricted else _first_solution(task, stop)
    if task.formulation.listed is not None:  # cuts come before columns, as in Algorithm 4
        rounds = (done.cuts for done in cutting_planes(task, stop))
        for cuts in takewhile(lambda cuts: cuts and cuts[0].family != Infeasible.name, rounds):
            task.rows += [cut.inequality for cut in cuts]
    run = branch_and_cut(task, deadline - perf_counter(), stop, seed, ceiling)
    best = min((s for s in (run.best, seed) if s is not None), key=task.cost, default=None)
    return run._replace(best=best), []


def _cut(task: Task, stop: Stop) -> tuple[Outcome, list[Round]]:
    trace = list(cutting_planes(task, stop))
    best, bound = _last_point(task, trace[-1]), trace[-1].bound
    return Outcome(best is not None or bound == inf, best, bound, bound, 0), trace


def _checked(problem: Description, ones: Ones, rows: list[Inequality]) -> Row:
    solution, values = tuple(int(v in ones) for v in problem.column), dict.fromkeys(ones, 1)
    if not problem.contains(solution) or any(row.violation(values) > 0 for row in rows):
        raise RuntimeError(f"the solver accepted {problem.describe(solution)}, which is infeasible")
    return solution


def _first_solution(task: Task, stop: Stop) -> Ones | None:
    """A heuristic's solution or, where points are closed, the extreme point."""
    if task.formulation.listed is not None:  # the heuristic needs all its rows from the start
        plain = formulate(task.problem, None, None)
        task = Task(plain, Expression(task.costs))
    found = best_guess(task, {}, stop)
    if found is None and task.closure:
        corner = [int(task.closure == "upward")] * len(task.problem.column)
        if task.problem.contains(corner):
            return frozenset(v for v, value in zip(task.problem.column, corner) if value)
    return found


def _last_point(task: Task, last: Round) -> Ones | None:
    """The point of the last round, if it is a solution."""
    if last.point is None or not task.point(last.point).is_integral:
        return None
    ones = frozenset(variable for variable, value in last.point.items() if value > 0.5)
    feasible = task.problem.contains([int(v in ones) for v in task.problem.column])
    return ones if feasible and not task.broken(ones) else None
