"""Verdicts with a derivation: the exact tree proves what the solver or the enumerator has found."""

from contextlib import suppress
from dataclasses import replace
from math import inf
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Coordinates, Row, primitive
from facetlab.errors import FacetlabError, InputError, LimitError
from facetlab.models.description import Description
from facetlab.models.instances import described
from facetlab.proofs_check.verdicts.oracle import Oracle, Unfinished, check_by_oracle
from facetlab.proofs_check.verdicts.verdict import Verdict
from facetlab.runtime import limits
from facetlab.solver.proofs.facts import Fact
from facetlab.solver.proofs.prover import Prover, is_provable
from facetlab.solver.proofs.search import Search

_FIRST_NODES = 40  # the tree tries so many before it asks the solver for a point


def check_by_proof(
    problem: Description, inequality: Inequality, seconds: float | None, insists: bool
) -> Verdict:
    """The verdict with a derivation. Past the time for that, the solver's unless it `insists`."""
    oracle = _ProvingOracle(problem, seconds, insists)
    verdict = check_by_oracle(oracle, inequality)
    if verdict.bounds is not None:
        return replace(verdict, proof="exact") if oracle.is_exact else verdict
    if not oracle.is_exact:
        return verdict
    return with_derivation(
        replace(verdict, proof="exact"), limits.DERIVATION_SECONDS, oracle.prover
    )


def with_derivation(verdict: Verdict, seconds: float, prover: Prover | None = None) -> Verdict:
    """`verdict` with a derivation of all that it says of every point, if one is found in time."""
    if (
        verdict.derivation is not None
        or verdict.bounds is not None
        or not is_provable(described(verdict.instance))
    ):
        return verdict
    with suppress(LimitError), limits.budget(seconds):
        derivation = _derivation(verdict, prover or Prover(described(verdict.instance)))
        return replace(verdict, derivation=derivation, proof="exact")
    return verdict


def _derivation(verdict: Verdict, prover: Prover) -> dict[str, Any]:
    space, inequality = described(verdict.instance), verdict.inequality

    def proved(row: Row, on_face: bool) -> Fact:
        row = prover.padded(primitive(row))
        for fact in (
            fact for fact in prover.known(on_face) if fact.row == row and fact is not prover.face
        ):
            return fact
        search = Search(prover, row, on_face, only_below=True)
        search.run(bool)
        if search.lemma is None:
            point = space.describe((search.best or ())[: prover.size])
            raise FacetlabError(
                f"the verdict on {inequality} has missed the feasible point {point}"
            )
        return search.lemma

    def halves(rows: list[Inequality]) -> list[Row]:
        return [space.row(half) for row in rows for half in row.halves()]

    best = [] if verdict.best_rhs is None else [replace(inequality, rhs=verdict.best_rhs)]
    valid = halves([*best, *verdict.equations]) if verdict.spanning_points else [(-1,)]
    goals = [proved(row, False) for row in valid if any(row[1:]) or row[0] < 0]
    if verdict.face_equations:
        prover.restrict(space.row(inequality))
        goals += [proved(row, True) for row in halves(verdict.face_equations)]
    shown = [
        *verdict.spanning_points,
        *verdict.tight_points,
        verdict.best_point,
        verdict.loose_point,
    ]
    return prover.derivation(goals, (point for point in shown if point is not None), verdict.ray)


class _ProvingOracle(Oracle):
    """Its answers are proved, for as long as it `is_exact`. The solver only helps to find points."""

    def __init__(self, problem: Description, seconds: float | None, insists: bool) -> None:
        super().__init__(problem, seconds)
        self.prover, self.insists, self.is_exact = Prover(problem), insists, True
        own = (
            limits.PROOF_SECONDS
            if self.prover.data["kind"] != "user"
            else limits.DERIVATION_SECONDS
        )
        left = self.deadline - perf_counter()
        self.patience = inf if insists or left == inf else left / 2 if seconds else min(own, left)

    def lowest(self, row: Row, subject_to: Any = ()) -> Coordinates | None:
        if self.is_exact and not subject_to:
            search, is_asked = Search(self.prover, row), False
            if not self._runs(search, _FIRST_NODES):
                with suppress(InputError):  # the solver refuses very long numbers
                    if (point := super().lowest(row)) is not None:
                        search.offer(point)
                    is_asked = True
                if not self._runs(search) and not is_asked:
                    return super().lowest(row)
            return search.best and search.best[: self.size]
        return super().lowest(row, subject_to)

    def off(self, equation: Row, subject_to: Any = ()) -> Coordinates | None:
        if not self.is_exact:
            return super().off(equation, subject_to)
        for face in subject_to:
            self.prover.restrict(self.problem.row(face))
        is_asked = False
        for row in (equation, tuple(-a for a in equation)):
            search = Search(self.prover, row, bool(subject_to), only_below=True)
            if not self._runs(search, _FIRST_NODES) and not is_asked:
                with suppress(InputError):
                    if (point := Oracle.off(self._plain, equation, subject_to)) is not None:
                        return point
                    is_asked = True
            if not self._runs(search):
                return None if is_asked else super().off(equation, subject_to)
            if search.best is not None:
                return search.best[: self.size]
        return None

    @property
    def _plain(self) -> Oracle:
        return Oracle(self.problem, self.deadline - perf_counter())

    def _runs(self, search: Search, nodes: float = inf) -> bool:
        """Whether it finishes within `nodes`. If the time for proofs ends first, they are given up."""
        start, last = perf_counter(), self.prover.nodes + nodes
        with suppress(LimitError), limits.budget(min(self.patience, self.deadline - start)):
            search.run(lambda: self.prover.nodes > last)
        self.patience -= perf_counter() - start
        if not search.finished and nodes == inf:
            if self.insists or perf_counter() > self.deadline:
                limits.require_time()
                raise Unfinished(search.best and search.best[: self.size])
            self.is_exact = False
        return search.finished
