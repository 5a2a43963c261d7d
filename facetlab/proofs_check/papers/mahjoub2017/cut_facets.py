"""Mahjoub (2017), section 2.3: cuts and node cuts between (k+1)-node-connected shores."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import Family, is_clique, witness_text
from facetlab.inequalities.k_edge_connected import EdgeCut
from facetlab.inequalities.k_node_connected import NodeCut
from facetlab.proofs_check.conjectures.assertions import facet_if
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, is_k_connected
from facetlab.proofs_check.papers.mahjoub2017 import configurations as make
from facetlab.proofs_check.papers.mahjoub2017.node_connected import FULL, Network
from facetlab.proofs_check.papers.mahjoub2017.supports import facet_by_support
from facetlab.proofs_check.papers.paper import shown

PAPER = FULL.continued(instances=lambda graph: Network(graph, graph.graph["k"]), oracle_above=28)
COMPLETE = {"G is complete": lambda p: shown(is_clique(p, p.nodes), f"it is K{len(p.nodes)}")}
K_2, CLIQUE = "k >= 2", "Z induces a complete graph"
FROM_TWO = {K_2: lambda p: shown(p.k >= 2, f"k = {p.k}")}


def built(kind: type[Family]) -> Callable[[Network], Iterable[Family]]:
    """The member that the graph was constructed for."""
    return lambda problem: [kind(problem, *problem.graph.graph["witness"])]


def robust(problem: Network, nodes: Any) -> bool:
    """Whether any two of `nodes` are joined by k + 1 node-disjoint paths among them."""
    if is_clique(problem, nodes):
        return len(nodes) == 1 or len(nodes) >= problem.k + 2
    return is_k_connected(problem.graph.subgraph(nodes), problem.k + 1)


def sizes_text(sets: Iterable[Any]) -> str:
    """The numbers of their elements."""
    return "sizes " + ", ".join(str(len(members)) for members in sets)


def robust_parts(problem: Network, member: Any) -> str:
    """The hypothesis that each part induces a (k+1)-node-connected graph."""
    kind = "cliques" if all(is_clique(problem, V) for V in member.parts) else "parts"
    holds = all(robust(problem, V) for V in member.parts)
    return shown(holds, f"{kind} of {sizes_text(member.parts)}")


def large_parts(problem: Network, member: Any) -> str:
    """The hypothesis that each part has k + 2 nodes or more."""
    return shown(min(map(len, member.parts)) >= problem.k + 2, sizes_text(member.parts))


def deletes_a_clique(problem: Network, member: Any) -> str:
    """The hypothesis `CLIQUE`."""
    return shown(is_clique(problem, member.deleted), f"Z = {witness_text(member.deleted)}")


def matching_size(edges: Iterable[Any]) -> int:
    """The size of a maximum matching."""
    return len(nx.max_weight_matching(nx.Graph(list(edges)), maxcardinality=True))


def complete(cases: Iterable[tuple[list[int], int, int]], max_nodes: int) -> Constructed:
    """Complete graphs for the sizes of the parts, |Z| and k."""

    def build(_: int) -> Iterator[nx.Graph]:
        for case in cases:
            graph = make.complete_on(*case)
            yield from (graph, make.hollow(graph))

    words = "complete graphs, also without the edges inside the parts,"
    return Constructed(words, build, max_nodes)


def two_shores(_: int) -> Iterator[nx.Graph]:
    for k, more in [(1, 7), (2, 3), (3, 2)]:
        yield from make.matched_cliques(k, more)
        graph = make.hollow(make.complete_on([k + 3, k + 2], 0, k))
        yield make.described(graph, k, graph.graph["witness"][0])


def node_cuts(problem: Network) -> Iterator[NodeCut]:
    """W is one of the two shores that the graph was built from, and Z lies in the other."""
    (shores,) = problem.graph.graph["witness"]
    for W, other in (shores, shores[::-1]):
        for Z in subsets(other, 1, problem.k - 1):
            yield NodeCut(problem, (W, frozenset(other) - Z), Z)


def maximum_matchings(problem: Network, cut: NodeCut) -> Iterator[set[Any]]:
    """The nodes that each maximum matching of δ(W) covers."""
    edges = problem.delta(cut.parts[0])
    size = matching_size(edges)
    covers = ({v for edge in C for v in edge} for C in combinations(edges, size))
    return (covered for covered in covers if len(covered) == 2 * size)


def has_spare_node(problem: Network, cut: NodeCut) -> bool:
    W, Z = cut.parts[0], cut.deleted
    common = {w for w in W if Z.issubset(problem.graph[w])}
    return bool(common) and any(
        covered >= Z and common - covered for covered in maximum_matchings(problem, cut)
    )


MATCHING = "δ(W) holds a matching of k + 1 edges"
SHORES = {
    "W induces a (k+1)-node-connected graph, and so does V - W": lambda p, cut: (
        robust(p, cut.parts[0]) and robust(p, p.others(cut.parts[0]))
    ),
    MATCHING: lambda p, cut: matching_size(p.delta(cut.parts[0])) > p.k,
}
TWO_SHORES = PAPER.section(
    graphs=Constructed(
        "two cliques of k + 2 nodes, joined by k + 1 disjoint edges and up to 7, 3 or 2 more for "
        "k = 1, 2 or 3, and complete bipartite graphs,",
        two_shores,
        10,
    ),
    superfluous={
        MATCHING: "Otherwise k nodes cover δ(W), by König's theorem. Each shore has more nodes "
        "than that, so they would separate G, which is (k+1)-node-connected."
    },
)
TWO_SHORES.claim(
    "thm-7",
    "A cut defines a facet if both shores are (k+1)-node-connected and it holds a matching of "
    "k + 1 edges.",
    facet_by_support(built(EdgeCut), SHORES),
)
PAPER.claim(
    "cor-2",
    "In a complete graph, a cut defines a facet if both shores have k + 2 nodes or more.",
    facet_if(built(EdgeCut), when={"both shores have k + 2 nodes or more": large_parts}),
    assumes=COMPLETE,
    graphs=complete([([k + 2, size], 0, k) for k in range(1, 5) for size in (2, k + 2, k + 3)], 13),
)
SPARE = "a maximum matching of δ(W) covers Z, and misses a node of W that is adjacent to all of Z"
TWO_SHORES.claim(
    "thm-9",
    "A node cut defines a facet if W and V - W are (k+1)-node-connected, and a maximum matching of "
    "δ(W) has k + 1 edges or more, covers Z and misses a node of W that is adjacent to all of Z.",
    facet_by_support(node_cuts, {SPARE: has_spare_node} | SHORES),
    measures=lambda p, cut: {"|Z|": len(cut.deleted)},
    reading="The complement of W includes Z.",
)
PAPER.claim(
    "cor-3",
    "In a complete graph, a node cut defines a facet if W and V - W have k + 2 nodes or more.",
    facet_if(
        built(NodeCut),
        when={
            "W has k + 2 nodes or more": lambda p, cut: len(cut.parts[0]) >= p.k + 2,
            "V - W has k + 2 nodes or more": lambda p, cut: len(p.others(cut.parts[0])) >= p.k + 2,
        },
    ),
    assumes=COMPLETE,
    graphs=complete(
        [
            (sizes, z, k)
            for k in range(2, 5)
            for z in range(1, k)
            for sizes in ([k + 2, k + 2 - z], [1, k + 2 - z], [k + 2, 1])
        ],
        12,
    ),
    measures=lambda p, cut: {"|Z|": len(cut.deleted)},
)
