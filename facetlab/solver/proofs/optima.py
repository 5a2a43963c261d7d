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
from facetlab.models.routes import route
from facetlab.problems.data import instance_data
from facetlab.runtime import limits
from facetlab.solver.proofs.prover import Prover
from facetlab.solver.proofs.tree import CertifyingTree
from facetlab.solver.results import Result
from facetlab.solver.trees import Stop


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

    It is `guess` if time runs out, or the `work`, which counts as `routes.PROOF_WORK` does. Where the
    checker has no rows, the evidence is an exact `guess` without a derivation.
    """
    row = primitive([0, *(costs.terms.get(variable, 0) for variable in problem.column)])
    with suppress(LimitError), limits.budget(deadline - perf_counter()):
        # A point and a ray prove that there is no optimum. Any other result needs the tree.
        best, ray = guess.solution, None
        if guess.status == "unbounded":
            best, ray = _unbounded(problem, row, rows)
        if route("certificate", problem) == "certifying tree":
            prover, goals = Prover(problem, rows, work), []
            if ray is None:
                tree = _searched(prover, row, guess, stop)
                if tree.lemma is None:
                    return guess
                best, goals = tree.best and tree.best[: prover.size], [tree.lemma]
            derivation = prover.derivation(goals, [] if best is None else [best], ray)
        elif guess.proof == "exact" and guess.status != "limit":
            derivation = None
        else:
            return guess

        # Write down the statement and its derivation, as a certificate holds them.
        status: Any = "unbounded" if ray else "infeasible" if best is None else "optimal"
        values = dict(zip(problem.column, best or ()))
        objective: Any = exact(sign * costs.value(values)) if status == "optimal" else None
        evidence = {
            "instance": instance_data(problem, listed=derivation is None),
            "variables": [*map(str, problem.column)],
            "sense": "minimize" if sign > 0 else "maximize",
            "objective": str(sign * Expression(costs.terms)),
            "constant": to_json(exact(sign * costs.constant)),
            "subject_to": [*map(str, rows)],
            "status": status,
            "proof": "exact",
            "value": to_json(objective),
            "solution": None if best is None else [*map(to_json, best)],
            "ray": ray and list(ray),
            "derivation": derivation,
        }
        exactly = {"status": status, "objective": objective, "bound": objective, "tolerance": 0.0}
        solution = None if ray else best
        return replace(
            guess, **exactly, solution=solution, ray=ray, proof="exact", evidence=evidence
        )
    return guess


def _searched(prover: Prover, row: Row, guess: Result, stop: Stop) -> CertifyingTree:
    """The tree for the least value of `row`, after its run."""
    start = guess.solution

    # Costs may fall without end on the relaxation of an empty set, so first any point will do.
    if guess.status == "infeasible" and any(None in ends for ends in prover.definition.bounds):
        tree = CertifyingTree(prover, (0,))
        tree.run(stop)
        if tree.best is None:
            return tree
        start = tree.best
    tree = CertifyingTree(prover, row)
    if start is not None:
        tree.offer(start)
    tree.run(stop)
    return tree


def _unbounded(
    problem: Description, row: Row, rows: list[Inequality]
) -> tuple[Coordinates | None, Row | None]:
    """A point, and a ray on which `row` falls; or None for both."""
    whole = problem.mixed or (problem.program and problem.program.whole_set)
    points = whole and whole.within(*problem.system(rows))
    if not points or not (vector := points.lowest(row)) or vector[0]:
        return None, None
    return coordinates(points.some_point or ()), vector[1:]
