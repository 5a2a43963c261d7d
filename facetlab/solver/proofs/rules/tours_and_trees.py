"""Proof rules of tours, trees and arborescences."""

from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.inequalities.arborescence import ArborescenceCut
from facetlab.inequalities.k_edge_connected import EdgeCut
from facetlab.inequalities.spanning_tree import Subtour
from facetlab.inequalities.steiner_arborescence import DirectedCut
from facetlab.inequalities.steiner_tree import SteinerCut
from facetlab.problems import (
    ATSP,
    TSP,
    Arborescence,
    SpanningTree,
    SteinerArborescence,
    SteinerTree,
)
from facetlab.separation.base import Point
from facetlab.solver.proofs.rules import SIGNS, Entries, Entry, places, separated, starting


@starting(Arborescence)
def root(p: Arborescence) -> Entries:
    return [["root"]]


@starting(TSP, Arborescence)
def degree_equations(p: TSP) -> Entries:
    return (["degree", v, sign] for v, sign in product(range(len(p.nodes)), SIGNS))


@starting(ATSP)
def in_and_out_degrees(p: ATSP) -> Entries:
    return (["degree", *witness] for witness in product(range(len(p.nodes)), SIGNS, (0, 1)))


@starting(SpanningTree)
def size_and_stars(p: SpanningTree) -> Entries:
    yield from (["size", sign] for sign in SIGNS)
    yield from (["cut", [v]] for v in range(len(p.nodes)) if len(p.nodes) > 1)


@separated(EdgeCut, TSP)
def tour_cut(p: TSP, member: Any) -> Entry:
    return ["subtour", places(p, min(member.parts, key=len))]


@separated(ArborescenceCut, Arborescence)
def arborescence_cut(p: Arborescence, member: ArborescenceCut) -> Entry:
    return ["cut", places(p, member.nodes), p.place[member.v]]


@separated(SteinerCut, SteinerTree)
def steiner_cut(p: SteinerTree, member: SteinerCut) -> Entry:
    return ["cut", places(p, member.nodes)]


directed_cut = separated(DirectedCut, SteinerArborescence)(steiner_cut.function)


@separated(Subtour, ATSP, SpanningTree, SteinerTree, SteinerArborescence)
def subtour(p: SpanningTree, member: Subtour) -> Entry:
    return ["subtour", places(p, member.nodes)]


@separated(None, SteinerTree, SteinerArborescence)
def stray_edges(p: SteinerTree, point: Point) -> Entries:
    """A chosen edge that the root does not reach needs an edge into its part."""
    support = p.subgraph(point.x)
    beyond = p.others({p.root}, nx.descendants(support, p.root))
    for part in nx.connected_components(nx.Graph(support.subgraph(beyond))):
        for u, v in (pair for two in combinations(p.ordered(part), 2) for pair in (two, two[::-1])):
            if (u, v) in point.x:
                yield ["cut", places(p, part), p.place[u], p.place[v]]
