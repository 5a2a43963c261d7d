"""Mahjoub (2017), sections 2.1 and 4.1: the two relaxations, and the formulation by cycles."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import cycles, ring
from facetlab.problems import KNodeConnected
from facetlab.proofs_check.conjectures.assertions import TRIVIAL, Failure
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs, example
from facetlab.proofs_check.conjectures.strength import contained, not_contained, relaxed
from facetlab.proofs_check.papers.constructions import connectivities
from facetlab.proofs_check.papers.mahjoub2017 import CITATION
from facetlab.solver.formulations.k_node_connected import most_cycles

PAPER = CITATION.continued()
claim = PAPER.claim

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
    yield None if covered == feasible else Failure(reason, "", TRIVIAL, bool)


claim(
    "thm-12",
    "The cycle formulation (4.4) has exactly the 2-node-connected subgraphs as its x.",
    cycles_formulate,
    instances=lambda graph: KNodeConnected(graph, 2),
    graphs=Graphs(7, min_nodes=2),
    reading="Each graph stands for the x that has its edges. M is the smaller of (n - 2)! and n(n - 1)/2.",
)
