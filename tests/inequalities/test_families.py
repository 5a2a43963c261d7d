from itertools import combinations, islice, permutations
from math import comb

import networkx as nx
import numpy as np
import pytest
from samples import RICH, SEPARATOR, ZERO_ONE, random_problem

import facetlab as fl
from facetlab.enumeration.combinatorics import cycles, is_series_parallel
from facetlab.enumeration.isomorphism import all_graphs, canonical_form
from facetlab.runtime import limits

F = fl.FAMILIES
K = nx.complete_graph


LISTABLE = [*ZERO_ONE.values(), fl.IntegerProgram]


@pytest.mark.parametrize(
    "name", [name for name, f in F.items() if f.sound and any(map(f.applies_to, LISTABLE))]
)
def test_members_are_valid_and_some_are_tight(name):
    family, tight = F[name], 0
    kinds = [kind for kind in ZERO_ONE if family.applies_to(ZERO_ONE[kind])]
    problems = [
        random_problem(kind, seed) for kind in kinds for seed in range(12 // len(kinds) + 1)
    ]
    for problem in problems + [problem for problem in RICH if family.applies(problem)]:
        points = problem.points().astype(int)
        for member in islice(family.members(problem), 400 if len(points) else 0):
            constant, *costs = problem.row(member.inequality())
            least = (points @ np.array(costs, int)).min() + constant
            assert least >= 0, member
            tight += least == 0
    assert tight


@pytest.mark.parametrize(
    ("name", "problem", "count"),
    [
        ("cut", fl.KEdgeConnected(K(6), 2), 2**5 - 1),
        ("partition", fl.SpanningTree(K(6)), 203 - 1),
        ("node-cut", fl.KNodeConnected(K(6), 3), 6 * 15 + 15 * 7),
        ("path-cut", fl.HopConstrained(K(5), 2, 3, [(0, 1)]), 6),
        ("terminal-path", SEPARATOR, comb(5, 2) * (1 + 3 + 6 + 6)),
        ("terminal-cycle", SEPARATOR, 10 + 15 + 12),
        ("comb", fl.TSP(K(6)), comb(6, 3) * 6),
        ("indegree", fl.ConnectedSubgraph(nx.cycle_graph(5)), 2**5),
        ("cycle", fl.Cut(K(4)), 4 * 4 + 3 * 8),
    ],
)
def test_numbers_of_members(name, problem, count):
    members = list(F[name].members(problem))
    assert len(members) == len(set(members)) == count


def test_terminal_trees_are_all_generated_once():
    problem = RICH[1]
    subsets = (edges for n in range(1, 7) for edges in combinations(problem.edges, n))
    expected = F["terminal-tree"].among(problem, ((edges,) for edges in subsets))
    assert sorted(map(repr, F["terminal-tree"].members(problem))) == sorted(map(repr, expected))


@pytest.mark.parametrize("name", ["f-node-partition", "node-partition", "double-cut", "path-cut"])
def test_representatives_reach_every_orbit(name):
    on_demands = fl.HopConstrained(K(6), 2, 2, [(0, 1), (0, 2)])
    problem = on_demands if F[name].applies(on_demands) else fl.KNodeConnected(K(4), 2)
    moves = list(permutations(problem.nodes))
    if problem is on_demands:
        moves = [move for move in moves if move[:3] in [(0, 1, 2), (0, 2, 1)]]
    symmetries = [problem.symmetry(dict(enumerate(move))) for move in moves]

    def rows(members):
        return np.array([problem.row(member.inequality()) for member in members])

    some, every = rows(F[name].representatives(problem)), rows(F[name].members(problem))
    assert len(some) < len(every)
    assert {tuple(row) for s in symmetries for row in s.on_rows(some)} == set(map(tuple, every))


@pytest.mark.parametrize(
    ("name", "problem", "witness", "cause"),
    [
        ("star-tree", SEPARATOR, [[(0, 1, 6), (0, 1, 2, 7)]], "disjoint"),
        ("star-tree", SEPARATOR, [[(0, 5), (0, 6)]], "along edges"),
        ("terminal-path", SEPARATOR, [(5, 0, 1)], "only terminals"),
        ("sp-partition", fl.KEdgeConnected(K(4), 3), [[[0], [1], [2], [3]]], "series-parallel"),
        ("cut", fl.KEdgeConnected(K(4), 2), [[[0], [1, 2]], [3]], "deleted"),
        ("node-cut", fl.KNodeConnected(K(4), 2), [[[0], [1]], [2, 3]], "deleted"),
        ("partition", fl.SpanningTree(K(3)), [[[0, 1], [1, 2]]], "partition"),
        ("node-separator", fl.ConnectedSubgraph(nx.cycle_graph(4)), [0, 2, [1]], "every path"),
        ("blossom", fl.StableSet(K(3)), [[0, 1, 2]], "another problem"),
        ("clique", fl.StableSet(K(3)), [[0, 7]], "unknown node 7"),
    ],
)
def test_witnesses_validate_themselves(name, problem, witness, cause):
    with pytest.raises(fl.InputError, match=cause):
        F[name](problem, *witness)


@pytest.mark.parametrize(
    ("instance", "needed", "unexplained"),
    [
        ("tsp --graph K6", {"bound", "subtour", "comb", "cut", "f-partition"}, 0),
        ("matching --graph K5", {"degree", "blossom"}, 0),
        ("cut --graph K5", {"triangle"}, 1),
        ("stable-set --graph W5", {"clique", "odd-wheel"}, 0),
        ("stable-set --graph petersen", {"odd-hole"}, 0),
        ("stable-set --graph g6:FUzro", {"clique"}, 1),  # the complement of C7
        ("linear-ordering --graph K4", {"3-dicycle"}, 0),
        ("knapsack --weights 2,3,4 --capacity 5", {"cover"}, 0),
        ("k-edge-connected --graph K5 --k 2", {"cut", "f-partition"}, 0),
    ],
)
def test_classify_on_known_descriptions(cli, instance, needed, unexplained):
    result = cli("classify", *instance.split(), "--json").data
    assert needed <= {name for found in result["classes"] for name in found["families"]}
    assert result["unexplained_count"] == unexplained


def test_classify_with_a_family_of_ones_own(cli):
    command = ["classify", "examples/connected_matching.py", "--graph", "C6", "--json"]
    families = [found["families"] for found in cli(*command).data["classes"]]
    assert families == [["bound"], ["star"], []]


def test_classify_says_when_it_stopped_early(monkeypatch):
    monkeypatch.setattr(limits, "FAMILY_MEMBERS", 12)
    assert "subtour" in fl.classify(fl.SpanningTree(K(5))).unfinished


def test_graph_helpers_against_networkx():
    assert sum(1 for _ in all_graphs(8)) == 12_346
    graphs = list(all_graphs(5))
    assert len({canonical_form(graph) for graph in graphs}) == 34
    for graph in graphs:
        assert canonical_form(graph) == canonical_form(nx.relabel_nodes(graph, lambda v: v * 2 % 5))
        assert len(list(cycles(graph))) == len(list(nx.simple_cycles(graph)))
        minors = [graph.subgraph(four) for four in combinations(graph, 4)]
        minors += [nx.contracted_nodes(graph, u, v, self_loops=False) for u, v in graph.edges]
        assert is_series_parallel(graph) == all(minor.size() < 6 for minor in minors)
