"""Mahjoub (2017), chapter 2: k-node-connected subgraphs."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import is_series_parallel, quotient, subsets
from facetlab.inequalities import k_node_connected as family
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.bounds import Bound
from facetlab.inequalities.k_edge_connected import EdgeCut, Partition, SPPartition
from facetlab.inequalities.partitions import PartitionFamily
from facetlab.problems import KEdgeConnected, KNodeConnected
from facetlab.proofs_check.conjectures.assertions import (
    dimension_is,
    facet_if,
    facet_only_if,
    formulates,
    full_dimensional,
    valid,
)
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, Graphs, is_k_connected
from facetlab.proofs_check.papers.constructions import connectivities
from facetlab.proofs_check.papers.mahjoub2017 import CITATION
from facetlab.proofs_check.papers.paper import lower_bounds, shown, upper_bounds

Network = KNodeConnected


def essential(problem: Any) -> list[Any]:
    """The edges without which no solution is left."""
    return [e for e in problem.edges if not problem.is_feasible(set(problem.edges) - {e})]


PAPER = CITATION.continued(instances=connectivities, graphs=Graphs(6, min_nodes=2, connected=True))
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
    instances=lambda graph: connectivities(graph, spare=-1),
    assumes={"G is k-node-connected": lambda p: is_k_connected(p.graph, p.k)},
    reading="G is k-node-connected, so that there is a solution.",
)

ROBUST = {
    "G is (k+1)-node-connected": lambda p: shown(
        is_k_connected(p.graph, p.k + 1), f"no {p.k} nodes separate it"
    )
}


def has_small_separator(problem: Network) -> str:
    if is_k_connected(problem.graph, problem.k + 1):
        return ""
    if len(problem.nodes) <= problem.k + 1:
        return f"it has {len(problem.nodes)} nodes"
    return f"deleting {witness_text(nx.minimum_node_cut(problem.graph))} disconnects it"


def lower_dimensional(facts: Facts) -> Iterator[Failure | None]:
    """The polytope is not full-dimensional. Where it is, the verdict on a bound gives its dimension."""
    problem, size = facts.problem, len(facts.problem.edges)
    reason = f"No edge is essential, and the polytope has dimension {size} in {size} variables."
    bound = problem.x[problem.edges[0]] <= 1
    failure = Failure(reason, "", bound, lambda v: v.dimension == size)
    yield failure if facts.dimension == size else None


UP_TO_SEVEN = Constructed(
    "connected graphs, from 7 nodes on only the 3-connected ones,",
    lambda n: [*Graphs(min(n, 6), 2, connected=True), *Graphs(n, 7, node_connectivity=3)],
    7,
)
claim(
    "cor-1:if",
    "The polytope is full-dimensional if G is (k+1)-node-connected.",
    full_dimensional(),
    assumes=ROBUST,
)
claim(
    "cor-1:only-if",
    "The polytope is full-dimensional only if G is (k+1)-node-connected.",
    lower_dimensional,
    assumes={"G is not (k+1)-node-connected": has_small_separator},
    graphs=UP_TO_SEVEN,
    preferred=Preferred("k >= 3", assumes=lambda p: p.k >= 3),
    severity="error",
    place="section 2.2.1",
    survives="Theorem 3 and the other direction stand, and section 2.3 uses only that direction. "
    "A full-dimensional polytope does need a (k+1)-edge-connected graph.",
)
claim(
    "cor-1:only-if:repaired",
    "The polytope is full-dimensional only if G is (k+1)-edge-connected.",
    lower_dimensional,
    assumes={"G is not (k+1)-edge-connected": lambda p: nx.edge_connectivity(p.graph) <= p.k},
    graphs=UP_TO_SEVEN,
)


class AnySPNodePartition(family.SPNodePartition):
    """(2.10) for any partition of V - Z, so that a claim can name the conditions on it."""

    def validate(self) -> None:
        PartitionFamily.validate(self)


def contracts_well(problem: Network, member: PartitionFamily) -> str:
    graph = quotient(member.crossing, member.parts)
    return shown(is_series_parallel(graph), f"{len(graph)} nodes, and no K4 as a minor")


ODD, SERIES_PARALLEL = "k - |Z| is odd", "the parts contract to a series-parallel graph"
SP_CONDITIONS = {
    ODD: lambda p, member: shown(member.k % 2, f"it is {member.k}"),
    SERIES_PARALLEL: contracts_well,
}
claim(
    "eq-2.8",
    "Node-partition inequalities are valid.",
    valid(family.NodePartition.representatives),
    quoted="Grötschel, Monma and Stoer (1991)",
)
claim(
    "eq-2.9",
    "SP-partition inequalities are valid for k-edge-connected subgraphs.",
    valid(
        Partition.representatives,
        lambda p, member: SPPartition.inequality(member),
        {SERIES_PARALLEL: contracts_well},
    ),
    instances=lambda g: (KEdgeConnected(g, k + 1) for k in range(nx.edge_connectivity(g))),
    quoted="Didi Biha and Mahjoub (1996)",
)
claim(
    "thm-4",
    "SP-node-partition inequalities are valid.",
    valid(AnySPNodePartition.representatives, when=SP_CONDITIONS),
    superfluous={ODD: "For an even k - |Z|, the inequality is weaker than (2.8)."},
)
ANY_K = (
    "The inequality depends only on k - |Z|. Any k becomes an odd one of 3 or more when nodes "
    "that are adjacent to all others are added to G and to Z."
)
claim(
    "eq-2.11",
    "Lifted SP-node-partition inequalities are valid for odd k >= 3.",
    valid(family.LiftedSPNodePartition.representatives),
    assumes={"k >= 3": lambda p: p.k >= 3, "k is odd": lambda p: p.k % 2},
    superfluous={"k >= 3": ANY_K, "k is odd": ANY_K},
    graphs=Graphs(6, node_connectivity=3, max_edges=11),
    reading="Each edge is counted once, and an added edge has a path between its ends.",
)
claim(
    "thm-5",
    "F-node-partition inequalities are valid.",
    valid(family.FNodePartition.representatives),
    graphs=Graphs(5, min_nodes=2, connected=True),
)

FULL = PAPER.section(standing=ROBUST)


def in_no_small_cut(problem: Network, bound: Bound) -> bool:
    """Whether the edge is in no cut of G - Z with exactly k + 1 - |Z| edges, for |Z| < k."""
    u, v = bound.variable.indices
    for Z in subsets(problem.others({u, v}), 0, problem.k - 1):
        for W in subsets(problem.others(Z, {u, v})):
            if len(problem.delta(W | {u}, problem.others(Z, W, {u}))) == problem.k + 1 - len(Z):
                return False
    return True


def leaves_none_essential(problem: Network, bound: Bound) -> bool:
    rest = set(problem.edges) - {bound.variable.indices}
    return all(is_k_connected(problem.subgraph(rest - {f}), problem.k) for f in rest)


TRIVIAL_ROWS = FULL.section(quoted="Grötschel and Monma (1990)")
TRIVIAL_ROWS.facet_iff(
    "thm-6:1",
    "x_e >= 0",
    "e is in no cut of any G - Z with exactly k + 1 - |Z| edges",
    lower_bounds,
    {"e is in no cut of any G - Z with exactly k + 1 - |Z| edges": in_no_small_cut},
    reading="Z has at most k - 1 nodes, as in every node cut (2.4), and may be empty.",
)
NONE_ESSENTIAL = {"G - e has no essential edge": leaves_none_essential}
FULL.claim(
    "thm-6:1:only-if:repaired",
    "In a form without Z: x_e >= 0 defines a facet only if G - e has no essential edge.",
    facet_only_if(lower_bounds, when=NONE_ESSENTIAL),
)
FULL.claim(
    "thm-6:1:if:repaired",
    "In a form without Z: x_e >= 0 defines a facet if G - e has no essential edge.",
    facet_if(lower_bounds, when=NONE_ESSENTIAL),
)
TRIVIAL_ROWS.claim("thm-6:2", "x_e <= 1 defines a facet.", facet_if(upper_bounds))
FULL.claim(
    "thm-8",
    "A node cut defines a facet only if more than |Z| edges join Z to each of its shores.",
    facet_only_if(
        family.NodeCut.representatives,
        when={
            "more than |Z| edges join Z to each shore": lambda p, cut: all(
                len(p.between(W, cut.deleted)) > len(cut.deleted) for W in cut.parts
            )
        },
    ),
)
