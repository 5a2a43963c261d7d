"""Whether the dual of a cone is far too large to list, from random paths in a tree of faces (Knuth 1975).

Each node of the tree is a face, and its two children are disjoint faces of it. So there are no more leaves
than vertices, and 1 over the probability of a random path has the number of leaves as its mean. By Markov's
inequality, all paths overstate the vertices tenfold with a probability of at most 10^-paths.
"""

import random
from fractions import Fraction

from facetlab.algebra.numbers import Row, dot
from facetlab.polytopes.hulls.cones import Cone
from facetlab.polytopes.lp.tableau import Tableau
from facetlab.runtime import limits

_PATHS, _MARGIN = 3, 10
_MOST_ROWS, _MOST_ENTRIES = 10, 200_000  # for each column, and in all; more would slow the programs


def excess(cone: Cone, from_rows: bool, limit: int) -> int:
    """The estimated vertices of rows, or facets of generators, if they are far beyond `limit`; or else 0.

    >>> from facetlab import Polytope
    >>> square = Polytope(inequalities=[(0, 1, 0), (0, 0, 1), (1, -1, 0), (1, 0, -1)]).given
    >>> excess(square, True, 0), excess(square, True, 1)
    (4, 0)
    """
    rows, equations, width = cone
    is_large = len(rows) > _MOST_ROWS * width or len(rows) * width > _MOST_ENTRIES
    if is_large or 2 ** min(width - 1, len(rows)) <= _MARGIN * limit:  # so small hulls pay nothing
        return 0
    if not from_rows:  # the facets are the vertices of a section of the dual cone
        section = (-1, *map(sum, zip(*rows)))
        rows, equations = [(0, *v) for v in rows], [section, *((0, *v) for v in equations)]
    rows = sorted(rows, key=lambda row: sum(map(bool, row[1:])))
    whole, chance = Tableau(len(rows[0]) - 1, rows, equations), random.Random(0)
    estimates = []
    for _ in range(0 if whole.is_empty else _PATHS):
        estimates.append(_leaves(whole, rows, chance))
        if estimates[-1] <= _MARGIN * limit:
            return 0
    return min(estimates, default=0)


def refuse(estimate: int, what: str, limit: int, advice: str = "a smaller instance") -> None:
    """Refuse to list that many vertices or facets."""
    limits.require(
        estimate, limit, f"the hull has an estimated {estimate:,} {what} or more", advice
    )


def _leaves(face: Tableau, rows: list[Row], chance: random.Random) -> int:
    """For each row in turn, go on to the face where it is 0 or to one that is disjoint from that."""
    estimate = Fraction(1)
    for row in rows:
        if dot(row, _lowest(face, row)):
            continue
        negated = tuple(-a for a in row)
        highest, near = _lowest(face, negated), face.least_face(row)
        if highest[0] and dot(row, highest):
            # The child that loses fewer dimensions is likely to have more vertices.
            far = face.least_face(_opposite(near, rows, highest) or negated)
            to_far, to_near = (len(face.nonbasic) - len(child.nonbasic) for child in (near, far))
            near, odds = (
                (near, to_near) if chance.randrange(to_near + to_far) < to_near else (far, to_far)
            )
            estimate *= Fraction(to_near + to_far, odds)
        face = near
    return int(estimate)


def _opposite(face: Tableau, rows: list[Row], outside: Row) -> Row | None:
    """One of the `rows` that is 0 at a point `outside` the face, and nowhere on it."""
    left = [row for row in rows if not dot(row, outside)]
    while left:
        point = _lowest(face, left[0])
        if dot(left[0], point):
            return left[0]
        left = [row for row in left if dot(row, point)]
    return None


def _lowest(program: Tableau, row: Row) -> Row:
    point = program.lowest(row)
    assert point is not None
    return point
