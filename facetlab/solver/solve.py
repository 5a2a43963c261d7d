"""`solve`, and the choice of its engine."""

import signal
import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from math import inf, isnan
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import exact
from facetlab.errors import InputError
from facetlab.inequalities.base import Family
from facetlab.models.description import Description
from facetlab.models.instances import Instance, described
from facetlab.models.parts import parts_of
from facetlab.models.routes import PROOF_WORK, is_provable
from facetlab.separation.base import Separator
from facetlab.solver.exhaustive import is_small, solve_exhaustively, solve_over_generators
from facetlab.solver.formulated import METHODS, Choices, solve_binary
from facetlab.solver.heuristics.base import Heuristic
from facetlab.solver.numerics.conditioning import is_long
from facetlab.solver.numerics.precision import (
    EXACT_SECONDS,
    TooLarge,
    has_fine,
    require_moderate,
    scale,
    unit,
)
from facetlab.solver.objectives import signed_costs
from facetlab.solver.programs import solve_program
from facetlab.solver.proofs.optima import proved
from facetlab.solver.results import Result
from facetlab.solver.task import Stop

_SETTLED = 200  # with more variables, a second search for a last digit is left out
_GLANCE = 2  # and a proof that nobody asked for gets only so many seconds


def solve(
    problem: Instance,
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
    prove: bool = False,
) -> Result:
    """Optimise a linear objective over a problem or a model.

    Parameters
    ----------
    problem
        A problem, a model or a program.
    minimize, maximize
        An objective, as an expression or as text. Give at most one. By default it is the problem's
        own.
    subject_to
        Further rows that the solution must satisfy, as inequalities or as text.
    method
        It is ``"branch-and-cut"``, or ``"cutting-planes"``, which never branches and records its
        rounds.
    formulation
        One of the names that `formulations` lists, in place of the default.
    time_limit
        The number of seconds after which the best solution so far is returned, as it is on Ctrl-C.
    families
        The names of the families to separate, in place of the default. Branch-and-cut still applies
        those that define the problem to integer points, so it stays correct.
    without
        The names of families that are not to be separated.
    extra
        Your own separators and families.
    prove
        Whether the exact tree then proves the result, which `certificate` can write down.

    Returns
    -------
    Result
        The status, the best solution, the bound, and figures on the search.

    Examples
    --------
    >>> import networkx as nx
    >>> import facetlab as fl
    >>> fl.solve(fl.StableSet(nx.petersen_graph())).objective
    4
    """
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}: choose {' or '.join(METHODS)}")
    if time_limit is not None and (isnan(time_limit) or time_limit < 0):
        raise InputError(f"the time limit must not be negative, and is {time_limit}")
    own = described(problem)
    start, seconds = perf_counter(), inf if time_limit is None else time_limit
    sign, costs = signed_costs(own, minimize, maximize)
    extra, rows = list(extra), [own.parse(row) for row in subject_to]

    if not costs.terms.keys() <= own.column.keys():  # they are on auxiliary variables too
        if (program := own.whole_program) is None:
            raise InputError("an objective on auxiliary variables needs a model of rows alone")
        whole = solve(program, subject_to=rows, method=method, time_limit=time_limit, prove=prove)
        return replace(_projected(whole, own), trace=[], first_rows=None)

    plain = method == METHODS[0] and not (formulation or without or extra) and families is None
    choices = Choices(method, formulation, families, without, extra, plain)
    with stopper(start + seconds) as stop:
        exactly = partial(proved, own, sign=sign, costs=costs, rows=rows, stop=stop)

        # Solve. Numbers that are too large for floating point go straight to the exact tree.
        try:
            result = _route(own, sign, costs, rows, choices, start + seconds, stop)
        except TooLarge:
            if not (plain and is_provable(own)):
                raise
            work = inf if prove or time_limit is not None else PROOF_WORK
            result = exactly(
                Result(problem, "limit", None, None, None), deadline=start + seconds, work=work
            )
            if result.proof != "exact":
                raise

        # Prove the result if that is asked for, and try it briefly if the costs are too fine to trust.
        if result.evidence is None and (prove or (result.tolerance and plain and is_provable(own))):
            wait = EXACT_SECONDS if len(own.column) <= _SETTLED else _GLANCE
            soon = inf if prove else perf_counter() + wait
            result = exactly(result, deadline=min(start + seconds, soon))

        # Close a gap that is left by asking for a cheaper point.
        if result.status == "limit" and result.solution and not result.trace and not stop():
            # There is time left, so the solver's bound has fallen short of its solution.
            result = _settled(result, sign, costs, rows, start + seconds, stop)
        elif result.tolerance and plain and not stop() and len(own.column) <= _SETTLED:
            soon = min(start + seconds, perf_counter() + EXACT_SECONDS)
            with suppress(InputError):  # costs may be too long for a row of general integers
                result = _settled(result, sign, costs, rows, soon, stop)
    return replace(result, seconds=perf_counter() - start)


