"""Covers."""

from collections.abc import Iterator

from facetlab.inequalities.base import Family
from facetlab.inequalities.knapsack import Capacity, Cover
from facetlab.problems import Knapsack
from facetlab.separation.base import Point, by_members, separator

capacity = by_members(Capacity, slow=True)


@separator(Cover)
def covers(problem: Knapsack, point: Point) -> Iterator[Family]:
    """The first cover among the items in order of (1 - x) / weight."""
    items = [i for i in point.x if problem.weights[i] > 0]
    items.sort(key=lambda i: (1 - point.x[i]) / problem.weights[i])
    prefixes = ((items[: count + 1],) for count in range(len(items)))
    for cover in Cover.among(problem, prefixes):
        yield cover
        return
