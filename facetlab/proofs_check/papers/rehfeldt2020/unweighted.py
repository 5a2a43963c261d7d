"""Rehfeldt, Franz and Koch (2020), section 2.3: Steiner trees in which every edge costs 1."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations
from math import isqrt
from operator import eq, ge, le
from typing import Any

import networkx as nx

from facetlab.problems import ConnectedSubgraph, SteinerTree
from facetlab.proofs_check.conjectures.assertions import TRIVIAL, Assertion, Failure, each
from facetlab.proofs_check.conjectures.facts import Facts
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.conjectures.strength import gap
from facetlab.proofs_check.papers.paper import shown
from facetlab.proofs_check.papers.rehfeldt2020 import formulations
from facetlab.proofs_check.papers.rehfeldt2020.gap_graphs import RINGS, around_cube
from facetlab.solver.relaxation import Relaxation


def with_terminals(graph: nx.Graph) -> Iterator[SteinerTree]:
    """Each set of terminals, up to symmetry."""
    return (SteinerTree(graph, problem.roots) for problem in formulations.rooted(graph))


PAPER = formulations.PAPER.continued().section(
    instances=with_terminals, graphs=Graphs(5, connected=True)
)
claim = PAPER.claim


def bdcut_bound(problem: SteinerTree) -> Any:
    return Relaxation(problem, "bdcut").bound()


def tncut_bound(problem: SteinerTree) -> Any:
    nodes = ConnectedSubgraph(problem.graph, problem.terminals)
    return Relaxation(nodes, "tncut", minimize=nodes.x(nodes.nodes) - 1).bound()


def states(left: str, right: str, holds: Any, values: Callable[[Any], Any]) -> Assertion:
    """A relation between two numbers of each instance. They are the evidence of a failure."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        a, b = values(facts.problem)
        reason = f"With every edge at cost 1, {left} is {a}, and {right} is {b}."
        yield None if holds(a, b) else Failure(reason, "", TRIVIAL, bool)

    return assertion


def contraction_saves_one(facts: Facts, pair: Any) -> Failure | None:
    problem, (t, u) = facts.problem, pair
    graph = nx.contracted_nodes(problem.graph, t, u, self_loops=False)
    before, after = bdcut_bound(problem), bdcut_bound(SteinerTree(graph, problem.terminals - {u}))
    reason = f"With every edge at cost 1, the bound goes from {before} to {after}."
    return None if before == after + 1 else Failure(reason, f"{t} and {u}", TRIVIAL, bool)


def unit_optimum_holds(facts: Facts) -> Iterator[Failure | None]:
    problem = facts.problem
    yield gap(Relaxation(problem, "bdcut"), problem.x(problem.edges))


claim(
    "prop-5",
    "Contracting two adjacent terminals lowers the bound of BDCut by 1.",
    each(
        lambda p: combinations(p.ordered(p.terminals), 2),
        contraction_saves_one,
        {"the two terminals are adjacent": lambda p, pair: p.graph.has_edge(*pair)},
    ),
)
claim(
    "thm-6",
    "If the independence number is at most 3, BDCut has no gap for unit weights.",
    unit_optimum_holds,
    instances=lambda graph: (p for p in with_terminals(graph) if len(p.terminals) >= 3),
    graphs=around_cube(
        Graphs(6, connected=True, max_edges=8), "connected graphs to 6 nodes and 8 edges"
    ),
    assumes=formulations.independence_at_most(3),
    reading="Fewer than three terminals, for which it is a shortest path, are left out.",
)
claim(
    "prop-7",
    "The bound of TNCut is at most that of BDCut.",
    states("the bound of TNCut", "that of BDCut", le, lambda p: (tncut_bound(p), bdcut_bound(p))),
)


def ring_instance(graph: nx.Graph) -> SteinerTree:
    """I_k: k terminals on a cycle, with k nodes between each two."""
    return SteinerTree(graph, range(0, len(graph), isqrt(len(graph)) + 1))


def bdcut_value(stated: Callable[[int], int]) -> Assertion:
    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem = facts.problem
        value, printed = bdcut_bound(problem), stated(len(problem.terminals))
        row = problem.x(problem.edges) >= printed
        reason = f"With every edge at cost 1, the bound of BDCut is {value}, not {printed}."
        failure = Failure(reason, "", row, lambda v: v.best_rhs != printed)
        yield None if value == printed else failure

    return assertion


def gap_nears_two(bound: Callable[[SteinerTree], Any]) -> Assertion:
    """The optimum on I_k is at least 2 - 4/k times the `bound`."""

    def values(problem: SteinerTree) -> tuple[Any, Any]:
        optimum = int(problem.points().sum(axis=1).min())
        return Fraction(optimum) / bound(problem), 2 - Fraction(4, len(problem.terminals))

    return states("the optimum over the bound", "2 - 4/k", ge, values)


FAMILY = PAPER.section(instances=ring_instance, graphs=RINGS)
FAMILY.claim(
    "prop-7:tncut-value",
    "On I_k the bound of TNCut is k²/2 + k - 1.",
    states(
        "the bound",
        "the formula",
        eq,
        lambda p: (tncut_bound(p), Fraction((k := len(p.terminals)) * k, 2) + k - 1),
    ),
)
FAMILY.claim(
    "prop-7:bdcut-value",
    "On I_k the bound of BDCut is k².",
    bdcut_value(lambda k: k * k),
    standing={"k >= 3": lambda p: shown(len(p.terminals) >= 3, f"k = {len(p.terminals)}")},
    reading="I_k is a cycle through k terminals, with k other nodes between each two.",
    severity="proof-step",
    place="section 2.3.2, in the proof, before (45)",
    survives="An optimal tree has k² nodes, and so k² - 1 edges. The limit in (45) is still 2, so "
    "Proposition 7 and Corollary 8 stand.",
)
FAMILY.claim(
    "prop-7:bdcut-value:repaired",
    "On I_k the bound of BDCut is k² - 1.",
    bdcut_value(lambda k: k * k - 1),
)
FAMILY.claim(
    "cor-8",
    "The relative integrality gap of TNCut is at least 2.",
    gap_nears_two(tncut_bound),
    reading="The gap is a supremum, which no finite search reaches. What is tested is a rate that "
    "implies it: on I_k the optimum is at least 2 - 4/k times the bound.",
)
