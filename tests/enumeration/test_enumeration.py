import random
from itertools import product
from math import comb, factorial

import networkx as nx
import pytest
from samples import ZERO_ONE, brute_force, listed, random_graph, random_problem

import facetlab as fl
from facetlab.enumeration import blocks, circuits, tables
from facetlab.formats.user_files import read_problem
from facetlab.problems import connected_subgraph, stable_set
from facetlab.runtime import limits


@pytest.mark.parametrize("name", ZERO_ONE)
def test_enumerator_equals_the_definition(name, monkeypatch):
    sizes = set()
    for seed in range(10):
        problem = random_problem(name, seed)
        expected = brute_force(problem)
        sizes.add(len(expected))
        assert listed(problem) == expected
        with monkeypatch.context() as patch:  # the paths that large instances take
            patch.setattr(tables, "CHUNK_BITS", 3)
            patch.setattr(blocks, "_PIECE", 4)
            patch.setattr(connected_subgraph, "QUICK_BITS", seed % 2 * 99)
            patch.setattr(stable_set, "QUICK_BITS", seed % 2 * 99)
            assert listed(problem) == expected
            assert problem.count() == len(expected)
    assert max(sizes) > 1


@pytest.mark.parametrize("name", ZERO_ONE)
def test_symmetries_preserve_the_points(name):
    found = 0
    for seed in range(20):
        problem = random_problem(name, seed)
        for symmetry in problem.symmetries():
            assert symmetry.preserves(problem.points())
            found += 1
    assert found


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("make", [nx.empty_graph, nx.path_graph, nx.complete_graph])
def test_tiny_graphs(size, make):
    graph = make(size)
    plain = [fl.TSP, fl.ATSP, fl.Cut, fl.SpanningTree, fl.Matching, fl.PerfectMatching]
    plain += [fl.GeneralizedBranchVertices, fl.TwoEdgeBranchVertices, fl.ConnectedSubgraph]
    problems = [kind(graph) for kind in plain] + [fl.SteinerArborescence(graph, [0])]
    problems += [kind(graph, k) for kind in (fl.KEdgeConnected, fl.KNodeConnected) for k in (1, 2)]
    for problem in problems:
        assert listed(problem) == brute_force(problem), problem.name
        assert problem.polytope().dimension() == problem.dimension()


@pytest.mark.parametrize(
    ("problem", "count"),
    [
        (fl.KNodeConnected(nx.complete_graph(6), 2), 11_368),
        (fl.KNodeConnected(nx.complete_graph(7), 2), 1_014_888),
        (fl.KEdgeConnected(nx.complete_graph(6), 2), 11_968),
        (fl.KEdgeConnected(nx.complete_graph(7), 1), 1_866_256),
        (fl.KEdgeConnected(nx.cycle_graph(60), 2), 1),
        (fl.KNodeConnected(nx.complete_graph(5), 10**9), 0),
        (fl.KEdgeConnected(nx.complete_graph(5), 10**9), 0),
        (fl.HopConstrained(nx.complete_graph(5), 10**9, 10**9, [(0, 1)]), 0),
        (fl.SpanningTree(nx.complete_graph(7)), 7**5),
        (fl.TSP(nx.complete_graph(8)), factorial(7) // 2),
        (fl.ConnectedSubgraph(nx.path_graph(70)), comb(71, 2) + 1),
        (fl.ConnectedSubgraph(nx.grid_2d_graph(3, 4)), 1127),
        (fl.Matching(nx.complete_graph(10)), 9496),
        (fl.TwoEdgeBranchVertices(nx.cycle_graph(70)), 2**70),
        (fl.GeneralizedBranchVertices(nx.cycle_graph(70)), 70 * 2**70),
    ],
)
def test_known_counts(problem, count):
    assert problem.count() == count


def test_vocabulary_against_networkx():
    rng = random.Random(0)
    for _ in range(10):
        graph = random_graph(rng, 5, 7)
        edges, (s, t, *_) = list(graph.edges), graph
        x = dict(zip(edges, tables._patterns(7)))
        hops, k = rng.randint(1, 3), rng.randint(0, 4)
        near, exact = circuits.within_hops(hops, s, t, x), circuits.exactly(k, x.values())
        for i in range(2**7):
            chosen = nx.empty_graph(graph)
            chosen.add_edges_from(e for j, e in enumerate(edges) if i >> j & 1)
            assert near >> i & 1 == (t in nx.single_source_shortest_path(chosen, s, hops))
            assert exact >> i & 1 == (i.bit_count() == k)


def test_a_problem_of_ones_own_in_each_style(cli):
    both = read_problem("examples/connected_matching.py")

    class Plain(both):
        truth_table = fl.Problem.truth_table

    class Tabled(both):
        is_feasible, truth_table = fl.Problem.is_feasible, both.truth_table

    for seed in range(5):
        graph = random_graph(random.Random(seed), 6, 8)
        expected = brute_force(both(graph))
        assert listed(both(graph)) == listed(Plain(graph)) == brute_force(Tabled(graph)) == expected


def test_an_automorphism_that_is_no_symmetry_is_not_used():
    class AvoidsZero(fl.StableSet):
        def is_feasible(self, x):
            return super().is_feasible(x) and 0 not in x

    with pytest.warns(fl.InputNote):
        assert AvoidsZero(nx.cycle_graph(4)).polytope().facet_classes()[0].size == 2


def test_branch_vertex_points_follow_the_printed_rows():
    problem = fl.GeneralizedBranchVertices(nx.complete_graph(4))
    x, y, z = problem.x, problem.y, problem.z
    rows = [x(x) == 3, *(y[v] == 1 for v in range(4))]
    rows += [x(problem.E(set(range(4)) - {v})) <= 2 for v in range(4)]
    rows += [x(problem.delta({v})) - 2 * y[v] <= z[v] for v in range(4)]
    expected = [
        point
        for point in product((0, 1), repeat=14)
        if all(row.violation(dict(zip(problem.variables, point))) <= 0 for row in rows)
    ]
    assert listed(problem) == expected


def test_limits_can_be_lifted(monkeypatch):
    monkeypatch.setattr(limits, "SEARCH_STEPS", 10)
    with pytest.raises(fl.LimitError, match="15 variables"):
        fl.TSP(nx.complete_graph(6)).count()
    with fl.no_limits():
        assert fl.TSP(nx.complete_graph(6)).count() == 60
