"""The separation of Jünger and Pulleyblank's rows."""

import random
from fractions import Fraction

import networkx as nx
import pytest

import facetlab as fl
from facetlab.enumeration.combinatorics import partitions, subsets
from facetlab.runtime import limits
from facetlab.separation.potentials import least_potentials, tightest_set
from facetlab.solver import relaxation as relaxations

NAME = "junger-pulleyblank"


def random_point(seed):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(rng.randint(1, 7), rng.uniform(0.3, 1), rng)
    return list(graph), {edge: Fraction(rng.randint(0, 8), 6) for edge in graph.edges}, rng


def violation(x, y, S):
    leaving = sum(a for (u, v), a in x.items() if (u in S) != (v in S))
    return (0 if 0 in S else 2) - leaving - sum(y[v] for v in S)


def shortfall(x, parts):
    return len(parts) - 1 - sum(a for e, a in x.items() if not any({*e} <= S for S in parts))


def weighted(graph, seed):
    rng, problem = random.Random(seed), fl.SpanningTree(graph)
    weights = {edge: rng.randint(1, 50) for edge in problem.edges}
    nx.set_edge_attributes(graph := graph.copy(), weights, "weight")
    costs = sum(c * problem.x[edge] for edge, c in weights.items())
    return problem, costs, nx.minimum_spanning_tree(graph).size("weight")


@pytest.mark.parametrize("seed", range(40))
def test_a_minimum_cut_finds_the_most_violated_row(seed):
    nodes, x, rng = random_point(seed)
    y = {v: Fraction(rng.randint(-9, 9), 3) for v in nodes}
    for node in nodes:
        value, S = tightest_set(x, y, 0, node)
        assert node in S
        most = max(violation(x, y, T) for T in subsets(nodes) if node in T)
        assert value == violation(x, y, S) == most


@pytest.mark.parametrize("seed", range(40))
def test_the_greedy_algorithm_satisfies_every_row_and_finds_the_most_violated_partition(seed):
    nodes, x, _ = random_point(seed)
    y, parts = least_potentials(nodes, x)
    assert max(violation(x, y, S) for S in subsets(nodes, 1)) == 0
    assert sorted(v for S in parts for v in S) == nodes
    most = max(shortfall(x, other) for other in partitions(nodes))
    assert sum(y.values()) == 2 * shortfall(x, parts) == 2 * most


@pytest.mark.parametrize(
    "graph", [nx.complete_graph(4), nx.wheel_graph(5), nx.path_graph(2), nx.Graph([(0, 1), (2, 3)])]
)
def test_separating_gives_the_projection_of_the_listed_rows(graph, monkeypatch):
    problem = fl.SpanningTree(graph)
    whole = fl.Relaxation(problem, NAME).extended()
    assert len(whole.stated) == graph.size() + 2 ** len(graph) - 1
    monkeypatch.setattr(relaxations, "_FEW_MEMBERS", -1)
    assert fl.Relaxation(problem, NAME).projection().equals(whole.project(problem.variables))


def test_the_exact_bound_of_a_graph_with_too_many_rows_to_list():
    problem, costs, best = weighted(nx.circular_ladder_graph(12), 0)
    assert 2 ** len(problem.nodes) > limits.FAMILY_MEMBERS
    assert fl.Relaxation(problem, NAME, minimize=costs).bound() == best


@pytest.mark.parametrize("method", ["branch-and-cut", "cutting-planes"])
def test_the_solver_reaches_such_a_graph(method):
    problem, costs, best = weighted(nx.complete_graph(30), 1)
    result = fl.solve(problem, minimize=costs, formulation=NAME, method=method)
    assert result.bound == pytest.approx(best)
    assert result.cuts_by_family["partition"]


@pytest.mark.parametrize("method", ["branch-and-cut", "cutting-planes"])
def test_a_graph_in_two_pieces_is_infeasible(method):
    problem = fl.SpanningTree(nx.disjoint_union(nx.complete_graph(12), nx.complete_graph(12)))
    assert fl.solve(problem, formulation=NAME, method=method).status == "infeasible"


def test_negative_costs_still_give_the_best_tree():
    problem, costs, _ = weighted(nx.complete_graph(12), 2)
    best = fl.solve(problem, maximize=costs).objective
    assert fl.solve(problem, maximize=costs, formulation=NAME).objective == best
