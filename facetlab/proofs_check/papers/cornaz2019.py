"""Cornaz, Magnouche, Mahjoub and Martin (2019), section 4: the polytope."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import Any

import networkx as nx

from facetlab.enumeration.combinatorics import partitions, ring, subsets
from facetlab.enumeration.isomorphism import all_graphs, up_to_symmetry
from facetlab.inequalities import vertex_separator as family
from facetlab.inequalities.bounds import Bound
from facetlab.problems import VertexSeparator
from facetlab.proofs_check.assertions import (
    facet_if,
    facet_only_if,
    formulates,
    full_dimensional,
    valid,
)
from facetlab.proofs_check.papers.paper import Paper, lower_bounds, upper_bounds
from facetlab.proofs_check.ranges import Constructed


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


def assumptions(problem: VertexSeparator) -> bool:
    """Assumptions 2 to 4. The problem itself refuses adjacent terminals."""
    on_paths = {v for (path,) in family.TerminalPath.candidates(problem) for v in path}
    return (
        all(len(terminals_at(problem, v)) <= 1 for v in problem.x)
        and on_paths.issuperset(problem.x)
        and nx.is_connected(problem.graph)
    )


def terminals_at(problem: VertexSeparator, v: Any) -> frozenset[Any]:
    """The terminals that are adjacent to v."""
    return problem.terminals.intersection(problem.graph[v])


PAPER = Paper(
    "cornaz2019",
    "Cornaz, Magnouche, Mahjoub, Martin: The multi-terminal vertex separator problem. The preprint "
    "of 16 September 2018 (hal-02186511v1), not the version in Discrete Applied Mathematics 256",
).section(
    instances=lambda graph: VertexSeparator(graph, graph.graph["terminals"]),
    assumes=assumptions,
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
    paths = family.TerminalPath.members(problem)
    return not any(len(member.path) == 4 and v in member.path for member in paths)


PAPER.facet_iff(
    "thm-4.3", "x_v >= 0", "v is on no terminal path of two nodes", lower_bounds, on_no_short_path
)


def path_conditions(problem: VertexSeparator, member: family.TerminalPath) -> bool:
    inner, outside = set(member.path[1:-1]), problem.others(problem.terminals, member.path)
    minimal = all(problem.is_feasible({v, *outside}) for v in inner)
    return minimal and not any(
        terminals_at(problem, w).difference(member.path)
        and len(inner & problem.graph[w].keys()) >= 2
        for w in outside
    )


PAPER.facet_iff(
    "thm-4.4",
    "A terminal path inequality",
    "the path is minimal and no other node is adjacent to two of its nodes and to a third terminal",
    family.TerminalPath,
    path_conditions,
)
claim("thm-4.5", "Star tree inequalities (8) are valid.", valid(family.StarTree))
claim("claim-4.1", "Inequalities (9) are valid.", valid(family.StarTreeEveryBranch))
claim("claim-4.2", "Inequalities (10) are valid.", valid(family.StarTreeOneBranch))


def star_conditions(
    problem: VertexSeparator, star: family.StarTree, repaired: bool = False
) -> bool:
    nodes, leaves = [star.root, *star.inner], {branch[-1] for branch in star.branches}
    acyclic = [*nodes, *leaves] if repaired else nodes
    return (
        all(terminals_at(problem, v) <= leaves for v in nodes)
        and len(problem.E(acyclic)) == len(acyclic) - 1
        and not any(star.meets_a_branch_twice(w) for w in star.outsiders())
        and not any(star.meets_every_branch(w) for w in star.outsiders())
        and all(len(branch) > 2 for branch in star.branches)
    )


PAPER.facet_iff(
    "thm-4.6",
    "A star tree inequality",
    "conditions (a)-(e) hold",
    family.StarTree,
    star_conditions,
    reading="V(H) holds the non-terminals of H, as the notation of section 1 has it. "
    "The root is a node of every branch, and q may be 2.",
)
claim(
    "thm-4.6:if:repaired",
    "They suffice if (b) is about the subgraph induced by all nodes of H, its terminals included.",
    facet_if(family.StarTree, when=lambda p, star: star_conditions(p, star, repaired=True)),
)
claim(
    "thm-4.6:only-if:repaired",
    "With that form of (b), they are necessary if there are at least three branches.",
    facet_only_if(
        family.StarTree,
        when=lambda p, star: len(star.branches) < 3 or star_conditions(p, star, repaired=True),
    ),
)
claim("thm-4.7", "Clique star inequalities (14) are valid.", valid(family.CliqueStar))
claim(
    "thm-4.8", "Lifted star tree inequalities (15) are valid.", valid(family.PrintedLiftedStarTree)
)
claim(
    "thm-4.8:repaired",
    "They are valid if no branch meets two cliques.",
    valid(family.LiftedStarTree),
)
claim("thm-4.9", "Terminal tree inequalities (16) are valid.", valid(family.TerminalTree))
claim(
    "thm-4.10",
    "Lifted terminal tree inequalities are valid.",
    valid(family.PrintedLiftedTerminalTree),
)
claim(
    "thm-4.10:repaired",
    "They are valid if no leaf branch meets two cliques.",
    valid(family.LiftedTerminalTree),
)

CYCLES = PAPER.section(
    graphs=Constructed("terminal cycles, with a chord or one more node,", cycles_with_a_node, 16),
    reading="A cycle has at least 3 nodes, since the graph is simple.",
)
CYCLES.claim("thm-4.11", "Terminal cycle inequalities (18) are valid.", valid(family.TerminalCycle))


def cycle_conditions(
    problem: VertexSeparator, member: family.TerminalCycle, repaired: bool = False
) -> bool:
    cycle, q = member.cycle, len(member.cycle)
    covers = [
        set(cover)
        for cover in combinations(cycle, (q + 1) // 2)
        if all(u in cover or v in cover for u, v in ring(cycle))
    ]

    def fits(w: Any) -> bool:
        near = problem.graph[w].keys() & cycle
        if repaired:
            near -= {v for v, terminal in member.branches if terminal in problem.graph[w]}
        return any(len(near - cover) <= (0 if terminals_at(problem, w) else 1) for cover in covers)

    outside = problem.others(problem.terminals, cycle)
    return q % 2 == 1 and len(problem.E(cycle)) == q and all(map(fits, outside))


CYCLES.facet_iff(
    "thm-4.12",
    "A terminal cycle inequality",
    "conditions (a)-(d) hold",
    family.TerminalCycle,
    cycle_conditions,
)
CYCLES.claim(
    "thm-4.12:only-if:repaired",
    "They are necessary if, in (c), C' leaves out the node of C that shares its terminal with w.",
    facet_only_if(family.TerminalCycle, when=lambda p, C: cycle_conditions(p, C, repaired=True)),
)
CYCLES.claim(
    "thm-4.12:if:repaired",
    "With that form of (c), they are still sufficient.",
    facet_if(family.TerminalCycle, when=lambda p, C: cycle_conditions(p, C, repaired=True)),
)
claim(
    "thm-4.13",
    "Extended terminal cycle inequalities (19) are valid.",
    valid(family.PrintedExtendedTerminalCycle),
    reading="A node of the cycle may have any number of branches, and there are at least two.",
)
claim(
    "thm-4.13:repaired",
    "They are valid if at least two nodes of the cycle have branches.",
    valid(family.ExtendedTerminalCycle),
)
