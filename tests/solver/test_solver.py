import os
import random
import signal
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from samples import ZERO_ONE, listed, random_graph, random_problem

import facetlab as fl
from facetlab.algebra.numbers import dot
from facetlab.formats.user_files import read_problem
from facetlab.solver.heuristics import vertex_separator
from facetlab.solver.reductions.generalized_branch_vertices import not_v_connected
from facetlab.solver.reductions.two_edge_branch_vertices import essential_edges, forced_branches
from facetlab.solver.reductions.vertex_separator import reduce

K = nx.complete_graph


def assert_solves(problem, rng, **options):
    low = rng.choice([-5, 0, 1])
    costs = [Fraction(rng.randint(low, 6), rng.choice([1, 1, 3])) for _ in problem.column]
    objective = fl.Expression(dict(zip(problem.variables, costs)))
    best = min((dot(costs, point) for point in listed(problem)), default=None)
    result = fl.solve(problem, minimize=objective, **options)
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best)
    relaxed = fl.solve(problem, maximize=-objective, method="cutting-planes", **options)
    if relaxed.status == "limit":
        assert best is None or -relaxed.bound <= best + 1e-6
    else:
        assert relaxed.objective == (None if best is None else -best)


@pytest.mark.parametrize("name", ZERO_ONE)
def test_optima_equal_brute_force(name):
    rng = random.Random(name)
    for seed in range(25):
        for formulation in [None, *fl.formulations(random_problem(name, seed))]:
            assert_solves(random_problem(name, seed), rng, formulation=formulation)
        assert_solves(random_problem(name, seed), rng, families=[])


def test_larger_instances_equal_brute_force():
    rng = random.Random(0)
    problems = [fl.KNodeConnected(K(6), k) for k in (2, 3)] + [fl.KEdgeConnected(K(6), 3)]
    problems += [fl.HopConstrained(K(6), k, L, [(0, 1), (2, 3)]) for k in (2, 3) for L in (3, 4, 5)]
    problems += [fl.TSP(K(7)), fl.ATSP(K(6)), fl.Cut(K(7)), fl.SteinerTree(K(6), [0, 1])]
    problems += [fl.TwoEdgeBranchVertices(nx.wheel_graph(6)), fl.random_clustered(4, 8, 3)]
    for problem in problems:
        assert_solves(problem, rng)


@pytest.mark.parametrize("size", [1, 2])
def test_tiny_graphs(size):
    kinds = [fl.TSP, fl.ATSP, fl.Cut, fl.SpanningTree, fl.PerfectMatching, fl.LinearOrdering]
    kinds += [fl.GeneralizedBranchVertices, fl.TwoEdgeBranchVertices, fl.ConnectedSubgraph]
    for problem in [kind(K(size)) for kind in kinds] + [fl.KNodeConnected(K(size), 2)]:
        assert_solves(problem, random.Random(0))


def test_hop_limits_that_the_formulation_does_not_cover():
    rng = random.Random(3)
    for _ in range(30):
        graph = nx.gnm_random_graph(8, 14, rng.randrange(10**6))
        problem = fl.HopConstrained(graph, rng.randint(2, 3), rng.choice([1, 4, 5]), [(0, 1)])
        assert_solves(problem, rng)


@pytest.mark.parametrize("closed", [None, "downward"])
def test_a_problem_and_a_separator_of_ones_own(closed, cli):
    kind = (
        read_problem("examples/connected_matching.py")
        if closed is None
        else type("Mine", (fl.StableSet,), {})
    )
    for seed in range(5):
        assert_solves(kind(random_graph(random.Random(seed), 6, 7)), random.Random(seed))
    result = cli("solve", "examples/connected_matching.py", "--graph", "C6", "--json").data
    assert (result["objective"], "star" in result["cuts_by_family"]) == (3, True)


def test_an_exception_in_a_callback_reaches_the_caller():
    @fl.separator(fl.FAMILIES["odd-wheel"])
    def broken(problem, point):
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        fl.solve(
            fl.StableSet(nx.gnp_random_graph(40, 0.2, 1)), families=["odd-wheel"], extra=[broken]
        )


def hard_network():
    graph, rng = K(16), random.Random(0)
    nx.set_edge_attributes(graph, {edge: rng.randint(50, 99) for edge in graph.edges}, "weight")
    return fl.random_demands(graph, 3, 3, 14, rooted=False)


