"""The rows of a system that the others imply, by linear programming and without any vertices."""

from collections.abc import Sequence

import numpy as np

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.linear import as_rows, matrix, product
from facetlab.algebra.numbers import Row, dot
from facetlab.algebra.quotient import Quotient
from facetlab.algebra.space import Space
from facetlab.polytopes.lp.simplex import LinearProgram
from facetlab.runtime.progress import track


def redundant(rows: Sequence[tuple[str, Inequality]], space: Space) -> list[int]:
    """The places of the rows that go when each, from the last, is tested against those still left."""
    halves = [[space.row(half) for half in row.halves()] for _, row in rows]
    left = set(range(len(rows)))
    for i in track(range(len(rows) - 1, -1, -1), "testing rows", len(rows)):
        others = [row for j in sorted(left) if j != i for row in halves[j]]
        program = LinearProgram(len(space.column), others)
        if all(_implies(program, row) for row in halves[i]):
            left.remove(i)
    return [i for i in range(len(rows)) if i not in left]


def implicit_equations(program: LinearProgram, rows: list[Row]) -> list[Row]:
    """Those of a program's `rows` that are 0 at all its points, of which there must be one."""
    left = matrix(rows, program.size + 1)
    while len(left):
        # Where their sum is greatest, or along a ray, one of them is positive unless all are always 0.
        highest = program.lowest(as_rows(product(np.full((1, len(left)), -1), left))[0])
        assert highest is not None
        is_tight = product(left, matrix([highest], len(highest))[0]) == 0
        if is_tight.all():
            break
        left = left[is_tight]
    return as_rows(left)


def facets_among(rows: list[Row], modulo: Quotient) -> list[Row]:
    """The normal forms of the facets of some `rows`, whose equations are all in `modulo`."""
    forms = sorted({form for form in map(modulo.normal, rows) if any(form[1:])})
    return [
        row
        for row in track(forms, "testing rows", len(forms))
        if not _implies(LinearProgram(modulo.width - 1, (r for r in forms if r != row)), row)
    ]


def _implies(program: LinearProgram, row: Row) -> bool:
    vector = program.lowest(row)
    return vector is None or dot(row, vector) >= 0
