"""Rows without their zeros."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from facetlab.algebra.numbers import Row

SparseRow = dict[int, int]
"""The entries of a row by their places. The constant, at place 0, is always there, and comes first."""


def sparse(row: Row | SparseRow) -> SparseRow:
    """A row in either form, without its zeros.

    >>> sparse((0, 0, -2))
    {0: 0, 2: -2}
    """
    return row if isinstance(row, dict) else {j: a for j, a in enumerate(row) if a or not j}


def dense(row: Row | SparseRow, width: int) -> Row:
    """A row in either form, with its zeros."""
    if not isinstance(row, dict):
        return row
    entries = [0] * width
    for j, a in row.items():
        entries[j] = a
    return tuple(entries)


class SparseRows(Sequence[Row]):
    """A list of rows that gets its zeros only when it is read. Linear programs take `rows` as it is."""

    def __init__(self, rows: list[SparseRow], width: int) -> None:
        self.rows, self.width = rows, width

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Any:
        return self._dense[index]

    def __iter__(self) -> Iterator[Row]:
        return iter(self._dense)

    @cached_property
    def _dense(self) -> list[Row]:
        return [dense(row, self.width) for row in self.rows]


def as_stored(rows: Iterable[Row | SparseRow]) -> list[Row | SparseRow]:
    """The `rows`, each in the form that it has."""
    return list(rows.rows if isinstance(rows, SparseRows) else rows)
