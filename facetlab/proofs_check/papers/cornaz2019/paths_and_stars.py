"""Cornaz, Magnouche, Mahjoub and Martin (2019), sections 4.1-4.4: bounds, paths and stars."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality
from facetlab.enumeration.combinatorics import partitions, subsets
from facetlab.enumeration.isomorphism import all_graphs, up_to_symmetry
from facetlab.inequalities import vertex_separator as family
from facetlab.inequalities.base import witness_text
from facetlab.inequalities.bounds import Bound
from facetlab.problems import VertexSeparator
from facetlab.proofs_check.conjectures.assertions import (
    facet_if,
    facet_only_if,
    formulates,
    full_dimensional,
    valid,
)
from facetlab.proofs_check.conjectures.claims import Preferred
from facetlab.proofs_check.conjectures.ranges.graphs import Constructed
from facetlab.proofs_check.papers.cornaz2019 import CITATION
from facetlab.proofs_check.papers.paper import lower_bounds, shown, upper_bounds


def with_terminals(core: nx.Graph, attached: Any) -> nx.Graph:
    """`core` with a new terminal for each set in `attached`, adjacent to that set."""
    graph = nx.Graph(core, terminals=range(len(core), len(core) + len(attached)))
    graph.add_edges_from((t, v) for t, nodes in enumerate(attached, len(core)) for v in nodes)
    return graph


@cache
def terminal_graphs(max_nodes: int) -> list[nx.Graph]:
    """Connected graphs in which terminals are not adjacent and share no neighbour."""
    graphs = []
    for n in range(2, max(5, max_nodes // 2) + 1):
        choices = [p for used in subsets(range(n), 2) for p in partitions(sorted(used))]
        choices = [parts for parts in choices if 2 <= len(parts) <= max_nodes - n]
        for core in all_graphs(n):
            for parts in up_to_symmetry(core, choices, lambda parts: [("t", V) for V in parts]):
                graphs.append(with_terminals(core, parts))
    return list(filter(nx.is_connected, graphs))


def terminals_at(problem: VertexSeparator, v: Any) -> frozenset[Any]:
    """The terminals that are adjacent to v."""
    return problem.terminals.intersection(problem.graph[v])


def all_on_paths(problem: VertexSeparator) -> bool:
    """Assumption 3."""
    missing = set(problem.x)
    for (path,) in family.TerminalPath.candidates(problem):
        missing.difference_update(path)
        if not missing:
            return True
    return False


def branch_count(problem: VertexSeparator, member: Any) -> dict[str, int]:
    """The q of a witness with branches."""
    return {"q": len(member.branches)}


ON_PATHS = "Assumption 3: each non-terminal lies on a terminal path"
ASSUMPTIONS = {
    "Assumption 1: no edge joins two terminals": lambda p: not p.E(p.terminals),
    "Assumption 2: no node is adjacent to two terminals": lambda p: all(
        len(terminals_at(p, v)) <= 1 for v in p.x
    ),
    ON_PATHS: all_on_paths,
    "Assumption 4: G is connected": lambda p: nx.is_connected(p.graph),
}
PAPER = CITATION.continued(
    instances=lambda graph: VertexSeparator(graph, graph.graph["terminals"]),
    standing=ASSUMPTIONS,
    graphs=Constructed(
        "graphs that meet Assumptions 1-4, in which 5 nodes or half the limit may be non-terminals,",
        terminal_graphs,
        10,
    ),
)
claim = PAPER.claim

claim(
    "eq-6", "The terminal path inequalities formulate the problem.", formulates(family.TerminalPath)
)
claim("thm-4.1", "The polytope is full-dimensional.", full_dimensional())
claim("thm-4.2", "x_v <= 1 defines a facet.", facet_if(upper_bounds))


def on_no_short_path(problem: VertexSeparator, bound: Bound) -> bool:
    (v,) = bound.variable.indices
    own = terminals_at(problem, v)
    return not (own and any(terminals_at(problem, u) - own for u in problem.graph[v]))


SHORT_PATH = "v is on no terminal path of two nodes"
PAPER.facet_iff("thm-4.3", "x_v >= 0", SHORT_PATH, lower_bounds, {SHORT_PATH: on_no_short_path})


def is_minimal(problem: VertexSeparator, member: family.TerminalPath) -> bool:
    outside = problem.others(problem.terminals, member.path)
    return all(problem.is_feasible({v, *outside}) for v in member.path[1:-1])


def has_no_third_way(problem: VertexSeparator, member: family.TerminalPath) -> bool:
    return not any(
        terminals_at(problem, w).difference(member.path)
        and len(problem.graph[w].keys() & member.path[1:-1]) >= 2
        for w in problem.others(problem.terminals, member.path)
    )


PAPER.facet_iff(
    "thm-4.4",
    "A terminal path inequality",
    "the path is minimal and no other node is adjacent to two of its nodes and to a third terminal",
    family.TerminalPath,
    {
        "(a) the path holds no shorter terminal path": is_minimal,
        "(b) no other node is adjacent to two of its nodes and to a third terminal": has_no_third_way,
    },
)

STARS = PAPER.section(measures=branch_count)
STARS.claim("thm-4.5", "Star tree inequalities (8) are valid.", valid(family.StarTree))


def stars_and_nodes(problem: VertexSeparator) -> Iterator[tuple[family.StarTree, Any]]:
    """Each star tree H, with each non-terminal w outside it."""
    for star in family.StarTree.members(problem):
        yield from ((star, w) for w in problem.others(problem.terminals, *star.branches))


def with_the_node(problem: VertexSeparator, pair: tuple[family.StarTree, Any]) -> Inequality:
    """(9), which is also (10)."""
    star, w = pair[0].inequality(), pair[1]
    return star.lhs + problem.x[w] >= star.rhs + 1


OUTSIDER = {"w is adjacent to a terminal outside H": lambda p, Hw: Hw[1] in Hw[0].outsiders()}
EVERY_BRANCH = {
    "w is adjacent to an inner node of each branch": lambda p, Hw: Hw[0].meets_every_branch(Hw[1])
}
ONE_BRANCH = {
    "w is adjacent to two nodes of one branch": lambda p, Hw: Hw[0].meets_a_branch_twice(Hw[1])
}
claim(
    "claim-4.1",
    "Inequalities (9) are valid.",
    valid(stars_and_nodes, with_the_node, EVERY_BRANCH | OUTSIDER),
)
claim(
    "claim-4.2",
    "Inequalities (10) are valid.",
    valid(stars_and_nodes, with_the_node, ONE_BRANCH | OUTSIDER),
)


def leaves(star: family.StarTree) -> set[Any]:
    """T(H)."""
    return {branch[-1] for branch in star.branches}


def sees_only_its_leaves(problem: VertexSeparator, star: family.StarTree) -> bool:
    own = leaves(star)
    return all(terminals_at(problem, v) <= own for v in [star.root, *star.inner])


def induces_a_tree(problem: VertexSeparator, nodes: list[Any]) -> str:
    """For `nodes` that are known to be connected."""
    edges = len(problem.E(nodes))
    return shown(edges == len(nodes) - 1, f"{len(nodes)} nodes, {edges} edges")


def star_conditions(acyclic: dict[str, Any]) -> dict[str, Any]:
    """Those of Theorem 4.6, with `acyclic` as (b)."""
    return {
        "(a) no node of H is adjacent to a terminal outside H": sees_only_its_leaves,
        **acyclic,
        "(c) no node outside H joins a further terminal to two nodes of one branch": (
            lambda p, H: not any(map(H.meets_a_branch_twice, H.outsiders()))
        ),
        "(d) no node outside H joins a further terminal to an inner node of every branch": (
            lambda p, H: not any(map(H.meets_every_branch, H.outsiders()))
        ),
        "(e) every branch has an inner node": lambda p, H: shown(
            all(len(branch) > 2 for branch in H.branches), f"they are {witness_text(set(H.inner))}"
        ),
    }


PRINTED = star_conditions(
    {
        "(b) the non-terminals of H induce no cycle": lambda p, H: induces_a_tree(
            p, [H.root, *H.inner]
        )
    }
)
REPAIRED = star_conditions(
    {
        "(b) the nodes of H, terminals included, induce no cycle": lambda p, H: induces_a_tree(
            p, [H.root, *H.inner, *leaves(H)]
        )
    }
)
STARS.facet_iff(
    "thm-4.6",
    "A star tree inequality",
    "conditions (a)-(e) hold",
    family.StarTree,
    PRINTED,
    place="section 4.3",
    sufficient={
        "severity": "notation",
        "reading": "V(H) holds the non-terminals of H, as in (8) and in the definition of a star "
        "tree. The root is a node of every branch.",
        "preferred": Preferred("q >= 3", when=lambda p, H: len(H.branches) >= 3),
        "survives": "Condition (b) overlooks a second edge from H to one of its own terminals. With "
        "V(H) ∪ T(H) in the place of V(H) there, no counterexample is found.",
    },
    necessary={
        "severity": "boundary",
        "reading": "q may be 2: section 4.3 calls a terminal path a star tree with two terminals, "
        "and q >= 3 is first asked in section 4.4.",
        "survives": "With three or more branches, no counterexample is found. With two, the "
        "inequality is that of a terminal path, whose facets Theorem 4.4 characterises.",
    },
)
STARS.claim(
    "thm-4.6:if:repaired",
    "They suffice if (b) is about the subgraph induced by all nodes of H, its terminals included.",
    facet_if(family.StarTree, when=REPAIRED),
)
STARS.claim(
    "thm-4.6:only-if:repaired",
    "With at least three branches they are necessary, even if (b) takes in the terminals of H.",
    facet_only_if(
        family.StarTree,
        when=REPAIRED,
        given={"H has at least three branches": lambda p, H: len(H.branches) >= 3},
    ),
)
STARS.claim("thm-4.7", "Clique star inequalities (14) are valid.", valid(family.CliqueStar))
