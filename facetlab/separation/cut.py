"""Cycle inequalities."""

from collections.abc import Iterator
from itertools import pairwise

from facetlab.inequalities.base import Family
from facetlab.inequalities.cut import Cycle
from facetlab.problems import Cut
from facetlab.separation.base import Point, separator
from facetlab.separation.networks import odd_closed_walks


@separator(Cycle, exact=True)
def cycles(problem: Cut, point: Point) -> Iterator[Family]:
    """Shortest closed walks with an odd number of edges in F (Barahona and Mahjoub 1986)."""
    x = {edge: point.x[edge] for edge in problem.edges}
    for walk in odd_closed_walks(problem.nodes, {edge: 1 - value for edge, value in x.items()}, x):
        F = [(u, v) for (u, before), (v, after) in pairwise(walk) if before != after]
        yield from Cycle.among(problem, [([v for v, _ in walk[1:]], F)])
