"""Affine maps, and the images of points and rows under all their products."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from facetlab.algebra.numbers import Number, Row, primitive
from facetlab.algebra.quotient import Quotient
from facetlab.errors import InputError
from facetlab.polytopes.symmetry.permutations import Symmetry
from facetlab.runtime import limits

_GROWTH = 2**64  # no finite group of a file's maps lengthens a number by this much


class AffineMap(NamedTuple):
    """For each coordinate of the image, its coefficients by column. Column 0 is the constant.

    >>> AffineMap([{2: 1}, {0: 1, 1: -1}]).on_vector((1, 5, 7))
    (1, 7, -4)
    """

    images: list[dict[int, Number]]

    @classmethod
    def of(cls, symmetry: Symmetry) -> "AffineMap":
        """The map that moves and complements coordinates as `symmetry` does."""
        sources = sorted(range(len(symmetry.images)), key=symmetry.images.__getitem__)
        return cls([{0: 1, 1 + i: -1} if i in symmetry.flipped else {1 + i: 1} for i in sources])

    def on_vector(self, vector: Row) -> Row:
        """The image of a point (t, t·x) or of a ray (0, x)."""
        moved = (sum(c * vector[j] for j, c in image.items()) for image in self.images)
        return primitive([vector[0], *moved])

    def on_row(self, row: Row) -> Row:
        """The row that a point satisfies if its image satisfies `row`."""
        moved: list[Number] = [row[0], *[0] * len(self.images)]
        for a, image in zip(row[1:], self.images):
            for j, c in image.items():
                moved[j] += a * c
        return primitive(moved)


def vector_images(vectors: Sequence[Row], maps: Sequence[AffineMap]) -> list[Row]:
    """`vectors` and their images."""
    return _closure(vectors, [affine.on_vector for affine in maps], lambda vector: vector)


def row_images(
    rows: Sequence[Row], maps: Sequence[AffineMap], equations: Sequence[Row]
) -> list[Row]:
    """`rows` and their images, of which those that differ by `equations` count as one."""
    if not rows:
        return []
    modulo = Quotient(equations, len(rows[0]))
    if any(any(modulo.normal(affine.on_row(row))) for affine in maps for row in equations):
        raise InputError("a map does not preserve the equations")
    return _closure(rows, [affine.on_row for affine in maps], modulo.normal)


def _closure(
    given: Sequence[Row], moves: list[Callable[[Row], Row]], key: Callable[[Row], Row]
) -> list[Row]:
    found = {key(row): row for row in given}
    longest = _GROWTH * max((abs(a) for row in given for a in row), default=1)
    queue = list(found.values())
    for row in queue:
        for image in (move(row) for move in moves):
            if found.setdefault(key(image), image) is image:
                queue.append(image)
                if max(map(abs, image)) > longest:
                    raise InputError("the maps give ever larger images, so they are no symmetries")
        limits.require(
            len(queue), limits.HULL_POINTS, "the maps give that many images or more", "other maps"
        )
    return queue
