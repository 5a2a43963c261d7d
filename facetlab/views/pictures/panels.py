"""Figures with their captions on matplotlib's axes: one, or several side by side."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from facetlab.views.pictures.canvas import (
    LINE_INCHES,
    axes,
    caption,
    characters,
    draw,
    inches,
    legend,
)
from facetlab.views.pictures.captions import caption_lines
from facetlab.views.pictures.figures import Figure
from facetlab.views.scenes.legends import merged
from facetlab.views.scenes.shapes import Scene

_GRAPH, _GAP = 3.1 + 2.7j, 0.3  # the inches of a graph among several, and between panels


def draw_figure(shown: Figure, ax: Any) -> Any:
    """One figure, between its caption and its legend."""
    scene = shown.scene()
    least, most = (3.6 + 1j, 10) if scene.is_graph else (4.2 + 0.4j, 24)
    size = inches(scene)
    size *= min(most / max(size.real, size.imag), 1)
    ax = axes(ax, max(size.real, least.real), max(size.imag, least.imag))
    draw(scene, ax)
    caption(ax, *shown.caption())
    legend(ax, scene.legend)
    return ax


def draw_figures(figures: Sequence[Figure], ax: Any, title: str = "") -> Any:
    """A panel for each inside `ax`, under one `title` and over one legend."""
    scenes = [shown.scene() for shown in figures]
    size = _panel_size(scenes)
    across = min(len(figures), 2 if len(figures) == 4 else 3)
    counts = [len(caption_lines(shown.caption(), characters(size.real))) for shown in figures]
    heads = [max(counts[i : i + across]) * LINE_INCHES + 0.1 for i in range(0, len(counts), across)]
    width = across * (size.real + _GAP) - _GAP
    height = (
        sum(heads) + ceil(len(figures) / across) * (size.imag + _GAP) - _GAP + 0.1 * bool(title)
    )
    ax = axes(ax, width, height)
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
    return ax


def _panel_size(scenes: list[Scene]) -> complex:
    """The inches that the largest needs."""
    sizes = [_GRAPH if scene.is_graph else inches(scene) for scene in scenes]
    return complex(min(max(2.8, *(s.real for s in sizes)), 10), max(s.imag for s in sizes))
