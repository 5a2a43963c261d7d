"""Points, projections and generators of a polyhedron that is known only through its minima."""

from collections.abc import Callable

from facetlab.algebra.numbers import Coordinates, Row, coordinates, dot, exact, primitive
from facetlab.algebra.sparse import dense
from facetlab.polytopes.hulls.cones import Cone, dual
from facetlab.runtime.progress import track

Lowest = Callable[[Row], Row | None]
"""A minimum of a row as (t, t·x), or (0, x) for a ray on which it falls; None if there is no point."""


def generated(lowest: Lowest, size: int, engine: str = "auto") -> list[Row]:
    """Grow a hull from inside until each of its equations and facets holds for the polyhedron.

    The work depends on the size of the result, not on the number of variables behind `lowest`
    (Lassez and Lassez 1992).
    """
    first = lowest((0,) * (size + 1))
    if first is None:
        return []
    found, holding = {first: None}, set()
    while True:
        rays, lines, _ = dual(Cone(list(found), [], size + 1), engine)
        fresh: list[Row] = []
        for row in track(
            [*lines, *(tuple(-a for a in line) for line in lines), *rays], "projecting"
        ):
            if row not in holding and all(dot(row, vector) >= 0 for vector in fresh):
                vector = lowest(row)
                assert vector is not None
                if dot(row, vector) < 0:
                    fresh.append(vector)
                else:
                    holding.add(row)
        if not fresh:
            return list(found)
        found |= dict.fromkeys(fresh)


def shadow(lowest: Lowest, width: int, places: list[int]) -> Lowest:
    """The minima over the projection onto some `places` of vectors that have `width` entries."""

    def projected(row: Row) -> Row | None:
        vector = lowest(dense(dict(zip(places, row)), width))
        return vector and primitive(vector[j] for j in places)

    return projected


def point_at(lowest: Lowest, row: Row, vector: Row) -> Coordinates:
    """The point of `vector`; for a ray, a point far enough along it that `row` is negative."""
    if vector[0]:
        return coordinates(vector)
    start = coordinates(lowest((0,) * len(row)) or ())
    steps = max(dot(row, (1, *start)) // -dot(row, vector) + 1, 0)
    return tuple(exact(a + steps * d) for a, d in zip(start, vector[1:]))
