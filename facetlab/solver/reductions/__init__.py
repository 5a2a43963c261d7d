"""Which reductions run before branch-and-cut. None is a user's, since no test could catch its slips."""

from facetlab.algebra.expressions import Expression
from facetlab.models.description import Description
from facetlab.models.parts import built_in_parts
from facetlab.solver.reductions.base import Reduced, Reduction
from facetlab.solver.trees import Stop


def presolve(problem: Description, costs: Expression, stop: Stop, may_choose: bool) -> Reduced:
    """Reduce `problem`. Reductions that bring their own formulation run only if they `may_choose`."""
    for reduce in built_in_parts(Reduction, problem):
        if may_choose or not reduce.chooses:
            return reduce(problem.source, costs, stop)
    return Reduced(problem.source, costs)
