"""Cornaz, Magnouche, Mahjoub and Martin (2019), sections 4.5-4.7: terminal trees and lifting."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, product
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality, total
from facetlab.enumeration.combinatorics import packings, subsets
from facetlab.inequalities import vertex_separator as family
from facetlab.inequalities.base import are_disjoint, is_clique, witness_text
from facetlab.models.instances import described
from facetlab.problems import VertexSeparator
from facetlab.proofs_check.conjectures.assertions import each, valid
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.facts import Facts, Failure
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.cornaz2019 import paths_and_stars
from facetlab.proofs_check.papers.cornaz2019.paths_and_stars import (
    branch_count,
    terminal_graphs,
    with_terminals,
)
from facetlab.proofs_check.papers.paper import shown

PAPER = paths_and_stars.PAPER.continued()
claim = PAPER.claim


def crossed_tree(q: int, cliques: list[range], forked: bool) -> nx.Graph:
    """A star tree with `cliques` across some of its q branches. If `forked`, one more branch forks."""
    core, tips = nx.empty_graph(1), [0] * q
    layers = []
    for branches in [*cliques, [i for i in range(q) if not any(i in W for W in cliques)]]:
        layers.append(range(len(core), len(core) + len(branches)))
        for i, v in zip(branches, layers[-1]):
            core.add_edge(tips[i], v)
            tips[i] = v
    if forked:
        fork = len(core)
        tips += [fork + 1, fork + 2]
        core.add_edges_from((fork, v) for v in [0, *tips[-2:]])
    graph = with_terminals(core, [{v} for v in tips])
    graph.graph["tree"] = list(graph.edges)
    graph.add_edges_from(edge for W in layers[:-1] for edge in combinations(W, 2))
    return graph


def crossed_trees(forked: bool) -> Callable[[int], Iterator[nx.Graph]]:
    """Those with two cliques of 2 to 4 nodes, which share any number of branches."""

    def build(max_nodes: int) -> Iterator[nx.Graph]:
        for q, a, b in product(range(2, max_nodes // 2), range(2, 5), range(2, 5)):
            for start in range(max(a - b, 0), min(a, q - b) + 1):
                yield crossed_tree(q, [range(a), range(start, start + b)], forked)

    return build


def after_small_graphs(built: Constructed) -> Constructed:
    """The range of the other sections, and then `built`."""
    return Constructed(
        "graphs of up to 10 nodes and 5 non-terminals that meet Assumptions 1-4, and "
        + built.description,
        lambda n: [*terminal_graphs(min(n, 10)), *built.build(n)],
        built.max_nodes,
    )


STARS = Constructed(
    "every lifting of star trees with two cliques across their branches,", crossed_trees(False), 14
)
FORKS = Constructed(
    "every lifting of trees with two forks and two cliques across leaf branches,",
    crossed_trees(True),
    16,
)


def liftings(kind: Any) -> Callable[[VertexSeparator], Iterator[Any]]:
    """The members of a lifted family. On a graph that was built from a tree, those of that tree."""

    def witnesses(p: VertexSeparator) -> Iterator[Any]:
        if "tree" not in p.graph.graph:
            return kind.members(p)
        tree = p.graph.graph["tree"]
        if issubclass(kind, family.StarTree):
            tree = [nx.shortest_path(nx.Graph(tree), 0, t) for t in p.ordered(p.terminals)]
        cliques = map(frozenset, nx.enumerate_all_cliques(p.graph.subgraph(p.x)))
        fitting = [member.cliques[0] for member in kind.among(p, ((tree, [W]) for W in cliques))]
        return kind.among(p, ((tree, chosen) for chosen in packings(fitting)))

    return witnesses


def is_substantial(problem: VertexSeparator, member: Any) -> bool:
    """Whether the cliques are as large as section 4.4 asks, and no coefficient is negative."""
    return (
        min(map(len, member.cliques)) >= 3
        and min(described(problem).row(member.inequality())[1:]) >= 0
    )


def has_centres(problem: VertexSeparator, tree: family.PrintedLiftedTerminalTree) -> str:
    centres = [tree.centre(W) for W in tree.cliques]
    return shown(all(centres), f"v in {witness_text(set().union(*centres))}")


def leaf_count(problem: VertexSeparator, tree: family.TerminalTree) -> dict[str, int]:
    """The q of a terminal tree."""
    return {"q": len(problem.terminals & tree.degrees.keys())}


CLIQUES = {
    "each W is a clique of G": lambda p, H: shown(
        all(is_clique(p, W) for W in H.cliques), " and ".join(map(witness_text, H.cliques))
    ),
    "no two cliques share a node": lambda p, H: shown(
        are_disjoint(H.cliques), f"α = {sum(len(W) - 1 for W in H.cliques)}"
    ),
}
DISJOINT = (
    "The cliques are disjoint as sets of nodes, so two of them may meet the same branch. Figure 8 "
    "is missing from the text that was read."
)
claim(
    "thm-4.8",
    "Lifted star tree inequalities (15) are valid.",
    valid(
        liftings(family.PrintedLiftedStarTree),
        when={
            "H is a star tree": lambda p, H: f"root {H.root}, q = {len(H.branches)}",
            "each W avoids the root, and has at most one node on a branch": lambda p, H: all(
                H.root not in W and len(W.intersection(b)) <= 1
                for W, b in product(H.cliques, H.branches)
            ),
        }
        | CLIQUES,
    ),
    reading=DISJOINT,
    severity="error",
    place="section 4.5",
    preferred=Preferred(
        "q >= 3, cliques of three or more nodes and no negative coefficient",
        when=is_substantial,
        graphs=STARS,
    ),
    survives="The proof adds one clique star inequality for each clique, which counts a node twice "
    "where two cliques meet the same branch. If no branch meets two cliques, the proof goes through.",
)
claim(
    "thm-4.8:repaired",
    "They are valid if no branch meets two cliques.",
    valid(
        liftings(family.PrintedLiftedStarTree),
        when={
            "no branch meets two cliques": lambda p, H: family.meets_no_two(H.branches, H.cliques)
        },
    ),
    graphs=after_small_graphs(STARS),
    measures=branch_count,
)
claim(
    "thm-4.9",
    "Terminal tree inequalities (16) are valid.",
    valid(family.TerminalTree),
    measures=leaf_count,
)


def trees_between_terminals(p: VertexSeparator) -> Iterator[nx.Graph]:
    """The trees of G whose leaves are all terminals."""
    for edges in subsets(p.edges, 2, len(p.nodes) - 1):
        ends = [v for edge in edges for v in edge]
        if len(set(ends)) == len(edges) + 1 and all(ends.count(v) != 1 for v in p.x):
            yield from filter(nx.is_tree, [nx.Graph(list(edges))])


def pieces(p: VertexSeparator, tree: nx.Graph) -> list[Inequality]:
    """The inequalities of the terminal trees that result from cutting `tree` at its terminals."""
    parts = nx.connected_components(nx.restricted_view(tree, p.terminals, []))
    return [family.TerminalTree(p, tree.edges(part)).inequality() for part in parts]


def follows_from_others(facts: Facts, tree: nx.Graph) -> Failure | None:
    p, q = facts.problem, len(facts.problem.terminals & tree.nodes)
    row = total((tree.degree[v] - 1) * p.x[v] for v in p.x if v in tree) >= q - 1
    rows = pieces(p, tree)
    summed = total(r.lhs for r in rows) >= sum(r.rhs for r in rows)
    if len(rows) >= 2 and facts.space.row(summed) == facts.space.row(row):
        return None
    reason = "It is not a sum of the inequalities of smaller trees."
    return Failure(reason, witness_text(tuple(tree.edges)), row)


claim(
    "remark-4.1",
    "If a terminal of the tree is not a leaf, (16) follows from other terminal tree inequalities.",
    each(
        trees_between_terminals,
        follows_from_others,
        {"some terminal is not a leaf": lambda p, H: any(d > 1 for _, d in H.degree(p.terminals))},
    ),
    graphs=replace(PAPER.defaults["graphs"], max_nodes=8),
    reading="Terminals have no variable, and q counts all of them. To be dominated is to be the sum "
    "of the inequalities of the pieces between the terminals.",
)
claim(
    "thm-4.10",
    "Lifted terminal tree inequalities are valid.",
    valid(
        liftings(family.PrintedLiftedTerminalTree),
        when={
            "R is a tree whose leaves are its terminals": lambda p, R: (
                f"q = {leaf_count(p, R)['q']}"
            ),
            "each W lies across the leaf branches of one node v, with at most one node on each": has_centres,
        }
        | CLIQUES,
    ),
    reading=DISJOINT,
    severity="error",
    place="section 4.7",
    preferred=Preferred(
        "a tree that is no star, cliques of three or more nodes and no negative coefficient",
        when=lambda p, R: is_substantial(p, R) and sum(d >= 3 for d in R.degrees.values()) >= 2,
        graphs=FORKS,
    ),
    survives="The fault is that of Theorem 4.8, on whose proof this one rests. If no leaf branch "
    "meets two cliques, no counterexample is found.",
)
claim(
    "thm-4.10:repaired",
    "They are valid if no leaf branch meets two cliques.",
    valid(
        liftings(family.PrintedLiftedTerminalTree),
        when={
            "no leaf branch meets two cliques": lambda p, R: (
                len(R.cliques) == 1 or family.meets_no_two(R.leaf_branches(), R.cliques)
            )
        },
    ),
    graphs=after_small_graphs(FORKS),
    measures=leaf_count,
)
