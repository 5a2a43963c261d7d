"""Rehfeldt, Franz and Koch (2020), section 2: the relaxations of the rooted formulations."""

from collections.abc import Iterator
from fractions import Fraction
from math import isqrt
from operator import eq, le
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.problems import (
    ConnectedSubgraph,
    DirectedConnectedSubgraph,
    SteinerArborescence,
    SteinerTree,
)
from facetlab.proofs_check.assertions import TRIVIAL, Assertion, Failure
from facetlab.proofs_check.facts import Facts
from facetlab.proofs_check.papers import rehfeldt2020
from facetlab.proofs_check.ranges import Constructed, Graphs, example
from facetlab.proofs_check.strength import contained, no_gap, not_contained, relaxed, violation
from facetlab.solver.relaxation import Relaxation

PAPER = rehfeldt2020.PAPER.continued()
claim = PAPER.claim

# Flows from the root 0 to the terminals 1 and 2 rejoin at node 5. Without flow balance there is a gap.
REJOINING = [(0, 3), (0, 4), (3, 1), (4, 2), (3, 5), (4, 5), (5, 6), (6, 1), (6, 2)]


def around_rejoining(kind: type[nx.Graph]) -> Constructed:
    def build(_: int) -> Iterator[nx.Graph]:
        for graph in (nx.complete_graph(n, kind) for n in (3, 4, 5)):
            graph.remove_edges_from((v, 0) for v in range(1, 5) if graph.is_directed())
            yield graph
        for added in subsets(nx.non_edges(kind(REJOINING)), 0, 1):
            yield kind([*REJOINING, *added])

    words = "complete graphs to 5 nodes without arcs into the root, "
    words += "and one in which two flows rejoin, plus any one edge or arc,"
    return Constructed(words, build, 7)


def with_terminals(graph: nx.Graph) -> Iterator[SteinerTree]:
    """Each set of terminals, up to symmetry."""
    return (SteinerTree(graph, problem.roots) for problem in rehfeldt2020.rooted(graph))


def bound(name: str, problem: Any) -> Any:
    """v_LP for unit weights."""
    return Relaxation(problem, name).bound()


def tncut_bound(problem: SteinerTree) -> Any:
    nodes = ConnectedSubgraph(problem.graph, problem.terminals)
    return Relaxation(nodes, "tncut", minimize=nodes.x(nodes.nodes) - 1).bound()


