"""What to branch on where integer variables are unbounded.

Branching on such a variable need not end. But take the integer linear forms that vanish on the
recession cone. They are bounded on the polyhedron, so branching on a basis of their lattice ends.
Where they are all whole, the integer variables can be rounded without changing them, and that
stays in the polyhedron if it is done far enough along a ray in the cone's relative interior.

The basis is reduced so that the polyhedron is thin along its forms, as in Lenstra (1983).
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpz_mat

from facetlab.algebra.linear import nullspace
from facetlab.algebra.numbers import Row, dot
from facetlab.polytopes.lp.simplex import LinearProgram

_REDUCED_FORMS = 30  # of more than these, the basis is left as it is
_ROUNDS = 6
_SCALE = 2**40  # of a width beside a coefficient, and the precision of a width
Form = tuple[tuple[int, int], ...]
"""Pairs of a place in a vector (t, t·x) and its coefficient."""


class BoundedForms:
    """The `forms` in `integers` that are bounded where `signed` rows are at least 0 and `free` are 0.

    The polyhedron of those rows must have a point.

    >>> (form,) = BoundedForms([(-1, 3, -6), (2, -3, 6)], [], [1, 2], 3).forms
    >>> [abs(a) for _, a in form]
    [1, 2]
    """

    def __init__(
        self, signed: Sequence[Row], free: Sequence[Row], integers: Sequence[int], width: int
    ) -> None:
        self.integers, size = integers, len(integers)
        self._ray, equations = _interior_ray(signed, free, width)

        # The forms are orthogonal to the cone's span, as seen in the integer coordinates.
        span = nullspace([(1, *[0] * (width - 1)), *equations], width)
        forms = _kernel([[v[j] for j in integers] for v in span], size)[1]
        if 1 < len(forms) <= _REDUCED_FORMS:
            forms = _thin(forms, LinearProgram(width - 1, signed, free), integers)
        self.forms: list[Form] = [tuple((j, a) for j, a in zip(integers, f) if a) for f in forms]

        # In this basis of the integer vectors, the first coordinates are the values of the forms.
        preimages, kernel = _kernel(forms, size)
        self._basis = [*preimages, *kernel]

    def roundings(self, vector: Row) -> Iterator[list[int]]:
        """Integers near points ever farther from `vector`, with the values that the forms have there.

        Those must be whole. From some point on, each is that of a point which is `vector` plus a ray.
        """
        basis, t = fmpz_mat(self._basis), vector[0]
        inverse = basis.inv()
        start, ray = (
            [int(a) for a in (fmpz_mat([[v[j] for j in self.integers]]) * inverse).entries()]
            for v in (vector, self._ray)
        )
        distance, unit = 0, max(map(abs, ray)) or 1
        while True:
            near = [
                round(Fraction(a, t) + Fraction(distance * r, unit)) for a, r in zip(start, ray)
            ]
            yield [int(a) for a in (fmpz_mat([near]) * basis).entries()]
            distance = 2 * distance or 1


def _thin(
    forms: list[list[int]], region: LinearProgram, integers: Sequence[int]
) -> list[list[int]]:
    """Another basis of their lattice, LLL-reduced for the widths of `region`."""
    chords: list[list[int]] = []
    for _ in range(_ROUNDS):
        # The chord from the least to the greatest point of each form joins the sample.
        for form in forms:
            terms = dict(zip(integers, form))
            rows = (
                tuple(sign * terms.get(j, 0) for j in range(region.size + 1)) for sign in (1, -1)
            )
            ends: Any = [*map(region.lowest, rows)]
            low, high = ([_SCALE * v[j] // v[0] for j in integers] for v in ends)
            chords.append([b - a for a, b in zip(low, high)])

        # A form is short if it changes little along the chords, and next if its coefficients are small.
        widths = (fmpz_mat(forms) * fmpz_mat(chords).transpose()).tolist()
        reduced = fmpz_mat([[*form, *row] for form, row in zip(forms, widths)]).lll().tolist()
        before, forms = forms, [[*map(int, row[: len(integers)])] for row in reduced]
        if forms == before:
            break
    return forms


def _interior_ray(signed: Sequence[Row], free: Sequence[Row], width: int) -> tuple[Row, list[Row]]:
    """A ray in the relative interior of the recession cone, and the equations of that cone."""
    tight, equations = ([(0, *row[1:]) for row in rows] for rows in (signed, free))
    cone, total = LinearProgram(width - 1, tight, equations), (0,) * width
    while tight:
        ray: Any = cone.lowest(tuple(-sum(column) for column in zip(*tight)))
        if ray[0]:  # the rows that are left are 0 on the whole cone
            break
        total = tuple(a + b for a, b in zip(total, ray))
        tight = [row for row in tight if not dot(row, ray)]
    return total, [*equations, *tight]


def _kernel(rows: list[list[int]], size: int) -> tuple[list[list[int]], list[list[int]]]:
    """A basis of the integer vectors in two parts. The second spans those orthogonal to `rows`.

    It comes from the Hermite normal form, and the second part is LLL-reduced.
    """
    if not any(map(any, rows)):
        return [], [[int(i == j) for j in range(size)] for i in range(size)]
    hermite, transform = fmpz_mat(rows).transpose().hnf(transform=True)
    rank, basis = hermite.rank(), transform.tolist()
    kernel = fmpz_mat(basis[rank:]).lll().tolist() if rank < size else []
    return [[*map(int, v)] for v in basis[:rank]], [[*map(int, v)] for v in kernel]
