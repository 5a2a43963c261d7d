"""The variables of each letter as rows and columns, cut down to what can be read."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Variable
from facetlab.algebra.space import Space

MOST_ROWS, MOST_COLUMNS = 30, 24  # of one grid
MOST_STRIPS = 5  # into which a long single row is broken
MOST_LINES = 60  # of all grids together, with their headings
Indices = tuple[Hashable, ...]


class Grid(NamedTuple):
    """A variable's last index is its column, and the others are its row.

    Variables without an index share a grid that has no `name`, with their names as its columns.
    """

    name: str
    rows: list[Indices]
    columns: list[Hashable]
    cells: dict[tuple[Indices, Hashable], Variable]

    @property
    def is_row(self) -> bool:
        """Whether its variables have at most one index."""
        return self.rows == [()]


def has_grids(space: Space) -> bool:
    """Whether it has letters, or variables with indices."""
    return bool(space.letters) or any(v.indices for v in space.column)


def grids(space: Space) -> list[Grid]:
    """One for each letter, in the order of the variables.

    >>> from facetlab import Model
    >>> m = Model()
    >>> _ = m.binary("y", [(0, 1), (0, 2), (1, 2)])
    >>> (y,) = grids(m)
    >>> y.rows, y.columns, ((1,), 1) in y.cells
    ([(0,), (1,)], [1, 2], False)
    """
    letters: dict[tuple[str, int], dict[tuple[Indices, Hashable], Variable]] = {}
    for v in space.column:
        name, place = (v.name, (v.indices[:-1], v.indices[-1])) if v.indices else ("", ((), v.name))
        letters.setdefault((name, len(v.indices)), {})[place] = v
    found = [
        Grid(name, _ordered(r for r, _ in cells), _ordered(c for _, c in cells), cells)
        for (name, _), cells in letters.items()
    ]
    return [_aligned(grid, found) for grid in found]


def readable(every: list[Grid], used: Collection[Variable]) -> tuple[list[Grid], list[str]]:
    """What can be shown of `every` grid, and a note on each that is cut down or left out."""
    shown: list[Grid] = []
    notes, unused, crowded = [], [], []
    is_crowded, lines = sum(_lines(grid) for grid in every if _fits(grid)) > MOST_LINES, 0
    for whole in every:
        name, in_use = whole.name or "Unindexed", _in_use(whole, used)
        grid = whole if _fits(whole) and not is_crowded else in_use
        if not grid.cells:
            unused.append(name)
        elif not _fits(grid):
            notes.append(f"{name} is left out: too large, with {_size(grid, whole)} in use.")
        elif lines + _lines(grid) > MOST_LINES:
            crowded.append(name)
        else:
            shown += _strips(grid)
            lines += _lines(grid)
            if len(grid.cells) < len(whole.cells):
                notes.append(f"{name} is cut down to {_size(grid, whole)}. The rest is 0.")
    if unused:
        notes.append(f"Left out, and 0 throughout: {_some(unused)}.")
    if crowded:
        notes.append(f"Left out for lack of room: {_some(crowded)}.")
    return shown, notes


def _ordered(labels: Iterable[Any]) -> list[Any]:
    """Numbers rise, and other labels keep the order in which they were declared."""
    distinct = list(dict.fromkeys(labels))
    parts = (part for label in distinct for part in (label if type(label) is tuple else [label]))
    if all(isinstance(part, int | float) for part in parts) and len({*map(type, distinct)}) == 1:
        return sorted(distinct)
    if all(type(label) is tuple for label in distinct):  # rows with one first index stay together
        place = {first: i for i, first in enumerate(dict.fromkeys(r[:1] for r in distinct))}
        return sorted(distinct, key=lambda row: place[row[:1]])
    return distinct


def _aligned(grid: Grid, others: list[Grid]) -> Grid:
    """A triangle of pairs takes the columns of a row on the same labels, so that they line up."""
    if len(grid.rows[0]) != 1 or any(row == (column,) for row, column in grid.cells):
        return grid
    firsts = {row[0] for row in grid.rows}
    for other in () if firsts.isdisjoint(grid.columns) else others:
        if other.is_row and set(other.columns) == firsts.union(grid.columns):
            return grid._replace(columns=other.columns)
    return grid


def _in_use(grid: Grid, used: Collection[Variable]) -> Grid:
    places = [place for place, variable in grid.cells.items() if variable in used]
    return _part(grid, {row for row, _ in places}, {column for _, column in places})


def _part(grid: Grid, rows: Collection[Indices], columns: Collection[Hashable]) -> Grid:
    return Grid(
        grid.name,
        [row for row in grid.rows if row in rows],
        [column for column in grid.columns if column in columns],
        {(r, c): variable for (r, c), variable in grid.cells.items() if r in rows and c in columns},
    )


def _strips(grid: Grid) -> Iterator[Grid]:
    for start in range(0, len(grid.columns), MOST_COLUMNS):
        yield _part(grid, grid.rows, grid.columns[start : start + MOST_COLUMNS])


def _fits(grid: Grid) -> bool:
    widest = MOST_COLUMNS * (MOST_STRIPS if grid.is_row else 1)
    return len(grid.rows) <= MOST_ROWS and len(grid.columns) <= widest


def _lines(grid: Grid) -> int:
    return (len(grid.rows) + 1) * -(-len(grid.columns) // MOST_COLUMNS)


def _size(part: Grid, whole: Grid) -> str:
    columns = f"{len(part.columns):,} of {len(whole.columns):,} columns"
    rows = f"{len(part.rows):,} of {len(whole.rows):,} rows"
    return columns if whole.is_row else f"{rows} and {columns}"


def _some(names: list[str]) -> str:
    return ", ".join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")
