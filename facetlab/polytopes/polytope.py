"""`Polytope`: a polyhedron that is given one way and can be read both ways."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.linear import matrix, nullspace, product
from facetlab.algebra.numbers import Point, Row, exact, primitive
from facetlab.algebra.quotient import Quotient, weight
from facetlab.algebra.space import Space
from facetlab.errors import InputError
from facetlab.polytopes.cones import Cone, dual, irredundant, require_engine
from facetlab.polytopes.symmetry import Symmetry, orbits

Vectors = Iterable[Sequence[Any]]
_MEMBERS_COMPARED = 30


@dataclass(frozen=True)
class FacetClass:
    """Facets that symmetries map to each other: a representative, and how many there are."""

    inequality: Inequality
    size: int
    rows: Sequence[Row] = field(repr=False, compare=False)


class Polytope:
    """A rational polyhedron, which may be unbounded, lower-dimensional or empty.

    Give either generators or rows. Everything is exact, and what comes out depends only on the
    polyhedron: not on the engine, the order of the input or redundancy in it.

    Parameters
    ----------
    points, rays, lines
        Generators. Rays or lines without a point start at the origin.
    inequalities, equations
        Rows ``(b, a1, ..., an)`` for ``b + a·x >= 0`` and ``b + a·x = 0``.
    space
        The variables, or their number. They are ``x1..xn`` by default.
    symmetries
        Generators of the group for `facet_classes`.
    engine
        ``"cdd"``, ``"builtin"``, or ``"auto"``: cdd for small input if it is installed.
    threads
        How many threads the built-in engine may use.

    Examples
    --------
    >>> Polytope([(0, 0), (2, 0), (0, 1), (1, 0)]).facets()
    [x1 >= 0, x2 >= 0, x1 + 2 x2 <= 2]
    >>> wedge = Polytope(inequalities=[(0, 1, 0), (-1, 0, 2)])
    >>> wedge.vertices(), wedge.rays()
    ([(0, Fraction(1, 2))], [(0, 1), (1, 0)])
    """

    def __init__(
        self,
        points: Vectors | None = None,
        rays: Vectors = (),
        lines: Vectors = (),
        *,
        inequalities: Vectors | None = None,
        equations: Vectors | None = None,
        space: Space | int | None = None,
        symmetries: Iterable[Symmetry] = (),
        engine: str = "auto",
        threads: int = 1,
    ) -> None:
        require_engine(engine, threads)
        self.from_rows = inequalities is not None or equations is not None
        signed = _rows(points, 1) + _rows(rays, 0)
        free = _rows(lines, 0)
        if self.from_rows:
            if signed or free:
                raise InputError("give a polytope either generators or rows, not both")
            signed, free = _rows(inequalities), _rows(equations)
        self.space = _space(space, signed + free)
        width = len(self.space.column) + 1
        unit = (1,) + (0,) * (width - 1)
        if self.from_rows or ((signed or free) and not any(row[0] for row in signed)):
            signed.append(unit)  # the row 1 >= 0, or the origin
        self.given = Cone(signed, free, width)
        self.symmetries, self.engine, self.threads = list(symmetries), engine, threads

    @cached_property
    def _dual(self) -> Cone:
        return dual(self.given, self.engine, self.threads)

    @cached_property
    def generators(self) -> Cone:
        """Generators, perhaps redundant, as rows: (t, t·x) for a point and (0, x) for a ray."""
        cone = self._dual if self.from_rows else self.given
        return cone if any(ray[0] for ray in cone.rays) else Cone([], [], cone.width)

    @cached_property
    def _extreme(self) -> Cone:
        cone = self.generators
        if self.from_rows:
            return cone
        if not cone.lines and all(row[0] == 1 and set(row) <= {0, 1} for row in cone.rays):
            return Cone(sorted(set(cone.rays)), [], cone.width)  # 0/1 points are all vertices
        return irredundant(cone, self._dual)

    @cached_property
    def modulo(self) -> Quotient:
        """Rows modulo the equations: two define the same face if their normal forms agree."""
        rays, lines, width = self.generators
        return Quotient(nullspace(rays + lines, width), width)

    @cached_property
    def facet_rows(self) -> list[Row]:
        """The normal forms of the facets."""
        if self.dimension() < 1:
            return []
        rows = irredundant(self.given, self._dual).rays if self.from_rows else self._dual.rays
        return [row for row in rows if any(row[1:])]

    def dimension(self) -> int:
        """The dimension of the affine hull; -1 if the polytope is empty."""
        return self.modulo.width - 1 - len(self.modulo.basis)

    def vertices(self) -> list[Point]:
        """The vertices or, if there are lines, one point of each minimal face."""
        return sorted(
            tuple(x) if t == 1 else tuple(exact(Fraction(a, t)) for a in x)
            for t, *x in self._extreme.rays
            if t
        )

    def rays(self) -> list[Row]:
        """The extreme rays, modulo the lines."""
        return [row[1:] for row in self._extreme.rays if not row[0]]

    def lines(self) -> list[Row]:
        """A basis of the lineality space."""
        return [row[1:] for row in self._extreme.lines]

    def equations(self) -> list[Inequality]:
        """Sparse independent equations of the affine hull; ``0 = 1`` if the polytope is empty."""
        if self.dimension() < 0:
            return [Inequality({}, "==", 1)]
        return [self.space.equation(row) for row in self.modulo.equations]

    def facets(self) -> list[Inequality]:
        """One inequality for each facet, in coprime integers and in a sparse form."""
        rows = sorted(map(self.modulo.sparse, self.facet_rows), key=weight)
        return [self.space.inequality(row) for row in rows]

    def facet_classes(self) -> list[FacetClass]:
        """The orbits of the facets under the symmetries, simplest first."""
        classes = []
        for rows in orbits(self.facet_rows, self.modulo, self.symmetries):
            step = -(-len(rows) // _MEMBERS_COMPARED) if self.modulo.basis else 1
            classes.append((min(map(self.modulo.sparse, rows[::step]), key=weight), rows))
        return [
            FacetClass(self.space.inequality(row), len(rows), rows)
            for row, rows in sorted(classes, key=lambda item: weight(item[0]))
        ]

    def satisfies(self, row: Sequence[int]) -> bool:
        """Whether ``b + a·x >= 0`` holds on the whole polytope."""
        rays, lines = self._generator_arrays
        column = matrix([row], len(row))[0]
        return bool((product(rays, column) >= 0).all() and not product(lines, column).any())

    @cached_property
    def _generator_arrays(self) -> list[np.ndarray]:
        return [matrix(rows, self.generators.width) for rows in self.generators[:2]]

    def __repr__(self) -> str:
        given = "rows" if self.from_rows else "generators"
        return f"<Polytope in {len(self.space.column)} variables, from {given}>"


def _rows(vectors: Vectors | None, *lead: int) -> list[Row]:
    return [
        primitive([*lead, *map(exact, vector)]) for vector in (() if vectors is None else vectors)
    ]


def _space(space: Space | int | None, rows: list[Row]) -> Space:
    if space is None:
        space = len(rows[0]) - 1 if rows else 0
    named = space if isinstance(space, Space) else Space.unnamed(space)
    for row in rows:
        if len(row) - 1 != len(named.column):
            raise InputError(f"a vector has {len(row) - 1} coordinates, not {len(named.column)}")
    return named
