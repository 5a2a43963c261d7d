"""The errors in Cornaz et al. (2019) and Laureana (2019), recomputed without facetlab."""

from itertools import combinations, pairwise, product

import networkx as nx
from sympy import Matrix


def graph(text):
    return nx.Graph(tuple(map(int, edge.split("-"))) for edge in text.split(","))


def separators(G, T):
    """All of them, once Assumptions 1-4 have been checked."""
    V = set(G) - T
    assert nx.is_connected(G)
    assert all(nx.shortest_path_length(G, s, t) > 2 for s, t in combinations(T, 2))
    paths = [
        P for s, t in combinations(T, 2) for P in nx.all_simple_paths(G.subgraph(V | {s, t}), s, t)
    ]
    assert set().union(*paths) >= V
    sets = (set(S) for size in range(len(V) + 1) for S in combinations(V, size))
    return [S for S in sets if all(S.intersection(P) for P in paths)]


def rank(sets, ground):
    """The affine rank of the incidence vectors."""
    return Matrix([[1, *(int(a in S) for a in ground)] for S in sets]).rank()


def lifting(G, branches, cliques):
    """α, once the cliques have been checked to be disjoint branch cliques."""
    assert all(not A & B for A, B in combinations(cliques, 2))
    for W in cliques:
        assert all(G.has_edge(u, v) for u, v in combinations(W, 2))
        assert sum(bool(W.intersection(branch[1:-1])) for branch in branches) == len(W) >= 3
    return sum(len(W) - 1 for W in cliques)


def least_weight(G, T, tree, root, alpha):
    """The minimum of the lifted left-hand side, once `tree` has been checked to be a terminal tree."""
    assert nx.is_tree(tree)
    assert all(G.has_edge(*edge) for edge in tree.edges)
    assert {v for v, d in tree.degree if d == 1} == T
    weight = {v: d - 1 - alpha * (v == root) for v, d in tree.degree}
    assert min(weight.values()) >= 0
    return min(sum(weight[v] for v in S) for S in separators(G, T))


def test_cornaz_theorem_4_8():
    G = graph("0-1,0-2,0-3,0-5,0-6,1-2,1-3,1-7,2-3,2-8,3-4,4-5,4-6,4-9,5-6,5-10,6-11")
    branches = [(0, 1, 7), (0, 2, 8), (0, 3, 4, 9), (0, 5, 10), (0, 6, 11)]
    star = nx.Graph(edge for branch in branches for edge in pairwise(branch))
    alpha = lifting(G, branches, [{1, 2, 3}, {4, 5, 6}])
    assert least_weight(G, set(range(7, 12)), star, 0, alpha) == 3 < len(branches) - 1


def test_cornaz_theorem_4_10():
    G = graph(
        "0-1,0-2,0-3,0-6,0-7,1-2,1-3,1-10,2-3,2-4,3-5,4-5,4-6,4-11,5-6,5-12,6-13,7-8,7-9,8-14,9-15"
    )
    branches, T = [(0, 1, 10), (0, 2, 4, 11), (0, 3, 5, 12), (0, 6, 13)], set(range(10, 16))
    tree = nx.Graph(edge for P in [*branches, (0, 7, 8, 14), (7, 9, 15)] for edge in pairwise(P))
    assert all(tree.degree[v] == 2 for branch in branches for v in branch[1:-1])
    alpha = lifting(G, branches, [{1, 2, 3}, {4, 5, 6}])
    assert least_weight(G, T, tree, 0, alpha) == 3 < len(T) - 1


def five_cycle(near):
    """A terminal cycle, and a node 5 that sees `near` and the terminal of node 0.

    Returns whether x(C) >= 3 defines a facet, and the fewest of `near` that a minimum cover misses.
    """
    C = range(5)
    G = nx.Graph([*nx.cycle_graph(C).edges, *((v, v + 6) for v in C), *product([5], [6, *near])])
    found = separators(G, set(range(6, 11)))
    assert min(len(S - {5}) for S in found) == 3
    assert rank(found, range(6)) == 7
    covers = [U for U in combinations(C, 3) if all(v in U or (v + 1) % 5 in U for v in C)]
    tight = [S for S in found if len(S - {5}) == 3]
    return rank(tight, range(6)) == 6, min(len(near.difference(U)) for U in covers)


def test_cornaz_theorem_4_12_has_a_facet_that_misses_condition_c():
    assert five_cycle({0, 1, 2}) == (True, 1)


def test_cornaz_theorem_4_12_fails_the_other_way_if_c_is_about_other_terminals():
    """Node 5 then falls under (d), which it meets, or under no condition."""
    assert five_cycle({1, 2, 3}) == (False, 1)


def test_laureana_proposition_5_3_13():
    G = graph(
        "0-1,0-2,0-3,0-7,0-9,1-2,1-6,1-7,1-8,2-7,2-8,2-9,3-4,3-5,3-8,3-9,4-5,4-6,4-7,4-8,5-6,5-8,5-9,"
        "6-7,6-8,6-9,7-8,7-9,8-9"
    )
    inner, outer = G.subgraph(range(6)), G.subgraph(range(6, 10))
    assert dict(inner.degree) == {0: 3, 1: 2, 2: 2, 3: 3, 4: 2, 5: 2}
    assert G.has_edge(0, 3)
    assert all(G.degree[v] - d >= 5 - d for v, d in inner.degree)
    for H in (G, outer):  # H - v is 2-edge-connected for each v, so BR(H) is empty
        assert nx.edge_connectivity(H) >= 3
        assert all(nx.edge_connectivity(H.subgraph(set(H) - {v})) >= 2 for v in H)

    # The polytope is full-dimensional: any edge can be left out, and any node can keep just two.
    # A triangle C whose edges are all chosen has a branch vertex, or it would be cut off. So
    # y(C) >= x(E(C)) - 2 is valid, and (5.9) is the sum of two such rows and of x_uv <= 1.
    triangles = [G.subgraph(C) for C in ([0, 1, 2], [3, 4, 5])]
    edges = [*triangles[0].edges, *triangles[1].edges, (0, 3)]
    assert [C.number_of_edges() for C in triangles] == [3, 3]
    assert {*map(frozenset, edges)} == {*map(frozenset, inner.edges)}
    assert len(inner) - 1 == 2 + 2 + 1
    # Each tight point is tight for all three. They have disjoint supports, so it is no facet.
    assert set(triangles[0]).isdisjoint(triangles[1])