def states(left: str, right: str, holds: Any, values: Any) -> Assertion:
    """A relation between two numbers of each instance. They are the evidence of a failure."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        for a, b in values(facts.problem):
            reason = f"{left} is {a}, and {right} is {b}."
            yield None if holds(a, b) else Failure(reason, "", TRIVIAL, bool)

    return assertion


def has_no_arc_into_root(problem: Any) -> bool:
    return not problem.graph.in_degree(problem.root)


ALL_COSTS = "Each case covers all weights at once. The root is 0."
ARBORESCENCES = PAPER.section(
    instances=lambda graph: SteinerArborescence(graph, [1, 2], 0),
    graphs=around_rejoining(nx.DiGraph),
    reading=f"{ALL_COSTS} The other terminals are 1 and 2.",
)
ARBORESCENCES.claim(
    "lemma-1", "With three terminals, DCut with flow balance has no gap.", no_gap("dcut-fb")
)
ARBORESCENCES.claim(
    "lemma-1:repaired",
    "That holds if no arc enters the root.",
    no_gap("dcut-fb"),
    assumes=has_no_arc_into_root,
)

claim(
    "prop-2",
    "RSA projects into the relaxation of RNCut.",
    contained("rsa", relaxed("rncut")),
    instances=rehfeldt2020.rooted,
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


POSITIVE = f"{ALL_COSTS} The nodes of positive weight are 1 and 2."
DIRECTED.claim(
    "lemma-3",
    "With three nodes that are fixed or positive, RSA with flow balance has no gap.",
    no_gap("rsa-fb", two_gaining),
    reading=POSITIVE,
)
DIRECTED.claim(
    "lemma-3:repaired",
    "That holds if no arc enters the root.",
    no_gap("rsa-fb", two_gaining),
    assumes=has_no_arc_into_root,
    reading=POSITIVE,
)
claim(
    "prop-4",
    "With three terminals, BDCut with flow balance has no gap.",
    no_gap("bdcut-fb"),
    instances=lambda graph: SteinerTree(graph, [1, 2], 0),
    graphs=around_rejoining(nx.Graph),
    reading=f"{ALL_COSTS} The other terminals are 1 and 2.",
)

UNWEIGHTED = PAPER.section(instances=with_terminals, graphs=Graphs(5, connected=True))


def contractions(problem: SteinerTree) -> Iterator[tuple[Any, Any]]:
    whole = bound("bdcut", problem)
    for t, u in problem.E(problem.terminals):
        graph = nx.contracted_nodes(problem.graph, t, u, self_loops=False)
        yield whole, bound("bdcut", SteinerTree(graph, problem.terminals - {u})) + 1


UNWEIGHTED.claim(
    "prop-5",
    "Contracting two adjacent terminals lowers the bound of BDCut by 1.",
    states("The bound", "1 plus that of a contraction", eq, contractions),
)


def unit_optimum_holds(facts: Facts) -> Iterator[Failure | None]:
    problem: Any = facts.problem
    row = problem.x(problem.edges) >= int(problem.points().sum(axis=1).min())
    yield violation(Relaxation(problem, "bdcut"), [row], "The bound is below the optimum.")


UNWEIGHTED.claim(
    "thm-6",
    "If the independence number is at most 3, BDCut has no gap for unit weights.",
    unit_optimum_holds,
    graphs=Graphs(6, connected=True, max_independence=3, max_edges=8),
    assumes=lambda p: len(p.terminals) >= 3,
    reading="Fewer than three terminals, for which it is a shortest path, are left out.",
)
UNWEIGHTED.claim(
    "prop-7",
    "The bound of TNCut is at most that of BDCut.",
    states(
        "The bound of TNCut", "that of BDCut", le, lambda p: [(tncut_bound(p), bound("bdcut", p))]
    ),
)


def rings(max_nodes: int) -> Iterator[nx.Graph]:
    return (nx.cycle_graph(k * k + k) for k in range(3, isqrt(max_nodes) + 1))


def ring_instance(graph: nx.Graph) -> SteinerTree:
    """I_k: k terminals on a cycle, with k nodes between each two."""
    return SteinerTree(graph, range(0, len(graph), isqrt(len(graph)) + 1))


def bdcut_value(stated: Any) -> Assertion:
    def assertion(facts: Facts) -> Iterator[Failure | None]:
        problem: Any = facts.problem
        value, printed = bound("bdcut", problem), stated(len(problem.terminals))
        row = problem.x(problem.edges) >= printed
        failure = Failure(
            f"The bound is {value}, not {printed}.", "", row, lambda v: v.best_rhs != printed
        )
        yield None if value == printed else failure

    return assertion


RINGS = PAPER.section(instances=ring_instance, graphs=Constructed("the instances I_k", rings, 30))
RINGS.claim(
    "prop-7:tncut-value",
    "On I_k the bound of TNCut is k²/2 + k - 1.",
    states(
        "The bound",
        "the formula",
        eq,
        lambda p: [(tncut_bound(p), Fraction(k * k, 2) + k - 1) for k in [len(p.terminals)]],
    ),
)
RINGS.claim("prop-7:bdcut-value", "On I_k the bound of BDCut is k².", bdcut_value(lambda k: k * k))
RINGS.claim(
    "prop-7:bdcut-value:repaired",
    "It is k² - 1, so the ratio of the bounds still tends to 2.",
    bdcut_value(lambda k: k * k - 1),
)
