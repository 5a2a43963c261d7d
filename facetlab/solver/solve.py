"""`solve`: reductions, a first solution, one of the two methods, and the final check."""

import signal
import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, takewhile
from math import inf, isnan
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import Number, Row, exact
from facetlab.errors import InputError
from facetlab.inequalities.base import Family
from facetlab.problems import IntegerProgram, Problem
from facetlab.separation.base import Separator
from facetlab.solver import formulations
from facetlab.solver.cutting_planes import Round, cutting_planes
from facetlab.solver.exhaustive import is_small, solve_exhaustively
from facetlab.solver.heuristics import heuristic
from facetlab.solver.model import Infeasible, Model, Ones, Stop
from facetlab.solver.objectives import signed_costs
from facetlab.solver.precision import is_fine, require_moderate, tolerance
from facetlab.solver.presolve import presolve
from facetlab.solver.programs import solve_program
from facetlab.solver.reductions.base import Reduced
from facetlab.solver.results import Outcome, Result

METHODS = ("branch-and-cut", "cutting-planes")


def solve(
    problem: Problem,
    *,
    minimize: Expression | str | None = None,
    maximize: Expression | str | None = None,
    subject_to: Iterable[Inequality | str] = (),
    method: str = "branch-and-cut",
    formulation: str | None = None,
    time_limit: float | None = None,
    families: Collection[str] | None = None,
    without: Collection[str] = (),
    extra: Iterable[Separator | type[Family]] = (),
) -> Result:
    """Optimise over `problem`: its own objective unless one is given, `subject_to` further rows.

    `families` replaces the families that are separated, and `without` leaves some out.
    Branch-and-cut still uses those that define the problem on integer points, so it stays correct.
    `extra` adds your own separators and families. A time limit or Ctrl-C gives the best so far.

    Examples
    --------
    >>> import networkx as nx
    >>> from facetlab import StableSet
    >>> solve(StableSet(nx.petersen_graph())).objective
    4
    """
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}: choose {' or '.join(METHODS)}")
    if time_limit is not None and (isnan(time_limit) or time_limit < 0):
        raise InputError(f"the time limit must not be negative, and is {time_limit}")
    start, seconds = perf_counter(), inf if time_limit is None else time_limit
    sign, costs = signed_costs(problem, minimize, maximize)
    extra, rows = list(extra), [problem.parse(row) for row in subject_to]

    program = problem if isinstance(problem, IntegerProgram) else None
    plain = method == METHODS[0] and not (formulation or without or extra) and families is None
    if program is None or not program.is_linear:
        stated = [*rows, *(row for _, row in (program.stated if program else ()))]
        numbers = [[row.rhs, *row.terms.values()] for row in stated]
        if plain and is_small(problem) and any(map(is_fine, [[*costs.terms.values()], *numbers])):
            with stopper(start + seconds) as stop:
                return solve_exhaustively(problem, sign, costs, rows, stop)
        require_moderate(costs.terms.values(), "a cost")
        require_moderate(chain(*numbers), "a number in a row or a bound")
    if program is not None and (program.is_linear or not program.is_binary):
        if not plain:
            raise InputError("the choice of a method, formulation or family needs 0/1 variables")
        return solve_program(program, sign, costs, rows, seconds)

    def cost(ones: Ones) -> Number:
        return exact(costs.value(dict.fromkeys(ones, 1)))

    with stopper(start + seconds) as stop:
        reduced, branches = Reduced(problem, costs), method == METHODS[0]
        if branches and not extra and not rows:
            reduced = presolve(problem, costs, stop, may_choose=plain)
        found = [] if reduced.best is None else [reduced.best]
        ceiling = min(map(cost, found), default=inf)
        if reduced.problem is None:
            run, work = Outcome(True, None, inf, inf, 0), {}
        else:
            chosen = reduced.formulation or formulations.formulation(
                reduced.problem, formulation, None if rows else reduced.costs
            )
            chosen = chosen.completed() if branches else chosen.explicit()
            model = Model(chosen, reduced.costs, families, without, extra)
            model.restrict(rows)
            model.stop = stop
            run, trace = (
                _branch(model, start + seconds, stop, ceiling) if branches else _cut(model, stop)
            )
            if run.best is not None:
                found.append(reduced.restore(frozenset(chosen.project(dict.fromkeys(run.best, 1)))))
            work = {
                "cuts_by_family": dict(model.cuts),
                "seconds_separating": model.seconds_separating,
                "trace": [Round(sign * b, x and chosen.project(x), cuts) for b, x, cuts in trace],
                "columns": model.columns,
                "first_rows": model.rows
                if trace and chosen.variables == problem.variables
                else None,
            }
    best = min(found, key=cost, default=None)
    least = inf if best is None else float(cost(best))
    bound, root = (min(max(b, reduced.bound), least) for b in (run.bound, run.root_bound))
    solution = None if best is None else _checked(problem, best, rows)
    return Result(
        problem,
        "limit" if not run.finished else "infeasible" if best is None else "optimal",
        None if best is None else sign * cost(best),
        sign * bound if abs(bound) < inf else None,
        solution,
        run.nodes,
        sign * root if abs(root) < inf else None,
        seconds=perf_counter() - start,
        tolerance=tolerance(costs, problem.column, solution or ()),
        **work,  # type: ignore[arg-type]
    )


