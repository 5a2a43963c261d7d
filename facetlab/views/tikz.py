"""A scene as a TikZ picture."""

from collections.abc import Iterator

from facetlab.algebra.typesetting import latex_text
from facetlab.views.scenes import TEXT_HEIGHT, Scene

_POINTS, _WIDEST = 8.0, 340.0  # of a node's radius, and of the picture


def tikz(scene: Scene) -> Iterator[str]:
    """It needs no TikZ library."""
    low, high = scene.box()
    unit = min(_POINTS, _WIDEST / max((high - low).real, (high - low).imag))
    yield rf"\begin{{tikzpicture}}[x={unit:.2f}pt, y={unit:.2f}pt,"
    yield rf"  every node/.style={{scale={TEXT_HEIGHT * unit / 10:.2f}, inner sep=1pt}}]"
    for corners in scene.sets:
        yield rf"  \filldraw[fill opacity=0.12, draw=black!50] {_path(corners)} -- cycle;"
    for start, end, (grey, width, dashes) in scene.lines:
        pattern = (
            ", dash pattern=on {:.2f}pt off {:.2f}pt".format(*(unit * d for d in dashes))
            if dashes
            else ""
        )
        yield rf"  \draw[{_colour(grey)}, line width={width * unit:.2f}pt{pattern}] {_path([start, end])};"
    for corners, grey in scene.arrowheads:
        yield rf"  \fill[{_colour(grey)}] {_path(corners)} -- cycle;"
    for at, square, grey in scene.marks:
        shape = (
            f"{_path([at - 1 - 1j])} rectangle +(2,2)" if square else f"{_path([at])} circle (1)"
        )
        yield rf"  \draw[fill={_colour(grey)}] {shape};"
    for at, text, grey, boxed in scene.texts:
        words = latex_text(text).replace("−", "$-$")
        yield rf"  \node[text={_colour(grey)}{', fill=white' * boxed}] at {_path([at])} {{{words}}};"
    yield r"\end{tikzpicture}"


def _path(places: list[complex]) -> str:
    return " -- ".join(f"({p.real:.2f},{p.imag:.2f})" for p in places)


def _colour(grey: float) -> str:
    return f"black!{round(100 * (1 - grey))}"
