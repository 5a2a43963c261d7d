"""The rows of a system that the others imply, by linear programming and without any vertices."""

from collections.abc import Sequence

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.numbers import Row, dot
from facetlab.algebra.space import Space
from facetlab.polytopes.simplex import LinearProgram
from facetlab.progress import track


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


def _implies(program: LinearProgram, row: Row) -> bool:
    vector = program.lowest(row)
    return vector is None or dot(row, vector) >= 0
