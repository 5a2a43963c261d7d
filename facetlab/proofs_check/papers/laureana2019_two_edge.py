"""Laureana (2019), chapter 5: 2-edge-connected subgraphs with branch vertices."""

import random
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import networkx as nx

from facetlab.enumeration.isomorphism import all_graphs
from facetlab.inequalities import two_edge_branch_vertices as family
from facetlab.inequalities.k_edge_connected import EdgeCut
from facetlab.inequalities.two_edge_branch_vertices import (
    always_branching,
    blocks_without,
    branching_neighbours,
)
from facetlab.problems import TwoEdgeBranchVertices
from facetlab.proofs_check.assertions import (
    dimension_is,
    facet_if,
    facet_only_if,
    formulates,
    full_dimensional,
    invalid,
    together,
    valid,
)
from facetlab.proofs_check.papers.constructions import joined_cliques
from facetlab.proofs_check.papers.laureana2019_trees import TEXT
from facetlab.proofs_check.papers.paper import Paper, edges, nodes
from facetlab.proofs_check.ranges import Constructed, Graphs

Network = TwoEdgeBranchVertices


def essential(problem: Network) -> list[Any]:
    """ES(G)."""
    return [e for e in problem.edges if nx.has_bridges(nx.restricted_view(problem.graph, [], [e]))]


def most_bridges(problem: Network, v: Any) -> int | None:
    """The most bridges at a component of G - v: 0 if that is 2-edge-connected, None if v cuts G."""
    if v in nx.articulation_points(problem.graph):
        return None
    return max(blocks_without(problem.graph, v).values())


def is_robust(graph: nx.Graph) -> bool:
    """G is 3-edge-connected and BR(G) is empty."""
    return len(graph) > 1 and nx.is_k_edge_connected(graph, 3) and not always_branching(graph)


PAPER = Paper("laureana2019", TEXT).section(
    instances=Network, graphs=Graphs(7, edge_connectivity=2, max_edges=14)
)
claim = PAPER.claim


def always_flagged(problem: Network, v: Any) -> Any:
    return problem.y[v] >= 1


claim(
    "eq-5.2-5.5",
    "(5.2)-(5.5) formulate the problem.",
    formulates(EdgeCut, family.Branch),
    graphs=Graphs(6, edge_connectivity=2),
)
claim(
    "lemma-5.2.1",
    "If G - v is 2-edge-connected, some solution does not branch at v.",
    invalid(nodes, always_flagged, lambda p, v: most_bridges(p, v) == 0),
)
claim(
    "lemma-5.2.2",
    "So too if the bridges of G - v form a path of its 2-edge-connected components.",
    invalid(nodes, always_flagged, lambda p, v: most_bridges(p, v) in (1, 2)),
)
claim(
    "lemma-5.2.3",
    "If one of those components has three bridges, every solution branches at v.",
    valid(nodes, always_flagged, lambda p, v: (most_bridges(p, v) or 0) >= 3),
)
claim("eq-5.6", "Inequalities (5.6) are valid.", valid(family.LeafComponent))
claim("lemma-5.2.4", "y_v >= x_e is valid for e in δ_b(v).", valid(family.BranchingEdge))
claim(
    "lemma-5.2.5",
    "If v is not in BR(G), some solution does not branch at v.",
    invalid(lambda p: p.others(always_branching(p.graph)), always_flagged),
)
DIMENSION = dimension_is(
    lambda p: len(p.column) - len(essential(p)) - len(always_branching(p.graph))
)
claim(
    "prop-5.3.1",
    "The affine hull is x_e = 1 on ES(G) and y_v = 1 on BR(G).",
    together(
        valid(essential, lambda p, e: p.x[e] == 1),
        valid(lambda p: p.ordered(always_branching(p.graph)), always_flagged),
        DIMENSION,
    ),
)
claim("cor-5.3.2", "The dimension is |V| + |E| - |ES(G)| - |BR(G)|.", DIMENSION)
claim(
    "cor-5.3.3:if",
    "The polytope is full-dimensional if ES(G) and BR(G) are empty.",
    full_dimensional(),
    assumes=lambda p: not essential(p) and not always_branching(p.graph),
)
claim(
    "cor-5.3.3:only-if",
    "The polytope is full-dimensional only if ES(G) and BR(G) are empty.",
    full_dimensional(False),
    assumes=lambda p: essential(p) or always_branching(p.graph),
)

ROBUST = PAPER.section(
    assumes=lambda p: is_robust(p.graph), graphs=Graphs(7, edge_connectivity=3, max_edges=15)
)
claim = ROBUST.claim


