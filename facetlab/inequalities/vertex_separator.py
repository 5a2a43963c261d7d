"""The families of Cornaz, Magnouche, Mahjoub and Martin (2019).

A branch is a path whose last node is its only terminal.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

import networkx as nx

from facetlab.algebra.expressions import Inequality, total
from facetlab.enumeration.combinatorics import cycles, packings, paths, subsets
from facetlab.inequalities.base import (
    Edges,
    Family,
    NodeSets,
    OneNode,
    Path,
    Paths,
    are_disjoint,
    is_clique,
    require,
    require_cycle,
)
from facetlab.inequalities.partitions import half_up
from facetlab.models.graphs import Node
from facetlab.problems import VertexSeparator

PAPER = "Cornaz et al. 2019"


class SeparatorFamily(Family):
    problems = (VertexSeparator,)

    def require_branches(self, branches: Paths, least: int) -> None:
        """Require branches that share no node after their first."""
        terminals = self.problem.terminals
        require(len(branches) >= least, f"at least {least} branches")
        ending = all(len(b) >= 2 and terminals.intersection(b) == {b[-1]} for b in branches)
        require(ending, "branches that run from a non-terminal to their only terminal")
        starts = {branch[0] for branch in branches}
        require(are_disjoint([starts, *(branch[1:] for branch in branches)]), "disjoint branches")


class TerminalPath(SeparatorFamily):
    """x(P) ≥ 1 for the inner nodes P of a path between two terminals."""

    name, citation = "terminal-path", f"{PAPER}, (6)"
    path: Path

    def validate(self) -> None:
        ends = {self.path[0], self.path[-1]}
        only_ends = len(ends) == 2 and self.problem.terminals.intersection(self.path) == ends
        require(only_ends, "a path whose two ends are its only terminals")

    def inequality(self) -> Inequality:
        return self.problem.x(self.path[1:-1]) >= 1

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        for s, t in combinations(problem.ordered(problem.terminals), 2):
            yield from ((path,) for path in paths(problem.graph, s, t, frozenset(problem.x)))


class StarTree(SeparatorFamily):
    """x(H - r) + (q - 1) x_r ≥ q - 1 for q branches from one root r."""

    name, citation = "star-tree", f"{PAPER}, (8)"
    branches: Paths

    @property
    def root(self) -> Node:
        return self.branches[0][0]

    @property
    def inner(self) -> list[Node]:
        """V(H) without the root."""
        return [v for branch in self.branches for v in branch[1:-1]]

    def validate(self) -> None:
        self.require_branches(self.branches, 2)
        require(all(branch[0] == self.root for branch in self.branches), "one root")

    def inequality(self) -> Inequality:
        x, q = self.problem.x, len(self.branches)
        return x(self.inner) + (q - 1) * x[self.root] >= q - 1

    def outsiders(self) -> list[Node]:
        """The non-terminals outside H that are adjacent to a terminal outside H."""
        problem = self.problem
        spare = problem.terminals.difference(branch[-1] for branch in self.branches)
        outside = problem.others(problem.terminals, *self.branches)
        return [w for w in outside if not spare.isdisjoint(problem.graph[w])]

    def meets_every_branch(self, w: Node) -> bool:
        """Whether w is adjacent to an inner node of each branch."""
        return all(self.problem.graph[w].keys() & branch[1:-1] for branch in self.branches)

    def meets_a_branch_twice(self, w: Node) -> bool:
        """Whether w is adjacent to two nodes of one branch, of which the root may be one."""
        return any(len(self.problem.graph[w].keys() & b[:-1]) >= 2 for b in self.branches)

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        return ((branches,) for root in problem.x for branches in _fans(problem, [root]))


class _StarTreeAndNode(StarTree):
    """x(H - r) + (q - 1) x_r + x_w ≥ q."""

    node: OneNode

    def validate(self) -> None:
        super().validate()
        require(self.node in self.outsiders(), "a node outside H, next to a terminal outside H")

    def inequality(self) -> Inequality:
        star = super().inequality()
        return star.lhs + self.problem.x[self.node] >= star.rhs + 1

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        return ((star.branches, w) for star in StarTree.members(problem) for w in star.outsiders())


class StarTreeEveryBranch(_StarTreeAndNode):
    """A star tree, and a node that joins a further terminal to every branch."""

    name, citation = "star-tree-every-branch", f"{PAPER}, (9)"

    def validate(self) -> None:
        super().validate()
        require(self.meets_every_branch(self.node), "a neighbour of the node inside each branch")


class StarTreeOneBranch(_StarTreeAndNode):
    """A star tree, and a node that joins a further terminal to two nodes of one branch."""

    name, citation = "star-tree-one-branch", f"{PAPER}, (10)"

    def validate(self) -> None:
        super().validate()
        require(self.meets_a_branch_twice(self.node), "two neighbours of the node on one branch")


class CliqueStar(SeparatorFamily):
    """x(Q) ≥ q - 1 for q ≥ 3 branches that start from the nodes of a clique."""

    name, citation = "clique-star", f"{PAPER}, (14)"
    branches: Paths

    def validate(self) -> None:
        self.require_branches(self.branches, 3)
        require(is_clique(self.problem, (b[0] for b in self.branches)), "starts that form a clique")

    def inequality(self) -> Inequality:
        nodes = [v for branch in self.branches for v in branch[:-1]]
        return self.problem.x(nodes) >= len(self.branches) - 1

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        for clique in nx.enumerate_all_cliques(problem.graph.subgraph(problem.x)):
            if len(clique) >= 3:
                fans = _fans(problem, problem.ordered(clique), once=True)
                yield from ((fan,) for fan in fans if len(fan) == len(clique))


class PrintedLiftedStarTree(StarTree):
    """A star tree whose root loses |W| - 1 for each of some disjoint branch cliques W."""

    name, citation, sound = "lifted-star-tree:printed", f"{PAPER}, (15)", False
    cliques: NodeSets

    def validate(self) -> None:
        super().validate()
        require(self.cliques and are_disjoint(self.cliques), "one or more disjoint cliques")
        fit = all(_is_branch_clique(self.problem, W, self.branches) for W in self.cliques)
        require(fit, "cliques whose nodes lie inside different branches")

    def inequality(self) -> Inequality:
        star, alpha = super().inequality(), sum(len(W) - 1 for W in self.cliques)
        return star.lhs - alpha * self.problem.x[self.root] >= star.rhs

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        for star in StarTree.members(problem):
            for cliques in packings(_branch_cliques(problem, star.branches)):
                yield star.branches, cliques


class LiftedStarTree(PrintedLiftedStarTree):
    """A lifted star tree in which no branch meets two cliques."""

    name, citation, sound = "lifted-star-tree", f"{PAPER}, (15), repaired", True

    def validate(self) -> None:
        super().validate()
        require(meets_no_two(self.branches, self.cliques), "that no branch meets two cliques")


class TerminalTree(SeparatorFamily):
    """Σ (d(v) - 1) x_v ≥ q - 1 for a tree whose q leaves are its terminals."""

    name, citation = "terminal-tree", f"{PAPER}, (16)"
    edges: Edges

    @property
    def degrees(self) -> Counter[Node]:
        return Counter(v for edge in self.edges for v in edge)

    def validate(self) -> None:
        require(self.edges and nx.is_tree(nx.Graph(list(self.edges))), "a tree")
        leaves = all((d == 1) == (v in self.problem.terminals) for v, d in self.degrees.items())
        require(leaves, "that the leaves are exactly the tree's terminals")

    def inequality(self) -> Inequality:
        x, degrees = self.problem.x, self.degrees
        q = sum(d == 1 for d in degrees.values())
        return total((degrees[v] - 1) * x[v] for v in x if v in degrees) >= q - 1

    def stars(self) -> dict[Node, list[tuple[Node, ...]]]:
        """For each node of degree 3 or more that has some, its leaf branches."""
        tree = nx.Graph(list(self.edges))
        stars: dict[Node, list[tuple[Node, ...]]] = {}
        for leaf in self.problem.ordered(self.problem.terminals & tree.nodes):
            branch = (*tree[leaf], leaf)
            while tree.degree[branch[0]] == 2:
                branch = (*tree[branch[0]].keys() - {branch[1]}, *branch)
            if tree.degree[branch[0]] > 2:
                stars.setdefault(branch[0], []).append(branch)
        return stars

    def leaf_branches(self) -> list[tuple[Node, ...]]:
        """Those of all nodes."""
        return [branch for star in self.stars().values() for branch in star]

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        """A tree is built once: by joining its terminals to it in order."""
        inner, terminals = frozenset(problem.x), problem.ordered(problem.terminals)

        def grown(edges: list[Any], used: frozenset[Node], last: Node) -> Iterator[Any]:
            yield (edges,)
            for terminal in terminals[terminals.index(last) + 1 :]:
                for start in problem.ordered(used & inner):
                    for path in paths(problem.graph, start, terminal, inner - used):
                        yield from grown([*edges, *pairwise(path)], used.union(path), terminal)

        for (path,) in TerminalPath.candidates(problem):
            yield from grown([*pairwise(path)], frozenset(path), path[-1])


class PrintedLiftedTerminalTree(TerminalTree):
    """A terminal tree in which each node is lifted by branch cliques of its own leaf branches."""

    name, citation, sound = "lifted-terminal-tree:printed", f"{PAPER}, Theorem 4.10", False
    cliques: NodeSets

    def centre(self, clique: Collection[Node]) -> list[Node]:
        """The node, if any, of whose leaf branches `clique` is a branch clique."""
        return [
            v for v, star in self.stars().items() if _is_branch_clique(self.problem, clique, star)
        ]

    def validate(self) -> None:
        super().validate()
        require(self.cliques and are_disjoint(self.cliques), "one or more disjoint cliques")
        require(all(map(self.centre, self.cliques)), "cliques across the leaf branches of a node")

    def inequality(self) -> Inequality:
        tree, x = super().inequality(), self.problem.x
        return tree.lhs - total((len(W) - 1) * x(self.centre(W)) for W in self.cliques) >= tree.rhs

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        for tree in TerminalTree.members(problem):
            cliques = [W for star in tree.stars().values() for W in _branch_cliques(problem, star)]
            yield from ((tree.edges, chosen) for chosen in packings(cliques) if chosen)


class LiftedTerminalTree(PrintedLiftedTerminalTree):
    """A lifted terminal tree in which no leaf branch meets two cliques."""

    name, citation, sound = "lifted-terminal-tree", f"{PAPER}, Theorem 4.10, repaired", True

    def validate(self) -> None:
        super().validate()
        apart = meets_no_two(self.leaf_branches(), self.cliques)
        require(apart, "that no branch meets two cliques")


class PrintedExtendedTerminalCycle(SeparatorFamily):
    """A cycle with branches. A node weighs the number of branches that start there, or else 1."""

    name, citation, sound = "extended-terminal-cycle:printed", f"{PAPER}, (19)", False
    cycle: Path
    branches: Paths

    def validate(self) -> None:
        require_cycle(self.problem, self.cycle)
        require(self.problem.terminals.isdisjoint(self.cycle), "a cycle of non-terminals")
        self.require_branches(self.branches, 2)
        leaving = all(set(self.cycle).intersection(b) == {b[0]} for b in self.branches)
        require(leaving, "branches that meet the cycle at their start only")

    def inequality(self) -> Inequality:
        x, starts = self.problem.x, Counter(branch[0] for branch in self.branches)
        on_branches = x(v for branch in self.branches for v in branch[1:-1])
        on_cycle = total(starts.get(v, 1) * x[v] for v in self.cycle)
        beta = len(self.branches) - len(starts)
        return on_cycle + on_branches >= half_up(len(starts)) + beta

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        for cycle in cycles(problem.graph, problem.x):
            yield from ((cycle, branches) for branches in _fans(problem, cycle))


class ExtendedTerminalCycle(PrintedExtendedTerminalCycle):
    """An extended terminal cycle whose branches do not all start at one node."""

    name, citation, sound = "extended-terminal-cycle", f"{PAPER}, (19), repaired", True

    def validate(self) -> None:
        super().validate()
        require(len({branch[0] for branch in self.branches}) >= 2, "two nodes with branches")


class TerminalCycle(ExtendedTerminalCycle):
    """x(C) ≥ ⌈q/2⌉ for a cycle of q nodes that are adjacent to different terminals."""

    name, citation = "terminal-cycle", f"{PAPER}, (18)"

    def validate(self) -> None:
        super().validate()
        starts = Counter(v for branch in self.branches for v in branch[:-1])
        require(starts == Counter(self.cycle), "one edge to a terminal from each node of the cycle")

    @classmethod
    def candidates(cls, problem: VertexSeparator) -> Iterable[Any]:
        for cycle in cycles(problem.graph, problem.x):
            fans = _fans(problem, cycle, once=True, through=frozenset())
            yield from ((cycle, branches) for branches in fans if len(branches) == len(cycle))


def _fans(
    problem: VertexSeparator,
    starts: Sequence[Node],
    once: bool = False,
    through: frozenset[Node] | None = None,
) -> Iterator[Paths]:
    """The sets of two or more disjoint branches from `starts`, which are used `once` or freely."""

    def extend(fan: Paths, terminals: list[Node], free: frozenset[Node]) -> Iterator[Paths]:
        if len(fan) >= 2:
            yield fan
        for i, terminal in enumerate(terminals):
            for start in starts:
                if not (once and any(branch[0] == start for branch in fan)):
                    for branch in paths(problem.graph, start, terminal, free):
                        yield from extend((*fan, branch), terminals[i + 1 :], free - set(branch))

    through = frozenset(problem.x) if through is None else through
    return extend((), problem.ordered(problem.terminals), through - set(starts))


def _is_branch_clique(
    problem: VertexSeparator, W: Collection[Node], branches: Sequence[Path]
) -> bool:
    met = sum(not set(branch[1:-1]).isdisjoint(W) for branch in branches)
    return met == len(W) >= 2 and is_clique(problem, W)


def _branch_cliques(problem: VertexSeparator, branches: Sequence[Path]) -> list[frozenset[Node]]:
    inner = [v for branch in branches for v in branch[1:-1]]
    return [W for W in subsets(inner, 2, len(branches)) if _is_branch_clique(problem, W, branches)]


def meets_no_two(branches: Sequence[Path], cliques: NodeSets) -> bool:
    """Whether none of `branches` meets two of `cliques`."""
    return all(sum(not W.isdisjoint(branch) for W in cliques) <= 1 for branch in branches)
