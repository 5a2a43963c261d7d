"""Coefficients and values as bars, for variables that have neither a graph nor indices."""

from collections.abc import Collection, Mapping
from typing import Any

from facetlab.algebra.expressions import Inequality, Variable
from facetlab.algebra.space import Space
from facetlab.views.scenes.grid_scenes import filling, short_label, without_zeros
from facetlab.views.scenes.shapes import (
    RULE,
    Cell,
    Colour,
    Line,
    Scene,
    Text,
    number_text,
    text_width,
)

MOST_BARS = 40
_LENGTH, _PITCH, _GAP = (
    11.0,
    1.8,
    0.55,
)  # of the longest bar, from one bar to the next, and beside text


def bar_scene(
    space: Space,
    row: Inequality | None,
    point: Mapping[Variable, Any] | None = None,
    framed: Collection[Variable] = (),
) -> Scene:
    """A line for each variable in use, with its coefficient in `row` and its value in `point`."""
    terms, values = {} if row is None else row.terms, without_zeros(point or {})
    used = [v for v in space.column if v in terms or v in values or v in framed]
    kept = set(sorted(used, key=lambda v: v not in terms)[:MOST_BARS])
    shown, scene, left = [v for v in used if v in kept], Scene("bars"), 0.0
    for i, variable in enumerate(shown):
        name = short_label(str(variable) if variable.indices else variable.name)
        scene.texts.append(Text(complex(-_GAP, -_PITCH * i), name, side="left", italic=True))
    if row is not None:
        scene.texts.append(Text(1j * _PITCH, "coefficients", side="right"))
        _bars(scene, {v: terms.get(v, 0) for v in shown}, left, framed, is_point=False)
        left = scene.box()[1].real + 1.5
    if point is not None:
        scene.texts.append(Text(left + 1j * _PITCH, "point", side="right"))
        _bars(scene, {v: values.get(v, 0) for v in shown}, left, (), is_point=True)
    notes = [f"Left out for lack of room: {len(used) - len(shown):,} variables."] * (used != shown)
    notes += ["The other variables have 0."] * (len(used) < len(space.column))
    for i, note in enumerate(notes, len(shown)):
        scene.texts.append(Text(-1j * _PITCH * i, note, Colour.SLATE, side="right"))
    return scene


def _bars(
    scene: Scene,
    numbers: Mapping[Variable, Any],
    left: float,
    framed: Collection[Variable],
    is_point: bool,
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
            fill = filling(scene, value, is_point, variable in framed)
            scene.cells.append(Cell(*corners, fill, variable in framed))
        at = complex(end + (-_GAP if value < 0 else _GAP), y)
        scene.texts.append(Text(at, number_text(value), side="left" if value < 0 else "right"))
