"""Where the nodes of a picture go. Nodes have radius about 1."""

import cmath
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np

from facetlab.views.geometry import crosses, distance_to_segment, encloses, outline

SPACING = 5.5
_COMPARED_NODES = 30
Layout = dict[Any, complex]


def layout(graph: nx.Graph, sets: Sequence[Collection[Any]], dark: list[Any]) -> Layout:
    """The graph's own ``pos`` if it has one. Otherwise springs or a circle, whichever is clearer.

    The `sets` are to be shaded, and the `dark` edges matter most.
    """
    given = {v: complex(*place[:2]) for v, place in graph.nodes(data="pos") if place is not None}
    if len(given) == len(graph) and len(set(given.values())) > 1:
        return _apart(_spread(given))
    plain = nx.Graph(graph)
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
        choices += [
            _springs(springs, order)
            for order in (list(graph), list(nx.dfs_preorder_nodes(springs)))
        ]
    return min(choices, key=lambda at: _clutter(plain, sets, dark, at))


def _circle(order: list[Any]) -> Layout:
    return _spread(
        {v: cmath.rect(1, cmath.pi / 2 - cmath.tau * i / len(order)) for i, v in enumerate(order)}
    )


def _springs(graph: nx.Graph, order: list[Any]) -> Layout:
    import igraph

    place, start = {v: i for i, v in enumerate(order)}, _circle(order)
    springs = igraph.Graph(len(order), [(place[u], place[v]) for u, v in graph.edges])
    seed = [[start[v].real / SPACING, start[v].imag / SPACING] for v in order]
    places = [complex(x, y) for x, y in springs.layout_kamada_kawai(seed=seed)]
    centre = sum(places) / len(places)
    widest = cmath.phase(sum((p - centre) ** 2 for p in places)) / 2  # turned to lie flat
    return _spread({v: (p - centre) * cmath.rect(1, -widest) for v, p in zip(order, places)})


def _spread(places: Layout) -> Layout:
    """Scaled so that near nodes are `SPACING` apart, and the whole is neither tiny nor huge."""
    some = list(places.values())[:300]
    gaps = [gap for p, q in combinations(some, 2) if (gap := abs(p - q))] or [1.0]
    width = min(
        max(SPACING * max(gaps) / min(gaps), 2.4 * SPACING), 1.8 * SPACING * len(places) ** 0.5
    )
    return {v: p * width / max(gaps) for v, p in places.items()}


def _apart(places: Layout) -> Layout:
    """Nodes that would cover each other are pushed apart."""
    at = np.array(list(places.values())) + 1e-3 * np.exp(1j * np.arange(len(places)))
    for _ in range(60 if len(at) <= 600 else 0):
        steps = at[:, None] - at
        at += (steps / (abs(steps) + 1e-12) * np.maximum(3 - abs(steps), 0)).sum(axis=1) / 3
    return dict(zip(places, at.tolist()))


def _clutter(
    graph: nx.Graph, sets: Sequence[Collection[Any]], dark: list[Any], at: Layout
) -> float:
    strong = {
        frozenset(edge) for edge in (dark if dark and nx.density(graph) == 1 else graph.edges)
    }
    shapes = [outline((at[v] for v in S), 2.7) for S in sets]
    hidden = sum(
        (distance_to_segment(at[w], at[u], at[v]) < 1.25) * (1 if {u, v} in strong else 0.05)
        for u, v in graph.edges
        for w in graph
        if w not in (u, v)
    )
    hidden += sum(abs(p - q) < 3.5 for p, q in combinations(at.values(), 2))
    hidden += sum(
        encloses(shape, at[v]) for S, shape in zip(sets, shapes) for v in graph if v not in S
    )
    apart = (pair for pair in combinations(sets, 2) if set(pair[0]).isdisjoint(pair[1]))
    hidden += sum(
        any(
            crosses(at[a], at[b], at[c], at[d])
            for a, b in combinations(S, 2)
            for c, d in combinations(T, 2)
        )
        for S, T in apart
    )
    return 100 * hidden + _crossings(list(strong), at) + 3 * _crossings(dark, at)


def _crossings(edges: list[Any], at: Layout) -> int:
    lines = [(at[u], at[v]) for u, v in edges] if len(edges) < 80 else []
    return sum(crosses(*e, *f) for e, f in combinations(lines, 2))
