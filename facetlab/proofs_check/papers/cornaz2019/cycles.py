"""Cornaz, Magnouche, Mahjoub and Martin (2019), sections 4.8 and 4.9: terminal cycles."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import ring, subsets
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities import vertex_separator as family
from facetlab.inequalities.base import witness_text
from facetlab.problems import VertexSeparator
from facetlab.proofs_check.conjectures.assertions import facet_if, facet_only_if, valid
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.cornaz2019 import paths_and_stars
from facetlab.proofs_check.papers.cornaz2019.paths_and_stars import (
    branch_count,
    terminals_at,
    with_terminals,
)
from facetlab.proofs_check.papers.paper import shown


def cycles_with_a_node(max_nodes: int) -> Iterator[nx.Graph]:
    """A terminal cycle, perhaps with a chord, and perhaps one more node, attached in any way."""
    for q in range(3, max_nodes // 2 + 1):
        pendants = [{v} for v in range(q)]
        for far in range(1, q // 2 + 1):
            yield with_terminals(nx.Graph([*ring(range(q)), (0, far)]), pendants)
        cycle = nx.cycle_graph(q)
        for near in up_to_symmetry(cycle, subsets(range(q), 1), lambda near: [("w", near)]):
            core = nx.Graph([*cycle.edges, *((v, q) for v in near)])
            yield with_terminals(core, pendants)
            yield with_terminals(core, [*pendants, {q}])
            for v in range(q):
                yield with_terminals(core, [*pendants[:v], {v, q}, *pendants[v + 1 :]])


PAPER = paths_and_stars.PAPER.continued(measures=branch_count)
CYCLES = PAPER.section(
    graphs=Constructed("terminal cycles, with a chord or one more node,", cycles_with_a_node, 16),
    reading="A cycle has at least 3 nodes, since the graph is simple.",
)
CYCLES.claim("thm-4.11", "Terminal cycle inequalities (18) are valid.", valid(family.TerminalCycle))


def uncovered(J: family.TerminalCycle, nodes: set[Any]) -> int:
    """The fewest of `nodes` that a minimum vertex cover of the cycle leaves out."""
    return min(
        len(nodes.difference(cover))
        for cover in combinations(J.cycle, (len(J.cycle) + 1) // 2)
        if all(u in cover or v in cover for u, v in ring(J.cycle))
    )


def neighbours(J: family.TerminalCycle, at_a_terminal: bool) -> dict[Any, set[Any]]:
    """C' for each non-terminal w outside the cycle that is adjacent to a terminal, or is not."""
    p = J.problem
    outside = p.others(p.terminals, J.cycle)
    return {
        w: p.graph[w].keys() & J.cycle for w in outside if bool(terminals_at(p, w)) == at_a_terminal
    }


def covers_all(problem: VertexSeparator, J: family.TerminalCycle) -> bool:
    return all(uncovered(J, near) == 0 for near in neighbours(J, True).values())


def covers_all_of_other_terminals(problem: VertexSeparator, J: family.TerminalCycle) -> bool:
    return all(
        uncovered(J, near - {v for v, t in J.branches if t in problem.graph[w]}) == 0
        for w, near in neighbours(J, True).items()
    )


def cycle_conditions(covering: dict[str, Any]) -> dict[str, Any]:
    """Those of Theorem 4.12, with `covering` as (c)."""
    return {
        "(a) q is odd": lambda p, J: len(J.cycle) % 2 == 1,
        "(b) C has no chord": lambda p, J: len(p.E(J.cycle)) == len(J.cycle),
        **covering,
        "(d) for each w outside C with no terminal neighbour, a minimum vertex cover of C misses "
        "at most one neighbour of w on C": lambda p, J: all(
            uncovered(J, near) <= 1 for near in neighbours(J, False).values()
        ),
    }


COVERED = (
    "(c) for each w outside C with a terminal neighbour, a minimum vertex cover of C holds all "
    "neighbours of w on C"
)
PRINTED = cycle_conditions({COVERED: covers_all})
REPAIRED = cycle_conditions(
    {f"{COVERED} that have another terminal than w": covers_all_of_other_terminals}
)
CYCLES.facet_iff(
    "thm-4.12",
    "A terminal cycle inequality",
    "conditions (a)-(d) hold",
    family.TerminalCycle,
    PRINTED,
    place="section 4.8",
    necessary={
        "severity": "error",
        "reading": "In (c), the terminal next to w may be one of the cycle's own. If only other "
        "terminals were meant, the conditions would no longer be sufficient.",
        "preferred": Preferred("q >= 5", when=lambda p, J: len(J.cycle) >= 5),
        "survives": "The conditions are sufficient. Only (c) asks too much: the cover need not hold "
        "the node of C that has the same terminal as w, since no terminal path runs through that pair "
        "alone.",
    },
)
CYCLES.claim(
    "thm-4.12:only-if:repaired",
    "They are necessary if, in (c), C' leaves out the node of C that shares its terminal with w.",
    facet_only_if(family.TerminalCycle, when=REPAIRED),
)
CYCLES.claim(
    "thm-4.12:if:repaired",
    "With that form of (c), they are still sufficient.",
    facet_if(family.TerminalCycle, when=REPAIRED),
)


def starts(J: family.PrintedExtendedTerminalCycle) -> set[Any]:
    """V¹: the nodes of the cycle that have a branch."""
    return {branch[0] for branch in J.branches}


PAPER.claim(
    "thm-4.13",
    "Extended terminal cycle inequalities (19) are valid.",
    valid(
        family.PrintedExtendedTerminalCycle,
        when={
            "J is a cycle with disjoint branches to two or more terminals": lambda p, J: shown(
                len(J.branches) >= 2,
                f"{len(J.branches)} branches, which start in {witness_text(starts(J))}",
            )
        },
    ),
    reading="A node of the cycle may have any number of branches, and there are at least two.",
    severity="boundary",
    place="section 4.9",
    survives="It fails when all branches start at one node, so that no terminal path of J uses an "
    "edge of the cycle. With branches at two or more nodes, no counterexample is found.",
)
PAPER.claim(
    "thm-4.13:repaired",
    "They are valid if at least two nodes of the cycle have branches.",
    valid(
        family.PrintedExtendedTerminalCycle,
        when={"two or more nodes of the cycle have branches": lambda p, J: len(starts(J)) >= 2},
    ),
)
