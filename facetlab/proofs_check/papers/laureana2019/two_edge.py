"""Laureana (2019), chapter 5: 2-edge-connected subgraphs with branch vertices."""

import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, cycle, product
from typing import Any

import networkx as nx

from facetlab.enumeration.isomorphism import all_graphs
from facetlab.inequalities import two_edge_branch_vertices as family
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.k_edge_connected import EdgeCut
from facetlab.inequalities.two_edge_branch_vertices import always_branching, blocks_without
from facetlab.problems import TwoEdgeBranchVertices
from facetlab.proofs_check.conjectures.assertions import (
    dimension_is,
    facet_if,
    facet_only_if,
    formulates,
    full_dimensional,
    invalid,
    together,
    valid,
)
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, Graphs
from facetlab.proofs_check.papers.constructions import cliques, distinct
from facetlab.proofs_check.papers.laureana2019 import CITATION
from facetlab.proofs_check.papers.paper import edges, nodes, shown

Network = TwoEdgeBranchVertices


def essential(problem: Network) -> list[Any]:
    """ES(G)."""
    return [e for e in problem.edges if nx.has_bridges(nx.restricted_view(problem.graph, [], [e]))]


def bridge_count(problem: Network, v: Any) -> int:
    """The most bridges at a 2-edge-connected component of G - v."""
    return max(blocks_without(problem.graph, v).values())


def is_no_cut_node(problem: Network, v: Any) -> bool:
    """Whether G - v is connected."""
    return v not in nx.articulation_points(problem.graph)


@lru_cache(64)
def is_dispensable(problem: Network, v: Any) -> bool:
    """Whether G - v is 2-edge-connected."""
    return is_no_cut_node(problem, v) and bridge_count(problem, v) == 0


def is_three_edge_connected(graph: nx.Graph) -> bool:
    """A single node is not."""
    return min((d for _, d in graph.degree), default=0) >= 3 and nx.is_k_edge_connected(graph, 3)


def is_robust(graph: nx.Graph) -> bool:
    """BR(G) is empty: no node has to branch."""
    return not always_branching(graph)


PAPER = CITATION.continued(
    instances=Network,
    graphs=Graphs(7, edge_connectivity=2, max_edges=14),
    standing={"G has no bridge": lambda p: not nx.has_bridges(p.graph)},
)
claim = PAPER.claim


def always_flagged(problem: Network, v: Any) -> Any:
    return problem.y[v] >= 1


_branching_neighbours = lru_cache(64)(family.branching_neighbours)


def forces_no_branch(problem: Network, u: Any, v: Any) -> bool:
    """Whether uv is outside δ_b(u)."""
    return v not in _branching_neighbours(problem.graph, u)


WITHOUT_V = "G - v is 2-edge-connected"
NO_CUT_NODE = "v is not a cut vertex"
HAS_BRIDGE = "G - v has a bridge"

claim(
    "eq-5.2-5.5",
    "(5.2)-(5.5) formulate the problem.",
    formulates(EdgeCut, family.Branch),
    graphs=Graphs(6, edge_connectivity=2),
)
claim(
    "lemma-5.2.1",
    "If G - v is 2-edge-connected, some solution does not branch at v.",
    invalid(nodes, always_flagged, {WITHOUT_V: is_dispensable}),
)
claim(
    "lemma-5.2.2",
    "So too if the bridges of G - v form a path of its 2-edge-connected components.",
    invalid(
        nodes,
        always_flagged,
        {
            NO_CUT_NODE: is_no_cut_node,
            HAS_BRIDGE: lambda p, v: bridge_count(p, v) >= 1,
            "no component of G - v has three bridges": lambda p, v: bridge_count(p, v) <= 2,
        },
    ),
    superfluous={HAS_BRIDGE: "Without a bridge, Lemma 5.2.1 gives the same conclusion."},
)
claim(
    "lemma-5.2.3",
    "If one of those components has three bridges, every solution branches at v.",
    valid(
        nodes,
        always_flagged,
        {
            NO_CUT_NODE: is_no_cut_node,
            "some component of G - v has three bridges": lambda p, v: bridge_count(p, v) >= 3,
        },
    ),
    superfluous={NO_CUT_NODE: "A cut vertex needs two edges to each side, so it branches too."},
)
claim("eq-5.6", "Inequalities (5.6) are valid.", valid(family.LeafComponent))
claim(
    "lemma-5.2.4",
    "y_v >= x_e is valid for e in δ_b(v).",
    valid(
        lambda p: [(v, u) for v in p.nodes for u in p.graph[v]],
        lambda p, e: p.y[e[0]] >= p.x[e],
        {"e is in δ_b(v)": lambda p, e: not forces_no_branch(p, *e)},
    ),
)
claim(
    "lemma-5.2.5",
    "If v is not in BR(G), some solution does not branch at v.",
    invalid(
        nodes,
        always_flagged,
        {"v is not in BR(G)": lambda p, v: is_no_cut_node(p, v) and bridge_count(p, v) <= 2},
    ),
)
DIMENSION = dimension_is(
    lambda p: len(p.variables) - len(essential(p)) - len(always_branching(p.graph))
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
    assumes={
        "ES(G) is empty": lambda p: not essential(p),
        "BR(G) is empty": lambda p: is_robust(p.graph),
    },
)
claim(
    "cor-5.3.3:only-if",
    "The polytope is full-dimensional only if ES(G) and BR(G) are empty.",
    full_dimensional(False),
    assumes={"ES(G) or BR(G) is not empty": lambda p: essential(p) or not is_robust(p.graph)},
)


