"""Formulations of spanning trees."""

from dataclasses import replace
from typing import Any

from facetlab import limits
from facetlab.algebra.expressions import Expression, Variable
from facetlab.enumeration.combinatorics import subsets
from facetlab.problems import SpanningTree
from facetlab.solver.formulations.base import Formulation, least_degrees


def tree_subtours(p: SpanningTree) -> Formulation:
    """Edmonds' description."""
    return Formulation(
        p, [p.x(p.edges) == len(p.nodes) - 1, *least_degrees(p, p.nodes)], ("subtour",)
    )


def tree_cuts(p: SpanningTree) -> Formulation:
    """n - 1 edges, with one in every cut."""
    return replace(tree_subtours(p), defining=("cut",))


def junger_pulleyblank(p: SpanningTree) -> Formulation:
    """(2.3)-(2.6) of Baïou et al. (2000), which project onto the dominant. r is the first node."""
    size = 2 ** len(p.nodes)
    limits.require(size, limits.FAMILY_MEMBERS, f"this formulation has 2^{len(p.nodes)} rows")
    y = {v: Variable("y", (v,)) for v in p.nodes}
    rows = [Expression(dict.fromkeys(y.values(), 1)) == 0]
    for S in subsets(p.nodes, 1, len(p.nodes) - 1):
        potential = Expression({y[v]: 1 for v in p.ordered(S)})
        rows.append(p.x(p.delta(S)) + potential >= (0 if p.nodes[0] in S else 2))
    ranges: Any = dict.fromkeys(p.column, (0, None)) | dict.fromkeys(y.values(), (None, None))
    size_row = p.x(p.edges) == len(p.nodes) - 1
    return Formulation(p, rows, extra=[*y.values()], ranges=ranges, completing=(size_row,))
