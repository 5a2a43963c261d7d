"""One way to minimise a row, whether the points are enumerated, given, or left to the solver."""

from collections.abc import Mapping
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Number, Row
from facetlab.models.description import Description
from facetlab.models.routes import route
from facetlab.proofs_check.verdicts.check import check, require_method
from facetlab.proofs_check.verdicts.oracle import SolverOracle, Unfinished
from facetlab.proofs_check.verdicts.verdict import Verdict


class Optimiser:
    """Points come as vectors (t, t·x), and the rays of an unbounded set as (0, x)."""

    def __init__(self, space: Description, method: str = "auto") -> None:
        require_method(space, method)
        self.space, self.exact = space, route("minimum", space, method=method) != "solver"
        self.proof = "exact" if self.exact else "solver"

    def check(self, inequality: Inequality) -> Verdict:
        """A verdict that is not ``unknown``."""
        verdict = check(self.space.source, inequality, "enumerate" if self.exact else "oracle")
        if verdict.bounds is not None:
            raise Unfinished
        return verdict

    def lowest(self, row: Row, fixed: Mapping[int, Number] | None = None) -> Any:
        """A vector with the least value of `row`, with the `fixed` columns; None if there is none."""
        fixed = fixed or {}
        if self.exact:
            return self.space.least_vector(row, fixed)
        rows = [self.space.term(self.space.variables[j]) == value for j, value in fixed.items()]
        point = SolverOracle(self.space).lowest(row, rows)
        return None if point is None else (1, *point)
