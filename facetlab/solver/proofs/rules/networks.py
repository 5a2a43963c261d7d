"""Proof rules of survivable networks, and of the problems on branch vertices."""

from itertools import product
from typing import Any

from facetlab.inequalities.generalized_branch_vertices import (
    GeneralizedBranchSubset,
    GeneralizedSubtour,
)
from facetlab.inequalities.hop_constrained import NodePathCut, PathCut, StCut
from facetlab.inequalities.k_edge_connected import EdgeCut
from facetlab.inequalities.k_node_connected import NodeCut
from facetlab.inequalities.two_edge_branch_vertices import BranchSubset
from facetlab.problems import (
    GeneralizedBranchVertices,
    HopConstrained,
    KEdgeConnected,
    KNodeConnected,
    TwoEdgeBranchVertices,
)
from facetlab.solver.proofs.rules import SIGNS, Entries, Entry, places, separated, starting

_SPANNING = KEdgeConnected, KNodeConnected, TwoEdgeBranchVertices


@starting(*_SPANNING)
def stars(p: KEdgeConnected) -> Entries:
    return (["cut", [v]] for v in range(len(p.nodes)) if len(p.nodes) > 1)


@starting(GeneralizedBranchVertices)
def clusters(p: GeneralizedBranchVertices) -> Entries:
    yield from (["size", sign] for sign in SIGNS)
    yield from (["cluster", i, sign] for i in range(len(p.clusters)) for sign in SIGNS)
    for cluster, v in product(p.clusters, p.nodes):
        if near := cluster.intersection(p.graph[v]):
            yield ["subtour", places(p, near | {v}), places(p, near)]


def _branch(p: Any, member: Any) -> Entry:
    ends = (a if b == member.node else b for a, b in member.edges)
    return ["branch", p.place[member.node], places(p, ends)]


branch = separated(BranchSubset, TwoEdgeBranchVertices)(_branch)
generalized_branch = separated(GeneralizedBranchSubset, GeneralizedBranchVertices)(_branch)


@separated(GeneralizedSubtour, GeneralizedBranchVertices)
def generalized_subtour(p: GeneralizedBranchVertices, member: GeneralizedSubtour) -> Entry:
    cluster = next(cluster for cluster in p.clusters if cluster <= member.nodes)
    return ["subtour", places(p, member.nodes), places(p, cluster)]


@separated(EdgeCut, *_SPANNING)
def cut(p: KEdgeConnected, member: Any) -> Entry:
    return ["cut", places(p, min(member.parts, key=len))]


@separated(NodeCut, KNodeConnected)
def node_cut(p: KNodeConnected, member: NodeCut) -> Entry:
    return ["node_cut", places(p, member.parts[0]), places(p, member.deleted)]


def _levels(p: HopConstrained, member: Any) -> Entry:
    """The two sides of a plain cut lie as far apart as the first and the last layer."""
    last = len(member.parts) - 1
    level = {v: i if i < last else p.hops + 1 for i, S in enumerate(member.parts) for v in S}
    return ["path_cut", [level.get(v, 0) for v in p.nodes], places(p, member.deleted)]


st_cut = separated(StCut, HopConstrained)(_levels)
path_cut = separated(PathCut, HopConstrained)(_levels)
node_path_cut = separated(NodePathCut, HopConstrained)(_levels)
