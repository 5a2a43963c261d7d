"""The errors in chapter 2 of Mahjoub (2017), recomputed with nothing of facetlab.

A solution stays one when edges are added. So some solution meets the edges S of an inequality in
a set K exactly if the graph with K and all edges outside S is k-connected.
"""

from itertools import combinations, pairwise, product

import networkx as nx
import pytest
from sympy import Matrix


def edges(text):
    return [tuple(map(int, edge.split("-"))) for edge in text.split()]


def with_cliques(parts, further):
    return nx.Graph([*(edge for part in parts for edge in combinations(part, 2)), *further])


def crossing(graph, parts):
    return [e for U, V in combinations(parts, 2) for e in product(U, V) if graph.has_edge(*e)]


def extends(graph, k, support, kept):
    rest = graph.copy()
    rest.remove_edges_from(set(support) - set(kept))
    return nx.node_connectivity(rest) >= k


def f_partition_conditions(graph, k, parts, Z, F, sets):
    """Conditions i)-v) of Theorem 10, but for iv) if Z is empty. All of Z is next to each part."""
    (hub, *rim), ends = parts, []
    assert nx.node_connectivity(graph) > k
    assert len(rim) % 2
    assert len(Z) <= min(1, k - 2)
    assert all(nx.node_connectivity(graph.subgraph(V)) > k for V in parts)
    for i, (V, S) in enumerate(zip(rim, sets, strict=True)):
        far = {v for edge in S for v in edge if v not in V}
        assert nx.is_matching(graph, set(S))
        assert len(S) == len(far) == k + 1
        counts = [len(far & set(U)) for U in (Z, hub, rim[i - 1], rim[(i + 1) % len(rim)])]
        assert counts == [len(Z), k - len(Z) - 1, 1, 1]
        ends.append(far & set(hub))
    assert set(F) == {edge for S in sets for edge in S if edge[0] in hub}
    assert all(len(set(graph[z]) & set(hub)) > k for z in Z)
    assert all(len(ends[i] | ends[i - 1]) > k - len(Z) for i in range(len(rim)))
    assert len(rim) * (k - len(Z)) - len(F) == 3  # so the right-hand side is 2


def test_corollary_1():
    graph = nx.Graph([*product(range(3), range(3, 7)), (3, 6), (4, 5)])
    assert nx.node_connectivity(graph) == 3
    # E and each E - e are solutions for k = 3, and these |E| + 1 points are affinely independent.
    assert all(extends(graph, 3, [edge], []) for edge in graph.edges)


SIXES = [range(i, i + 6) for i in range(0, 24, 6)]
F_24 = edges("0-6 1-7 2-12 3-13 4-18 5-19")
SETS_24 = [
    edges("0-6 1-7 8-24 10-23 11-16"),
    edges("2-12 3-13 11-16 14-24 17-22"),
    edges("4-18 5-19 10-23 17-22 20-24"),
]


def test_theorem_10():
    further = [*(e for S in SETS_24 for e in S), *product(range(6), [24]), (0, 7)]
    graph = with_cliques(SIXES, further)
    f_partition_conditions(graph, 4, SIXES, [24], F_24, SETS_24)
    support = [edge for edge in crossing(graph, SIXES) if edge not in F_24]
    tight = [kept for kept in combinations(support, 2) if extends(graph, 4, support, kept)]
    # The polytope is full-dimensional, and the face also lies in x[0,7] = 0.
    assert len(support) == 4
    assert tight
    assert not any((0, 7) in kept for kept in tight)


@pytest.mark.parametrize(
    ("k", "parts", "Z", "sets"),
    [
        (
            3,
            [range(6), range(6, 11), range(11, 16), range(16, 21)],
            [],
            [*map(edges, ["0-6 1-7 8-16 9-11", "2-11 3-12 8-13 14-16", "4-16 5-17 8-18 13-19"])],
        ),
        (4, SIXES, [24], SETS_24),
    ],
)
def test_corollary_4(k, parts, Z, sets):
    graph = nx.complete_graph(sum(map(len, parts)) + len(Z))
    F = [edge for S in sets for edge in S if edge[0] in parts[0]]
    f_partition_conditions(graph, k, parts, Z, F, sets)
    assert min(map(len, parts)) >= k + 2
    support = [edge for edge in crossing(graph, parts) if edge not in F]
    assert not any(extends(graph, k, support, [(0, 7), edge]) for edge in support)


