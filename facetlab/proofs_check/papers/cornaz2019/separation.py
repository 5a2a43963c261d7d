"""Cornaz, Magnouche, Mahjoub and Martin (2019), section 6.1: the two exact separations.

Each theorem is tested through the network of its proof, against a list of all inequalities.
"""

import random
from dataclasses import replace
from itertools import product
from typing import Any

import networkx as nx

from facetlab.inequalities.vertex_separator import StarTree, TerminalPath
from facetlab.problems import VertexSeparator
from facetlab.proofs_check.conjectures.assertions import TRIVIAL, Failure, each
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.papers.cornaz2019 import paths_and_stars

Weights = dict[Any, int]
"""x* on the non-terminals, in twelfths."""
SINK = "sink"
PAPER = paths_and_stars.PAPER.continued()


def seeded_points(problem: VertexSeparator) -> list[Weights]:
    """One point, which depends on the graph alone."""
    rng = random.Random(str(problem.edges))
    return [{v: rng.randint(0, 12) for v in problem.x}]


def shortest_path(problem: VertexSeparator, x: Weights, t: Any) -> float:
    """From t to a sink behind the other terminals. An edge is as long as the mean of its ends."""
    network = nx.Graph([*problem.edges, *product(problem.terminals - {t}, [SINK])])
    return nx.dijkstra_path_length(network, t, SINK, lambda u, v, _: x.get(u, 0) + x.get(v, 0)) / 2


def cheapest_flow(problem: VertexSeparator, x: Weights, root: Any, q: int) -> int | None:
    """The cost of q units through the network D_v of the root, if they can flow."""
    network = nx.DiGraph()
    network.add_edges_from((((t, 1), SINK) for t in problem.terminals), capacity=1)
    for u in problem.x:
        if u != root:
            network.add_edge((u, 1), (u, 2), capacity=1, weight=x[u])
        network.add_edges_from(
            (((u, 2), (w, 1)) for w in problem.graph[u] if w != root), capacity=1
        )
    nx.set_node_attributes(network, {(root, 2): -q, SINK: q}, "demand")
    try:
        return nx.min_cost_flow_cost(network)
    except nx.NetworkXUnfeasible:
        return None


def compared(x: Weights, found: float | None, weights: dict[Any, int]) -> Failure | None:
    """A failure unless the value `found` is the least of the `weights` of some members."""
    best = min(weights, key=weights.__getitem__, default=None)
    if found == weights.get(best):
        return None
    reason = f"The network gives {found}, and the lightest member weighs {weights.get(best)}."
    return Failure(reason, f"12 x = {x}", best.inequality() if best else TRIVIAL, bool)


def finds_lightest_paths(facts: Facts, x: Weights) -> Failure | None:
    p = facts.problem
    weights = {P: sum(x[v] for v in P.path[1:-1]) for P in TerminalPath.members(p)}
    failures = (
        compared(x, shortest_path(p, x, t), {P: w for P, w in weights.items() if t in P.path})
        for t in p.ordered(p.terminals)
    )
    return next(filter(None, failures), None)


def finds_lightest_stars(facts: Facts, x: Weights) -> Failure | None:
    p = facts.problem
    stars: dict[Any, dict[Any, int]] = {
        (root, q): {} for root in p.x for q in range(3, len(p.terminals) + 1)
    }
    for H in StarTree.members(p):
        if len(H.branches) >= 3:
            stars[H.root, len(H.branches)][H] = sum(x[v] for v in H.inner)
    failures = (compared(x, cheapest_flow(p, x, *key), some) for key, some in stars.items())
    return next(filter(None, failures), None)


PAPER.claim(
    "thm-6.1",
    "A shortest path from t to a sink behind the other terminals is a lightest terminal path at t.",
    each(seeded_points, finds_lightest_paths),
    reading="The reduction is tested, at one seeded point for each graph, and not its running time.",
)
PAPER.claim(
    "thm-6.2",
    "A cheapest flow of value q in D_v costs as much as a lightest star tree with q branches at v.",
    each(lambda p: seeded_points(p) if len(p.terminals) >= 3 else [], finds_lightest_stars),
    graphs=replace(PAPER.defaults["graphs"], max_nodes=9),
    reading="The reduction is tested, at one seeded point for each graph, and not its running time. "
    "It takes q >= 3, as two branches are the case of Theorem 6.1.",
)
