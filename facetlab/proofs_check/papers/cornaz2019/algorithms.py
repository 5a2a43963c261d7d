"""Cornaz, Magnouche, Mahjoub and Martin (2019), sections 3, 5 and 6: relaxations and algorithms."""

import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, product
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.vertex_separator import StarTree, TerminalPath
from facetlab.problems import VertexSeparator
from facetlab.proofs_check.conjectures.assertions import each, invalid, valid
from facetlab.proofs_check.conjectures.facts import TRIVIAL, Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.cornaz2019 import paths_and_stars
from facetlab.proofs_check.papers.cornaz2019.paths_and_stars import (
    ASSUMPTIONS,
    ON_PATHS,
    with_terminals,
)
from facetlab.solver.heuristics.vertex_separator import isolating_heuristic
from facetlab.solver.relaxation import Relaxation

PAPER = paths_and_stars.PAPER.continued()
claim = PAPER.claim


def paths_hold_in_double_index(facts: Facts) -> Iterator[Failure | None]:
    problem: Any = facts.problem
    relaxation = Relaxation(problem, "double-index").extended()
    for member in TerminalPath.members(problem):
        row = member.inequality()
        failure = Failure.violated("The relaxation violates it.", str(member), row, relaxation)
        yield None if relaxation.satisfies(relaxation.space.row(row)) else failure


claim(
    "prop-3.1",
    "The relaxation of the double-index formulation satisfies the terminal path inequalities.",
    paths_hold_in_double_index,
    graphs=replace(PAPER.defaults["graphs"], max_nodes=7),
)


def minimum_separators(graph: nx.Graph, terminals: Iterable[Any]) -> list[set[Any]]:
    """By enumeration."""
    problem = VertexSeparator(graph, [t for t in terminals if t in graph])
    points = problem.points()
    sizes = points.sum(axis=1)
    return [problem.chosen(point)[0] for point in points[sizes == sizes.min()].tolist()]


def minimum_failure(facts: Facts, witness: Any, S: set[Any]) -> Failure | None:
    """Why S, which comes from `witness`, is not a minimum separator."""
    p, text = facts.problem, witness_text((witness, S))
    if not p.is_feasible(S):
        row = p.x(p.others(S, p.terminals)) >= 1
        return Failure.implied("The last set is not a separator.", text, row)
    if not facts.is_valid(row := p.x(p.x) >= len(S)):
        return Failure.violated("The last set is not minimum.", text, row)
    return None


def are_minimum(proposals: Callable[[Any, Any], Iterable[set[Any]]]) -> Callable[..., Any]:
    """The test that each set which a reduction proposes for a witness is a minimum separator."""

    def test(facts: Facts, witness: Any) -> Failure | None:
        failures = (minimum_failure(facts, witness, S) for S in proposals(facts.problem, witness))
        return next(filter(None, failures), None)

    return test


def hanging(problem: VertexSeparator, ends: Iterable[Any]) -> Iterator[set[Any]]:
    """The node sets H whose neighbours are exactly `ends`."""
    pieces = nx.connected_components(nx.restricted_view(problem.graph, ends, []))
    for chosen in subsets(map(frozenset, pieces), 1):
        if nx.node_boundary(problem.graph, H := set().union(*chosen)) == set(ends):
            yield H


def between_terminals(p: VertexSeparator) -> Iterator[set[Any]]:
    pairs = combinations(p.ordered(p.terminals), 2)
    return (H for ends in pairs for H in hanging(p, ends) if len(H) + 2 < len(p.nodes))


def behind(count: int) -> Callable[[VertexSeparator], Iterator[set[Any]]]:
    """The sets H whose neighbours are `count` non-terminals."""
    return lambda p: (H for ends in combinations(p.x, count) for H in hanging(p, ends))


def from_both_sides(p: VertexSeparator, H: set[Any]) -> Iterator[set[Any]]:
    sides = [*H, *nx.node_boundary(p.graph, H)], p.others(H)
    optima = (minimum_separators(p.graph.subgraph(side), p.terminals) for side in sides)
    return (first | second for first, second in product(*optima))


