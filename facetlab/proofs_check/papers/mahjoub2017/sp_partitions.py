"""Mahjoub (2017), Theorem 11 and Corollary 6: facets from SP-node-partitions."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import ring
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.partitions import half_up
from facetlab.proofs_check.conjectures.assertions import facet_if
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.mahjoub2017 import configurations as make, cut_facets
from facetlab.proofs_check.papers.mahjoub2017.cut_facets import CLIQUE, FROM_TWO, K_2
from facetlab.proofs_check.papers.mahjoub2017.node_connected import (
    ODD,
    SP_CONDITIONS,
    AnySPNodePartition,
    Network,
)
from facetlab.proofs_check.papers.mahjoub2017.supports import facet_by_support
from facetlab.proofs_check.papers.paper import shown

PAPER = cut_facets.PAPER.continued(
    measures=lambda p, member: {"p": len(member.parts), "|Z|": len(member.deleted)}
)
MEMBER = cut_facets.built(AnySPNodePartition)


def matchings(problem: Network, member: Any, i: int) -> Iterator[tuple[Any, ...]]:
    """The sets S_i of condition iv), each as its edges to Z, to the part before and to the next."""
    parts, Z, width = member.parts, member.deleted, half_up(member.k)
    groups = [(Z, len(Z)), (parts[i - 1], width), (parts[(i + 1) % len(parts)], width)]
    for S in product(*(combinations(problem.between(parts[i], V), n) for V, n in groups)):
        edges = [edge for group in S for edge in group]
        if len({v for edge in edges for v in edge}) == 2 * len(edges) == 2 * (problem.k + 1):
            yield S


def has_matchings(problem: Network, member: Any) -> str:
    """iv), with the same edges between V_i and V_(i+1) in S_i and in S_(i+1)."""
    for sets in product(*(matchings(problem, member, i) for i in range(len(member.parts)))):
        if all(S[2] == following[1] for S, following in ring(sets)):
            texts = (witness_text({edge for group in S for edge in group}) for S in sets)
            return ", ".join(f"S{i} = {text}" for i, text in enumerate(texts, 1))
    return ""


def rings(_: int) -> Iterator[nx.Graph]:
    for k, p, z in [(1, 4, 0), (2, 3, 1), (2, 4, 1), (3, 4, 0), (3, 4, 2), (4, 4, 3)]:
        plain = make.ring_of_cliques(k, [k + 2] * p, z)
        parts, Z = plain.graph["witness"]
        yield plain
        if z > 1:
            yield make.changed(plain, remove=combinations(Z, 2))
        if k < 4:
            yield from make.with_one_of(plain, product(parts[0], [*parts[1], *parts[2]]))
        if (k, z) == (3, 0):
            yield make.changed(plain, [(parts[i][2], parts[i + 2][2]) for i in (0, 1)])
            yield make.halved(make.ring_of_cliques(k, [10, 5, 5, 5], z), [(3, 5), (4, 6)])
    yield from make.rewired_rings(3, 4)


MANY = "p >= k + 1"
MATCHINGS = (
    "k + 1 disjoint edges S_i leave each V_i: |Z| to Z, and ⌈(k - |Z|)/2⌉ to each of V_(i-1) and "
    "V_(i+1), which are also in S_(i-1) and S_(i+1)"
)
MANY_PARTS = {MANY: lambda p, member: shown(len(member.parts) > p.k, f"p = {len(member.parts)}")}
CONDITIONS = (
    SP_CONDITIONS
    | MANY_PARTS
    | {
        "each part induces a (k+1)-node-connected graph": cut_facets.robust_parts,
        CLIQUE: cut_facets.deletes_a_clique,
        MATCHINGS: has_matchings,
    }
)
RINGS = PAPER.section(
    assumes=FROM_TWO,
    graphs=Constructed(
        "rings of 3 or 4 cliques, each matched to Z and to its neighbours, also with further edges "
        "between cliques, with two edges as each link, without the edges in Z or with one part "
        "of two cliques,",
        rings,
        27,
    ),
)
RINGS.claim(
    "thm-11",
    "An SP-node-partition defines a facet if p > k >= 2, the parts are (k+1)-node-connected, Z is a "
    "clique, and each part has a matching of k + 1 edges to Z and to its two neighbours in a ring.",
    facet_by_support(MEMBER, CONDITIONS),
    reading="Condition iv) asks for each S_i separately. The proof relies on S_i and S_(i+1) taking "
    "the same edges between their parts, so we add that. Without it the theorem also fails for "
    "k = 3: join the cliques 0-4, 5-9, 10-14 and 15-19 by the edges 0-6, 1-8, 5-11, 6-13, 10-16, "
    "11-18, 1-15 and 3-16, and the two adjacent nodes of Z one to the second and one to the third "
    "node of each clique. The inequality is then never tight.",
    severity="boundary",
    place="section 2.3",
    survives="The inequality is valid, by Theorem 4. The failure has k = 2 and p = 3, the least values "
    "that the theorem allows. We found none where p >= 4, as it is for every k >= 3.",
)
RINGS.claim(
    "thm-11:repaired",
    "It does if also p >= 4, and S_i and S_(i+1) take the same edges between their parts.",
    facet_by_support(MEMBER, {"p >= 4": lambda p, member: len(member.parts) >= 4} | CONDITIONS),
    superfluous={
        K_2: "For k = 1 it is a partition inequality for connected subgraphs, and a ring of "
        "2-connected parts makes that a facet.",
        ODD: "It follows from iv): S_i has k + 1 edges, and also |Z| + 2⌈(k - |Z|)/2⌉.",
        MANY: "It gives each node of Z k + 1 neighbours, which it has anyway in a "
        "(k+1)-node-connected graph. As p >= 4, the range has p <= k only for k = 4.",
        CLIQUE: "Any two nodes of Z are joined through each of the p >= k + 1 parts, so an edge "
        "between them changes nothing.",
    },
)
PAPER.claim(
    "cor-6",
    "In a complete graph, an SP-node-partition defines a facet if p > k and every part has k + 2 "
    "nodes or more.",
    facet_if(
        MEMBER,
        when=SP_CONDITIONS
        | MANY_PARTS
        | {"each part has k + 2 nodes or more": cut_facets.large_parts},
    ),
    assumes=cut_facets.COMPLETE,
    graphs=cut_facets.complete(
        [
            *[(sizes, 0, 1) for sizes in ([3, 3], [3, 4], [3, 3, 3], [2, 2, 2])],
            *[(sizes, z, 2) for sizes in ([4, 4], [4, 4, 4], [4, 4, 5], [2, 2, 2]) for z in (0, 1)],
            *[([5] * p, 0, 3) for p in (2, 3, 4)],
        ],
        20,
    ),
    reading="A complete graph contracts to a series-parallel one only for p <= 3, so the corollary "
    "says nothing for k >= 3.",
    superfluous={
        MANY: "With p = 2 the inequality is a cut or a node cut, as in Corollaries 2 and 3, or is "
        "weaker. Otherwise only p = 3 with k >= 3 misses it, and the range has that just for k = 3."
    },
)
