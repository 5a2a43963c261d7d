"""Rehfeldt, Franz and Koch (2020), section 2: the relaxations of the rooted formulations."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations
from math import isqrt
from operator import eq, ge, le
from typing import Any

import networkx as nx

from facetlab.algebra.labels import set_text
from facetlab.problems import (
    ConnectedSubgraph,
    DirectedConnectedSubgraph,
    SteinerArborescence,
    SteinerTree,
)
from facetlab.proofs_check.conjectures.assertions import Assertion, each
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs, example
from facetlab.proofs_check.conjectures.strength import (
    contained,
    gap,
    no_gap,
    not_contained,
    relaxed,
)
from facetlab.proofs_check.papers.paper import fewest, shown
from facetlab.proofs_check.papers.rehfeldt2020 import formulations
from facetlab.proofs_check.papers.rehfeldt2020.gap_graphs import (
    RINGS,
    around_cube,
    around_rejoining,
)
from facetlab.solver.relaxation import Relaxation

PAPER = formulations.PAPER.continued()
claim = PAPER.claim


def first_terminals(kind: type[SteinerTree]) -> Callable[[nx.Graph], list[SteinerTree]]:
    """The root 0 with the terminals 1 and 2, and with 3 as well."""
    return lambda graph: [kind(graph, range(t), 0) for t in (3, 4) if t <= len(graph)]


def three_terminals(problem: SteinerTree) -> str:
    return shown(len(problem.terminals) <= 3, f"T = {set_text(problem.ordered(problem.terminals))}")


THREE_TERMINALS = {"there are at most three terminals, with the root": three_terminals}
NO_ARC_INTO_ROOT = {"no arc enters the root": lambda p: not p.graph.in_degree(p.root)}
ALL_COSTS = "Each case covers all positive costs at once."
IDLE_ARC = (
    "No arborescence uses an arc into the root, but the text does not exclude one, and a "
    "fractional point can meet flow balance by it."
)

ARBORESCENCES = PAPER.section(
    instances=first_terminals(SteinerArborescence), graphs=around_rejoining(nx.DiGraph)
)
ARBORESCENCES.claim(
    "lemma-1",
    "With at most three terminals, DCut with flow balance has no gap.",
    no_gap("dcut-fb"),
    assumes=THREE_TERMINALS,
    reading=f"{ALL_COSTS} Flow balance, (9), is taken as a weak inequality. {IDLE_ARC}",
    severity="boundary",
    place="section 2.1",
    survives="No counterexample is found once the arcs into the root are deleted, which changes no "
    "solution. Proposition 4, which is drawn from the lemma, has none either.",
)
ARBORESCENCES.claim(
    "lemma-1:repaired",
    "With at most three terminals and no arc into the root, DCut with flow balance has no gap.",
    no_gap("dcut-fb"),
    assumes=THREE_TERMINALS | NO_ARC_INTO_ROOT,
    reading=ALL_COSTS,
)

claim(
    "prop-2",
    "RSA projects into the relaxation of RNCut.",
    contained("rsa", relaxed("rncut")),
    instances=formulations.rooted,
    graphs=Graphs(5, connected=True),
)
DIRECTED = PAPER.section(
    instances=lambda graph: DirectedConnectedSubgraph(graph, 0), graphs=around_rejoining(nx.DiGraph)
)
DIRECTED.claim(
    "prop-2:directed", "The same holds for directed graphs.", contained("rsa", relaxed("rncut"))
)
claim(
    "prop-2:strict",
    "The inclusion can be strict.",
    not_contained("rncut", relaxed("rsa")),
    instances=lambda graph: ConnectedSubgraph(graph, [0]),
    graphs=example("0-1,0-5,1-2,2-3,3-4,4-5"),
    reading="facetlab compare connected-subgraph --roots 0 --max-nodes 6 finds the example.",
)


def two_gaining(problem: DirectedConnectedSubgraph) -> list[Any]:
    return [{problem.x.variables[t] for t in (1, 2)}]


def first_gaining(problem: DirectedConnectedSubgraph) -> list[Any]:
    """The nodes 1 and 2, and with 3 as well."""
    three = [{problem.x.variables[t] for t in (1, 2, 3)}] if 3 in problem.graph else []
    return two_gaining(problem) + three


def three_special(problem: DirectedConnectedSubgraph, gaining: Any) -> str:
    positive = [v for v, x in problem.x.variables.items() if x in gaining]
    sets = f"{set_text(problem.ordered(problem.terminals))} is fixed, and {set_text(positive)} is positive"
    return shown(len({*positive, *problem.terminals}) <= 3, sets)


RSA_HAS_NO_GAP = no_gap(
    "rsa-fb", first_gaining, {"at most three nodes are fixed or positive": three_special}
)
ALL_WEIGHTS = "Each case is a set of positive nodes, and covers all weights at once."
DIRECTED.claim(
    "lemma-3",
    "With at most three nodes that are fixed or positive, RSA with flow balance has no gap.",
    RSA_HAS_NO_GAP,
    reading=f"{ALL_WEIGHTS} The graph is directed, and the root weighs 0. {IDLE_ARC}",
    severity="boundary",
    place="section 2.2",
    survives="No counterexample is found once the arcs into the root are deleted, which changes no "
    "solution. Proposition 10 and Theorem 17, whose proofs use the lemma, have none either.",
)
DIRECTED.claim(
    "lemma-3:repaired",
    "With at most three such nodes and no arc into the root, RSA with flow balance has no gap.",
    RSA_HAS_NO_GAP,
    assumes=NO_ARC_INTO_ROOT,
    reading=ALL_WEIGHTS,
)
claim(
    "prop-4",
    "With at most three terminals, BDCut with flow balance has no gap.",
    no_gap("bdcut-fb"),
    instances=first_terminals(SteinerTree),
    graphs=around_rejoining(nx.Graph),
    assumes=THREE_TERMINALS,
    reading=ALL_COSTS,
)


# Section 2.3: Steiner trees in which every edge costs 1


def with_terminals(graph: nx.Graph) -> Iterator[SteinerTree]:
    """Each set of terminals, up to symmetry."""
    return (SteinerTree(graph, problem.roots) for problem in formulations.rooted(graph))


UNWEIGHTED = PAPER.section(instances=with_terminals, graphs=Graphs(5, connected=True))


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
        yield None if holds(a, b) else Failure(reason)

    return assertion


def contraction_saves_one(facts: Facts, pair: Any) -> Failure | None:
    problem, (t, u) = facts.problem, pair
    graph = nx.contracted_nodes(problem.graph, t, u, self_loops=False)
    before, after = bdcut_bound(problem), bdcut_bound(SteinerTree(graph, problem.terminals - {u}))
    reason = f"With every edge at cost 1, the bound goes from {before} to {after}."
    return None if before == after + 1 else Failure(reason, f"{t} and {u}")


def unit_optimum_holds(facts: Facts) -> Iterator[Failure | None]:
    problem = facts.problem
    yield gap(Relaxation(problem, "bdcut"), problem.x(problem.edges))


UNWEIGHTED.claim(
    "prop-5",
    "Contracting two adjacent terminals lowers the bound of BDCut by 1.",
    each(
        lambda p: combinations(p.ordered(p.terminals), 2),
        contraction_saves_one,
        {"the two terminals are adjacent": lambda p, pair: p.graph.has_edge(*pair)},
    ),
)
UNWEIGHTED.claim(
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
UNWEIGHTED.claim(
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
        return Fraction(fewest(problem)) / bound(problem), 2 - Fraction(4, len(problem.terminals))

    return states("the optimum over the bound", "2 - 4/k", ge, values)


FAMILY = UNWEIGHTED.section(instances=ring_instance, graphs=RINGS)
FAMILY.claim(
    "prop-7:tncut-value",
    "On I_k the bound of TNCut is k²/2 + k - 1.",
    states(
        "the bound",
        "the formula",
        eq,
        lambda p: (tncut_bound(p), Fraction(len(p.terminals) ** 2, 2) + len(p.terminals) - 1),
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
