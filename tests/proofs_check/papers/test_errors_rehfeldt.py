"""The error that the audit finds in Rehfeldt, Franz and Koch (2020), recomputed without facetlab."""

from itertools import chain, combinations

import networkx as nx


def subsets(items):
    return map(set, chain(*(combinations(items, size) for size in range(len(items) + 1))))


def optimum(G, p):
    connected = (S for S in subsets(G) if not S or nx.is_connected(G.subgraph(S)))
    return max(sum(p[v] for v in S) for S in connected)


def test_proposition_23_deletes_an_edge_that_every_optimum_has():
    G, p, v, w = nx.complete_bipartite_graph(2, 3), [-3, -2, 3, 2, 1], 1, 4
    left, right = set(G[v]) - {w}, set(G[w]) - {v}
    positive = {u for u in left | right if p[u] > 0}
    sets = [U for U in subsets(left | right) if positive <= U and U & left and U & right]
    assert p[v] + p[w] == -1
    assert sets == [{0, 2, 3}]
    # Adjacent nodes are at distance 0, so U has a spanning tree of weight 0 < -p(v) - p(w).
    assert nx.is_connected(G.subgraph(sets[0]))
    assert not any(p[a] > 0 and p[b] > 0 for a, b in G.edges)
    assert (optimum(G, p), optimum(nx.restricted_view(G, [], [(v, w)]), p)) == (4, 3)
