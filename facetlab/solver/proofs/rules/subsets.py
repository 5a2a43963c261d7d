"""Proof rules of node sets, matchings, cuts, orderings and knapsacks."""

from typing import Any

from facetlab.inequalities.connected_subgraph import NodeSeparator, RootedSeparator
from facetlab.inequalities.cut import Cycle
from facetlab.inequalities.linear_ordering import Dicycle
from facetlab.inequalities.stable_set import Clique
from facetlab.inequalities.vertex_separator import TerminalPath
from facetlab.problems import (
    ConnectedSubgraph,
    Cut,
    DirectedConnectedSubgraph,
    Knapsack,
    LinearOrdering,
    Matching,
    PerfectMatching,
    StableSet,
    SteinerArborescence,
    VertexSeparator,
)
from facetlab.solver.proofs.rules import Entries, Entry, places, separated, starting


@starting(ConnectedSubgraph, DirectedConnectedSubgraph)
def roots(p: Any) -> Entries:
    return (["root", p.place[v]] for v in p.ordered(p.terminals if p.directed else p.roots))


def _separator(p: ConnectedSubgraph, member: Any) -> Entry:
    return ["separator", p.place[member.v], p.place[member.w], places(p, member.separator)]


rooted = separated(RootedSeparator, ConnectedSubgraph, DirectedConnectedSubgraph)(_separator)
unrooted = separated(NodeSeparator, ConnectedSubgraph)(_separator)


@separated(TerminalPath, VertexSeparator)
def terminal_path(p: VertexSeparator, member: TerminalPath) -> Entry:
    return ["path", [p.place[v] for v in member.path]]


@starting(StableSet)
def edges(p: StableSet) -> Entries:
    return (["clique", places(p, edge)] for edge in p.edges)


@separated(Clique, StableSet)
def clique(p: StableSet, member: Clique) -> Entry:
    return ["clique", places(p, member.nodes)]


@starting(Matching, PerfectMatching, SteinerArborescence)
def degrees(p: Matching) -> Entries:
    return (["degree", v] for v in range(len(p.nodes)))


@starting(PerfectMatching)
def covered(p: PerfectMatching) -> Entries:
    return (["covered", v] for v in range(len(p.nodes)))


@separated(Cycle, Cut)
def cycle(p: Cut, member: Cycle) -> Entry:
    return ["cycle", [p.place[v] for v in member.cycle], sorted(places(p, e) for e in member.F)]


@separated(Dicycle, LinearOrdering)
def triangle(p: LinearOrdering, member: Dicycle) -> Entry:
    return ["triangle", *(p.place[v] for v in member.cycle)]


@starting(Knapsack)
def capacity(p: Knapsack) -> Entries:
    return [["capacity"]]
