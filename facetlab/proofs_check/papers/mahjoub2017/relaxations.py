"""Mahjoub (2017), sections 2.1, 2.4 and 4.1: the tight cuts of P(G,k), and the other relaxations."""

import random
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx

from facetlab.algebra.expressions import Inequality, total
from facetlab.algebra.linear import rank
from facetlab.algebra.numbers import Row, coordinates, dot
from facetlab.enumeration.combinatorics import cycles, ring
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.bounds import Bound
from facetlab.inequalities.k_edge_connected import EdgeCut
from facetlab.inequalities.k_node_connected import NodeCut
from facetlab.models.instances import described
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import KNodeConnected
from facetlab.proofs_check.conjectures.assertions import Assertion, each
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs, example, is_k_connected
from facetlab.proofs_check.conjectures.strength import contained, not_contained, relaxed
from facetlab.proofs_check.papers.constructions import connectivities
from facetlab.proofs_check.papers.mahjoub2017 import node_connected
from facetlab.proofs_check.papers.mahjoub2017.node_connected import Network
from facetlab.proofs_check.papers.paper import trying
from facetlab.solver.formulations.k_node_connected import most_cycles
from facetlab.solver.relaxation import Relaxation

_OBJECTIVES = 40
Nodes = frozenset[Any]
Cut = tuple[Nodes, Nodes]
"""A shore T and the deleted nodes Z, which may be none."""


class Case(NamedTuple):
    """An extreme point (t, t·x), its `tight` cuts, a set W, and for Lemma 1 a second cut."""

    vector: Row
    tight: frozenset[Cut]
    W: Nodes
    T: Nodes = frozenset()
    Z: Nodes = frozenset()


@lru_cache(maxsize=1)
def cut_rows(problem: Network) -> dict[Cut, Row]:
    """The rows (2.3) and (2.4), each under both of its shores."""
    cuts = [*EdgeCut.members(problem), *NodeCut.members(problem)]
    row = described(problem).row
    return {(T, cut.deleted): row(cut.inequality()) for cut in cuts for T in cut.parts}


def points_and_sets(problem: Network) -> Iterator[Case]:
    """Each extreme point that a seeded objective leads to, with each set W."""
    rng, relaxation, rows = random.Random(0), Relaxation(problem, "p"), cut_rows(problem)
    costs = ((0, *(rng.randint(1, 9) for _ in problem.edges)) for _ in range(_OBJECTIVES))
    for vector in filter(None, dict.fromkeys(map(relaxation.lowest, costs))):
        tight = frozenset(cut for cut, row in rows.items() if not dot(row, vector))
        yield from (Case(vector, tight, W) for W, Z in rows if not Z)


def with_second_cut(problem: Network, deleting: bool) -> Iterator[Case]:
    """The same with each second cut, or node cut, such that one of the two or both are tight."""
    cuts = [(T, Z) for T, Z in cut_rows(problem) if bool(Z) == deleting]
    for case in points_and_sets(problem):
        seconds = cuts if is_tight(problem, case) else filter(case.tight.__contains__, cuts)
        yield from (Case(case.vector, case.tight, case.W, T, Z) for T, Z in seconds)


def is_tight(problem: Network, case: Case) -> bool:
    return (case.W, frozenset()) in case.tight


def _text(problem: Network, case: Case) -> str:
    sets = {"W": case.W, "T": case.T, "Z": case.Z}
    point = f"the extreme point {described(problem).spelled(coordinates(case.vector))}"
    return "; ".join([*(f"{name} = {witness_text(S)}" for name, S in sets.items() if S), point])


def _smallest_cube_face(problem: Network, case: Case) -> Polytope:
    """The face of P(G,k) on which the variables that are 0 or 1 in x keep their values."""
    rows = [bound.inequality() for bound in Bound.members(problem)]
    space = described(problem)
    rows += [row.lhs == row.rhs for row in rows if not dot(space.row(row), case.vector)]
    rows += map(space.inequality, dict.fromkeys(cut_rows(problem).values()))
    return Polytope.of_rows((("", row) for row in rows), problem, engine="builtin")


def uncrosses(facts: Facts, case: Case) -> Failure | None:
    """The cuts of W ∩ T in G - (Z ∩ W) and of W ∪ T in G - (Z - W) are tight."""
    problem, (_, tight, W, T, Z) = facts.problem, case
    for shore, deleted in [(W & T, Z & W), (W | T, Z - W)]:
        if (shore, deleted) not in tight:
            value = problem.x(problem.between(shore, problem.others(shore, deleted)))
            row, point = value == problem.k - len(deleted), coordinates(case.vector)
            reason, at = "The point misses this equation.", Polytope([point], space=problem)
            return Failure.violated(reason, _text(problem, case), row, at)
    return None


def is_determined(facts: Facts, case: Case) -> Failure | None:
    """The tight bounds, and the tight cuts with T on one side of δ(W) and Z on one, determine x."""
    problem, W = facts.problem, case.W

    def one_sided(nodes: Nodes) -> bool:
        return nodes <= W or nodes.isdisjoint(W)

    rows = {cut_rows(problem)[cut] for cut in case.tight if all(map(one_sided, cut))}
    bounds = (facts.space.row(bound.inequality()) for bound in Bound.members(problem))
    found = rank([row[1:] for row in (*rows, *bounds) if not dot(row, case.vector)])
    if found == len(problem.edges):
        return None
    reason = (
        f"The tight bounds and all tight cuts of the allowed kinds have rank {found}, in "
        f"{len(problem.edges)} variables. Where the values 0 and 1 of the point are fixed, the sum of "
        "these cuts is tight on a face of P(G,k) with more than one point."
    )
    face: Inequality = total(map(facts.space.form, sorted(rows))) >= 0
    within = _smallest_cube_face(problem, case)
    return Failure(reason, _text(problem, case), face, lambda v: bool(v.face_dimension), within)


