"""Rehfeldt, Franz and Koch (2020), section 2: the relaxations of the weighted rooted formulations."""

from collections.abc import Callable
from typing import Any

import networkx as nx

from facetlab.algebra.labels import set_text
from facetlab.problems import (
    ConnectedSubgraph,
    DirectedConnectedSubgraph,
    SteinerArborescence,
    SteinerTree,
)
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs, example
from facetlab.proofs_check.conjectures.strength import contained, no_gap, not_contained, relaxed
from facetlab.proofs_check.papers.paper import shown
from facetlab.proofs_check.papers.rehfeldt2020 import formulations
from facetlab.proofs_check.papers.rehfeldt2020.gap_graphs import around_rejoining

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
