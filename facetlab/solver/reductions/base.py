"""`Reduced`: what a presolve leaves, and the loop that Steiner trees and connected subgraphs share."""

from collections.abc import Callable, Iterable
from itertools import count
from math import inf, lcm
from typing import Any, NamedTuple, Self

import networkx as nx
import numpy as np

from facetlab.algebra.expressions import Expression
from facetlab.algebra.numbers import Number
from facetlab.models.instances import Instance
from facetlab.models.parts import Part, Problems
from facetlab.solver.formulations.base import Formulation
from facetlab.solver.reductions.dual_ascent import Digraph, dual_ascent
from facetlab.solver.task import Ones
from facetlab.solver.trees import Stop

_STALLS = 3


class Reduced(NamedTuple):
    """The optimum is the better of `best` and what `restore` makes of the optimum of `problem`.

    There is no `problem` if nothing is left. `bound` is a lower bound on what is.
    """

    problem: Instance | None
    costs: Expression
    restore: Callable[[Ones], Ones] = frozenset
    best: Ones | None = None
    bound: float = -inf
    formulation: Formulation | None = None


class Reduction(Part[Reduced]):
    """A function of a problem, costs and a `Stop`. It `chooses` if it brings its own formulation."""

    _home = "facetlab.solver.reductions"

    def __init__(self, function: Callable[..., Reduced], problems: Problems, chooses: bool) -> None:
        super().__init__(function, problems)
        self.chooses = chooses


def reduction(
    *problems: Any, chooses: bool = False
) -> Callable[[Callable[..., Reduced]], Reduction]:
    """Declare the `Reduction` of some built-in `problems`."""
    return lambda function: Reduction(function, problems, chooses)


def common_denominator(costs: Iterable[Number]) -> int:
    """The factor that makes `costs` whole."""
    return lcm(*(cost.denominator for cost in costs))


class Shrinking:
    """A `graph` with whole costs that keeps a solution better than `best`, if there is one.

    A solution is a tuple of the original problem's variables. `least` is the cost of `best`.
    """

    def __init__(self, graph: nx.Graph) -> None:
        self.graph = graph
        self.best: tuple[Any, ...] | None = None
        self.least: Any = inf
        self.bound = -inf

    def offer(self, cost: Any, solution: Iterable[Any] | None) -> None:
        """Keep `solution` if it is the best so far."""
        if cost < self.least and solution is not None:
            self.least, self.best = cost, tuple(solution)

    def simplify(self) -> None:
        """Apply the basic reductions until none applies."""
        raise NotImplementedError

    def bottleneck_tests(self, stop: Stop) -> None:
        """Delete edges that a detour makes useless."""
        raise NotImplementedError

    def construct(self) -> None:
        """Offer the solutions of a heuristic."""
        raise NotImplementedError

    def restricted(self, nodes: list[Any]) -> Self:
        """A copy with only `nodes`, and no solution yet."""
        raise NotImplementedError

    def arborescence(self, turn: int) -> tuple[Digraph, int]:
        """The same as a Steiner arborescence problem, and what to add to its costs.

        Its first nodes are those of `graph`, in order, and its first arcs are `arcs`.
        """
        raise NotImplementedError

    def arcs(self) -> tuple[np.ndarray, np.ndarray]:
        """The tails and heads by place: of the arcs, or of the edges and then of their reverses."""
        place = {v: i for i, v in enumerate(self.graph)}
        ends = np.array([(place[u], place[v]) for u, v in self.graph.edges], np.int64).reshape(
            -1, 2
        )
        ends = ends if self.graph.is_directed() else np.vstack([ends, ends[:, ::-1]])
        return ends[:, 0], ends[:, 1]

    def shrink(self, stop: Stop, depth: int = 2) -> None:
        """Alternate the tests with dual ascent, until the graph is empty or hardly changes.

        It calls itself on a part of the graph to find good solutions, down to `depth` levels.
        """
        stalls = 0
        for turn in count():
            self.simplify()
            if not self.graph or stalls >= (_STALLS if depth == 2 else 1) or (turn and stop()):
                return

            # The bottleneck tests are slow, so they run only where dual ascent removes little.
            before = self.graph.number_of_edges()
            self.fix_by_ascent(turn, stop, depth)
            if self.graph.number_of_edges() > 0.9 * before:
                self.simplify()
                self.bottleneck_tests(stop)
            stalls += self.graph.number_of_edges() > 0.98 * before

    def fix_by_ascent(self, turn: int, stop: Stop, depth: int) -> None:
        """Find a solution among the nodes that tight arcs reach; delete what no better one can use."""
        # Dual ascent gives a lower bound, and reduced costs from the root and to the terminals.
        digraph, offset = self.arborescence(turn)
        ascent, nodes, edges = dual_ascent(digraph), list(self.graph), list(self.graph.edges)
        down, up = ascent.distances()

        # The nodes that the root reaches at no reduced cost are likely to hold a good solution.
        tight = self.restricted([v for v, distance in zip(nodes, down) if not distance])
        tight.construct()
        if depth and not stop():
            tight.shrink(stop, depth - 1)
        self.offer(tight.least, tight.best)
        self.bound = max(self.bound, ascent.bound + offset)

        # A better solution has reduced costs of at most the gap between the two bounds.
        # Sums below 2^52 are exact in floats. Beyond, differences of 10^-13 of them are given up.
        scale = ascent.bound + abs(offset)
        gap = self.least - offset - ascent.bound - (0.5 if scale < 2**52 else scale * 1e-13)

        # So an arc or a node goes if each way through it costs more, and an edge if both arcs do.
        useless = down[digraph.tails] + ascent.reduced + up[digraph.heads] > gap
        ways = 1 if self.graph.is_directed() else 2
        gone = useless[: ways * len(edges)].reshape(ways, len(edges)).all(axis=0)
        self.graph.remove_edges_from(edges[i] for i in np.flatnonzero(gone))
        self.graph.remove_nodes_from(v for v, length in zip(nodes, down + up) if length > gap)
