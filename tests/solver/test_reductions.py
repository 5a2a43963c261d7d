"""Each reduction, heuristic and bound for connected subgraphs and Steiner trees, against brute force."""

import random
from fractions import Fraction
from itertools import combinations, permutations
from math import inf

import networkx as nx
import numpy as np
import pytest

import facetlab as fl
from facetlab.solver.cycles import pricing
from facetlab.solver.heuristics.connected_subgraph import grow, heaviest_subtree
from facetlab.solver.reductions import bottlenecks, dual_ascent
from facetlab.solver.reductions.base import Shrinking
from facetlab.solver.reductions.connected_subgraph import WeightedGraph
from facetlab.solver.reductions.steiner_tree import SteinerGraph


def never():
    return False


def weighted(seed, nodes=9):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(nodes, rng.randint(nodes - 2, 2 * nodes), seed)
    return graph, {v: rng.choice([-7, -4, -3, -2, -1, 0, 2, 3, 6]) for v in graph}


def heaviest(graph, p):
    if not graph:
        return 0
    problem = fl.ConnectedSubgraph(graph)
    return (problem.points().astype(int) @ [p[v] for v in problem.nodes]).max()


def costed(seed, directed, nodes=8):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(nodes, rng.randint(10, 14) + 8 * directed, seed, directed)
    for edge in graph.edges:
        graph.edges[edge].update(cost=rng.randint(seed % 2, 6), members=(edge,))
    return graph, set(rng.sample(range(1, nodes), rng.randint(1, 4))) | {0}


def cheapest(graph, terminals, root):
    if not terminals <= set(graph):
        return inf
    problem = (fl.SteinerArborescence if graph.is_directed() else fl.SteinerTree)(
        graph, terminals, root
    )
    costs = [graph.edges[edge]["cost"] for edge in problem.edges]
    return min(problem.points().astype(int) @ np.array(costs, int), default=inf)


STEPS = {
    "contract_positive": WeightedGraph.contract_positive,
    "low_degrees": WeightedGraph.low_degrees,
    "drop_dominated": WeightedGraph.drop_dominated,
    "bottleneck_tests": lambda work: work.bottleneck_tests(never),
    "fix_by_ascent": lambda work: work.fix_by_ascent(0, never, 0),
}


@pytest.mark.parametrize("step", STEPS)
def test_a_reduction_keeps_the_heaviest_connected_set(step):
    shrunk = 0
    for seed in range(300):
        graph, p = weighted(seed)
        work = WeightedGraph(graph.copy(), dict(p), {v: (v,) for v in graph})
        STEPS[step](work)
        assert max(-work.least, heaviest(work.graph, work.p)) == heaviest(graph, p)
        assert fl.ConnectedSubgraph(graph).is_feasible(set(work.best))
        assert sum(p[v] for v in work.best) == -work.least
        assert min(work.bound, work.least) <= -heaviest(graph, p)
        shrunk += work.graph.size() < graph.size()
    assert shrunk > 100


def each_node(test, terminal):
    def step(work):
        for v in list(work.graph):
            if (v in work.terminals) == terminal and len(work.terminals) > 1:
                test(work, v)

    return step


TREE_STEPS = {
    "bypass": each_node(SteinerGraph.bypass, False),
    "contract": each_node(SteinerGraph.contract, True),
    "bottleneck_tests": lambda work: work.bottleneck_tests(never),
    "fix_by_ascent": lambda work: work.fix_by_ascent(1, never, 0),
}


@pytest.mark.parametrize("step", TREE_STEPS)
def test_a_reduction_keeps_the_cheapest_tree(step):
    shrunk = 0
    for seed in range(240):
        graph, terminals = costed(seed, directed=seed % 3 == 0)
        if len(nx.descendants(graph, 0)) == len(graph) - 1:
            work = SteinerGraph(graph.copy(), set(terminals), 0)
            TREE_STEPS[step](work)
            left = work.paid + cheapest(work.graph, work.terminals, work.root)
            assert work.bound <= min(work.least, left) == cheapest(graph, terminals, 0)
            shrunk += work.graph.size() < graph.size()
    assert shrunk > 50


def test_the_printed_edge_test_loses_the_optimum():
    graph, p = nx.complete_bipartite_graph(2, 3), dict(enumerate([-3, -2, 1, 2, 2]))
    assert bottlenecks.printed_edge_test(graph, p, 1, 2)
    assert not bottlenecks.edge_test(graph, p, 1, 2)
    assert (heaviest(graph, p), heaviest(nx.restricted_view(graph, [], [(1, 2)]), p)) == (3, 2)


def test_bottleneck_distances_equal_the_best_of_all_short_walks():
    def length(walk, p):
        anchors = [i for i, v in enumerate(walk) if p[v] > 0 or i in (0, len(walk) - 1)]
        return min(sum(p[v] for v in set(walk[i + 1 : j])) for i, j in combinations(anchors, 2))

    for seed in range(60):
        graph, p = weighted(seed, 5)
        walks, best = [(0,)], -inf
        for _ in range(8):
            walks = [
                (*w, v) for w in walks for v in graph[w[-1]] if v and (p[v] <= 0 or v not in w)
            ]
            best = max([best, *(length(walk, p) for walk in walks if walk[-1] == 4)])
            walks = [walk for walk in walks if walk[-1] != 4]
        assert bottlenecks.distance(graph, p, 0, 4, -inf) == best


