"""A problem's variables as the bits of an integer, which is how the generators build solutions."""

from typing import Any

from facetlab.models.instances import described
from facetlab.problems.base import Problem
from facetlab.problems.variables import Variables


def bit(p: Problem, x: Variables, key: Any) -> int:
    """The integer that has only the bit of one variable."""
    return 1 << described(p).column[next(iter(x[key].terms))]


def arc_bits(p: Problem, x: Variables) -> list[dict[int, int]]:
    """The bit of the variable of each edge, by the places of its ends."""
    return [{p.place[v]: bit(p, x, (u, v)) for v in p.graph[u]} for u in p.nodes]


def neighbour_masks(p: Problem) -> list[int]:
    """The neighbours of each node, as bits by their places."""
    return [sum(1 << p.place[v] for v in p.graph[u]) for u in p.nodes]
