"""Cuts between the root and a terminal, on edges and on arcs."""

from collections.abc import Iterator

from facetlab.inequalities.base import Family
from facetlab.inequalities.steiner_tree import SteinerCut
from facetlab.problems import SteinerTree
from facetlab.separation.base import Point, Separator
from facetlab.separation.networks import Network

_CREEP = 2.0**-24


def root_cuts(kind: type[SteinerCut]) -> Separator:
    """A minimum cut for each terminal. In floats, a tiny weight on all arcs favours short cuts."""

    def find(problem: SteinerTree, point: Point) -> Iterator[Family]:
        x = {e: point.x[e] + _CREEP for e in problem.edges} if point.tolerance else point.x
        network = Network(problem.nodes, x, problem.directed)
        exactly = Network(problem.nodes, point.x, problem.directed)
        for t in problem.ordered(problem.terminals - {problem.root}):
            if point.below(exactly.flow(problem.root, t), 1):
                value, side = network.min_cut(problem.root, t)
                side = side if point.below(value, 1) else exactly.min_cut(problem.root, t)[1]
                yield kind(problem, frozenset(problem.others(side)))

    return Separator((kind,), find, exact=True)


steiner_cuts = root_cuts(SteinerCut)