def test_the_heuristic_is_connected_and_exact_on_trees():
    for seed in range(100):
        graph, p = weighted(seed)
        assert nx.is_connected(graph.subgraph(grow(graph, p, 0)))
        tree = nx.random_labeled_tree(9, seed=seed)
        assert max(sum(p[v] for v in heaviest_subtree(tree, p)), 0) == heaviest(tree, p)


def test_a_single_node_survives():
    graph = nx.path_graph(5)
    nx.set_node_attributes(graph, dict(enumerate([4, 5, -20, 6, -1])), "weight")
    assert fl.solve(fl.ConnectedSubgraph(graph)).solution == (1, 1, 0, 0, 0)
    graph.nodes[3]["weight"] = 10
    assert fl.solve(fl.ConnectedSubgraph(graph)).solution == (0, 0, 0, 1, 0)


@pytest.mark.parametrize("mode", ["all", "compiled", "none"])
def test_whole_solves(mode, monkeypatch):
    """Without the reductions, what follows them has to do the work: first cuts, symmetry, restoring."""
    if mode == "compiled":
        monkeypatch.setattr(dual_ascent, "_COMPILED_FROM", 0)
    if mode == "none":
        monkeypatch.setattr(Shrinking, "shrink", lambda work, stop: work.simplify())
        monkeypatch.setattr(WeightedGraph, "drop_dominated", lambda work: None)
    for seed in range(120):
        graph, p = weighted(seed, 12)
        problem = fl.ConnectedSubgraph(graph, range(seed % 4 * (seed % 2)))
        values = problem.points().astype(int) @ list(p.values())
        result = fl.solve(problem, maximize=fl.total(p[v] * problem.x[v] for v in p) / 3 + 1)
        assert result.objective == (Fraction(int(values.max()), 3) + 1 if len(values) else None)
        graph, terminals = costed(seed, directed=seed % 3 == 0)
        nx.set_edge_attributes(graph, nx.get_edge_attributes(graph, "cost"), "weight")
        kind = fl.SteinerArborescence if graph.is_directed() else fl.SteinerTree
        result, best = fl.solve(kind(graph, terminals, 0)), cheapest(graph, terminals, 0)
        assert (result.status, result.objective) == (
            ("optimal", best) if best < inf else ("infeasible", None)
        )


def test_exact_pricing_finds_a_cycle_whenever_one_pays():
    rng, paying = np.random.default_rng(0), 0
    cycles = [
        list(c) for size in range(3, 7) for c in permutations(range(6), size) if c[0] == min(c)
    ]
    for _ in range(60):
        alpha = np.triu(rng.random((6, 6)) * (rng.random((6, 6)) < 0.3), 1)
        beta = np.triu(rng.choice([0, 0.3, 1, 2, np.inf], (6, 6)), 1)
        alpha, beta = alpha + alpha.T, beta + beta.T
        pays = max(pricing.profit(cycle, alpha, beta) for cycle in cycles) > 1e-6
        found = pricing.exact_cycles(alpha, beta)
        assert bool(found) == pays
        assert all(
            pricing.profit(c, alpha, beta) > 0
            for c in [*found, *pricing.heuristic_cycles(alpha, beta)]
        )
        paying += pays
    assert 10 < paying < 50


def test_cycles_alone_rule_out_cut_nodes():
    rng = random.Random(0)
    for seed in range(15):
        graph = nx.gnm_random_graph(7, 14, seed)
        nx.set_edge_attributes(
            graph, {e: rng.randint(1, 3 if 0 in e else 30) for e in graph.edges}, "weight"
        )
        problem = fl.KNodeConnected(graph, 2)
        result = fl.solve(problem, formulation="cycle")
        costs = [graph.edges[edge]["weight"] for edge in problem.edges]
        assert result.objective == min(problem.points().astype(int) @ costs, default=None)
        assert "feasibility" not in result.cuts_by_family


@pytest.mark.parametrize(
    ("instance", "optimum"),
    [
        ("connected-subgraph --graph stp/ACTMOD/metabol_expr_mice_1.stp", 544.9483),
        (
            "connected-subgraph --graph stp/JMPALMK/MWCS-I-D-n-500-a-0.62-d-0.25-e-0.25.stp",
            460.5774,
        ),
        ("steiner-tree --graph stp/C/c14.stp", 323),
        ("steiner-arborescence --graph stp/B/b18.stp", 218),
        ("k-node-connected --k 2 --formulation cycle --graph tsplib/burma14.tsp", 3323),
    ],
)
def test_published_optima(cli, shared, instance, optimum):
    *arguments, file = instance.split()
    result = cli("solve", *arguments, shared / "data" / file, "--json").data
    assert float(Fraction(result["objective"])) == pytest.approx(optimum, abs=0.001)