@pytest.mark.parametrize(
    ("k", "hub", "Z", "ends"),
    [
        (4, range(6), [11], {6: {1, 4}, 7: {0, 2}, 8: {0, 3}, 9: {3, 5}, 10: {3, 5}}),
        (2, range(4), [], {4: {0}, 5: {1}, 6: {2}, 7: {3}, 8: {0}}),
    ],
)
def test_corollary_5(k, hub, Z, ends):
    cycle = [*pairwise([*ends, min(ends)])]
    spokes = [(u, v) for v in ends for u in [*ends[v], *Z]]
    graph = with_cliques([[*hub, *Z]], [*cycle, *spokes])
    assert nx.node_connectivity(graph) > k < nx.node_connectivity(graph.subgraph(hub))
    assert all(len(A) == k - len(Z) - 1 for A in ends.values())
    assert any(len(ends[u] | ends[v]) <= k - len(Z) for u, v in cycle)  # v) of Theorem 10 fails
    assert not any(extends(graph, k, cycle, kept) for kept in combinations(cycle, 2))
    # The polytope is full-dimensional, so on C the tight points of a facet would have rank 5.
    tight = [kept for kept in combinations(cycle, 3) if extends(graph, k, cycle, kept)]
    assert 0 < Matrix([[int(edge in kept) for edge in cycle] for kept in tight]).rank() < 5


@pytest.mark.parametrize(
    ("k", "sets", "further", "tight_edges"),
    [
        (
            3,
            [
                "0-6 1-20 2-21 3-16",
                "1-8 5-11 6-20 7-21",
                "6-13 10-16 11-20 12-21",
                "1-15 11-18 16-20 17-21",
            ],
            "20-21",
            "",
        ),
        (2, ["3-4 0-11 1-12", "3-4 7-8 5-12", "7-8 0-11 9-12"], "1-5", "3-4 7-8 0-11"),
    ],
)
def test_theorem_11(k, sets, further, tight_edges):
    p, sets = k + 1, [*map(edges, sets)]
    parts = [range(i * (k + 2), (i + 1) * (k + 2)) for i in range(p)]
    graph = with_cliques(parts, [*(edge for S in sets for edge in S), *edges(further)])
    Z = set(graph).difference(*parts)
    assert nx.node_connectivity(graph) > k
    assert len(Z) == k - 1
    assert all(graph.has_edge(*pair) for pair in combinations(Z, 2))
    contracted = nx.quotient_graph(graph.subgraph(set(graph) - Z), [*map(set, parts)])
    assert nx.is_isomorphic(contracted, nx.cycle_graph(p))
    for i, S in enumerate(sets):
        far = {v for edge in S for v in edge if v not in parts[i]}
        assert nx.is_matching(graph, set(S))
        assert len(S) == len(far) == k + 1
        assert [len(far & set(U)) for U in (Z, parts[i - 1], parts[(i + 1) % p])] == [k - 1, 1, 1]
    # The proof assumes that consecutive sets share their edge. Only the witness with k = 2 does so.
    assert all(set(sets[i - 1]) & set(sets[i]) for i in range(p)) == (k == 2)
    support = crossing(graph, parts)  # the right-hand side is p - 1
    tight = [kept for kept in combinations(support, p - 1) if extends(graph, k, support, kept)]
    assert {edge for kept in tight for edge in kept} == set(edges(tight_edges)) < set(support)


def test_lemma_2():
    thirds = {(0, 1): 2, (0, 3): 0, (1, 2): 1, (2, 4): 2, (3, 4): 2, (3, 5): 1, (4, 5): 2}
    thirds |= dict.fromkeys(edges("0-2 0-4 0-5 1-3 1-5 2-3"), 3)
    k, W = 3, {3}
    bounds = [[int(e == f) for f in thirds] for e in thirds if thirds[e] in (0, 3)]
    tight = {}
    for sides in product("TZ-", repeat=6):
        T, Z, rest = (frozenset(v for v in range(6) if sides[v] == side) for side in "TZ-")
        if T and rest and len(Z) < k:
            row = [int({sides[u], sides[v]} == {"T", "-"}) for u, v in thirds]
            slack = sum(a * b for a, b in zip(row, thirds.values())) - 3 * (k - len(Z))
            assert slack >= 0
            tight |= {} if slack else {(T, Z): row}
    allowed = [row for cut, row in tight.items() if all(S <= W or not S & W for S in cut)]
    assert (frozenset(W), frozenset()) in tight
    assert Matrix([*bounds, *tight.values()]).rank() == 13 > Matrix([*bounds, *allowed]).rank()
