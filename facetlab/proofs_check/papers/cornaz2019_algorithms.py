"""Cornaz, Magnouche, Mahjoub and Martin (2019), sections 3, 5 and 6: relaxations and algorithms."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import subsets
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.vertex_separator import TerminalPath
from facetlab.problems import VertexSeparator
from facetlab.proofs_check.assertions import Assertion, Failure, valid
from facetlab.proofs_check.facts import Facts
from facetlab.proofs_check.papers import cornaz2019
from facetlab.solver.heuristics.vertex_separator import isolating_heuristic
from facetlab.solver.relaxation import Relaxation

PAPER = cornaz2019.PAPER.continued()
claim = PAPER.claim


def paths_hold_in_double_index(facts: Facts) -> Iterator[Failure | None]:
    problem: Any = facts.problem
    relaxation = Relaxation(problem, "double-index").extended()
    for member in TerminalPath.members(problem):
        row = member.inequality()
        failure = Failure(
            "The relaxation violates it.", str(member), row, lambda v: not v.is_valid, relaxation
        )
        yield None if relaxation.satisfies(relaxation.space.row(row)) else failure


claim(
    "prop-3.1",
    "The relaxation of the double-index formulation satisfies the terminal path inequalities.",
    paths_hold_in_double_index,
    graphs=replace(PAPER.defaults["graphs"], max_nodes=7),
)


def minimum_separators(graph: nx.Graph, terminals: Iterable[Any]) -> list[set[Any]]:
    """By enumeration."""
    problem = VertexSeparator(graph, [t for t in terminals if t in graph])
    points = problem.points()
    sizes = points.sum(axis=1)
    return [problem.chosen(point)[0] for point in points[sizes == sizes.min()].tolist()]


def are_minimum(
    proposals: Callable[[VertexSeparator], Iterable[tuple[Any, set[Any]]]],
) -> Assertion:
    """Each set that a reduction proposes, with its witness, is a minimum separator of G."""

    def assertion(facts: Facts) -> Iterator[Failure | None]:
        p: Any = facts.problem
        for witness, S in proposals(p):
            text = witness_text((witness, S))
            if not p.is_feasible(S):
                row = p.x(p.others(S, p.terminals)) >= 1
                yield Failure("The last set is not a separator.", text, row, lambda v: v.is_valid)
            elif not facts.is_valid(row := p.x(p.x) >= len(S)):
                yield Failure("The last set is not minimum.", text, row, lambda v: not v.is_valid)
            else:
                yield None

    return assertion


def hanging(problem: VertexSeparator, ends: Iterable[Any]) -> Iterator[set[Any]]:
    """The node sets H whose neighbours are exactly `ends`."""
    pieces = nx.connected_components(nx.restricted_view(problem.graph, ends, []))
    for chosen in subsets(map(frozenset, pieces), 1):
        if nx.node_boundary(problem.graph, H := set().union(*chosen)) == set(ends):
            yield H


def split_at_two_terminals(p: VertexSeparator) -> Iterator[tuple[Any, set[Any]]]:
    for ends in combinations(p.ordered(p.terminals), 2):
        for H in hanging(p, ends):
            if len(H) + 2 < len(p.nodes):
                sides = [*H, *ends], p.others(H)
                optima = (minimum_separators(p.graph.subgraph(side), p.terminals) for side in sides)
                yield from ((H, first | second) for first, second in product(*optima))


def bridged_over(p: VertexSeparator) -> Iterator[tuple[Any, set[Any]]]:
    for ends in combinations(p.x, 2):
        for H in (H for H in hanging(p, ends) if p.terminals.isdisjoint(H)):
            smaller = nx.Graph([*p.graph.subgraph(p.others(H)).edges, ends])
            yield from ((H, S) for S in minimum_separators(smaller, p.terminals))


def without_a_dead_end(p: VertexSeparator) -> Iterator[tuple[Any, set[Any]]]:
    for v in p.x:
        for H in (H for H in hanging(p, [v]) if p.terminals.isdisjoint(H)):
            yield from (
                (H, S) for S in minimum_separators(p.graph.subgraph(p.others(H)), p.terminals)
            )


claim(
    "lemma-5.1",
    "If two terminals cut off a subgraph, minimum separators of the two sides unite to one of G.",
    are_minimum(split_at_two_terminals),
)
claim(
    "lemma-5.2",
    "If two non-terminals cut off a subgraph without terminals, an edge can take its place.",
    are_minimum(bridged_over),
    reading="Assumption 3 stands. Without it, the new edge can make a path that G does not have.",
)
claim(
    "lemma-5.3",
    "If one node cuts off a subgraph without terminals, a minimum separator of the rest is one of G.",
    are_minimum(without_a_dead_end),
    assumes=None,
    reading="Assumption 3 is lifted, since it would leave nothing to delete. No edge joins the two sides.",
)
claim(
    "thm-6.3",
    "The isolating terminal heuristic is within k - 1 times the minimum size.",
    valid(
        lambda p: [isolating_heuristic(p, dict.fromkeys(p.x, 1))],
        lambda p, S: (len(p.terminals) - 1) * p.x(p.x) >= len(S),
    ),
    reading="Where several isolating sets are minimum, one is tried.",
)