def forces_no_branch(problem: Network, u: Any, v: Any) -> bool:
    """Whether uv is outside δ_b(u)."""
    return v not in branching_neighbours(problem.graph, u)


claim(
    "prop-5.3.4",
    "x_e <= 1 defines a facet if e = uv is in neither δ_b(u) nor δ_b(v).",
    facet_if(
        edges,
        lambda p, e: p.x[e] <= 1,
        lambda p, e: forces_no_branch(p, *e) and forces_no_branch(p, *e[::-1]),
    ),
)
claim(
    "prop-5.3.5",
    "x_e >= 0 defines a facet if G - e is 3-edge-connected and BR(G - e) is empty.",
    facet_if(
        edges, lambda p, e: p.x[e] >= 0, lambda p, e: is_robust(p.subgraph(set(p.edges) - {e}))
    ),
)
claim("prop-5.3.6", "y_v <= 1 defines a facet.", facet_if(nodes, lambda p, v: p.y[v] <= 1))
claim("prop-5.3.7", "y_v >= 0 defines no facet.", facet_only_if(nodes, lambda p, v: p.y[v] >= 0))
claim(
    "prop-5.3.8",
    "A cut inequality defines a facet if both shores are 3-edge-connected with empty BR.",
    facet_if(EdgeCut, when=lambda p, cut: all(is_robust(p.graph.subgraph(W)) for W in cut.parts)),
    graphs=Constructed(
        "two copies of K4 with 3 to 5 edges between them,",
        lambda n: joined_cliques(4, range(3, 6)),
        8,
    ),
    reading="A single node does not count as 3-edge-connected.",
)


def branch_conditions(problem: Network, member: family.Branch) -> bool:
    v = member.node
    others = (u for edge in member.counted() for u in edge if u != v)
    return most_bridges(problem, v) == 0 and all(forces_no_branch(problem, u, v) for u in others)


claim(
    "prop-5.3.9",
    "(5.3) defines a facet if G - v is 2-edge-connected and no edge uv is in δ_b(u).",
    facet_if(family.Branch, when=branch_conditions),
)
claim("prop-5.3.10", "Inequalities (5.7) are valid.", valid(family.BranchSubset))
claim(
    "prop-5.3.11",
    "(5.7) defines a facet if G - v is 2-edge-connected and no edge uv of S is in δ_b(u).",
    facet_if(family.BranchSubset, when=branch_conditions),
)
claim(
    "prop-5.3.12",
    "Inequalities (5.8) are valid.",
    valid(family.BranchSubgraph),
    graphs=Graphs(6, edge_connectivity=3),
)


def attached_to_a_clique(max_nodes: int) -> Iterator[nx.Graph]:
    """Each graph with two nodes of degree 3 and the rest of degree 2, with the fewest edges to a K4."""
    rng = random.Random(0)
    for size in range(4, max_nodes - 3):
        clique = range(size, size + 4)
        for inner in all_graphs(size):
            if sorted(degree for _, degree in inner.degree) == [2] * (size - 2) + [3, 3]:
                for _ in range(3 if size == 4 else 1):
                    links = [(v, u) for v, d in inner.degree for u in rng.sample(clique, 5 - d)]
                    yield nx.Graph([*inner.edges, *combinations(clique, 2), *links])


def induced_conditions(problem: Network, member: family.BranchInduced) -> bool:
    outside = problem.others(member.degrees)
    return all(
        len(problem.between({v}, outside)) >= 5 - degree for v, degree in member.degrees.items()
    ) and is_robust(problem.graph.subgraph(outside))


def is_chorded_cycle(member: family.BranchInduced) -> bool:
    inner = nx.Graph(list(member.edges))
    return nx.is_biconnected(inner) and inner.has_edge(*(v for v, d in inner.degree if d == 3))


INDUCED = ROBUST.section(
    graphs=Constructed(
        "each possible G[S], joined to a K4 by seeded edges,", attached_to_a_clique, 9
    )
)
INDUCED.claim(
    "prop-5.3.13",
    "(5.9) defines a facet under conditions 1-5.",
    facet_if(family.BranchInduced, when=induced_conditions),
)
INDUCED.claim(
    "prop-5.3.13:repaired",
    "It does if, in addition, G[S] is a cycle with the one chord uv.",
    facet_if(
        family.BranchInduced, when=lambda p, m: is_chorded_cycle(m) and induced_conditions(p, m)
    ),
)