def chains_under_a_node(max_nodes: int) -> Iterator[nx.Graph]:
    """A node v that has edges in δ_b(v). In a 3-edge-connected graph that takes 8 nodes.

    G - v is two triangles with a bridge from each to the middle. That is one node, or a triangle with
    its bridges at one node or two. v sees the nodes of degree 2, and perhaps the end of a bridge.
    """
    middles = [(1, 6), (3, 6), (3, 7)]
    for (size, second), further in product(middles, [[], [0], [6]]):
        graph, _ = cliques([3, 3, size])
        graph.add_edges_from([(0, 6), (3, second)])
        low = [u for u, degree in graph.degree if degree == 2]
        if not set(further) & set(low):
            graph.add_edges_from(product([6 + size], low + further))
            yield graph


def joined_cliques(size: int, links: Iterable[int]) -> Iterator[nx.Graph]:
    """Two cliques with a number of `links` between them. The nodes of each are sorted by degree."""
    base, sides = cliques([size, size])
    for chosen in (c for count in links for c in combinations(product(*sides), count)):
        degrees = [[sum(v in edge for edge in chosen) for v in side] for side in sides]
        if all(d == sorted(d) for d in degrees):
            yield nx.Graph([*base.edges, *chosen])


def cliques_across_a_cut(max_nodes: int) -> Iterator[nx.Graph]:
    """Two K4; and a K4 with one or two edges to each of three K4 that share a node."""
    yield from distinct(joined_cliques(4, range(3, 6)))
    for ends in ([1, 4, 7, 8], [1, 2, 4, 5, 7, 8]):
        graph = nx.disjoint_union(nx.windmill_graph(3, 4), nx.complete_graph(4))
        graph.add_edges_from(zip(ends, cycle(range(10, 14))))
        yield graph


SMALL = Graphs(7, edge_connectivity=3, max_edges=15)
ROBUST = PAPER.section(
    standing={
        "G is 3-edge-connected": lambda p: is_three_edge_connected(p.graph),
        "BR(G) is empty": lambda p: is_robust(p.graph),
    },
    graphs=SMALL,
)
CHAINS = ROBUST.section(
    graphs=Constructed(
        "3-edge-connected graphs with at most 15 edges, three nodes below the limit, and chains of "
        "three blocks under one more node,",
        lambda n: [*replace(SMALL, max_nodes=n - 3), *chains_under_a_node(n)],
        10,
    )
)
claim = ROBUST.claim

CHAINS.claim(
    "prop-5.3.4",
    "x_e <= 1 defines a facet if e = uv is in neither δ_b(u) nor δ_b(v).",
    facet_if(
        edges,
        lambda p, e: p.x[e] <= 1,
        {
            "e is in neither δ_b(u) nor δ_b(v)": lambda p, e: (
                forces_no_branch(p, *e) and forces_no_branch(p, *e[::-1])
            )
        },
    ),
)


def without_edge(problem: Network, e: Any) -> nx.Graph:
    """G - e."""
    return problem.subgraph(set(problem.edges) - {e})


