"""Edges and branch vertices that every solution has (Laureana 2019)."""

from typing import Any

import networkx as nx

from facetlab.inequalities.two_edge_branch_vertices import always_branching
from facetlab.problems import TwoEdgeBranchVertices


def essential_edges(graph: nx.Graph) -> list[Any]:
    """The edges in cuts of at most two edges. Each such cut meets a spanning forest."""
    import igraph

    edges, place = list(graph.edges), {node: i for i, node in enumerate(graph)}
    whole = igraph.Graph(len(place), [(place[u], place[v]) for u, v in edges])
    found = set(whole.bridges())
    for gone in whole.spanning_tree(return_tree=False):
        rest = whole.copy()
        rest.delete_edges([gone])
        if bridges := rest.bridges():
            found.update([gone], (i + (i >= gone) for i in bridges))
    return [edges[i] for i in sorted(found)]


def forced_branches(problem: TwoEdgeBranchVertices) -> list[Any]:
    """BR(G)."""
    return problem.ordered(always_branching(problem.graph))
