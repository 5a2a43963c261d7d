"""The errors found in Mahjoub (2017), section 2.5 and chapter 5, recomputed without facetlab."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import sympy

HALF = Fraction(1, 2)


def at(value, text):
    return {tuple(map(int, edge.split("-"))): value for edge in text.split()}


def subsets(items, least, most):
    return [set(S) for size in range(least, most + 1) for S in combinations(items, size)]


def cut(x, T, Z=()):
    return [e for e in x if (e[0] in T) != (e[1] in T) and e[0] not in Z and e[1] not in Z]


def slack(x, k, T, Z=()):
    return sum(x[e] for e in cut(x, T, Z)) - (k - len(Z))


def in_relaxation(x, k):
    """Whether every cut of every G - Z with |Z| < k weighs k - |Z| or more."""
    graph = nx.Graph((u, v, {"weight": a}) for (u, v), a in x.items())
    return all(
        nx.stoer_wagner(graph.subgraph(graph.nodes - Z))[0] >= k - len(Z)
        for Z in subsets(graph, 0, k - 1)
    )


def determine(x, k, cuts):
    """Whether the `cuts` (T, Z) are tight, and fix the values of x that are not 1."""
    rows = [[int(e in cut(x, T, Z)) for e in x if x[e] != 1] for T, Z in cuts]
    return not any(slack(x, k, *c) for c in cuts) and sympy.Matrix(rows).rank() == len(rows[0])


def contract(x, W):
    """W becomes the node 0. The witnesses get no parallel edges."""
    moved = [((0 if u in W else u, v), a) for (u, v), a in x.items() if v not in W]
    assert len(dict(moved)) == len(moved)
    return dict(moved)


def test_lemma_4_contracts_an_extreme_point_to_a_midpoint():
    k, W, outside = 3, set(range(6)), range(6, 14)
    inside = at(1, "0-1 0-4 0-5 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5")
    x = inside | at(1, "6-9 6-12 7-8 7-13 8-12 9-13 10-12 10-13 11-12 11-13")
    x |= at(HALF, "0-6 1-7 2-8 3-9 4-10 5-11 6-7 8-9 10-11")
    assert nx.node_connectivity(nx.Graph(list(x))) == k + 1
    tight = [({v}, ()) for v in range(6, 12)] + [(W, ()), ({0, 1}, {4, 5}), ({2, 3}, {4, 5})]
    assert in_relaxation(x, k)
    assert determine(x, k, tight)
    assert slack(x, k, W) == 0
    assert nx.edge_connectivity(nx.Graph(list(inside))) >= k
    assert all(slack(x, k, T, Z) > 0 for T in subsets(outside, 1, 8) for Z in subsets(W, 1, k - 1))

    smaller, step = contract(x, W), at(HALF, "0-6 0-7 8-9") | at(-HALF, "0-8 0-9 6-7")
    for sign in (-1, 0, 1):
        point = {e: a + sign * step.get(e, 0) for e, a in smaller.items()}
        assert in_relaxation(point, k)
        assert all(0 <= a <= 1 for a in point.values())


def test_lemma_5_contracts_an_extreme_point_to_an_infeasible_one():
    k, W = 4, set(range(4))
    x = {e: 1 for part in (range(4), range(4, 8), range(8, 13)) for e in combinations(part, 2)}
    x |= at(1, "0-4 1-5 2-10 3-11 6-8 7-9") | at(HALF, "8-9 8-10 9-10")
    assert in_relaxation(x, k)
    assert determine(x, k, [({v}, ()) for v in (8, 9, 10)])
    assert len(cut(x, W)) == k <= len(W) <= 13 - k
    assert all(x[e] == 1 for e in combinations(W, 2))
    assert slack(contract(x, W), k, {4, 5, 6, 7}, {0}) == -1


def serves(edges, k, s, t):
    """Whether there are k node-disjoint paths of at most 3 edges from s to t."""
    graph = nx.Graph(edges)
    graph.add_nodes_from([s, t])
    inner = [path[1:-1] for path in nx.all_simple_paths(graph, s, t, 3)]
    return any(len(set().union(*some)) == sum(map(len, some)) for some in combinations(inner, k))


def test_theorem_17_has_a_steiner_sp_partition_that_the_demands_do_not_connect():
    edges, demands = list(at(1, "0-2 0-3 0-4 1-2 1-3 1-4 2-4")), [(0, 1), (2, 4)]
    parts = [frozenset(V) for V in ({0}, {1}, {2, 3}, {4})]

    def contracted(pairs, parts):
        return nx.quotient_graph(nx.compose(nx.empty_graph(5), nx.Graph(pairs)), parts)

    def is_steiner_sp(parts):
        graph = contracted(edges, parts)
        merges = [[[U | V, *{*parts} - {U, V}] for U in graph[V]] for V in parts]
        return all(any((s in V) != (t in V) for s, t in demands) for V in parts) and (
            len(parts) == 3 or any(len(m) == 2 and all(map(is_steiner_sp, m)) for m in merges)
        )

    assert all(serves(edges, 3, s, t) for s, t in demands)
    assert nx.is_isomorphic(contracted(edges, parts), nx.diamond_graph())  # series-parallel
    assert is_steiner_sp(parts)
    assert not nx.is_connected(contracted(demands, parts))


def test_theorem_22_part_2_gives_no_facet_at_a_terminal():
    k, demands, e, edges = 3, [(0, 1)], (0, 2), list(combinations(range(5), 2))
    assert len(nx.Graph(edges)) == k + 2
    assert len(demands) <= k - 1
    assert e not in demands
    solutions = [F for F in subsets(edges, 0, 10) if serves(list(F), k, *demands[0])]

    def dimension(sets):
        rows = sympy.Matrix([[1, *(int(f in F) for f in edges)] for F in sets])
        return (rows.T * rows).rank() - 1

    assert dimension(solutions) == 10
    assert dimension([F for F in solutions if e not in F]) == 6
