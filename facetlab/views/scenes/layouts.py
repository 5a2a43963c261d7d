"""Where the nodes of a picture go. Nodes have radius about 1."""

import cmath
from collections.abc import Collection, Sequence
from itertools import combinations, product
from typing import Any

import networkx as nx
import numpy as np

from facetlab.views.scenes.geometry import (
    CLEARANCE,
    crosses,
    distance_to_segment,
    encloses,
    outline,
)

SPACING = 5.5
_COMPARED_NODES, _PUSHED_NODES = 30, 600
_LEAST_GAP = 2 * CLEARANCE + 0.1  # so that an edge can pass between any two nodes
Layout = dict[Any, complex]


def layout(graph: nx.Graph, sets: Sequence[Collection[Any]], dark: list[Any]) -> Layout:
    """The graph's own ``pos``, or its places in a lattice. Otherwise springs or a circle, the clearer.

    The `sets` are to be shaded, and the `dark` edges matter most.
    """
    given = {v: complex(*place[:2]) for v, place in graph.nodes(data="pos") if place is not None}
    if len(given) == len(graph) and len(set(given.values())) > 1:
        return _apart(_spread(given))
    plain = nx.Graph(graph)
    if _is_lattice(plain):
        return _apart(_spread({(i, j): complex(j, -i) for i, j in graph}))
    if len(graph) > _COMPARED_NODES:
        return _apart(_springs(plain, list(graph)))
    # On a circle a set's outline holds no other node, and sets that stay together do not cross.
    walk = list(nx.dfs_preorder_nodes(plain))
    grouped = sorted(walk, key=lambda v: [v not in S for S in sets])
    choices = [_circle(order) for order in (list(graph), grouped, walk)]
    skeleton = nx.empty_graph(list(graph))
    skeleton.add_edges_from([*dark, *(pair for S in sets for pair in combinations(S, 2))])
    if skeleton.size():  # a node that it leaves out hangs on between two of the outermost
        outermost = sorted((v for v in skeleton if skeleton[v]), key=skeleton.degree)[:2]
        skeleton.add_edges_from([(v, u) for v in nx.isolates(skeleton) for u in outermost])
    for springs in filter(nx.is_connected, (plain, skeleton)):
        orders = list(graph), list(nx.dfs_preorder_nodes(springs))
        choices += [_springs(springs, order) for order in orders]
    return _apart(min(choices, key=lambda at: _clutter(plain, sets, dark, at)))


def _is_lattice(graph: nx.Graph) -> bool:
    """Whether the nodes are pairs of a row and a column, and each edge is one step, as in a grid graph."""
    if not all(type(v) is tuple and [*map(type, v)] == [int, int] for v in graph):
        return False
    return {abs(i - k) + abs(j - m) for (i, j), (k, m) in graph.edges} == {1}


def _circle(order: list[Any]) -> Layout:
    angles = (cmath.pi / 2 - cmath.tau * i / len(order) for i in range(len(order)))
    return _spread({v: cmath.rect(1, angle) for v, angle in zip(order, angles)})


def _springs(graph: nx.Graph, order: list[Any]) -> Layout:
    import igraph

    place, start = {v: i for i, v in enumerate(order)}, _circle(order)
    springs = igraph.Graph(len(order), [(place[u], place[v]) for u, v in graph.edges])
    seed = [[start[v].real / SPACING, start[v].imag / SPACING] for v in order]
    places = [complex(x, y) for x, y in springs.layout_kamada_kawai(seed=seed)]
    centre = sum(places) / len(places)
    places = [p - centre for p in places]
    stretch, reach = sum(p**2 for p in places), max(map(abs, places))
    if abs(stretch) > 0.05 * reach**2:  # it is turned to lie flat
        angle = cmath.phase(stretch) / 2
    else:  # it is round, and gets a node at its top
        angle = cmath.phase(next(p for p in places if abs(p) >= 0.9 * reach)) - cmath.pi / 2
    return _spread({v: p * cmath.rect(1, -angle) for v, p in zip(order, places)})


def _spread(places: Layout) -> Layout:
    """Scaled so that near nodes are `SPACING` apart, and the whole is neither tiny nor huge."""
    some = list(places.values())[:300]
    gaps = [gap for p, q in combinations(some, 2) if (gap := abs(p - q))] or [1.0]
    width = max(SPACING * max(gaps) / min(gaps), 2.4 * SPACING)
    width = min(width, 1.8 * SPACING * len(places) ** 0.5)
    return {v: p * width / max(gaps) for v, p in places.items()}


def _apart(places: Layout) -> Layout:
    """Nodes that are too near are pushed apart. Where that is not enough, the whole grows."""
    if not 1 < len(places) <= _PUSHED_NODES:
        return places
    at = np.array(list(places.values())) + 1e-3 * np.exp(1j * np.arange(len(places)))
    for _ in range(60):
        steps = at[:, None] - at
        if _least_gap(at) >= _LEAST_GAP:
            break
        pushes = np.maximum(_LEAST_GAP + 0.2 - abs(steps), 0)
        at += (steps / (abs(steps) + 1e-12) * pushes).sum(axis=1) / 3
    at *= max(_LEAST_GAP / _least_gap(at), 1)
    return dict(zip(places, at.tolist()))


def _least_gap(at: np.ndarray) -> float:
    return float(abs(at[:, None] - at)[np.triu_indices(len(at), 1)].min())


def _clutter(
    graph: nx.Graph, sets: Sequence[Collection[Any]], dark: list[Any], at: Layout
) -> float:
    """Mostly what misleads: edges that must bend, and sets that hold strangers. Then crossings."""
    strong = set(map(frozenset, dark if dark and nx.density(graph) == 1 else graph.edges))
    shapes = [outline((at[v] for v in S), 2.7) for S in sets]
    hidden = sum(
        (distance_to_segment(at[w], at[u], at[v]) < CLEARANCE) * (0.5 if {u, v} in strong else 0.3)
        for u, v in graph.edges
        for w in graph
        if w not in (u, v)
    )
    hidden += sum(abs(p - q) < 3.5 for p, q in combinations(at.values(), 2))
    hidden += len(graph) * sum(
        encloses(shape, at[v]) for S, shape in zip(sets, shapes) for v in graph if v not in S
    )
    apart = (pair for pair in combinations(sets, 2) if set(pair[0]).isdisjoint(pair[1]))
    for S, T in apart:
        chords = product(combinations(S, 2), combinations(T, 2))
        hidden += len(graph) * any(crosses(at[a], at[b], at[c], at[d]) for (a, b), (c, d) in chords)
    return 100 * hidden + _crossings(list(strong), at) + 3 * _crossings(dark, at)


def _crossings(edges: list[Any], at: Layout) -> int:
    lines = [(at[u], at[v]) for u, v in edges] if len(edges) < 80 else []
    return sum(crosses(*e, *f) for e, f in combinations(lines, 2))
