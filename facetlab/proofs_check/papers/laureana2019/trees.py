"""Laureana (2019), chapter 2 and sections 4.3-4.4: spanning trees, and generalized ones."""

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
from facetlab.proofs_check.conjectures.assertions import describes, each, formulates, invalid, valid
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.laureana2019 import CITATION
from facetlab.proofs_check.papers.paper import edges, nodes, trying

Clustered = GeneralizedBranchVertices
Clusters = Sequence[frozenset[Any]]
PAPER = CITATION.continued()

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
    quoted="Edmonds (1970)",
)


@trying("2 or more clusters, no edge inside one")
def clusterings(graph: nx.Graph) -> Iterator[Clustered]:
    """Section 4.2 neglects edges inside a cluster. With one cluster, no edge would be left."""
    stable = (
        parts
        for parts in partitions(list(graph))
        if len(parts) >= 2 and not any(u in V and v in V for V in parts for u, v in graph.edges)
    )
    for parts in up_to_symmetry(graph, stable, lambda parts: [("cluster", V) for V in parts]):
        yield Clustered(graph, parts)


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


def v_connected(problem: Clustered, v: Any) -> bool:
    """Definition 4.4.1."""
    return components(problem, problem.clusters, v) == 1


def all_v_connected(problem: Clustered) -> bool:
    """The assumption that stands from Lemma 4.4.1 on."""
    return all(v_connected(problem, v) for v in problem.nodes)


def counting_rows(p: Clustered) -> list[Inequality]:
    """(4.2) and (4.3)."""
    return [p.x(p.edges) == len(p.clusters) - 1, *(p.y(cluster) == 1 for cluster in p.clusters)]


V_CONNECTED = {"G is v-connected": v_connected}
NOT_V_CONNECTED = {"G is not v-connected": lambda p, v: not v_connected(p, v)}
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


def is_dominated(facts: Facts, v: Any) -> Failure | None:
    p = facts.problem
    weak, strong = family.SelectedDegree(p, v).inequality(), family.TrueBranch(p, v).inequality()
    difference = [a - b for a, b in zip(facts.space.row(weak), facts.space.row(strong))]
    if min(difference) >= 0 < max(difference):
        return None
    return Failure("It is not (4.9) plus lower bounds.", str(v), weak)


ANY.claim(
    "remark-1",
    "(4.11) is dominated by (4.9).",
    each(nodes, is_dominated),
    graphs=Graphs(5, connected=True),
    reading="It is the sum of (4.9) and a positive multiple of lower bounds.",
)
ANY.claim(
    "lemma-4.4.1:1",
    "If G is v-connected, some solution holds v.",
    invalid(nodes, lambda p, v: p.y[v] <= 0, V_CONNECTED),
)
ANY.claim(
    "lemma-4.4.1:2",
    "If G is not v-connected, no solution holds v.",
    valid(nodes, lambda p, v: p.y[v] <= 0, NOT_V_CONNECTED),
)

CONNECTED = ANY.section(standing={"G is v-connected for every node v": all_v_connected})
CONNECTED.claim(
    "lemma-4.4.2",
    "If G(u) is v-connected, some solution holds the edge uv.",
    invalid(
        edges,
        lambda p, e: p.x[e] <= 0,
        {
            "G(u) is v-connected": lambda p, e: (
                components(p, [V & {e[0]} or V for V in p.clusters], e[1]) == 1
            )
        },
    ),
)
CONNECTED.claim(
    "lemma-4.4.3",
    "If removing the cluster of v leaves three components or more at every neighbour, then v is a "
    "branch vertex whenever it is selected.",
    valid(
        nodes,
        lambda p, v: p.z[v] >= p.y[v],
        {
            "without the cluster of v, G is u-connected for no neighbour u of v": lambda p, v: (
                1 not in without(p, p.clusters, v)
            ),
            "c(v) >= 3": lambda p, v: (
                min((c for c in without(p, p.clusters, v) if c > 1), default=0) >= 3
            ),
        },
    ),
)
CONNECTED.claim(
    "lemma-4.4.4",
    "A node that is not a generalized cut vertex is a leaf of some solution.",
    invalid(
        nodes,
        lambda p, v: p.x(p.delta({v})) >= 2 * p.y[v],
        {"v is not a generalized cut vertex": lambda p, v: not is_cut_node(p, p.clusters, v)},
    ),
    reading=ONE_CLUSTER,
)
DEGREE_TWO = invalid(nodes, lambda p, v: p.x(p.delta({v})) <= 1)
NO_CUT_NODE = {"no node is a generalized cut vertex": lambda p: has_no_cut_node(p, p.clusters)}
CONNECTED.claim(
    "lemma-4.4.5",
    "Without generalized cut vertices, each node has degree 2 or more in some solution.",
    DEGREE_TWO,
    assumes=NO_CUT_NODE,
    reading="The assumption k >= 4 comes only in section 4.5, so two clusters are allowed.",
    severity="boundary",
    place="section 4.4.2",
    survives="It fails with two clusters, where every solution is a single edge. With three or more "
    "no counterexample is found, and the thesis uses the lemma only where k >= 4.",
)
CONNECTED.claim(
    "lemma-4.4.5:repaired",
    "That holds if there are at least three clusters.",
    DEGREE_TWO,
    assumes={"there are at least three clusters": lambda p: len(p.clusters) >= 3} | NO_CUT_NODE,
)
