"""Coefficients and values as plain shapes: in grids or, for variables without indices, as bars."""

import textwrap
from collections.abc import Collection, Hashable, Mapping
from typing import Any, NamedTuple

from facetlab.algebra.expressions import Inequality, Variable, unquoted
from facetlab.algebra.labels import label_text
from facetlab.algebra.space import Space
from facetlab.views.scenes.grids import Grid, grids, readable
from facetlab.views.scenes.shapes import (
    FRAME,
    RULE,
    Cell,
    Colour,
    Line,
    Scene,
    Swatch,
    Text,
    is_whole,
    number_text,
    text_width,
)

GRID_KEY = (
    "Each letter is a grid, with its last index across and the others down. A dark cell has a positive "
    "coefficient and a pale cell a negative one. A blank means that there is no such variable. "
    "In a point, fractions are light grey, and the variables of the inequality are framed."
)
DARK, LIGHT, WHITE = Colour.BLUE, Colour.PEACH, Colour.WHITE
_LABEL = Colour.SLATE
_INKS = {DARK: WHITE, Colour.SLATE: WHITE, WHITE: Colour.GREY}
_HEIGHT, _GAP, _LINE = 2.0, 0.55, 1.55  # of a cell, beside a label, and of a line of text
_LEVEL_LABEL = 4.2  # a wider heading is turned upright
_MOST_BARS = 40
_LENGTH, _PITCH = 11.0, 1.8  # of the longest bar, and from one bar to the next
_SENSES = {"<=": "≤", ">=": "≥", "==": "="}
Values = Mapping[Variable, Any]


class _Panel(NamedTuple):
    """Every grid once, with the `ending` at their right."""

    heading: str
    values: Values
    framed: Collection[Variable]
    ending: str = ""
    is_point: bool = False


def grid_scene(
    space: Space,
    row: Inequality | None,
    point: Values | None = None,
    framed: Collection[Variable] = (),
) -> Scene:
    """The coefficients of `row`, of which some may be `framed`, and next to them the `point`.

    Without a row, the frames go to the point.
    """
    panels, both = [], row is not None and point is not None
    if row is not None:
        ending = f"{_SENSES[row.sense]} {number_text(row.rhs)}"
        panels.append(_Panel("inequality" if both else "", row.terms, framed, ending))
    if point is not None:
        marked = framed if row is None else row.terms
        panels.append(_Panel("point" if both else "", _without_zeros(point), marked, is_point=True))
    used = {variable for panel in panels for variable in [*panel.values, *panel.framed]}
    shown, notes = readable(grids(space), used)
    drawing, corner = _Drawing(shown, panels, _weights(space)), 0j
    for panel in panels if shown else ():
        size = drawing.panel(panel, corner)
        is_flat = size.real > 3 * size.imag or size.real > 36
        corner = -1j * (size.imag + 1.2) if is_flat else size.real + 2.5
    drawing.notes(notes if notes or shown else ["There are no variables."])
    return drawing.scene


def _without_zeros(point: Values) -> Values:
    """A float that is all but 0 counts as 0."""
    return {v: a for v, a in point.items() if abs(a) > 1e-6 * isinstance(a, float)}


def _filling(scene: Scene, value: Any, is_point: bool, is_framed: bool) -> Colour:
    """The colour of a cell or a bar, which this also explains in the legend of `scene`."""
    if is_point:
        fill, words = (Colour.SLATE, "integer") if is_whole(value) else (Colour.SILVER, "fraction")
    else:
        fill, words = (DARK, "positive") if value > 0 else (LIGHT, "negative")
    if value:
        scene.explain(
            Swatch("patch", fill, RULE), f"{words} {'value' if is_point else 'coefficient'}"
        )
    if is_framed:
        scene.explain(Swatch("patch", WHITE, FRAME), "in the inequality" if is_point else "lifted")
    return fill if value else WHITE


