"""Reductions for vertex separators (Cornaz et al. 2019, section 5)."""

from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Expression
from facetlab.problems import VertexSeparator
from facetlab.separation.networks import SINK
from facetlab.solver.heuristics.vertex_separator import Weights, isolating_set
from facetlab.solver.reductions.base import Reduced, reduction
from facetlab.solver.trees import Stop


@reduction(VertexSeparator)
def presolve(problem: VertexSeparator, costs: Expression, stop: Stop) -> Reduced:
    """Fix the nodes that `reduce` takes."""
    variables = problem.x.variables
    taken, smaller = reduce(problem, {v: costs.terms.get(x, 0) for v, x in variables.items()})
    fixed = frozenset(variables[v] for v in taken)
    rest = {variable: c for variable, c in costs.terms.items() if variable in smaller.column}
    offset = costs.constant + sum(costs.terms.get(variable, 0) for variable in fixed)
    return Reduced(smaller, Expression(rest, offset), fixed.union)


def reduce(problem: VertexSeparator, weights: Weights) -> tuple[set[Any], VertexSeparator]:
    """Nodes of a lightest separator, and a smaller instance whose lightest separator completes them.

    The result meets Assumptions 2 and 3. Its components, against Assumption 4, may be several.
    """
    graph, terminals = nx.Graph(problem.graph), problem.terminals

    # Take the nodes that cost nothing or touch two terminals, and drop those on no terminal path.
    taken = {v for v in problem.x if weights[v] <= 0 or len(terminals.intersection(graph[v])) > 1}
    graph.remove_nodes_from(taken)
    _remove_useless(graph, terminals)

    # By Lemma 5.1, a minimum cut solves a piece that touches just two terminals.
    for part in list(nx.connected_components(graph.subgraph(graph.nodes - terminals))):
        ends = problem.ordered(nx.node_boundary(graph, part))
        if len(ends) == 2:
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

    # Two nodes cut a piece off from the terminals if one is a cut node once the other is isolated.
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
