"""Figures on matplotlib's axes, alone or side by side. matplotlib is imported only when one is drawn."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

from facetlab.algebra.expressions import Inequality
from facetlab.algebra.typesetting import printable
from facetlab.errors import InputError
from facetlab.views.pictures.captions import caption_lines
from facetlab.views.pictures.figures import Figure
from facetlab.views.scenes.shapes import (
    RIM,
    SQUARE,
    TEXT_HEIGHT,
    Area,
    Colour,
    Entry,
    Scene,
    Style,
    Swatch,
    columns_for,
    merged,
)

_LINE_INCHES = 0.16  # of a caption
_SMALLEST_FONT, _POINTS_A_UNIT = 3.5, 11
_GRAPH, _GAP = 3.1 + 2.7j, 0.3  # the inches of a graph among several, and between panels
_MARGIN = 0.1  # inches
_ALIGNMENTS: dict[str, dict[str, Any]] = {
    "centre": {},
    "left": {"ha": "right"},
    "right": {"ha": "left"},
    "above": {"ha": "left", "rotation": 90, "rotation_mode": "anchor"},
}


def require_matplotlib() -> None:
    """Say how to get matplotlib if it is missing."""
    if find_spec("matplotlib") is None:
        raise InputError("pictures need matplotlib: install it, or the extra 'plot'")


def axes(ax: Any, width: float, height: float) -> Any:
    """`ax` or, for None, axes of so many inches that fill a new figure. `fitted` adds its margins."""
    if ax is None:
        require_matplotlib()
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=(width, height), layout="none").add_axes((0, 0, 1, 1))
    return ax


def fitted(ax: Any, given: Any) -> Any:
    """`ax`. Unless it was `given`, its figure grows to hold the caption, the legend and all labels."""
    if given is None:
        figure = ax.figure
        size, whole = figure.get_size_inches().copy(), figure.get_tightbbox().padded(_MARGIN)
        figure.set_size_inches(whole.size)
        ax.set_position([*(-whole.p0 / whole.size), *(size / whole.size)])
    return ax


def room(ax: Any) -> complex:
    """The width and the height of `ax` in points."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return complex(box.width, box.height) * 72 / ax.figure.dpi


def frame(ax: Any, low: complex, high: complex, most: float = float("inf")) -> float:
    """Show just this box, undistorted and without axes. Returns the points to a unit, at `most`."""
    space, size, centre = room(ax), high - low, (low + high) / 2
    unit = min(space.real / size.real, space.imag / size.imag, most)
    half = space / unit / 2
    ax.set(xlim=(centre.real - half.real, centre.real + half.real), aspect="equal")
    ax.set(ylim=(centre.imag - half.imag, centre.imag + half.imag))
    ax.set_axis_off()
    return unit


def write(ax: Any, at: complex, text: str, size: float, boxed: bool = False, **look: Any) -> None:
    """Text, by default black and centred, which is never read as a formula."""
    look = {"color": Colour.BLACK, "ha": "center", "va": "center_baseline"} | look
    if boxed:
        look["bbox"] = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}
    ax.text(at.real, at.imag, printable(text), zorder=5, fontsize=size, parse_math=False, **look)


def polygon(ax: Any, corners: list[complex], **style: Any) -> None:
    """A filled shape."""
    ax.fill([p.real for p in corners], [p.imag for p in corners], **style)


def segment(ax: Any, start: complex, end: complex, **style: Any) -> None:
    """A straight line."""
    ax.plot([start.real, end.real], [start.imag, end.imag], **style)


def characters(width: float) -> int:
    """How many of a caption fit in so many inches."""
    return max(int(72 * width / 5.2), 24)


def caption(ax: Any, *parts: Inequality | str | None) -> None:
    """A title in lines that fit."""
    lines = caption_lines(parts, characters(room(ax).real / 72))
    ax.set_title(printable("\n".join(lines)), fontsize=9, parse_math=False, linespacing=1.3)


def legend(ax: Any, entries: Sequence[Entry]) -> None:
    """Beneath the axes, in as many columns as fit."""
    if not entries:
        return
    across = columns_for([42 + 4.3 * len(entry.words) for entry in entries], room(ax).real)
    by_column = [entry for j in range(across) for entry in entries[j::across]]
    handles, words = [_handle(e.sample) for e in by_column], [printable(e.words) for e in by_column]
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": across}
    look = {"frameon": False, "fontsize": 8, "handlelength": 2.6, "columnspacing": 1.4}
    drawn = ax.legend(handles, words, **place, **look)
    for text in drawn.get_texts():
        text.set_parse_math(False)


def _handle(sample: Style | Swatch) -> Any:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    if isinstance(sample, Style):
        return Line2D([], [], solid_capstyle="butt", **stroke(sample, 10))
    fill = _tinted(sample.fill, sample.opacity)
    if sample.shape == "patch":
        return Patch(facecolor=fill, **stroke(sample.border, 10, "edgecolor"))
    rim = {"markeredgecolor": sample.border.colour, "markeredgewidth": 10 * sample.border.width}
    marker = "o" if sample.shape == "disc" else "s"
    return Line2D([], [], linestyle="", marker=marker, markersize=8, markerfacecolor=fill, **rim)