def _weights(space: Space) -> Values:
    """Of an instance that has a capacity, and a weight for each variable."""
    weights = getattr(space.source, "weights", None) if hasattr(space.source, "capacity") else None
    fits = isinstance(weights, list) and len(weights) == len(space.column)
    return dict(zip(space.column, weights or ())) if fits else {}


def _short_label(index: Hashable) -> str:
    """A long one loses its middle."""
    text = index if isinstance(index, str) and index.isprintable() and index else label_text(index)
    return text if len(text) <= 24 else f"{text[:14]}…{text[-9:]}"


def _row_label(row: tuple[Hashable, ...]) -> str:
    return ", ".join(map(_short_label, row))


class _Drawing:
    """All cells have one size, so that the columns of different letters line up."""

    def __init__(self, shown: list[Grid], panels: list[_Panel], weights: Values) -> None:
        self.grids, self.weights = shown, weights if all(g.is_row for g in shown) else {}
        self.scene = Scene("grid")
        variables = [variable for grid in shown for variable in grid.cells.values()]
        sources = [self.weights, *(panel.values for panel in panels)]
        widths = [text_width(number_text(some.get(v, 0))) for some in sources for v in variables]
        widths += [w for w in map(self.widest_heading, shown) if w <= _LEVEL_LABEL]
        self.width = max([_HEIGHT, *(width + _GAP for width in widths)])
        labels = [_row_label(row) for grid in shown for row in grid.rows]
        labels += ["weight"] if self.weights else []
        self.label_width = max(map(text_width, labels), default=0)
        self.name_width = max(
            (text_width(_short_label(g.name)) for g in shown if g.name), default=0
        )

    @staticmethod
    def widest_heading(grid: Grid) -> float:
        return max(text_width(_short_label(column)) for column in grid.columns)

    def panel(self, panel: _Panel, corner: complex) -> complex:
        """Draw it from its upper left `corner`, and return its width and height."""
        left = corner.real + self.name_width + self.label_width + 3 * _GAP
        across = self.width * max(len(grid.columns) for grid in self.grids)
        y, first = corner.imag, len(self.scene.cells)
        if panel.heading:
            self.scene.texts.append(Text(complex(left, y - _LINE / 2), panel.heading, side="right"))
            y -= _LINE + 0.2
        for grid in self.grids:
            y = self.grid(grid, panel, complex(left, y)) - _GAP
        middle = (self.scene.cells[first].high.imag + self.scene.cells[-1].low.imag) / 2
        if panel.ending:
            at = complex(left + across + 2 * _GAP, middle)
            self.scene.texts.append(Text(at, panel.ending, side="right"))
        right = left + across + 2 * _GAP + text_width(panel.ending)
        return complex(right - corner.real, corner.imag - y)

    def grid(self, grid: Grid, panel: _Panel, corner: complex) -> float:
        """Draw it with its headings from `corner` down, and return where it ends."""
        left, texts = corner.real, self.scene.texts
        xs = {column: left + self.width * (j + 0.5) for j, column in enumerate(grid.columns)}
        turned = self.widest_heading(grid) > _LEVEL_LABEL
        y = top = corner.imag - (self.widest_heading(grid) + _GAP if turned else _LINE)
        for column, x in xs.items():
            at = complex(x, y + (_GAP if turned else _LINE / 2))
            texts.append(
                Text(at, _short_label(column), _LABEL, side="above" if turned else "centre")
            )
        for i, row in enumerate(grid.rows):
            y -= _GAP * (i > 0 and len(row) > 1 and row[0] != grid.rows[i - 1][0])
            if row:
                at = complex(left - _GAP, y - _HEIGHT / 2)
                texts.append(Text(at, _row_label(row), _LABEL, side="left"))
            for column, x in xs.items():
                if (row, column) in grid.cells:
                    self.cell(complex(x, y - _HEIGHT / 2), grid.cells[row, column], panel)
            y -= _HEIGHT
        if grid.name:
            beside = _GAP if self.weights or not self.label_width else self.label_width + 3 * _GAP
            at = complex(left - beside, (top + y) / 2)
            texts.append(Text(at, _short_label(grid.name), side="left", italic=True))
        if self.weights and not (panel.is_point and panel.heading):  # once is enough
            y -= _LINE
            texts.append(Text(complex(left - _GAP, y + 0.6), "weight", _LABEL, side="left"))
            for (_, column), variable in grid.cells.items():
                weight = number_text(self.weights[variable])
                texts.append(Text(complex(xs[column], y + 0.6), weight, _LABEL))
        return y

    def cell(self, at: complex, variable: Variable, panel: _Panel) -> None:
        value, half = panel.values.get(variable, 0), complex(self.width, _HEIGHT) / 2
        fill = _filling(self.scene, value, panel.is_point, variable in panel.framed)
        self.scene.cells.append(Cell(at - half, at + half, fill, variable in panel.framed))
        self.scene.texts.append(Text(at, number_text(value), _INKS.get(fill, Colour.BLACK)))

    def notes(self, notes: list[str]) -> None:
        """Below all else, in lines of about its width."""
        low, high = self.scene.box() if self.scene.cells else (0j, 0j)
        most = max(int((high - low).real / text_width("n")), 40)
        lines = (line for note in notes for line in textwrap.wrap(note, most))
        for i, line in enumerate(lines, 1):
            self.scene.texts.append(Text(low + 0.3 - 1j * _LINE * i, line, side="right"))


