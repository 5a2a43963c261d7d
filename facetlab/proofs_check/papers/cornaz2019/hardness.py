"""Cornaz, Magnouche, Mahjoub and Martin (2019), section 2: the reduction from vertex cover.

The node u of H becomes 3u, 3u + 1 and 3u + 2 in G, which are its v1, v2 and v3.
"""

from collections.abc import Callable, Set
from fractions import Fraction
from itertools import compress
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import witness_text
from facetlab.problems import VertexSeparator
from facetlab.proofs_check.conjectures.assertions import each, formulates, invalid, together, valid
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs
from facetlab.proofs_check.papers.cornaz2019 import paths_and_stars
from facetlab.proofs_check.papers.cornaz2019.paths_and_stars import with_terminals
from facetlab.proofs_check.papers.paper import fewest, shown, trying

Nodes = Set[int]
FACTOR = Fraction("1.3606")


def separating(graph: nx.Graph, H: nx.Graph) -> VertexSeparator:
    """The problem on `graph`, which remembers H and the size of its minimum vertex covers."""
    graph.graph.update(H=H, tau=min(len(R) for R in subsets(H) if is_cover(H, R)))
    return VertexSeparator(graph, graph.graph["terminals"])


@trying("each is H, and G is made from it")
def reduced(H: nx.Graph) -> VertexSeparator:
    """The graph G of the proof of Theorem 2.1."""
    core = nx.empty_graph(3 * len(H))
    core.add_edges_from((3 * u + i, 3 * u + 2) for u in H for i in (0, 1))
    core.add_edges_from((3 * u, 3 * w + 1) for u in H for w in H[u])
    return separating(with_terminals(core, [range(i, len(core), 3) for i in range(3)]), H)


@trying("each is H, and gets a terminal at every node")
def with_pendants(H: nx.Graph) -> VertexSeparator:
    """H with a terminal of its own at each node."""
    return separating(with_terminals(H, [{u} for u in H]), H)


def source(problem: VertexSeparator) -> nx.Graph:
    """H."""
    return problem.graph.graph["H"]


def tau(problem: VertexSeparator) -> int:
    """The size of a minimum vertex cover of H."""
    return problem.graph.graph["tau"]


def is_cover(H: nx.Graph, R: Nodes) -> bool:
    """Whether R meets every edge."""
    return all(u in R or w in R for u, w in H.edges)


def cover_of(problem: VertexSeparator, S: Nodes) -> set[int]:
    """R^S."""
    return {u for u in source(problem) if sum(3 * u + i in S for i in range(3)) >= 2}


def separator_of(problem: VertexSeparator, R: Nodes) -> set[int]:
    """S^R."""
    return {3 * u + i for u in source(problem) for i in ((0, 1) if u in R else (2,))}


def separators(problem: VertexSeparator) -> list[frozenset[int]]:
    """All of them, smallest first."""
    found = (frozenset(compress(problem.x, point)) for point in problem.points().tolist())
    return sorted(found, key=len)


def optimum(problem: VertexSeparator) -> int:
    """The size of a minimum separator, by enumeration."""
    known = problem.graph.graph
    if "optimum" not in known:
        known["optimum"] = fewest(problem)
    return known["optimum"]


def node_sets(problem: VertexSeparator) -> Any:
    """The subsets R of the nodes of H."""
    return subsets(source(problem))


def holds(test: Callable[[Any, Any], bool], reason: str) -> Callable[[Facts, Any], Failure | None]:
    """The witness passes `test`. A failure comes with the bound that the minimum separators attain."""

    def tested(facts: Facts, witness: Any) -> Failure | None:
        p = facts.problem
        if test(p, witness):
            return None
        return Failure.implied(reason, witness_text(witness), p.x(p.x) >= optimum(p))

    return tested


def is_minimum_cover(problem: VertexSeparator, R: Nodes) -> bool:
    return is_cover(source(problem), R) and len(R) == tau(problem)


def is_minimum_separator(problem: VertexSeparator, S: Nodes) -> bool:
    return problem.is_feasible(S) and len(S) == optimum(problem)


PAPER = paths_and_stars.PAPER.continued(
    instances=reduced, standing={}, graphs=Graphs(5), place="section 2"
)
claim = PAPER.claim
COVER = {"R is a vertex cover of H": lambda p, R: is_cover(source(p), R)}
MINIMUM = {"the separator S is minimum": lambda p, S: len(S) == optimum(p)}

