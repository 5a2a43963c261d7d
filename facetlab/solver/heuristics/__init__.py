"""Feasible solutions from the costs and, once there is one, from the LP's point."""

from facetlab.algebra.expressions import Expression
from facetlab.errors import InputError, note
from facetlab.models.definitions import is_built_in
from facetlab.models.listings import Listing
from facetlab.models.parts import parts_of
from facetlab.solver.heuristics.base import Heuristic
from facetlab.solver.heuristics.closed import repair_and_prune
from facetlab.solver.task import Ones, Stop, Task, Values


def best_guess(task: Task, values: Values, stop: Stop) -> Ones | None:
    """The cheapest solution that a heuristic finds, guided by `values`."""
    # With an image, the costs are not on the problem's letters.
    is_lifted = task.formulation.image is not None
    named = [] if is_lifted else parts_of(Heuristic, task.problem)
    found = [_tested(heuristic, task, values) for heuristic in named]
    if not any(map(is_built_in, named)) and task.closure == "upward" and task.formulation.defining:
        found.append(repair_and_prune(task, values, stop))
    return min((ones for ones in found if ones is not None), key=task.cost, default=None)


def _tested(heuristic: Heuristic, task: Task, values: Values) -> Ones | None:
    problem = task.problem
    solution = heuristic(
        problem.source, Expression(dict(task.costs), task.offset), task.point(values)
    )
    if solution is None:
        return None
    try:
        (point,) = Listing.of(problem, [solution], lambda x: set(x) <= {0, 1}).points
    except InputError as error:
        raise InputError(f"the heuristic {heuristic.name} returned no solution: {error}") from None
    if problem.contains(point):
        return frozenset(variable for variable, value in zip(problem.column, point) if value)
    note(f"the heuristic {heuristic.name} proposed an infeasible point, which is not used")
    return None
