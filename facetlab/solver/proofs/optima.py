"""Turning the result of a solve into an exact one, with the evidence for a certificate."""

from contextlib import suppress
from dataclasses import replace
from math import inf
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality
from facetlab.algebra.numbers import Coordinates, Row, coordinates, exact, primitive, to_json
from facetlab.errors import LimitError
from facetlab.models.description import Description
from facetlab.runtime import limits
from facetlab.solver.proofs.prover import Prover
from facetlab.solver.proofs.search import Search
from facetlab.solver.results import Result
from facetlab.solver.task import Stop


def proved(
    problem: Description,
    guess: Result,
    sign: int,
    costs: Expression,
    rows: list[Inequality],
    deadline: float,
    stop: Stop,
    work: float = inf,
) -> Result:
    """The exact result for `costs`, which are `sign` times the objective.

    It is `guess` if time runs out, or the `work`, which counts as `routes.PROOF_WORK` does.
    """
    row = primitive([0, *(costs.terms.get(variable, 0) for variable in problem.column)])
    with suppress(LimitError), limits.budget(deadline - perf_counter()):
        prover = Prover(problem, rows)

        # A point and a ray prove that there is no optimum. Any other result needs the tree.
        best, ray = _unbounded(problem, row, rows) if guess.status == "unbounded" else (None, None)
        goals = []
        if ray is None:
            # Costs may fall without end on the relaxation of an empty set.
            is_open = any(None in ends for ends in prover.definition.bounds)
            search = Search(prover, (0,) if is_open and guess.status == "infeasible" else row)
            if guess.solution is not None:
                search.offer(guess.solution)
            search.run(lambda: prover.work > work or stop())
            if search.lemma is None:
                return guess
            # A set that was thought empty has a point, so the costs matter after all.
            if search.best is not None and any(row) and not any(search.costs.row):
                found = replace(guess, status="limit", solution=search.best[: prover.size])
                return proved(problem, found, sign, costs, rows, deadline, stop, work)
            best, goals = search.best and search.best[: prover.size], [search.lemma]

        # Write down the statement and its derivation, as a certificate holds them.
        status: Any = "unbounded" if ray else "infeasible" if best is None else "optimal"
        values = dict(zip(problem.column, best or ()))
        objective: Any = exact(sign * costs.value(values)) if status == "optimal" else None
        evidence = {
            "instance": prover.data,
            "variables": prover.names,
            "sense": "minimize" if sign > 0 else "maximize",
            "objective": str(sign * Expression(costs.terms)),
            "constant": to_json(exact(sign * costs.constant)),
            "subject_to": [*map(str, rows)],
            "status": status,
            "proof": "exact",
            "value": to_json(objective),
            "solution": None if best is None else [*map(to_json, best)],
            "ray": ray and list(ray),
            "derivation": prover.derivation(goals, [] if best is None else [best], ray),
        }
        exactly = {"status": status, "objective": objective, "bound": objective, "tolerance": 0.0}
        solution = None if ray else best
        return replace(
            guess, **exactly, solution=solution, ray=ray, proof="exact", evidence=evidence
        )
    return guess


def _unbounded(
    problem: Description, row: Row, rows: list[Inequality]
) -> tuple[Coordinates | None, Row | None]:
    """A point, and a ray on which `row` falls; or None for both."""
    whole = problem.mixed
    points = whole and whole.within(*problem.system(rows))
    if not points or not (vector := points.lowest(row)) or vector[0]:
        return None, None
    return coordinates(points.some_point or ()), vector[1:]
