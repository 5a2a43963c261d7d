"""`solve`: reductions, a first solution, one of the two methods, and the final check."""

import signal
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from math import inf, isnan
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import largest
from facetlab.errors import InputError
from facetlab.inequalities.base import Family
from facetlab.problems import Problem, VertexSeparator
from facetlab.separation.base import Separator
from facetlab.solver import formulations, vertex_separator
from facetlab.solver.cutting_planes import Round, cutting_planes
from facetlab.solver.heuristics import heuristic
from facetlab.solver.model import Model, Ones
from facetlab.solver.results import Result

METHODS = ("branch-and-cut", "cutting-planes")
_LARGEST_COST = 10**12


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
    sign, costs = _objective(problem, minimize, maximize)
    extra, rows = list(extra), [problem.parse(row) for row in subject_to]
    plain = method == METHODS[0] and not extra and not rows
    fixed, smaller = _reduced(problem, costs) if plain else ((), problem)
    rest = {variable: c for variable, c in costs.terms.items() if variable in smaller.column}
    offset = costs.constant + sum(costs.terms.get(variable, 0) for variable in fixed)
    chosen = formulations.formulation(smaller, formulation)
    model = Model(chosen, Expression(rest, offset), families, without, extra)
    model.restrict(rows)

    trace: list[Round] = []
    with stopper(start + seconds) as stop:
        if method == "cutting-planes":
            trace = list(cutting_planes(model, stop))
            best = _last_point(model, trace[-1])
            bound = root = trace[-1].bound
            finished, nodes = best is not None or bound == inf, 0
        else:
            from facetlab.solver.branch_and_cut import branch_and_cut

            seed = None if rows else _first_solution(model, stop)
            left = start + seconds - perf_counter()
            finished, best, bound, root, nodes = branch_and_cut(model, left, stop, seed)
            best = min((s for s in (best, seed) if s is not None), key=model.cost, default=None)

    solution = objective = None
    if best is not None:
        ones = {*fixed, *chosen.project(dict.fromkeys(best, 1))}
        solution = tuple(int(variable in ones) for variable in problem.column)
        values = dict.fromkeys(ones, 1)
        if not problem.contains(solution) or any(row.violation(values) > 0 for row in rows):
            raise RuntimeError(
                f"the solver accepted {problem.describe(solution)}, which is infeasible"
            )
        objective = sign * (costs.constant + sum(costs.terms.get(variable, 0) for variable in ones))
    return Result(
        problem,
        "limit" if not finished else "infeasible" if best is None else "optimal",
        objective,
        sign * bound if abs(bound) < inf else None,
        solution,
        nodes,
        sign * root if abs(root) < inf else None,
        dict(model.cuts),
        perf_counter() - start,
        model.seconds_separating,
        [Round(sign * b, None if x is None else chosen.project(x), cuts) for b, x, cuts in trace],
    )


@contextmanager
def stopper(deadline: float) -> Iterator[Callable[[], bool]]:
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


def _objective(problem: Problem, minimize: Any, maximize: Any) -> tuple[int, Expression]:
    """The sign that turns the objective into costs, and those costs."""
    if minimize is not None and maximize is not None:
        raise InputError("give either minimize or maximize, not both")
    given = maximize if minimize is None else minimize
    sign = -1 if (problem.maximizes if given is None else minimize is None) else 1
    costs = sign * (problem.objective() if given is None else problem.expression(given))
    if largest(costs.terms.values()) > _LARGEST_COST:
        raise InputError("a cost is above 10^12, which floating point cannot compare reliably")
    return sign, costs


def _reduced(problem: Problem, costs: Expression) -> tuple[Any, Problem]:
    """Variables that are 1 in some optimum, and the problem that is left."""
    if type(problem) is not VertexSeparator:
        return (), problem
    variables = problem.x.variables
    taken, smaller = vertex_separator.reduce(
        problem, {v: costs.terms.get(x, 0) for v, x in variables.items()}
    )
    return [variables[v] for v in taken], smaller


def _first_solution(model: Model, stop: Callable[[], bool]) -> Ones | None:
    """A heuristic's solution or, where points are closed, the extreme point."""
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