claim(
    "prop-5.3.5",
    "x_e >= 0 defines a facet if G - e is 3-edge-connected and BR(G - e) is empty.",
    facet_if(
        edges,
        lambda p, e: p.x[e] >= 0,
        {
            "G - e is 3-edge-connected": lambda p, e: is_three_edge_connected(without_edge(p, e)),
            "BR(G - e) is empty": lambda p, e: is_robust(without_edge(p, e)),
        },
    ),
)
claim("prop-5.3.6", "y_v <= 1 defines a facet.", facet_if(nodes, lambda p, v: p.y[v] <= 1))
claim("prop-5.3.7", "y_v >= 0 defines no facet.", facet_only_if(nodes, lambda p, v: p.y[v] >= 0))


def on_both_shores(test: Callable[[nx.Graph], bool]) -> Callable[[Network, EdgeCut], bool]:
    """The hypothesis that G[W] and G[V - W] pass `test`."""
    return lambda p, cut: all(test(p.graph.subgraph(W)) for W in cut.parts)


claim(
    "prop-5.3.8",
    "A cut inequality defines a facet if both shores are 3-edge-connected with empty BR.",
    facet_if(
        EdgeCut,
        when={
            "both shores are 3-edge-connected": on_both_shores(is_three_edge_connected),
            "BR is empty for both shores": on_both_shores(is_robust),
        },
    ),
    graphs=Constructed(
        "two copies of K4 with 3 to 5 edges between them, and a K4 joined to three that share a node,",
        cliques_across_a_cut,
        14,
    ),
    reading="A single node does not count as 3-edge-connected.",
)

BRANCH_CONDITIONS = {
    WITHOUT_V: lambda p, member: is_dispensable(p, member.node),
    "no edge uv of the inequality is in δ_b(u)": lambda p, member: all(
        forces_no_branch(p, u, member.node) for e in member.counted() for u in e if u != member.node
    ),
}
CHAINS.claim(
    "prop-5.3.9",
    "(5.3) defines a facet if G - v is 2-edge-connected and no edge uv is in δ_b(u).",
    facet_if(family.Branch, when=BRANCH_CONDITIONS),
)
claim("prop-5.3.10", "Inequalities (5.7) are valid.", valid(family.BranchSubset))
CHAINS.claim(
    "prop-5.3.11",
    "(5.7) defines a facet if G - v is 2-edge-connected and no edge uv of S is in δ_b(u).",
    facet_if(family.BranchSubset, when=BRANCH_CONDITIONS),
)
claim(
    "prop-5.3.12",
    "Inequalities (5.8) are valid.",
    valid(family.BranchSubgraph),
    graphs=Graphs(6, edge_connectivity=3),
)


# Proposition 5.3.13: the facets of induced subgraphs with two nodes of degree 3


def shapes(size: int) -> Iterator[nx.Graph]:
    """The graphs with two nodes of degree 3, and the rest of degree 2."""
    degrees = [2] * (size - 2) + [3, 3]
    return (inner for inner in all_graphs(size) if sorted(d for _, d in inner.degree) == degrees)


def joined(inner: nx.Graph, outer: nx.Graph, links: dict[int, int]) -> nx.Graph:
    """A node of `inner` gets as many seeded edges to `outer` as `links` gives for its degree."""
    graph, rng = nx.disjoint_union(inner, outer), random.Random(0)
    outside = range(len(inner), len(graph))
    graph.add_edges_from((v, u) for v, d in inner.degree for u in rng.sample(outside, links[d]))
    graph.graph["inner"] = list(inner.edges)
    return graph


def built_for(problem: Network) -> Iterator[family.BranchInduced]:
    """The set S that the graph was built around. Any other graph gives all of its sets."""
    if "inner" not in problem.graph.graph:
        return family.BranchInduced.members(problem)
    return family.BranchInduced.among(problem, [(problem.graph.graph["inner"],)])


def attached_to_a_clique(max_nodes: int) -> Iterator[nx.Graph]:
    """Each shape, with the fewest edges to a K4 that conditions 4 and 5 allow."""
    for size in range(4, max_nodes - 3):
        yield from (joined(inner, nx.complete_graph(4), {2: 3, 3: 2}) for inner in shapes(size))


