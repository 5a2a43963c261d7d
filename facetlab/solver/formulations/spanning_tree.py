"""Formulations of spanning trees."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from facetlab.algebra.expressions import Expression, Inequality, Variable
from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Family, Nodes
from facetlab.problems import Problem, SpanningTree
from facetlab.separation.base import Separator
from facetlab.separation.spanning_tree import summed_potential_cuts
from facetlab.solver.formulations.base import Formulation, formulation, least_degrees


@formulation("natural", SpanningTree, alias="subtour")
def tree_subtours(p: SpanningTree) -> Formulation:
    """Edmonds' description."""
    return Formulation(
        p, [p.x(p.edges) == len(p.nodes) - 1, *least_degrees(p, p.nodes)], ("subtour",)
    )


@formulation("cut", SpanningTree)
def tree_cuts(p: SpanningTree) -> Formulation:
    """n - 1 edges, with one in every cut."""
    return replace(tree_subtours(p), defining=("cut",))


class PotentialCut(Family):
    """(2.3) and (2.4) of Baïou et al. (2000), with the first node as r. y is not the problem's own."""

    name, problems = "potential-cut", (SpanningTree,)
    nodes: Nodes

    def inequality(self) -> Inequality:
        p, S = self.problem, self.nodes
        return p.x(p.delta(S)) + _potential(p.ordered(S)) >= (0 if p.nodes[0] in S else 2)

    @classmethod
    def candidates(cls, problem: Problem) -> Iterable[Any]:
        return ((S,) for S in subsets(problem.nodes, 1, len(problem.nodes) - 1))


@formulation("junger-pulleyblank", SpanningTree)
def junger_pulleyblank(p: SpanningTree) -> Formulation:
    """(2.3)-(2.6) of Baïou et al. (2000), which project onto the dominant.

    The separator looks for a y that fits x. If there is none, its cut is the sum of the rows that
    show it, from which y drops out.
    """
    y = _potential(p.nodes)
    singles = (PotentialCut(p, frozenset([v])).inequality() for v in p.nodes)
    ranges: Any = dict.fromkeys(p.variables, (0, None)) | dict.fromkeys(y.terms, (None, None))
    return Formulation(
        p,
        [y == 0, *(singles if len(p.nodes) > 1 else ())],
        (Separator((PotentialCut,), summed_potential_cuts, exact=True),),
        extra=[*y.terms],
        ranges=ranges,
        completing=(p.x(p.edges) == len(p.nodes) - 1,),
    )


def _potential(nodes: Iterable[Any]) -> Expression:
    return Expression({Variable("y", (v,)): 1 for v in nodes})