def bar_scene(
    space: Space,
    row: Inequality | None,
    point: Values | None = None,
    framed: Collection[Variable] = (),
) -> Scene:
    """A line for each variable in use, with its coefficient in `row` and its value in `point`."""
    terms, values = {} if row is None else row.terms, _without_zeros(point or {})
    used = [v for v in space.column if v in terms or v in values or v in framed]
    kept = set(sorted(used, key=lambda v: v not in terms)[:_MOST_BARS])
    shown, scene, left = [v for v in used if v in kept], Scene("bars"), 0.0
    for i, variable in enumerate(shown):
        name = _short_label(unquoted(variable))
        scene.texts.append(Text(complex(-_GAP, -_PITCH * i), name, side="left", italic=True))
    if row is not None:
        scene.texts.append(Text(1j * _PITCH, "coefficients", side="right"))
        _bars(scene, {v: terms.get(v, 0) for v in shown}, left, framed, is_point=False)
        left = scene.box()[1].real + 1.5
    if point is not None:
        scene.texts.append(Text(left + 1j * _PITCH, "point", side="right"))
        _bars(scene, {v: values.get(v, 0) for v in shown}, left, (), is_point=True)
    notes = []
    if used != shown:
        notes.append(f"Left out for lack of room: {len(used) - len(shown):,} variables.")
    if len(used) < len(space.column):
        notes.append("The other variables have 0.")
    for i, note in enumerate(notes, len(shown)):
        scene.texts.append(Text(-1j * _PITCH * i, note, Colour.SLATE, side="right"))
    return scene


def _bars(
    scene: Scene, numbers: Values, left: float, framed: Collection[Variable], is_point: bool
) -> None:
    """Negative bars run left from a common line, and each number stands at the end of its bar."""
    low, high = min([0, *numbers.values()]), max([0, *numbers.values()])
    span = (high - low) or 1
    room = max((text_width(number_text(a)) + _GAP for a in numbers.values() if a < 0), default=0)
    zero = left + room + _LENGTH * float(-low / span)
    scene.lines.append(Line([zero + 0.9j, zero + 0.9j - 1j * _PITCH * len(numbers)], RULE))
    for i, (variable, value) in enumerate(numbers.items()):
        end, y = zero + _LENGTH * float(value / span), -_PITCH * i
        corners = complex(min(zero, end), y - 0.65), complex(max(zero, end), y + 0.65)
        if value or variable in framed:
            fill = _filling(scene, value, is_point, variable in framed)
            scene.cells.append(Cell(*corners, fill, variable in framed))
        at = complex(end + (-_GAP if value < 0 else _GAP), y)
        scene.texts.append(Text(at, number_text(value), side="left" if value < 0 else "right"))
