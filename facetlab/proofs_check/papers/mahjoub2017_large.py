"""Mahjoub (2017), chapter 2: the conditions for facets that ask for (k+1)-node-connected parts."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import ring
from facetlab.inequalities import k_node_connected as family
from facetlab.inequalities.base import Family, is_clique
from facetlab.inequalities.k_edge_connected import EdgeCut
from facetlab.inequalities.partitions import half_up
from facetlab.proofs_check.assertions import facet_if
from facetlab.proofs_check.papers import constructions as make
from facetlab.proofs_check.papers.mahjoub2017_nodes import PAPER, Network
from facetlab.proofs_check.ranges import Constructed, is_k_connected

LARGE = PAPER.section(
    instances=lambda graph: Network(graph, graph.graph["k"]),
    assumes=lambda p: is_k_connected(p.graph, p.k + 1),
    oracle_above=28,
)


def built(kind: type[Family]) -> Callable[[Network], Iterable[Family]]:
    """The member that the graph was constructed for."""
    return lambda problem: [kind(problem, *problem.graph.graph["witness"])]


def robust(problem: Network, nodes: Iterable[Any]) -> bool:
    """Whether `nodes` induce a (k+1)-node-connected graph."""
    return is_k_connected(problem.graph.subgraph(nodes), problem.k + 1)


def matching_size(edges: Iterable[Any]) -> int:
    """The size of a maximum matching."""
    return len(nx.max_weight_matching(nx.Graph(list(edges)), maxcardinality=True))


def two_cliques(k: int, links: Iterable[int]) -> Iterator[nx.Graph]:
    return (make.described(graph, k) for graph in make.joined_cliques(k + 2, links))


def cut_conditions(problem: Network, cut: EdgeCut) -> bool:
    return matching_size(cut.crossing) > problem.k and all(robust(problem, W) for W in cut.parts)


def node_cut_conditions(problem: Network, cut: family.NodeCut) -> bool:
    Z = cut.deleted

    def holds(W: frozenset[Any]) -> bool:
        if not (robust(problem, W) and robust(problem, problem.others(W))):
            return False
        size = matching_size(problem.delta(W))
        matchings = ({v for e in C for v in e} for C in combinations(problem.delta(W), size))
        return size > problem.k and any(
            len(covered) == 2 * size
            and covered >= Z
            and any(Z.issubset(problem.graph[w]) for w in W - covered)
            for covered in matchings
        )

    return any(map(holds, cut.parts))


TWO_CLIQUES = LARGE.section(
    graphs=Constructed(
        "two cliques of k + 2 nodes, joined in every way for k = 1 and by 3 to 5 edges for k = 2,",
        lambda n: [*two_cliques(1, range(2, 10)), *two_cliques(2, range(3, 6))],
        8,
    )
)
TWO_CLIQUES.claim(
    "thm-7",
    "A cut defines a facet if both shores are (k+1)-node-connected and it holds a matching of "
    "k + 1 edges.",
    facet_if(EdgeCut, when=cut_conditions),
)


def complete(cases: Iterable[tuple[list[int], int, int]], max_nodes: int) -> Constructed:
    return Constructed(
        "complete graphs", lambda n: (make.complete_on(*c) for c in cases), max_nodes
    )


LARGE.claim(
    "cor-2",
    "In a complete graph, a cut defines a facet if both shores have k + 2 nodes or more.",
    facet_if(built(EdgeCut)),
    graphs=complete([([k + 2, k + 2 + more], 0, k) for k in range(1, 6) for more in (0, 1)], 13),
)
TWO_CLIQUES.claim(
    "thm-9",
    "A node cut defines a facet under conditions i) and ii).",
    facet_if(family.NodeCut, when=node_cut_conditions),
    reading="The complement of W includes Z.",
)
LARGE.claim(
    "cor-3",
    "In a complete graph, a node cut defines a facet if W and V - W have k + 2 nodes or more.",
    facet_if(built(family.NodeCut)),
    graphs=complete([([k + 2, k + 2 - z], z, k) for k in range(2, 6) for z in range(1, k)], 12),
)


def f_partition_conditions(problem: Network, member: family.FNodePartition) -> bool:
    k, Z, (hub, *rim) = problem.k, member.deleted, member.parts
    near = member.near(problem, member.parts, Z)
    spokes = [[e for e in member.F if not V.isdisjoint(e)] for V in rim]
    ends = [{u for edge in F for u in edge if u in hub} for F in spokes]

    def has_set(i: int) -> bool:
        """iii): the k + 1 edges of S_i, with distinct ends in V_i unless that is one node."""
        targets = [*({z} for z in near[i]), rim[i - 1], rim[(i + 1) % len(rim)]]
        slots = [{v for v in rim[i] if not T.isdisjoint(problem.graph[v])} for T in targets]
        slots += [set(edge) & rim[i] for edge in spokes[i]]
        choices = [(("slot", j), v) for j, slot in enumerate(slots) for v in slot]
        distinct = all(slots) if len(rim[i]) == 1 else matching_size(choices) == k + 1
        return distinct and len(spokes[i]) == len(ends[i]) == k - len(near[i]) - 1

    to_hub = problem.between(Z, hub)
    return (
        k >= 2
        and len(rim) % 2 == 1
        and len(rim) >= 3
        and all(len(Zi) <= k - 2 for Zi in near)
        and is_clique(problem, Z)
        and robust(problem, hub)
        and all(len(V) == 1 or robust(problem, V) for V in rim)
        and all(map(has_set, range(len(rim))))
        and (not Z or len({v for e in to_hub for v in e} & hub) > k)
        and matching_size(to_hub) >= min(len(Z), k + 1)
        and all(len(ends[i] | ends[j]) > k - len(near[i]) for i, j in ring(range(len(rim))))
    )


WHEELS = "a clique V0 and an odd cycle of single nodes, joined in turn and in seeded ways,"


def wheels(max_nodes: int) -> Iterator[nx.Graph]:
    for (k, z), p, spare, seed in product([(3, 0), (4, 0), (4, 1)], (3, 5, 7), range(3), range(6)):
        yield make.wheel(k, p, z, seed, spare)
    yield from make.wheels_with_a_clique(3)


def has_no_other_edges(problem: Network, member: family.FNodePartition) -> bool:
    return len(member.crossing) == len(member.F) + len(member.parts) - 1


F_PARTITIONS = LARGE.section(graphs=Constructed(f"{WHEELS} or with a clique as V1,", wheels, 13))
F_PARTITIONS.claim(
    "thm-10",
    "An F-node-partition defines a facet under conditions i)-v).",
    facet_if(built(family.FNodePartition), when=f_partition_conditions),
    reading="A part other than V0 may be one node, as iii) implies. iv) is void if Z is empty, and "
    "Z_i is as in (2.12).",
)
F_PARTITIONS.claim(
    "thm-10:repaired",
    "It does if the sets S_i hold all the edges between different parts.",
    facet_if(
        built(family.FNodePartition),
        when=lambda p, member: has_no_other_edges(p, member) and f_partition_conditions(p, member),
    ),
)


def complete_f_partitions(max_nodes: int, single: bool = False) -> Iterator[nx.Graph]:
    """Parts of k + 2 nodes or of a `single` one, and as F up to k - 1 edges from each to V0."""
    for k, p in product(range(2, 5), (1, 3, 5)):
        for count in range(k):
            graph = make.complete_on([max(k + 2, 3 * count), *[1 if single else k + 2] * p], 0, k)
            (hub, *rim), Z = graph.graph["witness"]
            F = [
                (hub[(i * count + j) % len(hub)], V[j % len(V)])
                for i, V in enumerate(rim)
                for j in range(count)
            ]
            yield make.described(graph, k, [hub, *rim], Z, F)


LARGE.claim(
    "cor-4",
    "In a complete graph, an F-node-partition defines a facet if every part has k + 2 nodes or more.",
    facet_if(built(family.FNodePartition)),
    graphs=Constructed("complete graphs", complete_f_partitions, 16),
    reading="k >= 2 and p is odd, as in Theorem 10. No condition on F is printed.",
)


LARGE.claim(
    "cor-4:repaired",
    "It does if V1, ..., Vp are single nodes instead, and F meets the conditions of Theorem 10.",
    facet_if(built(family.FNodePartition), when=f_partition_conditions),
    graphs=Constructed("complete graphs", lambda n: complete_f_partitions(n, single=True), 12),
)


def odd_cycle(problem: Network, member: family.FNodePartition) -> Any:
    rim = [v for V in member.parts[1:] for v in V]
    return problem.x(ring(rim)) >= half_up(len(rim))


def has_spread_neighbours(problem: Network, member: family.FNodePartition) -> bool:
    rim = [v for V in member.parts[1:] for v in V]
    graph = problem.graph
    close = [*ring(rim), *ring(rim[::2] + rim[1::2])]
    return all(len({*graph[u], *graph[v]}.difference(rim)) >= problem.k for u, v in close)


ODD_CYCLES = LARGE.section(
    graphs=Constructed(
        WHEELS,
        lambda n: (
            make.wheel(k, p, z, s)
            for k in (2, 3)
            for z in range(k)
            for p in (3, 5, 7)
            for s in range(6)
        ),
        9,
    )
)
ODD_CYCLES.claim(
    "cor-5",
    "x(C) >= ⌈p/2⌉ defines a facet for an odd cycle C of nodes of degree k + 1, if the other nodes "
    "form a clique in which V0 is (k+1)-node-connected.",
    facet_if(built(family.FNodePartition), odd_cycle),
)
ODD_CYCLES.claim(
    "cor-5:repaired",
    "It does if any two nodes at distance 1 or 2 on C together have k neighbours outside C.",
    facet_if(built(family.FNodePartition), odd_cycle, has_spread_neighbours),
)


def matched_edges(problem: Network, member: family.SPNodePartition, i: int) -> set[Any]:
    """The edges that some matching S_i of condition iv) holds."""
    parts, Z, width = member.parts, member.deleted, half_up(member.k)
    groups = [(Z, len(Z)), (parts[i - 1], width), (parts[(i + 1) % len(parts)], width)]
    choices = product(*(combinations(problem.between(parts[i], V), n) for V, n in groups))
    sets = ([edge for chosen in S for edge in chosen] for S in choices)
    return {edge for S in sets if len({v for e in S for v in e}) == 2 * len(S) for edge in S}


def sp_partition_conditions(problem: Network, member: family.SPNodePartition) -> bool:
    return (
        len(member.parts) > problem.k >= 2
        and is_clique(problem, member.deleted)
        and all(
            robust(problem, V) and matched_edges(problem, member, i)
            for i, V in enumerate(member.parts)
        )
    )


def all_edges_matched(problem: Network, member: family.SPNodePartition) -> bool:
    return sp_partition_conditions(problem, member) and all(
        matched_edges(problem, member, i).issuperset(
            e for e in member.crossing if not V.isdisjoint(e)
        )
        for i, V in enumerate(member.parts)
    )


RINGS = LARGE.section(
    graphs=Constructed(
        "rings of cliques of k + 2 nodes, alone or with one more edge,",
        lambda n: (
            graph
            for k, z in [(2, 1), (3, 0), (3, 2)]
            for p in (k + 1, k + 2)
            for graph in make.rings_of_cliques(k, p, z)
        ),
        17,
    )
)
RINGS.claim(
    "thm-11",
    "An SP-node-partition defines a facet under conditions i)-iv).",
    facet_if(built(family.SPNodePartition), when=sp_partition_conditions),
)
RINGS.claim(
    "thm-11:repaired",
    "It does if, for each i, every edge from V_i to another part is in some matching S_i as in iv).",
    facet_if(built(family.SPNodePartition), when=all_edges_matched),
)
LARGE.claim(
    "cor-6",
    "In a complete graph, an SP-node-partition defines a facet if p > k and every part has k + 2 "
    "nodes or more.",
    facet_if(built(family.SPNodePartition)),
    graphs=complete([([3, 3], 0, 1), ([3, 4], 0, 1), ([3, 3, 3], 0, 1), ([4, 4, 4], 1, 2)], 13),
    reading="A complete graph contracts to a series-parallel one only for p <= 3, so k <= 2.",
)