def from_the_rest(p: VertexSeparator, H: set[Any]) -> list[set[Any]]:
    """If H has two neighbours, an edge joins them in its place."""
    rest = nx.Graph(p.graph.subgraph(p.others(H)))
    rest.add_edges_from(combinations(nx.node_boundary(p.graph, H), 2))
    return minimum_separators(rest, p.terminals)


NO_TERMINAL = {"the subgraph holds no terminal": lambda p, H: p.terminals.isdisjoint(H)}
claim(
    "lemma-5.1",
    "If two terminals cut off a subgraph, minimum separators of the two sides unite to one of G.",
    each(between_terminals, are_minimum(from_both_sides)),
)
claim(
    "lemma-5.2",
    "If two non-terminals cut off a subgraph without terminals, an edge can take its place.",
    each(behind(2), are_minimum(from_the_rest), NO_TERMINAL),
    reading="Assumption 3 stands. Without it, the new edge can make a path that G does not have.",
)
claim(
    "lemma-5.3",
    "If one node cuts off a subgraph without terminals, a minimum separator of the rest is one of G.",
    each(behind(1), are_minimum(from_the_rest), NO_TERMINAL),
    standing={name: test for name, test in ASSUMPTIONS.items() if name != ON_PATHS},
    reading="Assumption 3 is lifted, since it would leave nothing to delete. No edge joins the two sides.",
)
claim(
    "thm-6.3",
    "The isolating terminal heuristic is within k - 1 times the minimum size.",
    valid(
        lambda p: [isolating_heuristic(p, dict.fromkeys(p.x, 1))],
        lambda p, S: (len(p.terminals) - 1) * p.x(p.x) >= len(S),
    ),
    reading="Where several isolating sets are minimum, one is tried.",
)


def star_trees(max_nodes: int) -> Iterator[nx.Graph]:
    """Each star tree with at most two inner nodes on a branch."""
    for q in range(2, max_nodes // 2 + 1):
        for lengths in combinations_with_replacement(range(3), q):
            core, tips = nx.empty_graph(1), []
            for length in lengths:
                nx.add_path(core, branch := [0, *range(len(core), len(core) + length)])
                tips.append({branch[-1]})
            yield with_terminals(core, tips)


def largest_outcome(p: VertexSeparator) -> int:
    """The size of the largest set that Algorithm 5 can return, whichever way its ties go."""

    def isolating(t: Any) -> list[set[Any]]:
        first, *others = p.ordered(p.terminals - {t})
        merged = nx.relabel_nodes(p.graph, dict.fromkeys(others, first))
        return minimum_separators(merged, [t, first])

    return max(
        len(frozenset().union(*sets[:i], *sets[i + 1 :]))
        for sets in product(*map(isolating, p.terminals))
        for i in range(len(sets))
        if len(sets[i]) == max(map(len, sets))
    )


claim(
    "remark-6.1",
    "On a star tree, the isolating terminal heuristic can return k - 1 times the minimum size.",
    invalid(
        lambda p: [largest_outcome(p)],
        lambda p, size: (len(p.terminals) - 1) * p.x(p.x) >= size + 1,
    ),
    graphs=Constructed("star trees with up to two inner nodes on a branch,", star_trees, 13),
    reading="Ties between minimum isolating sets may go the worst way.",
)


# Section 6.1: each exact separation is tested through its network, against a list of all inequalities

Weights = dict[Any, int]
"""x* on the non-terminals, in twelfths."""
SINK = "sink"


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
    return Failure(reason, f"12 x = {x}", best.inequality() if best else TRIVIAL)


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


claim(
    "thm-6.1",
    "A shortest path from t to a sink behind the other terminals is a lightest terminal path at t.",
    each(seeded_points, finds_lightest_paths),
    reading="The reduction is tested, at one seeded point for each graph, and not its running time.",
)
claim(
    "thm-6.2",
    "A cheapest flow of value q in D_v costs as much as a lightest star tree with q branches at v.",
    each(lambda p: seeded_points(p) if len(p.terminals) >= 3 else [], finds_lightest_stars),
    graphs=replace(PAPER.defaults["graphs"], max_nodes=9),
    reading="The reduction is tested, at one seeded point for each graph, and not its running time. "
    "It takes q >= 3, as two branches are the case of Theorem 6.1.",
)
