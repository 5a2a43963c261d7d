"""Blossoms."""

from collections.abc import Iterator
from typing import Any

from facetlab.inequalities.base import Family
from facetlab.inequalities.matching import Blossom, Degree
from facetlab.problems import Matching
from facetlab.separation.base import Point, by_members, separator
from facetlab.separation.networks import SINK, Network

degrees = by_members(Degree, slow=True)


def _slack(problem: Matching, point: Point) -> dict[Any, Any]:
    slack = dict.fromkeys(problem.nodes, 1)
    for edge, value in point.x.items():
        for v in edge:
            slack[v] -= value
    return slack


@separator(Blossom, exact=lambda p, point: min(_slack(p, point).values()) >= -point.tolerance)
def blossoms(problem: Matching, point: Point) -> Iterator[Family]:
    """The odd cuts of a Gomory-Hu tree (Padberg and Rao 1982); exact if no degree exceeds 1."""
    weights = {**point.x, **{(v, SINK): max(s, 0) for v, s in _slack(problem, point).items()}}
    sides = Network([*problem.nodes, SINK], weights, directed=False).gomory_hu_cuts(1)
    return Blossom.among(problem, ((problem.others(S) if SINK in S else S,) for S in sides))
