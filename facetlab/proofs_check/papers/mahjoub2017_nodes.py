"""Mahjoub (2017), chapter 2: k-node-connected subgraphs."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities import k_node_connected as family
from facetlab.inequalities.bounds import Bound
from facetlab.inequalities.k_edge_connected import EdgeCut, SPPartition
from facetlab.problems import KEdgeConnected, KNodeConnected
from facetlab.proofs_check.assertions import (
    dimension_is,
    facet_if,
    facet_only_if,
    formulates,
    full_dimensional,
    valid,
)
from facetlab.proofs_check.papers.paper import Paper, lower_bounds, upper_bounds
from facetlab.proofs_check.ranges import Graphs, is_k_connected

Network = KNodeConnected
TEXT = (
    "Mahjoub: The Survivable Network Design Problems with High Node-Connectivity Constraints. "
    "PhD thesis, 2017, as deposited on 19 June 2018 (tel-01818579)"
)


def connectivities(graph: nx.Graph, spare: int = 0) -> Iterator[Network]:
    """The instances with k ≥ 1 for which G is (k + `spare`)-node-connected."""
    return (Network(graph, k) for k in range(1, nx.node_connectivity(graph) - spare + 1))


def essential(problem: Any) -> list[Any]:
    """The edges without which no solution is left."""
    return [e for e in problem.edges if not problem.is_feasible(set(problem.edges) - {e})]


PAPER = Paper("mahjoub2017", TEXT).section(
    instances=connectivities, graphs=Graphs(6, min_nodes=2, connected=True)
)
claim = PAPER.claim

claim("eq-2.5", "Cuts and node cuts formulate the problem.", formulates(EdgeCut, family.NodeCut))
claim(
    "thm-2",
    "Cuts and the node cuts with |Z| = k - 1 formulate the problem.",
    formulates(EdgeCut, family.TightestNodeCut),
)
claim(
    "thm-3",
    "The dimension is the number of edges that are not essential.",
    dimension_is(lambda p: len(p.edges) - len(essential(p))),
    reading="G is k-node-connected, so that there is a solution.",
)
claim(
    "cor-1:if",
    "The polytope is full-dimensional if G is (k+1)-node-connected.",
    full_dimensional(),
    assumes=lambda p: is_k_connected(p.graph, p.k + 1),
)
claim(
    "cor-1:only-if",
    "The polytope is full-dimensional only if G is (k+1)-node-connected.",
    full_dimensional(False),
    assumes=lambda p: not is_k_connected(p.graph, p.k + 1),
)
claim(
    "cor-1:only-if:repaired",
    "It is full-dimensional only if G stays k-node-connected without any one edge.",
    full_dimensional(False),
    assumes=essential,
)
claim(
    "eq-2.8", "Node-partition inequalities are valid.", valid(family.NodePartition.representatives)
)
claim(
    "eq-2.9",
    "SP-partition inequalities are valid for k-edge-connected subgraphs.",
    valid(SPPartition.representatives),
    instances=lambda g: (KEdgeConnected(g, k + 1) for k in range(nx.edge_connectivity(g))),
)
claim(
    "thm-4",
    "SP-node-partition inequalities are valid.",
    valid(family.SPNodePartition.representatives),
)
claim(
    "eq-2.11",
    "Lifted SP-node-partition inequalities are valid for odd k >= 3.",
    valid(family.LiftedSPNodePartition.representatives),
    assumes=lambda p: p.k >= 3 and p.k % 2,
    graphs=Graphs(6, node_connectivity=3, max_edges=11),
    reading="Each edge is counted once, and an added edge has a path between its ends.",
)
claim(
    "thm-5",
    "F-node-partition inequalities are valid.",
    valid(family.FNodePartition.representatives),
    graphs=Graphs(5, min_nodes=2, connected=True),
)

FULL = PAPER.section(instances=lambda graph: connectivities(graph, spare=1))


def in_no_small_cut(problem: Network, bound: Bound, most: int | None = None) -> bool:
    """Whether the edge is in no cut of G - Z with exactly k + 1 - |Z| edges, for |Z| ≤ `most`."""
    u, v = bound.variable.indices
    for Z in subsets(problem.others({u, v}), 0, problem.k if most is None else most):
        for W in subsets(problem.others(Z, {u, v})):
            if len(problem.delta(W | {u}, problem.others(Z, W, {u}))) == problem.k + 1 - len(Z):
                return False
    return True


FULL.facet_iff(
    "thm-6:1",
    "x_e >= 0",
    "e is in no cut of any G - Z with exactly k + 1 - |Z| edges",
    lower_bounds,
    in_no_small_cut,
    reading="Z is any set of nodes, as printed.",
)
FULL.claim(
    "thm-6:1:only-if:repaired",
    "That holds if only sets Z of fewer than k nodes count.",
    facet_only_if(lower_bounds, when=lambda p, bound: in_no_small_cut(p, bound, p.k - 1)),
)
FULL.claim(
    "thm-6:1:if:repaired",
    "With only those sets Z, the condition is still sufficient.",
    facet_if(lower_bounds, when=lambda p, bound: in_no_small_cut(p, bound, p.k - 1)),
)
FULL.claim("thm-6:2", "x_e <= 1 defines a facet.", facet_if(upper_bounds))
FULL.claim(
    "thm-8",
    "A node cut defines a facet only if more than |Z| edges join Z to each of its shores.",
    facet_only_if(
        family.NodeCut.representatives,
        when=lambda p, cut: all(
            len(p.between(W, cut.deleted)) > len(cut.deleted) for W in cut.parts
        ),
    ),
)
