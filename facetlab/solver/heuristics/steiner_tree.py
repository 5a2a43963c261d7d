"""The shortest-path heuristic for Steiner trees and arborescences (Takahashi and Matsuyama 1980)."""

import heapq
from collections.abc import Collection
from math import inf

import networkx as nx


def join_terminals(
    graph: nx.Graph, terminals: Collection[int], start: int
) -> list[tuple[int, int]] | None:
    """Join the nearest terminal again and again, by each edge's ``cost``. None if one is out of reach."""
    tree, distance, heap = nx.empty_graph([start], type(graph)), {start: 0}, [(0, start)]
    before: dict[int, int] = {}
    while heap:
        reached, v = heapq.heappop(heap)
        if reached > distance[v]:
            continue
        path = [v]
        while v in terminals and path[-1] not in tree:
            path.append(before[path[-1]])
        nx.add_path(tree, path[::-1] if path[1:] else [])
        for u in path[:-1]:
            distance[u] = 0
            heapq.heappush(heap, (0, u))
        for w, data in graph[v].items():
            if (further := distance[v] + data["cost"]) < distance.get(w, inf):
                distance[w], before[w] = further, v
                heapq.heappush(heap, (further, w))
    if not all(t in tree for t in terminals):
        return None
    if not graph.is_directed():
        tree = nx.minimum_spanning_tree(graph.subgraph(tree), "cost")
        while leaves := [v for v, degree in tree.degree if degree <= 1 and v not in terminals]:
            tree.remove_nodes_from(leaves)
    return list(tree.edges)
