"""An integer program is its own formulation."""

from facetlab.problems import IntegerProgram
from facetlab.solver.formulations.base import Formulation


def stated_rows(p: IntegerProgram) -> Formulation:
    """Not `exact`, so that a point within the solver's tolerance of a row is still tested exactly."""
    rows = [row for _, row in p.stated]
    return Formulation(p, rows, exact=False, ranges=dict.fromkeys(p.column, (None, None)))
