"""Seeded random instances of every problem, and their points by brute force."""

import random
from itertools import combinations, product

import networkx as nx

import facetlab as fl
from facetlab.problems import PROBLEMS

# The problems whose points can be listed. test_mixed_problems.py tests the others.
ZERO_ONE = {name: kind for name, kind in PROBLEMS.items() if issubclass(kind, fl.Problem)}
LABELS = [0, "a", (1, 2), "New York", -3, frozenset({1}), 2.5, "7", "Köln", 7]


def random_graph(rng, nodes, edges, directed=False):
    labels = rng.sample(LABELS, nodes) if rng.random() < 0.3 else list(range(nodes))
    pairs = list(combinations(labels, 2))
    pairs += [(v, u) for u, v in pairs] if directed else []
    graph = nx.empty_graph(labels, nx.DiGraph if directed else nx.Graph)
    graph.add_edges_from(rng.sample(pairs, min(edges, len(pairs))))
    return graph


def random_problem(name, seed):
    """An instance with at most 12 variables."""
    rng, kind = random.Random(f"{name} {seed}"), PROBLEMS[name]
    if name == "knapsack":
        weights = [f"{rng.randint(-2 * (seed % 2), 9)}/{rng.randint(1, 2)}" for _ in range(6)]
        return kind(weights, rng.randint(-1, 12))
    if name == "linear-ordering":
        return kind(random_graph(rng, rng.randint(1, 4), 6))
    if name == "generalized-branch-vertices":
        graph = random_graph(rng, 4, rng.randint(3, 4))
        a, b, *rest = graph
        return kind(graph, rng.choice([None, None, [[a, b], rest], [[a], [b], rest]]))
    if name == "two-edge-branch-vertices":
        return kind(random_graph(rng, rng.randint(4, 5), rng.randint(6, 7)))
    if name in ("vertex-separator", "connected-subgraph", "stable-set"):
        graph = random_graph(rng, rng.randint(5, 8), rng.randint(4, 12))
        nodes = rng.sample(list(graph), rng.randint(2, 3))
        if name == "vertex-separator":
            graph.remove_edges_from(combinations(nodes, 2))
            return kind(graph, nodes)
        return kind(graph) if name == "stable-set" else kind(graph, nodes[: seed % 3])
    graph = random_graph(rng, rng.randint(4, 6 - kind.directed), rng.randint(6, 10), kind.directed)
    nodes = list(graph)
    if name == "hop-constrained":
        demands = [rng.sample(nodes, 2) for _ in range(rng.randint(1, 2))]
        return kind(graph, rng.randint(1, 3), rng.randint(1, 4), demands)
    if name == "arborescence":
        graph = random_graph(rng, 4, rng.randint(4, 8), directed=True)
        return kind(graph, rng.choice(list(graph)))
    if name == "directed-connected-subgraph":
        graph = random_graph(rng, rng.randint(5, 7), rng.randint(8, 16), directed=True)
        if seed % 4 == 3:  # random digraphs are hardly ever symmetric
            graph = graph.to_undirected().to_directed()
        root, *terminals = rng.sample(list(graph), rng.randint(1, 2))
        return kind(graph, root, terminals)
    if name.startswith("steiner"):
        return kind(graph, rng.sample(nodes, rng.randint(1, 3)), rng.choice(nodes))
    return kind(graph, rng.randint(1, 3)) if name.startswith("k-") else kind(graph)


def brute_force(problem):
    candidates = product((0, 1), repeat=len(problem.variables))
    return [point for point in candidates if problem.contains(point)]


def listed(problem):
    return sorted(map(tuple, problem.points().tolist()))


def random_inequalities(problem, points, rng, count):
    """Small coefficients, with a right-hand side at or next to the best one."""
    for _ in range(count):
        costs = [rng.choice([0, 0, 0, 1, 1, -1, 2]) for _ in problem.variables]
        least = min((sum(c * a for c, a in zip(costs, p)) for p in points), default=0)
        lhs = fl.Expression(dict(zip(problem.variables, costs)))
        rhs = least + rng.choice([0, 0, 0, 1, -1])
        yield rng.choice([lhs >= rhs, -lhs / 3 <= -fl.total([rhs]) / 3, lhs >= rhs, lhs == rhs])


K = nx.complete_graph
SEPARATOR = fl.VertexSeparator(
    nx.Graph([*combinations(range(5), 2), (0, 5), (1, 6), (2, 7), (3, 8), (4, 9)]), range(5, 10)
)
RICH = [
    SEPARATOR,
    fl.VertexSeparator(fl.read_graph("0-1,0-2,1-2,1-3,2-4,1-6,2-6,0-6,6-5"), [3, 4, 5]),
    fl.HopConstrained(K(6), 2, 3, [(0, 1), (0, 2)]),
    fl.KNodeConnected(K(5), 3),
    fl.TSP(K(7)),
    fl.ATSP(K(6)),
    fl.StableSet(nx.wheel_graph(6)),
    fl.TwoEdgeBranchVertices(nx.wheel_graph(5)),
    fl.TwoEdgeBranchVertices(fl.read_graph("0-1,1-2,2-3,0-4,1-4,2-4,3-4")),
    fl.ConnectedSubgraph(nx.cycle_graph(6), [0, 3]),
    fl.IntegerProgram({"a": (0, 3), "b": (-1, 2)}, ["2 a + 3 b <= 7"]),
]