def _branch(model: Model, deadline: float, stop: Stop, ceiling: Any) -> tuple[Outcome, list[Round]]:
    from facetlab.solver.branch_and_cut import branch_and_cut

    seed = None if model.restricted else _first_solution(model, stop)
    if model.formulation.listed is not None:  # cuts come before columns, as in Algorithm 4
        rounds = (done.cuts for done in cutting_planes(model, stop))
        for cuts in takewhile(lambda cuts: cuts and cuts[0].family != Infeasible.name, rounds):
            model.rows += [cut.inequality for cut in cuts]
    run = branch_and_cut(model, deadline - perf_counter(), stop, seed, ceiling)
    best = min((s for s in (run.best, seed) if s is not None), key=model.cost, default=None)
    return run._replace(best=best), []


def _cut(model: Model, stop: Stop) -> tuple[Outcome, list[Round]]:
    trace = list(cutting_planes(model, stop))
    best, bound = _last_point(model, trace[-1]), trace[-1].bound
    return Outcome(best is not None or bound == inf, best, bound, bound, 0), trace


def _checked(problem: Problem, ones: Ones, rows: list[Inequality]) -> Row:
    solution, values = tuple(int(v in ones) for v in problem.column), dict.fromkeys(ones, 1)
    if not problem.contains(solution) or any(row.violation(values) > 0 for row in rows):
        raise RuntimeError(f"the solver accepted {problem.describe(solution)}, which is infeasible")
    return solution


@contextmanager
def stopper(deadline: float) -> Iterator[Stop]:
    """A function that says whether time is up or Ctrl-C was pressed. A second Ctrl-C raises."""
    pressed: list[Any] = []

    def note(*_: Any) -> None:
        if pressed:
            raise KeyboardInterrupt
        pressed.append(True)

    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, note)
    try:
        yield lambda: bool(pressed) or perf_counter() > deadline
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _first_solution(model: Model, stop: Stop) -> Ones | None:
    """A heuristic's solution or, where points are closed, the extreme point."""
    if model.formulation.listed is not None:  # the heuristic needs all its rows from the start
        plain = formulations.formulation(model.problem, None, None)
        model = Model(plain, Expression(model.costs))
    found = heuristic(model, {}, stop)
    if found is None and model.problem.closed:
        corner = [int(model.problem.closed == "upward")] * len(model.problem.column)
        if model.problem.contains(corner):
            return frozenset(v for v, value in zip(model.problem.column, corner) if value)
    return found


def _last_point(model: Model, last: Round) -> Ones | None:
    """The point of the last round, if it is a solution."""
    if last.point is None or not model.point(last.point).is_integral:
        return None
    ones = frozenset(variable for variable, value in last.point.items() if value > 0.5)
    return ones if model.problem.contains([int(v in ones) for v in model.problem.column]) else None
