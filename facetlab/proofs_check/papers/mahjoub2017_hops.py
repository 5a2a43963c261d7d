"""Mahjoub (2017), chapter 5: hop-constrained networks. The chapter takes k ≥ 2 and L ≥ 2."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import is_series_parallel, partitions, quotient
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities import hop_constrained as family
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.partitions import half_up
from facetlab.problems import HopConstrained
from facetlab.proofs_check.assertions import (
    Assertion,
    Failure,
    dimension_is,
    facet_if,
    facet_only_if,
    formulates,
    full_dimensional,
    valid,
)
from facetlab.proofs_check.facts import Facts
from facetlab.proofs_check.papers.mahjoub2017_nodes import TEXT, essential
from facetlab.proofs_check.papers.paper import Paper, lower_bounds, upper_bounds
from facetlab.proofs_check.ranges import Graphs, complete_graphs

Network = HopConstrained


def networks(
    demands: Iterable[int], hops: Iterable[int] = (2, 3), ks: Iterable[int] = (2, 3), spare: int = 1
) -> Callable[[nx.Graph], Iterator[Network]]:
    """The feasible instances with these numbers of demands, up to symmetry, and |V| ≥ k + `spare`."""

    def instances(graph: nx.Graph) -> Iterator[Network]:
        least = min(ks)
        pairs = list(combinations([v for v, degree in graph.degree if degree >= least], 2))
        choices = (D for count in demands for D in combinations(pairs, count))
        for D in up_to_symmetry(graph, choices, lambda D: [("demand", pair) for pair in D]):
            for k, L in product(ks, hops):
                if len(graph) >= k + spare and (problem := Network(graph, k, L, D)).is_feasible(
                    set(problem.edges)
                ):
                    yield problem

    ranges = {"k": ks, "L": hops, "|D|": demands}
    instances.range = ", ".join(f"{name} in {set(values)}" for name, values in ranges.items())  # type: ignore[attr-defined]
    return instances


PAPER = Paper("mahjoub2017", TEXT).section(instances=networks((1, 2)), graphs=complete_graphs(6))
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
    instances=networks([1], hops=(2, 4), ks=(2, 3, 4)),
    assumes=lambda p: p.hops == 2 or p.k == 2,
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
DOUBLE = PAPER.section(reading="V_i0^2 may be empty.")
DOUBLE.claim(
    "thm-14",
    "Double cut inequalities (5.11) are valid.",
    valid(family.PrintedDoubleCut.representatives),
    reading="δ(π) is taken for the printed π, in which V_i0^2 and V_(i0+1) are one part. The special "
    "case (5.13) counts the edges between those two, so this looks like a slip of notation.",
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
    assumes=lambda p: p.k == 2,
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


def steiner_sp_iff_connected(connected: bool, when: Callable[[nx.Graph], bool] = bool) -> Assertion:
    """One direction of Theorem 17. It is about partitions; the verdict only adds what (5.19) is."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        p: Any = facts.problem
        for parts in partitions(p.nodes):
            if (
                len(parts) >= 3
                and nx.is_connected(quotient(p.demands, parts)) == connected
                and is_series_parallel(contracted := quotient(p.edges, parts))
                and when(contracted)
            ):
                reason = (
                    "The demands connect the parts, which are not a Steiner-SP-partition."
                    if connected
                    else "This is a Steiner-SP-partition, whose parts the demands do not connect."
                )
                row = p.x(p.delta(*parts)) >= half_up(p.k) * len(parts) - 1
                holds = family.is_steiner_sp_partition(p, parts) == connected
                yield None if holds else Failure(reason, witness_text(parts), row, bool)

    return assertion


SERIES_PARALLEL = PAPER.section(
    instances=networks((2, 3), hops=[3]), graphs=Graphs(5, min_nodes=3, connected=True)
)
SERIES_PARALLEL.claim(
    "thm-17:if",
    "A partition with a series-parallel G_π is a Steiner-SP-partition if the demands connect its parts.",
    steiner_sp_iff_connected(True, nx.is_biconnected),
    reading="G_π is built from an edge by doubling and subdividing, as section 1.2.3 defines, so it is "
    "2-connected. If it need only have no K4 minor, a star is a counterexample.",
)
SERIES_PARALLEL.claim(
    "thm-17:only-if",
    "A partition is a Steiner-SP-partition only if the demands connect its parts.",
    steiner_sp_iff_connected(False),
)
SERIES_PARALLEL.claim(
    "thm-17:only-if:repaired",
    "That holds for three parts.",
    steiner_sp_iff_connected(False, lambda contracted: len(contracted) == 3),
)
SERIES_PARALLEL.claim(
    "thm-18",
    "Steiner SP-partition inequalities are valid.",
    valid(family.SteinerSPPartition.representatives),
)
claim(
    "eq-5.25",
    "Rooted partition inequalities are valid; (5.24) is the case k = 2, for node-disjoint paths.",
    valid(family.RootedPartition.representatives),
    instances=networks((2, 3, 4), hops=(2, 3, 4)),
)
JUMP = PAPER.section(instances=networks([1], hops=[3]), graphs=complete_graphs(8))
JUMP.claim(
    "thm-19",
    "st-jump inequalities are valid.",
    valid(family.PrintedJump.representatives),
    reading="The parts divide V - Z. No size of Z is printed, and 0 <= |Z| < k is tested.",
)
JUMP.claim(
    "thm-19:repaired",
    "They are valid if Z is empty.",
    valid(family.Jump.representatives),
    graphs=complete_graphs(7),
)
claim(
    "thm-20",
    "The dimension is the number of edges that are not essential.",
    dimension_is(lambda p: len(p.edges) - len(essential(p))),
    graphs=Graphs(5, min_nodes=3, connected=True),
    reading="The instance has a solution.",
)