def _tinted(colour: Colour, opacity: float) -> str:
    return f"{colour}{round(255 * opacity):02x}"


def stroke(style: Style, unit: float, colour: str = "color") -> dict[str, Any]:
    """matplotlib's keywords for a `style`, at so many points to a `unit`."""
    pattern = (0, tuple(length / style.width for length in style.dashes)) if style.dashes else "-"
    return {colour: style.colour, "linewidth": style.width * unit, "linestyle": pattern}


def inches(scene: Scene) -> complex:
    """The width and the height at which it reads well."""
    return scene.size() * (_POINTS_A_UNIT if scene.is_graph else 9.5) / 72


def draw(scene: Scene, ax: Any) -> None:
    """Its shapes, without its legend."""
    from matplotlib.patches import Circle, Rectangle

    unit = frame(ax, *scene.box(), most=_POINTS_A_UNIT * (1.2 if scene.is_graph else 1))
    is_legible = TEXT_HEIGHT * unit >= _SMALLEST_FONT
    for cell in scene.layered_cells():
        size = cell.high - cell.low
        box = Rectangle((cell.low.real, cell.low.imag), size.real, size.imag)
        box.set(facecolor=cell.fill, **stroke(cell.border, unit, "edgecolor"))
        ax.add_artist(box)
    for area in scene.areas:
        ax.add_artist(_area(area, unit))
    for path, style in scene.lines:
        xs, ys = [p.real for p in path], [p.imag for p in path]
        ax.plot(xs, ys, solid_capstyle="butt", zorder=2, **stroke(style, unit))
    for corners, colour in scene.arrowheads:
        polygon(ax, corners, facecolor=colour, zorder=2)
    for at, square, colour in scene.marks:
        corner, side = (at.real - SQUARE, at.imag - SQUARE), 2 * SQUARE
        shape = Rectangle(corner, side, side) if square else Circle((at.real, at.imag), 1)
        shape.set(facecolor=colour, zorder=3, **stroke(RIM, unit, "edgecolor"))
        ax.add_patch(shape)
    for at, text, colour, boxed, placed, italic in scene.texts if is_legible else ():
        look = _ALIGNMENTS[placed] | {"style": "italic" if italic else "normal"}
        write(ax, at, text, TEXT_HEIGHT * unit, boxed, color=colour, **look)
    if not (scene.is_graph or is_legible):
        note = "The numbers are left out:\ntoo small to read."
        write(ax, sum(scene.box()) / 2, note, 8, boxed=True)


def _area(area: Area, unit: float) -> Any:
    """A ring that runs the other way round is a hole."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    rings = [area.outline, *(hole[::-1] for hole in area.holes)]
    paths = [Path([(p.real, p.imag) for p in [*ring, ring[0]]], closed=True) for ring in rings]
    look = stroke(area.border, unit, "edgecolor") | {"facecolor": _tinted(area.fill, area.opacity)}
    return PathPatch(Path.make_compound_path(*paths), zorder=1, **look)


def draw_figure(shown: Figure, ax: Any) -> Any:
    """One figure, between its caption and its legend."""
    scene = shown.scene()
    least, most = (3.6 + 1j, 10) if scene.is_graph else (4.2 + 0.4j, 24)
    size = inches(scene)
    size *= min(most / max(size.real, size.imag), 1)
    given, ax = ax, axes(ax, max(size.real, least.real), max(size.imag, least.imag))
    draw(scene, ax)
    caption(ax, *shown.caption())
    legend(ax, scene.legend)
    return fitted(ax, given)


def draw_figures(figures: Sequence[Figure], ax: Any, title: str = "") -> Any:
    """A panel for each inside `ax`, under one `title` and over one legend."""
    scenes = [shown.scene() for shown in figures]
    size = _panel_size(scenes)
    across = min(len(figures), 2 if len(figures) == 4 else 3)
    counts = [len(caption_lines(shown.caption(), characters(size.real))) for shown in figures]
    heads = [
        max(counts[i : i + across]) * _LINE_INCHES + 0.1 for i in range(0, len(counts), across)
    ]
    width = across * (size.real + _GAP) - _GAP
    height = sum(heads) + len(heads) * (size.imag + _GAP) - _GAP + (0.1 if title else 0)
    given, ax = ax, axes(ax, width, height)
    ax.set_axis_off()
    for i, (shown, scene) in enumerate(zip(figures, scenes)):
        row, column = divmod(i, across)
        bottom = sum(heads[row + 1 :]) + (len(heads) - 1 - row) * (size.imag + _GAP)
        corner = column * (size.real + _GAP) / width, bottom / height
        panel = ax.inset_axes([*corner, size.real / width, size.imag / height])
        draw(scene, panel)
        caption(panel, *shown.caption())
    caption(ax, title)
    legend(ax, merged(entry for scene in scenes for entry in scene.legend))
    return fitted(ax, given)


def _panel_size(scenes: list[Scene]) -> complex:
    """The inches that the largest needs."""
    sizes = [_GRAPH if scene.is_graph else inches(scene) for scene in scenes]
    return complex(min(max(2.8, *(s.real for s in sizes)), 10), max(s.imag for s in sizes))
