"""Small graphs as bit sets, and their properties. A condition asks for these many thousand times."""

from collections.abc import Iterable
from functools import lru_cache
from math import comb
from typing import NamedTuple

from facetlab.enumeration.generators import bits, reach

_cached = lru_cache(2**16)


class Shape(NamedTuple):
    """A simple graph. `nodes` is a bit set, and ``around[v]`` is that of the neighbours of v."""

    nodes: int
    around: tuple[int, ...]

    @classmethod
    def of(cls, nodes: int, edges: Iterable[tuple[int, int]], size: int) -> "Shape":
        """From pairs of places below `size`. Loops are dropped."""
        around = [0] * size
        for u, v in edges:
            around[u] |= (u != v) << v
            around[v] |= (u != v) << u
        return cls(nodes, tuple(around))

    @_cached
    def on(self, nodes: int) -> "Shape":
        """The subgraph that those of `nodes` induce which it has."""
        nodes &= self.nodes
        return Shape(
            nodes, tuple(near & nodes * (nodes >> v & 1) for v, near in enumerate(self.around))
        )

    def edges(self) -> list[tuple[int, int]]:
        """Each edge once."""
        return [(u, v) for u in bits(self.nodes) for v in bits(self.around[u]) if u < v]

    def without(self, u: int, v: int) -> "Shape":
        """The graph less one edge."""
        return Shape.of(self.nodes, (e for e in self.edges() if {*e} != {u, v}), len(self.around))


def reached(graph: Shape, start: int) -> int:
    """The component of a node."""
    return reach(graph.around, 1 << start, -1)


@_cached
def components(graph: Shape) -> int:
    """Their number."""
    left, count = graph.nodes, 0
    while left:
        left, count = left & ~reached(graph, left.bit_length() - 1), count + 1
    return count


def size(graph: Shape) -> int:
    """The number of edges."""
    return sum(map(int.bit_count, graph.around)) // 2


def is_connected(graph: Shape) -> bool:
    """The graph without nodes is too."""
    return components(graph) <= 1


@_cached
def is_2_connected(graph: Shape) -> bool:
    """It has three nodes or more, and no one of them disconnects it."""
    rests = (graph.on(~(1 << v)) for v in bits(graph.nodes))
    return graph.nodes.bit_count() > 2 and is_connected(graph) and all(map(is_connected, rests))


@_cached
def is_bridgeless(graph: Shape) -> bool:
    """Each edge is on a cycle."""
    return all(reached(graph.without(u, v), u) >> v & 1 for u, v in graph.edges())


def is_2_edge_connected(graph: Shape) -> bool:
    """A single node is too."""
    return is_connected(graph) and is_bridgeless(graph)


@_cached
def is_bipartite(graph: Shape) -> bool:
    """No walk of odd length returns: in two copies with the edges across, each component splits."""
    n = len(graph.around)
    across = [(u + s, v + n - s) for u, v in graph.edges() for s in (0, n)]
    cover = Shape.of(graph.nodes | graph.nodes << n, across, 2 * n)
    return components(cover) == 2 * components(graph)


def is_complete(graph: Shape) -> bool:
    """Any two nodes are adjacent."""
    return size(graph) == comb(graph.nodes.bit_count(), 2)


def is_stable(graph: Shape) -> bool:
    """No two are."""
    return not any(graph.around)


def is_edge(graph: Shape) -> bool:
    """It is two adjacent nodes."""
    return graph.nodes.bit_count() == 2 and size(graph) == 1


def is_acyclic(graph: Shape) -> bool:
    """It is a forest."""
    return size(graph) == graph.nodes.bit_count() - components(graph)


def is_cycle(graph: Shape) -> bool:
    """It is one cycle, without a chord."""
    return components(graph) == 1 and all(
        graph.around[v].bit_count() == 2 for v in bits(graph.nodes)
    )


@_cached
def is_chordless(graph: Shape) -> bool:
    """No cycle has a chord: without its own edge, two adjacent nodes are on no common cycle."""

    def is_chord(u: int, v: int) -> bool:
        rest = graph.without(u, v)
        cuts = [0, *(1 << z for z in bits(graph.nodes) if z not in (u, v))]
        return all(reached(rest.on(~cut), u) >> v & 1 for cut in cuts)

    return not any(is_chord(u, v) for u, v in graph.edges())


@_cached
def is_matchable(graph: Shape) -> bool:
    """It has a perfect matching."""
    if graph.nodes.bit_count() % 2 or not graph.nodes:
        return not graph.nodes
    u = graph.nodes.bit_length() - 1
    return any(is_matchable(graph.on(~(1 << u | 1 << v))) for v in bits(graph.around[u]))


def is_factor_critical(graph: Shape) -> bool:
    """Without any one node, it has a perfect matching."""
    return bool(graph.nodes) and all(is_matchable(graph.on(~(1 << v))) for v in bits(graph.nodes))