# From here on the graph is complete and has at least k + 2 nodes.

FULL = PAPER.section(instances=networks((1, 2, 3), hops=(2, 3, 4), ks=(2, 3, 4), spare=2))
FULL.claim("cor-7", "On a complete graph with k + 2 nodes or more, it is full.", full_dimensional())
FULL.claim("thm-21", "x_e <= 1 defines a facet.", facet_if(upper_bounds))
FULL.claim(
    "thm-22:1",
    "x_e >= 0 defines a facet if |V| >= k + 3.",
    facet_if(lower_bounds),
    assumes=lambda p: len(p.nodes) >= p.k + 3,
)
TIGHT = FULL.section(assumes=lambda p: len(p.nodes) == p.k + 2 and len(p.demands) < p.k)
TIGHT.claim(
    "thm-22:2",
    "x_e >= 0 defines a facet if |V| = k + 2, |D| < k and e is not a demand.",
    facet_if(lower_bounds, when=lambda p, bound: bound.variable.indices not in p.demands),
)
TIGHT.claim(
    "thm-22:2:repaired",
    "It does if neither end of e is a terminal.",
    facet_if(lower_bounds, when=lambda p, bound: p.terminals.isdisjoint(bound.variable.indices)),
)

SINGLE = PAPER.section(
    instances=networks([1], hops=(2, 3, 4), ks=(2, 3, 4), spare=2), graphs=complete_graphs(7)
)
SINGLE.claim(
    "thm-23",
    "With one demand, every st-cut defines a facet.",
    facet_if(family.StCut.representatives),
)
SINGLE.claim(
    "thm-23:repaired",
    "That holds for L >= 3.",
    facet_if(family.StCut.representatives),
    assumes=lambda p: p.hops >= 3,
)
NODE_CUTS = facet_if(
    family.StNodeCut.representatives, when=lambda p, cut: min(map(len, cut.parts)) >= 2
)
SINGLE.claim(
    "thm-24",
    "With one demand and |V| > 2k, an st-node-cut defines a facet if neither shore is one node.",
    NODE_CUTS,
    assumes=lambda p: len(p.nodes) > 2 * p.k,
    reading="The printed condition on the shore of t is garbled, and is read as the proof uses it.",
)
SINGLE.claim(
    "thm-24:repaired",
    "That holds for L >= 3.",
    NODE_CUTS,
    assumes=lambda p: len(p.nodes) > 2 * p.k and p.hops >= 3,
)


def path_cut_conditions(problem: Network, cut: family.PathCut) -> bool:
    V0, V1, _, V3, V4 = cut.parts
    return len(V0) == len(V4) == 1 and len(V1) + len(V3) >= cut.k


PATHS = SINGLE.section(instances=networks([1], hops=[3], ks=(2, 3, 4, 5), spare=2))
PATHS.facet_iff(
    "thm-25",
    "With one demand, a 3-path-cut",
    "|V0| = |V4| = 1 and |V1| + |V3| >= k",
    family.PathCut.representatives,
    path_cut_conditions,
)
PATHS.facet_iff(
    "thm-26",
    "With one demand, a 3-node-path-cut",
    "|V0| = |V4| = 1 and |V1| + |V3| >= k - |Z|",
    family.NodePathCut.representatives,
    path_cut_conditions,
)


def double_cut_conditions(problem: Network, cut: family.DoubleCut) -> bool:
    one, two, V1, _, V3, V4 = cut.parts
    edges = problem.between(one, two | V1 | V4) + problem.between(V3, V4)
    return len(one) == len(V4) == 1 and len(edges) >= cut.k


PAPER.claim(
    "thm-27",
    "(5.13) defines a facet only if conditions i) and ii) hold.",
    facet_only_if(short_double_cuts, when=double_cut_conditions),
    instances=networks((1, 2), hops=[3], ks=(2, 3, 4), spare=2),
)
