"""Generalized subtours and branch subsets (Laureana 2019, section 4.6.2)."""

from collections.abc import Iterator
from typing import Any

from facetlab.inequalities import generalized_branch_vertices as family
from facetlab.inequalities.base import Family
from facetlab.problems import GeneralizedBranchVertices, Problem
from facetlab.separation.base import Point, Real, by_members, separator
from facetlab.separation.networks import light_proper_sets

selected_degrees = by_members(family.SelectedDegree, slow=True)
branches = by_members(family.GeneralizedBranch, slow=True)
nodes_to_clusters = by_members(family.NodeToCluster, slow=True)


@separator(family.GeneralizedSubtour, exact=True)
def generalized_subtours(problem: GeneralizedBranchVertices, point: Point) -> Iterator[Family]:
    """A minimum cut for each cluster. Nodes outside the support join a set only with their cluster."""
    support = {*point.y, *(v for edge in point.x for v in edge)}
    for cluster in problem.clusters:
        nodes = [*problem.ordered(support | cluster), *problem.others(support, cluster)[:2]]
        costs = {v: point.y[v] for v in nodes}
        for S in light_proper_sets(costs, point.x, 1 - point.tolerance, cluster):
            yield family.GeneralizedSubtour(problem, frozenset(S))


def heavy_stars(problem: Problem, point: Point, flag: Any, allowance: Any) -> Iterator[Any]:
    """For each node v, the edges H at v, three or more, that most exceed their allowance.

    That is the maximum of x(H) - (|H| - 2) flag_v - allowance_v, so H has the edges above flag_v.
    """
    stars: dict[Any, list[Any]] = {}
    for edge in point.x:
        for v in edge:
            stars.setdefault(v, []).append(edge)
    for v in problem.nodes:
        star = sorted(stars.get(v, []), key=point.x.__getitem__, reverse=True)
        if len(star) < 3:
            star += [e for u in problem.graph[v] if (e := problem.edge((u, v))) not in star]
        H = star[: max(3, sum(point.x[edge] > flag[v] for edge in star))]
        value: Real = sum(point.x[edge] for edge in H) - (len(H) - 2) * flag[v]
        if len(H) >= 3 and point.below(allowance(v), value):
            yield v, H


@separator(family.GeneralizedBranchSubset, exact=True)
def branch_subsets(problem: GeneralizedBranchVertices, point: Point) -> Iterator[Family]:
    """By sorting the edges at each node."""
    stars = heavy_stars(problem, point, point.z, lambda v: 2 * point.y[v])
    return family.GeneralizedBranchSubset.among(problem, stars)