claim(
    "prop-2.1",
    "For each node u of H, a separator holds v3 or two of v1, v2 and v3.",
    valid(
        lambda p: list(source(p)), lambda p, u: p.x([3 * u, 3 * u + 1]) + 2 * p.x[3 * u + 2] >= 2
    ),
)
claim(
    "prop-2.2:1",
    "For a separator S, the set R^S is a vertex cover of H.",
    each(separators, holds(lambda p, S: is_cover(source(p), cover_of(p, S)), "R^S is no cover.")),
)
claim(
    "prop-2.2:2",
    "For a vertex cover R, the set S^R is a separator of G.",
    each(
        node_sets,
        holds(lambda p, R: p.is_feasible(separator_of(p, R)), "S^R is no separator."),
        COVER,
    ),
)
claim(
    "prop-2.3",
    "Going from a minimum separator S to R^S and back keeps its size.",
    each(
        separators,
        holds(lambda p, S: len(separator_of(p, cover_of(p, S))) == len(S), "The size changes."),
        MINIMUM,
    ),
)
claim(
    "prop-2.4",
    "A minimum separator S has |R^S| + |U| nodes.",
    each(
        separators,
        holds(lambda p, S: len(S) == len(cover_of(p, S)) + len(source(p)), "It has another size."),
        MINIMUM,
    ),
)
claim(
    "prop-2.5:1",
    "If R is a minimum vertex cover, S^R is a minimum separator.",
    each(
        node_sets,
        holds(lambda p, R: is_minimum_separator(p, separator_of(p, R)), "S^R is not one."),
        COVER | {"R has the size of a minimum cover": lambda p, R: len(R) == tau(p)},
    ),
)
claim(
    "prop-2.5:2",
    "If S is a minimum separator, R^S is a minimum vertex cover.",
    each(
        separators,
        holds(lambda p, S: is_minimum_cover(p, cover_of(p, S)), "R^S is not one."),
        MINIMUM,
    ),
)
claim(
    "thm-2.1",
    "A minimum separator of G has |U| nodes more than a minimum vertex cover of H.",
    together(
        valid(lambda p: [p.x(p.x) >= tau(p) + len(source(p))]),
        invalid(lambda p: [p.x(p.x) >= tau(p) + len(source(p)) + 1]),
    ),
    reading="The reduction is tested, which is what NP-hardness rests on.",
)


def keeps_the_factor(facts: Facts, S: Nodes) -> Failure | None:
    p = facts.problem
    R = cover_of(p, S)
    if len(R) <= FACTOR * tau(p):
        return None
    reason = (
        f"For H = {witness_text(set(source(p).edges))}, the cover R^S = {witness_text(R)} has "
        f"{len(R)} nodes against a minimum of {tau(p)}, while S has {len(S)} against {optimum(p)}."
    )
    return Failure.implied(reason, f"S = {witness_text(S)}", p.x(p.x) >= optimum(p))


NEAR = {
    "S is a separator within 1.3606 times the minimum size": lambda p, S: shown(
        len(S) <= FACTOR * optimum(p), f"{len(S)} nodes against {optimum(p)}"
    )
}
claim(
    "cor-2.1:step",
    "The step behind the corollary: under the reduction of Theorem 2.1, a separator within 1.3606 "
    "times the minimum gives a vertex cover within that factor.",
    each(separators, keeps_the_factor, NEAR),
    graphs=Graphs(5, connected=True),
    reading="The text does not spell this step out. It draws the corollary from Proposition 2.5, which "
    "is about exact optima. Unless P = NP, no other way back from S can carry the factor either: the "
    "reduction adds |U| to both sizes, so the ends R of a maximal matching of H already give an S^R "
    "within 4/3 of the minimum. The copies of a node u of H are numbered 3u, 3u + 1 and 3u + 2.",
    severity="proof-step",
    preferred=Preferred(
        "a separator from which no node can be dropped",
        when=lambda p, S: not any(p.is_feasible(S - {v}) for v in S),
    ),
    survives="Theorem 2.1 is not affected. The corollary holds when the number of terminals is part "
    "of the input, by a reduction that gives each node of H a terminal of its own.",
)
claim(
    "cor-2.1:step:repaired",
    "With a terminal at each node of H, the separators are the vertex covers, so any factor carries over.",
    formulates(lambda p: [p.x(edge) >= 1 for edge in source(p).edges]),
    instances=with_pendants,
    graphs=Graphs(6, min_nodes=2, connected=True),
)
