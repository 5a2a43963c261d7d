"""`LinearProgram`: exact minima, by the method that suits the program.

Points and rays are homogeneous vectors of integers: (t, t·x) with t > 0 is the point x, and (0, r) is
the ray r. So a row's value has the sign of its product with the vector.
"""

from collections.abc import Iterable
from contextlib import suppress
from math import inf
from typing import Any

from facetlab.algebra.numbers import Row
from facetlab.algebra.sparse import SparseRow, as_stored, dense, sparse
from facetlab.polytopes.lp.tableau import OutOfWork, Tableau

Rows = Iterable[Row | SparseRow]

# A tableau starts with so much work, about a twentieth of a second. Each question adds what the
# revised method would take for it, and what is not spent is kept.
TABLEAU_WORK = 12_000_000
TABLEAU_WORK_A_ROW = 5_000


class LinearProgram:
    """Rows ``b + a·x >= 0`` and ``b + a·x = 0``. Each minimum starts from the basis of the last.

    A small program lives in a `Tableau`, and loads no solver. It moves to the `RevisedSimplex` for good
    once its pivots have taken more work than that would have, and a large one starts there.

    >>> triangle = LinearProgram(2, [(0, 1, 0), (0, 0, 1), (3, -2, -2)])
    >>> triangle.lowest((0, -1, 0))
    (2, 3, 0)
    """

    def __init__(self, size: int, inequalities: Rows = (), equations: Rows = ()) -> None:
        self.size, self._signed, self._free = size, as_stored(inequalities), as_stored(equations)
        self._method: Any = None
        count = len(self._signed) + len(self._free)
        allowance = TABLEAU_WORK + TABLEAU_WORK_A_ROW * count
        if 4 * size**2 * (size + count) < allowance:
            with suppress(OutOfWork):
                rows = self._suited(self._signed), self._suited(self._free)
                self._method = Tableau(size, *rows, allowance)
        if self._method is None:
            self._leave_tableau()

    @property
    def is_empty(self) -> bool:
        """Whether there is no point."""
        return self._method.is_empty

    def lowest(self, row: Row) -> Row | None:
        """Minimise `row`. The answer is one of three kinds, which its first entry tells apart.

        It is None if there is no point, the vector (t, t·x) of a point x at which the row is least,
        or the vector (0, r) of a ray r along which the row falls without end.

        >>> LinearProgram(1, [(3, -2)]).lowest((0, 1))
        (0, -1)
        """
        self._allow(TABLEAU_WORK_A_ROW * (self.size + len(self._signed)))
        try:
            return self._method.lowest(row)
        except OutOfWork:
            self._leave_tableau()
            return self._method.lowest(row)

    def add(self, inequalities: Rows) -> None:
        """Intersect with further rows."""
        rows = as_stored(inequalities)
        self._signed = self._signed + rows
        self._allow(TABLEAU_WORK_A_ROW * (self.size + len(self._signed)))
        try:
            self._method.add(self._suited(rows))
        except OutOfWork:
            self._leave_tableau()

    def restrict(self, inequalities: Rows, objective: Row) -> None:
        """Add rows at a minimum of `objective`, and move to a new one, as a branch does.

        After that, only `is_empty`, `point`, `copy` and `restrict` may be used.
        """
        self._allow(inf)
        self._method.restrict(self._suited(inequalities), objective)

    def copy(self) -> "LinearProgram":
        """A program that later changes to this one do not reach."""
        twin = object.__new__(LinearProgram)
        vars(twin).update(vars(self), _method=self._method.copy())
        return twin

    def point(self) -> Row:
        """The current point as (t, t·x), if there is one."""
        return self._method.point()

    def prices(self, row: Row) -> dict[int, int]:
        """At a minimum: multiples of the inequalities, by number, whose sum has `scale` times its slope.

        That holds modulo the equations.
        """
        return self._method.prices(row)

    @property
    def scale(self) -> int:
        """The denominator of the `prices`."""
        return self._method.scale

    def _allow(self, work: float) -> None:
        if isinstance(self._method, Tableau):
            self._method.allowance += work

    def _suited(self, rows: Rows) -> list[Any]:
        """In the form that the method takes."""
        if isinstance(self._method, Tableau | None):
            return [dense(row, self.size + 1) for row in rows]
        return [*map(sparse, rows)]

    def _leave_tableau(self) -> None:
        from facetlab.polytopes.lp.revised import RevisedSimplex

        self._method = RevisedSimplex(self.size, map(sparse, self._signed), map(sparse, self._free))
