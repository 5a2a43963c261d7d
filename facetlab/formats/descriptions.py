"""What readers of polyhedra return, and what writers take."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Inequality, Variable
from facetlab.algebra.numbers import Point, coordinates, exact
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.polytopes.polytope import Polytope
from facetlab.problems import IntegerProgram

MAX_COLUMNS = 2000
Rows = list[tuple[str, Inequality]]


class Generators(NamedTuple):
    """Points, rays and lines."""

    points: list[Any]
    rays: list[Any]
    lines: list[Any]

    @classmethod
    def of(cls, polytope: Polytope) -> "Generators":
        """Those that `polytope` was given or, if it has rows, the extreme ones."""
        if polytope.from_rows:
            return cls(polytope.vertices(), polytope.rays(), polytope.lines())
        signed, lines, _ = polytope.given
        points: list[Point] = [coordinates(vector) for vector in signed if vector[0]]
        return cls(points, [x for t, *x in signed if not t], [x for _, *x in lines])


class Description(NamedTuple):
    """A file's `rows` or `generators`, and what else it says.

    `box` holds bounds that count only for integer points, and `onto` the variables of a projection.
    """

    space: Space
    rows: Rows | None = None
    generators: Generators | None = None
    box: dict[Variable, tuple[Any, Any]] | None = None
    onto: list[Variable] | None = None

    def polytope(self, **options: Any) -> Polytope:
        """The polyhedron, with the options of `Polytope`."""
        if self.generators is not None:
            return Polytope(*self.generators, space=self.space, **options)
        return Polytope.of_rows(self.rows or [], self.space, **options)

    def program(self, integer: bool) -> IntegerProgram:
        """The program of all its points, or of the `integer` ones within its box."""
        bounds = (integer and self.box) or dict.fromkeys(self.space.column, (None, None))
        rows = self.polytope().stated if self.rows is None else self.rows
        return IntegerProgram(bounds, rows, () if integer else bounds)


def dimension(word: str) -> int:
    """A declared number of coordinates, before anything of that size is made."""
    size = exact(word)
    if not isinstance(size, int) or not 0 <= size < MAX_COLUMNS:
        raise InputError(f"the dimension must be a whole number below {MAX_COLUMNS:,}")
    return size


def numbered(rows: list[Inequality]) -> Rows:
    """`rows` with their numbers as labels."""
    return [(str(number), row) for number, row in enumerate(rows, 1)]


def name_lines(space: Space, prefix: str) -> Iterator[str]:
    """The variables' names, for a comment. Other programs read keywords there, so no word stands alone."""
    names = ",".join(
        "".join(c if c.isprintable() and c != " " else "_" for c in str(v)) for v in space.column
    )
    return (prefix + names[start : start + 70] for start in range(0, len(names), 70))
