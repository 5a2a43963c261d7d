"""Subsets, partitions, paths and cycles: the raw material of witnesses."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, product
from math import comb
from typing import TypeVar

import networkx as nx

from facetlab.enumeration import bliss
from facetlab.enumeration.generators import mask, reach

_FEW_CUTS = 300
T = TypeVar("T", bound=Hashable)
Parts = tuple[frozenset[T], ...]


def subsets(items: Iterable[T], least: int = 0, most: int | None = None) -> Iterator[frozenset[T]]:
    """The subsets with `least` to `most` members, smallest first."""
    listed = list(items)
    for size in range(max(least, 0), min(len(listed), len(listed) if most is None else most) + 1):
        yield from map(frozenset, combinations(listed, size))


def partitions(items: Sequence[T]) -> Iterator[Parts[T]]:
    """The partitions into non-empty sets, each once.

    >>> len(list(partitions("abcd")))
    15
    """
    if not items:
        yield ()
        return
    last = frozenset(items[-1:])
    for parts in partitions(items[:-1]):
        for i, part in enumerate(parts):
            yield (*parts[:i], part | last, *parts[i + 1 :])
        yield (*parts, last)


def layerings(
    items: Iterable[T], count: int, pinned: Mapping[T, int], optional: Collection[int] = ()
) -> Iterator[Parts[T]]:
    """The ordered partitions into `count` sets. Only the `optional` sets may be empty."""
    free = [item for item in items if item not in pinned]
    needed = set(range(count)).difference(optional, pinned.values())
    for layers in product(range(count), repeat=len(free)) if len(needed) <= len(free) else ():
        if needed.issubset(layers):
            parts: list[list[T]] = [[] for _ in range(count)]
            for item, layer in [*pinned.items(), *zip(free, layers)]:
                parts[layer].append(item)
            yield tuple(map(frozenset, parts))


def packings(sets: Sequence[frozenset[T]]) -> Iterator[Parts[T]]:
    """The selections of pairwise disjoint `sets`, the empty one included."""
    yield ()
    for i, first in enumerate(sets):
        for rest in packings([other for other in sets[i + 1 :] if other.isdisjoint(first)]):
            yield (first, *rest)


def paths(graph: nx.Graph, start: T, end: T, through: frozenset[T]) -> Iterator[tuple[T, ...]]:
    """The paths from `start` to `end` whose inner nodes are among `through`."""
    for node in graph[start]:
        if node == end:
            yield start, end
        elif node in through:
            for rest in paths(graph, node, end, through - {start, node}):
                yield start, *rest


def cycles(
    graph: nx.Graph, nodes: Iterable[Hashable] | None = None
) -> Iterator[tuple[Hashable, ...]]:
    """The cycles among `nodes`, by default all, each once."""
    left = list(graph if nodes is None else nodes)
    while left:
        first = left.pop(0)
        for second, last in combinations([v for v in left if v in graph[first]], 2):
            for path in paths(graph, second, last, frozenset(left)):
                yield first, *path


def ring(cycle: Sequence[T]) -> list[tuple[T, T]]:
    """The edges of a cycle that is given by its nodes."""
    return list(zip(cycle, [*cycle[1:], *cycle[:1]]))


def quotient(edges: Iterable[tuple[T, T]], parts: Sequence[Collection[T]]) -> nx.Graph:
    """The simple graph on 0..p-1 that results from contracting each part and deleting the rest."""
    part = {node: i for i, nodes in enumerate(parts) for node in nodes}
    graph = nx.empty_graph(len(parts))
    graph.add_edges_from(
        (part[u], part[v]) for u, v in edges if u in part and v in part and part[u] != part[v]
    )
    return graph


def is_series_parallel(graph: nx.Graph) -> bool:
    """Whether there is no K4 minor: removing nodes of degree at most 2 leaves nothing."""
    around = {node: set(graph[node]) for node in graph}
    while low := [node for node, others in around.items() if len(others) <= 2][:1]:
        others = around.pop(low[0])
        for node in others:
            around[node] = (around[node] | others) - {node, low[0]}
    return not around


def independence_number(graph: nx.Graph) -> int:
    """The size of a largest stable set."""
    return max(map(len, nx.find_cliques(nx.complement(graph))), default=0)


def node_connectivity(graph: nx.Graph) -> int:
    """As in networkx, but several times as fast: by trying the cuts where they are few, else by igraph."""
    place = {v: i for i, v in enumerate(graph)}
    edges = [(place[u], place[v]) for u, v in graph.edges()]
    near = [sum(1 << place[v] for v in graph[u] if v != u) for u in graph]
    degree = min(map(int.bit_count, near), default=0)
    if graph.is_directed() or sum(comb(len(near), k) for k in range(degree)) > _FEW_CUTS:
        return bliss.core_graph(len(place), edges, graph.is_directed()).vertex_connectivity()

    def separates(cut: tuple[int, ...]) -> bool:
        left = (1 << len(near)) - 1 - mask(cut)
        return reach(near, left & -left, left) != left

    nodes = range(len(near))
    return next((k for k in range(degree) if any(map(separates, combinations(nodes, k)))), degree)
