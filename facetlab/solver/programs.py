"""Programs with general integer or continuous variables: which search to believe."""

from contextlib import suppress
from itertools import count
from math import inf
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import exact
from facetlab.errors import LimitError
from facetlab.models.programs import Program
from facetlab.runtime import limits
from facetlab.solver.exact_tree import ExactTree
from facetlab.solver.numerics.conditioning import is_long
from facetlab.solver.numerics.precision import EXACT_SECONDS, has_fine, require_moderate, tolerance
from facetlab.solver.results import Result
from facetlab.solver.task import Stop

_EXACT_ENTRIES = 100_000  # in a larger table, the exact tree gets nowhere in its time
_FIRST_ENTRIES = 2_000  # with unbounded integers, it goes first in a table of up to this size
_FIRST_NODES = 500
_HEAD_START = 2_000  # events of SCIP, before the exact tree takes turns with it


def solve_program(
    program: Program,
    sign: int,
    costs: Expression,
    more: list[Inequality],
    deadline: float,
    stop: Stop,
) -> Result:
    """Minimise `costs`, which are `sign` times the objective, subject to `more` rows.

    Where the numbers are fine, the exact tree gets a few seconds before SCIP is asked. It goes on
    to the end if SCIP fails or misses a point that the tree has found. Among unbounded integers
    only the exact tree is sure to end, so there the two take turns.
    """
    start, rows = perf_counter(), [*(row for _, row in program.stated), *more]
    tree = ExactTree(program, costs, rows)
    search: Any = tree
    entries = len(rows) * len(program.column)
    may_not_end = entries <= _EXACT_ENTRIES and any(
        None in ends for v, ends in program.bounds.items() if v not in program.continuous
    )

    # The exact tree goes first: to the end for an LP, and for a while where the numbers are fine
    # or a small program's integers lack bounds.
    if program.is_linear:
        tree.run(bool)
    elif entries <= _EXACT_ENTRIES and (
        has_fine(costs, rows) or any(is_long(row, program.continuous) for row in rows)
    ):
        with suppress(LimitError), limits.budget(min(EXACT_SECONDS, deadline - start)):
            tree.run(stop)
    elif may_not_end and entries <= _FIRST_ENTRIES:
        _advance(tree, _FIRST_NODES, deadline, stop)

    # SCIP takes over, and hands back if it fails or misses what the tree has found.
    if not tree.finished and not stop():
        from facetlab.solver.scip.tree import GuidedSearch, Unreliable

        require_moderate(costs, rows)
        try:
            search = GuidedSearch(program, costs, rows, deadline)
            search.run(_in_turns(tree, entries, deadline, stop) if may_not_end else stop)
            if tree.finished:
                search = tree
            if search.finished and not search.ray and (tree.ray or tree.value < search.value):
                raise Unreliable
        except Unreliable:
            search = tree
            with suppress(limits.OutOfTime), limits.budget(deadline - perf_counter()):
                tree.run(stop)

    # The better point and the better bound of the two count.
    found = min(search, tree, key=lambda s: s.value).best
    best = None if search.ray else found
    status: Any = "infeasible" if found is None else "unbounded" if search.ray else "optimal"
    objective = None if best is None else exact(sign * costs.value(dict(zip(program.column, best))))
    bound = min(max(search.bound, tree.bound), tree.value)
    return Result(
        program,
        status if search.finished else "limit",
        objective,
        None if abs(bound) == inf else objective if search.finished else sign * float(bound),  # type: ignore[arg-type]
        best,
        0 if program.is_linear else search.nodes,
        seconds=perf_counter() - start,
        proof="exact" if search is tree else "solver",
        tolerance=0 if search is tree or not best else tolerance(costs, program.column, best),
        ray=search.ray if search.finished and status == "unbounded" else None,
    )


def _advance(tree: ExactTree, nodes: int, deadline: float, stop: Stop) -> None:
    """Let the tree solve up to so many further nodes."""
    last = tree.nodes + nodes
    with suppress(LimitError), limits.budget(deadline - perf_counter()):
        tree.run(lambda: tree.nodes >= last or stop())


def _in_turns(tree: ExactTree, entries: int, deadline: float, stop: Stop) -> Stop:
    """What SCIP asks at each event. Now and then it advances the tree, whose end stops SCIP too."""
    events, period = count(-_HEAD_START), 20 + entries // 20

    def take_turn() -> bool:
        event = next(events)
        if event >= 0 and event % period == 0:
            _advance(tree, 5, deadline, stop)
        return tree.finished or stop()

    return take_turn
