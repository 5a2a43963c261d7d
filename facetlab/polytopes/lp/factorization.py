"""Sparse Gaussian elimination over the rationals, with pivots after Markowitz (1957)."""

from collections import defaultdict
from collections.abc import Mapping
from heapq import heapify, heappop, heappush
from typing import Any

from flint import fmpq, fmpq_mat, nmod_mat

from facetlab.algebra.sparse import SparseRow
from facetlab.runtime import limits

Vector = dict[int, Any]
"""Rationals by the number of a row or of a column. What is missing is 0."""

_DENSE_FROM = 6  # entries in the shortest row, if those are also a tenth of the columns
_PRIME = 2**31 - 1


class Factorization:
    """An LU factorization of a largest independent set among `rows`, without their constants.

    `rows` and `columns` are those of a regular submatrix. FLINT solves what has become dense.

    >>> lu = Factorization({7: {0: 0, 1: 2, 2: 1}, 8: {0: 0, 2: 3}, 9: {0: 0, 2: 6}})
    >>> sorted(lu.rows), lu.solve({7: 2, 8: 3})[1], lu.solve_transposed({1: 2})[8]
    ([7, 8], 1/2, -1/3)
    """

    def __init__(self, rows: Mapping[int, SparseRow]) -> None:
        # Each step has a row, a column, the pivot, the rest of the row, and its multiples in later rows.
        self._steps: list[tuple[int, int, Any, Vector, Vector]] = []
        self._core: tuple[list[int], list[int], Any] = [], [], None
        self._eliminate({i: {j: a for j, a in row.items() if j} for i, row in rows.items()})
        self.rows = [step[0] for step in self._steps] + self._core[0]
        self.columns = [step[1] for step in self._steps] + self._core[1]

    def solve(self, sides: Vector) -> Vector:
        """The x on `columns` at which the `rows` have these values."""
        sides, x = dict(sides), {}
        for i, _, _, _, multiples in self._steps:
            if multiples and sides.get(i):
                _subtract(sides, sides[i], multiples)
        rows, columns, core = self._core
        if rows:
            x = _solved(core, sides, rows, columns)
        for i, j, pivot, rest, _ in reversed(self._steps):
            value = sides.get(i, 0)
            for k, a in rest.items():
                if k in x:
                    value -= a * x[k]
            if value:
                x[j] = value / pivot
        return x

    def solve_transposed(self, target: Vector) -> Vector:
        """The multiples of the `rows` whose sum agrees with `target` on the `columns`."""
        target, y = dict(target), {}
        for i, j, pivot, rest, _ in self._steps:
            if target.get(j):
                y[i] = target[j] / pivot
                _subtract(target, y[i], rest)
        rows, columns, core = self._core
        if rows:
            y |= _solved(core.transpose(), target, columns, rows)
        for i, _, _, _, multiples in reversed(self._steps):
            for k, a in multiples.items():
                if k in y:
                    y[i] = y.get(i, 0) - a * y[k]
        return {i: a for i, a in y.items() if a}

    def _eliminate(self, left: dict[int, Vector]) -> None:
        holders: dict[int, set[int]] = defaultdict(set)
        for i, row in left.items():
            for j in row:
                holders[j].add(i)
        by_length = [(len(row), i) for i, row in left.items()]
        heapify(by_length)
        singletons = [j for j, rows in holders.items() if len(rows) == 1]
        may_be_regular = True
        while left:
            # A column with one entry causes no fill. Else take a shortest row, at its shortest column.
            if singletons:
                j = singletons.pop()
                if len(holders.get(j, ())) != 1:
                    continue
                (i,) = holders[j]
            else:
                length, i = heappop(by_length)
                if i not in left or len(left[i]) != length:
                    continue
                if not length:  # it depends on the rows before
                    del left[i]
                    continue
                if length >= max(_DENSE_FROM, len(left) / 10) and may_be_regular:
                    if self._take_core(left):
                        return
                    may_be_regular = False
                j = min(left[i], key=lambda j: len(holders[j]))

            # Clear the column in all other rows.
            rest = left.pop(i)
            pivot, multiples = fmpq(rest.pop(j)), {}
            for k in holders.pop(j) - {i}:
                row = left[k]
                multiples[k] = factor = row.pop(j) / pivot
                for column, a in rest.items():
                    row[column] = row.get(column, 0) - factor * a
                    if row[column]:
                        holders[column].add(k)
                    else:
                        del row[column]
                        holders[column].remove(k)
                heappush(by_length, (len(row), k))
            for column in rest:
                holders[column].remove(i)
                if len(holders[column]) == 1:
                    singletons.append(column)
            self._steps.append((i, j, pivot, rest, multiples))
            if rest and multiples:
                limits.require_time()

    def _take_core(self, left: dict[int, Vector]) -> bool:
        """Keep what is left as a dense matrix, if that is regular modulo a prime and so is regular."""
        columns = sorted({j for row in left.values() for j in row})
        if len(columns) != len(left):
            return False
        core = fmpq_mat([[row.get(j, 0) for j in columns] for row in left.values()])
        if nmod_mat(core.numer_denom()[0], _PRIME).rank() < len(left):
            return False
        self._core = list(left), columns, core
        return True


def _subtract(vector: Vector, factor: Any, other: Vector) -> None:
    for k, a in other.items():
        vector[k] = vector.get(k, 0) - factor * a


def _solved(square: Any, sides: Vector, given: list[int], wanted: list[int]) -> Vector:
    solution = square.solve(fmpq_mat(len(given), 1, [sides.get(k, 0) for k in given]))
    return {k: a for k, a in zip(wanted, solution.entries()) if a}
