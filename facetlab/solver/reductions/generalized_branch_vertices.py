"""Nodes that no solution selects (Laureana 2019)."""

from collections.abc import Iterator
from typing import Any

from facetlab.enumeration.generators import bits, mask, reach
from facetlab.problems import GeneralizedBranchVertices
from facetlab.problems.bits import neighbour_masks

_STEPS_A_NODE = 300


def not_v_connected(problem: GeneralizedBranchVertices) -> Iterator[Any]:
    """Nodes that no connected selection holds (Lemma 4.4.1).

    The question is NP-complete, so a node whose search runs out of steps is kept.
    """
    neighbours = neighbour_masks(problem)
    clusters = [mask(problem.place[v] for v in cluster) for cluster in problem.clusters]
    cluster_of = {v: cluster for cluster in clusters for v in bits(cluster)}
    alive, useful = (1 << len(neighbours)) - 1, 0
    for v, node in enumerate(problem.nodes):
        # Grow a selection from v, depth first. Each entry has the bit sets of the chosen nodes, of
        # their neighbours, and of the nodes that may still join.
        stack, steps = [(1 << v, neighbours[v], alive & ~cluster_of[v])], 0
        while stack and not useful >> v & 1 and (steps := steps + 1) <= _STEPS_A_NODE:
            chosen, border, free = stack.pop()
            reached = reach(neighbours, chosen, free | chosen)
            if chosen.bit_count() == len(clusters):
                useful |= chosen
            elif all(cluster & reached for cluster in clusters):
                # Take a neighbour from the cluster with the fewest choices, or else rule it out.
                u = min(bits(border & free), key=lambda u: (cluster_of[u] & reached).bit_count())
                stack.append((chosen, border, free ^ 1 << u))
                stack.append((chosen | 1 << u, border | neighbours[u], free & ~cluster_of[u]))

        # Only a search that has run to its end proves that the node is useless.
        if not stack and not useful >> v & 1:
            alive ^= 1 << v
            yield node
