"""Laureana (2019), Proposition 5.3.13: the facets of induced subgraphs with two nodes of degree 3."""

import random
from collections.abc import Iterator
from itertools import product
from typing import Any

import networkx as nx

from facetlab.enumeration.isomorphism import all_graphs
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.two_edge_branch_vertices import BranchInduced
from facetlab.proofs_check.conjectures.assertions import facet_if
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.laureana2019 import two_edge
from facetlab.proofs_check.papers.laureana2019.two_edge import (
    Network,
    is_robust,
    is_three_edge_connected,
)
from facetlab.proofs_check.papers.paper import shown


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


def built_for(problem: Network) -> Iterator[BranchInduced]:
    """The set S that the graph was built around. Any other graph gives all of its sets."""
    if "inner" not in problem.graph.graph:
        return BranchInduced.members(problem)
    return BranchInduced.among(problem, [(problem.graph.graph["inner"],)])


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


def of_degree(member: BranchInduced, degree: int) -> list[Any]:
    """The nodes of S that have this `degree` in G[S]."""
    return member.problem.ordered(v for v, d in member.degrees.items() if d == degree)


def outside(member: BranchInduced) -> nx.Graph:
    """G[V - S]."""
    return member.problem.graph.subgraph(member.problem.others(member.degrees))


def have_links(member: BranchInduced, degree: int, least: int) -> str:
    """Whether each node of this `degree` in G[S] has at `least` so many edges that leave S."""
    fewest = min(member.problem.graph.degree[v] - degree for v in of_degree(member, degree))
    return shown(fewest >= least, f"the fewest is {fewest}")


def has_chord(problem: Network, member: BranchInduced) -> bool:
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
PAPER = two_edge.ROBUST.continued(
    measures=lambda p, member: {"|S|": len(member.degrees)}, oracle_above=30
)
PAPER.claim(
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
PAPER.claim(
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
