"""Laureana (2019), chapters 2 and 4: spanning trees, and generalized trees with branch vertices."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import partitions
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities import generalized_branch_vertices as family
from facetlab.inequalities.bounds import Bound
from facetlab.inequalities.spanning_tree import Subtour
from facetlab.problems import GeneralizedBranchVertices, SpanningTree
from facetlab.proofs_check.assertions import (
    describes,
    dimension_is,
    facet_if,
    facet_only_if,
    formulates,
    invalid,
    valid,
)
from facetlab.proofs_check.papers.paper import Paper, edges, nodes
from facetlab.proofs_check.ranges import Graphs

Clustered = GeneralizedBranchVertices
Clusters = Sequence[frozenset[Any]]
TEXT = (
    "Laureana: Polyhedral Analysis and Branch and Cut Algorithms for Some NP-hard Spanning Subgraph "
    "Problems. PhD thesis, University of Salerno, 2018/2019"
)
PAPER = Paper("laureana2019", TEXT)

PAPER.claim(
    "thm-2.1.1",
    "x(E) = n - 1, the subtour inequalities with |S| >= 3 and the bounds describe the spanning trees.",
    describes(
        Bound,
        lambda p: [p.x(p.edges) == len(p.nodes) - 1],
        lambda p: (row for row in Subtour.members(p) if len(row.nodes) >= 3),
    ),
    instances=SpanningTree,
    graphs=Graphs(6, connected=True, max_edges=12),
)


def clusterings(graph: nx.Graph) -> Iterator[Clustered]:
    """Section 4.2 neglects edges inside a cluster. With one cluster, no edge would be left."""
    stable = (
        parts
        for parts in partitions(list(graph))
        if len(parts) >= 2 and not any(u in V and v in V for V in parts for u, v in graph.edges)
    )
    for parts in up_to_symmetry(graph, stable, lambda parts: [("cluster", V) for V in parts]):
        yield Clustered(graph, parts)


clusterings.range = "2 or more clusters, no edge inside one"  # type: ignore[attr-defined]


def components(problem: Clustered, clusters: Clusters, v: Any) -> int:
    """The fewest components of a selection that holds v and one node of each other cluster."""
    selections = product(*({v} if v in cluster else cluster for cluster in clusters))
    return min(_components(tuple(problem.E(nodes)), frozenset(nodes)) for nodes in selections)


@cache
def _components(edges: tuple[Any, ...], nodes: frozenset[Any]) -> int:
    graph = nx.empty_graph(nodes)
    graph.add_edges_from(edges)
    return nx.number_connected_components(graph)


def without(problem: Clustered, clusters: Clusters, v: Any) -> list[int]:
    """c_u for each neighbour u of v, once the cluster of v is gone. It is 1 if G is u-connected."""
    rest = [cluster for cluster in clusters if v not in cluster]
    return [components(problem, rest, u) for V in rest for u in V if u in problem.graph[v]]


def is_cut_node(problem: Clustered, clusters: Clusters, v: Any) -> bool:
    """Definition 4.4.2, in the graph that `clusters` induce."""
    return any(count > 1 for count in without(problem, clusters, v))


def has_no_cut_node(problem: Clustered, clusters: Clusters) -> bool:
    """Assumption (A1)."""
    return not any(is_cut_node(problem, clusters, v) for cluster in clusters for v in cluster)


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


def v_connected(problem: Clustered, v: Any) -> bool:
    """Definition 4.4.1."""
    return components(problem, problem.clusters, v) == 1


def all_v_connected(problem: Clustered) -> bool:
    """The assumption that stands from Lemma 4.4.1 on."""
    return all(v_connected(problem, v) for v in problem.nodes)


def polyhedral_assumptions(problem: Clustered) -> bool:
    """Those of section 4.5."""
    clusters = problem.clusters
    return (
        len(clusters) >= 4
        and all(
            sum(not V.isdisjoint(problem.graph[v]) for V in clusters) >= 3 for v in problem.nodes
        )
        and all_v_connected(problem)
        and has_no_cut_node(problem, clusters)
        and shrinks(problem, clusters)
    )


def counting_rows(p: Clustered) -> list[Inequality]:
    """(4.2) and (4.3)."""
    return [p.x(p.edges) == len(p.clusters) - 1, *(p.y(cluster) == 1 for cluster in p.clusters)]


ONE_CLUSTER = "There are two clusters or more. With one there is no edge, and it fails trivially."
ANY = PAPER.section(instances=clusterings, graphs=Graphs(6, connected=True))
ANY.claim(
    "eq-4.2-4.8",
    "(4.2)-(4.8) formulate the problem.",
    formulates(counting_rows, family.GeneralizedSubtour, family.GeneralizedBranch),
    graphs=Graphs(5, connected=True),
    reading="z may be 1 anywhere. (4.5) is left out at nodes of degree 1, where it only forbids "
    "z = 1 at an unselected node.",
)
ANY.claim("eq-4.10", "Inequalities (4.10) are valid.", valid(family.NodeToCluster))
ANY.claim(
    "eq-4.11", "Inequalities (4.11) are valid.", valid(family.SelectedDegree), reading=ONE_CLUSTER
)
ANY.claim(
    "lemma-4.4.1:1",
    "If G is v-connected, some solution holds v.",
    invalid(nodes, lambda p, v: p.y[v] <= 0, v_connected),
)
ANY.claim(
    "lemma-4.4.1:2",
    "If G is not v-connected, no solution holds v.",
    valid(nodes, lambda p, v: p.y[v] <= 0, lambda p, v: not v_connected(p, v)),
)

CONNECTED = ANY.section(assumes=all_v_connected)
CONNECTED.claim(
    "lemma-4.4.2",
    "If G(u) is v-connected, some solution holds the edge uv.",
    invalid(
        edges,
        lambda p, e: p.x[e] <= 0,
        lambda p, e: components(p, [V & {e[0]} or V for V in p.clusters], e[1]) == 1,
    ),
)
CONNECTED.claim(
    "lemma-4.4.3",
    "If removing the cluster of v leaves three components or more at every neighbour, then v is a "
    "branch vertex whenever it is selected.",
    valid(nodes, lambda p, v: p.z[v] >= p.y[v], lambda p, v: min(without(p, p.clusters, v)) >= 3),
)
CONNECTED.claim(
    "lemma-4.4.4",
    "A node that is not a generalized cut vertex is a leaf of some solution.",
    invalid(
        nodes,
        lambda p, v: p.x(p.delta({v})) >= 2 * p.y[v],
        lambda p, v: not is_cut_node(p, p.clusters, v),
    ),
    reading=ONE_CLUSTER,
)
DEGREE_TWO = invalid(nodes, lambda p, v: p.x(p.delta({v})) <= 1)
CONNECTED.claim(
    "lemma-4.4.5",
    "Without generalized cut vertices, each node has degree 2 or more in some solution.",
    DEGREE_TWO,
    assumes=lambda p: all_v_connected(p) and has_no_cut_node(p, p.clusters),
    reading="The assumption k >= 4 comes only in section 4.5, so two clusters are allowed.",
)
CONNECTED.claim(
    "lemma-4.4.5:repaired",
    "That holds if there are at least three clusters.",
    DEGREE_TWO,
    assumes=lambda p: (
        len(p.clusters) >= 3 and all_v_connected(p) and has_no_cut_node(p, p.clusters)
    ),
)

POLYTOPE = ANY.section(
    assumes=polyhedral_assumptions, graphs=Graphs(7, edge_connectivity=3, max_edges=15)
)
POLYTOPE.claim(
    "prop-4.5.2",
    "The dimension is m + 2n - k - 1.",
    dimension_is(lambda p: len(p.edges) + 2 * len(p.nodes) - len(p.clusters) - 1),
)
POLYTOPE.claim(
    "prop-4.5.4:1", "y_v >= 0 defines no facet.", facet_only_if(nodes, lambda p, v: p.y[v] >= 0)
)
POLYTOPE.claim(
    "prop-4.5.4:2", "y_v <= 1 defines no facet.", facet_only_if(nodes, lambda p, v: p.y[v] <= 1)
)
POLYTOPE.claim(
    "prop-4.5.5",
    "z_v <= 1 defines a facet if (A2) holds with sets that avoid v.",
    facet_if(nodes, lambda p, v: p.z[v] <= 1, lambda p, v: shrinks(p, p.clusters, {v})),
)


def lower_flag_conditions(problem: Clustered, v: Any) -> bool:
    neighbours = set(problem.graph[v])
    return (
        has_no_cut_node(problem, [cluster for cluster in problem.clusters if v not in cluster])
        and any(cluster <= neighbours for cluster in problem.clusters)
        and shrinks(problem, problem.clusters, {v, *neighbours})
    )


POLYTOPE.claim(
    "prop-4.5.6",
    "z_v >= 0 defines a facet under conditions 1-3.",
    facet_if(nodes, lambda p, v: p.z[v] >= 0, lower_flag_conditions),
)
POLYTOPE.claim(
    "prop-4.5.7", "Inequalities (4.13) are valid.", valid(family.GeneralizedBranchSubset)
)
