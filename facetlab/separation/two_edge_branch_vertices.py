"""The branch inequalities of 2-edge-connected subgraphs (Laureana 2019, section 5.4.1)."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import networkx as nx

from facetlab.inequalities import two_edge_branch_vertices as family
from facetlab.inequalities.base import Family
from facetlab.problems import TwoEdgeBranchVertices
from facetlab.separation.base import Point, by_members, separator
from facetlab.separation.generalized_branch_vertices import heavy_stars
from facetlab.separation.networks import lightest_set

branches = by_members(family.Branch, slow=True)
leaf_components = by_members(family.LeafComponent, slow=True)
branching_edges = by_members(family.BranchingEdge, slow=True)


@separator(family.BranchSubset, exact=True)
def branch_subsets(problem: TwoEdgeBranchVertices, point: Point) -> Iterator[Family]:
    """By sorting the edges at each node."""
    return family.BranchSubset.among(problem, heavy_stars(problem, point, point.y, lambda v: 2))


@separator(family.BranchSubgraph)
def branch_subgraphs(problem: TwoEdgeBranchVertices, point: Point) -> Iterator[Family]:
    """Minimise y(S) + |S| - x(E(S)) by minimum cuts, then keep the heaviest edges up to degree 3."""
    costs, nodes = {v: 1 + point.y[v] for v in problem.nodes}, problem.nodes
    for i, v in enumerate(nodes[:-2]):
        value, S = lightest_set(costs, point.x, [v], nodes[:i] or nodes[-1:])
        if point.below(value, 1):
            degree: Counter[Any] = Counter()
            T = nx.Graph()
            for edge in sorted(problem.E(S), key=point.x.__getitem__, reverse=True):
                if max(degree[u] for u in edge) < 3:
                    T.add_edge(*edge)
                    degree.update(edge)
            yield from family.BranchSubgraph.among(problem, [(nx.k_core(T, 2).edges,)])
