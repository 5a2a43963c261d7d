"""Rehfeldt, Franz and Koch (2020): the formulations, and the results on them that are quoted."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import independence_number, subsets
from facetlab.enumeration.isomorphism import up_to_symmetry
from facetlab.inequalities import connected_subgraph as family
from facetlab.inequalities.bounds import Bound
from facetlab.inequalities.steiner_arborescence import DirectedCut
from facetlab.problems import ConnectedSubgraph, SteinerArborescence
from facetlab.proofs_check.conjectures.assertions import (
    describes,
    does_not_describe,
    formulates,
    valid,
)
from facetlab.proofs_check.conjectures.ranges.graphs import Graphs, complete_graphs
from facetlab.proofs_check.papers.paper import lower_bounds, shown
from facetlab.proofs_check.papers.rehfeldt2020 import CITATION

PAPER = CITATION.continued(instances=ConnectedSubgraph, graphs=Graphs(6))
claim = PAPER.claim


def rooted(graph: nx.Graph) -> Iterator[ConnectedSubgraph]:
    """Each non-empty set of roots, up to symmetry."""
    for roots in up_to_symmetry(graph, subsets(graph, 1), lambda roots: [("roots", roots)]):
        yield ConnectedSubgraph(graph, roots)


def independence_at_most(most: int) -> dict[str, Any]:
    """The hypothesis on α(G)."""

    def holds(problem: Any) -> str:
        alpha = independence_number(problem.graph)
        return shown(alpha <= most, f"it is {alpha}")

    return {f"the independence number is at most {most}": holds}


def from_one_root(problem: ConnectedSubgraph) -> Iterator[Any]:
    """(32) and (33), with the first root as r."""
    yield from (problem.x[root] == 1 for root in problem.roots)
    yield from family.FirstRootSeparator.members(problem)


claim(
    "eq-2",
    "Directed cut inequalities are valid for Steiner arborescences.",
    valid(DirectedCut),
    instances=lambda graph: (
        SteinerArborescence(graph, range(t + 1), 0) for t in range(len(graph))
    ),
    graphs=complete_graphs(6),
    quoted="Wong (1984)",
)
ROOTED = PAPER.section(instances=rooted, graphs=Graphs(5))
ROOTED.claim(
    "eq-32",
    "RNCut formulates the rooted problem.",
    formulates(from_one_root),
    quoted="Álvarez-Miranda et al. (2013b)",
)
ROOTED.claim(
    "eq-39",
    "The terminal separator inequalities are valid.",
    valid(family.TerminalSeparator),
    quoted="Fischetti et al. (2017)",
)
claim(
    "eq-47",
    "NCut formulates the problem.",
    formulates(family.NodeSeparator),
    quoted="Wang et al. (2017)",
)
claim(
    "thm-11",
    "If the independence number is at most 2, the relaxation of NCut is integral.",
    describes(family.NodeSeparator, Bound),
    graphs=Graphs(7),
    assumes=independence_at_most(2),
    quoted="Wang et al. (2017)",
)
claim(
    "thm-11:converse",
    "It is integral only if the independence number is at most 2.",
    does_not_describe(family.NodeSeparator, Bound),
    assumes={"the independence number is above 2": lambda p: independence_number(p.graph) > 2},
    quoted="Wang et al. (2017)",
)
claim(
    "eq-57",
    "Indegree inequalities are valid.",
    valid(family.Indegree),
    graphs=Graphs(6, max_edges=10),
    quoted="Korte et al. (2012)",
)
claim(
    "eq-57:trees",
    "On a tree, the indegree inequalities and x >= 0 describe the polytope.",
    describes(family.Indegree, lower_bounds),
    graphs=Graphs(7, connected=True, max_edges=7),
    assumes={"G is a tree": lambda p: nx.is_tree(p.graph)},
    quoted="Korte et al. (2012)",
)
