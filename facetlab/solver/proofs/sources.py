"""Where a proof gets its defining rows: each is an entry, a rule of the checker with its witness.

Nodes are given by their places. The checker makes the rows, so a slip here cannot make a proof wrong.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.separation import separators_of
from facetlab.separation.base import Point

Entry = list[Any]
_SIGNS = (1, -1)
_AT_ONCE = 40


def _stars(p: Any) -> Iterator[Entry]:
    return (["cut", [v]] for v in range(len(p.nodes)) if len(p.nodes) > 1)


def _degrees(p: Any, *more: Iterable[int]) -> Iterator[Entry]:
    return (["degree", *witness] for witness in product(range(len(p.nodes)), *more))


def _roots(p: Any) -> Iterator[Entry]:
    return (["root", p.place[v]] for v in p.ordered(p.terminals if p.directed else p.roots))


def _branch(p: Any, v: Any, edges: Iterable[Any]) -> Entry:
    return ["branch", p.place[v], sorted(p.place[a if b == v else b] for a, b in edges)]


def _clusters(p: Any) -> Iterator[Entry]:
    yield from (["size", sign] for sign in _SIGNS)
    yield from (["cluster", i, sign] for i in range(len(p.clusters)) for sign in _SIGNS)
    for cluster, v in product(p.clusters, p.nodes):
        if near := cluster.intersection(p.graph[v]):
            yield ["subtour", _places(p, near | {v}), _places(p, near)]


def _levels(p: Any, member: Any) -> Entry:
    """The two sides of a plain cut lie as far apart as the first and the last layer."""
    last = len(member.parts) - 1
    level = {v: i if i < last else p.hops + 1 for i, S in enumerate(member.parts) for v in S}
    return ["path_cut", [level.get(v, 0) for v in p.nodes], _places(p, member.deleted)]


def _cut(p: Any, member: Any) -> Entry:
    side = _places(p, min(member.parts, key=len))
    return ["subtour" if p.name == "tsp" else "cut", side]


def _places(p: Any, nodes: Iterable[Any]) -> list[int]:
    return sorted(p.place[v] for v in nodes)


def _separator(p: Any, m: Any) -> Entry:
    return ["separator", p.place[m.v], p.place[m.w], _places(p, m.separator)]


def _generalized(p: Any, m: Any) -> Entry:
    cluster = next(cluster for cluster in p.clusters if cluster <= m.nodes)
    return ["subtour", _places(p, m.nodes), _places(p, cluster)]


# For a member of each defining family, its entry
_ENTRIES: dict[str, Callable[[Any, Any], Entry]] = {
    "cut": _cut,
    "node-cut": lambda p, m: ["node_cut", _places(p, m.parts[0]), _places(p, m.deleted)],
    **dict.fromkeys(["st-cut", "st-node-cut", "path-cut", "node-path-cut"], _levels),
    "subtour": lambda p, m: ["subtour", _places(p, m.nodes)],
    **dict.fromkeys(["steiner-cut", "directed-cut"], lambda p, m: ["cut", _places(p, m.nodes)]),
    "arborescence-cut": lambda p, m: ["cut", _places(p, m.nodes), p.place[m.v]],
    "generalized-subtour": _generalized,
    "generalized-branch-subset": lambda p, m: _branch(p, m.node, m.edges),
    "branch-subset": lambda p, m: _branch(p, m.node, m.edges),
    **dict.fromkeys(["node-separator", "rooted-separator"], _separator),
    "terminal-path": lambda p, m: ["path", [p.place[v] for v in m.path]],
    "clique": lambda p, m: ["clique", _places(p, m.nodes)],
    "cycle": lambda p, m: [
        "cycle",
        [p.place[v] for v in m.cycle],
        sorted(_places(p, e) for e in m.F),
    ],
    "3-dicycle": lambda p, m: ["triangle", *(p.place[v] for v in m.cycle)],
}

# For each problem the rows to start from, and the families that are separated
_PLANS: dict[str, tuple[Callable[[Any], Iterable[Entry]], str]] = {
    "arborescence": (lambda p: [["root"], *_degrees(p, _SIGNS)], "arborescence-cut"),
    "atsp": (lambda p: _degrees(p, _SIGNS, (0, 1)), "subtour"),
    "connected-subgraph": (_roots, "rooted-separator node-separator"),
    "cut": (lambda _: [], "cycle"),
    "directed-connected-subgraph": (_roots, "rooted-separator"),
    "generalized-branch-vertices": (_clusters, "generalized-branch-subset generalized-subtour"),
    "hop-constrained": (lambda _: [], "st-cut path-cut node-path-cut"),
    "k-edge-connected": (_stars, "cut"),
    "k-node-connected": (_stars, "cut node-cut"),
    "knapsack": (lambda _: [["capacity"]], ""),
    "linear-ordering": (lambda _: [], "3-dicycle"),
    "matching": (_degrees, ""),
    "perfect-matching": (lambda p: [*_degrees(p), *(["covered", v] for _, v in _degrees(p))], ""),
    "spanning-tree": (lambda p: [*(["size", sign] for sign in _SIGNS), *_stars(p)], "subtour"),
    "stable-set": (lambda p: (["clique", _places(p, edge)] for edge in p.edges), "clique"),
    "steiner-arborescence": (_degrees, "directed-cut subtour"),
    "steiner-tree": (lambda _: [], "steiner-cut subtour"),
    "tsp": (lambda p: _degrees(p, _SIGNS), "cut"),
    "two-edge-branch-vertices": (_stars, "branch-subset cut"),
    "vertex-separator": (lambda _: [], "terminal-path"),
}


def starting(problem: Any) -> list[Entry]:
    """The rows of a built-in problem that every search gets."""
    return list(_PLANS[problem.name][0](problem))


def violated(problem: Any, point: Point) -> Iterator[list[Entry]]:
    """For one defining family of a built-in problem after the other, some rows that `point` violates."""
    quick = {s.families[0].name: s for s in separators_of(problem) if not s.slow}
    for separator in (quick[name] for name in _PLANS[problem.name][1].split() if name in quick):
        members = (cut.member for cut in separator(problem, point, _AT_ONCE))
        yield [_ENTRIES[member.name](problem, member) for member in members]
    if problem.name.startswith("steiner"):
        yield [*_stray_edges(problem, point)]


def _stray_edges(p: Any, point: Point) -> Iterator[Entry]:
    """A chosen edge that the root does not reach needs an edge into its part."""
    support = p.subgraph(point.x)
    beyond = p.others({p.root}, nx.descendants(support, p.root))
    for part in nx.connected_components(nx.Graph(support.subgraph(beyond))):
        for u, v in (pair for two in combinations(p.ordered(part), 2) for pair in (two, two[::-1])):
            if (u, v) in point.x:
                yield ["cut", _places(p, part), p.place[u], p.place[v]]
