"""3-dicycles."""

from collections.abc import Iterator
from itertools import combinations

from facetlab.inequalities.base import Family
from facetlab.inequalities.linear_ordering import Dicycle
from facetlab.problems import LinearOrdering
from facetlab.separation.base import Point, separator


@separator(Dicycle, exact=True)
def dicycles(problem: LinearOrdering, point: Point) -> Iterator[Family]:
    """Each triple."""
    for u, v, w in combinations(problem.nodes, 3):
        value = point.x[u, v] + point.x[v, w] - point.x[u, w]
        if point.below(1, value) or point.below(value, 0):
            yield Dicycle(problem, (u, v, w) if value > 1 else (w, v, u))
