"""One way to minimise a row, whether the points are enumerated, given, or searched by a tree."""

from collections.abc import Mapping
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Number, Row
from facetlab.models.description import Description
from facetlab.models.routes import route
from facetlab.proofs_check.verdicts.check import check_by_route, require_method
from facetlab.proofs_check.verdicts.oracle import Proof, SolverOracle, Unfinished
from facetlab.proofs_check.verdicts.verdict import Verdict


class Optimiser:
    """Points come as vectors (t, t·x), and the rays of an unbounded set as (0, x).

    Once the certifying tree has given way to the solver, the solver answers all further questions.
    """

    def __init__(self, space: Description, method: str = "auto") -> None:
        require_method(space, method)
        self.space, self._insists = space, method == "proof"
        self._route = route("minimum", space, method=method)

    @property
    def proof(self) -> Proof:
        """On what the answers so far rest."""
        return "solver" if self._route == "solver" else "exact"

    def check(self, inequality: Inequality) -> Verdict:
        """A verdict that is not ``unknown``."""
        methods = {"solver": "oracle", "certifying tree": "proof" if self._insists else "unlisted"}
        verdict = check_by_route(self.space, inequality, methods.get(self._route, "enumerate"))
        if verdict.bounds is not None:
            raise Unfinished
        if verdict.proof == "solver":
            self._route = "solver"
        return verdict

    def lowest(self, row: Row, fixed: Mapping[int, Number] | None = None) -> Any:
        """A vector with the least value of `row`, with the `fixed` columns; None if there is none."""
        fixed, variables = fixed or {}, self.space.variables
        if self._route not in ("certifying tree", "solver"):
            return self.space.least_vector(row, fixed)
        rows = [Inequality({variables[j]: 1}, "==", value) for j, value in fixed.items()]
        if self._route == "solver":
            point = SolverOracle(self.space).lowest(row, rows)
        else:
            from facetlab.proofs_check.verdicts.proving import least_by_proof

            point, proof = least_by_proof(self.space, row, rows, self._insists)
            if proof == "solver":
                self._route = "solver"
        return None if point is None else (1, *point)
