"""Graphs with marked node sets up to isomorphism, by igraph's BLISS."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import Any, TypeVar

import networkx as nx

from facetlab.enumeration import bliss

T = TypeVar("T")
Mark = tuple[Hashable, Collection[Hashable]]
ATLAS_NODES = 7


def automorphisms(graph: nx.Graph, marks: Iterable[Mark] = ()) -> list[dict[Hashable, Hashable]]:
    """Generators of the automorphisms that map each marked set to one of the same kind.

    >>> automorphisms(nx.cycle_graph(4), [("root", {0})])
    [{0: 0, 1: 3, 2: 2, 3: 1}]
    """
    nodes = list(graph)
    return [
        {node: nodes[image] for node, image in zip(nodes, images)}
        for images in bliss.generators(*_coloured(graph, list(marks)), graph.is_directed())
    ]


def canonical_form(graph: nx.Graph, marks: Iterable[Mark] = ()) -> Hashable:
    """A value that two marked graphs share exactly if they are isomorphic."""
    listed = list(marks)
    colours, edges = _coloured(graph, listed)
    coloured = bliss.core_graph(len(colours), edges, graph.is_directed())
    coloured.vs["colour"] = colours
    canonical = coloured.permute_vertices(coloured.canonical_permutation(color=colours))
    kinds = frozenset(kind for kind, _ in listed)
    return kinds, tuple(canonical.vs["colour"]), frozenset(canonical.get_edgelist())


def canonical_edges(n: int, edges: Sequence[tuple[int, int]], directed: bool = False) -> Any:
    """A set that two graphs on 0..n-1 share exactly if they are isomorphic."""
    graph = bliss.core_graph(n, edges, directed)
    return frozenset(graph.permute_vertices(graph.canonical_permutation()).get_edgelist())


def up_to_symmetry(
    graph: nx.Graph, choices: Iterable[T], marks: Callable[[T], Iterable[Mark]]
) -> Iterator[T]:
    """The first of `choices` in each class of isomorphic ways to mark `graph`."""
    rigid, seen = not automorphisms(graph), set()
    for choice in choices:
        if rigid:
            yield choice
        elif (form := canonical_form(graph, marks(choice))) not in seen:
            seen.add(form)
            yield choice


def twin_classes(graph: nx.Graph, marks: Iterable[Mark] = ()) -> dict[Hashable, int]:
    """A number for each node, equal for two nodes if swapping just those is an automorphism."""
    marked = [(kind, frozenset(nodes)) for kind, nodes in marks]

    def twins(u: Hashable, v: Hashable) -> bool:
        swapped = [(kind, s ^ {u, v} if (u in s) != (v in s) else s) for kind, s in marked]
        alike = graph[u].keys() - {v} == graph[v].keys() - {u}
        return alike and not graph.is_directed() and Counter(swapped) == Counter(marked)

    nodes = list(graph)
    return {v: next(i for i, u in enumerate(nodes) if u == v or twins(u, v)) for v in nodes}


def all_graphs(n: int) -> Iterator[nx.Graph]:
    """The graphs on the nodes 0..n-1 up to isomorphism, fewest edges first.

    >>> [len(list(all_graphs(n))) for n in range(1, 6)]
    [1, 2, 4, 11, 34]
    """
    for ends in _edge_lists(n):
        graph = nx.empty_graph(n)
        graph.add_edges_from(zip(ends[::2], ends[1::2]))
        yield graph


@cache
def _edge_lists(n: int) -> list[bytes]:
    """Past the atlas (Read, Wilson 1998), a graph is a smaller one and a node of least degree."""
    if n <= ATLAS_NODES:
        return [bytes(v for e in graph.edges for v in e) for graph in _atlas() if len(graph) == n]
    found: dict[bytes, bytes] = {}
    for ends in _edge_lists(n - 1):
        edges = list(zip(ends[::2], ends[1::2]))
        degrees = [ends.count(v) for v in range(n - 1)]
        for degree in range(min(degrees) + 2):
            forced = [v for v in range(n - 1) if degrees[v] < degree]
            others = [v for v in range(n - 1) if degrees[v] >= degree]
            for more in combinations(others, degree - len(forced)) if len(forced) <= degree else ():
                grown = edges + [(v, n - 1) for v in (*forced, *more)]
                form = sorted(canonical_edges(n, grown))
                found.setdefault(bytes(sum(form, ())), bytes(sum(grown, ())))
    return sorted(found.values(), key=len)


@cache
def _atlas() -> list[nx.Graph]:
    return nx.graph_atlas_g()


def _coloured(graph: nx.Graph, marks: Sequence[Mark]) -> tuple[list[int], list[Any]]:
    """The colours and edges of the graph with one more node for each mark, coloured by its kind."""
    place = {node: i for i, node in enumerate(graph)}
    kinds = sorted({kind for kind, _ in marks}, key=repr)
    edges = [(place[u], place[v]) for u, v in graph.edges]
    edges += [(i, place[v]) for i, (_, nodes) in enumerate(marks, len(place)) for v in set(nodes)]
    colours = [0] * len(place) + [1 + kinds.index(kind) for kind, _ in marks]
    return colours, edges