def minimum(
    problem: Description,
    costs: Expression,
    rows: list[Inequality],
    deadline: float,
    is_spent: Stop = bool,
) -> Result:
    """The least `costs` over integer points, with no tolerance however long the numbers are.

    At each step it asks whether the caller's work `is_spent`.
    """
    with stopper(deadline, is_spent) as stop:
        result = _route(problem, 1, _moderated(costs), rows, Choices(), deadline, stop)
        if result.solution is None:
            return result
        cost = exact(costs.value(dict(zip(problem.column, result.solution))))
        result = replace(result, objective=cost)
        if result.status == "optimal" and (result.proof == "exact" or not is_long(costs >= 0)):
            return result
        return _settled(replace(result, status="limit"), 1, costs, rows, deadline, stop)


def _route(
    problem: Description,
    sign: int,
    costs: Expression,
    rows: list[Inequality],
    choices: Choices,
    deadline: float,
    stop: Stop,
) -> Result:
    """Choose the engine by the variables, and by how fine the numbers are."""
    program = problem.whole_program
    # A model's parts are not those of its program, so it stays a model where they are needed.
    has_parts = not choices.plain or (
        program and program.is_binary and parts_of(Heuristic, problem)
    )
    if (
        program is not None
        and program is not problem.source
        and not (has_parts and problem.is_binary)
    ):
        whole = _route(described(program), sign, costs, rows, choices, deadline, stop)
        return _projected(whole, problem)
    if not choices.plain and (not problem.is_binary or (program and program.is_linear)):
        raise InputError("the choice of a method, formulation or family needs 0/1 variables")
    if program and program.is_linear:
        return solve_program(program, sign, costs, rows, deadline, stop)
    if program is None and problem.mixed is not None:
        return solve_over_generators(problem, sign, costs, rows)
    outer = problem.program
    fine = has_fine(costs, [*rows, *(row for _, row in (outer.stated if outer else ()))])
    listed = choices.plain and (problem.listing is not None or (fine and is_small(problem)))
    if listed or not (program or problem.is_binary):
        return solve_exhaustively(problem, sign, costs, rows, stop)
    if program and not problem.is_binary:
        return solve_program(program, sign, costs, rows, deadline, stop)
    require_moderate(costs)
    return solve_binary(problem, sign, costs, rows, choices, deadline, stop)


def _projected(result: Result, problem: Description) -> Result:
    """The result on a model's program, without the auxiliary variables. A ray may move only those."""
    size = len(problem.column)
    ray = result.ray[:size] if result.ray and any(result.ray[:size]) else None
    solution = result.solution and result.solution[:size]
    return replace(result, problem=problem.source, solution=solution, ray=ray)


def _settled(
    result: Result,
    sign: int,
    costs: Expression,
    rows: list[Inequality],
    deadline: float,
    stop: Stop,
) -> Result:
    """Ask for a cheaper integer point than that of `result`, until there is none or time is up.

    The costs are then a row, and a row is held to its last digit, which an objective is not.
    """
    problem = described(result.problem)
    while not problem.continuous and not stop() and perf_counter() < deadline:
        best: Any = result.objective
        cheaper = [*rows, costs <= sign * best - unit(costs.terms.values())]
        run = _route(problem, 1, _moderated(costs), cheaper, Choices(), deadline, stop)
        if run.status == "infeasible":
            return replace(result, status="optimal", bound=float(best), tolerance=0.0)
        if run.solution is None:
            break
        best = exact(sign * costs.value(dict(zip(problem.column, run.solution))))
        bound = float(best) if result.status == "optimal" else result.bound
        result = replace(result, objective=best, solution=run.solution, bound=bound)
    return result


def _moderated(costs: Expression) -> Expression:
    return Expression(costs.terms) * scale(costs.terms.values())


@contextmanager
def stopper(deadline: float, is_spent: Stop = bool) -> Iterator[Stop]:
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
        yield lambda: bool(pressed) or is_spent() or perf_counter() > deadline
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
