"""A scene as a TikZ picture."""

from collections.abc import Iterator

from facetlab.views.scenes.shapes import (
    RIM,
    SQUARE,
    TEXT_HEIGHT,
    Colour,
    Scene,
    Style,
    legend_scene,
)
from facetlab.views.text.mathematics import prose

_POINTS, _WIDEST = 8.0, 340.0  # of a node's radius, and of the picture
_TALLEST_GRID, _LEGEND_POINTS = 480.0, 7.0
_ANCHORS = {
    "centre": "",
    "left": ", anchor=east",
    "right": ", anchor=west",
    "above": ", anchor=west, rotate=90",
}


def tikz(scene: Scene, widest: float = _WIDEST) -> Iterator[str]:
    """It needs no TikZ library, and is at most `widest` points wide. Its legend is a second picture."""
    size, tallest = scene.size(), widest if scene.is_graph else _TALLEST_GRID
    yield from _picture(scene, min(_POINTS, widest / size.real, tallest / size.imag))
    if scene.legend:
        yield r"\par\smallskip"
        yield from _picture(legend_scene(scene.legend, widest / _LEGEND_POINTS), _LEGEND_POINTS)


def _picture(scene: Scene, unit: float) -> Iterator[str]:
    shapes = list(_shapes(scene, unit))
    yield rf"\begin{{tikzpicture}}[x={unit:.2f}pt, y={unit:.2f}pt,"
    yield rf"  every node/.style={{scale={TEXT_HEIGHT * unit / 10:.2f}, inner sep=1pt}}]"
    for colour in (c for c in Colour if any(_name(c) in shape for shape in shapes)):
        yield rf"  \definecolor{{{_name(colour)}}}{{HTML}}{{{colour[1:].upper()}}}"
    yield from (f"  {shape};" for shape in shapes)
    yield r"\end{tikzpicture}"


def _shapes(scene: Scene, unit: float) -> Iterator[str]:
    for cell in scene.layered_cells():
        shape = f"{_path([cell.low])} rectangle {_path([cell.high])}"
        yield rf"\path[fill={_name(cell.fill)}, {_stroke(cell.border, unit)}] {shape}"
    for area in scene.areas:
        rings = " ".join(f"{_path(ring)} -- cycle" for ring in [area.outline, *area.holes])
        fill = f"fill={_name(area.fill)}, fill opacity={area.opacity}, even odd rule"
        yield rf"\path[{fill}, {_stroke(area.border, unit)}] {rings}"
    for path, style in scene.lines:
        yield rf"\path[{_stroke(style, unit)}] {_path(path)}"
    for corners, colour in scene.arrowheads:
        yield rf"\fill[{_name(colour)}] {_path(corners)} -- cycle"
    for at, square, colour in scene.marks:
        half = SQUARE * (1 + 1j)
        box = f"{_path([at - half])} rectangle {_path([at + half])}"
        shape = box if square else f"{_path([at])} circle (1)"
        yield rf"\path[fill={_name(colour)}, {_stroke(RIM, unit)}] {shape}"
    for at, text, colour, boxed, side, italic in scene.texts:
        look = f"text={_name(colour)}{', fill=white' if boxed else ''}{_ANCHORS[side]}"
        look += r", font=\itshape" if italic else ""
        strut = "" if scene.is_graph else r"\strut "  # it keeps a row on one baseline
        yield rf"\node[{look}] at {_path([at])} {{{strut}{prose(text)}}}"


def _stroke(style: Style, unit: float) -> str:
    stroke = f"draw={_name(style.colour)}, line width={style.width * unit:.2f}pt"
    lengths = (unit * length for length in style.dashes)
    dashes = ", dash pattern=on {:.2f}pt off {:.2f}pt".format(*lengths) if style.dashes else ""
    return stroke + dashes


def _path(places: list[complex]) -> str:
    return " -- ".join(f"({p.real:.2f},{p.imag:.2f})" for p in places)


def _name(colour: Colour) -> str:
    return f"fl{colour.name.title()}"