def also_loosely_attached(max_nodes: int) -> Iterator[nx.Graph]:
    """Those, and the smallest shape with fewer edges to the K4, or with a weaker graph in its place."""
    yield from attached_to_a_clique(min(max_nodes, 10))
    (inner,) = shapes(4)
    for links in ({2: 2, 3: 2}, {2: 1, 3: 2}, {2: 3, 3: 1}, {2: 3, 3: 0}):
        yield joined(inner, nx.complete_graph(4), links)
    yield joined(inner, nx.empty_graph(3), {2: 3, 3: 3})
    # Three K4 share node 4. One is joined to u and v, and one to each other node of S.
    graph = joined(inner, nx.windmill_graph(3, 4), {2: 0, 3: 0})
    for v, first in zip(sorted(inner, key=inner.degree), [5, 8, 11, 11]):
        graph.add_edges_from(product([v], range(first, first + 3)))
    yield graph


def of_degree(member: family.BranchInduced, degree: int) -> list[Any]:
    """The nodes of S that have this `degree` in G[S]."""
    return member.problem.ordered(v for v, d in member.degrees.items() if d == degree)


def outside(member: family.BranchInduced) -> nx.Graph:
    """G[V - S]."""
    return member.problem.graph.subgraph(member.problem.others(member.degrees))


def have_links(member: family.BranchInduced, degree: int, least: int) -> str:
    """Whether each node of this `degree` in G[S] has at `least` so many edges that leave S."""
    fewest = min(member.problem.graph.degree[v] - degree for v in of_degree(member, degree))
    return shown(fewest >= least, f"the fewest is {fewest}")


def has_chord(problem: Network, member: family.BranchInduced) -> bool:
    """Whether u and v are adjacent."""
    return problem.graph.has_edge(*of_degree(member, 3))


SHAPE = {
    "(1) two nodes u and v have degree 3 in G[S]": lambda p, m: shown(
        len(of_degree(m, 3)) == 2, witness_text(set(of_degree(m, 3)))
    ),
    "(2) the other nodes of S, at least two, have degree 2 in G[S]": lambda p, m: shown(
        len(of_degree(m, 2)) == len(m.degrees) - 2 >= 2, witness_text(set(of_degree(m, 2)))
    ),
}
SURROUNDINGS = {
    "(3) G[V - S] is 3-edge-connected": lambda p, m: shown(
        is_three_edge_connected(outside(m)),
        f"{len(outside(m))} nodes, {outside(m).number_of_edges()} edges",
    ),
    "(3) BR(G[V - S]) is empty": lambda p, m: is_robust(outside(m)),
    "(4) each node of S but u and v has three edges to V - S": lambda p, m: have_links(m, 2, 3),
    "(5) u and v have two edges each to V - S": lambda p, m: have_links(m, 3, 2),
}
INDUCED = ROBUST.section(measures=lambda p, member: {"|S|": len(member.degrees)}, oracle_above=30)
INDUCED.claim(
    "prop-5.3.13",
    "(5.9) defines a facet under conditions 1-5.",
    facet_if(built_for, when=SHAPE | SURROUNDINGS),
    graphs=Constructed(
        "each possible G[S], joined to a K4 by seeded edges,", attached_to_a_clique, 10
    ),
    reading="The conditions fix only the degrees in G[S]. The proof also takes uv to be an edge, "
    "so a counterexample with that edge is shown first.",
    severity="error",
    place="section 5.3",
    preferred=Preferred("u and v adjacent", when=has_chord),
    survives="The inequality is valid, by Proposition 5.3.12. The proof treats G[S] as one cycle "
    "with the chord uv, and for that shape no counterexample is found.",
)
INDUCED.claim(
    "prop-5.3.13:repaired",
    "It does if, in addition, G[S] is a cycle with the one chord uv.",
    facet_if(
        built_for,
        when={
            "G[S] is a cycle with the one chord uv": lambda p, m: (
                has_chord(p, m) and nx.is_biconnected(nx.Graph(list(m.edges)))
            )
        }
        | SURROUNDINGS,
    ),
    graphs=Constructed(
        "each possible G[S] of up to 6 nodes, joined to a K4 by seeded edges, and the smallest also "
        "in weaker surroundings,",
        also_loosely_attached,
        14,
    ),
)
