"""Mahjoub (2017), sections 5.1 and 5.2: valid inequalities for hop-constrained networks."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities import hop_constrained as family
from facetlab.inequalities.base import witness_text
from facetlab.problems import HopConstrained
from facetlab.proofs_check.conjectures.assertions import formulates, valid
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed, complete_graphs
from facetlab.proofs_check.papers.mahjoub2017 import CITATION
from facetlab.proofs_check.papers.paper import trying

Network = HopConstrained


def networks(
    demands: Iterable[int], hops: Iterable[int] = (2, 3), ks: Iterable[int] = (2, 3)
) -> Callable[[nx.Graph], Iterator[Network]]:
    """The feasible instances with these numbers of demands, up to symmetry."""

    def instances(graph: nx.Graph) -> Iterator[Network]:
        least = min(ks)
        pairs = list(combinations([v for v, degree in graph.degree if degree >= least], 2))
        choices = (D for count in demands for D in combinations(pairs, count))
        for D in up_to_symmetry(graph, choices, lambda D: [("demand", pair) for pair in D]):
            made = (Network(graph, k, L, D) for k, L in product(ks, hops) if k < len(graph))
            yield from (problem for problem in made if problem.is_feasible(set(problem.edges)))

    ranges = {"k": ks, "L": hops, "|D|": demands}
    return trying(", ".join(f"{name} in {set(some)}" for name, some in ranges.items()))(instances)


def demands_between(p: Network, left: Any, right: Any) -> str:
    """The demands with one end in each set, as evidence."""
    across = ((s, t) for s, t in p.demands if {s, t} & {*left} and {s, t} & {*right})
    return ", ".join(f"the demand {s}-{t}" for s, t in across)


def without(p: Network, Z: Any) -> Network:
    """The problem on G - Z, with k - |Z| paths for each demand that is left."""
    left = [demand for demand in p.demands if Z.isdisjoint(demand)]
    return Network(nx.Graph(p.graph.subgraph(p.others(Z))), p.k - len(Z), p.hops, left)


def deletable(p: Network) -> Iterator[frozenset[Any]]:
    """The sets Z with |Z| < k that leave a demand, up to symmetry."""
    sets = (Z for Z in subsets(p.nodes, 0, p.k - 1) if any(map(Z.isdisjoint, p.demands)))
    return up_to_symmetry(p.graph, sets, lambda Z: [*p.marks(), ("Z", Z)])


CHAPTER = {"k >= 2 and L >= 2": lambda p: min(p.k, p.hops) >= 2 and f"k = {p.k}, L = {p.hops}"}
COMPUTED = Preferred("k >= 3 and L = 3", assumes=lambda p: p.k >= 3 and p.hops == 3)
"""The instances of the computations in section 6.1."""

PAPER = CITATION.continued(instances=networks((1, 2)), graphs=complete_graphs(6))
claim = PAPER.claim
BASIC = (family.StCut, family.PathCut, family.StNodeCut, family.NodePathCut)
COMPLETE = "Complete graphs suffice: a subgraph's polytope is a face of theirs."

for number, basic in zip(("5.1", "5.2", "5.3", "5.4"), BASIC):
    claim(
        f"eq-{number}",
        f"The {basic.name} inequalities are valid.",
        valid(basic),
        instances=networks([1], hops=(2, 3, 4)),
        graphs=complete_graphs(7),
    )
claim(
    "thm-13",
    "For L = 3, (5.1)-(5.4) formulate the problem.",
    formulates(*BASIC),
    instances=networks([1], hops=[3], ks=(2, 3, 4)),
    graphs=complete_graphs(7),
    reading="Demands are independent, so one is enough. " + COMPLETE,
)
claim(
    "eq-5.7",
    "For L = 2, and for L = 4 with k = 2, (5.1)-(5.4) formulate the problem.",
    formulates(*BASIC),
    instances=networks([1], hops=(2, 4, 5), ks=(2, 3, 4)),
    assumes={"L = 2, or L = 4 and k = 2": lambda p: p.hops == 2 or (p.hops, p.k) == (4, 2)},
    superfluous={
        "L = 2, or L = 4 and k = 2": "Only larger graphs need it. Section 5.1 shows one for L = 5 and "
        "k = 2, in Figure 5.4."
    },
    graphs=complete_graphs(7),
    reading="Section 5.1 states it for L = 2 and 3. Section 6.2 relies on it for L = 4 and k = 2.",
)
claim(
    "eq-5.9",
    "Generalized path cut inequalities are valid; (5.8) is the case k = 1.",
    valid(family.GeneralizedPathCut.representatives),
    instances=networks([1], hops=(2, 3, 4), ks=(1, 2, 3)),
    graphs=complete_graphs(7),
    reading="The parts divide V - Z, which gives the stronger inequality.",
)


def node_cut(cut: family.DoubleCut, first: Any, shore: Any) -> str:
    p = cut.problem
    return demands_between(p, first, p.others(shore, cut.deleted))


def edges_of_f(p: Network, cut: family.DoubleCut) -> Any:
    once = family.counted_once(p, cut.layers, cut.split)
    return cut.F.issubset(once) and f"F = {witness_text(cut.F)}, Ē = {witness_text({*once})}"


DOUBLE_CUT = {
    "a demand has one end in V_i0^1 and the other outside V_i0^1, V_i0^2 and Z": lambda p, c: (
        node_cut(c, c.parts[c.split], c.parts[c.split] | c.parts[c.split + 1])
    ),
    "a demand of G - Z has exactly one end in V_(i0+1)": lambda p, c: node_cut(
        c, c.parts[c.split + 2], c.parts[c.split + 2]
    ),
    "a demand joins the first part of π to the last": lambda p, c: demands_between(
        p, c.parts[0], c.parts[-1] | c.parts[-2] if c.split == p.hops else c.parts[-1]
    ),
    "F lies in Ē": edges_of_f,
    "|F| and k - |Z| differ in parity": lambda p, c: (
        (c.k - len(c.F)) % 2 and f"they are {len(c.F)} and {c.k}"
    ),
}


@trying("k and L in {2, 3}, |D| in {1, 2}; on 7 nodes k = L = 3 and |D| = 2")
def narrowing(graph: nx.Graph) -> Iterator[Network]:
    return (networks((1, 2)) if len(graph) < 7 else networks([2], hops=[3], ks=[3]))(graph)


DOUBLE = PAPER.section(
    instances=narrowing, graphs=complete_graphs(7), reading="V_i0^2 may be empty."
)
DOUBLE.claim(
    "thm-14",
    "Double cut inequalities (5.11) are valid.",
    valid(family.PrintedDoubleCut.representatives, when=DOUBLE_CUT),
    standing=CHAPTER,
    reading="δ(π) is taken for the printed π, in which V_i0^2 and V_(i0+1) are one part. The witness "
    "lists these two apart, and its split is i0.",
    severity="notation",
    place="Section 5.2.2, which starts on page 86",
    preferred=COMPUTED,
    survives="The proof is right, and so is the special case (5.13). The sum in the proof counts the "
    "edges [V_i0^2, V_(i0+1)] and not [V_i0^1, V_i0^2], so in δ(π) it is V_i0^1 and V_i0^2 that must "
    "be one part.",
)
DOUBLE.claim(
    "thm-14:repaired",
    "They are valid if [V_i0^2, V_(i0+1)] is counted in place of [V_i0^1, V_i0^2], as in (5.13).",
    valid(family.DoubleCut.representatives),
)


def short_double_cuts(problem: Network) -> Iterator[family.DoubleCut]:
    """(5.13): L = 3 and i0 = 0."""
    return (cut for cut in family.DoubleCut.representatives(problem) if cut.split == 0)


THREE_HOPS = PAPER.section(instances=networks((1, 2), hops=[3]))
THREE_HOPS.claim(
    "eq-5.13",
    "Inequalities (5.13) are valid; (5.10) follows for node-disjoint paths.",
    valid(short_double_cuts),
)


def two_path_triple_cuts(problem: Network) -> Iterator[Any]:
    """(5.14): the parts V0 to V5, and one edge e."""
    for parts, deleted in {c[:2]: None for c in family.TriplePathCut.candidates(problem)}:
        if not (deleted or parts[4] or parts[6]):
            V = [part for part in parts if part]
            yield from (
                (V, e) for e in problem.between(V[2] | V[3], V[4]) + problem.between(V[3], V[5])
            )


def two_path_triple_cut(p: Network, witness: Any) -> Any:
    (V0, V1, V2, V3, V4, V5), e = witness
    doubled = p.x(p.between(V0, V2 | V3) + p.between(V1, V3))
    return 2 * doubled + p.x(p.delta(V0 | V1 | V2 | V3, V4, V5)) - p.x[e] >= 3


TRIPLE = PAPER.section(instances=networks([2], hops=[3]), graphs=complete_graphs(7))
TRIPLE.claim(
    "eq-5.14",
    "Inequalities (5.14) are valid for k = 2.",
    valid(two_path_triple_cuts, two_path_triple_cut),
    instances=networks([2], hops=[3], ks=(1, 2)),
    assumes={"k = 2": lambda p: p.k == 2},
    reading="Printed for edge-disjoint paths; only node-disjoint ones are tested.",
)
TRIPLE.claim(
    "thm-15", "Triple path cut inequalities are valid.", valid(family.TriplePathCut.representatives)
)
claim(
    "thm-16",
    "Steiner partition inequalities are valid.",
    valid(family.SteinerPartition.representatives),
    instances=networks((1, 2, 3)),
)
claim(
    "eq-5.25",
    "Rooted partition inequalities are valid; (5.24) is the case k = 2, for node-disjoint paths.",
    valid(family.RootedPartition.representatives),
    instances=networks((2, 3, 4), hops=(2, 3, 4)),
)


def jumps_without(p: Network) -> Iterator[tuple[frozenset[Any], family.Jump]]:
    """Each Z, with the st-jumps of the problem on G - Z."""
    return ((Z, jump) for Z in deletable(p) for jump in family.Jump.representatives(without(p, Z)))


def bundles(most: int) -> Iterator[nx.Graph]:
    """The edge 0-1, and disjoint paths of two or three edges between its ends.

    For L = 3 and one demand, each minimal solution on as many nodes lies in one of these. So for
    coefficients that are not negative, they test as much as the complete graph does.
    """
    for n in range(5, most + 1):
        for end in range(2, n + 1, 2):
            graph = nx.empty_graph(n)
            for inner in [(), *((v, v + 1) for v in range(2, end, 2)), *zip(range(end, n))]:
                nx.add_path(graph, [0, *inner, 1])
            yield graph


@trying("L = 3, one demand; k = 3, and k = 2 up to 7 nodes")
def between_the_ends(graph: nx.Graph) -> list[Network]:
    made = (Network(graph, k, 3, [(0, 1)]) for k in (2, 3) if k == 3 or len(graph) < 8)
    return [p for p in made if p.is_feasible(set(p.edges))]


JUMP = PAPER.section(
    instances=between_the_ends,
    graphs=Constructed("disjoint paths of up to three edges between s and t,", bundles, 9),
)
JUMP.claim(
    "thm-19",
    "st-jump inequalities (5.26) are valid.",
    valid(
        family.PrintedJump.representatives,
        when={
            "V0, ..., V4 divide V - Z, with s in V0 and t in V4": lambda p, jump: demands_between(
                p, jump.parts[0], jump.parts[4]
            ),
            "each of U1, U2, U3 is k - 1 nodes of its part": lambda p, jump: (
                all(len(U) == p.k - 1 and U <= V for U, V in zip(jump.hubs, jump.parts[1:]))
                and witness_text(jump.hubs)
            ),
        },
    ),
    standing=CHAPTER,
    assumes={"L = 3": lambda p: p.hops == 3, "G has 5 nodes or more": lambda p: len(p.nodes) >= 5},
    reading="No size of Z is printed, and 0 <= |Z| < k is tested.",
    severity="notation",
    place="Section 5.2.7, which starts on page 93",
    preferred=COMPUTED,
    survives="The proof does not mention Z, and the inequality holds when Z is empty. For other Z, "
    "k must become k - |Z|, as it does in the other inequalities of section 5.2.",
)
JUMP.claim(
    "thm-19:repaired",
    "They are valid if Z is empty, and for any Z with k - |Z| in the place of k.",
    valid(jumps_without, lambda p, witness: witness[1].inequality()),
    measures=lambda p, witness: {"|Z|": len(witness[0])},
)
