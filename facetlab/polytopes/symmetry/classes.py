"""A polytope's facet classes under the symmetries that it shows, and the member of each that is printed.

The search may have used a larger group. Its classes are then split.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from math import inf
from typing import NamedTuple

import numpy as np

from facetlab.algebra.linear import as_rows, magnitude, matrix, product, scaled
from facetlab.algebra.numbers import Row
from facetlab.algebra.quotient import Quotient, weight
from facetlab.polytopes.conversion import Conversion
from facetlab.polytopes.symmetry.groups import Group
from facetlab.polytopes.symmetry.permutations import Symmetry, orbit, orbits
from facetlab.polytopes.symmetry.symmetric_cones import Orbit
from facetlab.runtime import limits

_MEMBERS_LISTED = 500
_MEMBERS_COMPARED = 30
_SPARSE_FORMS = 2000  # about as many members are compared in all classes together
_MANY_CLASSES = 3000  # from which fewer members are listed
_GROUP_COORDINATES = 100  # with more, listing a class is quicker than setting up the group
_ALL_MEMBERS = (
    60_000  # with so few facets, the simplest member of an affine class is sought among all
)


class Class(NamedTuple):
    """Facets in normal form: one `row`, how many there are, and functions for all and for the simplest.

    The latter takes the number of classes, and gives a sparse form.
    """

    row: Row
    size: int
    members: Callable[[], list[Row]]
    simplest: Callable[[int], Row]


class CoordinateClasses:
    """Classes under `symmetries` of the coordinates. `points` are the vertices if those are 0/1."""

    def __init__(
        self, points: np.ndarray | None, modulo: Quotient, symmetries: Sequence[Symmetry]
    ) -> None:
        self.points, self.modulo, self.symmetries = points, modulo, symmetries

    def of_rows(self, rows: list[Row]) -> list[Class]:
        """Those of some facets that the symmetries permute."""
        if not self.symmetries:
            return [self._class(row, 1) for row in rows]
        return [self._class(own[0], len(own)) for own in orbits(rows, self.modulo, self.symmetries)]

    def within(self, search: Conversion, whole: Orbit) -> Iterator[Class]:
        """Those in one class of the search. Random members are drawn until the sizes add up."""
        assert search.decomposition is not None
        cone, seen, left = search.decomposition.cone, set[Row](), whole.size
        if self.points is None or not self.symmetries:
            limits.require(
                whole.size,
                limits.STORED_POINTS,
                f"a class has {whole.size:,} facets",
                "--symmetry affine",
            )
            yield from self.of_rows(sorted(search.core.widened(cone.members(whole.normal))))
            return
        for normals in cone.random_members(whole.normal):
            rows = search.core.widened(normals)
            images, sizes = self._group.greatest_images(self._literals(self._sums(rows)))
            for key, row, size in zip(as_rows(images), rows, sizes):
                if key not in seen:
                    seen.add(key)
                    left -= size
                    yield self._class(row, size)
            if not left:
                return

    def _class(self, row: Row, size: int) -> Class:
        return Class(row, size, partial(self._members, row), partial(self._simplest, row, size))

    def _members(self, row: Row, enough: float = inf) -> list[Row]:
        return orbit(row, self.modulo, self.symmetries, enough)

    def _simplest(self, row: Row, size: int, classes: int) -> Row:
        """It is the same from whichever member one starts."""
        listed = _MEMBERS_LISTED if classes < _MANY_CLASSES else _MEMBERS_COMPARED
        if size > listed:
            is_quick = self.points is not None and (
                len(row) <= _GROUP_COORDINATES or size > _ALL_MEMBERS
            )
            row = self._canonical(row) if is_quick else self._members(row)[0]
        rows = self._members(row, min(size, listed))
        step = -(-len(rows) // _compared(classes)) if self.modulo.basis else 1
        return min(map(self.modulo.sparse, rows[::step]), key=weight)

    def _canonical(self, row: Row) -> Row:
        """The member whose vertices have the greatest sum. The coefficients move along with that."""
        coefficients = matrix([row[1:]], len(row) - 1)
        unit = 2 * magnitude(coefficients) + 1
        values = (
            self._literals(scaled(self._sums([row]), matrix([[unit]], 1)) + coefficients)
            + unit // 2
        )
        moved = (self._group.greatest_images(values, unit)[0][0] % unit - unit // 2).tolist()
        return self.modulo.normal((row[0] + (sum(row[1:]) - sum(moved)) // 2, *moved))

    def _sums(self, rows: list[Row]) -> np.ndarray:
        """Of 2x - 1 over the vertices of each facet."""
        assert self.points is not None
        array = matrix(rows, self.modulo.width)
        return product(product(array[:, 1:], self.points.T) == -array[:, :1], 2 * self.points - 1)

    def _literals(self, vectors: np.ndarray) -> np.ndarray:
        return np.hstack([vectors, -vectors])[:, self._group.domain]

    @cached_property
    def _group(self) -> Group:
        """It permutes the coordinates and their complements."""
        size = self.modulo.width - 1
        images = np.array(
            [[j + size * (i in s.flipped) for i, j in enumerate(s.images)] for s in self.symmetries]
        )
        return Group(np.hstack([images, (images + size) % (2 * size)]), range(size))


def listed_class(rows: list[Row], modulo: Quotient) -> Class:
    """The class with these members, in order."""
    return Class(rows[0], len(rows), rows.copy, lambda classes: _lightest(rows, modulo, classes))


def searched_class(search: Conversion, found: Orbit, modulo: Quotient) -> Class:
    """A class of the search as it is."""
    decomposition = search.decomposition
    assert decomposition is not None
    cone, core = decomposition.cone, search.core

    def members() -> list[Row]:
        limits.require(found.size, limits.STORED_POINTS, f"the class has {found.size:,} facets")
        return sorted(core.widened(cone.members(found.normal)))

    def simplest(classes: int) -> Row:
        """Among all members, or else by a descent from the canonical one."""
        if search.is_done and decomposition.count <= _ALL_MEMBERS:
            return _lightest(members(), modulo, classes)
        best, rows = cone.canonical(found.normal), list[Row]()
        for _ in range(_MEMBERS_COMPARED if classes < _MANY_CLASSES else 1):
            near = cone.members(
                best, _MEMBERS_LISTED if classes < _MANY_CLASSES else _MEMBERS_COMPARED
            )
            near = near[_by_weight(near)[:_MEMBERS_COMPARED]]
            rows, before, best = sorted(core.widened(near)), best, as_rows(near)[0]
            if best == before:
                break
        return _lightest(rows, modulo, classes)

    return Class(core.widened(matrix([found.normal], cone.width))[0], found.size, members, simplest)


def _compared(classes: int) -> int:
    return min(_SPARSE_FORMS // classes + 1, _MEMBERS_COMPARED)


def _by_weight(rows: np.ndarray) -> np.ndarray:
    """Nearly the order of `weight`."""
    a = rows[:, 1:]
    mixed = np.minimum((a > 0).sum(axis=1), (a < 0).sum(axis=1))
    return np.lexsort(
        [*rows.T[::-1], *(a == 0).T[::-1], mixed, abs(a).sum(axis=1), (a != 0).sum(axis=1)]
    )


def _lightest(rows: list[Row], modulo: Quotient, classes: int) -> Row:
    order = _by_weight(matrix(rows, modulo.width))[: _compared(classes)] if rows[1:] else [0]
    return min((modulo.sparse(rows[i]) for i in order), key=weight)
