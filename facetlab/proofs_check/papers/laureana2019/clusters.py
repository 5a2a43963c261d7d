"""Laureana (2019), section 4.5: the polytope of generalized trees with branch vertices."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.linear import rank
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities import generalized_branch_vertices as family
from facetlab.inequalities.base import Family
from facetlab.inequalities.bounds import Bound
from facetlab.models.instances import described
from facetlab.proofs_check.conjectures.assertions import (
    dimension_is,
    each,
    facet_if,
    facet_only_if,
    valid,
)
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, Graphs
from facetlab.proofs_check.papers.laureana2019 import trees
from facetlab.proofs_check.papers.laureana2019.trees import (
    Clustered,
    Clusters,
    all_v_connected,
    clusterings,
    has_no_cut_node,
)
from facetlab.proofs_check.papers.paper import nodes


def shrinks(problem: Clustered, clusters: Clusters, kept: Any = ()) -> bool:
    """Assumption (A2), with sets S_i that avoid the nodes `kept`."""
    smaller = (
        [V - {v} for V in clusters]
        for cluster in clusters
        if len(cluster) > 1
        for v in cluster
        if v not in kept
    )
    return all(len(cluster) == 1 for cluster in clusters) or any(
        has_no_cut_node(problem, rest) and shrinks(problem, rest, kept) for rest in smaller
    )


SMALL = Graphs(7, edge_connectivity=3, max_edges=15)
PAPER = trees.ANY.continued(
    standing={
        "there are at least four clusters": lambda p: len(p.clusters) >= 4,
        "each node has neighbours in three clusters": lambda p: all(
            sum(not V.isdisjoint(p.graph[v]) for V in p.clusters) >= 3 for v in p.nodes
        ),
        "G is v-connected for every node v": all_v_connected,
        "(A1) no node is a generalized cut vertex": lambda p: has_no_cut_node(p, p.clusters),
        "(A2) the clusters shrink to single nodes, one node at a time, and keep (A1)": (
            lambda p: shrinks(p, p.clusters)
        ),
    },
    graphs=SMALL,
)
claim = PAPER.claim


class Restriction(NamedTuple):
    """The valid inequality of a `member`, and a node `v` that is not alone in its cluster."""

    member: Family
    v: Any


def restrictions(problem: Clustered) -> Iterator[Restriction]:
    """With the bounds, (4.4), (4.10) and (4.13)."""
    shared = [v for V in problem.clusters if len(V) > 1 for v in problem.ordered(V)]
    kinds = Bound, family.GeneralizedSubtour, family.NodeToCluster, family.GeneralizedBranchSubset
    return (
        Restriction(member, v) for kind in kinds for v in shared for member in kind.members(problem)
    )


@lru_cache(16)
def deleted(problem: Clustered, v: Any) -> Clustered:
    """The problem on G - v."""
    graph = problem.graph.copy()
    graph.remove_node(v)
    return Clustered(graph, [V - {v} for V in problem.clusters])


@lru_cache(16)
def _points(problem: Clustered) -> np.ndarray:
    return problem.points().astype(float)


def tight_points(problem: Clustered, inequality: Inequality) -> np.ndarray:
    """Those of the inequality, without its terms in variables that `problem` lacks."""
    coefficients = [float(inequality.terms.get(variable, 0)) for variable in problem.variables]
    return _points(problem)[_points(problem) @ coefficients == inequality.rhs]


def rank_of(points: np.ndarray) -> int:
    """For points of the polytope it is one more than their dimension, since (4.3) holds."""
    return rank((points.T @ points).astype(int).tolist())


def rank_at_v(problem: Clustered, r: Restriction) -> int:
    """That of the tight points which select v, in the variables of v and its edges."""
    tight = tight_points(problem, r.member.inequality())
    rest = deleted(problem, r.v).column
    own = [j for variable, j in described(problem).column.items() if variable not in rest]
    (selected,) = problem.y[r.v].terms
    return rank_of(tight[tight[:, described(problem).column[selected]] == 1][:, own])


def restricted_dimension(problem: Clustered, r: Restriction) -> int:
    """That of the face of the v-restriction."""
    return rank_of(tight_points(deleted(problem, r.v), r.member.inequality())) - 1


def face_dimension(problem: Clustered, r: Restriction) -> int:
    """That of the face of the inequality itself."""
    return rank_of(tight_points(problem, r.member.inequality())) - 1


@lru_cache(16)
def dimension(problem: Clustered) -> int:
    """That of the polytope."""
    return rank_of(_points(problem)) - 1


def is_large_enough(facts: Facts, r: Restriction) -> Failure | None:
    p = facts.problem
    least = restricted_dimension(p, r) + rank_at_v(p, r)
    if face_dimension(p, r) >= least:
        return None
    reason = f"The face has a dimension below {least}."
    return Failure.implied(reason, f"v = {r.v}", r.member.inequality())


RESTRICTED = PAPER.section(
    graphs=Graphs(6, edge_connectivity=3, max_edges=12),
    reading="The inequalities that are tried are the bounds, (4.4), (4.10) and (4.13).",
)
RESTRICTED.claim(
    "lemma-4.5.1",
    "The dimension of a face is at least that for its v-restriction, plus the rank at v of its "
    "points that select v.",
    each(restrictions, is_large_enough),
)
claim(
    "prop-4.5.2",
    "The dimension is m + 2n - k - 1.",
    dimension_is(lambda p: len(p.edges) + 2 * len(p.nodes) - len(p.clusters) - 1),
)
PROPER = "the face is proper"
RESTRICTED.claim(
    "lemma-4.5.3",
    "A valid inequality defines a facet if its v-restriction does, and its tight points that select "
    "v have rank d(v) + 2 at v.",
    facet_if(
        restrictions,
        lambda p, r: r.member,
        {
            "(i) the v-restriction defines a facet for G - v": lambda p, r: (
                restricted_dimension(p, r) == dimension(deleted(p, r.v)) - 1
            ),
            "(ii) the tight points that select v have rank d(v) + 2 at v": lambda p, r: (
                rank_at_v(p, r) == p.graph.degree[r.v] + 2
            ),
            PROPER: lambda p, r: face_dimension(p, r) < dimension(p),
        },
    ),
    superfluous={PROPER: "By (i), some solution without v is not tight."},
)
claim("prop-4.5.4:1", "y_v >= 0 defines no facet.", facet_only_if(nodes, lambda p, v: p.y[v] >= 0))
claim("prop-4.5.4:2", "y_v <= 1 defines no facet.", facet_only_if(nodes, lambda p, v: p.y[v] <= 1))
AVOIDING = "(A2) holds with sets that avoid v"
claim(
    "prop-4.5.5",
    "z_v <= 1 defines a facet if (A2) holds with sets that avoid v.",
    facet_if(nodes, lambda p, v: p.z[v] <= 1, {AVOIDING: lambda p, v: shrinks(p, p.clusters, {v})}),
    superfluous={
        AVOIDING: "Raising z_v to 1 keeps a solution feasible and loses at most one dimension, and "
        "by Lemma 4.4.4 some solution has z_v = 0."
    },
)


def with_many_pieces(max_nodes: int) -> Iterator[nx.Graph]:
    """The small graphs, and two nodes that each see all of three or four disjoint edges."""
    yield from replace(SMALL, max_nodes=max_nodes - 3)
    for count in (3, 4):
        graph = nx.complete_bipartite_graph(2, 2 * count)
        graph.add_edges_from((v, v + 1) for v in range(2, len(graph), 2))
        yield nx.Graph(graph.edges, singletons=True)


def distinct_nodes(p: Clustered) -> Iterator[Any]:
    """The nodes up to symmetry."""
    return up_to_symmetry(p.graph, p.nodes, lambda v: [*p.marks(), ("v", {v})])


REST = "(1) without the cluster of v, no node is a generalized cut vertex"
SEEN = "(2) v is adjacent to all nodes of some cluster"
FAR = "(3) (A2) holds with sets that avoid v and its neighbours"
claim(
    "prop-4.5.6",
    "z_v >= 0 defines a facet under conditions 1-3.",
    facet_if(
        distinct_nodes,
        lambda p, v: p.z[v] >= 0,
        {
            REST: lambda p, v: has_no_cut_node(p, [V for V in p.clusters if v not in V]),
            SEEN: lambda p, v: any(p.graph[v].keys() >= V for V in p.clusters),
            FAR: lambda p, v: shrinks(p, p.clusters, {v, *p.graph[v]}),
        },
    ),
    instances=lambda graph: Clustered(graph) if "singletons" in graph.graph else clusterings(graph),
    graphs=Constructed(
        "3-edge-connected graphs with at most 15 edges, three nodes below the limit, in every "
        "clustering, and two nodes joined to disjoint edges, in single-node clusters,",
        with_many_pieces,
        10,
    ),
    superfluous={
        SEEN: "To miss only this, v needs three neighbours whose clusters each hold a non-neighbour. "
        "The standing assumptions then ask for eight nodes, and all clusterings are tried up to seven.",
        FAR: "The proof uses it only to choose the node that its induction deletes. If the statement "
        "needs it, then only on graphs with more than 7 nodes or 15 edges.",
    },
)
claim("prop-4.5.7", "Inequalities (4.13) are valid.", valid(family.GeneralizedBranchSubset))
