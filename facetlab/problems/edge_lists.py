"""Graphs as text: edges ``0-1`` or arcs ``0>1``, then isolated nodes."""

from typing import Any

import networkx as nx

from facetlab.algebra.labels import holds_sets, label_text
from facetlab.algebra.scanner import Scanner
from facetlab.errors import InputError


def edge_text(graph: nx.Graph) -> str:
    """The graph as ``--graph`` takes it."""
    link = ">" if graph.is_directed() else "-"
    edges = [link.join(map(label_text, edge)) for edge in graph.edges()]
    return ",".join([*edges, *map(label_text, nx.isolates(graph))])


def read_edge_list(source: str) -> nx.Graph:
    """The inverse of `edge_text`. Where there are arcs, an edge stands for two of them."""
    text = Scanner(source, "the edge list")

    def item() -> tuple[Any, str | None, Any]:
        tail, link = text.label(), text.take("-?>|-")
        return tail, link, text.label() if link else tail

    items = text.separated(item)
    text.finish()
    if holds_sets(tail for tail, _, _ in items) and not any(link for _, link, _ in items):
        raise InputError(
            "these sets are no edge list: write edges as 0-1, and a hypergraph after --set"
        )
    graph = nx.DiGraph() if any(link and ">" in link for _, link, _ in items) else nx.Graph()
    for tail, link, head in items:
        graph.add_node(tail)
        if link and graph.has_edge(tail, head):
            edge = label_text(tail) + link + label_text(head)
            raise InputError(f"{edge} is listed twice, and parallel edges are not supported")
        if link:
            graph.add_edges_from([(tail, head), (head, tail)] if link == "-" else [(tail, head)])
    return graph
