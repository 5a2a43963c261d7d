"""Mahjoub (2017), Theorem 10 and Corollaries 4 and 5: facets from F-node-partitions."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import ring
from facetlab.inequalities.base import is_clique, witness_text
from facetlab.inequalities.k_node_connected import FNodePartition
from facetlab.inequalities.partitions import half_up
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.mahjoub2017 import configurations as make, cut_facets
from facetlab.proofs_check.papers.mahjoub2017.cut_facets import CLIQUE, FROM_TWO, K_2
from facetlab.proofs_check.papers.mahjoub2017.node_connected import Network
from facetlab.proofs_check.papers.mahjoub2017.supports import facet_by_support
from facetlab.proofs_check.papers.paper import shown

PAPER = cut_facets.PAPER.continued(
    measures=lambda p, member: {"p": len(member.parts) - 1, "|Z|": len(member.deleted)}
)
MEMBER = cut_facets.built(FNodePartition)


def near(member: FNodePartition) -> list[frozenset[Any]]:
    """Z_1, ..., Z_p."""
    return member.near(member.problem, member.parts, member.deleted)


def ends(member: FNodePartition) -> list[frozenset[Any]]:
    """The ends in V_0 of F_1, ..., F_p."""
    hub, *rim = member.parts
    return [hub & {u for e in member.F if not V.isdisjoint(e) for u in e} for V in rim]


def has_sets(problem: Network, member: FNodePartition) -> str:
    """iii): the k + 1 edges of each S_i, with distinct ends in V_i unless that is one node."""
    rim, texts = member.parts[1:], []
    for i, (V, Z, A) in enumerate(zip(rim, near(member), ends(member))):
        F = [edge for edge in member.F if not V.isdisjoint(edge)]
        targets = [*({z} for z in Z), rim[i - 1], rim[(i + 1) % len(rim)]]
        slots = [*([edge] for edge in F), *(problem.between(V, T) for T in targets)]
        if len(rim) < 2 or not len(F) == len(A) == problem.k - len(Z) - 1:
            return ""
        covered = 1 if len(V) == 1 else problem.k + 1
        S = next((S for S in product(*slots) if len(V & set().union(*S)) == covered), None)
        if S is None:
            return ""
        texts.append(f"S{i + 1} = {witness_text(set(S))}")
    return ", ".join(texts)


def ties_z(problem: Network, member: FNodePartition) -> str:
    """iv), which an empty Z fails."""
    edges = problem.between(member.deleted, member.parts[0])
    covered = member.parts[0] & set().union(*edges)
    enough = cut_facets.matching_size(edges) >= min(len(member.deleted), problem.k + 1)
    return shown(len(covered) > problem.k and enough, f"Z is adjacent to {witness_text(covered)}")


def spreads(problem: Network, member: FNodePartition) -> str:
    """v)."""
    unions = [A | B for A, B in ring(ends(member))]
    holds = all(len(U) > problem.k - len(Z) for U, Z in zip(unions, near(member)))
    return shown(holds, ", ".join(map(witness_text, unions)))


ODD_P, FEW = "p is odd", "each Z_i has at most k - 2 nodes"
SETS = (
    "k + 1 edges S_i leave each V_i, from different nodes unless it has only one: one to each node "
    "of Z_i, one each to V_(i-1) and V_(i+1), and its edges in F to k - |Z_i| - 1 nodes of V_0"
)
TIES = "k + 1 edges between Z and V_0 cover k + 1 nodes of V_0 and min(|Z|, k + 1) nodes of Z"
SPREADS = "the edges of F at V_i and V_(i+1) cover k - |Z_i| + 1 nodes of V_0 or more"
SETTING = {
    ODD_P: lambda p, member: shown(len(member.parts) % 2 == 0, f"p = {len(member.parts) - 1}"),
    FEW: lambda p, member: shown(
        all(len(Z) <= p.k - 2 for Z in near(member)), cut_facets.sizes_text(near(member))
    ),
}
CONDITIONS = SETTING | {
    CLIQUE: cut_facets.deletes_a_clique,
    "each of V_0, ..., V_p induces a (k+1)-node-connected graph": cut_facets.robust_parts,
    SETS: has_sets,
    TIES: ties_z,
    SPREADS: spreads,
}


def variants(graph: nx.Graph) -> Iterator[nx.Graph]:
    """A wheel, with a further edge from V_0 to V_1, with such an edge in F, and with Z stable."""
    k, (parts, Z, F) = graph.graph["k"], graph.graph["witness"]
    yield from (graph, *make.with_one_of(graph, product(parts[0], parts[1])))
    spoke = next(edge for edge in product(parts[0], parts[1]) if not graph.has_edge(*edge))
    yield make.described(make.changed(graph, [spoke]), k, parts, Z, [*F, spoke])
    if len(Z) > 1:
        yield make.changed(graph, remove=combinations(Z, 2))


def wheels(_: int) -> Iterator[nx.Graph]:
    for k, z in [(3, 0), (4, 1), (5, 2)]:
        for p, hub, seed in product((3, 4, 5), (k + 2, k + 4), range(4)):
            yield make.wheel(k, [hub, *[1] * p], [z] * p, seed)
        for cliques in (0, 1, 3):
            sizes = [max(6, k + 2), *[k + 2] * cliques, *[1] * (3 - cliques)]
            yield from variants(make.wheel(k, sizes, [z] * 3))
    yield make.wheel(4, [8, 6, 1, 1], [1, 0, 0])
    graph = make.wheel(4, [10, *[1] * 5], [1] * 5)
    yield make.changed(graph, remove=product(range(10), graph.graph["witness"][1]))
    yield make.halved(make.wheel(4, [12, *[1] * 5], [1] * 5), [(2, 10), (3, 11)])


WHEELS = PAPER.section(
    assumes=FROM_TWO,
    graphs=Constructed(
        "a ring of 3 to 5 single nodes or cliques, joined to V_0 and Z in turn and in seeded ways, "
        "also with a further edge to V_0, without some edges at Z or with two cliques as V_0,",
        wheels,
        25,
    ),
)
WHEELS.claim(
    "thm-10",
    "An F-node-partition with an odd p defines a facet if its parts are (k+1)-node-connected, Z is "
    "a clique, and edges join V_1, ..., V_p in a ring and to V_0 and Z as conditions iii)-v) ask.",
    facet_by_support(MEMBER, CONDITIONS),
    preferred=Preferred(
        "no part that is a single node", when=lambda p, member: min(map(len, member.parts)) > 1
    ),
    reading="Z_i is as in (2.12). Condition iv) needs a node in Z, and v) then needs k >= 4. A part "
    "may be a single node, as iii) implies.",
    severity="error",
    place="section 2.3",
    survives="The inequality is valid, by Theorem 5. Each failure that we found comes from an edge "
    "between two parts that is in no S_i, and we found none in graphs without such edges.",
)
FROM_V = "It follows from iii) and v), which together give |Z_i| <= k - 3."
WHEELS.claim(
    "thm-10:repaired",
    "It does if the sets S_i hold all the edges between different parts.",
    facet_by_support(
        MEMBER,
        {
            "only the edges of F and of one ring join different parts": lambda p, member: (
                len(member.crossing) == len(member.F) + len(member.parts) - 1
            )
        }
        | CONDITIONS,
    ),
    superfluous={
        K_2: "It follows from |Z_i| <= k - 2.",
        FEW: FROM_V,
        CLIQUE: "Where Z has two nodes here, both are adjacent to all of V_0, so an edge in Z changes "
        "nothing. It may be needed for a larger Z whose nodes have few neighbours in V_0.",
        TIES: "The cases that miss it have an empty Z, or one node that the ring alone ties to V_0. "
        "It may be needed for a Z of more nodes, which is beyond the range.",
    },
)


def completed_wheels(_: int) -> Iterator[nx.Graph]:
    small = [
        (2, 0, [4, *[size] * p], seed) for p in (2, 3) for size in (1, 3, 4) for seed in (0, 4)
    ]
    larger = [(3, 0, [hub, size, size, size], 0) for hub in (5, 6) for size in (2, 5)]
    for k, z, sizes, seed in [*small, *larger, (4, 1, [6] * 4, 0)]:
        wheel = make.wheel(k, sizes, [z] * (len(sizes) - 1), seed)
        graph = make.changed(wheel, combinations(wheel, 2))
        yield graph
        if k == 2:
            parts, Z, F = graph.graph["witness"]
            yield make.hollow(graph)
            for other in (F[1:], [(0, v) for _, v in F]):
                yield make.described(graph.copy(), k, parts, Z, other)


def without_blocks(problem: Network, member: FNodePartition) -> Inequality:
    """(2.12) without the edges from each V_i to the ends of F_i in V_0."""
    blocks = {e for V, A in zip(member.parts[1:], ends(member)) for e in problem.between(V, A)}
    return problem.x([e for e in member.crossing if e not in blocks]) >= member.inequality().rhs


LARGE = "each of V_0, ..., V_p has k + 2 nodes or more"
LARGE_PARTS = {LARGE: cut_facets.large_parts}
COMPLETE = PAPER.section(
    graphs=Constructed(
        "complete graphs with 3 or 4 parts and several sets F, also without the edges inside the "
        "parts,",
        completed_wheels,
        25,
    )
)
COMPLETE.claim(
    "cor-4",
    "In a complete graph, an F-node-partition defines a facet if every part has k + 2 nodes or more.",
    facet_by_support(MEMBER, LARGE_PARTS | SETTING | {SPREADS: spreads, SETS: has_sets}),
    assumes=cut_facets.COMPLETE | FROM_TWO,
    preferred=Preferred("a node in Z, as iv) of Theorem 10 asks", when=ties_z),
    reading="The corollary puts no condition on k, p or F. We add those of Theorem 10, with iii) and "
    "v). In a complete graph iv) only says that Z is not empty, and v) then needs k >= 4.",
    severity="error",
    place="section 2.3",
    survives="The inequality is valid, but no tight solution uses a further edge from V_i to an end "
    "of F_i in V_0. Without these edges it is still valid, and was a facet in each case that we tried.",
)
COMPLETE.claim(
    "cor-4:repaired",
    "It does once all edges from each V_i to the ends of F_i in V_0 leave the left-hand side, if p is "
    "odd, F is as in iii), and no two F_i have the same ends in V_0.",
    facet_by_support(
        MEMBER,
        LARGE_PARTS
        | {
            ODD_P: SETTING[ODD_P],
            "no two F_i have the same ends in V_0": lambda p, member: all(
                A != B for A, B in combinations(ends(member), 2)
            ),
            SETS: has_sets,
        },
        without_blocks,
    ),
    assumes=cut_facets.COMPLETE,
    superfluous={
        LARGE: "It is kept from the corollary. The only smaller V_i that iii) allows have one node "
        "or k + 1, and with k + 1 edges leaving them they do as well."
    },
)


def rim_edges(problem: Network, member: FNodePartition) -> list[Any]:
    return problem.delta(*member.parts[1:])


def odd_cycle(problem: Network, member: FNodePartition) -> Inequality:
    return problem.x(rim_edges(problem, member)) >= half_up(len(member.parts) - 1)


def induces_odd_cycle(problem: Network, member: FNodePartition) -> bool:
    rim = member.parts[1:]
    closed = all(problem.between(U, V) for U, V in ring(rim))
    return closed and len(rim) % 2 == 1 and len(rim_edges(problem, member)) == len(rim)


def has_spread_neighbours(problem: Network, member: FNodePartition) -> bool:
    sets = [A | Z for A, Z in zip(ends(member), near(member))]
    return all(len(sets[i] | sets[i - d]) >= problem.k for i in range(len(sets)) for d in (1, 2))


def cycles_on_a_clique(_: int) -> Iterator[nx.Graph]:
    for (k, z), p, seed in product(
        [(2, 0), (3, 0), (3, 1), (4, 0), (4, 1)], (3, 4, 5, 7), range(8)
    ):
        yield from (make.wheel(k, [hub, *[1] * p], [z] * p, seed) for hub in (k + 1, k + 2, k + 4))
    graph = make.wheel(3, [6, 1, 1, 1], [0] * 3)
    yield from variants(graph)
    yield from (make.changed(graph, remove=[(0, 1)]), make.wheel(3, [6, 5, 1, 1], [0] * 3))


SINGLE = "V_1, ..., V_p are single nodes"
HUB, CORE = "V_0 induces a (k+1)-node-connected graph", "V_0 and Z induce a complete graph"
CYCLE = {
    SINGLE: lambda p, member: all(len(V) == 1 for V in member.parts[1:]),
    "V_1, ..., V_p induce an odd cycle": induces_odd_cycle,
    "each V_i has k - |Z_i| - 1 edges to V_0": lambda p, member: all(
        len(p.between(member.parts[0], V)) == p.k - len(Z) - 1
        for V, Z in zip(member.parts[1:], near(member))
    ),
    HUB: lambda p, member: cut_facets.robust(p, member.parts[0]),
    CORE: lambda p, member: is_clique(p, member.parts[0] | member.deleted),
}
ODD_CYCLES = PAPER.section(
    graphs=Constructed(
        "a cycle of 3, 4, 5 or 7 nodes, joined to a clique in turn and in seeded ways, also with an "
        "edge more or less or with a clique in place of a node,",
        cycles_on_a_clique,
        14,
    )
)
ODD_CYCLES.claim(
    "cor-5",
    "x(C) >= ⌈p/2⌉ defines a facet for an induced odd cycle C of nodes of degree k + 1, if the other "
    "nodes form a clique in which V0 is (k+1)-node-connected.",
    facet_by_support(MEMBER, CYCLE | {FEW: SETTING[FEW]}, odd_cycle),
    assumes=FROM_TWO,
    preferred=Preferred(
        "k >= 4 and a node in Z, so that of Theorem 10 only v) fails", lambda p: p.k >= 4, ties_z
    ),
    reading="It is a special case of Theorem 10, whose notation and bounds on k and Z_i it takes. "
    "Its hypotheses restate i)-iii), and give iv) if Z is not empty. They neither repeat nor imply v).",
    severity="notation",
    place="section 2.3",
    survives="The inequality is valid, by Theorem 5. We found no failure once condition v) of "
    "Theorem 10, which the corollary leaves out, is added.",
)
REPAIRS = ODD_CYCLES.section(
    superfluous={
        SINGLE: "A larger part is a clique of k + 2 nodes here, which behaves as one node does.",
        HUB: "Of a clique it only asks for k + 2 nodes. With k + 1, the paths through C make up for "
        "the missing node. The range has no smaller V_0.",
        CORE: "It is more than Theorem 10 asks, where V_0 need only be (k+1)-node-connected.",
    }
)
REPAIRS.claim(
    "cor-5:with-v:repaired",
    "It does if also v) of Theorem 10 holds.",
    facet_by_support(MEMBER, CYCLE | {SPREADS: spreads}, odd_cycle),
    reading="Z may be empty.",
)
REPAIRS.claim(
    "cor-5:repaired",
    "In place of v), it is enough that any two nodes at distance 1 or 2 on C together have k "
    "neighbours outside C.",
    facet_by_support(
        MEMBER,
        CYCLE
        | {"nodes at distance 1 or 2 on C have k neighbours outside C": has_spread_neighbours},
        odd_cycle,
    ),
)
