"""Verdicts with a derivation: the certifying tree proves what the solver or the enumerator has found."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from time import perf_counter
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Coordinates, Row, primitive
from facetlab.errors import FacetlabError, InputError, LimitError
from facetlab.models import routes
from facetlab.models.description import Description
from facetlab.models.instances import described
from facetlab.proofs_check.verdicts.affine_hulls import check_by_oracle
from facetlab.proofs_check.verdicts.oracle import Proof, SolverOracle, Unfinished
from facetlab.proofs_check.verdicts.verdict import Verdict
from facetlab.runtime import limits
from facetlab.solver.proofs.facts import Fact
from facetlab.solver.proofs.prover import Prover, has_rows
from facetlab.solver.proofs.tree import CertifyingTree

_FIRST_NODES = 40  # the tree tries so many before it asks the solver for a point


def check_by_proof(
    problem: Description, inequality: Inequality, seconds: float | None, insists: bool
) -> Verdict:
    """The verdict with a derivation. Past the work for that, the solver's unless it `insists`."""
    return _ProvingOracle(problem, seconds, insists).verdict(inequality)


def least_by_proof(
    problem: Description, row: Row, further: Sequence[Inequality], insists: bool
) -> tuple[Coordinates | None, Proof]:
    """A point within `further` rows at which `row` is least, and on what that rests, in the same way."""
    oracle = _ProvingOracle(problem, None, insists, further)
    point, _ = oracle.least(row)
    if oracle.proof == "exact":
        oracle.prover.derivation(oracle.prover.lemmas, [])  # which the checker must accept
    return point, oracle.proof


def quick_proof(problem: Description, inequality: Inequality) -> Verdict | None:
    """The same, if the tree knows the problem by its rows and ends soon."""
    if not has_rows(problem):
        return None
    oracle = _ProvingOracle(problem, None, insists=True)
    oracle.prover.work = routes.DERIVATION_WORK
    oracle.work = routes.SOLVER_WORK * routes.DERIVATION_WORK // routes.DEMANDED_WORK
    verdict = oracle.verdict(inequality)
    return None if verdict.derivation is None else verdict


def with_derivation(
    verdict: Verdict, work: float, seconds: float | None = None, prover: Prover | None = None
) -> Verdict:
    """`verdict` with a derivation of all that it says of every point, if one is found soon enough.

    That is within so much `work`, or else within a user's `seconds`.
    """
    problem = described(verdict.instance)
    is_open = verdict.derivation is None and verdict.bounds is None
    if is_open and routes.route("certificate", problem) == "certifying tree":
        with suppress(LimitError), limits.budget(seconds):
            prover = prover or Prover(problem)
            prover.work = work if seconds is None else inf
            return replace(verdict, derivation=_derivation(verdict, prover), proof="exact")
    return verdict


def _derivation(verdict: Verdict, prover: Prover) -> dict[str, Any]:
    space, inequality = described(verdict.instance), verdict.inequality

    def proved(row: Row, on_face: bool) -> Fact:
        row = prover.padded(primitive(row))
        for fact in prover.known(on_face):
            if fact.row == row and fact is not prover.face:
                return fact
        tree = CertifyingTree(prover, row, on_face, only_below=True)
        tree.run()
        if tree.lemma is None:
            point = space.describe(_own(tree) or ())
            raise FacetlabError(
                f"the verdict on {inequality} has missed the feasible point {point}"
            )
        return tree.lemma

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


def _own(tree: CertifyingTree) -> Coordinates | None:
    """Its best point, without the auxiliary variables."""
    return tree.best and tree.best[: tree.prover.size]


class _ProvingOracle(SolverOracle):
    """Its answers are proved, for as long as its `proof` is exact. The solver only helps to find points.

    Unless it `insists`, the tree gives way to the solver after its work, or half of the user's `seconds`.
    """

    proof: Proof = "exact"

    def __init__(
        self,
        problem: Description,
        seconds: float | None,
        insists: bool,
        further: Sequence[Inequality] = (),
    ) -> None:
        super().__init__(problem, seconds)
        self.prover, self.insists, self.further = Prover(problem, further), insists, further
        if self.is_counted:
            usual = routes.PROOF_WORK if has_rows(problem) else routes.DERIVATION_WORK
            self.prover.work = routes.DEMANDED_WORK if insists else usual
        self.tree_deadline = self.deadline - (0 if insists or seconds is None else seconds / 2)

    def verdict(self, inequality: Inequality) -> Verdict:
        """With the derivation that its lemmas add up to."""
        verdict = check_by_oracle(self, inequality)
        if self.proof != "exact":
            return verdict
        return with_derivation(verdict, routes.DERIVATION_WORK, prover=self.prover)

    def least(self, row: Row) -> tuple[Coordinates | None, None]:
        tree, is_asked = CertifyingTree(self.prover, row), False
        if not self._runs(tree, _FIRST_NODES):
            with suppress(InputError):  # the solver refuses very long numbers
                if (point := self.lowest(row, self.further)) is not None:
                    tree.offer(point)
                is_asked = True
            if not self._runs(tree) and not is_asked:
                return self.lowest(row, self.further), None
        return _own(tree), None

    def off(self, equation: Row, face: Row | None) -> Coordinates | None:
        if self.proof != "exact":
            return super().off(equation, face)
        if face is not None:
            self.prover.restrict(face)
        is_asked = False
        for row in (equation, tuple(-a for a in equation)):
            tree = CertifyingTree(self.prover, row, face is not None, only_below=True)
            if not self._runs(tree, _FIRST_NODES) and not is_asked:
                with suppress(InputError):
                    if (point := super().off(equation, face)) is not None:
                        return point
                    is_asked = True
            if not self._runs(tree):
                return None if is_asked else super().off(equation, face)
            if tree.best is not None:
                return _own(tree)
        return None

    def _runs(self, tree: CertifyingTree, nodes: float = inf) -> bool:
        """Whether it finishes within `nodes`. If it cannot finish at all, proofs are given up."""
        with suppress(LimitError), limits.budget(self.tree_deadline - perf_counter()):
            tree.run(lambda: tree.nodes > nodes)
        if not tree.finished and nodes == inf:
            limits.require_time()
            if self.insists or perf_counter() > self.deadline:
                raise Unfinished(_own(tree))
            self.proof = "solver"
        return tree.finished
