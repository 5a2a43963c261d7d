"""Reductions and heuristics for vertex separators (Cornaz et al. 2019, sections 5 and 6.2)."""

from collections.abc import Collection, Mapping
from math import inf
from typing import Any

import networkx as nx

from facetlab.algebra.numbers import Number
from facetlab.problems import VertexSeparator
from facetlab.separation.networks import SINK, cut_nodes, split_network

Weights = Mapping[Any, Number]


def isolating_set(
    graph: nx.Graph, terminals: Collection[Any], t: Any, weights: Weights
) -> set[Any]:
    """The lightest set of non-terminals that separates t from the other terminals."""
    capacity = {v: inf if v in terminals else weights[v] for v in graph}
    network = split_network(graph, dict.fromkeys(graph.edges, inf), capacity)
    for other in terminals:
        if other != t:
            network.open((other, 1), (SINK, 0))
    return cut_nodes(network.min_cut((t, 1), (SINK, 0))[1])


def isolating_heuristic(problem: VertexSeparator, weights: Weights) -> set[Any]:
    """Algorithm 5: the isolating sets of all terminals but the heaviest."""
    terminals = problem.ordered(problem.terminals)
    sets = [isolating_set(problem.graph, terminals, t, weights) for t in terminals]
    return set().union(*sorted(sets, key=lambda S: sum(weights[v] for v in S))[:-1])


def improved_isolating_heuristic(problem: VertexSeparator, weights: Weights) -> set[Any]:
    """Algorithm 6: then drop the nodes that are not needed, those of least degree first."""
    separator = isolating_heuristic(problem, weights)
    sides = nx.utils.UnionFind()
    for u, v in problem.edges:
        if separator.isdisjoint((u, v)):
            sides.union(u, v)
    for v in sorted(problem.ordered(separator), key=problem.graph.degree):
        around = [u for u in problem.graph[v] if u not in separator]
        if len({sides[u] for u in around} & {sides[t] for t in problem.terminals}) <= 1:
            separator.remove(v)
            sides.union(v, *around)
    return separator


def reduce(problem: VertexSeparator, weights: Weights) -> tuple[set[Any], VertexSeparator]:
    """Nodes of a lightest separator, and a smaller instance whose lightest separator completes them.

    The result meets Assumptions 2 and 3. Its components, against Assumption 4, may be several.
    """
    graph, terminals = nx.Graph(problem.graph), problem.terminals
    taken = {v for v in problem.x if weights[v] <= 0 or len(terminals.intersection(graph[v])) > 1}
    graph.remove_nodes_from(taken)
    _remove_useless(graph, terminals)
    for part in list(nx.connected_components(graph.subgraph(graph.nodes - terminals))):
        ends = problem.ordered(nx.node_boundary(graph, part))
        if len(ends) == 2:  # Lemma 5.1, where a minimum cut solves the piece
            taken |= isolating_set(graph.subgraph([*part, *ends]), ends, ends[0], weights)
            graph.remove_nodes_from(part)
    _bridge_over(graph, terminals, weights)
    return taken, VertexSeparator(graph, terminals)


def _remove_useless(graph: nx.Graph, terminals: frozenset[Any]) -> None:
    """Lemma 5.3 and Assumption 3: a terminal path closes to a cycle through a common sink."""
    tied = nx.Graph([*graph.edges, *((t, SINK) for t in terminals)])
    useful = set().union(*(block for block in nx.biconnected_components(tied) if SINK in block))
    graph.remove_nodes_from(graph.nodes - useful)


def _bridge_over(graph: nx.Graph, terminals: frozenset[Any], weights: Weights) -> None:
    """Lemma 5.2: a piece that hangs between two nodes becomes an edge, if one of them is no heavier.

    The piece does join the two nodes, because Assumption 3 holds by now.
    """
    import igraph

    nodes = [*graph, SINK]
    place = {node: i for i, node in enumerate(nodes)}
    ends = [*graph.edges, *((t, SINK) for t in terminals)]
    tied = igraph.Graph(len(nodes), [(place[u], place[v]) for u, v in ends])
    for u in nodes[:-1]:
        rest = tied.copy()
        rest.delete_edges(rest.incident(place[u]))
        for v in (nodes[i] for i in rest.articulation_points()):
            if u in graph and v in graph and terminals.isdisjoint((u, v)):
                for piece in list(nx.connected_components(nx.restricted_view(graph, (u, v), []))):
                    lightest = min(weights[u], weights[v])
                    if terminals.isdisjoint(piece) and all(weights[w] >= lightest for w in piece):
                        graph.remove_nodes_from(piece)
                        graph.add_edge(u, v)
