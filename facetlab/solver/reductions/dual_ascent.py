"""Dual ascent for Steiner arborescences (Wong 1984; Rehfeldt et al. 2020, section 4.2)."""

import heapq
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from facetlab.enumeration import bliss

_COMPILED_FROM = 8000  # arcs; below it, loading numba or igraph takes longer than the work


class Digraph(NamedTuple):
    """Nodes 0..size-1, and arcs as three arrays. The root must reach each of the other `terminals`."""

    size: int
    tails: np.ndarray
    heads: np.ndarray
    costs: np.ndarray
    root: int
    terminals: list[int]


class Ascent(NamedTuple):
    """A lower `bound`, the `reduced` costs, and the node sets with a positive dual variable.

    Each of those `cuts` starts with its terminal.
    """

    graph: Digraph
    bound: float
    reduced: np.ndarray
    cuts: list[Any]

    def distances(self) -> tuple[np.ndarray, np.ndarray]:
        """In reduced costs: from the root to each node, and from there to the nearest terminal."""
        size, tails, heads, _, root, terminals = self.graph
        if len(tails) < _COMPILED_FROM:
            down = _bellman_ford(size, tails, heads, self.reduced, [root])
            return down, _bellman_ford(size, heads, tails, self.reduced, terminals)
        arcs = [*zip(tails.tolist(), heads.tolist()), *((t, size) for t in terminals)]
        graph = bliss.core_graph(size + 1, arcs, directed=True)
        weights = [*self.reduced.tolist(), *[0.0] * len(terminals)]
        (down,), (up,) = (
            graph.distances(v, None, weights, mode) for v, mode in [(root, "out"), (size, "in")]
        )
        return np.array(down[:size], float), np.array(up[:size], float)


def _bellman_ford(
    size: int, tails: np.ndarray, heads: np.ndarray, costs: np.ndarray, sources: list[int]
) -> np.ndarray:
    distances = np.full(size, np.inf)
    distances[sources] = 0
    while ((through := distances[tails] + costs) < distances[heads]).any():
        np.minimum.at(distances, heads, through)
    return distances


def dual_ascent(graph: Digraph, record: bool = False) -> Ascent:
    """Raise the dual variable of the active root component with the fewest entering arcs.

    >>> star = Digraph(4, np.array([0, 1, 1]), np.array([1, 2, 3]), np.array([5.0, 1, 2]), 0, [2, 3])
    >>> dual_ascent(star).bound
    8.0
    """
    order = np.argsort(graph.heads, kind="stable")
    first = np.searchsorted(graph.heads[order], np.arange(graph.size + 1))
    active = np.zeros(graph.size, np.int64)
    active[[graph.root, *graph.terminals]] = 1
    arrays = [
        first,
        graph.tails[order],
        graph.costs[order].astype(float),
        active,
        np.zeros_like(active),
    ]
    large = len(order) >= _COMPILED_FROM
    given: Any = arrays if large else [array.tolist() for array in arrays]
    ascend: Any = _compiled() if large else _ascend
    bound, cuts = ascend(*given, graph.root, record)
    reduced = np.empty(len(order))
    reduced[order] = given[2]
    return Ascent(graph, float(bound), reduced, cuts)


@cache
def _compiled() -> Any:
    from facetlab.runtime.compiling import Kernel

    return Kernel(_ascend)


def _ascend(
    first: Any, tails: Any, costs: Any, active: Any, seen: Any, root: int, record: bool
) -> tuple[float, list[Any]]:
    """The arcs into v are those from ``first[v]`` on. A component is rebuilt at each of its turns."""
    bound, turn = 0.0, 0
    cuts = [[root]][:0]  # numba needs the type of an empty list
    heap = [(0, t) for t in range(len(active)) if active[t] and t != root]
    while heap:
        t = heapq.heappop(heap)[1]
        turn += 1
        seen[t], inside, entering, done = turn, [t], [0][:0], 0
        while True:
            # Grow the set that reaches t at no cost. If it meets the root or an active terminal,
            # t is done, since whatever reaches that node reaches t.
            while done < len(inside) and active[t]:
                for arc in range(first[inside[done]], first[inside[done] + 1]):
                    u = tails[arc]
                    if seen[u] != turn and costs[arc] > 0:
                        entering.append(arc)
                    elif seen[u] != turn:
                        seen[u] = turn
                        inside.append(u)
                done += 1
                if done < len(inside) and active[inside[done]]:
                    active[t] = 0
            entering = [arc for arc in entering if seen[tails[arc]] != turn]
            if not active[t]:
                break

            # Give way to a terminal whose cut was clearly smaller at its last turn.
            if heap and len(entering) > 1.25 * heap[0][0]:
                heapq.heappush(heap, (len(entering), t))
                break

            # Raise the dual variable of the cut until one of its arcs costs nothing.
            step = min([costs[arc] for arc in entering])
            bound += step
            if record:
                cuts.append(inside.copy())
            for arc in entering:
                costs[arc] -= step
                if costs[arc] <= 0 and seen[tails[arc]] != turn:
                    seen[tails[arc]] = turn
                    inside.append(tails[arc])
            if active[inside[done]]:
                active[t] = 0
    return bound, cuts
