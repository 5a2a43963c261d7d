"""Variables of the branch-vertex problems that are the same in every solution (Laureana 2019)."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from facetlab.enumeration.generators import bits, mask, reach
from facetlab.inequalities.two_edge_branch_vertices import always_branching
from facetlab.problems import GeneralizedBranchVertices, TwoEdgeBranchVertices

_STEPS_A_NODE = 300


def not_v_connected(problem: GeneralizedBranchVertices) -> Iterator[Any]:
    """Nodes that no connected selection holds (Lemma 4.4.1).

    The question is NP-complete, so a node whose search runs out of steps is kept.
    """
    neighbours = problem.neighbour_masks()
    clusters = [mask(problem.place[v] for v in cluster) for cluster in problem.clusters]
    cluster_of = {v: cluster for cluster in clusters for v in bits(cluster)}
    alive, useful = (1 << len(neighbours)) - 1, 0
    for v, node in enumerate(problem.nodes):
        stack, steps = [(1 << v, neighbours[v], alive & ~cluster_of[v])], 0
        while stack and not useful >> v & 1 and (steps := steps + 1) <= _STEPS_A_NODE:
            chosen, border, free = stack.pop()
            reached = reach(neighbours, chosen, free | chosen)
            if chosen.bit_count() == len(clusters):
                useful |= chosen
            elif all(cluster & reached for cluster in clusters):
                u = min(bits(border & free), key=lambda u: (cluster_of[u] & reached).bit_count())
                stack.append((chosen, border, free ^ 1 << u))
                stack.append((chosen | 1 << u, border | neighbours[u], free & ~cluster_of[u]))
        if not stack and not useful >> v & 1:
            alive ^= 1 << v
            yield node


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
