"""Cuts between the root and a terminal, on edges and on arcs."""

from collections.abc import Iterator, Mapping
from typing import Any

from facetlab.inequalities.base import Family
from facetlab.inequalities.steiner_tree import SteinerCut
from facetlab.problems import SteinerTree
from facetlab.separation.base import Point, Real, Separator, Values
from facetlab.separation.networks import Network, Node

_CREEP = 2.0**-24


def starved_sets(
    problem: Any, point: Point, capacity: Values, demands: Mapping[Node, Real]
) -> Iterator[tuple[Node, frozenset[Node]]]:
    """Each node to which the root cannot send its demand, with its side of a minimum cut.

    In floats, a tiny weight on all arcs favours short cuts.
    """
    crept = {e: capacity[e] + _CREEP for e in problem.edges} if point.tolerance else capacity
    network = Network(problem.nodes, crept, problem.directed)
    exactly = Network(problem.nodes, capacity, problem.directed)
    for t, demand in demands.items():
        if t != problem.root and point.below(exactly.flow(problem.root, t), demand):
            value, side = network.min_cut(problem.root, t)
            side = side if point.below(value, demand) else exactly.min_cut(problem.root, t)[1]
            yield t, frozenset(problem.others(side))


def root_cuts(kind: type[SteinerCut]) -> Separator:
    """A minimum cut for each terminal."""

    def find(problem: SteinerTree, point: Point) -> Iterator[Family]:
        demands = dict.fromkeys(problem.ordered(problem.terminals), 1)
        return (kind(problem, U) for _, U in starved_sets(problem, point, point.x, demands))

    return Separator((kind,), find, exact=True)


steiner_cuts = root_cuts(SteinerCut)
