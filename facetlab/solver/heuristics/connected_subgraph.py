"""The primal heuristic of Rehfeldt, Franz and Koch (2020), section 4.1."""

import heapq
from collections.abc import Mapping
from math import inf
from typing import Any

import networkx as nx

Weights = Mapping[int, Any]


def grow(graph: nx.Graph, p: Weights, start: int) -> list[int]:
    """A heavy connected set: join each positive node that pays for its path, by (93), then prune."""
    chosen, distance, heap = {start}, {start: 0}, [(0, start)]
    before: dict[int, int] = {}
    while heap:
        reached, v = heapq.heappop(heap)
        if reached > distance[v]:
            continue
        u = v
        while p[v] > reached and u not in chosen:
            chosen.add(u)
            distance[u] = 0
            heapq.heappush(heap, (0, u))
            u = before[u]
        gain = 0 if v in chosen else max(p[v], 0)
        for w in graph[v]:
            if (further := distance[v] + max(-p[w] - gain, 0)) < distance.get(w, inf):
                distance[w], before[w] = further, v
                heapq.heappush(heap, (further, w))
    # Costly nodes should be leaves, so their edges come last. The other nodes hang on by their paths.
    inner = [(u, w) for u in chosen for w in graph[u] if u < w and w in chosen]
    parts, tree = nx.utils.UnionFind(), nx.empty_graph([start])
    for u, w in sorted(inner, key=lambda edge: -sum(min(p[end], 0) for end in edge)):
        if parts[u] != parts[w]:
            parts.union(u, w)
            tree.add_edge(u, w)
    tree.add_edges_from((w, u) for w, u in before.items() if w not in chosen)
    return heaviest_subtree(tree, p)


def heaviest_subtree(tree: nx.Graph, p: Weights) -> list[int]:
    """The best non-empty connected set of a tree, in linear time (Magnanti and Wolsey 1995)."""
    below = {v: p[v] for v in tree}
    arcs = list(nx.bfs_edges(tree, next(iter(tree))))
    for parent, child in reversed(arcs):
        below[parent] += max(below[child], 0)
    chosen = {max(below, key=below.__getitem__): None}
    for parent, child in arcs:
        if parent in chosen and below[child] > 0:
            chosen[child] = None
    return list(chosen)