def lemma_1(deleting: bool) -> Assertion:
    when = TIGHT | {
        "the second cut is tight": lambda p, case: (case.T, case.Z) in case.tight,
        "its shore meets W": lambda p, case: case.W & case.T,
        "its other shore meets V - W": lambda p, case: p.others(case.W, case.T, case.Z),
    }
    return each(lambda problem: with_second_cut(problem, deleting), uncrosses, when)


@trying(f"the extreme points of P(G,k) for {_OBJECTIVES} seeded objectives")
def two_to_four(graph: nx.Graph) -> Iterator[Network]:
    return (Network(graph, k) for k in (2, 3, 4) if is_k_connected(graph, k))


TIGHT = {"x(δ(W)) = k": is_tight}
PAPER = node_connected.PAPER.continued(
    instances=two_to_four,
    graphs=Graphs(6, node_connectivity=3),
    measures=lambda p, case: {"x": "fractional" if case.vector[0] > 1 else "integral"},
)
CROSSING = "The two sets that result induce cuts, as the proof assumes: neither shore is empty."
PAPER.claim(
    "lemma-1:1",
    "If the cuts of W and R are tight for a point of P(G,k), so are those of W ∩ R and W ∪ R.",
    lemma_1(deleting=False),
    reading=CROSSING,
)
PAPER.claim(
    "lemma-1:2",
    "If the cut of W and the node cut of T in G - Z are tight for a point of P(G,k), so are those of "
    "W ∩ T in G - (Z ∩ W) and of W ∪ T in G - (Z - W).",
    lemma_1(deleting=True),
    reading=CROSSING,
)
PAPER.claim(
    "lemma-2",
    "If δ(W) is tight for an extreme point of P(G,k), the point is determined by tight bounds, cuts "
    "with a shore on one side of δ(W), and node cuts with a shore on one side and all of Z on one side.",
    each(points_and_sets, is_determined, TIGHT),
    reading="Either shore of a cut may be the one that is named, and inclusions need not be strict.",
    severity="boundary",
    place="section 2.4",
    survives="We found failures only where W or its complement is a single node, which lies in Z "
    "together with others. Lemmas 4 and 5 apply it to a set W that is contracted.",
)
PAPER.claim(
    "lemma-2:repaired",
    "That holds if W and its complement have two nodes or more.",
    each(
        points_and_sets,
        is_determined,
        TIGHT | {"neither shore of δ(W) is one node": lambda p, c: 1 < len(c.W) < len(p.nodes) - 1},
    ),
)


# The two relaxations, and the formulation by cycles

claim = PAPER.section(measures=None).claim

claim(
    "sec-2.1:inclusion",
    "P(G,k) lies in Q(G,k).",
    contained("p", relaxed("q")),
    instances=lambda graph: (p for p in connectivities(graph) if p.k >= 3),
    graphs=Graphs(6, node_connectivity=3),
    reading="For k < 3 the two have the same rows, so only k >= 3 is tested.",
)

claim(
    "sec-2.1:strict",
    "The two can differ for k = 3.",
    not_contained("q", relaxed("p")),
    instances=lambda graph: KNodeConnected(graph, 3),
    graphs=example("0-1,0-2,0-3,0-6,1-4,1-5,1-6,2-3,2-5,2-6,3-4,3-6,4-5,4-6,5-6"),
    reading="The example, a prism and a node next to all of it, is the first 3-connected one.",
)


def cover(graph: nx.Graph) -> list[Any] | None:
    """Cycles through every pair, at most M on any edge; by backtracking, longest first."""
    listed, most = sorted(cycles(graph), key=len, reverse=True), most_cycles(len(graph))

    def extended(chosen: list[Any]) -> list[Any] | None:
        if max(Counter(frozenset(e) for C in chosen for e in ring(C)).values(), default=0) > most:
            return None
        for pair in map(set, combinations(graph, 2)):
            if not any(pair.issubset(C) for C in chosen):
                tries = (extended([*chosen, C]) for C in listed if pair.issubset(C))
                return next((found for found in tries if found is not None), None)
        return chosen

    possible = all(any(u in C and v in C for C in listed) for u, v in combinations(graph, 2))
    return extended([]) if possible else None


def cycles_formulate(facts: Facts) -> Iterator[Failure | None]:
    p: Any = facts.problem
    covered, feasible = cover(p.graph) is not None, p.is_feasible(set(p.edges))
    reason = f"All the edges are {'' if feasible else 'not '}a solution, and (4.4) disagrees."
    yield None if covered == feasible else Failure(reason)


claim(
    "thm-12",
    "The cycle formulation (4.4) has exactly the 2-node-connected subgraphs as its x.",
    cycles_formulate,
    instances=lambda graph: KNodeConnected(graph, 2),
    graphs=Graphs(7, min_nodes=2),
    reading="Each graph stands for the x that has its edges. M is the smaller of (n - 2)! and n(n - 1)/2.",
)