def test_a_time_limit_or_ctrl_c_leaves_the_best_solution():
    @fl.separator(fl.FAMILIES["double-cut"])
    def presses_ctrl_c(problem, point):
        if not pressed:
            pressed.append(os.kill(os.getpid(), signal.SIGINT))
        return []

    problem, pressed = hard_network(), []
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    stopped = fl.solve(problem, extra=[presses_ctrl_c])
    signal.signal(signal.SIGINT, before)
    assert stopped.bound < stopped.objective
    for result in (stopped, fl.solve(problem, time_limit=0)):
        assert result.status == "limit"
        assert problem.contains(result.solution)


def test_the_trace_and_switching_families(cli):
    command = ["solve", "stable-set", "--graph", "C5", "--method", "cutting-planes", "--json"]
    full, off = cli(*command).data, cli(*command, "--without", "odd-cycle").data
    assert [r["bound"] for r in full["trace"]] == [2.5, 2]
    assert (full["status"], full["gap_closed"]) == ("optimal", {"odd-cycle": 0.5})
    assert (off["status"], off["bound"], off["fractional"]) == ("limit", 2.5, True)
    assert cli(*command, "--without", "comb").status == 2


def test_separator_reductions_and_heuristics_against_brute_force():
    rng, shrunk = random.Random(0), 0
    for seed in range(150):
        graph = nx.gnm_random_graph(12, rng.randint(11, 18), seed)
        graph.remove_edges_from(combinations(range(3), 2))
        problem = fl.VertexSeparator(graph, range(3))
        weights = {v: rng.randint(-1, 4) if seed % 2 else 1 for v in problem.x}

        def optimum(p, weights=weights):
            return min((p.chosen(x)[0] for x in listed(p)), key=lambda S: sum(map(weights.get, S)))

        taken, smaller = reduce(problem, weights)
        whole = taken | optimum(smaller)
        assert problem.is_feasible(whole)
        assert sum(map(weights.get, whole)) == sum(map(weights.get, optimum(problem)))
        shrunk += not set(smaller.edges) <= set(problem.edges)
        unit = dict.fromkeys(problem.x, 1)
        improved = vertex_separator.improved_isolating_heuristic(problem, unit)
        assert improved <= vertex_separator.isolating_heuristic(problem, unit)
        assert problem.is_feasible(improved)
        assert not any(problem.is_feasible(improved - {v}) for v in improved)
    assert shrunk


def test_branch_vertex_reductions_against_brute_force():
    for seed in range(30):
        graph = nx.gnm_random_graph(7, 8 + seed % 3, seed)
        clustered = fl.GeneralizedBranchVertices(graph, [[0, 1], [2, 3], [4, 5], [6]])
        used = {v for point in listed(clustered) for v in clustered.chosen(point)[1]}
        assert set(not_v_connected(clustered)) == set(graph) - used
        network = fl.TwoEdgeBranchVertices(graph)
        if solutions := [network.chosen(point) for point in listed(network)]:
            edges, flags = (set.intersection(*sets) for sets in zip(*solutions))
            assert set(essential_edges(network.graph)) == edges
            assert set(forced_branches(network)) == flags


def test_instance_generators():
    graph = fl.random_non_hamiltonian(7, 7, 2, seed=1)
    assert (len(graph), graph.size(), nx.node_connectivity(graph)) == (14, 42, 3)
    assert fl.solve(fl.TSP(graph)).status == "infeasible"
    clustered = fl.random_clustered(30, 90, 1)
    assert (len(clustered.edges), clustered.edges) == (94, fl.random_clustered(30, 90, 1).edges)
    assert fl.random_separator(nx.petersen_graph(), 3, 3).dimension() == 10


@pytest.mark.parametrize(
    ("instance", "optimum"),
    [
        ("tsp --graph tsplib/gr24.tsp", 1272),
        ("k-node-connected --k 2 --graph tsplib/eil51.tsp", 426),
        ("k-node-connected --k 2 --graph tsplib/berlin52.tsp", 7542),
        ("k-node-connected --k 3 --graph tsplib/eil51.tsp", 694),
        ("k-node-connected --k 3 --graph tsplib/berlin52.tsp", 12_618),
        ("k-edge-connected --k 3 --graph tsplib/berlin52.tsp", 12_601),
        ("k-edge-connected --k 3 --graph tsplib/eil76.tsp", 876),
        ("steiner-tree --graph stp/B/b01.stp", 82),
    ],
)
def test_published_optima(cli, shared, instance, optimum):
    *arguments, file = instance.split()
    assert cli("solve", *arguments, shared / "data" / file, "--json").data["objective"] == optimum
