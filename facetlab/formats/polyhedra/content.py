"""What readers of polyhedra return, and what writers take."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Inequality, Variable, unquoted
from facetlab.algebra.numbers import Coordinates, coordinates, exact
from facetlab.algebra.parsing import printed
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.polytopes.polytope import Polytope
from facetlab.polytopes.symmetry.affine_maps import AffineMap
from facetlab.problems import IntegerProgram

MAX_COLUMNS = 2000
_BARE = re.compile(r"[A-Za-z_]\w*(?:\[[\w,]+\])?", re.A)
_LISTED = re.compile(r'"(?:[^"\\]|\\.|"")*+"|(?:[^,\[]|\[[^\]]*+\])++')
Rows = list[tuple[str, Inequality]]


class Generators(NamedTuple):
    """Points, rays and lines."""

    points: list[Any]
    rays: list[Any]
    lines: list[Any]

    def all_rays(self) -> list[Any]:
        """For formats without lines, where each is two opposite rays."""
        return [*self.rays, *self.lines, *([-a for a in line] for line in self.lines)]

    @classmethod
    def of(cls, polytope: Polytope, minimal: bool = False) -> "Generators":
        """Those that `polytope` was given; or the extreme ones, if it has rows or `minimal` is set."""
        if polytope.from_rows or minimal:
            return cls(polytope.vertices(), polytope.rays(), polytope.lines())
        signed, lines, _ = polytope.given
        points: list[Coordinates] = [coordinates(vector) for vector in signed if vector[0]]
        return cls(points, [x for t, *x in signed if not t], [x for _, *x in lines])


class PolyhedronFile(NamedTuple):
    """A file's `rows` or `generators`, and what else it says.

    `box` holds bounds that count only for integer points, and `onto` the variables of a projection.
    `maps` are symmetries that the file states. It is `partial` if it needs some, and has none.
    """

    space: Space
    rows: Sequence[tuple[str, Inequality]] | None = None
    generators: Generators | None = None
    box: dict[Variable, tuple[Any, Any]] | None = None
    onto: list[Variable] | None = None
    maps: Sequence[AffineMap] = ()
    partial: bool = False

    @property
    def has_more(self) -> bool:
        """Whether the file says more than its polyhedron."""
        has_bounds = any(ends != (None, None) for ends in (self.box or {}).values())
        return self.onto is not None or has_bounds

    def polytope(self, **options: Any) -> Polytope:
        """The polyhedron, with the options of `Polytope`."""
        if self.partial:
            raise InputError(
                "a Reduced section lists one row of each class, and no Maps give the others"
            )
        if self.generators is not None:
            return Polytope(*self.generators, space=self.space, **options)
        return Polytope.of_rows(self.rows or [], self.space, **options)

    def linear_program(self) -> IntegerProgram:
        """The program of all its points."""
        free = dict.fromkeys(self.space.column, (None, None))
        return IntegerProgram(free, self._stated(), free)

    def integer_points(self) -> IntegerProgram:
        """The program of the integer points within its box."""
        bounds = self.box or dict.fromkeys(self.space.column, (None, None))
        return IntegerProgram(bounds, self._stated())

    def _stated(self) -> Sequence[tuple[str, Inequality]]:
        return self.polytope().stated if self.rows is None or self.partial else self.rows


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
        n if _BARE.fullmatch(n) else json.dumps(n).replace(" ", r"\u0020")
        for n in map(unquoted, space.column)
    )
    return (prefix + names[start : start + 70] for start in range(0, len(names), 70))


def recorded_space(text: str, prefix: str, size: int) -> Space:
    """The variables that `name_lines` recorded, or else x1..xn."""
    lines = re.findall(rf"\n{re.escape(prefix)}(.*)", "\n" + text) if prefix in text else ()
    names = _LISTED.findall("".join(lines).strip()[: 300 * size])
    if len(names) == size:
        with suppress(InputError):
            space = Space(map(printed, names))
            if len(space.column) == size:
                return space
    return Space.unnamed(size)
